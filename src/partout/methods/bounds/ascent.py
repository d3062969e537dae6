"""The search for good prices: primal-dual hybrid gradient steps on the relaxation, with Halpern's anchoring.

Nothing here needs to be exact, or even to converge: `proof` turns whatever prices come out into a valid bound. So the
flows, by far the most numerous, are single precision, with the routes innermost so that their loops vectorise.
"""

from typing import NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from partout.jit import inlined, lean_kernel, step
from partout.methods.bounds.relaxation import Limits, Relaxation
from partout.methods.bounds.routes import Routes
from partout.model.arrays import Floats, Ints

Singles: TypeAlias = NDArray[np.float32]

_Real = TypeVar("_Real", float, np.float32)

_ZERO = np.float32(0)

_REFLECTION = 0.9
"""Each step goes this much further than it has to. The theory allows 1, but setups are stepped only approximately."""


class Point(NamedTuple):
    """A solution of the relaxation and its prices, both approximate."""

    values: Floats
    prices: Floats
    flows: Singles
    """Shape (pairs of periods t <= u, routes): the share of the demand in u that the lot in t serves."""
    release_prices: Singles
    """Shape (periods, routes): the price of a unit that a lot releases."""
    balance: float
    """How much larger the steps of the solution are, and smaller those of the prices, than their sizes suggest."""


class Steps(NamedTuple):
    """Step sizes, and the routes' data in single precision."""

    value: Floats
    price: Floats
    flow: Singles
    """Per route; a flow over `gap` periods takes `fade[gap]` of it."""
    fade: Singles
    release: Singles
    """Shape (periods, routes), like the next three."""
    demand: Singles
    quantity: Singles
    scrapping: Singles
    lead: Singles


class Scratch(NamedTuple):
    reduced: Floats
    """Per column, like `ahead`."""
    ahead: Floats
    excess: Floats
    """Per row."""
    setups: Floats
    """Per lot: its setup after the last step."""
    price: Singles
    """Shape (periods, routes), like `served`."""
    served: Singles
    over: Singles
    """Per route, like the rest."""
    weight: Singles
    setup: Singles
    lot: Singles
    used: Singles


def scratch_for(point: Point, lots: int) -> Scratch:
    horizon, routes = point.release_prices.shape
    return Scratch._make(
        [
            *np.empty((2, len(point.values))),
            np.empty(len(point.prices)),
            point.values[lots : 2 * lots].copy(),
            *np.empty((2, horizon, routes), dtype=np.float32),
            *np.empty((5, routes), dtype=np.float32),
        ]
    )


@lean_kernel
def ascend(
    lp: Relaxation,
    routes: Routes,
    limits: Limits,
    steps: Steps,
    anchor: Point,
    point: Point,
    work: Scratch,
    iterations: int,
    stop: Ints,
) -> None:
    """Move `point`, a copy of `anchor`, toward the optimum."""
    horizon, traces = routes.demand.shape
    lots = len(work.setups)
    for k in range(iterations):
        # The last step is a plain one, so that the point ends within its limits.
        last = k == iterations - 1 or stop[0] != 0
        pull = 0.0 if last else 1 / (k + 2)
        stride = 1.0 if last else 1 + _REFLECTION

        for column in range(len(lp.cost)):
            work.reduced[column] = lp.cost[column]
        for entry in range(len(lp.value)):
            work.reduced[_at(lp.column[entry])] += lp.value[entry] * point.prices[_at(lp.row[entry])]
        for u in range(horizon):
            for route in range(len(routes.trace)):
                work.price[u, route] = point.prices[_at(u * traces + routes.trace[route])]
                work.served[u, route] = 0

        first = 0
        for t in range(horizon):
            _weigh_flows(steps, point, work, routes.first, t, first)
            _move_lots(routes.first, lp.smallest, limits, steps, anchor, point, work, t, stride, pull)
            _move_flows(steps, anchor, point, work, t, first, np.float32(stride), np.float32(pull))
            first += horizon - t
        for other in range(len(lp.cost) - 2 * lots):
            column = _at(2 * lots + other)
            old = point.values[column]
            new = min(max(old - steps.value[column] * work.reduced[column], 0.0), lp.upper[column])
            work.ahead[column] = 2 * new - old
            point.values[column] = _mix(old, new, anchor.values[column], stride, pull)

        for row in range(len(work.excess)):
            work.excess[row] = -limits.right[row]
        for entry in range(len(lp.value)):
            work.excess[_at(lp.row[entry])] += lp.value[entry] * work.ahead[_at(lp.column[entry])]
        for u in range(horizon):
            for route in range(len(routes.trace)):
                work.excess[_at(u * traces + routes.trace[route])] -= work.served[u, route] * steps.demand[u, route]
        for row in range(len(work.excess)):
            old = point.prices[row]
            new = min(max(old + steps.price[row] * work.excess[row], lp.lowest[row]), lp.highest[row])
            point.prices[row] = _mix(old, new, anchor.prices[row], stride, pull)
        if last:
            break


@inlined
def _at(index: int) -> int:
    """An index that is known not to be negative, which spares the check that keeps a loop from vectorising."""
    return np.uint64(index)  # type: ignore[return-value]


