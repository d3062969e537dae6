"""Keeping the near lots of an earlier plan, unless changing them really pays."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from partout.methods.run import Run, Watch
from partout.model.arrays import Bools, Floats
from partout.model.errors import InputError
from partout.model.front import Front, efficient
from partout.model.plan import Plan, standing
from partout.model.problem import Problem
from partout.planning.replanning.starts import earlier_plans, matched_lots, plans_to_keep, starting_lots

_WORTH_A_CHANGE = 0.002
"""Near lots move only for more than this share of the plan's cost or profit; a small profit counts as half the cost."""

_FREED_SHARES = (0.15, 0.5)
"""When all cannot be kept, so many of the products that changed are let go, those that changed most first."""

_WARM_EFFORT = 0.25
"""Of the usual work, for a search that starts from a good plan."""


class Steadied(NamedTuple):
    plan: Plan
    gain: float | None
    """What changing near lots gained over keeping them all; None if no plan was found that keeps them all."""


def near_periods(horizon: int) -> int:
    """The first half of a short plan, six periods of a longer one, and the first quarter of a long one."""
    return max(min(math.ceil(horizon / 2), 6), horizon // 4)


def solve_from(problem: Problem, run: Run, start: Plan | Front, solve: Callable[[Problem], Front]) -> Front:
    """What `solve` gives, going on from `start`."""
    service, near = run.options.service, near_periods(len(problem.periods))
    starts = starting_lots(earlier_plans(start, problem, service), problem)
    effort = run.options.effort * _WARM_EFFORT
    with asking(run, starts=starts, effort=effort), run.share(0.6):
        front = solve(problem)
    plans, record = list(front), []
    for level, earlier in plans_to_keep(start, problem, service).items():

        def replan(pinned: Problem, best: Plan, level: float = level) -> Plan | None:
            again = asking(run, service=(level,), starts=(*starts[:3], best.lots), effort=effort)
            with again, watching(run, None), run.share(0.5):
                return solve(pinned).at(level)

        if best := front.at(level):
            plan, gain = steadied(best, earlier, near, replan)
            plan = replace(plan, service_target=best.service_target)
            # It takes the place of any plan that is a little better but moves more.
            plans = [other for other in plans if other is not best and not _beats(other, plan)] + [plan]
            record.append(changes(plan, earlier, near, gain))
    return replace(front, plans=tuple(efficient(plans)), settings={**front.settings, "changes": record})


def steadied(best: Plan, earlier: Plan, near: int, replan: Callable[[Problem, Plan], Plan | None]) -> Steadied:
    """`best`, or a plan nearly as good with more of the `near` lots of `earlier`.

    `replan` gives the best plan of a problem, from a start; or None if that does not reach the level.
    """
    problem = best.problem
    old = matched_lots(earlier, problem)
    held = _allowed(old, problem) & (np.arange(old.shape[1]) < near)
    shift = np.where(held, best.lots - old, 0)
    if not shift.any():
        return Steadied(best, 0.0)

    def keeping(kept: Bools) -> Plan | None:
        try:
            pinned = replace(problem, firm=np.where(kept, old, problem.firm))
            found = replan(pinned, best)
        except InputError:  # The earlier lots can no longer be run.
            return None
        return found and replace(found, problem=problem)

    bar = standing(best)[1] + _WORTH_A_CHANGE * max(abs(standing(best)[1]), best.cost / 2)
    unchanged = keeping(held)
    if unchanged and standing(unchanged)[1] <= bar:
        return Steadied(unchanged, 0.0)
    # Lots that only trade places leave the running total much as it was.
    size = abs(shift.cumsum(axis=1)[:, :near]).sum(axis=1) / np.sqrt(1 + best.lots.mean(axis=1))
    changed = np.argsort(-size, kind="stable")[: np.count_nonzero(shift.any(axis=1))]
    for count in sorted({math.ceil(share * len(changed)) for share in _FREED_SHARES} - {len(changed)}):
        partly = keeping(held & ~np.isin(np.arange(len(held)), changed[:count])[:, None])
        if partly and standing(partly)[1] <= bar:
            best = partly
            break
    return Steadied(best, standing(unchanged)[1] - standing(best)[1] if unchanged else None)


def changes(plan: Plan, earlier: Plan, near: int, gain: float | None) -> dict[str, Any]:
    """How the lots differ from the earlier plan's, as plain data for a result's settings."""
    problem, old = plan.problem, matched_lots(earlier, plan.problem)
    moved = ~np.isnan(old) & (old != plan.lots)
    return {
        "service_target": plan.service_target,
        "near_periods": near,
        "near_lots": int((old[:, :near] > 0).sum()),
        "changed": [
            {
                "product": problem.products[r],
                "period": problem.periods[t],
                "was": int(old[r, t]),
                "is": int(plan.lots[r, t]),
            }
            for t, r in np.argwhere(moved.T[:near])
        ],
        "changed_later": int(moved[:, near:].sum()),
        "gain": gain,
    }


@contextmanager
def asking(run: Run, **options: Any) -> Iterator[None]:
    """The run with other options, for the block."""
    before = run.options
    run.options = replace(before, **options)
    try:
        yield
    finally:
        run.options = before


@contextmanager
def watching(run: Run, watch: Watch | None) -> Iterator[None]:
    """The run with another `watch`, for the block. A search for one plan has none: it would wipe out the curve."""
    before, run.watch = run.watch, watch
    try:
        yield
    finally:
        run.watch = before


def _beats(plan: Plan, other: Plan) -> bool:
    return standing(plan)[0] >= standing(other)[0] and standing(plan)[1] <= standing(other)[1]


def _allowed(lots: Floats, problem: Problem) -> Bools:
    """Those that the problem leaves free and whose size it permits."""
    smallest, largest = (limit[:, None] for limit in problem.lot_range)
    fits = (lots >= smallest) & (lots <= largest) & (lots % problem.lot_multiple[:, None] == 0)
    return np.asarray(np.isnan(problem.firm) & (fits | (lots == 0)))
