"""The exact method's run: find the top, share the time over the levels, and say what is proven of each plan."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from itertools import pairwise

from partout.methods import ceiling, lot_for_lot
from partout.methods.exact.engine_plans import better_plans, starting_plans
from partout.methods.exact.level import Attempt, solve_level
from partout.methods.firm import runnable_lots
from partout.methods.linear.big_m import cost_lot_limits
from partout.methods.linear.formulation import least_net_cost
from partout.methods.linear.program import LARGEST_WHOLE
from partout.methods.run import Run
from partout.methods.settings import DEFAULT_LEVEL_SECONDS, ExactSettings
from partout.model.errors import InputError
from partout.model.front import Front, assemble
from partout.model.plan import SERVICE_TOLERANCE, Plan, meets, net_cost, with_net_bound
from partout.model.problem import Problem

PAPER_LEVELS = tuple(tenth / 10 for tenth in range(11))

MOST_CELLS = 30_000
"""(Products + parts) x periods. Beyond this HiGHS spends a level's time on its first relaxation."""

_START_SHARE = 0.3
"""The most of a time limit that goes to the starting plans, and of the rest, to finding the top."""

_PROVING_SHARE = 0.75
"""HiGHS's part of a level's time. If it has not finished by then it seldom finds a better plan, but the engine does."""

_HARDEST_LEVEL = 0.45
"""Levels near this one take longest, so they come last and inherit the time that the others leave."""

_SAME_COST = 1e-7
"""A net cost this near its bound, as a share of cost and revenue, or within `_COST_NOISE`, is the same."""
_COST_NOISE = 1e-5


def solve(problem: Problem, run: Run, settings: ExactSettings | None = None) -> Front:
    """The best plan for each level, each with a proven bound."""
    settings = settings or ExactSettings()
    _refuse_too_large(problem)
    asked = run.options.service
    levels = list(asked or PAPER_LEVELS)
    seconds = settings.level_time_limit or (DEFAULT_LEVEL_SECONDS if run.options.time_limit is None else math.inf)

    plans = [Plan.of(problem, runnable_lots(problem)), lot_for_lot.plan(problem)]
    warm = settings.formulation == "strong"
    if warm:
        with run.share(_START_SHARE):
            plans += starting_plans(problem, levels, run)
    top, upper_bound = _top(problem, plans, max(levels), run, seconds)
    plans.append(top)

    if not meets(top, max(levels)):
        levels = [*(level for level in levels if level < top.service_level - SERVICE_TOLERANCE), top.service_level]
    starts = {level: _cheapest(plans, level) if warm else None for level in levels}
    proving = _PROVING_SHARE if warm else 1.0
    with run.share(proving):
        # Where one plan is the start of several levels, as the most profitable is, the lowest level settles them all.
        first = {b: starts[b] for a, b in pairwise([-1, *levels]) if not warm or starts.get(a) is not starts[b]}
        attempts = _solve_levels(problem, first, settings, run, proving * seconds)
        rest = {level: starts[level] for level in levels if level not in first and not _settled(level, attempts)}
        attempts += _solve_levels(problem, rest, settings, run, proving * seconds) if rest else []
    plans += [plan for attempt in attempts for plan in attempt.plans]
    if warm and (unproven := sorted(attempt.level for attempt in attempts if attempt.cut_short)):
        kept_back = (1 - proving) * seconds * len(unproven) / min(run.options.threads, len(unproven))
        plans += better_plans(problem, unproven, run, kept_back)

    front = assemble(problem, "exact", plans, asked, default_levels=PAPER_LEVELS)
    # A known plan that beats a "bound" shows that the solver went wrong there.
    sound = [a._replace(bound=-math.inf) if _beats(_cheapest(plans, a.level), a.bound) else a for a in attempts]
    front = replace(front, plans=tuple(_with_proof(plan, sound) for plan in front), settings=asdict(settings))
    if run.stopped != "interrupted":
        # The shares of the time that ran out on the way do not matter if every level was finished all the same.
        top_open = run.stopped == "time limit" and not meets(top, min(max(asked or PAPER_LEVELS), upper_bound))
        cut = top_open or any(plan.status == "limit" for plan in front)
        run.stopped = "time limit" if cut else "finished"
    top = max(plans, key=lambda plan: plan.service_level)
    return front if meets(top, 1.0) else replace(front, ceiling=ceiling.describe(problem, top, upper_bound, run))


