"""The compiled entry point: anneal the setups, with lots that may be fractions."""

import numpy as np

from partout.jit import lean_kernel, step
from partout.jit.chance import uniform
from partout.jit.references import by_reference
from partout.methods.decomposition.lp.moves import is_open, set_lot, try_move
from partout.methods.decomposition.lp.simplex import FEASIBLE, refresh, restore, save, solve
from partout.methods.decomposition.lp.state import UPPER, Matrix, Simplex, X
from partout.model.arrays import Floats

_FRESH = 12
"""With more updates than this, the basis is factorised before trials start from it."""


@step
def _settle(matrix: Matrix, lp: Simplex, from_best: int) -> bool:
    """Give every open lot its full range, and solve. The open ones are those of the present, or those in `best`."""
    for lot in range(len(matrix.lots)):
        on = lp.best[lot] > 0 if from_best else is_open(matrix, lp, lot)
        if lp.columns[UPPER, lot] != matrix.lots[lot].largest * on:
            set_lot(matrix, lp, lot, np.inf if on else 0.0)
    solved = solve(matrix, lp, np.inf)
    if lp.counts[0].updates > _FRESH:
        refresh(matrix, lp)
    save(lp)
    return solved


@lean_kernel
def anneal(shared: Matrix, own: Simplex, temperatures: Floats, work: int, lot_cost: float) -> bool:
    """Spend `work` at each temperature, from the setups in `best`. Leaves the best solved, and says if that worked."""
    matrix, lp = by_reference(shared), by_reference(own)
    counts, missed, least = lp.counts[0], 2 * len(matrix.lots), np.inf
    for stage in range(len(temperatures) + 1):
        refresh(matrix, lp)
        solved = _settle(matrix, lp, int(stage == 0 or (stage == len(temperatures) and least < np.inf)))
        if not solved or stage == len(temperatures):
            break
        end, missing, trials = counts.work + work, 0, 0
        while solved and counts.work < end and not lp.stop[0]:
            current, short = counts.objective, lp.columns[X, missed] > FEASIBLE
            if current < least and not short:
                least = current
                for lot in range(len(matrix.lots)):
                    lp.best[lot] = lp.columns[X, lot]
            trials, missing = trials + 1, missing + short
            if try_move(matrix, lp, current - temperatures[stage] * np.log(1 - uniform(counts)), lot_cost):
                solved = _settle(matrix, lp, 0)
            else:
                restore(matrix, lp)
        # The search does best on the edge, missing the level about as often as not.
        lp.cost[missed] *= 1.6 if 2 * missing > trials else 0.85
    return solved
