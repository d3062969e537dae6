"""How much of each part could be had by each period, beside what a plan already does.

These are upper bounds, so a shortage that exceeds one is proven to be out of the plan's reach.
"""

from itertools import permutations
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
    """Per centre and period, the capacity and allowed overtime that the plan leaves unused."""
    centres = plan.problem.work_centres
    return np.maximum(centres.capacity + centres.max_overtime - outcome.load_by_centre + TOLERANCE, 0)


def has_lot_rules(problem: Problem) -> bool:
    smallest, largest = problem.lot_range
    return bool((smallest > 1).any() or np.isfinite(largest).any() or not np.isnan(problem.firm).all())


class Headroom(NamedTuple):
    units: Floats
    """Shape (parts, periods): how many more could be sold up to each period, with every sale of the plan kept."""
    lots: Floats
    """Shape (products, periods): how many more could be taken apart up to each period."""


def headroom(plan: Plan, outcome: Outcome, order: list[Level], spare: Floats, *, rules: bool) -> Headroom:
    """What more or earlier lots, another way of opening, and fewer disposals could add within the `spare` time.

    Without `rules`, lot sizes are free and so are firm lots.
    """
    problem, centres = plan.problem, plan.problem.work_centres
    free = np.isnan(problem.firm) | (not rules)
    taken = np.cumsum(plan.lots * free, axis=1)
    kept = outcome.stock + np.cumsum(plan.disposals, axis=1)
    if problem.takes:
        kept = kept + _opened_otherwise(plan, kept, spare, rules)
    limited = np.flatnonzero(np.isfinite(spare).any(axis=1))
    clocks = [_Clock(plan, kept, spare[c], c) for c in limited.tolist() if np.isfinite(spare[c, 0])]
    room = np.full(taken.shape, np.inf)
    for c in limited:
        time = spare[c] - centres.setup_time[c, :, None] * (plan.lots == 0)
        room = np.minimum(room, _units_in(time, centres.operation_time[c, :, None]))
    largest = np.where(free, _allowed(problem, plan.lots + room) if rules else plan.lots + room, 0)

    units, extra = kept.copy(), np.zeros(taken.shape)
    for products, entries in order:
        stocked = products[problem.stock_part[products] >= 0]
        limit = np.full(taken.shape, np.inf)
        limit[stocked] = np.floor(lasting(units[problem.stock_part[stocked]] + taken[stocked]) + TOLERANCE)
        for clock in clocks:
            limit[products] = np.minimum(limit[products], taken[products] + clock.most_lots(products, entries))
        limit = (_allowed(problem, limit, total=True) if rules else limit)[products]
        most, step = np.zeros(len(products)), largest[products]
        for t in range(len(problem.periods)):
            limit[:, t] = most = np.minimum(most + step[:, t], limit[:, t])
        extra[products] = np.maximum(limit - taken[products], 0)
        released = _delayed(problem, extra, 0)[problem.yield_product[entries]] * problem.yield_quantity[entries, None]
        if problem.takes:
            _share_stock(problem, entries, released, units, taken)
        np.add.at(units, problem.yield_part[entries], released)
    for clock in clocks:
        units = np.minimum(units, np.maximum(clock.most_units(), kept))
    return Headroom(lasting(units), extra)


def _allowed(problem: Problem, most: Floats, *, total: bool = False) -> Floats:
    """The largest lot, or `total` of lots, up to `most` (products, periods) that the lot-size rules allow."""
    (smallest, largest), step = problem.lot_range, problem.lot_multiple[:, None]
    lots = np.floor((most if total else np.minimum(most, largest[:, None])) / step) * step
    return np.where(lots >= smallest[:, None], lots, 0)


def _ways(problem: Problem) -> list[Ints]:
    """The groups of products that draw on one stock."""
    items, counts = np.unique(problem.stock_part, return_counts=True)
    return [np.flatnonzero(problem.stock_part == item) for item in items[(counts > 1) & (items >= 0)]]


