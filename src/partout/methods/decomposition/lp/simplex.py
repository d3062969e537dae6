"""The dual simplex method, for many small changes to one program.

A trial takes a few pivots and is mostly taken back. A general solver spends longer than that on starting, so this one
keeps its basis between solves, and stops as soon as a trial is proven too dear.
"""

import numpy as np

from partout.jit import step
from partout.jit.lanes import WIDTH, load, splat, store
from partout.methods.decomposition.lp.columns import add, reduced_cost, set_bounds, times, to_bound, unbalance
from partout.methods.decomposition.lp.forest import below, cut, graft, hang, price_keys, spread_rates, worst_key
from partout.methods.decomposition.lp.inverse import TINY, add_to_rates, answer, balance, clear, eliminate, invert
from partout.methods.decomposition.lp.journal import note
from partout.methods.decomposition.lp.ratios import FEASIBLE, entering
from partout.methods.decomposition.lp.state import (
    ALLOWED,
    AT_BOUND,
    CHANGE,
    FACTOR,
    LEAST,
    LOWER,
    MOST,
    MOST_UPDATES,
    PLACE,
    PRICE,
    RATE,
    RESIDUAL,
    SERVICE,
    SLOT_RATE,
    SUPPLY,
    SURPLUS,
    UPPER,
    WAY,
    Matrix,
    Simplex,
    X,
)

_MOST_PIVOTS = 10
"""Per node: a guard against cycling."""


@step
def _first_basis(matrix: Matrix, lp: Simplex) -> None:
    for column in range(lp.columns.shape[1]):
        note(lp, column)
        lp.columns[PLACE, column] = AT_BOUND
    for at in range(len(lp.basic)):
        lp.basic[at], lp.taken[at] = -1, at == 0
    lp.nodes[FACTOR, SERVICE], lp.counts[0].size = 1.0, max(lp.counts[0].size, 1)
    for node in range(len(lp.key) - 1, -1, -1):
        lp.key[node] = -1
        if matrix.start[node] >= 0:
            hang(matrix, lp, node, matrix.start[node])
    lp.basic[0] = 2 * len(matrix.lots) + ALLOWED


@step
def _move_prices(lp: Simplex, by: float) -> None:
    nodes = lp.nodes
    for at in range(0, nodes.shape[1], WIDTH):
        store(nodes, PRICE, at, load(nodes, PRICE, at) + splat(by) * load(nodes, RATE, at))


@step
def refresh(matrix: Matrix, lp: Simplex) -> None:
    """Work out all prices and values anew, and the inverse if it is old. A singular basis gives way to the first."""
    counts, columns, nodes = lp.counts[0], lp.columns, lp.nodes
    if counts.updates > MOST_UPDATES // 2 or not counts.size:
        while not (counts.size and invert(matrix, lp)):
            _first_basis(matrix, lp)
    price_keys(matrix, lp)
    clear(lp.vectors, SLOT_RATE, counts.size)
    for row in range(counts.size):
        lp.vectors[RESIDUAL, row] = 0.0
        if lp.basic[row] >= 0:
            add_to_rates(lp, row, reduced_cost(matrix, lp, lp.basic[row]))
    spread_rates(lp)
    _move_prices(lp, -1.0)
    counts.objective = 0.0
    for node in range(len(matrix.given)):
        nodes[SUPPLY, node] = matrix.given[node]
        lp.vectors[RESIDUAL, lp.slot[node]] += nodes[FACTOR, node] * matrix.given[node]
        counts.objective -= nodes[PRICE, node] * matrix.given[node]
    for column in range(columns.shape[1]):
        columns[X, column] = 0.0
        set_bounds(matrix, lp, column, columns[LOWER, column], columns[UPPER, column])
    counts.work += 20 * columns.shape[1]


@step
def _catch_up(matrix: Matrix, lp: Simplex, entered: float) -> tuple[int, float]:
    """Let the rows follow the columns that have moved, and so many units of the one that last entered.

    Returns the row that is furthest out of bounds, or -1, and how far.
    """
    counts, columns, change, basic = lp.counts[0], lp.columns, lp.vectors[CHANGE], lp.basic
    for row in range(0, counts.size, WIDTH):
        store(lp.vectors, CHANGE, row, splat(entered) * load(lp.vectors, CHANGE, row) if entered else splat(0.0))
    balance(lp)
    worst, chosen, moved = FEASIBLE, -1, np.int64(0)
    for row in range(counts.size):
        if basic[row] >= 0:
            column = np.uint64(basic[row])
            if abs(change[row]) > TINY:
                add(matrix, lp, basic[row], change[row])
                moved += 10 + np.int64(matrix.column_start[column + np.uint64(1)] - matrix.column_start[column])
            beyond = max(columns[LOWER, column] - columns[X, column], columns[X, column] - columns[UPPER, column])
            if beyond > worst:
                worst, chosen = beyond, row
    counts.work += 3 * counts.size + moved
    return chosen, worst


