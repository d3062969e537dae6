"""The reverse MRP method: the lot-for-lot plan as a front, with what holds its service down."""

from dataclasses import replace

from partout.methods import ceiling
from partout.methods.lot_for_lot import plan
from partout.methods.run import Run
from partout.model.front import Front, assemble
from partout.model.plan import meets
from partout.model.problem import Problem

__all__ = ["plan", "solve"]


def solve(problem: Problem, run: Run) -> Front:
    only = plan(problem)
    front = assemble(problem, "reverse-mrp", [only], run.options.service)
    if meets(only, 1.0):
        return front
    upper_bound, _ = ceiling.service_limit(problem, run)
    return replace(front, ceiling=ceiling.describe(problem, only, upper_bound, run))
