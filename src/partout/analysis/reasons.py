"""The names behind a shortage: the surplus that makes it dear, the periods that are full, the products that lack."""

import math
from functools import cached_property

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE, Outcome
from partout.model.plan import Plan
from partout.wording.phrases import listed

Reason = tuple[tuple[str, ...], str]
"""Names, and a sentence with them in it."""

_DEAREST = 3
"""Surplus parts named per shortage: as many as a planner will act on."""
_DISPOSED = "The plan disposes of it rather than hold it until it is wanted."


class Reasons:
    """Finds reasons one shortage at a time, so that those never shown cost nothing."""

    def __init__(self, plan: Plan, outcome: Outcome, extra_lots: Floats) -> None:
        self._plan, self._problem, self._outcome, self._extra_lots = plan, plan.problem, outcome, extra_lots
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
        return (), "No product yields it, none arrives, and its stock runs out."

    def _dear(self, part: int, short: Floats) -> Reason:
        problem = self._problem
        t, needed = int(np.flatnonzero(short)[0]), float(short.sum())
        if problem.weight[part] == 0 and problem.lost_sale_cost[part] == 0:
            return (), "It has no weight in the service level and no lost-sale cost."
        if (np.cumsum(self._plan.disposals[part] - short) > -TOLERANCE).all():
            return (), _DISPOSED
        dear: dict[int, float] = {}
        chain: list[str] = []
        # Follow the cheapest source upward for as long as it has to be made too.
        while needed > TOLERANCE and self._sources(part).size:
            options = (self._serving(int(entry), needed, t) for entry in self._sources(part))
            _, _, product, lots, surplus = min(options, key=lambda option: option[:2])
            dear |= {other: dear.get(other, 0) + cost for other, cost in surplus.items()}
            chain.append(problem.products[product])
            part = int(problem.stock_part[product])
            needed = lots - self._outcome.stock[part, t:].min() if part >= 0 else 0
        if not chain:
            return (), _DISPOSED
        names = tuple(problem.parts[other] for other in sorted(dear, key=lambda other: -dear[other])[:_DEAREST])
        if names:
            return names, f"Taking more {chain[0]} apart would leave a surplus of {listed(names)}."
        return (), f"More or earlier lots of {chain[0]} cost more than this service level calls for."

    def _serving(self, entry: int, needed: float, t: int) -> tuple[bool, float, int, int, dict[int, float]]:
        """Through one source: whether it is used up, the cost, the product, its units, and the dearest surplus."""
        problem = self._problem
        product = int(problem.yield_product[entry])
        lots = math.ceil(needed / problem.yield_quantity[entry] - TOLERANCE)
        entries = slice(self._first_entry[product], self._first_entry[product + 1])
        parts = problem.yield_part[entries]
        wanted, unit_cost = self._outlook(product, t, parts)
        left = np.maximum(lots * problem.yield_quantity[entries] - wanted, 0)
        cost = left * unit_cost * (parts != problem.yield_part[entry])
        dearest = np.argsort(-cost, kind="stable")[:_DEAREST]
        total = float(cost.sum() + problem.setup_cost[product] + lots * problem.unit_cost[product])
        surplus = {int(parts[k]): float(cost[k]) for k in dearest if cost[k] > TOLERANCE}
        return not self._extra_lots[product].any(), total, product, lots, surplus

    def _full(self, part: int, short: Floats) -> Reason:
        problem = self._problem
        lead = min(problem.lead_time[problem.yield_product[self._sources(part)]], default=0)
        hard = np.isfinite(problem.capacity + problem.max_overtime)[: max(np.flatnonzero(short)[-1] + 1 - lead, 0)]
        # Time in a period before the product arrives is of no use.
        names = tuple(problem.periods[t] for t in np.flatnonzero(hard) if t >= self._first_at_hand(part))
        return names, f"Too little time is left, overtime included, in {listed(names) or 'the periods before'}."

    def _first_at_hand(self, part: int) -> int:
        inputs = self._problem.stock_part[self._upstream(part)]
        if (inputs < 0).any() or self._problem.initial_stock[inputs].any():
            return 0
        return int(np.argmax(self._problem.supply[inputs].any(axis=0)))

    def _scarce(self, part: int) -> Reason:
        problem = self._problem
        inputs = [part, *(int(i) for i in problem.stock_part[self._upstream(part)] if i >= 0)]
        names = tuple(problem.parts[i] for i in inputs if problem.supply[i].any() or not self._sources(i).size)
        return names, f"The supply of {listed(names)} is too small or comes too late."

    def _slow(self, part: int) -> Reason:
        names = tuple(self._problem.products[r] for r in self._upstream(part) if self._problem.lead_time[r])
        return names, f"It is wanted before the lead time of {listed(names)} has passed."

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
