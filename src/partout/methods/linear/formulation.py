"""The mixed-integer program for one service level.

Sales are free to choose here, while a plan sells as early as it can. That only lowers cost and raises service, so the
program's optimum is the model's.

The paper's formulation has a stock balance for every part, and one big M for each product. The strong one has a big M
for every lot, and follows each sale back to the lot that released it (the facility-location form), so that a fraction
of a setup can serve only that fraction of each demand.
"""

import math
from typing import NamedTuple

import numpy as np

from partout.methods.linear.big_m import cost_lot_limits
from partout.methods.linear.lot_limits import given_so_far, loses_whole_units, with_visible_weights
from partout.methods.linear.program import ABSENT, Program, delayed
from partout.methods.settings import Formulation
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import simulate
from partout.model.plan import SERVICE_TOLERANCE
from partout.model.problem import Problem

_MOST_TRACED = 40_000
"""Columns for following sales back to lots. With more, HiGHS cannot solve even the relaxation in a level's time."""

_CELLS_PER_COLUMN = 100
"""Keeps the tables of a long, sparse horizon to a few million cells."""


class CostProgram(NamedTuple):
    program: Program
    lots: Ints
    """The columns: shape (products, periods), like `setups`."""
    setups: Ints
    disposals: Ints
    """Shape (parts, periods)."""
    largest_lot: Floats
    """The big M of each lot."""


def cost_program(problem: Problem, service: float, formulation: Formulation) -> CostProgram:
    """Minimise cost at a service level of at least `service`."""
    problem, program = with_visible_weights(problem), Program()
    products, parts, periods = problem.products, problem.parts, problem.periods
    strong = formulation == "strong"
    largest = cost_lot_limits(problem).each
    if not strong:
        largest = np.broadcast_to(largest.max(axis=1, keepdims=True), largest.shape)

    possible = largest > 0 if strong else True
    unit_cost, setup_cost = problem.unit_cost[:, None], problem.setup_cost[:, None]
    lots = program.add_columns("lot", products, periods, where=possible, cost=unit_cost, upper=largest, whole=True)
    setups = program.add_columns("setup", products, periods, where=possible, cost=setup_cost, upper=1, whole=True)
    needs_setup = program.add_rows("needs_setup", products, periods, where=possible, upper=0)
    program.add_terms(needs_setup, lots)
    program.add_terms(needs_setup, setups, -largest)
    disposals = program.add_columns(
        "dispose", parts, periods, where=problem.disposable[:, None], cost=problem.disposal_cost[:, None]
    )
    model = CostProgram(program, lots, setups, disposals, largest)
    _add_capacity(problem, model)

    lost = program.add_columns(
        "lost", parts, periods, where=problem.demand > 0, cost=problem.lost_sale_cost[:, None], upper=problem.demand
    )
    traced = _parts_to_trace(problem, model) if strong else np.zeros(len(parts), dtype=np.bool_)
    balance = _add_balances(problem, model, ~traced, problem.supply - problem.demand, ("stock", "balance"))
    program.add_terms(balance, lost, -1)
    program.add_terms(balance[problem.yield_part], _arriving(problem, lots), -problem.yield_quantity[:, None])
    if traced.any():
        _add_traced_sales(problem, model, traced, lost)

    most_lost = (1 - service) * problem.weighted_demand
    # Disposals are continuous, so with them a cheapest plan may lose a fraction of a unit.
    if strong and loses_whole_units(problem) and not problem.disposable.any():
        most_lost = math.floor(most_lost + SERVICE_TOLERANCE * problem.weighted_demand)
    program.add_terms(program.add_rows("service_level", upper=most_lost), lost, problem.weight[:, None])
    return model


def _arriving(problem: Problem, columns: Ints) -> Ints:
    """Per yield and period, the column of the lot whose parts arrive then."""
    return delayed(columns, problem.lead_time)[problem.yield_product]


def _add_capacity(problem: Problem, model: CostProgram) -> None:
    program, limited = model.program, np.isfinite(problem.capacity)
    allowed = limited & (problem.max_overtime > 0)
    overtime = program.add_columns(
        "overtime", problem.periods, where=allowed, cost=problem.overtime_cost, upper=problem.max_overtime
    )
    load = program.add_rows("capacity", problem.periods, where=limited, upper=problem.capacity)
    program.add_terms(load, model.lots, problem.operation_time[:, None])
    program.add_terms(load, model.setups, problem.setup_time[:, None])
    program.add_terms(load, overtime, -1)


