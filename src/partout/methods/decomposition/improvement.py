"""Many short searches at one service level, each from given lots, for callers that compare near-equal problems."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.archive import allowance_for, new_archive
from partout.methods.decomposition.disposals import lots_and_disposals
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.local_search import LocalSearch, Prices, Solution, no_prices
from partout.methods.decomposition.lp.program import Aim, SizingProgram
from partout.methods.decomposition.network import lay_out
from partout.methods.decomposition.setup_search import land, worth_sizing
from partout.model.arrays import Floats, Ints
from partout.model.costing import without_prices
from partout.model.problem import Problem

_PASSES, _LEAST_WORK, _MOST_WORK = 90, 1e6, 1.5e7
"""A usual short search does the work of so many looks at every lot, within these limits."""


class Attempt(NamedTuple):
    best: Ints | None
    """None if nothing found keeps the rules and the level."""
    last: Ints
    """Where annealing ended. These lots suit the prices, and may pass a limit."""
    prices: Prices
    """A search that begins with them need not find them again."""


class Improver:
    """It is laid out once, and is not thread-safe."""

    def __init__(self, problem: Problem, level: float, stop: Ints, seed: tuple[int, ...]) -> None:
        self.problem, self._layout = problem, lay_out(without_prices(problem)[0])
        self._search, self._rng = LocalSearch(self._layout, stop, seed), np.random.default_rng(seed)
        self._allowance = allowance_for(self._layout, np.array([level]))
        self._effort = effort_for(self._layout, 1)

    def improve(self, lots: Ints, prices: Prices | None, effort: float = 1.0) -> Attempt:
        """Search from `lots`, which need not keep the rules. With no effort they are only made to fit, and tried."""
        layout, search = self._layout, self._search
        search.archive = archive = new_archive(layout, self._allowance)
        search.aim(0)
        search.offer(end := Solution(layout.search_lots(lots), prices or no_prices(layout, layout.least_price)))
        if work := int(effort * min(max(_PASSES * self._effort.one_pass, _LEAST_WORK), _MOST_WORK)):
            end = search.settle(work, self._effort)
            if worth_sizing(layout.search_lots(lots), self._effort):
                self._resize(archive.lots[0] if np.isfinite(archive.found[0]) else end.lots, end.prices, work)
        best, last = (layout.problem_lots(found).astype(np.int64) for found in (archive.lots[0], end.lots))
        return Attempt(best if np.isfinite(archive.found[0]) else None, last, end.prices)

    @cached_property
    def _program(self) -> SizingProgram:
        return SizingProgram(self._layout, self._search.state.stop)

    def _resize(self, lots: Floats, prices: Prices, work: int) -> None:
        layout, search = self._layout, self._search
        aim = Aim(self._allowance[0], 4 * (prices.service + layout.least_price), search.totals["cost"])
        sized = self._program.anneal(lots, aim, work, self._rng)
        if sized.cost < search.archive.bar[0]:
            land(search, self._program, sized, 0, self._effort, self._rng)

    def schedule(self, lots: Ints) -> tuple[Floats, Floats | None]:
        """Lots that were found, and their best disposals."""
        return lots_and_disposals(self._layout, self._search, self._layout.search_lots(lots), self._allowance[0])
