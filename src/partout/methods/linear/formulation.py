"""The programs that minimise cost less revenue at a service level.

Sales are free to choose here, while a plan sells as early as it can. That only lowers cost and raises service, so a
program's optimum is the model's.
"""

import math
from typing import NamedTuple

import numpy as np

from partout.methods.linear import rules
from partout.methods.linear.big_m import cost_lot_limits
from partout.methods.linear.lot_limits import loses_whole_units, with_visible_weights
from partout.methods.linear.program import Program
from partout.methods.linear.tracing import add_traced_sales, parts_to_trace
from partout.methods.settings import Formulation
from partout.model.arrays import Ints, dot
from partout.model.plan import SERVICE_TOLERANCE
from partout.model.problem import Problem


class CostProgram(NamedTuple):
    """A program with its blocks. Each holds the indices of columns or rows, and `ABSENT` where there is none."""

    program: Program
    lots: rules.Lots
    multiples: Ints
    """Columns, shape (products, periods)."""
    disposals: Ints
    """Columns, shape (parts, periods)."""
    service: int
    """The row of the weighted lost demand."""


def least_net_cost(problem: Problem) -> float:
    """A bound that needs no program: all demand is sold at no cost. There is none if scrap earns money."""
    return -math.inf if (problem.disposal_cost < 0).any() else 0.0 - dot(problem.sale_price, problem.demand.sum(axis=1))


def cost_program(problem: Problem, service: float, formulation: Formulation) -> CostProgram:
    """The mixed-integer program. The paper's has one big M for each product, and a stock balance for every part. The
    strong one has a big M for every lot, and traces sales back to lots."""
    problem, program, strong = with_visible_weights(problem), Program(), formulation == "strong"
    limits = cost_lot_limits(problem)
    if not strong:
        free = np.isnan(problem.firm)
        limits = limits._replace(each=np.where(free, (limits.each * free).max(axis=1, keepdims=True), limits.each))
    lots = rules.add_lots(program, problem, limits, limits.each > 0 if strong else True, whole=True)
    rules.add_setups(program, problem, lots)
    rules.add_min_lots(program, problem, lots)
    multiples = rules.add_lot_multiples(program, problem, lots)

    most_lost = (1 - service) * problem.weighted_demand
    # Disposals are continuous, so with them a cheapest plan may lose a fraction of a unit.
    if strong and loses_whole_units(problem) and not problem.disposable.any():
        most_lost = math.floor(most_lost + SERVICE_TOLERANCE * problem.weighted_demand)
    traced = parts_to_trace(problem, lots) if strong else np.zeros(len(problem.parts), dtype=np.bool_)

    disposals = rules.add_disposals(program, problem)
    rules.add_capacity(program, problem, lots, True, paid=True)
    lost = rules.add_lost_sales(program, problem)
    balance = rules.add_stock(program, problem, ~traced[:, None], problem.supply - problem.demand)
    program.add_terms(balance, disposals)
    program.add_terms(balance, lost, -1)
    rules.add_takes(program, problem, balance, lots.units)
    rules.add_yields(program, problem, balance, lots.units, -1)
    if traced.any():
        add_traced_sales(program, problem, lots, traced, lost, disposals)
    service = rules.add_service_level(program, problem, lost, most_lost)
    return CostProgram(program, lots, multiples, disposals, service)
