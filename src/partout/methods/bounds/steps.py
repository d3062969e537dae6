"""Step sizes for the search for prices. They decide how fast the bounds rise, never whether they are valid.

The rule is Pock and Chambolle's diagonal preconditioning, with each variable and price measured in its typical size.
The constants were tuned on problems of several kinds; halving or doubling one changes little.
"""

import numpy as np

from partout.methods.bounds.ascent import Point, Singles, Steps
from partout.methods.bounds.relaxation import Relaxation
from partout.methods.bounds.routes import Routes
from partout.model.arrays import Floats

_FLOW_SIZE = 0.5
"""The share of a period's demand that the lot of the same period typically serves."""

_HALF_REACH = 1.5
"""Periods over which that share halves. Long flows are rare, so they should not shorten the steps of the prices."""

_SERVICE_SHARE, _OWN_SHARE = 0.4, 0.1
"""How much of the price of service, and of a trace's own mean price, counts toward the size of its prices."""

_SETUP_INERTIA = 0.1
"""A setup weighs at least this share of one period's flows, which keeps its Newton step from overshooting."""

_BALANCE_BIAS, _BALANCE_PACE = 16.0, 0.2
"""The balance moves a fifth of the way, in logarithms, to where solution and prices travel alike. The bias stands in
for the travel of the flows, which is not measured."""

_MOST_IMBALANCE = 1e3
"""The balance stays within this factor of 1, or an infeasible branch would drive it to overflow."""


class StepSizes:
    def __init__(self, lp: Relaxation, routes: Routes, weight: Floats) -> None:
        """`weight` is each trace's weight in the service level."""
        horizon = len(routes.demand)
        self._lp, self._routes, self._weight = lp, routes, weight
        self._source = np.repeat(np.arange(len(routes.family)), np.diff(routes.first))
        demand = routes.demand[:, routes.trace]
        self._mean_demand = demand.mean(axis=0)
        self._data = tuple(map(_single, (demand, routes.quantity, routes.scrapping, routes.lead)))
        self._fade = 1 / (1 + np.arange(horizon) / _HALF_REACH)

        # A row's span is the sum of the typical sizes of its terms.
        gap = np.arange(horizon) - np.arange(horizon)[:, None]
        flow_size = _FLOW_SIZE * np.where(gap >= 0, self._fade[gap], 0)
        released = routes.quantity * lp.size[self._source * horizon]
        self._release_span = np.einsum("tu,ur->tr", flow_size, demand) + released
        self._span = _sums(lp.row, np.abs(lp.value) * lp.size[lp.column], len(lp.right))
        inflow = np.outer(flow_size.sum(axis=0), np.bincount(routes.trace, minlength=len(routes.part)))
        self._span[: routes.demand.size] += (inflow * routes.demand).ravel()
        for span in self._span, self._release_span:
            span[span == 0] = 1

    def at(self, point: Point) -> Steps:
        lp, routes, prices = self._lp, self._routes, point.prices
        (horizon, traces), sources = routes.demand.shape, len(routes.family)
        size = (lp.price_size + np.abs(prices)) / point.balance
        trace_size = lp.price_size[:traces] + _SERVICE_SHARE * self._weight * prices[lp.service_row]
        trace_size += _OWN_SHARE * prices[: horizon * traces].reshape(horizon, traces).mean(axis=0)
        trace_size /= point.balance
        size[: horizon * traces].reshape(horizon, traces)[:] = trace_size
        route_size = trace_size[routes.trace]
        flow = _FLOW_SIZE / (2 * route_size)

        load = _sums(lp.column, np.abs(lp.value) * size[lp.row], len(lp.cost))
        lots, setups = load[: 2 * sources * horizon].reshape(2, sources, horizon)
        lots += _sums(self._source, routes.quantity[0] * route_size, sources)[:, None]
        setups += _SETUP_INERTIA * _sums(self._source, self._mean_demand / flow, sources)[:, None]
        value, price = lp.size / np.where(load > 0, load, 1), size / self._span
        release = _single(route_size / self._release_span)
        return Steps(value, price, _single(flow), _single(self._fade), release, *self._data)


def rebalanced(before: Point, after: Point, steps: Steps) -> float:
    """The balance for the next round: longer steps for whichever side had further to go."""
    moved = _travel(before.values, after.values, steps.value)
    repriced = _travel(before.prices, after.prices, steps.price)
    repriced += _travel(before.release_prices, after.release_prices, steps.release)
    if not (0 < moved < np.inf and 0 < repriced < np.inf):
        return before.balance
    ratio = min(max(_BALANCE_BIAS * moved / repriced, 0.01), 100)
    return float(min(max(before.balance * ratio**_BALANCE_PACE, 1 / _MOST_IMBALANCE), _MOST_IMBALANCE))


def _travel(before: Floats | Singles, after: Floats | Singles, step: Floats | Singles) -> float:
    """The squared distance, in steps."""
    return float((np.square(after - before, dtype=np.float64) / np.where(step > 0, step, np.inf)).sum())


def _sums(group: np.ndarray, values: Floats, groups: int) -> Floats:
    return np.bincount(group, values, groups).astype(np.float64, copy=False)


def _single(values: np.ndarray) -> Singles:
    return np.ascontiguousarray(values, dtype=np.float32)
