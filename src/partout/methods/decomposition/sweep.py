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
from partout.methods.decomposition.network import Layout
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

    def walk(index: int, visits: list[Visit]) -> LevelSearch:
        segment = LevelSearch(layout, archive, warm_starts, run.stop, (run.options.seed, 3, budget.sweeps, index))
        segment.visit(visits, effort, budget.sweeps)
        return segment

    while not budget.over:
        show()
        tightness = np.array([(warm.solution.prices.limit > 0).mean() for warm in warm_starts])
        segments: list[LevelSearch] = []
        run.report("searching", budget.done(0))
        for segment in pool.map(walk, count(), budget.segments(tightness)):
            segments.append(segment)
            run.report("searching", budget.done(_work(segments)))
        before = archive.bar.copy()
        for segment in segments:
            merge(archive, segment.search.archive)
            for level, end in segment.ends.items():
                warm_starts[level] = end
        budget.record(_work(segments), before, archive.bar)


def _work(segments: list[LevelSearch]) -> int:
    return sum(int(segment.search.totals["work"]) for segment in segments)
