"""From fractions to whole lots: one lot after another is bounded, and the program fits the others around it."""

import numpy as np

from partout.jit import step
from partout.jit.chance import uniform
from partout.methods.decomposition.lp.columns import set_bounds
from partout.methods.decomposition.lp.journal import restore, save
from partout.methods.decomposition.lp.simplex import solve
from partout.methods.decomposition.lp.state import LOWER, UPPER, Matrix, Simplex, X

_WHOLE = 1e-6

_SLIGHT = 0.003
"""If the nearer side adds less than this share of a lot's cost, the other is not tried."""

_STEPS = 8
"""Per basic lot. A lot that was whole can become a fraction again."""


@step
def _coarsest(matrix: Matrix, lp: Simplex) -> int:
    """The lot that rounding changes by the largest share, more or less; -1 if all are whole."""
    counts, most, chosen = lp.counts[0], 0.0, -1
    for row in range(counts.size):
        lot = lp.basic[row]
        if 0 <= lot < len(matrix.lots):
            size = lp.columns[X, lot]
            off = abs(size - np.rint(size))
            share = (off + 0.2) / matrix.lots[lot].usual * (1 + uniform(counts))
            if off > _WHOLE and share > most:
                most, chosen = share, lot
    counts.work += 10 * counts.size
    return chosen


@step
def _bound(matrix: Matrix, lp: Simplex, lot: int, up: bool, cutoff: float) -> bool:
    """From the saved program, keep a lot above its fraction or below it. Whether that ends under `cutoff`."""
    restore(lp)
    size, lower, upper = lp.columns[X, lot], lp.columns[LOWER, lot], lp.columns[UPPER, lot]
    set_bounds(matrix, lp, lot, np.ceil(size) if up else lower, upper if up else np.floor(size))
    return solve(matrix, lp, cutoff)


@step
def dive(matrix: Matrix, lp: Simplex) -> None:
    """Round each lot to the nearer side, or to the other if that is cheaper.

    Where neither side can be run, the remaining lots stay fractions.
    """
    counts = lp.counts[0]
    for _ in range(_STEPS * counts.size):
        lot, before = _coarsest(matrix, lp), counts.objective
        if lot < 0:
            return
        up = lp.columns[X, lot] % 1 > 0.5
        near = counts.objective if _bound(matrix, lp, lot, up, np.inf) else np.inf
        settled = near <= before + _SLIGHT * counts.lot_cost or _bound(matrix, lp, lot, not up, near)
        if not (settled or (near < np.inf and _bound(matrix, lp, lot, up, np.inf))):
            restore(lp)
            return
        save(lp)
