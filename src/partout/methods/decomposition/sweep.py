"""Sweeps: settle each level in turn, again and again, in segments that run side by side."""

from collections.abc import Callable
from concurrent.futures import Executor
from itertools import count

import numpy as np

from partout.methods.decomposition.archive import merge
from partout.methods.decomposition.budget import Budget, Visit
from partout.methods.decomposition.column_generation import WarmStart
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.level_search import LevelSearch
from partout.methods.decomposition.lp.program import SizingProgram, sizing_program
from partout.methods.decomposition.network import Layout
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
    budget = Budget(effort, len(warm_starts), run)
    programs: list[SizingProgram] = []

    def walk(index: int, visits: list[Visit]) -> LevelSearch | SetupSearch:
        seed = run.options.seed, 3, budget.sweeps, index
        segment = (
            SetupSearch(layout, archive, warm_starts, programs[index], seed)
            if budget.over_setups
            else LevelSearch(layout, archive, warm_starts, run.stop, seed, borrows=budget.sweeps > 0)
        )
        segment.visit(visits[:: budget.way], effort, budget.way)
        return segment

    while not budget.over:
        show()
        tightness = np.array([(warm.solution.prices.limit > 0).mean() for warm in warm_starts])
        planned, before, work = budget.segments(archive.bar, tightness), archive.bar.copy(), 0
        # Each segment keeps its basis from sweep to sweep, which spares it hundreds of pivots.
        while budget.over_setups and len(programs) < len(planned):
            programs.append(programs[0].twin() if programs else sizing_program(layout, run.stop))
        segments = []
        run.report("searching", budget.done(0))
        for segment in pool.map(walk, count(), planned):
            segments.append(segment)
            work += int(segment.search.totals["work"])
            run.report("searching", budget.done(work))
        for segment in segments:
            merge(archive, segment.search.archive)
            for level, end in segment.ends.items():
                warm_starts[level] = end
        budget.record(work, before, archive.bar, int(np.count_nonzero(archive.lots[archive.found <= archive.bar])))
