"""One thread's run of levels in a sweep. It reads what the sweep began with, and keeps its own finds."""

import numpy as np

from partout.methods.decomposition.archive import cheapest, new_archive
from partout.methods.decomposition.column_generation import WarmStart
from partout.methods.decomposition.local_search import LocalSearch
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import GUIDES, Archive
from partout.model.arrays import Floats, Ints

_REACH = 8
"""Guides come from up to so many levels away."""


class Segment:
    def __init__(
        self, layout: Layout, archive: Archive, warm_starts: list[WarmStart], stop: Ints, seed: tuple[int, ...]
    ) -> None:
        self.layout, self._begun, self.warm_starts = layout, archive, list(warm_starts)
        self.rng, self.search = np.random.default_rng(seed), LocalSearch(layout, stop, seed)
        self.search.archive = self.archive = new_archive(layout, archive.allowance, archive.bar)

    def best(self, level: int) -> Floats:
        """The cheapest lots for the level, or for the nearest one that there is."""
        return cheapest(min(max(level, 0), len(self.warm_starts) - 1), self._begun, self.archive)

    def guides(self, level: int) -> list[Floats]:
        """The best lots of the level, of its neighbours, and of a few levels further off."""
        return [self.best(level + away) for away in (-1, 0, 1, *self.rng.integers(-_REACH, _REACH + 1, GUIDES - 3))]
