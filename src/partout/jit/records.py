"""Structured arrays, which give a kernel named numbers that it can change."""

from typing import Any, TypeAlias

import numpy as np

Records: TypeAlias = Any
"""A structured array. Kernels read its fields as attributes."""


def record(floats: str, ints: str = "") -> np.dtype[np.void]:
    return np.dtype([(name, "f8") for name in floats.split()] + [(name, "i8") for name in ints.split()], align=True)
