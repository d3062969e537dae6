"""One thread's run of levels in a sweep. It reads what the sweep began with, and keeps its own finds."""

import numpy as np

from partout.methods.decomposition.archive import cheapest, new_archive
from partout.methods.decomposition.islands import Islands
from partout.methods.decomposition.local_search import LocalSearch
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import GUIDES
from partout.model.arrays import Floats, Ints

_REACH = 8
"""Guides come from up to so many levels away."""


class Segment:
    def __init__(self, layout: Layout, islands: Islands, stop: Ints, seed: tuple[int, ...]) -> None:
        self._begun, self._rivals, self.warm_starts = islands.archive, islands.rivals, list(islands.warm_starts)
        self.heat = islands.heat
        self.layout, self.rng, self.search = layout, np.random.default_rng(seed), LocalSearch(layout, stop, seed)
        self.search.archive = self.archive = new_archive(layout, self._begun.allowance, self._begun.bar)

    def best(self, level: int) -> Floats:
        """The cheapest lots for the level, or for the nearest one that there is."""
        return cheapest(min(max(level, 0), len(self.warm_starts) - 1), self._begun, self.archive)

    def guides(self, level: int) -> list[Floats]:
        """The best lots of the level, of its neighbours, and of its rivals or else of a few levels further off."""
        near = [self.best(level + away) for away in (0, -1, 1, *self.rng.integers(-_REACH, _REACH + 1, GUIDES - 3))]
        if self._rivals:
            near[3:] = [cheapest(level, self._rivals[k]) for k in self.rng.integers(len(self._rivals), size=GUIDES - 3)]
        return near
