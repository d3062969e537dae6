"""How much of each part could be had by each period, beside what a plan already does.

These are upper bounds, so a shortage that exceeds one is proven to be out of the plan's reach.
"""

from typing import NamedTuple

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE, Outcome
from partout.model.plan import Plan
from partout.model.problem import Problem


class Level(NamedTuple):
    """The products at one depth of the bill of materials, and their entries in the yields."""

    products: Ints
    entries: Ints


def levels(problem: Problem) -> list[Level]:
    """Each product comes in a later level than every product that yields it."""
    stocked = problem.stock_part >= 0
    depth = np.zeros(len(problem.products), dtype=np.int64)
    while stocked.any():
        part_depth = np.zeros(len(problem.parts), dtype=np.int64)
        np.maximum.at(part_depth, problem.yield_part, depth[problem.yield_product] + 1)
        deeper = np.where(stocked, part_depth[problem.stock_part], 0)
        if (deeper == depth).all():
            break
        depth = deeper
    return [
        Level(np.flatnonzero(depth == k), np.flatnonzero(depth[problem.yield_product] == k)) for k in np.unique(depth)
    ]


def first_release(problem: Problem, order: list[Level]) -> Floats:
    """Per part, the first period in which a lot could release it if supply were ample; infinite if none does."""
    first = np.full(len(problem.parts), np.inf)
    arrives = problem.supply.sum(axis=1) > 0
    start = np.zeros(len(problem.products))
    for products, entries in order:
        stocked = products[problem.stock_part[products] >= 0]
        source = problem.stock_part[stocked]
        start[stocked] = np.where(arrives[source] | np.isinf(first[source]), 0, first[source])
        np.minimum.at(first, problem.yield_part[entries], (start + problem.lead_time)[problem.yield_product[entries]])
    return first


def lasting(stock: Floats) -> Floats:
    """How much of each period's stock can be taken without leaving a later period short."""
    return np.maximum(np.minimum.accumulate(stock[:, ::-1], axis=1)[:, ::-1], 0)


def spare_time(plan: Plan, outcome: Outcome) -> Floats:
    """Per period, the capacity and allowed overtime that the plan leaves unused."""
    return np.maximum(plan.problem.capacity + plan.problem.max_overtime - outcome.load + TOLERANCE, 0)


class Headroom(NamedTuple):
    units: Floats
    """Shape (parts, periods): how many more could be sold up to each period, with every sale of the plan kept."""
    lots: Floats
    """Shape (products, periods): how many more could be taken apart up to each period."""


def headroom(plan: Plan, outcome: Outcome, order: list[Level], spare: Floats) -> Headroom:
    """What more or earlier lots, and fewer disposals, could add within `spare` time per period."""
    problem = plan.problem
    kept = outcome.stock + np.cumsum(plan.disposals, axis=1)
    taken = np.cumsum(plan.lots, axis=1)
    room = _units_in(spare - problem.setup_time[:, None] * (plan.lots == 0), problem.operation_time[:, None])
    clock = _Clock(plan, kept, spare) if np.isfinite(spare[0]) else None
    units, extra = kept.copy(), np.zeros(taken.shape)
    for products, entries in order:
        stocked = problem.stock_part[products] >= 0
        source = problem.stock_part[products[stocked]]
        limit = np.full(taken[products].shape, np.inf)
        limit[stocked] = np.floor(lasting(units[source] + taken[products[stocked]]) + TOLERANCE)
        if clock:
            limit = np.minimum(limit, taken[products] + clock.most_lots(products, entries))
        most, step = np.zeros(len(products)), (plan.lots + room)[products]
        for t in range(len(problem.periods)):
            limit[:, t] = most = np.minimum(most + step[:, t], limit[:, t])
        extra[products] = np.maximum(limit - taken[products], 0)
        released = _delayed(problem, extra, 0)[problem.yield_product[entries]] * problem.yield_quantity[entries, None]
        np.add.at(units, problem.yield_part[entries], released)
    if clock:
        units = np.minimum(units, np.maximum(clock.most_units(), kept))
    return Headroom(lasting(units), extra)


class _Clock:
    """A subassembly and its parents, or two sources of one part, draw on the same spare time.

    Up to each period, k more units of a part need at least `rate * k - credit` of it, where the credit stands for
    stock that is already there; and releasing even one more needs `first`.
    """

    def __init__(self, plan: Plan, kept: Floats, spare: Floats) -> None:
        self.problem = plan.problem
        self.kept = kept
        self.spare = np.cumsum(spare)
        self.setup = plan.problem.setup_time[:, None] * (np.cumsum(plan.lots, axis=1) == 0)
        self.rate = np.full(len(kept), np.inf)
        self.credit = np.zeros(kept.shape)
        self.first = np.full(kept.shape, np.inf)

    def most_lots(self, products: Ints, entries: Ints) -> Floats:
        """The bound on the extra lots of one level. Call it for each level in turn."""
        problem = self.problem
        rate, credit = problem.operation_time.copy(), np.zeros(self.setup.shape)
        first = problem.operation_time[:, None] + self.setup
        stocked = products[problem.stock_part[products] >= 0]
        source = problem.stock_part[stocked]
        rate[stocked] += np.nan_to_num(self.rate[source], posinf=0)
        credit[stocked] = self._credit(source)
        first[stocked] += np.where(self.kept[source] >= 1 - TOLERANCE, 0, self.first[source])

        product, part = problem.yield_product[entries], problem.yield_part[entries]
        np.minimum.at(self.rate, part, rate[product] / problem.yield_quantity[entries])
        np.add.at(self.credit, part, np.maximum.accumulate(credit, axis=1)[product])
        np.minimum.at(self.first, part, _delayed(problem, np.minimum.accumulate(first, axis=1), np.inf)[product])
        most = _units_in(self.spare + credit[products], rate[products, None])
        return np.where(first[products] <= self.spare, most, 0)

    def most_units(self) -> Floats:
        """The bound on the extra units of every part, once all levels are done."""
        rate = np.nan_to_num(self.rate, posinf=0)[:, None]
        released: Floats = np.divide(
            self.spare + self.credit, rate, out=np.full_like(self.kept, np.inf), where=rate > 0
        )
        fractions = np.bincount(self.problem.yield_part, self.problem.yield_quantity % 1, len(rate))[:, None]
        return self.kept + np.where(fractions > 0, released.round(5), np.floor(released + TOLERANCE))

    def _credit(self, parts: Ints) -> Floats:
        credit: Floats = self.credit[parts] + np.nan_to_num(self.rate[parts], posinf=0)[:, None] * self.kept[parts]
        return credit


def _units_in(time: Floats, each: Floats) -> Floats:
    fitting = np.divide(time, each, out=np.full(time.shape, np.inf), where=each > 0)
    return np.where(time >= 0, np.floor(fitting), 0)


def _delayed(problem: Problem, values: Floats, before: float) -> Floats:
    """`values` (products, periods), each row moved later by its product's lead time."""
    started = np.arange(len(problem.periods)) - problem.lead_time[:, None]
    return np.where(started >= 0, np.take_along_axis(values, np.maximum(started, 0), axis=1), before)
