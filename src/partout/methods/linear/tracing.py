"""The facility-location form: each sale is followed back to the lot that released it.

A fraction of a setup can then serve only that fraction of each demand, which makes the relaxation tight.
"""

import numpy as np

from partout.methods.linear.lot_limits import given_so_far
from partout.methods.linear.program import ABSENT, Program, delayed
from partout.methods.linear.rules import Lots, add_stock, add_takes
from partout.model.arrays import Bools, Ints
from partout.model.costing import simulate
from partout.model.problem import Problem

_MOST_TRACED = 40_000
"""Columns for following sales back to lots. With more, HiGHS cannot solve even the relaxation in a level's time."""

_CELLS_PER_COLUMN = 100
"""Keeps the tables of a long, sparse horizon to a few million cells."""


def _arriving(problem: Problem, columns: Ints) -> Ints:
    """Per yield and period, the column of the lot whose parts arrive then."""
    return delayed(columns, problem.lead_time)[problem.yield_product]


def parts_to_trace(problem: Problem, lots: Lots) -> Bools:
    """All parts with demand and a source, or as many as fit: those with the most demand for their columns."""
    later_demands = np.cumsum(problem.demand[:, ::-1] > 0, axis=1)[:, ::-1]
    per_yield = (later_demands[problem.yield_part] * (_arriving(problem, lots.units) != ABSENT)).sum(axis=1)
    # A traced yield also takes periods x periods of memory, however few columns it has.
    per_yield = np.maximum(per_yield, (per_yield > 0) * len(problem.periods) ** 2 / _CELLS_PER_COLUMN)
    columns = np.bincount(problem.yield_part, per_yield, len(problem.parts))
    order = np.argsort(-problem.weight * problem.demand.sum(axis=1) / np.maximum(columns, 1), kind="stable")
    traced = columns > 0
    traced[order[np.cumsum(columns[order]) > _MOST_TRACED]] = False
    return traced


def add_traced_sales(
    program: Program, problem: Problem, lots: Lots, traced: Bools, lost: Ints, disposals: Ints
) -> None:
    """Split what each lot releases into units for each later demand, which pay their own holding, and a surplus."""
    parts, periods = problem.parts, problem.periods
    period = np.arange(len(periods))

    # A part that can only be sold or held sells its own stock and supply first, so only its net demand is left to
    # decide, and its surplus is held to the end. Any other part keeps a balance of its stock that no sale waits for.
    only_sold = traced & ~problem.disposable & ~np.isin(np.arange(len(parts)), problem.stock_part)
    idle = simulate(problem, 0)
    wanted = np.where(only_sold[:, None], idle.lost, problem.demand)
    if fixed_cost := float(problem.holding_cost[only_sold] @ idle.stock[only_sold].sum(axis=1)):
        program.add_constant("holding_of_given_stock", fixed_cost)
    balance = add_stock(program, problem, (traced & ~only_sold)[:, None], problem.supply, "spare_")
    program.add_terms(balance, disposals)
    add_takes(program, problem, balance, lots.units)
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
    units, setups = _arriving(problem, lots.units)[entries], _arriving(problem, lots.setups)[entries]
    holding = problem.holding_cost[part, None]
    held_to_end = only_sold[part, None] * holding * (len(periods) - period)
    surplus = program.add_columns("surplus", pairs, periods, where=units != ABSENT, cost=held_to_end)
    release = program.add_rows("release", pairs, periods, where=units != ABSENT, lower=0, upper=0)
    program.add_terms(release, units, -quantity)
    program.add_terms(release, surplus)
    program.add_terms(balance[part], surplus, -1)

    # Axes: yield, period of arrival, period of sale.
    wait = period - period[:, None]
    possible = (units != ABSENT)[:, :, None] & (wait >= 0) & (wanted[part, None, :] > 0)
    sell = program.add_columns("sell", pairs, periods, periods, where=possible, cost=holding[:, :, None] * wait)
    program.add_terms(release[:, :, None], sell)
    program.add_terms(demand[part, None, :], sell)
    needs_setup = program.add_rows("sale_needs_setup", pairs, periods, periods, where=possible, upper=0)
    program.add_terms(needs_setup, sell)
    program.add_terms(needs_setup, setups[:, :, None], -wanted[part, None, :])
