"""The dual simplex method, for many small changes to one program.

A trial takes a few pivots and is mostly taken back. A general solver spends longer than that on starting, so this one
keeps its factors between solves, stops as soon as a trial is proven too dear, and takes pivots back for free.
"""

import numpy as np

from partout.jit import step
from partout.methods.decomposition.lp.factors import factorise, solve_column, solve_row
from partout.methods.decomposition.lp.state import (
    LOWER,
    MOST_UPDATES,
    REDUCED,
    ROW,
    SAVED,
    SHIFT,
    UPPER,
    WAY,
    WEIGHT,
    Matrix,
    Simplex,
    X,
)

FEASIBLE = 1e-7
_PIVOT, _DUAL_NOISE = 1e-7, 1e-9

_MOST_PIVOTS = 10
"""Per row: a guard against cycling."""


@step
def _move(matrix: Matrix, lp: Simplex, column: int, value: float) -> None:
    """Move a column that is not basic. The basic ones follow in `_catch_up`."""
    change, counts = value - lp.columns[X, column], lp.counts[0]
    if change != 0:
        lp.columns[X, column] = value
        counts.objective += change * lp.columns[REDUCED, column]
        counts.pending = 1
        for k in range(matrix.column_start[column], matrix.column_start[column + 1]):
            lp.vectors[SHIFT, matrix.by_column[k].target] += change * matrix.by_column[k].value


@step
def _catch_up(lp: Simplex) -> None:
    if lp.counts[0].pending:
        lp.counts[0].pending = 0
        shift, x = lp.vectors[SHIFT], lp.columns[X]
        solve_column(lp, shift)
        for row in range(len(shift)):
            x[np.uint64(lp.basic[row])] -= shift[row]
            shift[row] = 0.0


@step
def set_bounds(matrix: Matrix, lp: Simplex, column: int, lower: float, upper: float) -> None:
    """A column that is not basic goes to the bound that its reduced cost prefers."""
    columns = lp.columns
    columns[LOWER, column], columns[UPPER, column] = lower, upper
    if lp.place[column] < 0:
        reduced = columns[REDUCED, column]
        high = reduced < -10 * _DUAL_NOISE or (columns[WAY, column] < 0 and reduced < 10 * _DUAL_NOISE)
        columns[WAY, column] = 0.0 if lower == upper else -1.0 if high else 1.0
        _move(matrix, lp, column, upper if high else lower)


@step
def refresh(matrix: Matrix, lp: Simplex) -> None:
    """Factorise, and work out all values and reduced costs anew. A singular basis gives way to the first."""
    counts, columns, duals = lp.counts[0], lp.columns, lp.vectors[ROW]
    while not factorise(matrix, lp):
        for column in range(len(lp.place)):
            lp.place[column] = -1
        for column in matrix.start:
            lp.place[column] = 0
    for row in range(len(duals)):
        duals[row], lp.vectors[SHIFT, row] = lp.cost[lp.basic[row]], 0.0
    solve_row(lp, duals, 0)
    counts.objective = 0.0
    for column in range(len(lp.place)):
        reduced = lp.cost[column]
        columns[X, column] = 0.0
        if lp.place[column] >= 0:
            columns[REDUCED, column] = columns[WAY, column] = 0.0
            continue
        for k in range(matrix.column_start[column], matrix.column_start[column + 1]):
            reduced -= duals[matrix.by_column[k].target] * matrix.by_column[k].value
        columns[REDUCED, column] = reduced
        set_bounds(matrix, lp, column, columns[LOWER, column], columns[UPPER, column])
    counts.work += len(matrix.by_column) + 8 * len(lp.place)
    _catch_up(lp)


@step
def save(lp: Simplex) -> None:
    """Remember a solved program, for `restore`."""
    counts = lp.counts[0]
    counts.saved_objective, counts.saved_updates = counts.objective, counts.updates
    counts.saved_factorings = counts.factorings
    _copy(lp, 0, SAVED)


@step
def restore(matrix: Matrix, lp: Simplex) -> None:
    counts = lp.counts[0]
    _copy(lp, SAVED, 0)
    counts.objective, counts.updates, counts.pending = counts.saved_objective, counts.saved_updates, 0
    for row in range(len(lp.basic)):
        lp.vectors[SHIFT, row] = 0.0
    if counts.factorings != counts.saved_factorings:
        refresh(matrix, lp)
        save(lp)


