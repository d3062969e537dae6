"""Random numbers for kernels, from the field `random` of a record."""

import numpy as np

from partout.jit.decorators import step
from partout.jit.records import Records


@step
def uniform(state: Records) -> float:
    """A number in [0, 1), by SplitMix64."""
    z = np.uint64(state.random) + np.uint64(0x9E3779B97F4A7C15)
    state.random = z
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float((z ^ (z >> np.uint64(31))) >> np.uint64(11)) / 2.0**53


@step
def between(state: Records, first: int, end: int) -> int:
    return first + int(uniform(state) * (end - first))


def first_state(seed: tuple[int, ...]) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] >> np.uint64(1))
