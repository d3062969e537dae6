"""The array types of the model."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]


def frozen(values: ArrayLike, dtype: type) -> NDArray[Any]:
    """A contiguous, read-only copy."""
    array: NDArray[Any] = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array


def dot(a: NDArray[Any], b: NDArray[Any]) -> float:
    """`a @ b` without BLAS, whose threads are slow to wake and round differently with their number."""
    return float((a * b).sum())
