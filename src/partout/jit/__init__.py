"""Compiled kernels: how they are marked and cached, and the few low-level pieces that they share."""

from partout.jit.decorators import inlined, intrinsic, kernel, lean_kernel, step

__all__ = ["inlined", "intrinsic", "kernel", "lean_kernel", "step"]
