"""Solving one service level."""

import time
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from partout.methods import highs
from partout.methods.linear.formulation import CostProgram, cost_program
from partout.methods.linear.program import ABSENT, values_of
from partout.methods.run import Run
from partout.methods.settings import Formulation
from partout.model.arrays import Floats, Ints
from partout.model.errors import InputError
from partout.model.plan import Plan, meets
from partout.model.problem import Problem

_MARGIN = 1e-4
"""Units of demand asked for on top, when HiGHS's plan meets a level only within its tolerances."""

_DISPOSAL_DECIMALS = 11
"""Rounding a disposal to this clears the simplex method's noise, and moves no stock by as much as costing notices."""


class Attempt(NamedTuple):
    level: float
    plans: list[Plan]
    bound: float
    """Proven: no plan that reaches the level has a lower cost less revenue."""
    cut_short: bool


def solve_level(
    problem: Problem, level: float, formulation: Formulation, start: Plan | None, run: Run, seconds: float
) -> Attempt:
    """Search for up to `seconds`, from `start` if there is one."""
    deadline = time.monotonic() + seconds
    plan, answer = _search(problem, level, formulation, start, run, deadline)
    plans = [plan]
    if answer.optimal and not (plan and meets(plan, level)) and level < 1 and problem.weighted_demand:
        raised = min(level + _MARGIN * problem.weight.max() / problem.weighted_demand, 1)
        plans.append(_search(problem, raised, formulation, start, run, deadline)[0])
    return Attempt(level, [plan for plan in plans if plan], answer.bound, answer.cut_short)


def _search(
    problem: Problem, level: float, formulation: Formulation, start: Plan | None, run: Run, deadline: float
) -> tuple[Plan | None, highs.Answer]:
    model = cost_program(problem, level, formulation)
    # A setup within the tolerance of 0 counts as none, so it must be too small to let a unit through.
    tolerance = float(np.clip(0.1 / model.lots.limits.each.max(initial=1), 1e-9, 1e-6))
    solver = highs.load(model.program, mip_feasibility_tolerance=tolerance, random_seed=run.options.seed % 2**31)
    if start is not None:
        highs.start_from(solver, *_whole_columns(problem, model, np.minimum(start.lots, model.lots.limits.each)))
    answer = highs.minimise(solver, run, max(deadline - time.monotonic(), 0))
    if answer.solution is None:
        return None, answer

    lots, disposals = np.rint(values_of(model.lots.units, answer.solution)), None
    if problem.disposable.any():
        # The disposals suit the lots before rounding, so they are worked out anew.
        solver = highs.load(model.program, primal_feasibility_tolerance=1e-9)
        highs.fix(solver, *_whole_columns(problem, model, lots))
        exact = highs.minimise(solver, None).solution
        disposals = values_of(model.disposals, answer.solution if exact is None else exact)
        disposals = np.maximum(np.round(disposals, _DISPOSAL_DECIMALS), 0)
    with suppress(InputError):
        return Plan.of(problem, lots, disposals), answer
    return None, answer


def _whole_columns(problem: Problem, model: CostProgram, lots: Floats) -> tuple[Ints, Floats]:
    columns = np.stack([model.lots.units, model.lots.setups, model.multiples])
    values = np.stack([lots, lots > 0, lots // problem.lot_multiple[:, None]])
    return columns[columns != ABSENT], values[columns != ABSENT]
