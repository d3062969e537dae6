"""One round of the search for prices: take some steps, and prove what the new prices are worth."""

from typing import NamedTuple

import numpy as np

from partout.methods.bounds.ascent import Point, ascend, scratch_for
from partout.methods.bounds.proof import admissible, prove
from partout.methods.bounds.relaxation import Limits, relax
from partout.methods.bounds.steps import StepSizes, rebalanced
from partout.methods.linear.formulation import least_net_cost
from partout.model.arrays import Floats, Ints
from partout.model.costing import without_prices
from partout.model.plan import SERVICE_TOLERANCE
from partout.model.problem import Problem

_STEPS = 100
"""Steps in a round. A proof costs about ten, and the anchoring needs a run of this order to pay."""

_WORK_PER_PERIOD, _WORK_PER_ROUND = 8, 10_000
"""In flows, which vectorise: the work for a route or a source in each period, and Python's share of a round."""


class Proof(NamedTuple):
    point: Point
    terms: Floats
    """They add up to the bound: one for each family, and a last one for what the families share."""
    slope: float
    """The rise of the bound per unit of service level. The whole line is valid, within the same splits."""


class Pricer:
    """The relaxation of one problem, in which "cost" is cost less revenue. Threads can share it."""

    def __init__(self, problem: Problem) -> None:
        self.floor = least_net_cost(problem)
        """A bound at every level that needs no search."""
        problem, self.revenue = without_prices(problem)
        lp, routes = relax(problem)
        self.lp, self.routes = lp._replace(constant=lp.constant - self.revenue), routes
        self.horizon, self.products = len(problem.periods), len(problem.products)
        self.lots = len(routes.family) * self.horizon
        self.weighted_demand = problem.weighted_demand
        self.shared_rows = np.flatnonzero(lp.row_family == lp.shared)
        self._sizes = StepSizes(lp, routes, problem.weight[routes.part])
        self._flows = self.horizon * (self.horizon + 1) // 2, len(routes.trace)
        per_period = routes.quantity.size + self.lots
        self.work = self._flows[0] * self._flows[1] + _WORK_PER_PERIOD * per_period + _WORK_PER_ROUND
        """What a round costs, in a unit that no machine or clock changes."""

    def limits(self, level: float) -> Limits:
        """The limits of all plans that reach a service level."""
        lp = self.lp
        lower, right = np.append(lp.firm, np.sign(lp.firm)), lp.right.copy()
        right[lp.service_row] = lp.fixed_sales - (level - SERVICE_TOLERANCE) * self.weighted_demand
        return Limits(lower, lp.upper[: 2 * self.lots].copy(), right)

    def start(self, slope: float) -> Point:
        """A point with nothing taken apart, given a guess at the rise of cost per unit of service level."""
        prices = np.zeros(len(self.lp.right))
        prices[self.lp.service_row] = slope / (self.weighted_demand or 1)
        flows = np.zeros(self._flows, dtype=np.float32)
        return Point(np.zeros(len(self.lp.cost)), prices, flows, self.routes.scrapping.astype(np.float32), 1.0)

    def improve(self, anchor: Point, limits: Limits, held: Floats | None, stop: Ints) -> Point:
        """A better point. With `held`, those are the prices of `shared_rows`, and they stay."""
        anchor = anchor._replace(prices=anchor.prices.copy())
        if held is not None:
            anchor.prices[self.shared_rows] = held
        steps = self._sizes.at(anchor)
        if held is not None:
            steps.price[self.shared_rows] = 0
        point = Point(
            anchor.values.copy(), anchor.prices.copy(), anchor.flows.copy(), anchor.release_prices.copy(), 1.0
        )
        ascend(self.lp, self.routes, limits, steps, anchor, point, scratch_for(anchor, self.lots), _STEPS, stop)
        if not (np.isfinite(point.values).all() and np.isfinite(point.prices).all()):
            # Single precision overflowed.
            point = self.start(0.0)
        else:
            point = point._replace(balance=rebalanced(anchor, point, steps))
        if held is not None:
            point.prices[self.shared_rows] = held
        return point

    def prove(self, point: Point, limits: Limits) -> Proof:
        lots, setups = point.values[: 2 * self.lots].reshape(2, -1)
        prices = admissible(self.lp, point.prices)
        terms = prove(self.lp, self.routes, limits, prices, lots / np.where(setups > 1e-9, setups, 1))
        return Proof(point, terms, float(prices[self.lp.service_row]) * self.weighted_demand)