@step
def _rates(matrix: Matrix, lp: Simplex, row: int, node: int, sign: float) -> None:
    """Fill `RATE` with `sign` times how the node's surplus, or without one the row's column, grows with each supply."""
    size, rates, place = lp.counts[0].size, lp.vectors[SLOT_RATE], lp.columns[PLACE]
    clear(lp.vectors, SLOT_RATE, size + 1)
    first, last = 0, -1
    if node < 0:
        add_to_rates(lp, row, sign)
    else:
        first, last = below(lp, node)
    for other in range(first, last + 1, WIDTH):
        for k in range(matrix.row_start[other], matrix.row_start[other + 1]):
            entry = matrix.by_row[k]
            if place[entry.target] >= 0:
                add_to_rates(lp, int(place[entry.target]), sign * entry.value)
    for slot in range(size):
        rates[slot] = rates[slot] if abs(rates[slot]) > TINY else 0.0
    spread_rates(lp)
    for other in range(first, last + 1, WIDTH):
        lp.nodes[RATE, other] += sign


@step
def _exchange(matrix: Matrix, lp: Simplex, column: int, row: int, node: int) -> bool:
    """Put a column in the basis for the node's key, or without one for the row's. False if there is no room."""
    counts, slot = lp.counts[0], 0
    if node >= 0:
        row = 0
        while lp.basic[row] >= 0:
            row += 1
        while lp.taken[slot]:
            slot += 1
        if max(row, slot) == len(lp.inverse):
            return False
        counts.size = max(counts.size, row + 1, slot + 1)
    answer(matrix, lp, column)
    if node >= 0:
        cut(matrix, lp, node, slot)
    else:
        note(lp, lp.basic[row])
        lp.columns[PLACE, lp.basic[row]] = AT_BOUND
    eliminate(lp, column, row, -1 / times(matrix, lp, column, RATE))
    for other in range(counts.size):
        if lp.basic[other] >= matrix.first_arc:
            graft(matrix, lp, other)
    counts.updates += 1
    return True


@step
def solve(matrix: Matrix, lp: Simplex, cutoff: float) -> bool:
    """Whether the optimum is found below `cutoff`. If not, `restore` or `refresh` must come next."""
    counts, columns, nodes, entered = lp.counts[0], lp.columns, lp.nodes, 0.0
    for _ in range(_MOST_PIVOTS * len(lp.key)):
        if counts.updates > MOST_UPDATES:
            refresh(matrix, lp)
            entered = 0.0
        if counts.objective > cutoff or lp.stop[0]:
            break
        row, excess = _catch_up(matrix, lp, entered)
        node = worst_key(matrix, lp, excess)
        counts.work += 50 + len(lp.key)
        if node >= 0:
            leaving, surplus = lp.key[node], nodes[SURPLUS, node]
            above = surplus > nodes[MOST, node]
            bound = nodes[MOST if above else LEAST, node]
            excess, high = abs(surplus - bound), bound != 0
        elif row >= 0:
            leaving = lp.basic[row]
            above = high = columns[X, leaving] > columns[UPPER, leaving]
        else:
            return True
        _rates(matrix, lp, row, node, -1.0 if above else 1.0)
        counts.work += 200 + 2 * len(lp.key) + matrix.first_arc // 4
        place = entering(matrix, lp, excess, cutoff)
        chosen = lp.candidates[max(place, 0)]
        way = columns[WAY, chosen.column]
        if place < 0 or not _exchange(matrix, lp, chosen.column, row, node):
            break
        _move_prices(lp, chosen.room / chosen.rate)
        to_bound(matrix, lp, leaving, high)
        entered = excess / chosen.rate * way
        for k in range(place):
            column = lp.candidates[k].column
            unbalance(matrix, lp, column, to_bound(matrix, lp, column, columns[WAY, column] > 0))
    return False
