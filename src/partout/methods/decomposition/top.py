"""The search for the highest service level: the same engine, on a problem in which only lost sales cost anything."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from partout.methods.ceiling import service_limit
from partout.methods.decomposition import phases
from partout.methods.decomposition.archive import new_archive
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.local_search import LocalSearch, Solution, no_prices
from partout.methods.decomposition.lp.program import Aim, SizingProgram
from partout.methods.decomposition.network import lay_out
from partout.methods.decomposition.setup_search import land, worth_sizing
from partout.methods.firm import runnable_lots
from partout.methods.run import Run
from partout.model.arrays import Floats, Ints
from partout.model.problem import Problem

_ATTEMPTS, _ATTEMPT_SHARE = 4, 0.01
"""Each of two searches makes so many visits, each with this share of the work for a whole front."""

_MOST_ATTEMPTS, _NEAR = 12, 0.003
"""It makes up to so many for a level that may be within reach, if that was asked for by name or is this near."""

_HEAT = 30
"""With setups free, the search over them takes its temperature from this multiple of the lost sales."""


class Top(NamedTuple):
    """The lots that serve most, in the network's order of products, and a proven limit on any plan's service."""

    lots: Floats
    upper_bound: float
    settled: bool
    """Whether they serve enough, or all that can be served."""


def find_top(
    problem: Problem, run: Run, starts: Sequence[Floats], levels: Floats, scenarios: Floats | None, pool: Executor
) -> Top:
    """Raise the service level, from the problem's lots `starts`, until it meets all `levels` or will go no higher."""
    free = ("setup_cost", "unit_cost", "holding_cost", "overtime_cost", "centre_overtime_cost", "sale_price")
    costs: dict[str, Any] = dict.fromkeys(free, 0) | {"disposal_cost": np.inf, "lost_sale_cost": problem.weight}
    layout = lay_out(replace(problem, **costs), scenarios)
    effort, enough = effort_for(layout, 101, run.options.effort), levels[-1]

    def searching_from(*starts: Floats | Ints) -> LocalSearch:
        search = LocalSearch(layout, np.zeros(1, np.int64), (run.options.seed, 0, len(starts)))
        # Its one level allows anything, so lost sales are charged at their cost alone.
        search.archive = new_archive(layout, np.array([2 * layout.weighted_demand + 1]))
        search.aim(0)
        for lots in starts:
            search.offer(Solution(layout.search_lots(lots), no_prices(layout)))
        return search

    def serves(search: LocalSearch, level: float) -> bool:
        return bool(search.archive.bar[0] <= layout.weighted_demand * (1 - level + 1e-11))

    first = searching_from(*run.options.starts, runnable_lots(problem), *starts)
    if not serves(first, enough):
        # This descent is short, and is never stopped: even the shortest run then spans the whole range of service.
        first.run(phases.greedy(effort))
    if serves(first, enough):
        return Top(first.archive.lots[0], 1.0, True)
    upper_bound, relaxed = service_limit(problem, run) if scenarios is None else (1.0, None)
    goal = min(enough, upper_bound)

    def climb(number: int, search: LocalSearch) -> LocalSearch:
        search.state = search.state._replace(stop=run.stop)
        rng, program = np.random.default_rng([run.options.seed, 0, number]), None
        work, (allowance, bar, _, best) = int(effort.total * _ATTEMPT_SHARE), search.archive
        for attempt in range(_MOST_ATTEMPTS):
            missed = [level for level in levels if level <= upper_bound and not serves(search, level)]
            hopeful = missed and (run.options.service or serves(search, missed[0] - _NEAR))
            if serves(search, goal) or run.stopping or (attempt >= _ATTEMPTS and not hopeful):
                break
            if attempt % 2 and worth_sizing(best[0], effort):
                program = program or SizingProgram(layout, run.stop)
                sized = program.anneal(best[0], Aim(allowance[0], 1, _HEAT * bar[0]), work, rng)
                if sized.cost < bar[0]:
                    land(search, program, sized, 0, effort, rng)
            else:
                search.begin(search.settle(work, effort))
        return search

    if not serves(first, goal):
        second = searching_from(layout.problem_lots(first.archive.lots[0]) if relaxed is None else relaxed)
        first = min(pool.map(climb, (0, 1), (first, second)), key=lambda search: search.archive.bar[0])
    return Top(first.archive.lots[0], upper_bound, serves(first, goal))
