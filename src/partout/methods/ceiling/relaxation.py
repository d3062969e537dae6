"""The least demand that is lost when lots and setups may be fractions."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from partout.methods import highs
from partout.methods.linear.lot_limits import LotLimits, hard_capacity
from partout.methods.linear.program import ABSENT, delayed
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
from partout.model.problem import Problem

_SIMPLEX_WORK = 100_000_000
"""Pivots x rows for one relaxation, which is about three seconds. Few need a tenth of it."""

_MOST_LOTS = 1_000
"""Cuts close in on no more lots than this within that work."""

_CUT_ROUNDS = 30
"""Rounds of cuts for a large problem. Later rounds cost more and more, and gain next to nothing."""

_CLOSE_ENOUGH = 1e-4
"""The cuts stop when the bound is within this much service of what fractional lots reach."""


def relax(problem: Problem, limits: LotLimits, least_lost: Floats, run: Run) -> tuple[float, Floats | None]:
    """A lower bound on the weighted lost demand, and the lots. `least_lost` is a bound for each part alone."""
    spans = max(_MOST_LOTS // max(len(problem.products), 1), 1)
    if is_large(problem) and spans < len(problem.periods):
        starts = np.arange(spans) * len(problem.periods) // spans
        merged, lengths = _merged(problem, starts), np.diff(starts, append=len(problem.periods))
        bound, lots = relax(merged, service_lot_limits(merged), least_lost, run)
        return bound, None if lots is None else np.repeat(lots / lengths, lengths, axis=1)
    if is_large(problem):
        return _relax_in_groups(problem, limits, least_lost, run)
    model = service_program(problem, limits, counted_parts(problem), whole=False)
    solver = highs.load(model.program)
    solver.setOptionValue("simplex_iteration_limit", _SIMPLEX_WORK // max(solver.getNumRow(), 1))
    answer = highs.minimise(solver, run)
    return answer.bound, None if answer.solution is None else model.lots(answer.solution)


def _merged(problem: Problem, starts: Ints) -> Problem:
    """One period for each span from one of `starts` to the next, and no lot rules: no plan serves less there."""
    capacity = np.add.reduceat(hard_capacity(problem), starts, axis=1)
    columns: dict[str, Any] = {"capacity": capacity[0], "centre_capacity": capacity[1:], "disposal_cost": np.inf}
    columns |= {name: np.add.reduceat(getattr(problem, name), starts, axis=1) for name in ("demand", "supply")}
    columns |= {f"{centre}{name}": 0 for centre in ("", "centre_") for name in ("overtime_cost", "max_overtime")}
    columns |= {"lead_time": 0, "min_lot": 0, "lot_multiple": 1, "max_lot": np.inf, "firm": np.nan}
    return replace(
        problem, periods=tuple(problem.periods[t] for t in starts), scenarios=(), scenario_demand=np.zeros(1), **columns
    )


def _relax_in_groups(problem: Problem, limits: LotLimits, least_lost: Floats, run: Run) -> tuple[float, Floats | None]:
    """Kelley's cutting planes, with one column for the lost demand of all the parts that a product is first to yield.

    That loss is convex in the lots, so every tangent lies under it and every round gives a valid bound.
    """
    groups, parts = len(problem.products) + 1, np.arange(len(problem.parts))
    group = np.full(len(parts), groups - 1)
    np.minimum.at(group, problem.yield_part, problem.yield_product)
    is_product = np.isin(parts, problem.stock_part)
    weight = np.where(is_product, 0, problem.weight)
    model = service_program(problem, limits, counted_parts(problem) & is_product, whole=False)
    least = np.bincount(group, weight * least_lost, groups)
    group_lost = model.program.add_columns("group_lost", [*problem.products, "no product"], cost=1, lower=least)
    solver = highs.load(model.program)
    released, without_lots = delayed(model.so_far, problem.lead_time), uncovered(problem)

    def add_tangents(lots: Floats) -> float:
        """Add a tangent for each group, and return the weighted demand that these lots lose."""
        gaps = gaps_under(problem, lots)
        worst = gaps.argmax(axis=1)
        lost = np.maximum(gaps[parts, worst], 0)
        short = weight * (lost > 0)
        columns = released[problem.yield_product, worst[problem.yield_part]]
        factors = short[problem.yield_part] * problem.yield_quantity
        used = (columns != ABSENT) & (factors > 0)
        highs.add_rows(
            solver,
            lower=np.bincount(group, short * without_lots[parts, worst], groups),
            rows=np.append(group[problem.yield_part[used]], np.arange(groups)),
            columns=np.append(columns[used], group_lost),
            factors=np.append(factors[used], np.ones(groups)),
        )
        return float(problem.weight @ lost)

    bound, best, best_lost = -math.inf, None, math.inf
    work = _SIMPLEX_WORK
    for _ in range(_CUT_ROUNDS):
        solver.setOptionValue("simplex_iteration_limit", max(work // solver.getNumRow(), 0))
        answer = highs.minimise(solver, run)
        if not answer.optimal or answer.solution is None:
            break
        work -= solver.getInfo().simplex_iteration_count * solver.getNumRow()
        bound, lots = answer.bound, model.lots(answer.solution)
        # Tangents halfway to the best lots so far converge far sooner than those at the LP's corners alone.
        for trial in [lots] if best is None else [(lots + best) / 2, lots]:
            if (lost := add_tangents(trial)) < best_lost:
                best, best_lost = trial, lost
        if best_lost - bound <= _CLOSE_ENOUGH * problem.weighted_demand:
            break
    return bound, best
