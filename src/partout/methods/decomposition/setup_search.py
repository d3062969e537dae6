"""Visits that search over setups, while a linear program sizes all the lots at once. Local search then rounds them.

Where several products yield the same parts, or compete under a hard limit, the best lots are a mix that moves of one
or two lots do not reach.
"""

import numpy as np

from partout.methods.decomposition import phases
from partout.methods.decomposition.archive import cheapest, new_archive
from partout.methods.decomposition.budget import VISIT_WORK, Visit
from partout.methods.decomposition.column_generation import WarmStart
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.local_search import LocalSearch, Prices, Solution
from partout.methods.decomposition.lp.program import Sized, SizingProgram
from partout.methods.decomposition.network import Layout, whole_lots
from partout.methods.decomposition.state import Archive

_LEAST_DEPTH = 2000
"""The least work for annealing, per term of the program. A level with less has a chance of this much instead."""

_ATTEMPTS, _LEAST_MARGIN, _MARGIN_DECAY = 3, 2e-4, 0.85
"""Setups that cannot be rounded get further, shorter searches, for a margin of at least this share of demand. The
margin shrinks again while it is not needed."""

_OWN_SHARE = 0.5
"""The share of annealings that start from the level's own setups, and not from its neighbour's."""


class SetupSearch:
    """It reads what the sweep began with, and keeps its own finds."""

    def __init__(
        self,
        layout: Layout,
        archive: Archive,
        warm_starts: list[WarmStart],
        program: SizingProgram,
        seed: tuple[int, ...],
    ) -> None:
        self._layout, self._archive, self._warm_starts, self._program = layout, archive, warm_starts, program
        self._rng = np.random.default_rng(seed)
        self.search = LocalSearch(layout, program.stop, seed)
        self.search.archive = new_archive(layout, archive.allowance, archive.bar)
        self.ends: dict[int, WarmStart] = {}

    def visit(self, visits: list[Visit], effort: Effort, way: int) -> None:
        """Each level tries the setups of the one before it, and some go on to anneal."""
        depth = _LEAST_DEPTH * self._program.terms
        for level, work in visits:
            if self._program.stop[0]:
                break
            neighbour = min(max(level - way, 0), len(self._warm_starts) - 1)
            anneals, own = self._rng.random() * depth < work, self._rng.random() < _OWN_SHARE
            if own or not anneals:
                self._improve(level, neighbour, 0, effort)
            if anneals:
                self._improve(level, level if own else neighbour, max(work, depth), effort)

    def _improve(self, level: int, source: int, work: int, effort: Effort) -> None:
        layout, search, last = self._layout, self.search, self.ends.get(level, self._warm_starts[level])
        penalty, margin = last.penalty or 2 * (last.solution.prices.service + layout.least_price), last.margin
        lots, allowance = cheapest(source, self._archive, search.archive), self._archive.allowance[level]
        for attempt in range(_ATTEMPTS if work else 1):
            bar = search.archive.bar[level] + layout.fixed_cost
            sized = self._program.anneal(lots, allowance - margin, penalty, bar, work >> 2 * attempt, self._rng)
            search.totals["work"] += sized.work + VISIT_WORK
            lots, penalty = sized.lots, sized.penalty
            if sized.cost < bar:
                land(search, layout, sized, level, effort, self._rng)
            if sized.cost >= bar or search.totals["landed"]:
                margin *= _MARGIN_DECAY
                break
            # Whole lots could not meet the level within the hard limits, so the program must leave them more room.
            short = max(search.totals["lost"] - allowance, margin / 2, _LEAST_MARGIN * layout.weighted_demand)
            margin = min(margin + short, 0.9 * max(allowance - layout.least_lost, 0))
        self.ends[level] = last._replace(penalty=penalty, margin=margin)


def land(
    search: LocalSearch, layout: Layout, sized: Sized, level: int, effort: Effort, rng: np.random.Generator
) -> None:
    """Round the linear program's lots, and mend them to meet the level."""
    time = np.minimum(sized.time_prices, layout.network.resources["overtime_cost"])
    prices = Prices(sized.service_price, time, sized.time_prices - time)
    search.begin(Solution(whole_lots(layout.network, sized.lots), prices))
    search.aim(level)
    search.run(phases.landing(phases.annealing(0, effort, rng), effort))