@inlined
def _mix(old: _Real, new: _Real, anchor: _Real, stride: _Real, pull: _Real) -> _Real:
    moved = old + stride * (new - old)
    return moved + pull * (anchor - moved)


@step
def _weigh_flows(steps: Steps, point: Point, work: Scratch, first_route: Ints, t: int, first: int) -> None:
    """Per route, how hard its flows from period `t` push against their setup, and how stiffly."""
    horizon, routes = steps.demand.shape
    for source in range(len(first_route) - 1):
        for route in range(first_route[source], first_route[source + 1]):
            work.setup[_at(route)] = work.setups[source * horizon + t]
    for route in range(routes):
        work.over[route] = work.weight[route] = 0
    for gap in range(horizon - t):
        fade, u, pair = steps.fade[gap], _at(t + gap), _at(first + gap)
        stiffness, reach = np.float32(1) / fade, np.float32(gap)
        for route in range(routes):
            margin = work.price[u, route] - point.release_prices[t, route]
            over = point.flows[pair, route] + fade * steps.flow[route] * margin - work.setup[route]
            weight = steps.demand[u, route] * stiffness
            weight = weight if (over > 0) & (steps.lead[route] <= reach) else _ZERO
            work.over[route] += weight * over
            work.weight[route] += weight
    for route in range(routes):
        work.over[route] /= steps.flow[route]
        work.weight[route] /= steps.flow[route]
        work.used[route] = point.release_prices[t, route] * steps.quantity[t, route]
        work.used[route] -= steps.scrapping[t, route] * steps.quantity[t, route]


@step
def _move_lots(
    first_route: Ints,
    smallest: Floats,
    limits: Limits,
    steps: Steps,
    anchor: Point,
    point: Point,
    work: Scratch,
    t: int,
    stride: float,
    pull: float,
) -> None:
    """Step the lots and setups of period `t`. One Newton step balances a setup against the flows and lot it limits."""
    horizon = len(steps.fade)
    for source in range(len(first_route) - 1):
        lot = source * horizon + t
        setup = len(work.setups) + lot
        over = weight = worth = 0.0
        for route in range(first_route[source], first_route[source + 1]):
            over += work.over[_at(route)]
            weight += work.weight[_at(route)]
            worth += work.used[_at(route)]
        old_lot, old_setup, new_setup = point.values[lot], point.values[setup], work.setups[lot]
        wanted, largest = old_lot + steps.value[lot] * (worth - work.reduced[lot]), limits.upper[lot]
        push = over - work.reduced[setup] - (new_setup - old_setup) / steps.value[setup]
        weight += 1 / steps.value[setup]
        if wanted > largest * (new_setup + push / weight):
            push += (wanted - largest * new_setup) * largest / steps.value[lot]
            weight += largest * largest / steps.value[lot]
        elif wanted < smallest[lot] * (new_setup + push / weight):
            push += (wanted - smallest[lot] * new_setup) * smallest[lot] / steps.value[lot]
            weight += smallest[lot] * smallest[lot] / steps.value[lot]
        new_setup = min(max(new_setup + push / weight, limits.lower[setup]), limits.upper[setup])
        new_lot = max(min(wanted, largest * new_setup), limits.lower[lot], smallest[lot] * new_setup)
        work.setups[lot] = new_setup
        work.ahead[lot], work.ahead[setup] = 2 * new_lot - old_lot, 2 * new_setup - old_setup
        point.values[lot] = _mix(old_lot, new_lot, anchor.values[lot], stride, pull)
        point.values[setup] = _mix(old_setup, new_setup, anchor.values[setup], stride, pull)
        for route in range(first_route[source], first_route[source + 1]):
            work.setup[_at(route)] = new_setup
            work.lot[_at(route)] = 2 * new_lot - old_lot


@step
def _move_flows(
    steps: Steps, anchor: Point, point: Point, work: Scratch, t: int, first: int, stride: np.float32, pull: np.float32
) -> None:
    """Step the flows from period `t`, and then the prices of what its lots release."""
    horizon, routes = steps.demand.shape
    for route in range(routes):
        work.used[route] = 0
    for gap in range(horizon - t):
        fade, u, pair, reach = steps.fade[gap], _at(t + gap), _at(first + gap), np.float32(gap)
        for route in range(routes):
            old = point.flows[pair, route]
            margin = work.price[u, route] - point.release_prices[t, route]
            new = min(old + fade * steps.flow[route] * margin, work.setup[route])
            new = new if (new > 0) & (steps.lead[route] <= reach) else _ZERO
            ahead = new + new - old
            work.served[u, route] += ahead
            work.used[route] += ahead * steps.demand[u, route]
            point.flows[pair, route] = _mix(old, new, anchor.flows[pair, route], stride, pull)
    for route in range(routes):
        old = point.release_prices[t, route]
        excess = work.used[route] - steps.quantity[t, route] * work.lot[route]
        new = max(old + steps.release[t, route] * excess, steps.scrapping[t, route])
        point.release_prices[t, route] = _mix(old, new, anchor.release_prices[t, route], stride, pull)
