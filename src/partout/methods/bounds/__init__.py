"""Proven lower bounds for the plans of a front. docs/bounds.md has the method, and why it is valid."""

from partout.methods.bounds.api import with_bounds

__all__ = ["with_bounds"]
