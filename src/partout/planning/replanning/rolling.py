"""Planning for a service level that is promised over time.

A plan for 90% serves least in its first periods, and only those are carried out. So a plan keeps the promise only if
the running level, which counts the periods already carried out, stays close to it now and is back at it in the window.
"""

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from partout.methods import decomposition
from partout.methods.ceiling import describe
from partout.methods.run import Run
from partout.model.front import WHOLE_PERCENTS, Ceiling, Front, efficient
from partout.model.plan import SERVICE_TOLERANCE, Plan, meets, standing
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty, states_uncertainty
from partout.planning.replanning.starts import earlier_plans, plans_to_keep, starting_lots
from partout.planning.replanning.steadiness import asking, changes, near_periods, steadied
from partout.planning.replanning.window import Candidate, Window, wary_of_slow_movers
from partout.planning.uncertainty.planning import solve_uncertain

_LEEWAY = 0.0125
"""How far the running level may trail the promise. Holding it exactly, period by period, costs a tenth more."""

_CATCH_UP = 0.75
"""Making up for the past asks for at most this share of the way from the promise to 100%, where service gets dear."""

_LADDER = (-0.3, -0.1, 0.1, 0.3, 0.5, 0.75, 0.95)
"""The engine first aims these shares of the way from the level to 100%."""

_FINE_STEPS = 5
"""Then so many levels between the best of those and the one below it."""

_NEAR_ENOUGH = 0.002
"""Where no plan can catch up, as behind a lead time, one that comes this near to the best will do."""


def solve_rolling(
    problem: Problem, run: Run, uncertainty: Uncertainty | None, start: Plan | Front | None, beyond: int | None = None
) -> Front:
    """Each plan's `service_target` is the highest promise that it keeps. At most `beyond` periods follow the last."""
    window, service = Window(problem, run, uncertainty, beyond), run.options.service
    near = near_periods(len(problem.periods))
    starts = [] if start is None else earlier_plans(start, problem, service)
    earlier = {} if start is None else plans_to_keep(start, problem, service)
    record: dict[str, Any] = {"rolling": True}
    if uncertainty:
        record |= {"uncertainty": asdict(uncertainty), "measured_on": window.gauges[1].scenarios}

    plans: dict[float, Plan] = {}
    gains: dict[float, float | None] = {}
    levels = list(service or WHOLE_PERCENTS)
    with asking(run, starts=starting_lots(starts, window.whole)):
        if 0 in levels and uncertainty and (wary := wary_of_slow_movers(window.whole, uncertainty)):
            with run.share(1 if len(levels) == 1 else 0.25):
                plans[0.0], gains[0.0] = _buying_late(window, wary, earlier.get(0.0), near, run)
            levels.remove(0)
        with run.share(0.6 if earlier else 1):
            found = _candidates(window, service and levels, run) if levels else []
    for level in levels:
        if best := _choose(found, level):
            best, gains[level] = _steady(window, best, level, earlier.get(level), near, run)
            plans[level] = best.window
    if start is not None:
        record["changes"] = [
            changes(replace(plans[level], service_target=level), before, near, gains[level])
            for level, before in earlier.items()
            if level in plans
        ]
    if service is None:  # Whatever does better within the window alone leaves too little for the periods after it.
        plans = {level: plan for level, plan in plans.items() if not level or standing(plan) > standing(plans[0.0])}
        plans = {level: plan for level, plan in plans.items() if standing(plan)[1] >= standing(plans[0.0])[1]}
    targets = {plan: level for level, plan in sorted(plans.items())}
    kept = [replace(plan, service_target=level) for plan, level in reversed(targets.items())]
    ceiling = None
    if service is None:
        top = max((candidate.window for candidate in found), key=lambda plan: standing(plan)[0])
        kept.append(replace(top, service_target=standing(top)[0]))
        if not meets(top, 1.0):
            ceiling = Ceiling(standing(top)[0], 1.0) if uncertainty else describe(problem, top, 1.0, run)
    front = Front(
        problem=problem, method="decomposition", plans=tuple(efficient(kept)), ceiling=ceiling, settings=record
    )
    if missed := [level for level in service or () if level not in plans]:
        # The periods after the window may be what holds these down.
        with asking(run, service=tuple(missed)):
            alone = solve_uncertain(problem, run, uncertainty) if uncertainty else decomposition.solve(problem, run)
        return replace(alone, plans=tuple(efficient([*kept, *alone])), settings={**alone.settings, **record})
    return front


