"""Random numbers for kernels, from the field `random` of a record."""

import numpy as np

from partout.jit.decorators import inlined, step
from partout.jit.records import Records

_STRIDE = 0x9E3779B97F4A7C15


@inlined
def random_bits(key: np.uint64, counter: int) -> np.uint64:
    """Output number `counter` of the SplitMix64 stream `key`: any draw can be made without those before it."""
    z = key + np.uint64(counter + 1) * np.uint64(_STRIDE)
    z = (z ^ (z >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return z ^ (z >> np.uint64(31))


@step
def uniform(state: Records) -> float:
    """A number in [0, 1)."""
    key = np.uint64(state.random)
    state.random = key + np.uint64(_STRIDE)
    return float(random_bits(key, 0) >> np.uint64(11)) / 2.0**53


@step
def between(state: Records, first: int, end: int) -> int:
    return first + int(uniform(state) * (end - first))


@step
def span_around(state: Records, middle: int, reach: float) -> tuple[int, int]:
    """The first and the end of a run that is mostly short, and at most about `reach` to either side."""
    before, after = reach * uniform(state) ** 2 + uniform(state), reach * uniform(state) ** 2 + uniform(state)
    return middle - int(before), middle + int(after) + 1


def first_state(seed: tuple[int, ...]) -> int:
    return int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0] >> np.uint64(1))
