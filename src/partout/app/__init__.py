"""The weekly job in a browser: a local server over the API, and the page that calls it."""