def _share_stock(problem: Problem, entries: Ints, released: Floats, units: Floats, taken: Ints) -> None:
    """Cut what `entries` release, since the ways of opening an item cannot each have all of its spare stock."""
    for ways in _ways(problem):
        rows = np.flatnonzero(np.isin(problem.yield_product[entries], ways))
        if not rows.size:
            continue
        used = taken[ways].sum(axis=0)
        left = np.floor(lasting(units[problem.stock_part[ways[:1]]] + used)[0] + TOLERANCE) - used
        _, first, part = np.unique(problem.yield_part[entries[rows]], return_index=True, return_inverse=True)
        richest, together = np.zeros(len(first)), np.zeros((len(first), len(left)))
        np.maximum.at(richest, part, problem.yield_quantity[entries[rows]])
        np.add.at(together, part, released[rows])
        released[rows] = 0
        released[rows[first]] = np.minimum(together, richest[:, None] * np.maximum.accumulate(left))


def _opened_otherwise(plan: Plan, kept: Floats, spare: Floats, rules: bool) -> Floats:
    """Per part, up to each period: what could be gained by opening the plan's own items in another way."""
    problem, centres = plan.problem, plan.problem.work_centres
    free, gained = np.isnan(problem.firm) | (not rules), np.zeros(kept.shape)
    for ways in _ways(problem):
        entries = np.flatnonzero(np.isin(problem.yield_product, ways))
        parts, column = np.unique(problem.yield_part[entries], return_inverse=True)
        yields = np.zeros((len(ways), len(parts)))
        yields[np.searchsorted(ways, problem.yield_product[entries]), column] = problem.yield_quantity[entries]
        for (old, before), (new, after) in permutations(zip(ways, yields, strict=True), 2):
            # If the whole lot changes over, its setup time is freed too.
            setups = centres.setup_time[:, [old]] - centres.setup_time[:, [new]] * (plan.lots[new] == 0)
            slower = np.maximum(centres.operation_time[:, [new]] - centres.operation_time[:, [old]], 0)
            freed = (centres.operation_time[:, [old]] - centres.operation_time[:, [new]] + slower) * plan.lots[old]
            count = np.minimum(_units_in(spare + setups + freed, slower).min(axis=0), plan.lots[old])
            if rules:
                count = (_allowed(problem, plan.lots + count) - plan.lots)[new].clip(0) * free[old] * free[new]
            # What the old way yields and the new one does not must be spare.
            affordable = _units_in(kept[parts, -1] + TOLERANCE, before - after).min(initial=np.inf)
            changed = np.broadcast_to(np.minimum(np.cumsum(count), affordable), plan.lots.shape)
            arriving = _delayed(problem, changed, 0)
            gained[parts] += np.maximum(np.outer(after, arriving[new]) - np.outer(before, arriving[old]), 0)
    return gained


class _Clock:
    """A subassembly and its parents, or two sources of one part, draw on the same spare time of a centre.

    Up to each period, k more units of a part need at least `rate * k - credit` of it, where the credit stands for
    stock that is already there; and releasing even one more needs `first`.
    """

    def __init__(self, plan: Plan, kept: Floats, spare: Floats, centre: int) -> None:
        self.problem, centres = plan.problem, plan.problem.work_centres
        self.each = centres.operation_time[centre]
        self.kept = kept
        self.spare = np.cumsum(spare)
        self.setup = centres.setup_time[centre, :, None] * (np.cumsum(plan.lots, axis=1) == 0)
        self.rate = np.full(len(kept), np.inf)
        self.credit = np.zeros(kept.shape)
        self.first = np.full(kept.shape, np.inf)

    def most_lots(self, products: Ints, entries: Ints) -> Floats:
        """The bound on the extra lots of one level. Call it for each level in turn."""
        problem = self.problem
        rate, credit = self.each.copy(), np.zeros(self.setup.shape)
        first = self.each[:, None] + self.setup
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
