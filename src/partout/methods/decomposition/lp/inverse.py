"""The dense inverse of the part of the basis that is no forest."""

import numpy as np

from partout.jit import inlined, step
from partout.jit.lanes import WIDTH, load, splat, store
from partout.methods.decomposition.lp.columns import unbalance
from partout.methods.decomposition.lp.journal import note
from partout.methods.decomposition.lp.state import CHANGE, PLACE, RESIDUAL, SLOT_RATE, WAY, Matrix, Simplex
from partout.model.arrays import Floats

TINY = 1e-11
_SINGULAR = 1e-8


@inlined
def _add_row(target: Floats, to: int, source: Floats, row: int, factor: float, size: int) -> None:
    for slot in range(0, size, WIDTH):
        store(target, to, slot, load(target, to, slot) + splat(factor) * load(source, row, slot))


@step
def clear(table: Floats, row: int, size: int) -> None:
    for slot in range(0, size, WIDTH):
        store(table, row, slot, splat(0.0))


@step
def add_to_rates(lp: Simplex, row: int, factor: float) -> None:
    _add_row(lp.vectors, SLOT_RATE, lp.inverse, row, factor, lp.counts[0].size)
    lp.counts[0].work += 10 + lp.counts[0].size // 4


@step
def balance(lp: Simplex) -> None:
    """Add to each row's `CHANGE` what takes up the residuals, and clear those."""
    counts, change, residual, inverse = lp.counts[0], lp.vectors[CHANGE], lp.vectors[RESIDUAL], lp.inverse
    size = counts.size
    for slot in range(size):
        amount = residual[slot]
        if amount != 0:
            residual[slot] = 0.0
            if abs(amount) > 1e-14:
                for row in range(size):
                    change[row] += amount * inverse[row, slot]
                counts.work += 10 + size


@step
def answer(matrix: Matrix, lp: Simplex, column: int) -> None:
    """Work out each row's `CHANGE` for a unit more of a column."""
    clear(lp.vectors, CHANGE, lp.counts[0].size)
    unbalance(matrix, lp, column, 1.0)
    balance(lp)


@step
def free_row(lp: Simplex, row: int) -> None:
    clear(lp.inverse, row, lp.counts[0].size)
    lp.basic[row], lp.changed_rows[row] = -1, True


@step
def eliminate(lp: Simplex, column: int, row: int, scale: float) -> None:
    """Give a column the row, which is to be `scale` times the slots' rates. `CHANGE` is the others' answer to it."""
    counts, change, inverse, vectors = lp.counts[0], lp.vectors[CHANGE], lp.inverse, lp.vectors
    size, rows = counts.size, 0
    clear(inverse, row, size)
    change[row] = 1.0
    for other in range(size):
        if abs(change[other]) > TINY:
            _add_row(inverse, other, vectors, SLOT_RATE, scale * change[other], size)
            lp.changed_rows[other] = True
            rows += 1
    counts.work += size + rows * (10 + size // 5)
    note(lp, column)
    lp.basic[row], lp.columns[PLACE, column], lp.columns[WAY, column] = column, row, 0.0


@step
def invert(matrix: Matrix, lp: Simplex) -> bool:
    """Number the slots and rows without gaps, and work out the inverse anew. False if there is none."""
    counts, basic, taken, listed = lp.counts[0], lp.basic, lp.taken, lp.candidates
    slots = rows = 0
    for at in range(counts.size):
        listed[rows].column = basic[at]
        rows += basic[at] >= 0
        free_row(lp, at)
        taken[at], slots, lp.vectors[RESIDUAL, at] = slots, slots + taken[at], 0.0
    for node in range(len(lp.slot)):
        lp.slot[node] = taken[np.uint64(lp.slot[node])]
    for at in range(counts.size):
        taken[at] = at < slots
    counts.size, counts.updates = slots, 0
    for row in range(slots):
        lp.inverse[row, row] = -1.0
    for k in range(rows):
        answer(matrix, lp, listed[k].column)
        change, largest, pivot = lp.vectors[CHANGE], _SINGULAR, -1
        for row in range(slots):
            if basic[row] < 0 and abs(change[row]) > largest:
                largest, pivot = abs(change[row]), row
        if pivot < 0:
            return False
        clear(lp.vectors, SLOT_RATE, slots)
        add_to_rates(lp, pivot, 1.0)
        eliminate(lp, listed[k].column, pivot, -1 / change[pivot])
    return rows == slots
