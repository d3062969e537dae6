"""Many short searches at one service level, each from given lots, for callers that compare near-equal problems."""

from typing import NamedTuple

import numpy as np

from partout.methods.decomposition import phases
from partout.methods.decomposition.archive import allowance_for, new_archive
from partout.methods.decomposition.disposals import lots_and_disposals
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.local_search import LocalSearch, Prices, Solution, no_prices
from partout.methods.decomposition.network import lay_out
from partout.model.arrays import Ints
from partout.model.costing import without_prices
from partout.model.plan import Plan, net_cost
from partout.model.problem import Problem

_PASSES, _LEAST_WORK, _MOST_WORK = 90, 1e6, 2e7
"""A usual short search does the work of so many looks at every lot, within these limits."""


class Found(NamedTuple):
    """Lots that meet the level, without the disposals, which take far more memory and follow from them."""

    lots: Ints
    net_cost: float
    prices: Prices | None = None
    """Where the search left them. A search that begins with them need not find them again."""


class Improver:
    """It is laid out once, and is not thread-safe."""

    def __init__(self, problem: Problem, level: float, stop: Ints, seed: tuple[int, ...]) -> None:
        self.problem, self._layout = problem, lay_out(without_prices(problem)[0])
        self._search, self._rng = LocalSearch(self._layout, stop, seed), np.random.default_rng(seed)
        self._allowance = allowance_for(self._layout, np.array([level]))
        self._effort = effort_for(self._layout, 1)

    def improve(self, lots: Ints, prices: Prices | None, effort: float = 1.0) -> Found | None:
        """The best found from `lots`, which need not keep the rules. None if nothing found keeps them and the level."""
        layout, search = self._layout, self._search
        search.archive = archive = new_archive(layout, self._allowance)
        search.aim(0)
        search.begin(Solution(layout.search_lots(lots), prices or no_prices(layout, layout.least_price)))
        search.run(phases.evaluation())
        work = effort * min(max(_PASSES * self._effort.one_pass, _LEAST_WORK), _MOST_WORK)
        end = search.settle(phases.annealing(int(work), self._effort, self._rng))
        if np.isinf(archive.found[0]):
            return None
        plan = self.plan(layout.problem_lots(archive.lots[0]).astype(np.int64))
        return Found(plan.lots, net_cost(plan), end.prices)

    def plan(self, lots: Ints) -> Plan:
        """Lots that were found, with their best disposals."""
        schedule = lots_and_disposals(self._layout, self._search, self._layout.search_lots(lots), self._allowance[0])
        return Plan.of(self.problem, *schedule)
