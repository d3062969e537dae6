"""The names behind a shortage: the surplus that makes it dear, the periods that are full, the products that lack."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import TOLERANCE, Outcome
from partout.model.plan import Plan
from partout.wording.phrases import centre_names, listed

_DEAREST = 3
"""Surplus parts named per shortage: as many as a planner will act on."""
_DISPOSED = "The plan disposes of it rather than hold it until it is wanted."


class Reason(NamedTuple):
    names: tuple[str, ...]
    text: str
    """A sentence with the names in it."""
    centres: tuple[str, ...] = ()


class Limits(NamedTuple):
    """The spare time (centres, periods), and the further lots (products, periods) that fit up to each period."""

    spare: Floats
    as_planned: Floats
    with_time: Floats
    without_rules: Floats


class Reasons:
    """Finds reasons one shortage at a time, so that those never shown cost nothing."""

    def __init__(self, plan: Plan, outcome: Outcome, limits: Limits) -> None:
        self._plan, self._problem, self._outcome, self._limits = plan, plan.problem, outcome, limits
        self._outlooks: dict[tuple[int, int], tuple[Floats, Floats]] = {}

    def of(self, cause: str, part: int, short: Floats) -> Reason:
        """Why `short` (periods,) units of `part` are lost to `cause`."""
        if cause == "not worth serving":
            return self._dear(part, short)
        if cause == "capacity":
            return self._full(part, short)
        if cause == "supply":
            return self._scarce(part)
        if cause == "lead time":
            return self._slow(part)
        if cause == "lot rules":
            return self._barred(part)
        return Reason((), "No product yields it, none arrives, and its stock runs out.")

    def _dear(self, part: int, short: Floats) -> Reason:
        problem = self._problem
        t, needed = int(np.flatnonzero(short)[0]), float(short.sum())
        if problem.weight[part] == 0 and problem.lost_sale_cost[part] == problem.sale_price[part] == 0:
            no_price = ", no sale price" * problem.priced
            return Reason((), f"It has no weight in the service level{no_price} and no lost-sale cost.")
        if (np.cumsum(self._plan.disposals[part] - short) > -TOLERANCE).all():
            return Reason((), _DISPOSED)
        dear: dict[int, float] = {}
        chain: list[int] = []
        # Follow the cheapest source upward for as long as it has to be made too.
        while needed > TOLERANCE and (entries := self._sources(part)).size:
            sources = zip(entries.tolist(), self._lots_for(entries, needed, t).tolist(), strict=True)
            options = (self._serving(entry, lots, t) for entry, lots in sources)
            _, _, product, lots, surplus = min(options, key=lambda option: option[:2])
            dear |= {other: dear.get(other, 0) + cost for other, cost in surplus.items()}
            chain.append(product)
            part = int(problem.stock_part[product])
            needed = lots - self._outcome.stock[part, t:].min() if part >= 0 else 0
        if not chain:
            return Reason((), _DISPOSED)
        names = tuple(problem.parts[other] for other in sorted(dear, key=lambda other: -dear[other])[:_DEAREST])
        source, smallest = problem.products[chain[0]], problem.lot_range[0][chain[0]]
        rule = f" Its smallest lot is {smallest:,.0f}." if smallest > 1 else ""
        if names:
            return Reason(names, f"Taking more {source} apart would leave a surplus of {listed(names)}.{rule}")
        return Reason((), f"Serving it means paying for more or earlier lots of {source}.{rule}")

    def _lots_for(self, entries: Ints, needed: float, t: int) -> Floats:
        """Per source, how many more must be taken apart for `needed` units that are wanted in period `t`."""
        problem = self._problem
        products = problem.yield_product[entries]
        step = problem.lot_multiple[products]
        lots = step * np.ceil(needed / problem.yield_quantity[entries] / step - TOLERANCE)
        return np.where(self._first_arrival[products] <= t, lots, np.maximum(lots, problem.lot_range[0][products]))

    def _serving(self, entry: int, lots: float, t: int) -> tuple[bool, float, int, float, dict[int, float]]:
        """Through one source: whether it is used up, the cost, the product, its units, and the dearest surplus."""
        problem = self._problem
        product = int(problem.yield_product[entry])
        entries = slice(self._first_entry[product], self._first_entry[product + 1])
        parts = problem.yield_part[entries]
        wanted, unit_cost = self._outlook(product, t, parts)
        left = np.maximum(lots * problem.yield_quantity[entries] - wanted, 0)
        cost = left * unit_cost
        total = float(cost.sum() + problem.setup_cost[product] + lots * problem.unit_cost[product])
        total -= float(np.minimum(lots * problem.yield_quantity[entries], wanted) @ problem.sale_price[parts])
        # To name as a surplus the item that is needed, or a part that is itself short, would be no reason.
        cost = cost * (self._short[parts] == 0) * (parts != problem.yield_part[entry])
        dearest = np.argsort(-cost, kind="stable")[:_DEAREST]
        surplus = {int(parts[k]): float(cost[k]) for k in dearest if cost[k] > TOLERANCE}
        return not self._limits.as_planned[product].any(), total, product, lots, surplus

    def _full(self, part: int, short: Floats) -> Reason:
        problem = self._problem
        useful, tight = self._where_time_helps(part, short, self._limits)
        if not useful.any():
            # Time would allow no further lot, so it would let an item be opened in another way.
            none = np.zeros(self._plan.lots.shape)
            endless = self._limits._replace(as_planned=none, with_time=none + np.inf)
            useful, tight = self._where_time_helps(part, short, endless)
        full = tight if tight.any() else useful
        names = tuple(problem.periods[t] for t in np.flatnonzero(full.any(axis=0)))
        where = {
            centre: listed([problem.periods[t] for t in np.flatnonzero(periods)])
            for centre, periods in zip(centre_names(problem), full, strict=True)
            if periods.any() and problem.centres
        }
        places = "; ".join(f"at {centre} in {periods}" for centre, periods in where.items())
        places = places or (f"in {listed(names)}" if names else "by when it is wanted")
        return Reason(names, f"Too little time is left, overtime included, {places}.", tuple(where))

    def _where_time_helps(self, part: int, short: Floats, limits: Limits) -> tuple[Bools, Bools]:
        """Per centre and period: whether a lot there could serve the shortage, and if so whether it lacks the time."""
        problem, lots = self._problem, self._plan.lots
        centres, periods = problem.work_centres, np.arange(len(short))
        useful, tight = np.zeros((2, *limits.spare.shape), dtype=np.bool_)
        lost = float(self._outcome.lost[part, : np.flatnonzero(short)[-1] + 1].sum())
        waiting, seen = [(part, lost, short > 0, np.zeros((len(useful), 1)))], {part}
        while waiting:
            item, needed, due, later_steps = waiting.pop()
            # All of the item's sources at once, a row each: a common part can have a hundred.
            entries = self._sources(item)
            r, count = problem.yield_product[entries], self._lots_for(entries, needed, int(np.argmax(due)))[:, None]
            deadline = np.append(due, False)[np.minimum(periods + problem.lead_time[r, None], len(due))]
            deadline &= (limits.as_planned[r] < count) | (item == part)
            # Time is of use only if, from then until a deadline, there is something that it would let be done.
            held_back = limits.with_time[r] > limits.as_planned[r]
            in_time = _next(deadline) < _next(~held_back)
            most = np.minimum(limits.with_time[r], problem.lot_range[1][r, None] - lots[r])
            more = np.minimum(np.where(lots[r] > 0, count, np.maximum(count, problem.lot_range[0][r, None])), most)
            each, room = centres.operation_time[:, r, None], limits.spare[:, None]
            time = each * more + centres.setup_time[:, r, None] * (lots[r] == 0)
            here = in_time & (more > 0) & np.isnan(problem.firm[r]) & (time > 0) & np.isfinite(room)
            useful |= here.any(axis=1)
            tight |= (here & (room < time + later_steps[:, None])).any(axis=1)
            for k in np.flatnonzero((problem.stock_part[r] >= 0) & in_time.any(axis=1)).tolist():
                if (source := int(problem.stock_part[r[k]])) not in seen:
                    seen.add(source)
                    rest = count[k, 0] - self._outcome.stock[source, np.flatnonzero(in_time[k])[-1] :].min()
                    if rest > TOLERANCE:
                        waiting.append((source, rest, in_time[k], later_steps + each[:, k] * count[k]))
        return useful, tight

    def _scarce(self, part: int) -> Reason:
        problem, upstream = self._problem, self._upstream(part)
        inputs = dict.fromkeys([part, *(int(i) for i in problem.stock_part[upstream] if i >= 0)])
        scarce = [i for i in inputs if problem.supply[i].any() or not self._sources(i).size]
        names = tuple(problem.parts[i] for i in scarce)
        takers = np.flatnonzero(np.isin(problem.stock_part, scarce) & self._plan.lots.any(axis=1))
        others = [problem.products[r] for r in takers if r not in upstream]
        also = f" Some of it goes to lots of {listed(others)}." if others else ""
        return Reason(names, f"The supply of {listed(names)} is too small or comes too late.{also}")

    def _slow(self, part: int) -> Reason:
        names = tuple(self._problem.products[r] for r in self._upstream(part) if self._problem.lead_time[r])
        return Reason(names, f"It is wanted before the lead time of {listed(names)} has passed.")

    def _barred(self, part: int) -> Reason:
        problem, limits = self._problem, self._limits
        rules = {r: rule for r in self._upstream(part) if (rule := self._lot_rule(r))}
        binding = [r for r in rules if (limits.without_rules[r] > limits.with_time[r]).any()] or list(rules)
        # Or a firm lot of another product uses up the stock or fixes the way of opening it.
        items = [part, *(i for i in problem.stock_part[self._upstream(part)] if i >= 0)]
        rivals = np.flatnonzero(np.isin(problem.stock_part, items)).tolist()
        rules = {r: rules[r] for r in binding} or {r: rule for r in rivals if (rule := self._lot_rule(r))}
        texts = [f"{problem.products[r]} ({rule})" for r, rule in rules.items()]
        names = tuple(problem.products[r] for r in rules)
        return Reason(names, f"The lots of {listed(texts, 3) or 'its sources'} cannot be any larger or earlier.")

    def _lot_rule(self, product: int) -> str:
        """The rules on a product's lots, in the words of the tables; empty if it has none."""
        problem = self._problem
        sizes = {name: getattr(problem, name)[product] for name in ("min_lot", "lot_multiple", "max_lot")}
        rules = [
            f"{name} {size:g}" for name, size in sizes.items() if (name == "max_lot" or size > 1) and size < math.inf
        ]
        firm = [problem.periods[t] for t in np.flatnonzero(~np.isnan(problem.firm[product]))]
        return ", ".join([*rules, *[f"firm in {listed(firm, 4)}"] * bool(firm)])

    def _upstream(self, part: int) -> list[int]:
        """The products that yield the part, directly or through others."""
        found: dict[int, None] = {}
        waiting = [part]
        while waiting:
            for product in self._problem.yield_product[self._sources(waiting.pop())].tolist():
                if product not in found and self._problem.stock_part[product] >= 0:
                    waiting.append(int(self._problem.stock_part[product]))
                found[product] = None
        return list(found)

    def _sources(self, part: int) -> Ints:
        """The entries of the yields that release the part."""
        entries, first = self._by_part
        return entries[first[part] : first[part + 1]]

    @cached_property
    def _by_part(self) -> tuple[Ints, Ints]:
        entries = np.argsort(self._problem.yield_part, kind="stable")
        return entries, np.searchsorted(self._problem.yield_part[entries], np.arange(len(self._problem.parts) + 1))

    @cached_property
    def _short(self) -> Floats:
        units: Floats = self._outcome.lost.sum(axis=1)
        return units

    @cached_property
    def _first_arrival(self) -> Floats:
        """Per product, when the parts of its first lot arrive; infinite if it has none."""
        arrival: Floats = _next(self._plan.lots > 0)[:, 0] + self._problem.lead_time
        return arrival

    @cached_property
    def _first_entry(self) -> Ints:
        return np.searchsorted(self._problem.yield_product, np.arange(len(self._problem.products) + 1))

    def _outlook(self, product: int, t: int, parts: Ints) -> tuple[Floats, Floats]:
        """Per part of a product, from period `t` on: the lost demand that a new lot could serve, and the cost of a
        unit beyond that, held to the end or disposed of if that is cheaper."""
        if (product, t) not in self._outlooks:
            problem = self._problem
            cost = np.minimum((len(problem.periods) - t) * problem.holding_cost[parts], problem.disposal_cost[parts])
            self._outlooks[product, t] = self._outcome.lost[parts, t:].sum(axis=1), cost
        return self._outlooks[product, t]


def _next(marked: Bools) -> Floats:
    """Per row and period, the first marked one from then on; infinite if there is none."""
    return np.minimum.accumulate(np.where(marked, np.arange(marked.shape[1]), np.inf)[:, ::-1], axis=1)[:, ::-1]
