"""A linear program `A x = 0, lower <= x <= upper` with its basis, as the arrays that the kernels work on.

Each row has a slack column. Every column has two finite bounds, so any basis can be made dual feasible, and the dual
simplex method alone re-solves the program after any change of bounds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from partout.jit.records import Records, record
from partout.model.arrays import Floats, Ints

ENTRY = np.dtype([("value", "f8"), ("target", "u4"), ("source", "u4")], align=True)
"""One step of a sparse product or solve: `vector[target]` changes by `value * vector[source]`."""

COUNTS = record(
    "objective saved_objective",
    "first_period end_period work random updates factorings entries pending saved_updates saved_factorings",
)
LOT = record("smallest largest usual", "parents parents_end")

X, REDUCED, LOWER, UPPER, WAY, SAVED = range(6)
"""The rows of `columns`, and then their saved copies. `WAY` is 1 at the lower bound, -1 at the upper, else 0."""

COLUMN, ROW, SHIFT, WEIGHT, SCALE = range(5)
"""The rows of `vectors`: the pivot's column and row; what moved columns have added; pricing weights; 1 / pivots."""

MOST_UPDATES = 48
"""Pivots between factorisations."""


class Matrix(NamedTuple):
    """What never changes, and is shared between threads.

    The columns are: the lots, product by product; their setups; the service that is missed, and the slack of the
    service row; the others that can move; and the slacks of equations.
    """

    column_start: NDArray[np.uint64]
    by_column: Records
    row_start: NDArray[np.uint64]
    by_row: Records
    """Without the slacks of equations."""
    order: Ints
    """The order in which basic columns are factorised."""
    start: Ints
    """A basis that is never singular: the stock for each balance, and the slacks of the other rows."""
    row_size: Floats
    lots: Records
    """(products, periods), flat."""
    parents: Ints
    """Per lot, a range of the lots whose parts arrive just in time for it to take."""
    horizon: int


class Simplex(NamedTuple):
    """One search's bounds, basis and factors."""

    counts: Records
    """One record."""
    cost: Floats
    columns: Floats
    """(2 * SAVED, columns)."""
    bases: Ints
    """(2, rows + columns): `basic` and `place` side by side, and their saved copy."""
    basic: Ints
    """Per row, its basic column."""
    place: Ints
    """Per column, its row if it is basic, else -1."""
    vectors: Floats
    """(5, rows)."""
    alpha: Floats
    """The pivot's row, over the columns that can move."""
    forward: Records
    """The steps that solve with the basis, and those that solve with its transpose."""
    backward: Records
    updates: Floats
    """(MOST_UPDATES, rows): the column of each pivot since the factorisation."""
    update_row: Ints
    scratch: Ints
    """(5, columns + rows + 2)."""
    best: Floats
    """Per lot: the plan that a search starts from, and then the best that it has found."""
    stop: Ints


def new_simplex(matrix: Matrix, cost: Floats, lower: Floats, upper: Floats, stop: Ints) -> Simplex:
    rows, columns = len(matrix.start), len(cost)
    bases, values = np.full((2, rows + columns), -1), np.zeros((2 * SAVED, columns))
    bases[0, rows + matrix.start], values[LOWER], values[UPPER] = 0, lower, upper
    steps = 4 * len(matrix.by_column) + 40 * rows
    return Simplex(
        counts=np.zeros(1, COUNTS),
        cost=cost.copy(),
        columns=values,
        bases=bases,
        basic=bases[0, :rows],
        place=bases[0, rows:],
        vectors=np.zeros((5, rows)),
        alpha=np.zeros(int(matrix.by_row["target"].max()) + 1),
        forward=np.zeros(steps, ENTRY),
        backward=np.zeros(steps, ENTRY),
        updates=np.zeros((MOST_UPDATES, rows)),
        update_row=np.zeros(MOST_UPDATES, np.int64),
        scratch=np.zeros((5, columns + rows + 2), np.int64),
        best=np.zeros(len(matrix.lots)),
        stop=stop,
    )
