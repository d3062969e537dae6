"""Changes of setups. After each, the linear program sizes all the lots anew, and its prices point to the next."""

import numpy as np

from partout.jit import inlined, step
from partout.jit.chance import between, uniform
from partout.methods.decomposition.lp.simplex import set_bounds, solve
from partout.methods.decomposition.lp.state import REDUCED, SAVED, UPPER, Matrix, Simplex, X

_DRAWS = 30
"""Spent on finding a lot that is open."""


@inlined
def is_open(matrix: Matrix, lp: Simplex, lot: int) -> bool:
    return bool(lp.columns[UPPER, lot] > 0 and matrix.lots[lot].largest > 0)


@step
def set_lot(matrix: Matrix, lp: Simplex, lot: int, most: float) -> None:
    """Open a lot, for up to about `most` units; or close it, with 0. A firm lot stays as it is."""
    about, on = matrix.lots[lot], 1.0 if most > 0 else 0.0
    if about.largest > 0:
        set_bounds(matrix, lp, lot, on * about.smallest, on * min(max(np.ceil(most), about.smallest), about.largest))
        set_bounds(matrix, lp, len(matrix.lots) + lot, on, on)


@step
def _open(matrix: Matrix, lp: Simplex, lot: int, size: float) -> None:
    """A tight upper bound saves pivots. A lot that is taken from stock may bring a lot that supplies it."""
    while not is_open(matrix, lp, lot):
        about = matrix.lots[lot]
        set_lot(matrix, lp, lot, 2 * max(size, about.usual))
        if about.parents == about.parents_end or uniform(lp.counts[0]) < 0.6:
            return
        lot = matrix.parents[between(lp.counts[0], about.parents, about.parents_end)]


@step
def _near(matrix: Matrix, lp: Simplex, lot: int, reach: int) -> int:
    """A random lot of the window in play, within `reach` periods if that can be."""
    counts, horizon = lp.counts[0], matrix.horizon
    product = between(counts, 0, len(matrix.lots) // horizon)
    t = min(max(lot % horizon, counts.first_period), counts.end_period - 1)
    return product * horizon + between(
        counts, max(t - reach, counts.first_period), min(t + reach + 1, counts.end_period)
    )


@step
def _draw(matrix: Matrix, lp: Simplex, lot: int, reach: int, wanted: bool) -> int:
    """A lot near `lot` that is open, or closed, as wanted; any lot if there seems to be none."""
    other = lot
    for _ in range(_DRAWS):
        other = _near(matrix, lp, lot, reach)
        lp.counts[0].work += 20
        if other != lot and is_open(matrix, lp, other) == wanted:
            break
    return other


@step
def _most_wanted(matrix: Matrix, lp: Simplex, lot: int, reach: int) -> int:
    """Of a few closed lots, the one that the prices would reward most for its setup; -1 if none."""
    best, chosen, reduced = 0.0, -1, lp.columns[REDUCED]
    for _ in range(between(lp.counts[0], 2, 16)):
        other = _near(matrix, lp, lot, reach)
        if other != lot and matrix.lots[other].largest > 0 and lp.columns[UPPER, other] == 0:
            score = -reduced[other] * matrix.lots[other].usual / (reduced[len(matrix.lots) + other] + 1e-9)
            if score > best:
                best, chosen = score, other
    lp.counts[0].work += 200
    return chosen


@step
def _most_shrunk(matrix: Matrix, lp: Simplex) -> int:
    """The open lot that has lost the largest share of its units in this trial; -1 if none."""
    best, chosen = 0.0, -1
    for lot in range(len(matrix.lots)):
        before = lp.columns[SAVED + X, lot]
        if lp.columns[X, lot] < before - 1e-6 and is_open(matrix, lp, lot):
            score = (1 - lp.columns[X, lot] / before) * (1 + 0.5 * uniform(lp.counts[0]))
            if score > best:
                best, chosen = score, lot
    lp.counts[0].work += 2 * len(matrix.lots)
    return chosen


@step
def _next_open(matrix: Matrix, lp: Simplex, lot: int, way: int) -> int:
    """The product's nearest open lot before (-1) or after (1) this one; else the lot at the edge."""
    while 0 <= lot % matrix.horizon + way < matrix.horizon:
        lot += way
        if is_open(matrix, lp, lot):
            break
    return lot


@step
def _shift(matrix: Matrix, lp: Simplex, lot: int, by: int) -> int:
    """Move an open lot by a period, and return where it is then."""
    if not (is_open(matrix, lp, lot) and 0 <= lot % matrix.horizon + by < matrix.horizon):
        return lot
    size = lp.columns[X, lot]
    set_lot(matrix, lp, lot, 0.0)
    _open(matrix, lp, lot + by, size)
    return lot + by


@step
def try_move(matrix: Matrix, lp: Simplex, cutoff: float, lot_cost: float) -> bool:
    """Make a random move. Returns whether it ends below `cutoff`."""
    counts, horizon = lp.counts[0], matrix.horizon
    lot = _draw(matrix, lp, -1, horizon, True)
    kind, way, size = uniform(counts), 2 * between(counts, 0, 2) - 1, lp.columns[X, lot]
    opening = kind < 0.3 or not is_open(matrix, lp, lot)
    if opening:
        lot = _most_wanted(matrix, lp, lot, horizon)
        if lot < 0:
            return False
        _open(matrix, lp, lot, 0.0)
    elif kind < 0.5:
        set_lot(matrix, lp, lot, 0.0)
    elif kind < 0.65:
        set_lot(matrix, lp, lot, 0.0)
        _open(matrix, lp, _draw(matrix, lp, lot, between(counts, 0, 2), False), size)
    elif kind < 0.68:
        for other in range(lot % horizon, len(matrix.lots), horizon):
            _shift(matrix, lp, other, way)
    else:
        # One shift after another: of the product's next lot, or of a lot that has to make room.
        while True:
            lot, kind = _shift(matrix, lp, lot, way), uniform(counts)
            if kind < 0.45:
                break
            if kind < 0.65:
                lot = _next_open(matrix, lp, lot, 1 if kind < 0.55 else -1)
            else:
                lot = _draw(matrix, lp, lot, int(kind > 0.92), True)
            way = way if uniform(counts) < (0.8 if kind < 0.65 else 0.3) else -way

    # An ejection chain: a move that falls short by less than a lot or so is followed by the one that it invites.
    for link in range(3):
        allowed = 0.0 if link == 2 else lot_cost * (1.0 if opening else 3 * uniform(counts) ** 2)
        if not solve(matrix, lp, cutoff + allowed):
            return False
        if counts.objective <= cutoff:
            return True
        lot = _most_shrunk(matrix, lp) if opening else _most_wanted(matrix, lp, lot, 2)
        if lot < 0:
            return False
        if opening:
            set_lot(matrix, lp, lot, 0.0)
        else:
            _open(matrix, lp, lot, size)
        opening = not opening
    return False
