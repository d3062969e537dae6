"""The default method: decomposition by product family, then a search that ties the families together."""

from partout.methods.decomposition.engine import search, solve

__all__ = ["search", "solve"]
