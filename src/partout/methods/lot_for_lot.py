"""Reverse MRP (Gupta and Taleb, 1994): each period, take apart just enough to cover every part's net demand.

It never looks at cost and never works ahead, so it shows what planning without optimisation costs.
"""

import math

import numpy as np

from partout.methods.firm import runnable_lots
from partout.methods.linear.lot_limits import SLACK, hard_capacity, yields_by_product
from partout.model.arrays import Floats, Ints
from partout.model.costing import net_arrivals
from partout.model.plan import Plan
from partout.model.problem import Problem

_DEEPEST = 200
"""Levels through which a need is passed up: far beyond any bill of materials, and within Python's stack."""


def plan(problem: Problem) -> Plan:
    """The lot-for-lot plan, with the firm lots, sized by the rules, and cut to the supply and time there is."""
    return Plan.of(problem, _Ledger(problem).lots_for_all_periods())


class _Ledger:
    """Stock, time and lots, as the periods are covered one by one.

    A lot that covers the current period is placed, and arrives, no later than that period. So no later period holds a
    commitment, and only the current one can have negative stock: its demand that is not covered yet. What the firm lots
    and those that feed them need is set aside beforehand.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.yields = yields_by_product(problem)
        self.lots = runnable_lots(problem)
        self.stock = np.zeros((len(problem.periods), len(problem.parts)))
        self.room = hard_capacity(problem) - problem.work_centres.load(self.lots)
        self.time, self.setup_time = problem.work_centres.operation_time.T, problem.work_centres.setup_time.T
        self.now = 0
        self.exhausted: set[tuple[int, int]] = set()

        # A shared part is drawn first from the product that yields most of it, and of equals from the cheapest.
        ranked = np.lexsort((problem.unit_cost[problem.yield_product], -problem.yield_quantity, problem.yield_part))
        self.source = problem.yield_product[ranked]
        self.source_yield = problem.yield_quantity[ranked]
        self.first_source = np.searchsorted(problem.yield_part[ranked], np.arange(len(problem.parts) + 1))

        # The time that one unit takes in its period, with that of the lots above it which release it.
        self.chain_time = self.time.copy()
        for product in problem.product_order:
            for source, quantity in self._sources(problem.stock_part[product])[:1]:
                if problem.lead_time[source] == 0:
                    self.chain_time[product] += self.chain_time[source] / quantity

    def lots_for_all_periods(self) -> Ints:
        problem = self.problem
        shared = np.diff(self.first_source) > 1
        own = [(parts[~shared[parts]], quantity[~shared[parts]]) for parts, quantity in self.yields]
        left, arrivals = problem.initial_stock, problem.supply
        if self.lots.any():
            so_far = np.cumsum(net_arrivals(problem, self.lots.astype(np.float64)), axis=1)
            arrivals = np.diff(np.minimum.accumulate(so_far[:, ::-1], axis=1)[:, ::-1], axis=1, prepend=0)
        for now, stock in enumerate(self.stock):
            self.now = now
            self.exhausted.clear()
            stock[:] = left + arrivals[:, now] - problem.demand[:, now]
            # Parts with one source come first, since those lots are unavoidable and release shared parts too.
            for product in problem.product_order.tolist():
                parts, quantity = own[product]
                units = ((-stock[parts] - SLACK) / quantity).max(initial=0)
                if units > 0:
                    self._take_apart(product, math.ceil(units), now, 0)
            for part in np.flatnonzero(shared & (stock < -SLACK)).tolist():
                self._obtain(part, 0, now, 0)
            left = np.maximum(stock, 0, out=stock)
        return self.lots

    def _sources(self, part: int) -> list[tuple[int, float]]:
        span = slice(self.first_source[part], self.first_source[part + 1]) if part >= 0 else slice(0)
        return list(zip(self.source[span].tolist(), self.source_yield[span].tolist(), strict=True))

    def _spare(self, part: int, period: int) -> float:
        """The stock of a part in a period that no sale or lot since has a claim on."""
        return float(self.stock[period : self.now + 1, part].min())

    def _obtain(self, part: int, units: int, period: int, depth: int) -> None:
        """Take the part's sources apart until `units` of it are spare in `period`, or none can give more."""
        for source, quantity in self._sources(part):
            if (source, period) in self.exhausted:
                continue
            missing = units - self._spare(part, period) - SLACK
            if missing <= 0:
                return
            self._take_apart(source, math.ceil(missing / quantity), period, depth)

    def _take_apart(self, product: int, units: int, arrival: int, depth: int) -> None:
        """Place a lot of up to `units` whose parts arrive in `arrival`."""
        period = arrival - int(self.problem.lead_time[product])
        part = int(self.problem.stock_part[product])
        while units > 0 and period >= 0 and math.isnan(self.problem.firm[product, period]):
            lot = self._fitting(product, period, units, self.time[product])
            if part >= 0 and lot > 0:
                least = self._rounded_up(product, period, 1)
                if self._spare(part, period) + SLACK < least and depth < _DEEPEST:
                    # Ask only for what leaves time to take it apart as well.
                    wanted = self._fitting(product, period, units, self.chain_time[product])
                    self._obtain(part, max(wanted, least), period, depth + 1)
                lot = self._fitting(product, period, units, self.time[product], self._spare(part, period) + SLACK)
            if lot <= 0:
                break
            self._book(product, lot, period, arrival)
            units -= lot
        if units > 0:
            self.exhausted.add((product, arrival))

    def _rounded_up(self, product: int, period: int, units: int) -> int:
        """At least `units` more, so that the lot is a multiple and not too small."""
        placed, step = int(self.lots[product, period]), int(self.problem.lot_multiple[product])
        return max(-(-(placed + units) // step) * step, int(self.problem.lot_range[0][product])) - placed

    def _fitting(self, product: int, period: int, units: int, time_each: Floats, stock: float = math.inf) -> int:
        """The units to add to a lot: `units` rounded up by the rules, or the most that time, stock and rules allow."""
        placed, step = int(self.lots[product, period]), int(self.problem.lot_multiple[product])
        smallest, largest = self.problem.lot_range
        most = min(self._rounded_up(product, period, units), stock, largest[product] - placed)
        rooms = self.room[:, period] - self.setup_time[product] * (not placed) + SLACK
        for room, time in zip(rooms.tolist(), time_each.tolist(), strict=True):
            most = most if room >= most * time else room / time if room > 0 else 0
        lot = (placed + math.floor(most)) // step * step
        return lot - placed if lot >= smallest[product] else 0

    def _book(self, product: int, lot: int, period: int, arrival: int) -> None:
        self.room[:, period] -= self.setup_time[product] * (not self.lots[product, period]) + lot * self.time[product]
        self.lots[product, period] += lot
        parts, quantity = self.yields[product]
        self.stock[arrival : self.now + 1, parts] += lot * quantity
        if self.problem.stock_part[product] >= 0:
            self.stock[period : self.now + 1, self.problem.stock_part[product]] -= lot
