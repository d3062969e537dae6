"""The key arcs. A tree is a run of periods of one part, so a pass each way finds all flows of eight parts at once."""

import numpy as np

from partout.jit import inlined, step
from partout.jit.lanes import WIDTH, first_lane, lanes_below, larger, load, splat, store
from partout.methods.decomposition.lp.columns import add, reduced_cost
from partout.methods.decomposition.lp.inverse import free_row
from partout.methods.decomposition.lp.journal import note
from partout.methods.decomposition.lp.state import (
    AT_BOUND,
    BACK,
    FACTOR,
    KEY,
    LEAST,
    MOST,
    ONWARD,
    PLACE,
    PRICE,
    RATE,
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


@inlined
def _signed(index: np.uint64) -> int:
    return np.int64(index)  # type: ignore[return-value]


@inlined
def _ends(matrix: Matrix, arc: int, node: int) -> tuple[float, int, float]:
    """An arc's entry at this node, its other node, and its entry there."""
    first, entries = _signed(matrix.column_start[arc]), matrix.by_column
    second = int(entries[first].target != node)
    far = entries[first + 1 - second]
    return entries[first + second].value, _signed(far.target), far.value


@step
def hang(matrix: Matrix, lp: Simplex, node: int, arc: int) -> None:
    """Make an arc the node's key, which puts the node in the tree that it leads to."""
    nodes, (own, other, far) = lp.nodes, _ends(matrix, arc, node)
    nodes[ONWARD, node], nodes[BACK, node] = other > node, SERVICE < other < node
    full = -own * lp.columns[UPPER, arc]
    nodes[LEAST, node], nodes[MOST, node] = min(full, 0.0), max(full, 0.0)
    lp.key[node], lp.slot[node], nodes[FACTOR, node] = arc, lp.slot[other], -own * far * nodes[FACTOR, other]
    note(lp, arc)
    lp.columns[PLACE, arc], lp.columns[WAY, arc] = KEY, 0.0


@step
def below(lp: Simplex, node: int) -> tuple[int, int]:
    """The first and the last of the nodes whose surplus passes through this one."""
    first = last = node
    while lp.nodes[ONWARD, first - WIDTH]:
        first -= WIDTH
    while lp.nodes[BACK, last + WIDTH]:
        last += WIDTH
    return first, last


@step
def cut(matrix: Matrix, lp: Simplex, node: int, slot: int) -> None:
    """Take the node's key out of the basis, at its present value. The nodes below become a tight tree in `slot`."""
    nodes, inverse, arc, old, factor = lp.nodes, lp.inverse, lp.key[node], lp.slot[node], lp.nodes[FACTOR, node]
    add(matrix, lp, arc, -_ends(matrix, arc, node)[0] * nodes[SURPLUS, node])
    lp.columns[PLACE, arc] = AT_BOUND
    for row in range(lp.counts[0].size):
        value = factor * inverse[row, np.uint64(old)]
        lp.changed_rows[row] |= inverse[row, np.uint64(slot)] != value
        inverse[row, np.uint64(slot)] = value
    lp.taken[slot], lp.vectors[SLOT_RATE, slot] = 1, nodes[RATE, node]
    first, last = below(lp, node)
    for other in range(first, last + 1, WIDTH):
        lp.slot[other], nodes[FACTOR, other] = slot, 1.0
    lp.key[node], nodes[ONWARD, node], nodes[BACK, node] = -1, 0.0, 0.0
    nodes[LEAST, node], nodes[MOST, node] = -np.inf, np.inf


@step
def graft(matrix: Matrix, lp: Simplex, row: int) -> None:
    """If the row's arc leads out of a tight tree, make it that tree's key. This frees the row and the slot."""
    arc = lp.basic[row]
    node = _signed(matrix.by_column[matrix.column_start[arc]].target)
    other = _ends(matrix, arc, node)[1]
    if lp.slot[node] == lp.slot[other]:
        return
    node = node if lp.slot[node] else other
    slot = lp.slot[node]
    free_row(lp, row)
    lp.taken[slot] = 0
    add(matrix, lp, arc, -lp.columns[X, arc])
    hang(matrix, lp, node, arc)
    for way in range(-WIDTH, 2 * WIDTH, 2 * WIDTH):
        other = node + way
        while lp.slot[other] == slot:
            hang(matrix, lp, other, matrix.first_arc + min(other, other - way))
            other += way


@step
def price_keys(matrix: Matrix, lp: Simplex) -> None:
    """Prices at which no key has a reduced cost, with service and the top of each tight tree at 0."""
    nodes, count = lp.nodes, len(lp.key)
    for node in range(count):
        nodes[PRICE, node] = 0.0
    for k in range(2 * count):
        node = count - 1 - k if k < count else k - count
        arc = lp.key[node]
        if arc >= 0 and (nodes[BACK, node] > 0) == (k >= count):
            nodes[PRICE, node] = reduced_cost(matrix, lp, arc) * _ends(matrix, arc, node)[0]


@step
def spread_rates(lp: Simplex) -> None:
    """From the slots to their nodes."""
    rate, factor, slot, by_slot = lp.nodes[RATE], lp.nodes[FACTOR], lp.slot, lp.vectors[SLOT_RATE]
    for node in range(len(slot)):
        rate[node] = factor[node] * by_slot[np.uint32(slot[node])]


@step
def worst_key(matrix: Matrix, lp: Simplex, least: float) -> int:
    """Work out each node's surplus. Returns the node whose key is furthest out of bounds, if by more than `least`."""
    nodes, span, chosen = lp.nodes, WIDTH * matrix.horizon, -1
    for first in range(WIDTH, nodes.shape[1] - WIDTH, span):
        carried = splat(0.0)
        for at in range(first, first + span, WIDTH):
            surplus = load(nodes, SUPPLY, at) + carried
            store(nodes, SURPLUS, at, surplus)
            carried = surplus * load(nodes, ONWARD, at)
        for at in range(first + span - WIDTH, first - 1, -WIDTH):
            surplus = load(nodes, SURPLUS, at) + carried
            store(nodes, SURPLUS, at, surplus)
            carried = surplus * load(nodes, BACK, at)
            lanes = lanes_below(splat(least), larger(load(nodes, LEAST, at) - surplus, surplus - load(nodes, MOST, at)))
            while lanes:
                node = np.uint64(at + first_lane(lanes))
                lanes &= lanes - 1
                beyond = max(nodes[LEAST, node] - nodes[SURPLUS, node], nodes[SURPLUS, node] - nodes[MOST, node])
                if beyond > least:
                    least, chosen = beyond, _signed(node)
    return chosen
