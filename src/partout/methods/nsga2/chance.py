"""Random numbers for kernels: SplitMix64, whose whole state is one number that the caller holds."""

import numpy as np
from numpy.typing import NDArray

from partout.jit import step


@step
def uniform(state: NDArray[np.uint64]) -> float:
    """From 0 up to, but without, 1."""
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@step
def below(state: NDArray[np.uint64], count: int) -> int:
    """A whole number from 0 to `count` - 1."""
    return int(uniform(state) * count)
