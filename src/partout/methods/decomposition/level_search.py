"""One local search's visits to a segment of the front. It reads what the sweep began with, and keeps its own finds."""

import numpy as np

from partout.methods.decomposition.archive import cheapest, new_archive
from partout.methods.decomposition.budget import VISIT_WORK, Visit
from partout.methods.decomposition.column_generation import WarmStart
from partout.methods.decomposition.columns import Column, columns_of
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.local_search import LocalSearch, Prices, Solution
from partout.methods.decomposition.master import Master
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.model.arrays import Ints

_MIX_SHARE, _MIX_FAMILIES = 0.9, 5
"""The share of visits that start from a mix when families are many; and how many beside the first give half that."""

_RESUME_SHARE, _OWN_SHARE = 0.2, 0.3
"""Of the rest, those that go on from the last visit's end; of the others, those that start from the level's best."""

_REACH = 4
"""A segment mixes the columns of its own levels, and of this many on either side."""

_MARGIN = 0.001
"""Where hard limits bind, annealing aims up to this share of demand above the level, so that landing has room."""


class LevelSearch:
    """A visit starts from the level's best plan, from its neighbour's, or from the master LP's mix of family plans."""

    def __init__(
        self,
        layout: Layout,
        archive: Archive,
        warm_starts: list[WarmStart],
        stop: Ints,
        seed: tuple[int, ...],
        *,
        borrows: bool,
    ) -> None:
        """Until a level has been visited, it has no plan worth borrowing."""
        self._borrows = borrows
        self._layout, self._archive, self._warm_starts = layout, archive, warm_starts
        self._rng = np.random.default_rng(seed)
        others = max(len(layout.network.family_start) - 2, 0)
        self._mix_share = _MIX_SHARE * others / (others + _MIX_FAMILIES)
        self._master = Master(layout) if others else None
        self.search = LocalSearch(layout, stop, seed)
        self.search.archive = new_archive(layout, archive.allowance, archive.bar)
        self.ends: dict[int, WarmStart] = {}

    def visit(self, visits: list[Visit], effort: Effort, way: int) -> None:
        """The levels rise with a `way` of 1, and fall with -1."""
        search = self.search
        if self._master:
            nearby = self._warm_starts[max(min(visits).level - _REACH, 0) : max(visits).level + _REACH + 1]
            self._master.add(column for warm in nearby for column in warm.columns)
        for level, work in visits:
            if search.state.stop[0]:
                break
            (lots, prices), columns = self._start(level, way)[:2]
            search.begin(Solution(lots, self._tempered(prices, level)))
            search.aim(level)
            room = min(
                _MARGIN * self._layout.weighted_demand, (search.totals["allowance"] - self._layout.least_lost) / 2
            )
            margin = room * self._rng.random() * (prices.limit > 0).mean() ** 2
            end = search.settle(work, effort, self._rng, margin)
            search.totals["work"] += VISIT_WORK
            found = self._harvest(level, end.prices)
            self.ends[level] = self._warm_starts[level]._replace(
                solution=end, columns=found + columns[: 2 * len(found)]
            )

    def _start(self, level: int, way: int) -> WarmStart:
        last = self.ends.get(level, self._warm_starts[level])
        if self._master and self._rng.random() < self._mix_share:
            mix = self._master.solve(self._archive.allowance[level])
            # The LP prices a hard limit at a corner, far from where a search settles.
            if mix and (last.solution.prices.limit.any() or mix.solution.prices.limit.any()):
                return WarmStart(Solution(mix.solution.lots, last.solution.prices), mix.columns)
            if mix:
                return WarmStart(mix.solution, mix.columns)
        if not self._borrows or self._rng.random() < _RESUME_SHARE:
            return last
        source = level if self._rng.random() < _OWN_SHARE else min(max(level - way, 0), len(self._warm_starts) - 1)
        return WarmStart(
            Solution(cheapest(source, self._archive, self.search.archive), last.solution.prices), last.columns
        )

    def _tempered(self, prices: Prices, level: int) -> Prices:
        """Under hard limits, prices tend to ratchet up. Scale them down to the slope of the front below the level."""
        bar, allowance, below = self.search.archive.bar, self._archive.allowance, max(level - 2, 0)
        if level in (0, len(bar) - 1) or not prices.limit.any() or allowance[below] <= allowance[level]:
            return prices
        slope = float(bar[level] - bar[below]) / (allowance[below] - allowance[level])
        if not 0 < slope < prices.service:
            return prices
        return Prices(slope, prices.time, prices.limit * slope / prices.service)

    def _harvest(self, level: int, prices: Prices) -> list[Column]:
        """Give the master the family plans where the search stands, and those of the level's best plan."""
        if not self._master:
            return []
        found = columns_of(self.search)
        self.search.begin(Solution(cheapest(level, self._archive, self.search.archive), prices))
        self.search.evaluate()
        found += columns_of(self.search)
        self._master.add(found)
        return found
