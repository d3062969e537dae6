"""The distribution of every uncertain quantity: a gamma with the stated mean and standard deviation.

A gamma is never negative, is close to normal for a small spread, and piles up near zero for a large one. Counts are
rounded up or down at random, which keeps their mean; the gamma is first narrowed by just what that adds to the spread.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from partout.jit import inlined, lean_kernel
from partout.model.arrays import Bools, Floats, Ints

SLICE_BITS = 12
SLICES = 1 << SLICE_BITS
"""A gamma is tabulated as the means of this many equally likely slices: 32 kB, which stays in the fastest cache."""

_NARROWEST = 0.01
_WIDENING = 1.01
"""Tables exist for coefficients of variation of `_NARROWEST * _WIDENING**k`; the next wider one is narrowed to fit."""

_SLICING_LOSS = 1.005
"""Slicing costs a table up to this factor of its spread."""

_SMOOTH = 4.0
"""From this standard deviation up, rounding adds a variance of 1/6, to within 1% of the total."""

_STRIDE = 16
"""Every 16th slice is enough to tell what rounding adds."""


class Spread(NamedTuple):
    """Uncertain quantities of shape (layers, items, periods). One is `mean * (1 + scale * deviation)`."""

    mean: Floats
    scale: Floats
    """0 for a quantity that is certain."""
    whole: Bools
    """Whether it is then rounded."""
    table: Ints
    """Per item, its row of `deviations`."""
    deviations: Floats
    """Shape (tables, SLICES): a gamma of mean 1, less 1."""


def spread_of(mean: Floats, cv: Floats, counted: Bools | bool) -> Spread:
    """Quantities round `mean` (layers, items, periods), with each item's `cv`.

    Those of `counted` items come in whole units, unless whole units would vary more than `cv` says.
    """
    steps = np.ceil(np.log(np.maximum(cv * _SLICING_LOSS / _NARROWEST, 1)) / np.log(_WIDENING)).astype(np.int64)
    used, table = np.unique(steps, return_inverse=True)
    deviations = np.array([_gamma_slices(int(step)) for step in used]).reshape(-1, SLICES)
    width = deviations.std(axis=1)

    mean = np.array(mean, dtype=np.float64, order="C")
    sd = mean * cv[:, None]
    fraction = mean % 1
    whole = (sd > 0) & (sd**2 >= fraction * (1 - fraction)) & np.broadcast_to(counted, cv.shape)[:, None]
    scale = np.where(sd > 0, (cv / width[table])[:, None], 0.0)
    smooth = whole & (sd >= _SMOOTH)
    scale[smooth] *= np.sqrt(1 - 1 / (6 * sd[smooth] ** 2))
    coarse = whole & ~smooth
    if coarse.any():
        item = np.nonzero(coarse)[1]
        _, first, same = np.unique(mean[coarse] + 1j * cv[item], return_index=True, return_inverse=True)
        scales = scale[coarse][first]
        _narrow(scales, mean[coarse][first], sd[coarse][first], table[item][first], deviations)
        scale[coarse] = scales[same]
    return Spread(mean, scale, whole, table, deviations)


def stratified(spread: Spread, count: int, rng: np.random.Generator) -> Floats:
    """`count` draws of (items, periods) that cover each quantity's range evenly, and keep its mean.

    The layers take turns; `count` is a multiple of their number.
    """
    layers, items, periods = spread.mean.shape
    each = count // layers
    # Each draw is the mean of a band of slices, so a few draws already weigh the tails rightly.
    running = np.concatenate([np.zeros((len(spread.deviations), 1)), spread.deviations.cumsum(axis=1)], axis=1)
    edges = np.linspace(0, SLICES, each + 1)
    bands = np.array([np.diff(np.interp(edges, np.arange(SLICES + 1), row)) for row in running]).reshape(-1, each)
    bands *= each / SLICES
    order = np.broadcast_to(np.arange(each)[:, None, None, None], (each, layers, items, periods))
    deviation = bands[spread.table[:, None], rng.permuted(order, axis=0)]
    values = np.maximum(spread.mean * (1 + spread.scale * deviation), 0)
    # Rounding the running total rounds each draw fairly, and their sum too.
    totals = np.floor(values.cumsum(axis=0) + rng.random(spread.mean.shape))
    rounded = np.diff(totals, axis=0, prepend=0)
    return np.reshape(np.where(spread.whole, rounded, values), (count, items, periods))


@inlined
def drawn(mean: float, scale: float, whole: bool, deviations: Floats, table: int, bits: np.uint64) -> float:
    """One quantity, from 64 random bits: the top ones choose the slice, and the low half rounds."""
    value = mean * (1 + scale * deviations[table, bits >> np.uint64(64 - SLICE_BITS)])
    rounded = np.floor(value + np.float64(np.uint32(bits)) * 2.0**-32)
    return rounded if whole else value  # type: ignore[no-any-return]


@lru_cache(maxsize=1024)
def _gamma_slices(step: int) -> Floats:
    cv = _NARROWEST * _WIDENING**step
    # Integrated over log x, where the density is smooth for every shape. The range leaves out under 1e-8.
    log_x = np.linspace(-(8 * cv + 20 * cv**2), np.log1p(8 * cv + 25 * cv**2), 8 * SLICES)
    mass = np.exp((log_x - np.expm1(log_x)) / cv**2)
    share, moment = (np.concatenate([[0], np.cumsum(part)]) / part.sum() for part in (mass, mass * np.exp(log_x)))
    means: Floats = np.diff(np.interp(np.linspace(0, 1, SLICES + 1), share, moment)) * SLICES
    return means - 1


@lean_kernel
def _narrow(scale: Floats, mean: Floats, sd: Floats, table: Ints, deviations: Floats) -> None:
    """Lower each `scale`, right for an unrounded quantity, until the rounded one has the standard deviation `sd`."""
    for k in range(len(scale)):
        low, high = 0.0, 1.0
        for _ in range(24):
            share = (low + high) / 2
            added = 0.0
            for j in range(_STRIDE // 2, SLICES, _STRIDE):
                value = mean[k] * (1 + share * scale[k] * deviations[table[k], j])
                fraction = value - np.floor(value)
                added += fraction * (1 - fraction)
            if (share * sd[k]) ** 2 + added * _STRIDE / SLICES > sd[k] ** 2:
                high = share
            else:
                low = share
        scale[k] *= (low + high) / 2
