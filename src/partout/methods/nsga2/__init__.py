"""NSGA-II on cost and lost sales, as in Cherkaoui, Godichaud and Amodeo (2015)."""

from partout.methods.nsga2.search import solve

__all__ = ["solve"]
