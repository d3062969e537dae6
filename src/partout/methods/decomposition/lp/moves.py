"""Changes of setups. After each, the linear program sizes all the lots anew, and its prices point to the next."""

import numpy as np

from partout.jit import inlined, step
from partout.jit.chance import between, span_around, uniform
from partout.methods.decomposition.lp.columns import reduced_cost, set_bounds
from partout.methods.decomposition.lp.simplex import solve
from partout.methods.decomposition.lp.state import SAVED, UPPER, Matrix, Simplex, X

_DRAWS = 30
"""Spent on finding a lot that is open."""

_BORROWED, _ALL_PRODUCTS = 0.3, 0.6
"""The share of moves that take setups from a guide; and of those, the share that take every product's."""


@inlined
def is_open(lp: Simplex, lot: int) -> bool:
    return bool(lp.columns[UPPER, lot] > 0)


@step
def set_lot(matrix: Matrix, lp: Simplex, lot: int, most: float) -> None:
    """Open a lot, for up to about `most` units; or close it, with 0. A tight bound saves pivots."""
    about, on = matrix.lots[lot], 1.0 if most > 0 else 0.0
    if about.largest > 0:
        set_bounds(matrix, lp, lot, on * about.smallest, on * min(max(np.ceil(most), about.smallest), about.largest))
        set_bounds(matrix, lp, len(matrix.lots) + lot, on, on)


@step
def _open(matrix: Matrix, lp: Simplex, lot: int, size: float) -> None:
    if not is_open(lp, lot):
        set_lot(matrix, lp, lot, max(size, matrix.lots[lot].usual))


@step
def _near(matrix: Matrix, lp: Simplex, lot: int, reach: int) -> int:
    """A random lot within `reach` periods."""
    counts, horizon, t = lp.counts[0], matrix.horizon, lot % matrix.horizon
    product = between(counts, 0, len(matrix.lots) // horizon)
    return product * horizon + between(counts, max(t - reach, 0), min(t + reach + 1, horizon))


@step
def _draw(matrix: Matrix, lp: Simplex, lot: int, reach: int, wanted: bool) -> int:
    """A lot near `lot` that is open, or closed, as wanted; any lot if there seems to be none."""
    other = lot
    for _ in range(_DRAWS):
        other = _near(matrix, lp, lot, reach)
        lp.counts[0].work += 20
        if other != lot and is_open(lp, other) == wanted:
            break
    return other


@step
def _most_wanted(matrix: Matrix, lp: Simplex, lot: int, reach: int) -> int:
    """Of a few closed lots, the one that the prices would reward most for its setup; -1 if none."""
    best, chosen = 0.0, -1
    for _ in range(between(lp.counts[0], 2, 16)):
        other = _near(matrix, lp, lot, reach)
        if other != lot and matrix.lots[other].largest > 0 and not is_open(lp, other):
            setup = reduced_cost(matrix, lp, len(matrix.lots) + other) + 1e-9
            score = -reduced_cost(matrix, lp, other) * matrix.lots[other].usual / setup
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
        if before > 0 and lp.columns[X, lot] < before - 1e-6 and is_open(lp, lot):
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
        if is_open(lp, lot):
            break
    return lot


@step
def _shift(matrix: Matrix, lp: Simplex, lot: int) -> int:
    """Move a lot by a period, and perhaps the product's next lot, or one that has to make room. Returns the last."""
    counts = lp.counts[0]
    way = 2 * between(counts, 0, 2) - 1
    while True:
        if is_open(lp, lot) and 0 <= lot % matrix.horizon + way < matrix.horizon:
            size = lp.columns[X, lot]
            set_lot(matrix, lp, lot, 0.0)
            lot += way
            _open(matrix, lp, lot, size)
        kind = uniform(counts)
        if kind < 0.45:
            return lot
        if kind < 0.65:
            lot = _next_open(matrix, lp, lot, 1 if kind < 0.55 else -1)
        else:
            lot = _draw(matrix, lp, lot, int(kind > 0.92), True)
        way = way if uniform(counts) < (0.8 if kind < 0.65 else 0.3) else -way


@step
def _borrow(matrix: Matrix, lp: Simplex) -> tuple[int, int]:
    """Take a guide's setups in a run of periods. Returns a lot that changed, or -1; and how many more are open."""
    counts, horizon, differing = lp.counts[0], matrix.horizon, lp.candidates
    guide, count, opened = lp.guides[between(counts, 0, len(lp.guides))], 0, 0
    for other in range(len(guide)):
        differing[count].column = other
        count += (guide[other] > 0) != is_open(lp, other)
    counts.work += 2 * len(guide)
    if count == 0:
        return -1, 0
    lot, every = differing[between(counts, 0, count)].column, uniform(counts) < _ALL_PRODUCTS
    first, end = span_around(counts, lot % horizon, horizon / 2)
    for k in range(count):
        other = differing[k].column
        if (every or other // horizon == lot // horizon) and first <= other % horizon < end:
            set_lot(matrix, lp, other, 1.5 * guide[other])
            opened += 1 if guide[other] > 0 else -1
    return lot, opened


@step
def try_move(matrix: Matrix, lp: Simplex, cutoff: float) -> bool:
    """Make a random move. Returns whether it ends below `cutoff`."""
    counts, horizon = lp.counts[0], matrix.horizon
    lot, kind = _draw(matrix, lp, -1, horizon, True), uniform(counts)
    size, opening = lp.columns[X, lot], kind < 0.3 or not is_open(lp, lot)
    borrowed, opened = _borrow(matrix, lp) if uniform(counts) < _BORROWED else (-1, 0)
    if borrowed >= 0:
        lot, opening = borrowed, opened > 0
    elif opening:
        lot = _most_wanted(matrix, lp, lot, horizon)
        if lot < 0:
            return False
        _open(matrix, lp, lot, 0.0)
    elif kind < 0.65:
        set_lot(matrix, lp, lot, 0.0)
        if kind > 0.5:
            _open(matrix, lp, _draw(matrix, lp, lot, between(counts, 0, 2), False), size)
    else:
        lot = _shift(matrix, lp, lot)

    # An ejection chain: a move that falls short by less than a lot or so is followed by the one that it invites.
    for link in range(3):
        allowed = 0.0 if link == 2 else counts.lot_cost * (1.0 if opening else 3 * uniform(counts) ** 2)
        if not solve(matrix, lp, cutoff + allowed):
            return False
        if counts.objective <= cutoff:
            return True
        lot = _most_shrunk(matrix, lp) if opening else _most_wanted(matrix, lp, lot, 2)
        if lot < 0:
            return False
        set_lot(matrix, lp, lot, 0.0 if opening else max(size, matrix.lots[lot].usual))
        opening = not opening
    return False
