"""Column generation: a first plan and a set of prices for every level.

At given prices the families are independent, and each is improved by itself. The master LP mixes what was found for
nearly the same service, and answers with new prices. Threads take a price, or a level, each.
"""

from collections.abc import Iterable
from concurrent.futures import Executor
from itertools import count
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition import phases
from partout.methods.decomposition.archive import allowance_for, carried_over, merge, new_archive
from partout.methods.decomposition.columns import Column, columns_of
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.local_search import ANY_PRICE, LocalSearch, Solution, no_prices
from partout.methods.decomposition.master import Master
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.methods.run import Run
from partout.model.arrays import Floats

_LADDER = 10 * 4.0 ** np.array([0, 1, 2, 3, 4, 5, 7, 10])
"""The first prices of a lost sale, in least prices: from too low to be worth a setup to high enough for nearly all."""

_ANCHORS, _OFFSETS = 12, (0, 0.5, 0.25)
"""Each step prices so many levels, spread evenly, and shifted by this share of the distance between them."""

_NEAR = 6
"""A level mixes so many plans that serve less, and as many that serve more."""

_SAFER_AIMS = 3
"""How often a mix whose whole lots miss its level is followed by one that aims higher."""

_SHARE = 0.002
"""Of all the work, what pricing once spends on kicks."""


class WarmStart(NamedTuple):
    """Where the search of one level stands, and the plans of single families that are worth mixing there."""

    solution: Solution
    columns: list[Column]
    penalty: float = 0.0
    """What the search over setups charges for missing the level; 0 before its first visit."""
    margin: float = 0.0
    """The weighted sales beyond the level that it aims for."""
    sized: frozenset[bytes] = frozenset()
    """The setups whose lots it has sized for the level."""


class _Known(NamedTuple):
    lost: float
    lots: Floats
    columns: list[Column]


class ColumnGenerator:
    """It keeps every plan that it finds or is given, and offers them to its archive."""

    def __init__(self, layout: Layout, levels: Floats, effort: Effort, run: Run, pool: Executor) -> None:
        self._layout, self._effort, self._run, self._pool = layout, effort, run, pool
        self._search, self._seeds = LocalSearch(layout, run.stop, (run.options.seed, 1)), count()
        self._allowance = allowance_for(layout, levels)
        self._search.archive = new_archive(layout, self._allowance)
        self._known: list[_Known] = []
        self._starts = [self._keep(layout.search_lots(lots)) for lots in run.options.starts]
        self._top = self._keep(np.zeros(layout.firm.shape), 0.0)

    @property
    def archive(self) -> Archive:
        return self._search.archive

    def climb(self) -> None:
        """Price the rungs of the ladder. The dearer a lost sale, the likelier that time costs overtime."""
        layout, overtime_cost = self._layout, self._layout.network.resources["overtime_cost"]
        prices = [
            no_prices(layout, price * layout.least_price)._replace(time=overtime_cost * min(rung / 3, 1))
            for rung, price in enumerate(_LADDER)
        ]
        starts = [Solution(self._top.lots, price) for price in prices[1::2] + prices[::2]]
        self._keep_all(self._pool.map(self._price, starts, self._seeds))

    def reach(self, top: Floats) -> None:
        """From now on the archive has the levels that these lots meet, and their own if that leaves any out."""
        self._search.begin(Solution(top, no_prices(self._layout, ANY_PRICE)))
        self._search.evaluate()
        allowance, least = self._allowance, self._search.totals["lost"]
        if allowance[-1] < least:
            at_top = least + allowance_for(self._layout, np.ones(1))
            allowance = np.append(allowance[allowance > at_top], at_top)
        self._search.archive = carried_over(self.archive, new_archive(self._layout, allowance))
        self._top = self._keep(top)

    def generate(self) -> None:
        """Price each of a few levels at the master LP's prices for it, and then the levels between those."""
        allowance = self.archive.allowance

        def price_level(level: int, seed: int) -> Solution | None:
            mix = None if self._run.stopping else self._master(allowance[[level]]).solve(allowance[level])
            return mix and self._price(mix.solution, seed)

        for step, offset in enumerate(_OFFSETS):
            self._run.report("pricing", step / len(_OFFSETS))
            levels = np.unique(np.rint((1 - (np.arange(_ANCHORS) + offset) / _ANCHORS) * (len(allowance) - 1)))
            self._keep_all(self._pool.map(price_level, levels[::-1].astype(int), self._seeds))

    def warm_starts(self) -> list[WarmStart]:
        """One for each level: the master LP's mix, or at its prices the given start that serves most nearly as much."""
        archive = self.archive
        runs = np.array_split(archive.allowance, min(_ANCHORS, len(archive.allowance)))
        mixed = list(self._pool.map(self._mix, runs))
        for _, found in mixed:
            merge(archive, found)
        return [warm for warm_starts, _ in mixed for warm in warm_starts]

    def _mix(self, allowances: Floats) -> tuple[list[WarmStart], Archive]:
        layout, archive, master, warm_starts = self._layout, self.archive, self._master(allowances), []
        search = LocalSearch(layout, self._run.stop, (0,))
        search.archive = new_archive(layout, archive.allowance, archive.bar)
        for allowance in allowances:
            mix, highest = master.solve(allowance), no_prices(layout, _LADDER[-1] * layout.least_price)
            start = mix.solution if mix else Solution(self._top.lots, highest)
            search.offer(start)
            # Rounding may just miss the level. Aim beyond it, so that a search cut short has a plan for it too.
            aim = allowance
            for _ in range(_SAFER_AIMS):
                miss = search.totals["lost"] - allowance
                if miss <= 0 or not (safer := master.solve(aim := aim - 2 * miss)):
                    break
                search.offer(safer.solution)
            if self._starts:
                given = min(self._starts, key=lambda given: abs(given.lost - allowance))
                start = start._replace(lots=given.lots)
            warm_starts.append(WarmStart(start, mix.columns if mix else []))
        return warm_starts, search.archive

    def _master(self, allowances: Floats) -> Master:
        known = sorted(self._known, key=lambda plan: plan.lost)
        first, end = np.searchsorted([plan.lost for plan in known], [allowances.min(), allowances.max()])
        master = Master(self._layout)
        near = [*known[max(first - _NEAR, 0) : end + _NEAR], known[-1], self._top]
        master.add(column for plan in near for column in plan.columns)
        return master

    def _price(self, start: Solution, seed: int) -> Solution:
        search = LocalSearch(self._layout, self._run.stop, (self._run.options.seed, 2, seed))
        search.begin(start)
        search.run(phases.pricing(int(self._effort.total * _SHARE), self._effort))
        return search.position()

    def _keep_all(self, solutions: Iterable[Solution | None]) -> None:
        for solution in filter(None, list(solutions)):
            self._keep(solution.lots, solution.prices.service)

    def _keep(self, lots: Floats, price: float = ANY_PRICE) -> _Known:
        self._search.offer(Solution(lots, no_prices(self._layout, price)))
        self._known.append(_Known(float(self._search.totals["lost"]), lots, columns_of(self._search)))
        return self._known[-1]
