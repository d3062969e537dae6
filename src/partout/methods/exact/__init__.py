"""The exact method: one mixed-integer program for each service level, solved by HiGHS."""

from partout.methods.exact.sweep import solve

__all__ = ["solve"]
