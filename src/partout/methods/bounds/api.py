"""`with_bounds`: put a proven bound, on cost or on profit, on every plan of a front."""

import math
from dataclasses import replace

import numpy as np

from partout.methods.bounds.pricer import Pricer
from partout.methods.bounds.search import Search
from partout.methods.linear.formulation import least_net_cost
from partout.methods.run import Run
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan, net_cost, with_net_bound
from partout.model.problem import Problem

_LARGEST = 800_000_000
"""Yields x periods x periods. The search then holds about 5 GB."""

_CLOSED = 1e-6
"""A gap this small is the margin left for rounding error: the plan is optimal."""

_AMPLE_ROUNDS, _AMPLE_WORK = (500, 9), 200e6
"""Rounds for a front, and for each of its levels, past which gaps shrink slowly; and the work that is spent on them."""

_WIDE_GAP = 0.01
"""Levels that were asked for by name get all of that work, for as long as their gap is wider than this."""

_NEEDED_ROUNDS, _NEEDED_WORK = (30, 5), 2500e6
"""The same for the rounds without which bounds are poor, which are worth a longer wait."""

_FEWEST_ROUNDS = 20
"""Enough for one useful bound, however large the problem."""

_GAP_PER_WORK, _SMALL_GAP = 5e-11, 1e-3
"""The dearer a round, the larger the gap that is not worth another, up to a tenth of a percent."""


def refuse_too_large(problem: Problem) -> None:
    """Raise `InputError` rather than run out of memory."""
    if (size := len(problem.yield_part) * len(problem.periods) ** 2) > _LARGEST:
        raise InputError(
            f"This problem is too large for bounds: yields x periods x periods is {size:,}, and the limit is "
            f"{_LARGEST:,}. Solve without bounds, or use fewer and longer periods."
        )


def with_bounds(front: Front, run: Run) -> Front:
    """The same plans, each with a bound for its `service_target`. It is valid whenever the run stops."""
    refuse_too_large(front.problem)
    levels, place = np.unique([plan.service_target for plan in front], return_inverse=True)
    costs = np.full(len(levels), np.inf)
    np.minimum.at(costs, place, [net_cost(plan) for plan in front])
    bounds = np.full(len(levels), least_net_cost(front.problem))
    if (costs > bounds).any() and not run.stopping:
        pricer = Pricer(front.problem)
        search = Search(pricer, levels, costs, run)
        if run.options.time_limit is None:
            enough = min(max(_GAP_PER_WORK * pricer.work, _CLOSED), _SMALL_GAP)
            rounds = _rounds(len(levels), pricer.work)
            search.tighten(rounds, enough)
            if run.options.service:
                search.tighten(_AMPLE_WORK / pricer.work - rounds, _WIDE_GAP)
        else:
            search.tighten(math.inf, _CLOSED)
        bounds = search.bounds
    return replace(front, plans=tuple(_bounded(plan, float(bounds[k])) for plan, k in zip(front, place, strict=True)))


def _rounds(levels: int, work: float) -> float:
    """The budget without a time limit. It counts work, not seconds, so that a run can be repeated exactly."""
    ample = min(_AMPLE_ROUNDS[0] + _AMPLE_ROUNDS[1] * levels, _AMPLE_WORK / work)
    needed = min(_NEEDED_ROUNDS[0] + _NEEDED_ROUNDS[1] * levels, _NEEDED_WORK / work)
    return max(ample, needed, _FEWEST_ROUNDS)


def _bounded(plan: Plan, bound: float) -> Plan:
    cost = net_cost(plan)
    if not bound <= cost:
        raise RuntimeError(
            f"The bound {bound!r} for service {plan.service_target:.4%} is above the cost of a plan, {cost!r}. "
            "This is a fault in Partout: please report it with the problem, and solve without bounds meanwhile."
        )
    status = "optimal" if bound >= cost - _CLOSED * abs(cost) else plan.status
    return replace(with_net_bound(plan, bound if math.isfinite(bound) else None), status=status)
