"""The highest service level: a proven limit on it, and lots that come as close to that as can be found."""

import math

import numpy as np

from partout.methods import highs, lot_for_lot
from partout.methods.ceiling.relaxation import relax
from partout.methods.linear.lot_limits import (
    LotLimits,
    allowed_below,
    hard_capacity,
    loses_whole_units,
    with_visible_weights,
)
from partout.methods.linear.program import LARGEST_WHOLE
from partout.methods.linear.service_program import (
    counted_parts,
    gaps_under,
    is_large,
    service_lot_limits,
    service_program,
    uncovered,
)
from partout.methods.run import Run
from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE, simulate
from partout.model.plan import SERVICE_TOLERANCE
from partout.model.problem import Problem

_LARGEST_MIP = 60_000
"""The size of program beyond which the root of the search alone takes more than seconds."""

_MIP_WORK = 400_000
"""Nodes x size of program for the search: a thousand nodes when it is tiny, little more than the root when large."""

_SMALL_MIP, _CUT_WORK, _FEWEST_STEPS, _ASKED_FACTOR = 2_000, 150_000, 6, 4
"""Beyond a small size, cuts at the root can go on for a minute. They get this many rounds x size of program, and a
multiple of that when a level that was asked for is at stake."""

_SOLVER_NOISE = 1e-6
"""Weighted units of demand that HiGHS's tolerances can hide."""


def service_limit(problem: Problem, run: Run) -> tuple[float, Floats | None]:
    """A proven upper bound on the service level, and fractional lots that reach it.

    The lots are None where neither stock nor time limits them; the bound is then exactly the top. They fall short of
    the bound if the run stops first, or if the problem is so large that its parts are bounded in groups.
    """
    problem = with_visible_weights(problem)
    limits = service_lot_limits(problem)
    least_lost = _least_lost(problem, limits)
    bound = _service(problem, float(problem.weight @ least_lost))
    if (problem.stock_part < 0).all() and np.isinf(hard_capacity(problem)).all():
        return bound, None
    simple = lot_for_lot.plan(problem)
    lots = simple.lots.astype(np.float64)
    if simple.service_level < bound - SERVICE_TOLERANCE and not run.stopping:
        lost, relaxed = relax(problem, limits, least_lost, run)
        bound = min(bound, _service(problem, _rounded_up(problem, lost)))
        lots = lots if relaxed is None else relaxed
    return max(bound, simple.service_level), lots


def push_top(problem: Problem, lots: Ints, run: Run, *, seconds: float | None = None) -> tuple[Ints, float]:
    """From feasible `lots`, feasible lots that serve at least as much, and a proven upper bound on the service level.

    The search does a fixed amount of work, so it is repeatable. Given `seconds`, it works for that long instead.
    """
    problem = with_visible_weights(problem)
    reached = simulate(problem, lots).service_level
    limits = service_lot_limits(problem)
    bound = _service(problem, float(problem.weight @ _least_lost(problem, limits)))
    if reached >= bound - SERVICE_TOLERANCE:
        return lots, max(reached, bound)
    if run.stopping or limits.so_far.max(initial=0) > LARGEST_WHOLE or (seconds is None and is_large(problem)):
        return lots, bound
    model = service_program(problem, limits, counted_parts(problem), whole=True)
    if seconds is None and model.program.size > _LARGEST_MIP:
        return lots, bound

    solver = highs.load(model.program, mip_abs_gap=1 - 1e-3 if loses_whole_units(problem) else _SOLVER_NOISE)
    steps = math.inf
    if seconds is None:
        solver.setOptionValue("mip_max_nodes", _MIP_WORK // model.program.size)
        solver.setOptionValue("mip_pscost_minreliable", 0)  # Strong branching would make the first nodes the dearest.
        if model.program.size > _SMALL_MIP:
            steps = max(_CUT_WORK // model.program.size, _FEWEST_STEPS) * (_ASKED_FACTOR if run.options.service else 1)
            # Its sub-MIPs take seconds for hundredths of a point, which is worth it only to meet a level asked for.
            solver.setOptionValue("mip_heuristic_run_rins", bool(run.options.service))
            solver.setOptionValue("mip_heuristic_run_rens", bool(run.options.service))
    start = np.zeros(len(model.program.cost) + 1)  # The last entry takes the values of absent columns.
    trimmed = _within(problem, limits, lots)
    start[model.so_far] = np.cumsum(trimmed, axis=1)
    start[model.setups] = trimmed > 0
    start[model.multiples] = trimmed // problem.lot_multiple[:, None]
    start[model.lost] = gaps_under(problem, trimmed).max(axis=1, initial=0)
    highs.start_from(solver, np.arange(len(start) - 1), start[:-1])
    answer = highs.minimise(solver, run, math.inf if seconds is None else seconds, steps)

    if answer.solution is not None:
        found = np.rint(model.lots(answer.solution)).astype(np.int64)
        outcome = simulate(problem, found)
        if not outcome.breaches and outcome.service_level > reached:
            lots, reached = found, outcome.service_level
    proven = _service(problem, _rounded_up(problem, answer.bound))
    excess = (proven - reached) * problem.weighted_demand
    noise = 10 * _SOLVER_NOISE * min(float(problem.weight.max()), 100)
    # A "bound" that a plan beats by more than rounding is the solver's mistake.
    return lots, reached if abs(excess) <= noise else min(bound, proven) if excess > 0 else bound


def _service(problem: Problem, lost: float) -> float:
    return min(max(1 - lost / problem.weighted_demand, 0.0), 1.0) if problem.weighted_demand else 1.0


def _rounded_up(problem: Problem, lost: float) -> float:
    whole = math.isfinite(lost) and loses_whole_units(problem)
    return math.ceil(lost - 100 * _SOLVER_NOISE - 1e-9 * abs(lost)) if whole else lost


def _least_lost(problem: Problem, limits: LotLimits) -> Floats:
    """Per part, the demand that is lost even if every source works at its limit for this part alone."""
    gaps = uncovered(problem)
    for t in range(len(problem.periods)):
        started = t - problem.lead_time
        finished = np.where(started >= 0, limits.so_far[np.arange(len(started)), np.maximum(started, 0)], 0)
        gaps[:, t] -= np.bincount(
            problem.yield_part, problem.yield_quantity * finished[problem.yield_product], len(problem.parts)
        )
    lost: Floats = gaps.max(axis=1, initial=0)
    return lost * (lost >= TOLERANCE)


def _within(problem: Problem, limits: LotLimits, lots: Ints) -> Floats:
    """The lots without their units that no demand needs."""
    kept, so_far = np.minimum(lots, limits.each), np.zeros(len(lots))
    for t, lot in enumerate(kept.T):
        free = allowed_below(problem, np.minimum(lot, limits.so_far[:, t] - so_far)[:, None])[:, 0]
        lot[:] = np.where(np.isnan(problem.firm[:, t]), free, lot)
        so_far += lot
    return kept
