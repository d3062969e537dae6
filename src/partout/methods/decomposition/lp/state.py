"""A linear program `A x + given = 0, lower <= x <= upper` with its basis, as the arrays that the kernels work on.

A row is a *node*: the balance of one part, or of one centre's time, in one period; or that of service. Each node has
three *arcs*: stock that is kept for the next period, a sale that is lost (or overtime), and a disposal (or idle time).
Apart from service, arcs form a network, so most of a basis is a forest and needs no algebra:

- Each node has a *key* arc that carries off its surplus, toward the root of its tree.
- A tree without a root is *tight*: the lots must balance it exactly. It has a *slot*. Service has slot 0.
- The basic columns that are no keys, nearly all of them lots, are as many as the slots. Each has a *row* of `inverse`.

Every column has two finite bounds, so any basis can be made dual feasible, and the dual simplex method alone
re-solves the program after any change of bounds.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from partout.jit.lanes import WIDTH, lane_table
from partout.jit.records import Records, record
from partout.methods.decomposition.state import GUIDES
from partout.model.arrays import Floats, Ints

ENTRY = np.dtype([("value", "f8"), ("target", "u8")])

COUNTS = record(
    "objective saved_objective lot_cost penalty band",
    "work random size updates logged saved_size saved_updates",
)
LOT = record("smallest largest usual")

X, LOWER, UPPER, WAY, PLACE, SAVED = range(6)
"""The rows of `columns`, and then their saved copies. `WAY` is 1 at the lower bound, -1 at the upper, else 0. `PLACE`
is a row of the inverse, `AT_BOUND` or `KEY`. A key's `X` is 0: its value is its node's `SURPLUS`."""
COST = 2 * SAVED
AT_BOUND, KEY = -1, -2

SUPPLY, PRICE, FACTOR, ONWARD, BACK, LEAST, MOST, KEPT = range(8)
"""The rows of `nodes`, and then their saved copies: what all but the keys bring; the dual value; what a unit there adds
to its slot; whether the key leads to the next period, or the one before; and the key's bounds on the surplus."""
SURPLUS, RATE = 2 * KEPT, 2 * KEPT + 1
"""What the key carries off; and how much a unit there relieves the column that is to leave the basis."""

RESIDUAL, CHANGE, SLOT_RATE = range(3)
"""The rows of `vectors`: what each slot is out of balance; how the rows answer that; and `RATE` by slot."""

SERVICE = 0
"""The node. The others start at `WIDTH`: eight parts side by side, period after period, and then the next eight."""

MOST_UPDATES = 1000
"""Pivots before the inverse is worked out anew, which sheds their rounding error."""

KEEP, LOSE, DUMP = range(3)

MISSED, ALLOWED, ELASTIC = range(3)
"""The columns that follow the setups."""


class Matrix(NamedTuple):
    """What never changes, and is shared between threads.

    The columns are: the lots, product by product; their setups; the service that is missed, that which the level
    allows, and that which may stray at a fixed price; and from `first_arc`, for each kind of arc, one to a node.
    """

    column_start: NDArray[np.uint64]
    by_column: Records
    """An arc has two entries. The second is in the next period, or else in service, if only with 0."""
    row_start: NDArray[np.uint64]
    by_row: Records
    """Without the setups and the service row."""
    given: Floats
    weight: Floats
    """(1, nodes): what a lost sale counts in the service row."""
    start: Ints
    """Per node, its key in a first basis that has no tight trees."""
    lots: Records
    """(products, periods), flat."""
    horizon: int
    first_arc: int


class Simplex(NamedTuple):
    """One search's bounds and basis, with a copy to go back to."""

    counts: Records
    """One record."""
    columns: Floats
    nodes: Floats
    labels: NDArray[np.int32]
    """The next four side by side, and their saved copy."""
    slot: NDArray[np.int32]
    """Per node, like `key`, which is -1 at the top of a tight tree."""
    key: NDArray[np.int32]
    basic: NDArray[np.int32]
    """Per row, its column, or -1."""
    taken: NDArray[np.int32]
    """Per slot."""
    inverse: Floats
    """(rows, slots): how each row's column changes for a unit more in each slot. Rows that are not in use are 0."""
    saved_inverse: Floats
    vectors: Floats
    changed_rows: NDArray[np.bool_]
    """Since the last save, like `changed`, which is per column. Those are also listed in `log`."""
    changed: NDArray[np.bool_]
    log: Ints
    candidates: Records
    best: Floats
    """Per lot: the plan that a search starts from, and then the best that it has found."""
    guides: Floats
    """(GUIDES, lots): other good plans, whose setups are worth trying."""
    stop: Ints


def _table(rows: int, length: int) -> Floats:
    return lane_table(rows, length // WIDTH).reshape(rows, length)


def new_simplex(matrix: Matrix, cost: Floats, upper: Floats, stop: Ints) -> Simplex:
    """It has no basis until the first `refresh`, and no room for one until `with_room`."""
    nodes, most = len(matrix.given), matrix.first_arc + 2 * WIDTH
    columns, labels = _table(COST + 1, len(cost)), np.zeros((2, 2 * nodes + 2 * most), np.int32)
    columns[COST], columns[UPPER] = cost, upper
    slot, key, basic, taken = np.split(labels[0], [nodes, 2 * nodes, 2 * nodes + most])
    basic[:] = -1
    return Simplex(
        counts=np.zeros(1, COUNTS),
        columns=columns,
        nodes=_table(RATE + 1, nodes),
        labels=labels,
        slot=slot,
        key=key,
        basic=basic,
        taken=taken,
        inverse=_table(0, 0),
        saved_inverse=_table(0, 0),
        vectors=_table(SLOT_RATE + 1, most),
        changed_rows=np.zeros(most, np.bool_),
        changed=np.zeros(len(cost), np.bool_),
        log=np.zeros(len(cost) + 1, np.int64),
        candidates=np.zeros(len(cost), record("rate room", "column")),
        best=np.zeros(len(matrix.lots)),
        guides=np.zeros((GUIDES, len(matrix.lots))),
        stop=stop,
    )


def with_room(lp: Simplex, lots: int) -> Simplex:
    """With an inverse for a search from so many lots. Its rows are an odd number of cache lines, to spread them."""
    needed = min(lots + lots // 2 + int(lp.counts[0]["size"]) + 32, len(lp.best) + 4)
    if needed <= len(lp.inverse):
        return lp
    size = WIDTH * (-(-needed // WIDTH) | 1)
    lp.counts[0]["updates"] = MOST_UPDATES + 1
    return lp._replace(inverse=_table(size, size), saved_inverse=_table(size, size))
