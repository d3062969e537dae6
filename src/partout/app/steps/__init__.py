"""One module for each step of the week. Its `ACTIONS` are what the page can call."""
