"""The search for the highest service level: the same engine, on a problem in which only lost sales cost anything."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from partout.methods.ceiling import push_top, service_limit
from partout.methods.decomposition import phases
from partout.methods.decomposition.archive import new_archive
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.local_search import LocalSearch, Solution, no_prices
from partout.methods.decomposition.network import lay_out
from partout.methods.run import Run
from partout.model.arrays import Floats
from partout.model.problem import Problem

_ATTEMPTS, _ATTEMPT_SHARE = 10, 0.01
"""At most so many visits, each with this share of the work of a whole search."""


class Top(NamedTuple):
    """The lots that serve most, in the network's order of products, and a proven limit on any plan's service."""

    lots: Floats
    upper_bound: float


def find_top(problem: Problem, run: Run, enough: float, scenarios: Floats | None) -> Top:
    """Raise the service level until it is `enough`, or will go no higher."""
    free = ("setup_cost", "unit_cost", "holding_cost", "overtime_cost", "centre_overtime_cost", "sale_price")
    costs: dict[str, Any] = dict.fromkeys(free, 0)
    costs |= {"disposal_cost": np.inf, "lost_sale_cost": problem.weight}
    unpriced = replace(problem, **costs)
    layout = lay_out(unpriced, scenarios)
    effort = effort_for(layout.network, 101)
    upper_bound, relaxed = service_limit(problem, run) if scenarios is None else (1.0, None)
    goal = layout.weighted_demand * (1 - min(enough, upper_bound) + 1e-11)
    rng = np.random.default_rng([run.options.seed, 0])

    # The first descent is short, and is never stopped: even the shortest run then spans the whole range of service.
    search = LocalSearch(layout, np.zeros(1, np.int64), (run.options.seed, 0))
    # Its one level allows anything, so lost sales are charged at their cost alone.
    search.archive = archive = new_archive(layout, np.array([2 * layout.weighted_demand + 1]))
    search.aim(0)
    search.begin(Solution(layout.search_lots(layout.firm), no_prices(layout)))
    search.run(phases.evaluation())
    search.run(phases.greedy(effort))
    search.state = search.state._replace(stop=run.stop)
    if relaxed is not None and archive.bar[0] > goal:
        search.begin(Solution(layout.search_lots(relaxed), no_prices(layout)))
    for _ in range(_ATTEMPTS):
        if archive.bar[0] <= goal or run.stopping:
            break
        start = search.settle(phases.annealing(int(effort.total * _ATTEMPT_SHARE), effort, rng))
        search.begin(start)
    lots = archive.lots[0]
    if archive.bar[0] > goal and scenarios is None and not run.stopping:
        pushed, proven = push_top(problem, layout.problem_lots(lots).astype(np.int64), run)
        lots, upper_bound = layout.search_lots(pushed), min(proven, upper_bound)
    return Top(lots, upper_bound)
