"""The search for the highest service level: the same engine, on a problem in which only lost sales cost anything."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from partout.methods.ceiling import push_top, service_limit
from partout.methods.decomposition import scripts
from partout.methods.decomposition.book import new_book
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.network import lay_out
from partout.methods.decomposition.walker import Start, Walker, no_prices
from partout.methods.run import Run
from partout.model.arrays import Floats
from partout.model.problem import Problem

_ATTEMPTS = 10


class Top(NamedTuple):
    """The lots that serve most, in the network's order of products, and a proven limit on any plan's service."""

    lots: Floats
    upper_bound: float


def find_top(problem: Problem, run: Run, enough: float, scenarios: Floats | None) -> Top:
    """Raise the service level until it is `enough`, or will go no higher."""
    unpriced = replace(
        problem,
        setup_cost=0,  # type: ignore[arg-type]
        unit_cost=0,  # type: ignore[arg-type]
        holding_cost=0,  # type: ignore[arg-type]
        overtime_cost=0,  # type: ignore[arg-type]
        disposal_cost=np.inf,  # type: ignore[arg-type]
        lost_sale_cost=problem.weight,
    )
    layout = lay_out(unpriced, scenarios)
    effort = effort_for(layout.network, 101)
    upper_bound, relaxed = service_limit(problem, run) if scenarios is None else (1.0, None)
    goal = layout.weighted_demand * (1 - min(enough, upper_bound) + 1e-11)
    rng = np.random.default_rng([run.options.seed, 0])

    # The first descent is short, and is never stopped: even the shortest run then spans the whole range of service.
    walker = Walker(layout, np.zeros(1, np.int64), (run.options.seed, 0))
    walker.archive = book = new_book(layout, np.array([np.inf]))
    walker.run(scripts.looking())
    walker.run(scripts.greedy(effort.descent))
    walker.state = walker.state._replace(stop=run.stop)
    if relaxed is not None and book.bar[0] > goal:
        lots = np.zeros(relaxed.shape)
        lots[layout.position] = np.diff(np.rint(np.cumsum(relaxed, axis=1)), axis=1, prepend=0)
        walker.begin(Start(lots, no_prices(layout)))
    for _ in range(_ATTEMPTS):
        if book.bar[0] <= goal or run.stopping:
            break
        walker.run(scripts.settling(int(effort.total * 0.01), effort.descent, rng))
    lots = book.lots[0]
    if book.bar[0] > goal and scenarios is None and not run.stopping:
        pushed, proven = push_top(problem, lots[layout.position].astype(np.int64), run)
        lots[layout.position], upper_bound = pushed, min(proven, upper_bound)
    return Top(lots, upper_bound)
