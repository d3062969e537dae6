"""`replay`: the weekly loop run over the past, beside what other ways of planning would have earned."""

from collections.abc import Callable
from dataclasses import replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from partout.analysis.forecasting import forecast
from partout.methods import decomposition, reverse_mrp
from partout.methods.run import COMPILING, Options, Progress, Run, checked_options
from partout.model.errors import Fault, InputError
from partout.model.plan import Plan, meets, net_cost
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty
from partout.planning.advance import carried_out
from partout.planning.replanning.horizon import moved_on, within
from partout.planning.replanning.replayed import Replay
from partout.planning.replanning.rolling import solve_rolling
from partout.planning.schedule import cost_schedule

_EFFORT = 0.03
"""Each period's search starts from the last one's plan, and only its first period is carried out."""


def replay(
    problem: Problem,
    *,
    window: int,
    service: float | None = None,
    schedule: Any = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Replay:
    """Take the problem's demand as what really happened. In each period plan a window, carry out its first, move on.

    With history, each plan sees only the past, and forecasts from it. Without, it sees the true demand of its window.

    Args:
        problem: The past. Its demand counts the requests that could not be met.
        window: How many periods each plan covers.
        service: The level promised, as a fraction. By default none: each plan is the most profitable.
        schedule: The lots that were really run, in any form that `evaluate` takes.
        seed: The same seed gives the same plans on any number of threads.
        threads: By default, one per core.
        progress: Called with the name of the current stage and the share of it that is done.
    """
    _check(problem, window, service)
    options = replace(checked_options(service or 0.0, None, seed, threads), effort=_EFFORT)
    own = None if schedule is None else _own_plan(problem, schedule)
    horizon = len(problem.periods)

    def running(stage: str, done: float, options: Options, work: Callable[[Run], Plan]) -> Plan:
        def report(inner: str, _: float) -> None:
            if progress:
                progress(inner if inner == COMPILING else stage, done)

        run = Run(options, report)
        with run.watched():
            run.report(stage, done)
            plan = work(run)
        if run.stopped == "interrupted":
            raise KeyboardInterrupt
        return plan

    def by_partout(seen: Problem, t: int, earlier: Plan | None) -> Plan:
        spread, beyond = Uncertainty() if problem.past_periods else None, horizon - t - len(seen.periods)
        return running(
            "replaying", t / horizon, options, lambda run: solve_rolling(seen, run, spread, earlier, beyond)[0]
        )

    plan = carry_out(problem, window, by_partout)
    by_rule = carry_out(problem, window, lambda seen, *_: reverse_mrp.plan(seen))
    level = plan.service_level if service else 0.0
    knowing = replace(options, service=(level,), starts=(plan.lots,), effort=1.0)
    best = running("planning with hindsight", 0.0, knowing, lambda run: decomposition.search(problem, [level], run)[0])
    return Replay(
        plan=plan,
        reverse_mrp=by_rule,
        hindsight=best if meets(best, level) and net_cost(best) < net_cost(plan) else plan,
        own=own,
        window=int(window),
        service=service,
        seed=options.seed,
    )


def carry_out(problem: Problem, window: int, planner: Callable[[Problem, int, Plan | None], Plan]) -> Plan:
    """What is carried out, when `planner` is given each window as it is seen, its number, and its last plan."""
    lots, disposals = np.zeros(problem.firm.shape), np.zeros(problem.demand.shape)
    rest, plan = problem, None
    for t in range(len(problem.periods)):
        plan = planner(_seen(rest, window, blind=bool(problem.past_periods)), t, plan)
        lots[:, t], disposals[:, t] = plan.lots[:, 0], plan.disposals[:, 0]
        if len(rest.periods) > 1:
            done = carried_out(rest, lots[:, [t]], plan.lots[:, 1:].astype(np.float64), disposals[:, [t]], None)
            rest = moved_on(rest, lots[:, [t]], done, rest.demand[:, :1])
    return Plan.of(problem, lots, disposals)


def _seen(rest: Problem, window: int, *, blind: bool) -> Problem:
    """What the planner knows at the start of `rest`.

    Stock must be kept for later firm lots, so the plan reaches to the last that needs any. Demand after the window
    stays unknown.
    """
    needing = np.flatnonzero((rest.firm[rest.stock_part >= 0] > 0).any(axis=0))
    seen = within(rest, 0, max(window, int(needing.max(initial=0)) + 1), scenarios=(), scenario_demand=0)
    if not blind:
        later = [(0, 0), (0, max(len(seen.periods) - window, 0))]
        return replace(seen, demand=np.pad(seen.demand[:, :window], later, "mean"))
    seen = replace(seen, demand=np.zeros(1))
    return forecast(seen).problem if (seen.history > 0).any() else seen


def _check(problem: Problem, window: int, service: float | None) -> None:
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    if not (isinstance(window, Integral) and window >= 1):
        raise InputError(f"The window must be a whole number of periods, 1 or more; got {window!r}.")
    if not (service is None or isinstance(service, Real)):
        raise InputError(f"A replay keeps one promise: give one service level, not {service!r}.")
    if not problem.demand.any():
        fix = "Move the later periods of the history into the demand table, and list them in the periods table."
        raise InputError(Fault("A replay takes demand as what really happened, and there is none.", fix, "demand"))
    if service is None and not (problem.priced or problem.lost_sale_cost.any()):
        raise InputError("Without sale prices, the cheapest plan is to open nothing. Give a service level to promise.")
    leads = problem.lead_time[problem.yield_product]
    if leads.size and window <= leads.min() and window < len(problem.periods):
        raise InputError(f"No lot arrives within a window of {window}. Make it longer than the lead times.")


def _own_plan(problem: Problem, schedule: Any) -> Plan:
    outcome, plan = cost_schedule(problem, schedule)
    if plan is None:
        fix = "Correct the schedule, or the problem if that is what happened."
        raise InputError(*(Fault(str(breach), fix, "schedule") for breach in outcome.breaches[:20]))
    return plan