def _refuse_too_large(problem: Problem) -> None:
    advice = "Use the default method, decomposition; with bounds it proves how far from optimal each plan is at most."
    cells = (len(problem.products) + len(problem.parts)) * len(problem.periods)
    if cells > MOST_CELLS:
        size = f"(products + parts) x periods is {cells:,}, and its limit is {MOST_CELLS:,}"
        raise InputError(f"This problem is too large for the exact method: {size}. {advice}")
    largest = cost_lot_limits(problem).each.max(axis=1)
    if largest.max(initial=0) > LARGEST_WHOLE:
        product = problem.products[largest.argmax()]
        size = f'a lot of "{product}" may need {largest.max():,.0f} units, and its limit is {LARGEST_WHOLE:,.0f}'
        raise InputError(f"The quantities are too large for the exact method: {size}. {advice}")


def _top(problem: Problem, plans: list[Plan], highest: float, run: Run, seconds: float) -> tuple[Plan, float]:
    """The plan of highest service, and a bound on it. The search is thorough only if a level depends on it."""
    top = max(plans, key=lambda plan: plan.service_level)
    if meets(top, 1.0):
        return top, 1.0
    run.report("finding the highest service", 0.0)
    with run.share(_START_SHARE):
        upper_bound, _ = ceiling.service_limit(problem, run)
        if not meets(top, upper_bound):
            lots, bound = ceiling.push_top(problem, top.lots, run, seconds=None if meets(top, highest) else seconds)
            top = max(top, Plan.of(problem, lots), key=lambda plan: plan.service_level)
            upper_bound = min(upper_bound, bound)
    return top, upper_bound


def _cheapest(plans: list[Plan], level: float) -> Plan:
    return min((plan for plan in plans if meets(plan, level)), key=net_cost)


def _settled(level: float, attempts: list[Attempt]) -> bool:
    """Whether the best plan for a lower level is known, and reaches this one too."""
    return any(a.level <= level and not a.cut_short and any(meets(plan, level) for plan in a.plans) for a in attempts)


def _solve_levels(
    problem: Problem, starts: dict[float, Plan | None], settings: ExactSettings, run: Run, seconds: float
) -> list[Attempt]:
    """Each level is solved from its own start alone, so the plans do not depend on the number of threads."""
    workers, waiting, lock = min(run.options.threads, len(starts)), len(starts), threading.Lock()

    def attempt(level: float) -> Attempt:
        nonlocal waiting
        with lock:
            share = run.remaining / math.ceil(waiting / workers)
            waiting -= 1
        if run.stopping:
            return Attempt(level, [], -math.inf, cut_short=True)
        return solve_level(problem, level, settings.formulation, starts[level], run, min(seconds, share))

    attempts: list[Attempt] = []
    run.report("proving each level", 0.0)
    with ThreadPoolExecutor(workers) as pool:
        for done in pool.map(attempt, sorted(starts, key=lambda level: -abs(level - _HARDEST_LEVEL))):
            attempts.append(done)
            run.report("proving each level", len(attempts) / len(starts))
    return attempts


def _noise(plan: Plan) -> float:
    return _SAME_COST * (abs(plan.cost) + plan.revenue) + _COST_NOISE


def _beats(plan: Plan, bound: float) -> bool:
    return net_cost(plan) + _noise(plan) < bound


def _with_proof(plan: Plan, attempts: list[Attempt]) -> Plan:
    """Net cost never falls as the level rises, so a level's bound holds for every target at or above it."""
    below = [attempt for attempt in attempts if attempt.level <= plan.service_target + SERVICE_TOLERANCE]
    obvious = least_net_cost(plan.problem)
    bound = min(max([obvious, *(attempt.bound for attempt in below)]), net_cost(plan))
    if net_cost(plan) <= bound + _noise(plan):
        return replace(with_net_bound(plan, bound), status="optimal")
    ran_out = not below or max(below, key=lambda attempt: attempt.level).cut_short
    return replace(with_net_bound(plan, bound if bound > obvious else None), status="limit" if ran_out else "feasible")
