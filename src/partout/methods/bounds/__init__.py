"""Proven lower bounds for the plans of a front. docs/bounds.md has the method, and why it is valid."""

from partout.methods.bounds.api import refuse_too_large, with_bounds

__all__ = ["refuse_too_large", "with_bounds"]
