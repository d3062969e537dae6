"""Single columns: their reduced costs, and what follows from moving one."""

import numpy as np

from partout.jit import inlined, step
from partout.methods.decomposition.lp.journal import note
from partout.methods.decomposition.lp.state import (
    AT_BOUND,
    COST,
    FACTOR,
    LOWER,
    PLACE,
    PRICE,
    RESIDUAL,
    SUPPLY,
    UPPER,
    WAY,
    Matrix,
    Simplex,
    X,
)

DUAL_NOISE = 1e-9


@step
def times(matrix: Matrix, lp: Simplex, column: int, kind: int) -> float:
    """The column's product with one row of `nodes`."""
    values, entries, at, total = lp.nodes[np.uint64(kind)], matrix.by_column, np.uint64(column), 0.0
    for k in range(matrix.column_start[at], matrix.column_start[at + np.uint64(1)]):
        total += entries[k].value * values[entries[k].target]
    return total


@step
def reduced_cost(matrix: Matrix, lp: Simplex, column: int) -> float:
    return float(lp.columns[COST, np.uint64(column)] - times(matrix, lp, column, PRICE))


@inlined
def add(matrix: Matrix, lp: Simplex, column: int, amount: float) -> None:
    """Change a column's value, and the supply of its nodes."""
    supply, entries, at = lp.nodes[SUPPLY], matrix.by_column, np.uint64(column)
    note(lp, column)
    lp.columns[X, at] += amount
    for k in range(matrix.column_start[at], matrix.column_start[at + np.uint64(1)]):
        supply[entries[k].target] += amount * entries[k].value


@step
def unbalance(matrix: Matrix, lp: Simplex, column: int, amount: float) -> None:
    """Add to the slots' residuals what so much more of a column brings."""
    residual, entries, at = lp.vectors[RESIDUAL], matrix.by_column, np.uint64(column)
    for k in range(matrix.column_start[at], matrix.column_start[at + np.uint64(1)]):
        node = entries[k].target
        residual[np.uint64(lp.slot[node])] += amount * entries[k].value * lp.nodes[FACTOR, node]


@step
def to_bound(matrix: Matrix, lp: Simplex, column: int, high: bool) -> float:
    """Send a column that is not basic to one of its bounds, and return its change. The rows are yet to follow."""
    columns, at = lp.columns, np.uint64(column)
    note(lp, column)
    columns[WAY, at] = 0.0 if columns[LOWER, at] == columns[UPPER, at] else -1.0 if high else 1.0
    value = columns[UPPER, at] if high else columns[LOWER, at]
    change = value - columns[X, at]
    if change != 0:
        lp.counts[0].objective += change * reduced_cost(matrix, lp, column)
        lp.counts[0].work += 40
        add(matrix, lp, column, change)
        columns[X, at] = value
    return float(change)


@step
def set_bounds(matrix: Matrix, lp: Simplex, column: int, lower: float, upper: float) -> None:
    """A column that is not basic goes to the bound that its reduced cost prefers."""
    columns = lp.columns
    note(lp, column)
    columns[LOWER, column], columns[UPPER, column] = lower, upper
    if columns[PLACE, column] == AT_BOUND:
        reduced = reduced_cost(matrix, lp, column) if lower < upper else 0.0
        high = reduced < (10 if columns[WAY, column] < 0 else -10) * DUAL_NOISE
        unbalance(matrix, lp, column, to_bound(matrix, lp, column, high))
