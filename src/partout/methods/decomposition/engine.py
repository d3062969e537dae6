"""The engine from end to end: find the top, price the families, sweep the levels, and cost the plans."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from partout.methods.ceiling import describe
from partout.methods.decomposition.archive import allowance_for, cheapest, new_archive
from partout.methods.decomposition.column_generation import generate_columns
from partout.methods.decomposition.disposals import lots_and_disposals
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.local_search import ANY_PRICE, LocalSearch, Solution, no_prices
from partout.methods.decomposition.network import lay_out
from partout.methods.decomposition.sweep import sweep
from partout.methods.decomposition.top import find_top
from partout.methods.run import Run
from partout.model.arrays import Floats
from partout.model.costing import without_prices
from partout.model.front import WHOLE_PERCENTS, Front, assemble
from partout.model.plan import Plan, meets
from partout.model.problem import Problem

_TOP_SHARE = 0.3
_PRICING_SHARE = 0.7
"""Of what is left of a time limit, the most that these stages may take."""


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
    search = LocalSearch(layout, run.stop, (run.options.seed,))
    search.evaluate()
    run.report("finding the highest service", 0.0)
    with run.share(_TOP_SHARE):
        top = find_top(problem, run, levels[-1], scenarios)
    search.begin(Solution(top.lots, no_prices(layout, ANY_PRICE)))
    search.evaluate()
    allowance, least = allowance_for(layout, levels), search.totals["lost"]
    if allowance[-1] < least:
        at_top = least + allowance_for(layout, np.ones(1))
        allowance = np.append(allowance[allowance > at_top], at_top)

    layout = layout._replace(least_lost=layout.weighted_demand * (1 - top.upper_bound))
    archive = new_archive(layout, allowance)
    effort = effort_for(layout.network, len(levels), layout.copies, run.options.effort)
    starts = [layout.search_lots(lots) for lots in run.options.starts]
    # The search's costs leave out the revenue of all demand, and what the firm lots cost in setups and units.
    offset = float(problem.setup_cost @ (layout.firm > 0).sum(axis=1) + problem.unit_cost @ layout.firm.sum(axis=1))

    def show() -> None:
        if run.watch:
            found = np.flatnonzero(np.isfinite(archive.found) & (archive.found <= archive.bar))
            service = np.clip(1 - allowance[found] / (layout.weighted_demand or np.inf), 0, 1).round(9)
            run.watch(list(zip(service.tolist(), (archive.found[found] + offset - revenue).tolist(), strict=True)))

    with ThreadPoolExecutor(run.options.threads) as pool:
        with run.share(_PRICING_SHARE):
            warm_starts = generate_columns(layout, archive, top.lots, starts, effort, run, pool)
        sweep(layout, archive, warm_starts, effort, run, pool, show)
        run.report("costing the plans", 0.0)
        schedules = (
            lots_and_disposals(layout, search, cheapest(k, archive), allowance[k]) for k in range(len(allowance))
        )
        return list(pool.map(lambda schedule: Plan.of(problem, *schedule), schedules)), top.upper_bound
