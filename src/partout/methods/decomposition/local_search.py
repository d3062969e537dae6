"""One search, as Python drives it: put in lots and prices, run rounds, read them back."""

from typing import NamedTuple

import numpy as np

from partout.jit.chance import first_state
from partout.jit.records import Records
from partout.methods.decomposition import phases
from partout.methods.decomposition.annealing import ROUND, improve
from partout.methods.decomposition.archive import new_archive
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import new_state
from partout.model.arrays import Floats, Ints

ANY_PRICE = 1e100
"""A price of lost sales at which every unit that can be sold is kept."""


class Prices(NamedTuple):
    """The price of a weighted lost sale; and per resource, of time up to the overtime cost and of the limit on it."""

    service: float
    time: Floats
    limit: Floats


class Solution(NamedTuple):
    """Where a search begins, or where it ended."""

    lots: Floats
    prices: Prices


def no_prices(layout: Layout, service: float = 0.0) -> Prices:
    free = np.zeros(len(layout.network.resources))
    return Prices(service, free, free)


class LocalSearch:
    """It is not thread-safe, and shares nothing that it changes."""

    def __init__(self, layout: Layout, stop: Ints, seed: tuple[int, ...]) -> None:
        self.network = layout.network
        self.state = new_state(layout.network, stop)
        self.archive = new_archive(layout, np.zeros(0))
        self.totals = totals = self.state.totals[0]
        totals["random"] = first_state(seed)
        totals["demand"] = layout.weighted_demand or 1.0
        totals["least_price"], totals["least_lost"] = layout.least_price, layout.least_lost
        totals["least_cost"] = layout.least_price * totals["demand"] / (1000 * max(self.state.lots.size, 1))

    def begin(self, start: Solution) -> None:
        self.state.lots[:] = start.lots
        self.totals["price"], self.state.time["price"], self.state.time["limit_price"] = start.prices

    def offer(self, solution: Solution) -> None:
        """Begin there, and offer the archive the lots as they are."""
        self.begin(solution)
        self.run(phases.evaluation())

    def aim(self, level: int) -> None:
        """Charge for missing this level of the archive."""
        self.totals["level"], self.totals["allowance"] = level, self.archive.allowance[level]

    def run(self, rounds: Records) -> None:
        improve(self.network, self.state, self.archive, rounds)

    def settle(self, work: int, effort: Effort, heat: float = 1.0) -> Solution:
        """Anneal toward the level, then land on it within every limit.

        Returns where the annealing ended, which is the better place to go on from.
        """
        before = self.position().prices
        self.run(phases.annealing(work, effort, heat))
        end = self.position()
        self.run(phases.landing(work, effort))
        # Where a level and a hard limit cannot both be met, their prices drive each other up until nothing moves.
        return end if self.totals["landed"] or not end.prices.limit.any() else Solution(end.lots, before)

    def evaluate(self) -> Records:
        """Cost the lots as they are. Returns the units that could be disposed of."""
        return self.state.matches[: improve(self.network, self.state, self.archive, np.zeros(0, ROUND))]

    def position(self) -> Solution:
        time = self.state.time
        prices = Prices(float(self.totals["price"]), time["price"].copy(), time["limit_price"].copy())
        return Solution(self.state.lots.copy(), prices)
