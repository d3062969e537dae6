"""The compiled entry point: anneal the setups, with lots that may be fractions."""

import numpy as np

from partout.jit import lean_kernel, step
from partout.jit.chance import uniform
from partout.jit.references import by_reference
from partout.methods.decomposition.lp.columns import set_bounds
from partout.methods.decomposition.lp.journal import restore, save
from partout.methods.decomposition.lp.moves import is_open, set_lot, try_move
from partout.methods.decomposition.lp.ratios import FEASIBLE
from partout.methods.decomposition.lp.rounding import dive
from partout.methods.decomposition.lp.simplex import refresh, solve
from partout.methods.decomposition.lp.state import (
    COST,
    ELASTIC,
    LOWER,
    MISSED,
    PRICE,
    SERVICE,
    UPPER,
    Matrix,
    Simplex,
    X,
)
from partout.model.arrays import Floats

_FIRM = 100
"""The penalty times this holds the level, for any setups that can meet it."""

_PENALTY_RANGE = 30
"""The penalty stays within this factor of what it began with."""


@step
def _settle(matrix: Matrix, lp: Simplex) -> bool:
    """Give every open lot its full range, and solve."""
    for lot in range(len(matrix.lots)):
        if 0 < lp.columns[UPPER, lot] < matrix.lots[lot].largest:
            set_lot(matrix, lp, lot, np.inf)
    solved = solve(matrix, lp, np.inf)
    save(lp)
    return solved


@step
def _solve_best(matrix: Matrix, lp: Simplex, penalty: float) -> bool:
    lp.columns[COST, 2 * len(matrix.lots) + MISSED] = penalty
    for lot in range(len(matrix.lots)):
        if lp.best[lot] > 0 or is_open(lp, lot):
            set_lot(matrix, lp, lot, np.inf if lp.best[lot] > 0 else 0.0)
    refresh(matrix, lp)
    return _settle(matrix, lp)


@step
def _search(matrix: Matrix, lp: Simplex, temperatures: Floats, work: int) -> None:
    """Leaves in `best` the cheapest lots that met the level, if any did."""
    counts, columns, least = lp.counts[0], lp.columns, np.inf
    missed, elastic, first = 2 * len(matrix.lots) + MISSED, 2 * len(matrix.lots) + ELASTIC, counts.penalty
    lowest = first / _PENALTY_RANGE
    if counts.band > 0 and columns[X, missed] < FEASIBLE:
        columns[COST, elastic], lowest = lp.nodes[PRICE, SERVICE], max(1.2 * lp.nodes[PRICE, SERVICE], lowest)
        columns[LOWER, elastic], columns[UPPER, elastic] = -counts.band, counts.band
    for temperature in temperatures:
        columns[COST, missed] = counts.penalty = min(max(counts.penalty, lowest), first * _PENALTY_RANGE)
        refresh(matrix, lp)
        end, missing, trials, solved = counts.work + work, 0, 0, _settle(matrix, lp)
        while solved:
            current, short = counts.objective, columns[X, missed] > FEASIBLE
            if current < least and not short:
                least = current
                for lot in range(len(matrix.lots)):
                    lp.best[lot] = columns[X, lot]
            if counts.work > end or lp.stop[0]:
                break
            trials, missing = trials + 1, missing + short
            if try_move(matrix, lp, current - temperature * np.log(1 - uniform(counts))):
                solved = _settle(matrix, lp)
            else:
                restore(lp)
        # The search does best on the edge, missing the level about as often as not.
        counts.penalty *= 1.6 if 2 * missing > trials else 0.85
    set_bounds(matrix, lp, elastic, 0.0, 0.0)


@lean_kernel
def anneal(shared: Matrix, own: Simplex, temperatures: Floats, work: int, whole: bool) -> bool:
    """Spend `work` at each temperature, from the setups in `best`.

    Leaves the best solved, with `whole` lots if that is asked and can be. Returns whether they can be run.
    """
    matrix, lp = by_reference(shared), by_reference(own)
    firm = _FIRM * lp.counts[0].penalty
    solved = _solve_best(matrix, lp, firm)
    if solved and len(temperatures):
        _search(matrix, lp, temperatures, work)
        solved = _solve_best(matrix, lp, firm)
    if solved and whole:
        dive(matrix, lp)
    return solved
