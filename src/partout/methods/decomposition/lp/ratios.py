"""The ratio test: how far the prices can move along the rates, and which column enters the basis there."""

import numpy as np

from partout.jit import step
from partout.jit.lanes import WIDTH, first_lane, lanes_below, load, splat
from partout.methods.decomposition.lp.columns import DUAL_NOISE
from partout.methods.decomposition.lp.state import (
    COST,
    DUMP,
    LOSE,
    LOWER,
    PRICE,
    RATE,
    SERVICE,
    UPPER,
    WAY,
    Matrix,
    Simplex,
)

FEASIBLE = 1e-7
_PIVOT, _FAR = 1e-7, 1e30


@step
def _consider(matrix: Matrix, lp: Simplex, column: int, excess: float, count: int, limit: float) -> tuple[int, float]:
    """List a column that relieves the `excess`. If it can take it all, the prices move no further than its ratio."""
    columns, nodes, entries, at = lp.columns, lp.nodes, matrix.by_column, np.uint64(column)
    rate, room = 0.0, columns[COST, at]
    for k in range(matrix.column_start[at], matrix.column_start[at + np.uint64(1)]):
        rate += entries[k].value * nodes[RATE, entries[k].target]
        room -= entries[k].value * nodes[PRICE, entries[k].target]
    rate, room = rate * columns[WAY, at], max(room * columns[WAY, at], 0.0)
    lp.counts[0].work += 25
    if not (rate > _PIVOT and room <= limit * rate):
        return count, limit
    candidate = lp.candidates[np.uint64(count)]
    candidate.column, candidate.rate, candidate.room = column, rate, room
    if rate * (columns[UPPER, at] - columns[LOWER, at]) > excess - FEASIBLE:
        limit = min((room + DUAL_NOISE) / rate, limit)
    return count + 1, limit


@step
def _list_candidates(matrix: Matrix, lp: Simplex, excess: float) -> int:
    """Only an arc whose reduced cost would have the wrong sign at the limit so far needs a closer look."""
    columns, nodes, span, zero = lp.columns, lp.nodes, WIDTH * matrix.horizon, splat(0.0)
    count, limit, stride = 0, _FAR, nodes.shape[1]
    for first in range(0, matrix.first_arc, WIDTH):
        lanes = lanes_below(zero, load(columns, WAY, first) * load(columns, WAY, first))
        while lanes:
            count, limit = _consider(matrix, lp, first + first_lane(lanes), excess, count, limit)
            lanes &= lanes - 1
    for first in range(WIDTH, stride - WIDTH, span):
        later_price, later_rate, weight = zero, zero, load(matrix.weight, 0, first)
        for at in range(first + span - WIDTH, first - 1, -WIDTH):
            price, rate, keep = load(nodes, PRICE, at), load(nodes, RATE, at), matrix.first_arc + at
            lose, dump, moved = keep + LOSE * stride, keep + DUMP * stride, price + splat(limit) * rate
            keeping = load(columns, COST, keep) + moved - (later_price + splat(limit) * later_rate)
            losing = load(columns, COST, lose) - moved
            losing += weight * splat(nodes[PRICE, SERVICE] + limit * nodes[RATE, SERVICE])
            lanes = lanes_below(keeping * load(columns, WAY, keep), zero)
            lanes |= lanes_below(losing * load(columns, WAY, lose), zero) << LOSE * WIDTH
            lanes |= lanes_below((load(columns, COST, dump) + moved) * load(columns, WAY, dump), zero) << DUMP * WIDTH
            later_price, later_rate = price, rate
            while lanes:
                lane = first_lane(lanes)
                arc = keep + lane // WIDTH * stride + lane % WIDTH
                count, limit = _consider(matrix, lp, arc, excess, count, limit)
                lanes &= lanes - 1
    kept = 0
    for k in range(count):
        lp.candidates[kept] = lp.candidates[k]
        kept += lp.candidates[k].room <= limit * lp.candidates[k].rate
    return kept


@step
def entering(matrix: Matrix, lp: Simplex, excess: float, cutoff: float) -> int:
    """The entering column's place in `candidates`. Those before it cannot take up all the `excess`, and go to their
    other bound on the way. Returns -1 if the program has no solution below `cutoff`."""
    listed, counts, count = lp.candidates, lp.counts[0], _list_candidates(matrix, lp, excess)
    reached, objective = 0.0, counts.objective
    for passed in range(count):
        # Of the columns that tie within the noise, the one with the largest pivot is the safest.
        limit, rate, chosen = np.inf, 0.0, passed
        for k in range(passed, count):
            if listed[k].room + DUAL_NOISE < limit * listed[k].rate:
                limit = (listed[k].room + DUAL_NOISE) / listed[k].rate
        for k in range(passed, count):
            if listed[k].room <= limit * listed[k].rate and listed[k].rate > rate:
                rate, chosen = listed[k].rate, k
        counts.work += 3 * (count - passed)
        room, column, first = listed[chosen].room, listed[chosen].column, listed[passed]
        listed[chosen] = first
        first.rate, first.room, first.column = rate, room, column
        objective += excess * (room / rate - reached)
        if objective > cutoff:
            break
        reached = room / rate
        excess -= rate * (lp.columns[UPPER, column] - lp.columns[LOWER, column])
        if excess < FEASIBLE:
            return passed
    return -1
