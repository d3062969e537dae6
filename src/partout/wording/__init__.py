"""Numbers and phrases as people read them, for every message, file and page."""
