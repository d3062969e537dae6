"""An earlier result's lots, laid over a problem whose products and periods may have changed since."""

from collections.abc import Sequence

import numpy as np

from partout.analysis.choice import pick
from partout.model.arrays import Floats, Ints
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan, rounded_down
from partout.model.problem import Problem


def earlier_plans(start: Plan | Front, problem: Problem, levels: Sequence[float] | None) -> list[Plan]:
    """The plan of `start` to go on from for each level, or all its plans if there are no levels."""
    if not isinstance(start, Plan | Front):
        raise InputError(f"Expected a Plan or a Front to start from, not {type(start).__name__}. See partout.load.")
    for axis in "products", "periods":
        if getattr(problem, axis) and not set(getattr(problem, axis)) & set(getattr(start.problem, axis)):
            raise InputError(
                f"The earlier result has none of this problem's {axis}, which are matched by name. "
                "Start from a result of the same plant whose periods overlap these, or solve afresh."
            )
    if isinstance(start, Plan):
        return [start] * len(levels or [0])
    return [start.at(level) or start[-1] for level in levels] if levels and start.plans else list(start)


def plans_to_keep(start: Plan | Front, problem: Problem, levels: Sequence[float] | None) -> dict[float, Plan]:
    """By level, the earlier plans whose near lots are to be kept. Without levels, those that were chosen before."""
    if levels is None:
        chosen = [start] if isinstance(start, Plan) else start if start.settings.get("service") else [pick(start)]
        recommended = isinstance(start, Front) and not start.settings.get("service") and problem.priced
        return {0.0 if recommended else rounded_down(plan.service_target, 0): plan for plan in chosen}
    return dict(zip(levels, earlier_plans(start, problem, levels), strict=False))


def matched_lots(plan: Plan, problem: Problem) -> Floats:
    """The plan's lots by the problem's products and periods; NaN for those that the plan does not have."""
    rows, columns = places(problem.products, plan.problem.products), places(problem.periods, plan.problem.periods)
    return np.pad(plan.lots.astype(np.float64), (0, 1), constant_values=np.nan)[np.ix_(rows, columns)]


def starting_lots(plans: Sequence[Plan], problem: Problem) -> tuple[Ints, ...]:
    return tuple(np.nan_to_num(matched_lots(plan, problem)).astype(np.int64) for plan in dict.fromkeys(plans))


def places(names: Sequence[str], among: Sequence[str]) -> Ints:
    """Where each name is, or -1."""
    index = {name: k for k, name in enumerate(among)}
    return np.array([index.get(name, -1) for name in names], dtype=np.int64)