def _candidates(window: Window, service: Sequence[float] | None, run: Run) -> list[Candidate]:
    if service is None or not any(service):
        return window.search(service or WHOLE_PERCENTS)
    aims = {max(level + share * (1 - level), 0.0) for level in service if level for share in _LADDER}
    with run.share(0.5):
        found = window.search(sorted(aims | ({0.0} & {*service})))
    aims = set()
    for level in filter(None, service):
        best = _choose(found, level)
        high = best.aim if best else 1.0
        low = max((other.aim for other in found if other.aim < high), default=max(2 * high - 1, 0.0))
        aims |= set(np.linspace(low, high, _FINE_STEPS + 1)[1:].tolist())
    if run.stopping:
        return found
    with asking(run, starts=tuple(candidate.whole.lots for candidate in found)):
        return found + window.search(sorted(aims))


def _choose(found: Sequence[Candidate], level: float) -> Candidate | None:
    """The cheapest of those that meet the level in the window, and keep the promise or come nearest to that."""
    found = [candidate for candidate in found if meets(candidate.window, level)]
    if not found:
        return None
    least = min(_shortfall(candidate, level) for candidate in found)
    good = (candidate for candidate in found if _shortfall(candidate, level) <= (least and least + _NEAR_ENOUGH))
    return min(good, key=lambda candidate: standing(candidate.whole)[1])


def _shortfall(candidate: Candidate, level: float) -> float:
    """The service that it lacks to keep the promise."""
    # With no periods to follow, there is no later chance to catch up.
    short, reach = 0.0, 1.0 if candidate.whole.lots.shape == candidate.window.lots.shape else _CATCH_UP
    for plan, promise in (candidate.whole, level), (candidate.first, level - _LEEWAY):
        problem = plan.problem
        if level and problem.weighted_demand:
            behind = promise * problem.served_demand.sum() - problem.served_sales.sum()
            needed = min(promise + behind / problem.weighted_demand, level + reach * (1 - level))
            short += max(needed - standing(plan)[0] - SERVICE_TOLERANCE, 0.0)
    return short


def _buying_late(
    window: Window, wary: tuple[Problem, Uncertainty], earlier: Plan | None, near: int, run: Run
) -> tuple[Plan, float | None]:
    """The plan for profit alone: its near lots are those for the `wary` problem, and the rest is fitted to them."""
    cautious = Window(wary[0], run, wary[1] if states_uncertainty(wary[0]) or wary[1] != Uncertainty() else None, 0)
    with run.share(0.6):
        best, gain = _steady(cautious, cautious.search([0.0])[0], 0.0, earlier, near, run)
    firm = np.where(np.arange(len(window.whole.periods)) < near, best.whole.lots, window.whole.firm)
    with asking(run, starts=(best.whole.lots,)):
        return window.search([0.0], replace(window.whole, firm=firm))[0].window, gain


def _steady(
    window: Window, best: Candidate, level: float, earlier: Plan | None, near: int, run: Run
) -> tuple[Candidate, float | None]:
    if earlier is None:
        return best, None

    def replan(problem: Problem, start: Plan) -> Plan | None:
        with asking(run, starts=(start.lots,)), run.share(0.5):
            aims = [best.aim + step * _NEAR_ENOUGH * (1 - level) for step in (0, 2, 6) if not step or 0 < level < 1]
            again = _choose(window.search([min(aim, 1.0) for aim in aims], problem), level)
        return again.whole if again and _shortfall(again, level) <= _shortfall(best, level) + _NEAR_ENOUGH else None

    plan, gain = steadied(best.whole, earlier, near, replan)
    return (best if plan is best.whole else window.candidate(plan, best.aim)), gain
