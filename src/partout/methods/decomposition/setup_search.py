"""Visits that search over setups, while a linear program sizes all the lots at once. Local search then rounds them.

Where several products yield the same parts, or compete under a hard limit, the best lots are a mix that moves of one
or two lots do not reach.
"""

import numpy as np

from partout.methods.decomposition import phases
from partout.methods.decomposition.budget import VISIT_WORK
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.local_search import LocalSearch, Prices, Solution
from partout.methods.decomposition.lp.program import Aim, Sized, SizingProgram
from partout.methods.decomposition.network import whole_lots
from partout.methods.decomposition.segment import Segment
from partout.model.arrays import Floats

_LEAST_DEPTH = 400
"""The least work for annealing, per term of the program. A level with less has a chance of this much instead."""

_ATTEMPTS, _LEAST_MARGIN, _MARGIN_DECAY = 3, 2e-4, 0.85
"""Setups that cannot be rounded get further, shorter searches, for a margin of at least this share of demand. The
margin shrinks again while it is not needed."""

_LARGE_LOT = 10
"""Lots that average more lose little to rounding."""

_DEAR_ROUNDING = 0.01
"""Where local search loses more than this share of the cost to rounding, or fails, the program rounds as well."""


class SetupSearch:
    def __init__(self, segment: Segment, effort: Effort, program: SizingProgram) -> None:
        self._segment, self._effort, self._program = segment, effort, program

    def visit(self, level: int, work: int, way: int) -> None:
        """Try the setups of the level before this one. Then anneal those, or as often the level's own."""
        segment, depth = self._segment, _LEAST_DEPTH * self._program.terms
        anneals, own = segment.rng.random() * depth < work, segment.rng.random() < 0.5
        if own or not anneals:
            self._improve(level, segment.best(level - way), 0)
        self._improve(level, segment.best(level - way * (anneals and not own)), max(work, depth) * anneals)

    def _improve(self, level: int, lots: Floats, work: int) -> None:
        segment, program = self._segment, self._program
        layout, search, rng, last = segment.layout, segment.search, segment.rng, segment.warm_starts[level]
        if not work and _pattern(lots) in last.sized:
            return
        penalty, margin = last.penalty or 2 * (last.solution.prices.service + layout.least_price), last.margin
        (allowance, bar, *_), guides = segment.archive, segment.guides(level) if work else ()
        for attempt in range(_ATTEMPTS if work else 1):
            aim = Aim(allowance[level] - margin, penalty, bar[level])
            sized = program.anneal(lots, aim, work >> 2 * attempt, rng, guides)
            search.totals["work"] += sized.work + VISIT_WORK
            lots, penalty = sized.lots, sized.penalty
            if sized.cost >= aim.cost or land(search, program, sized, level, self._effort, rng):
                margin *= _MARGIN_DECAY
                break
            # Whole lots could not meet the level within the hard limits, so the program must leave them more room.
            short = max(search.totals["lost"] - allowance[level], margin / 2, _LEAST_MARGIN * layout.weighted_demand)
            margin = min(margin + short, 0.9 * max(allowance[level] - layout.least_lost, 0))
        segment.warm_starts[level] = last._replace(penalty=penalty, margin=margin, sized=last.sized | {_pattern(lots)})


def _pattern(lots: Floats) -> bytes:
    return np.packbits(lots > 0).tobytes()


def worth_sizing(lots: Floats, effort: Effort) -> bool:
    """Whether a short search from these lots should use the linear program."""
    return effort.affords_sizing(lots[None]) and bool(lots.sum() > _LARGE_LOT * np.count_nonzero(lots))


def land(
    search: LocalSearch, program: SizingProgram, sized: Sized, level: int, effort: Effort, rng: np.random.Generator
) -> bool:
    """Make the linear program's lots whole. Returns whether they then meet the level."""
    landed, (allowance, bar, *_) = _mend(search, sized, level, effort), search.archive
    if landed and (bar[level] - sized.cost < _DEAR_ROUNDING * abs(sized.cost) or rng.random() < 0.5):
        return True
    whole = program.anneal(sized.lots, Aim(allowance[level], sized.penalty, sized.cost), 0, rng, whole=True)
    search.totals["work"] += whole.work + VISIT_WORK
    return _mend(search, sized._replace(lots=whole.lots), level, effort) or landed


def _mend(search: LocalSearch, sized: Sized, level: int, effort: Effort) -> bool:
    time = np.minimum(sized.time_prices, search.network.resources["overtime_cost"])
    prices = Prices(sized.service_price, time, sized.time_prices - time)
    search.aim(level)
    search.offer(Solution(whole_lots(search.network, sized.lots), prices))
    landed = search.totals["landed"]
    search.run(phases.landing(0, effort))
    return bool(landed or search.totals["landed"])
