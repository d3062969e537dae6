"""What the engine is told about uncertainty: a few demand scenarios, and how far each period's load strays."""

from collections.abc import Sequence

import numpy as np

from partout.analysis.risk.distributions import spread_of, stratified
from partout.model.arrays import Floats
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.model.uncertainty import LARGEST_CV, Uncertainty, is_sample, item_cvs

_FEWEST, _MOST = 4, 96
_SEARCH_CELLS = 20_000
"""Scenarios times parts times periods. Each move of the engine costs this much, so more scenarios mean fewer moves."""


def split_scenarios(problem: Problem, rng: np.random.Generator) -> tuple[Floats, Floats]:
    """The layers of demand to search on, and those to measure on."""
    own = problem.scenario_demand if problem.scenarios else problem.demand[None]
    if not is_sample(problem):
        return own, own
    order = rng.permutation(len(own))
    searched = min(len(own) // 2, affordable(problem))
    return own[order[:searched]], own[order[searched:]]


def search_scenarios(
    problem: Problem, uncertainty: Uncertainty, layers: Floats, plan: Plan, count: int, rng: np.random.Generator
) -> Floats | None:
    """About `count` demands of shape (parts, periods), or None if the forecast is all there is to it.

    `plan` shows how many periods a lot covers.
    """
    demand_cv, _, yield_cv = item_cvs(problem, uncertainty)
    # The engine's yields are fixed. But a lot that yields a tenth less is much like a tenth more demand in each
    # period that it covers.
    quantity = np.bincount(problem.yield_part, problem.yield_quantity, len(problem.parts))
    variance = problem.yield_quantity * (yield_cv**2 * _periods_per_lot(plan))[problem.yield_product]
    from_yields = np.bincount(problem.yield_part, variance, len(problem.parts)) / np.where(quantity > 0, quantity, 1)
    cv = np.minimum(np.sqrt(demand_cv**2 + from_yields), LARGEST_CV)
    if not cv.any():
        return layers if problem.scenarios else None
    return stratified(spread_of(layers, cv, True), len(layers) * max(count // len(layers), 1), rng)


def load_spread(problem: Problem, uncertainty: Uncertainty, plans: Sequence[Plan]) -> Floats | None:
    """Per centre and period, the standard deviation of a load near capacity, where it changes the cost of overtime."""
    centres = problem.work_centres
    per_unit = item_cvs(problem, uncertainty)[1] * centres.operation_time
    if not per_unit.any():
        return None
    load = np.array([centres.load(plan.lots) for plan in plans])
    spread = np.sqrt([per_unit**2 @ plan.lots.astype(np.float64) ** 2 for plan in plans])
    capacity = np.where(np.isfinite(centres.capacity), centres.capacity, 0.0)
    nearness = (np.minimum(load, capacity) / np.maximum(np.maximum(load, capacity), 1e-300)) ** 4
    if not nearness.any():
        return None
    share = (nearness * spread / np.maximum(load, 1e-300)).sum(axis=(0, 2))
    return np.asarray(capacity * (share / np.maximum(nearness.sum(axis=(0, 2)), 1e-300))[:, None])


def affordable(problem: Problem, cells: int = _SEARCH_CELLS, most: int = _MOST) -> int:
    """How many scenarios fit in so many cells."""
    return int(np.clip(cells // max(problem.demand.size, 1) // 4 * 4, _FEWEST, most))


def _periods_per_lot(plan: Plan) -> Floats:
    return np.asarray(plan.lots.shape[1] / np.maximum((plan.lots > 0).sum(axis=1), 1))
