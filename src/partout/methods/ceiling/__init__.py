"""The top end: how much service can be reached at most, a plan that gets there, and what holds it down."""

from partout.methods.ceiling.causes import describe
from partout.methods.ceiling.top import push_top, service_limit

__all__ = ["describe", "push_top", "service_limit"]
