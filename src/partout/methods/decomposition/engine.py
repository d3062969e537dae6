"""The engine from end to end: price the families, find the top, sweep the levels, and cost the plans."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from partout.methods.ceiling import describe, push_top
from partout.methods.decomposition.archive import cheapest
from partout.methods.decomposition.column_generation import ColumnGenerator
from partout.methods.decomposition.disposals import lots_and_disposals
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.local_search import LocalSearch
from partout.methods.decomposition.network import Layout, lay_out
from partout.methods.decomposition.state import Archive
from partout.methods.decomposition.sweep import sweep
from partout.methods.decomposition.top import find_top
from partout.methods.run import Run
from partout.model.arrays import Floats
from partout.model.costing import without_prices
from partout.model.front import WHOLE_PERCENTS, Front, assemble
from partout.model.plan import Plan, meets
from partout.model.problem import Problem

_LADDER_SHARE = 0.4
_TOP_SHARE = 0.3
_PRICING_SHARE = 0.85
"""Of what is left of a time limit, the most that these stages may take."""

_COSTING_SECONDS = 1.2e-8
"""What a time limit keeps back for costing the plans, per plan, part and period."""


def solve(problem: Problem, run: Run) -> Front:
    plans, upper_bound = _search(problem, run.options.service, run, None, None)
    front = assemble(problem, "decomposition", plans, run.options.service)
    if front.unreached or (run.options.service is None and not meets(front[-1], 1.0)):
        return replace(front, ceiling=describe(problem, front[-1], upper_bound, run))
    return front


def search(
    problem: Problem,
    levels: Sequence[float] | None,
    run: Run,
    *,
    scenarios: Floats | None = None,
    load_spread: Floats | None = None,
) -> list[Plan]:
    """The cheapest plan found for each level within reach, and the top plan if one is not; None is every percent.

    With demand `scenarios` (scenarios, parts, periods), cost and service are searched as their means over them, and
    each plan disposes of its mean. `load_spread` (centres, periods) is the standard deviation of load. Either way the
    plans that come back are costed on the problem itself.
    """
    return _search(problem, levels, run, scenarios, load_spread)[0]


def _search(
    problem: Problem, asked: Sequence[float] | None, run: Run, scenarios: Floats | None, load_spread: Floats | None
) -> tuple[list[Plan], float]:
    """The plans, and a proven limit on the service level."""
    levels = np.unique(WHOLE_PERCENTS if asked is None else asked)
    unpriced, revenue = without_prices(problem)
    layout = lay_out(unpriced, scenarios, load_spread)
    effort = effort_for(layout, len(levels), run.options.effort)

    def show() -> None:
        if run.watch:
            run.watch(_points(layout, generator.archive, revenue))

    costing = _COSTING_SECONDS * problem.demand.size * len(levels)
    with ThreadPoolExecutor(run.options.threads) as pool, run.sparing(costing):
        generator = ColumnGenerator(layout, levels, effort, run, pool)
        with run.share(_LADDER_SHARE):
            generator.climb()
        show()
        run.report("finding the highest service", 0.0)
        with run.share(_TOP_SHARE):
            found = generator.archive.lots[np.flatnonzero(np.isfinite(generator.archive.found))[-1:]]
            starts = [layout.problem_lots(lots) for lots in found]
            top, upper_bound, settled = find_top(problem, run, starts, levels, scenarios, pool)
        with run.share(_PRICING_SHARE):
            # HiGHS works on the last fraction of a point at the top while the families are priced.
            pushing = None
            if not settled and scenarios is None:
                pushing = pool.submit(push_top, problem, layout.problem_lots(top).astype(np.int64), run)
            generator.reach(top)
            generator.generate()
            show()
            if pushing:
                pushed, proven = pushing.result()
                generator.reach(layout.search_lots(pushed))
                upper_bound = min(proven, upper_bound)
            warm_starts, archive = generator.warm_starts(), generator.archive
        layout = layout._replace(least_lost=layout.weighted_demand * (1 - upper_bound))
        sweep(layout, archive, warm_starts, effort, run, pool, show)
        run.report("costing the plans", 0.0)
        search = LocalSearch(layout, run.stop, (run.options.seed,))
        schedules = (
            lots_and_disposals(layout, search, cheapest(level, archive), allowance)
            for level, allowance in enumerate(archive.allowance)
        )
        return list(pool.map(lambda schedule: Plan.of(problem, *schedule), schedules)), upper_bound


def _points(layout: Layout, archive: Archive, revenue: float) -> list[tuple[float, float]]:
    """The service level and the net cost of each of the best plans so far."""
    found = np.flatnonzero(np.isfinite(archive.found) & (archive.found <= archive.bar))
    service = np.clip(1 - archive.allowance[found] / (layout.weighted_demand or np.inf), 0, 1).round(9)
    return list(zip(service.tolist(), (archive.found[found] + layout.fixed_cost - revenue).tolist(), strict=True))
