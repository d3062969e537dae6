"""Visits by local search."""

from partout.methods.decomposition.budget import VISIT_WORK
from partout.methods.decomposition.column_generation import WarmStart
from partout.methods.decomposition.columns import Column, columns_of
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.local_search import Prices, Solution
from partout.methods.decomposition.master import Master
from partout.methods.decomposition.segment import Segment

_MIX_SHARE, _MIX_FAMILIES = 0.9, 5
"""The share of visits that start from a mix when families are many; and how many beside the first give half that."""

_RESUME_SHARE, _OWN_SHARE = 0.2, 0.3
"""Of the rest, those that go on from the last visit's end; of the others, those that start from the level's best."""

_REACH = 4
"""A segment mixes the columns of its own levels, and of this many on either side."""


class LevelSearch:
    """A visit starts from the level's best plan, from its neighbour's, or from the master LP's mix of family plans."""

    def __init__(self, segment: Segment, effort: Effort, levels: list[int], *, borrows: bool) -> None:
        """Until a level has been visited, it has no plan worth borrowing."""
        self._segment, self._effort, self._borrows = segment, effort, borrows
        others = max(len(segment.layout.network.family_start) - 2, 0)
        self._mix_share = _MIX_SHARE * others / (others + _MIX_FAMILIES)
        self._master = Master(segment.layout) if self._mix_share else None
        if self._master:
            nearby = segment.warm_starts[max(min(levels) - _REACH, 0) : max(levels) + _REACH + 1]
            self._master.add(column for warm in nearby for column in warm.columns)

    def visit(self, level: int, work: int, way: int) -> None:
        """The levels rise with a `way` of 1, and fall with -1."""
        segment, search = self._segment, self._segment.search
        (lots, prices), columns = self._start(level, way)[:2]
        search.begin(Solution(lots, self._tempered(prices, level)))
        search.aim(level)
        search.state.guides[:], search.totals["guided"] = segment.guides(level), 1
        end = search.settle(work, self._effort, segment.heat)
        search.totals["work"] += VISIT_WORK
        found = self._harvest(level, end.prices)
        segment.warm_starts[level] = segment.warm_starts[level]._replace(
            solution=end, columns=found + columns[: 2 * len(found)]
        )

    def _start(self, level: int, way: int) -> WarmStart:
        segment, rng, last = self._segment, self._segment.rng, self._segment.warm_starts[level]
        if self._master and rng.random() < self._mix_share:
            mix = self._master.solve(segment.archive.allowance[level])
            # The LP prices a hard limit at a corner, far from where a search settles.
            if mix and (last.solution.prices.limit.any() or mix.solution.prices.limit.any()):
                return WarmStart(Solution(mix.solution.lots, last.solution.prices), mix.columns)
            if mix:
                return WarmStart(mix.solution, mix.columns)
        if not self._borrows or rng.random() < _RESUME_SHARE:
            return last
        lots = segment.best(level if rng.random() < _OWN_SHARE else level - way)
        return WarmStart(Solution(lots, last.solution.prices), last.columns)

    def _tempered(self, prices: Prices, level: int) -> Prices:
        """Under hard limits, prices tend to ratchet up. Scale them down to the slope of the front below the level."""
        (allowance, bar, *_), below = self._segment.archive, max(level - 2, 0)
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
        search = self._segment.search
        found = columns_of(search)
        search.begin(Solution(self._segment.best(level), prices))
        search.evaluate()
        found += columns_of(search)
        self._master.add(found)
        return found