def _add_balances(problem: Problem, model: CostProgram, which: Bools, given: Floats, names: tuple[str, str]) -> Ints:
    """Rows of: stock - last period's stock + disposals + lots = given. The caller adds other arrivals and sales."""
    program, axes, where = model.program, (problem.parts, problem.periods), which[:, None]
    given = given.copy()
    given[:, 0] += problem.initial_stock
    stock = program.add_columns(names[0], *axes, where=where, cost=problem.holding_cost[:, None])
    balance = program.add_rows(names[1], *axes, where=where, lower=given, upper=given)
    program.add_terms(balance, stock)
    program.add_terms(balance, delayed(stock), -1)
    program.add_terms(balance, model.disposals)
    stocked = problem.stock_part >= 0
    program.add_terms(balance[problem.stock_part[stocked]], model.lots[stocked])
    return balance


def _parts_to_trace(problem: Problem, model: CostProgram) -> Bools:
    """All parts with demand and a source, or as many as fit: those with the most demand for their columns."""
    later_demands = np.cumsum(problem.demand[:, ::-1] > 0, axis=1)[:, ::-1]
    per_yield = (later_demands[problem.yield_part] * (_arriving(problem, model.lots) != ABSENT)).sum(axis=1)
    # A traced yield also takes periods x periods of memory, however few columns it has.
    per_yield = np.maximum(per_yield, (per_yield > 0) * len(problem.periods) ** 2 / _CELLS_PER_COLUMN)
    columns = np.bincount(problem.yield_part, per_yield, len(problem.parts))
    order = np.argsort(-problem.weight * problem.demand.sum(axis=1) / np.maximum(columns, 1), kind="stable")
    traced = columns > 0
    traced[order[np.cumsum(columns[order]) > _MOST_TRACED]] = False
    return traced


def _add_traced_sales(problem: Problem, model: CostProgram, traced: Bools, lost: Ints) -> None:
    """Split what each lot releases into units for each later demand, which pay their own holding, and a surplus."""
    program, parts, periods = model.program, problem.parts, problem.periods
    period = np.arange(len(periods))

    # A part that can only be sold or held sells its own stock and supply first, so only its net demand is left to
    # decide, and its surplus is held to the end. Any other part keeps a balance of its stock that no sale waits for.
    only_sold = traced & ~problem.disposable & ~np.isin(np.arange(len(parts)), problem.stock_part)
    idle = simulate(problem, 0)
    wanted = np.where(only_sold[:, None], idle.lost, problem.demand)
    if fixed_cost := float(problem.holding_cost[only_sold] @ idle.stock[only_sold].sum(axis=1)):
        program.add_columns("holding_of_given_stock", cost=1, lower=fixed_cost, upper=fixed_cost)
    balance = _add_balances(problem, model, traced & ~only_sold, problem.supply, ("spare_stock", "spare_balance"))
    demand = program.add_rows("demand", parts, periods, where=traced[:, None] & (lost >= 0), lower=wanted, upper=wanted)
    program.add_terms(demand, lost)

    given = given_so_far(problem)
    has_given = (traced & ~only_sold)[:, None] & (given > 0) & (wanted > 0)
    from_given = program.add_columns("sell_given", parts, periods, where=has_given)
    program.add_terms(demand, from_given)
    program.add_terms(balance, from_given)
    within_given = program.add_rows("given", parts, periods, where=has_given, upper=given)
    some = has_given.any(axis=1)
    program.add_terms(within_given[some, :, None], from_given[some, None, :], period[:, None] >= period)

    entries = traced[problem.yield_part]
    part, quantity = problem.yield_part[entries], problem.yield_quantity[entries, None]
    pairs = [(problem.products[r], parts[i]) for r, i in zip(problem.yield_product[entries], part, strict=True)]
    lots, setups = _arriving(problem, model.lots)[entries], _arriving(problem, model.setups)[entries]
    holding = problem.holding_cost[part, None]
    held_to_end = only_sold[part, None] * holding * (len(periods) - period)
    surplus = program.add_columns("surplus", pairs, periods, where=lots != ABSENT, cost=held_to_end)
    release = program.add_rows("release", pairs, periods, where=lots != ABSENT, lower=0, upper=0)
    program.add_terms(release, lots, -quantity)
    program.add_terms(release, surplus)
    program.add_terms(balance[part], surplus, -1)

    # Axes: yield, period of arrival, period of sale.
    wait = period - period[:, None]
    possible = (lots != ABSENT)[:, :, None] & (wait >= 0) & (wanted[part, None, :] > 0)
    sell = program.add_columns("sell", pairs, periods, periods, where=possible, cost=holding[:, :, None] * wait)
    program.add_terms(release[:, :, None], sell)
    program.add_terms(demand[part, None, :], sell)
    needs_setup = program.add_rows("sale_needs_setup", pairs, periods, periods, where=possible, upper=0)
    program.add_terms(needs_setup, sell)
    program.add_terms(needs_setup, setups[:, :, None], -wanted[part, None, :])
