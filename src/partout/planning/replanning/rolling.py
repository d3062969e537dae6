"""Planning for a service level that is promised over time.

A plan for 90% serves least in its first periods, and only those are carried out. So a plan keeps the promise only if
the running level, which counts the periods already carried out, stays close to it now and is back at it in the window.
"""

import math
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from partout.methods import decomposition
from partout.methods.ceiling import describe
from partout.methods.run import Run, Watch
from partout.model.front import WHOLE_PERCENTS, Ceiling, Front, efficient
from partout.model.plan import SERVICE_TOLERANCE, Plan, meets, standing
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty
from partout.planning.replanning.starts import earlier_plans, plans_to_keep, starting_lots
from partout.planning.replanning.steadiness import asking, changes, steadied, watching
from partout.planning.replanning.window import Candidate, Window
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
    earlier = {} if start is None else plans_to_keep(start, problem, service)
    starts = [] if start is None else earlier_plans(start, problem, service)
    with asking(run, starts=starting_lots(starts, window.whole)):
        chosen, gains, top = _by_level(window, earlier, run)
    plans = {level: replace(best.window, service_target=level) for level, best in chosen.items()}
    record: dict[str, Any] = {"rolling": True}
    if uncertainty:
        record |= {"uncertainty": asdict(uncertainty), "measured_on": window.gauges[1].scenarios}
    if start is not None:
        known = [level for level in earlier if level in gains]
        record["changes"] = [changes(plans[level], earlier[level], window.near, gains[level]) for level in known]

    # Of equal plans the first stays, so the highest promise comes first.
    kept, ceiling = [plans[level] for level in sorted(plans, reverse=True)], None
    if run.watch:
        run.watch([standing(plan) for plan in efficient(kept)])
    if service is None and top:
        kept.append(replace(top, service_target=standing(top)[0]))
        if not meets(top, 1.0):
            ceiling = Ceiling(standing(top)[0], 1.0) if uncertainty else describe(problem, top, 1.0, run)
    elif missed := tuple(level for level in service or () if level not in plans):
        # The periods after the window may be what holds these down.
        with asking(run, service=missed):
            alone = solve_uncertain(problem, run, uncertainty) if uncertainty else decomposition.solve(problem, run)
        return replace(alone, plans=tuple(efficient([*kept, *alone])), settings=record | dict(alone.settings))
    return Front(
        problem=problem, method="decomposition", plans=tuple(efficient(kept)), ceiling=ceiling, settings=record
    )


def _by_level(
    window: Window, earlier: dict[float, Plan], run: Run
) -> tuple[dict[float, Candidate], dict[float, float | None], Plan | None]:
    """The plan for each level within reach, what changing its near lots gained, and the plan that serves most."""
    service, chosen, gains = run.options.service, {}, {}
    levels = list(service or WHOLE_PERCENTS)
    if levels[0] == 0 and (wary := window.wary()):
        with run.share(1 if len(levels) == 1 else 0.25), watching(run, None):
            chosen[0.0], gains[0.0] = _buying_late(window, wary, earlier.get(0.0), run)
        del levels[0]
    with run.share(0.6 if earlier else 1), watching(run, _pro_rata(run.watch, window)):
        found = _candidates(window, service and levels, run) if levels else []
    top = max((candidate.window for candidate in found), key=lambda plan: standing(plan)[0], default=None)
    for level in levels:
        if (first := chosen.get(0.0)) and meets(first.window, level) and not _shortfall(first, level):
            chosen[level] = first
            continue
        # A plan that looks cheaper than the first, within the window, would take its place in the front.
        least = standing(first.window)[1] if first and service is None else -math.inf
        if best := _choose([other for other in found if standing(other.window)[1] >= least], level):
            chosen[level], gains[level] = _steady(window, best, level, earlier.get(level), run)
    return chosen, gains, top


def _pro_rata(watch: Watch | None, window: Window) -> Watch | None:
    """The engine's costs cover the look-ahead too. Until its plans can be cut, the window's share is an estimate."""
    share = len(window.problem.periods) / len(window.whole.periods)
    return watch and (lambda points: watch([(service, share * cost) for service, cost in points]))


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
        if best and run.stopped == "time limit":
            # The aims that the search did not get to all have the same plan, which serves far more than they ask.
            high = max(other.aim for other in found if np.array_equal(other.whole.lots, best.whole.lots))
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


def _buying_late(window: Window, wary: Window, earlier: Plan | None, run: Run) -> tuple[Candidate, float | None]:
    """The plan for profit alone: its near lots are those of the `wary` window, and the rest is fitted to them."""
    with run.share(0.6):
        best, gain = _steady(wary, wary.search([0.0])[0], 0.0, earlier, run)
    firm = np.where(np.arange(len(window.whole.periods)) < window.near, best.whole.lots, window.whole.firm)
    with asking(run, starts=(best.whole.lots,)):
        (fitted,) = window.search([0.0], replace(window.whole, firm=firm))
    return window.slow_to_scrap(fitted, best.whole.lots), gain


def _steady(
    window: Window, best: Candidate, level: float, earlier: Plan | None, run: Run
) -> tuple[Candidate, float | None]:
    if earlier is None:
        return best, None

    def replan(problem: Problem, start: Plan) -> Plan | None:
        with asking(run, starts=(start.lots,)), watching(run, None), run.share(0.5):
            aims = [best.aim + step * _NEAR_ENOUGH * (1 - level) for step in (0, 2, 6) if not step or 0 < level < 1]
            again = _choose(window.search([min(aim, 1.0) for aim in aims], problem), level)
        return again.whole if again and _shortfall(again, level) <= _shortfall(best, level) + _NEAR_ENOUGH else None

    plan, gain = steadied(best.whole, earlier, window.near, replan)
    return (best if plan is best.whole else window.candidate(plan, best.aim)), gain
