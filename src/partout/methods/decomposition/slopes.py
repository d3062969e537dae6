"""With many parts, cost is nearly smooth in the lots. One pass gives every lot's slope, and spares most trials."""

import numpy as np

from partout.jit import step
from partout.jit.lanes import larger, load, splat, store, total, where_below
from partout.methods.decomposition.evaluator import accumulate
from partout.methods.decomposition.network import HOLDING, LOST_SALE, WEIGHT, Network
from partout.methods.decomposition.state import COST_SLOPE, LOST_SLOPE, RELEASED_SO_FAR, State

_RISE, _COST, _LOST = range(3)
"""The tables in `state.by_release`."""


@step
def find_slopes(net: Network, state: State, product: int) -> None:
    """What a unit more in each lot of `rows[ROW]` adds to the cost and to the lost sales of the plain parts."""
    about, rows, plain, table, zero = net.products[product], state.rows, net.plain, state.by_release, splat(0.0)
    horizon = rows.shape[1]
    accumulate(net, state, product)
    for t in range(horizon):
        store(table, _COST, t, zero)
        store(table, _LOST, t, zero)
    for block in range(about.plain, about.plain_end):
        worst = zero
        for t in range(horizon):
            gap = load(plain, block, t) - splat(rows[RELEASED_SO_FAR, t])
            store(table, _RISE, t, gap - worst)
            worst = larger(gap, worst)
        # Backward: each period that sets a new worst gap answers for it until the next such period.
        holding, cost = load(plain, block, horizon + HOLDING), load(plain, block, horizon + LOST_SALE)
        lost = load(plain, block, horizon + WEIGHT)
        for t in range(horizon - 1, -1, -1):
            rise, cost = load(table, _RISE, t), cost + holding
            saved, sold = where_below(zero, rise, cost), where_below(zero, rise, lost)
            store(table, _COST, t, load(table, _COST, t) + (holding - saved))
            store(table, _LOST, t, load(table, _LOST, t) - sold)
            cost, lost = cost - saved, lost - sold
    cost_slope = lost_slope = 0.0
    for t in range(horizon - 1, -1, -1):
        if t + about.lead < horizon:
            cost_slope += total(load(table, _COST, t + about.lead))
            lost_slope += total(load(table, _LOST, t + about.lead))
        rows[COST_SLOPE, np.uint64(t)], rows[LOST_SLOPE, np.uint64(t)] = cost_slope, lost_slope
    state.totals[0].work += 4 * about.work + 4 * horizon
