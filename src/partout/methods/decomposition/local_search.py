"""One search, as Python drives it: put in lots and prices, run a rounds, read them back."""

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

_OTHER_COST_SHARE = 0.02
"""A lot's natural cost is its setup plus this share of other costs, so it has one even where setups are free."""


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
    """A search over a range of families, or over all. It is not thread-safe, and shares nothing that it changes."""

    def __init__(self, layout: Layout, stop: Ints, seed: tuple[int, ...], families: range | None = None) -> None:
        self.network = network = layout.network
        self.state = new_state(network, stop)
        self.archive = new_archive(layout, np.zeros(0))
        self.families = families = families or range(len(network.family_start))
        first, end = network.family_start[[families.start, min(families.stop, len(network.family_start) - 1)]]
        self.products = slice(first, end)
        self.totals = totals = self.state.totals[0]
        totals["first_family"], totals["end_family"] = families.start, families.stop
        totals["first"], totals["end"] = first, end
        totals["random"] = first_state(seed)
        totals["demand"] = layout.weighted_demand or 1.0
        totals["least_price"], totals["least_lost"] = layout.least_price, layout.least_lost
        totals["least_cost"] = layout.least_price * totals["demand"] / (1000 * max(self.state.lots.size, 1))
        totals["cost_share"] = _OTHER_COST_SHARE

    def begin(self, start: Solution) -> None:
        self.state.lots[self.products] = start.lots[self.products]
        self.totals["price"], self.state.time["price"], self.state.time["limit_price"] = start.prices

    def aim(self, level: int) -> None:
        """Charge for missing this level of the archive."""
        self.totals["level"], self.totals["allowance"] = level, self.archive.allowance[level]

    def run(self, rounds: Records) -> None:
        improve(self.network, self.state, self.archive, rounds)

    def settle(self, work: int, effort: Effort, rng: np.random.Generator, margin: float = 0.0) -> Solution:
        """Anneal toward `margin` fewer lost sales than the level allows, then land on it within every limit.

        Returns where the annealing ended, which is the better place to go on from.
        """
        annealing, before = phases.annealing(work, effort, rng), self.position().prices
        self.totals["allowance"] -= margin
        self.run(annealing)
        end = self.position()
        self.aim(self.totals["level"])
        self.run(phases.landing(annealing, effort))
        if not self.totals["landed"]:
            self.run(phases.repair(annealing, effort))
        # Where a level and a hard limit cannot both be met, their prices drive each other up until nothing moves.
        return end if self.totals["landed"] or not end.prices.limit.any() else Solution(end.lots, before)

    def evaluate(self) -> Records:
        """Cost the lots as they are. Returns the units that could be disposed of."""
        return self.state.matches[: improve(self.network, self.state, self.archive, np.zeros(0, ROUND))]

    def position(self) -> Solution:
        time = self.state.time
        prices = Prices(float(self.totals["price"]), time["price"].copy(), time["limit_price"].copy())
        return Solution(self.state.lots.copy(), prices)