@step
def _copy(lp: Simplex, source: int, target: int) -> None:
    for kind in range(SAVED):
        old, new = lp.columns[source + kind], lp.columns[target + kind]
        for column in range(len(old)):
            new[column] = old[column]
    old_basis, new_basis = lp.bases[source // SAVED], lp.bases[target // SAVED]
    for at in range(len(old_basis)):
        new_basis[at] = old_basis[at]
    lp.counts[0].work += 50 + len(old_basis)


@step
def _leaving(lp: Simplex) -> int:
    """The row whose basic column is furthest out of its bounds for its weight, or -1."""
    x, lower, upper, weight = lp.columns[X], lp.columns[LOWER], lp.columns[UPPER], lp.vectors[WEIGHT]
    best, chosen = 0.0, -1
    for row in range(len(weight)):
        column = np.uint64(lp.basic[row])
        below, above = lower[column] - x[column], x[column] - upper[column]
        beyond = below if below > above else above
        if beyond > FEASIBLE and beyond * beyond > best * weight[row]:
            best, chosen = beyond * beyond / weight[row], row
    return chosen


@step
def _price(matrix: Matrix, lp: Simplex, row: int) -> None:
    """Fill `alpha` with how the row's basic column falls as each movable column rises."""
    inverse, alpha, used, counts = lp.vectors[ROW], lp.alpha, lp.scratch[0], lp.counts[0]
    for other in range(len(inverse)):
        inverse[other] = 0.0
    for column in range(len(alpha)):
        alpha[column] = 0.0
    inverse[row] = 1.0
    solve_row(lp, inverse, row)
    count = 0
    for other in range(len(inverse)):
        used[count] = other
        count += abs(inverse[other]) > 1e-11
    for j in range(count):
        times, first, end = inverse[used[j]], matrix.row_start[used[j]], matrix.row_start[used[j] + 1]
        for k in range(first, end):
            alpha[matrix.by_row[k].target] += times * matrix.by_row[k].value
        counts.work += 5 + np.int64(end - first)


@step
def _entering(matrix: Matrix, lp: Simplex, excess: float, cutoff: float) -> int:
    """The ratio test. Columns that cannot take up all the `excess` are sent to their other bound on the way.

    Returns -1, and changes nothing, if the program has no solution below `cutoff`.
    """
    columns, alpha, listed, counts = lp.columns, lp.alpha, lp.scratch[0], lp.counts[0]
    way, reduced = columns[WAY], columns[REDUCED]
    sign, slope, count = 1.0 if excess > 0 else -1.0, abs(excess), 0
    for column in range(len(alpha)):
        listed[np.uint64(count)] = column
        count += sign * alpha[column] * way[column] > _PIVOT
    reached, objective = 0.0, counts.objective
    for passed in range(count):
        # Of the columns that tie within the noise, the one with the largest pivot is the safest.
        limit, size, chosen = np.inf, 0.0, passed
        for j in range(passed, count):
            at = np.uint64(listed[j])
            room = reduced[at] * way[at] + _DUAL_NOISE
            if room < limit * abs(alpha[at]):
                limit = room / abs(alpha[at])
        for j in range(passed, count):
            at = np.uint64(listed[j])
            if reduced[at] * way[at] <= limit * abs(alpha[at]) and abs(alpha[at]) > size:
                size, chosen = abs(alpha[at]), j
        counts.work += 3 * (count - passed)
        column = listed[chosen]
        listed[chosen], listed[passed] = listed[passed], column
        ratio = reduced[column] * way[column] / abs(alpha[column])
        objective += slope * (ratio - reached)
        if objective > cutoff:
            break
        reached = ratio
        slope -= abs(alpha[column]) * (columns[UPPER, column] - columns[LOWER, column])
        if slope < FEASIBLE:
            for j in range(passed):
                flipped = listed[j]
                way[flipped] = -way[flipped]
                _move(matrix, lp, flipped, columns[LOWER if way[flipped] > 0 else UPPER, flipped])
            return int(column)
    return -1


@step
def _pivot(matrix: Matrix, lp: Simplex, row: int, entering: int, above: bool) -> None:
    counts, columns, alpha, weight = lp.counts[0], lp.columns, lp.alpha, lp.vectors[WEIGHT]
    x, reduced, leaving, update = columns[X], columns[REDUCED], lp.basic[row], lp.updates[lp.counts[0].updates]
    _catch_up(lp)
    for other in range(len(update)):
        update[other] = 0.0
    for k in range(matrix.column_start[entering], matrix.column_start[entering + 1]):
        update[matrix.by_column[k].target] = matrix.by_column[k].value
    solve_column(lp, update)
    bound = columns[UPPER if above else LOWER, leaving]
    change, rate = (x[leaving] - bound) / alpha[entering], reduced[entering] / alpha[entering]
    unstable = abs(update[row] - alpha[entering]) > 1e-6 * abs(alpha[entering])
    counts.objective += change * reduced[entering]
    reference = weight[row] / (alpha[entering] * alpha[entering])
    for other in range(len(update)):
        grown = reference * update[other] * update[other]
        weight[other] = grown if grown > weight[other] else weight[other]
    for other in range(len(update)):
        x[np.uint64(lp.basic[other])] -= change * update[other]
    for column in range(len(alpha)):
        reduced[column] -= rate * alpha[column]
    x[entering] += change
    x[leaving], reduced[entering], reduced[leaving] = bound, 0.0, -rate
    weight[row] = reference if reference > 1 else 1.0
    columns[WAY, entering] = 0.0
    columns[WAY, leaving] = 0.0 if columns[LOWER, leaving] == columns[UPPER, leaving] else -1.0 if above else 1.0
    lp.basic[row], lp.place[entering], lp.place[leaving], lp.update_row[counts.updates] = entering, row, -1, row
    counts.updates += 1
    if unstable or counts.updates == MOST_UPDATES:
        refresh(matrix, lp)


@step
def solve(matrix: Matrix, lp: Simplex, cutoff: float) -> bool:
    """Whether the optimum is found below `cutoff`. If not, the basis is still dual feasible."""
    counts, columns = lp.counts[0], lp.columns
    for row in range(len(lp.basic)):
        lp.vectors[WEIGHT, row] = 1.0
    for _ in range(_MOST_PIVOTS * len(lp.basic)):
        if counts.objective > cutoff or lp.stop[0]:
            break
        _catch_up(lp)
        counts.work += 100 + 3 * len(lp.basic) + len(lp.alpha)
        row = _leaving(lp)
        if row < 0:
            return True
        column = lp.basic[row]
        above = columns[X, column] > columns[UPPER, column]
        _price(matrix, lp, row)
        excess = columns[X, column] - columns[UPPER if above else LOWER, column]
        entering = _entering(matrix, lp, excess, cutoff)
        if entering < 0:
            break
        _pivot(matrix, lp, row, entering, above)
    return False
