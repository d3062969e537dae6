"""Disposals for uncertain demand.

The engine disposes, in each scenario, of just what that scenario will not need. A plan has to decide beforehand. With
the lots fixed, that is one small convex problem per part: how much of each arrival to keep.
"""

from collections.abc import Sequence

import numpy as np

from partout.jit import inlined, lean_kernel
from partout.model.arrays import Floats, Ints
from partout.model.costing import net_arrivals
from partout.model.plan import Plan
from partout.model.problem import Problem

_PASSES = 2
"""Over a part's arrivals. A third changes next to nothing."""

_WINDOW = 0.025
"""A slope is taken over this much service each way, which evens out the steps between plans."""

_STEPS = 1024
"""What is kept is a whole number of units, or of this many steps if the arrival is larger."""


def trimmable(problem: Problem) -> Ints:
    """The parts that may be disposed of, and that no lot takes."""
    return np.flatnonzero(problem.disposable & ~np.isin(np.arange(len(problem.parts)), problem.stock_part))


def sale_prices(points: Sequence[tuple[float, float]]) -> Floats:
    """At each (service, net cost) point, the cost of more service along the cheapest of them."""
    service, cost = np.array(points).T
    order = np.argsort(service)
    cheapest = np.minimum.accumulate(cost[order][::-1])[::-1]
    below, above = (np.clip(service + step, service.min(), service.max()) for step in (-_WINDOW, _WINDOW))
    rise = np.interp(above, service[order], cheapest) - np.interp(below, service[order], cheapest)
    return np.asarray(rise / np.maximum(above - below, 1e-9))


def trimmed(plan: Plan, demand: Floats, price: float) -> Plan:
    """The plan with the disposals that suit `demand` (parts, periods, scenarios), at a `price` per weighted sale."""
    problem, parts = plan.problem, trimmable(plan.problem)
    arrivals = net_arrivals(problem, plan.lots.astype(np.float64))
    arrivals[:, 0] += problem.initial_stock
    kept = np.clip(arrivals - plan.disposals, 0, None)
    sale = problem.sale_price + problem.lost_sale_cost + price * problem.weight
    costs = np.column_stack([problem.holding_cost, problem.disposal_cost, sale])
    _keep(parts, arrivals, demand, costs, kept, np.zeros((demand.shape[1] + 2, demand.shape[2])))
    disposals = plan.disposals.copy()
    disposals[parts] = (arrivals - kept)[parts]
    return Plan.of(problem, plan.lots, disposals)


@lean_kernel
def _keep(parts: Ints, arrivals: Floats, demand: Floats, costs: Floats, kept: Floats, scratch: Floats) -> None:
    """Improve `kept` (parts, periods), one arrival at a time. `scratch` has shape (periods + 2, scenarios)."""
    periods, scenarios = demand.shape[1:]
    lost, stock, ahead = scratch[:periods], scratch[periods], scratch[periods + 1]
    for i in parts:
        for _ in range(_PASSES):
            for s in range(scenarios):
                stock[s] = 0.0
            for t in range(periods):
                if arrivals[i, t] > 0:
                    kept[i, t] = 0.0
                    _losses(stock, kept[i], demand[i], t, ahead, lost)
                    kept[i, t] = _best_amount(arrivals[i, t], lost, t, costs[i])
                for s in range(scenarios):
                    stock[s] = max(stock[s] + kept[i, t] - demand[i, t, s], 0.0)


@inlined
def _losses(stock: Floats, kept: Floats, demand: Floats, first: int, ahead: Floats, lost: Floats) -> None:
    """Fill `lost` with the demand lost from period `first` up to each period."""
    for s in range(len(stock)):
        ahead[s] = stock[s]
    for t in range(first, len(kept)):
        for s in range(len(stock)):
            ahead[s] += kept[t] - demand[t, s]
            lost[t, s] = max(-ahead[s], lost[t - 1, s] if t > first else 0.0)


@inlined
def _best_amount(arrival: float, lost: Floats, first: int, costs: Floats) -> float:
    """The amount from which keeping one more costs more than it saves."""
    holding, disposal, sale = costs[0], costs[1], costs[2]
    periods, scenarios = lost.shape
    unit = np.ceil(arrival / _STEPS)
    low, high = 0.0, np.ceil(arrival / unit)
    while low < high:
        middle = np.floor((low + high) / 2)
        # The next unit is held until the demand otherwise lost exceeds what is kept before it.
        before = (middle * unit + min((middle + 1) * unit, arrival)) / 2
        held = unsold = 0
        for t in range(first, periods):
            unsold = 0
            for s in range(scenarios):
                unsold += lost[t, s] <= before
            held += unsold
        if holding * held < disposal * scenarios + sale * (scenarios - unsold):
            low = middle + 1
        else:
            high = middle
    return min(low * unit, arrival)
