"""From any prices to a bound. Validity rests on this file and the relaxation, never on how the prices were found.

With a price on each row, the relaxation falls apart: each sale, and each lot with its setup and flows, is chosen alone.
The best choices are exact, and their total is a lower bound.
"""

from typing import NamedTuple

import numpy as np

from partout.jit import inlined, lean_kernel, step
from partout.methods.bounds.relaxation import Limits, Relaxation
from partout.methods.bounds.routes import Routes
from partout.model.arrays import Floats, Ints

_ROUNDING = 1e-11
"""Every sum is moved by this share of its size to the safe side, which is far more than double precision loses."""

_DEAREST = 1e100
"""Prices are kept within this, so that no product of them overflows."""


def admissible(lp: Relaxation, prices: Floats) -> Floats:
    """The nearest prices that prove a bound."""
    prices = np.clip(np.clip(np.nan_to_num(prices), -_DEAREST, _DEAREST), lp.lowest, lp.highest)
    if len(lp.holding):
        # Stock has no upper limit, so holding a unit must not pay: its price rises by the holding cost at most.
        balances = prices[-lp.holding.size :].reshape(lp.holding.shape)
        later = np.zeros(len(lp.holding))
        for t in reversed(range(lp.holding.shape[1])):
            later = balances[:, t] = np.maximum(balances[:, t], later - lp.holding[:, t])
    return prices


def prove(lp: Relaxation, routes: Routes, limits: Limits, prices: Floats, guess: Floats) -> Floats:
    """A lower bound on the cost within `limits`, as one term for each family and a last one for what they share.

    A family's term depends only on its own limits and prices, and the shared prices. `prices` must be `admissible`.
    `guess` holds a likely size for each lot, and only saves time.
    """
    horizon, traces = routes.demand.shape
    order = np.argsort(-prices[: horizon * traces].reshape(horizon, traces).T, axis=1, kind="stable")
    sales = _Sales(np.ascontiguousarray(order), np.empty((traces, horizon)), np.empty((traces, horizon)))
    terms = np.zeros(lp.shared + 1)
    _add_terms(lp, routes, limits, prices, guess, sales, lp.cost.copy(), terms)
    terms[~np.isfinite(terms)] = -np.inf
    return terms


class _Sales(NamedTuple):
    """Shape (traces, periods): each trace's periods, dearest first."""

    period: Ints
    price: Floats
    demand: Floats


@lean_kernel
def _add_terms(
    lp: Relaxation,
    routes: Routes,
    limits: Limits,
    prices: Floats,
    guess: Floats,
    sales: _Sales,
    reduced: Floats,
    terms: Floats,
) -> None:
    horizon, traces = routes.demand.shape
    lots = len(routes.family) * horizon

    terms[lp.shared] = lp.constant - _ROUNDING * abs(lp.constant)
    for row in range(len(prices)):
        doubt = lp.slack[row] + _ROUNDING * abs(limits.right[row])
        terms[lp.row_family[row]] -= prices[row] * limits.right[row] + abs(prices[row]) * doubt
    for entry in range(len(lp.value)):
        reduced[lp.column[entry]] += lp.value[entry] * prices[lp.row[entry]]
    for column in range(2 * lots, len(reduced) - lp.holding.size):
        doubt = _ROUNDING * (abs(reduced[column]) + abs(lp.cost[column]))
        terms[lp.column_family[column]] += min(reduced[column] - doubt, 0.0) * lp.upper[column]

    for trace in range(traces):
        for k in range(horizon):
            sales.price[trace, k] = prices[sales.period[trace, k] * traces + trace]
            sales.demand[trace, k] = routes.demand[sales.period[trace, k], trace]
    for lot in range(lots):
        setup = lots + lot
        if limits.upper[setup] == 0:
            continue
        unit_cost = reduced[lot] - _ROUNDING * (abs(reduced[lot]) + abs(lp.cost[lot]))
        each = lp.multiple[lot]
        low = max(limits.lower[lot], lp.smallest[lot]) / each
        high = max(limits.upper[lot] / each, low)
        gain = _best_lot(routes, sales, lot // horizon, lot % horizon, unit_cost, each, low, high, guess[lot] / each)
        value = reduced[setup] - gain - _ROUNDING * (abs(reduced[setup]) + abs(gain))
        # Written so that a value that is not a number spoils the term, and is not taken for a lot left out.
        terms[lp.column_family[lot]] += 0.0 if value > 0 and limits.lower[setup] == 0 else value


@step
def _best_lot(
    routes: Routes,
    sales: _Sales,
    source: int,
    t: int,
    unit_cost: float,
    each: float,
    low: float,
    high: float,
    guess: float,
) -> float:
    """The most that a lot of `low` to `high` multiples of `each` can gain. The gain is concave in the lot."""
    lot = min(max(np.floor(guess), low), high) if guess > 0 else low
    stride = 1.0
    # The peak is at or after `left`, where the gain still rises, and at or before `right`, where it does not.
    left, left_gain, left_slope, right, right_gain = -1.0, -np.inf, 0.0, -1.0, -np.inf
    while True:
        gain, slope = _proceeds(routes, sales, source, t, each * lot)
        gain, slope = gain - unit_cost * each * lot, each * (slope - unit_cost)
        if slope > 0:
            left, left_gain, left_slope = lot, gain, slope
        else:
            right, right_gain = lot, gain
        if left == high or right == low:
            return gain
        if right < 0:
            lot = min(left + stride, high)
        elif left < 0:
            lot = max(right - stride, low)
        elif right - left == 1:
            return max(left_gain, right_gain)
        else:
            lot = np.floor((left + right) / 2)
            if not left < lot < right:
                # Too large to count in single units, so a tangent covers what lies between.
                return left_gain + left_slope * (right - left)
        stride *= 3


@inlined
def _proceeds(routes: Routes, sales: _Sales, source: int, t: int, lot: float) -> tuple[float, float]:
    """What a lot's parts fetch when each goes to the dearest periods it can reach, and the slope of that in the lot."""
    gain = slope = 0.0
    for route in range(routes.first[source], routes.first[source + 1]):
        trace, arrival, quantity = routes.trace[route], t + routes.lead[route], routes.quantity[t, route]
        left = quantity * lot
        for k in range(sales.period.shape[1]):
            margin = sales.price[trace, k] - routes.scrapping[t, route]
            if margin <= 0:
                break
            wanted = sales.demand[trace, k] if sales.period[trace, k] >= arrival else 0.0
            if left < wanted:
                gain += margin * left
                slope += margin * quantity
                break
            gain += margin * wanted
            left -= wanted
    return gain * (1 + _ROUNDING), slope * (1 + _ROUNDING)
