"""Sweeps: settle each level in turn, again and again, in segments that run side by side."""

from collections.abc import Callable
from concurrent.futures import Executor
from itertools import count

import numpy as np

from partout.methods.decomposition.archive import merge
from partout.methods.decomposition.budget import Budget, Tally, Visit
from partout.methods.decomposition.column_generation import WarmStart
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.islands import Islands
from partout.methods.decomposition.level_search import LevelSearch
from partout.methods.decomposition.lp.program import SizingProgram
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.segment import Segment
from partout.methods.decomposition.setup_search import SetupSearch
from partout.methods.decomposition.state import Archive
from partout.methods.run import Run


def sweep(
    layout: Layout,
    archive: Archive,
    warm_starts: list[WarmStart],
    effort: Effort,
    run: Run,
    pool: Executor,
    show: Callable[[], None],
) -> None:
    """Improve `archive` until the work is done or, given a time limit, until time is up or nothing more is found."""
    budget, islands = Budget(effort, len(warm_starts), run), Islands(archive, warm_starts)
    programs: list[SizingProgram] = []

    def walk(index: int, visits: list[Visit]) -> tuple[Segment, Tally]:
        segment = Segment(layout, islands, run.stop, (run.options.seed, 3, budget.sweeps, index))
        borrows = budget.begun or bool(islands.rivals)
        local = LevelSearch(segment, effort, [visit.level for visit in visits], borrows=borrows)
        searches = local, SetupSearch(segment, effort, programs[index]) if programs else local
        tally, totals = Tally(), segment.search.totals
        for level, work in visits[:: budget.way]:
            if run.stop[0]:
                break
            kind = int(segment.rng.random() < budget.setups_share)
            before, worked = segment.archive.bar.copy(), totals["work"]
            searches[kind].visit(level, work, budget.way)
            tally.note(kind, totals["work"] - worked, before, segment.archive.bar)
        return segment, tally

    while not budget.over:
        show()
        current, before = islands.archive, islands.archive.bar.copy()
        tightness = np.array([(warm.solution.prices.limit > 0).mean() for warm in islands.warm_starts])
        planned = budget.segments(before, tightness)
        # Each segment keeps its basis from sweep to sweep, which spares it hundreds of pivots.
        while budget.setups_share and len(programs) < len(planned):
            programs.append(programs[0].twin() if programs else SizingProgram(layout, run.stop))
        segments, tally = [], Tally()
        run.report("searching", budget.done(tally))
        for segment, more in pool.map(walk, count(), planned):
            segments.append(segment)
            tally.add(more)
            run.report("searching", budget.done(tally))
        for segment, visits in zip(segments, planned, strict=True):
            merge(current, segment.archive)
            for level, _ in visits:
                islands.warm_starts[level] = segment.warm_starts[level]
        budget.record(tally, before, current.bar, current.lots[current.found <= current.bar])
        if islands.move(budget.stalled, budget.done(Tally())):
            budget.restart()
