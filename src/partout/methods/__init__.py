"""The methods. Each turns a `Problem` into a `Front`, and is imported only when used."""
