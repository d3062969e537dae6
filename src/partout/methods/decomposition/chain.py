"""A chain: one walker's visits to a run of levels. It reads what the sweep began with, and keeps its finds apart."""

import numpy as np

from partout.methods.decomposition import scripts
from partout.methods.decomposition.agenda import VISIT_WORK, Visit
from partout.methods.decomposition.book import cheapest, new_book
from partout.methods.decomposition.columns import Column, columns_of
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.master import Master
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.methods.decomposition.survey import Standing
from partout.methods.decomposition.walker import Prices, Start, Walker
from partout.model.arrays import Ints

_MIX_SHARE, _MIX_FAMILIES = 0.9, 5
"""The share of visits that start from a mix when families are many; and how many beside the first give half that."""

_RESUME_SHARE, _OWN_SHARE = 0.2, 0.3
"""Of the rest, those that go on from the last visit's end; of the others, those that start from the level's best."""

_REACH = 4
"""A chain mixes the columns of its own levels, and of this many on either side."""

_MARGIN = 0.001
"""Where hard limits bind, annealing aims up to this share of demand above the level, so that landing has room."""


class Chain:
    """A visit starts from the level's best plan, from its neighbour's, or from the master LP's mix of family plans."""

    def __init__(
        self, layout: Layout, book: Archive, standings: list[Standing], stop: Ints, seed: tuple[int, ...]
    ) -> None:
        self._layout, self._book, self._standings = layout, book, standings
        self._rng = np.random.default_rng(seed)
        others = max(len(layout.network.family_start) - 2, 0)
        self._mix_share = _MIX_SHARE * others / (others + _MIX_FAMILIES)
        self._master = Master(layout) if others else None
        self.walker = Walker(layout, stop, seed)
        self.walker.archive = new_book(layout, book.allowance, book.bar)
        self.ends: dict[int, Standing] = {}

    def walk(self, visits: list[Visit], effort: Effort, sweeps_before: int) -> None:
        """Make the visits, which are in rising order of level: upward in one sweep, downward in the next."""
        walker, way = self.walker, -1 if sweeps_before % 2 else 1
        if self._master:
            nearby = self._standings[max(visits[0].level - _REACH, 0) : visits[-1].level + _REACH + 1]
            self._master.add(column for standing in nearby for column in standing.columns)
        for level, work in visits[::way]:
            if walker.state.stop[0]:
                break
            (lots, prices), columns = self._start(level, way if sweeps_before else 0)
            walker.begin(Start(lots, self._tempered(prices, level)))
            walker.aim(level)
            room = min(
                _MARGIN * self._layout.weighted_demand, (walker.totals["allowance"] - self._layout.least_lost) / 2
            )
            margin = room * self._rng.random() * (prices.limit > 0).mean() ** 2
            end = walker.settle(scripts.annealing(work, effort, self._rng), margin)
            walker.totals["work"] += VISIT_WORK
            found = self._harvest(level, end.prices)
            self.ends[level] = Standing(end, found + columns[: 2 * len(found)])

    def _start(self, level: int, way: int) -> Standing:
        """Where a visit begins. With a `way` of 0 no level has a plan worth borrowing yet."""
        last = self.ends.get(level, self._standings[level])
        if self._master and self._rng.random() < self._mix_share:
            mix = self._master.solve(self._book.allowance[level])
            # The LP prices a hard limit at a corner, far from where a search settles.
            if mix and (last.start.prices.limit.any() or mix.start.prices.limit.any()):
                return Standing(Start(mix.start.lots, last.start.prices), mix.columns)
            if mix:
                return Standing(mix.start, mix.columns)
        if not way or self._rng.random() < _RESUME_SHARE:
            return last
        source = level if self._rng.random() < _OWN_SHARE else min(max(level - way, 0), len(self._standings) - 1)
        return Standing(Start(cheapest(source, self._book, self.walker.archive), last.start.prices), last.columns)

    def _tempered(self, prices: Prices, level: int) -> Prices:
        """Under hard limits, prices tend to ratchet up. Scale them down to the slope of the front below the level."""
        bar, allowance, below = self.walker.archive.bar, self._book.allowance, max(level - 2, 0)
        if level in (0, len(bar) - 1) or not prices.limit.any() or allowance[below] <= allowance[level]:
            return prices
        slope = float(bar[level] - bar[below]) / (allowance[below] - allowance[level])
        if not 0 < slope < prices.service:
            return prices
        return Prices(slope, prices.time, prices.limit * slope / prices.service)

    def _harvest(self, level: int, prices: Prices) -> list[Column]:
        """Give the master the family plans where the walker stands, and those of the level's best plan."""
        if not self._master:
            return []
        found = columns_of(self.walker)
        self.walker.begin(Start(cheapest(level, self._book, self.walker.archive), prices))
        self.walker.look()
        found += columns_of(self.walker)
        self._master.add(found)
        return found
