"""The model's rules, a function for each. Every program is put together from these."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from partout.methods.linear.lot_limits import LotLimits
from partout.methods.linear.program import ABSENT, Program, delayed
from partout.model.arrays import Floats, Ints, dot
from partout.model.problem import Problem


class Lots(NamedTuple):
    """The columns of the lots and of their setups. All tables have shape (products, periods)."""

    units: Ints
    setups: Ints
    limits: LotLimits
    before: Ints | int = ABSENT
    """Where `units` counts all units so far, the column of the period before: a lot is then the difference."""

    def add_to(self, program: Program, rows: Ints, factors: ArrayLike = 1) -> None:
        program.add_terms(rows, self.units, factors)
        program.add_terms(rows, self.before, np.negative(factors))


def add_lots(program: Program, problem: Problem, limits: LotLimits, where: ArrayLike, *, whole: bool) -> Lots:
    """Lots and setups, with their costs. Their bounds hold the firm lots and `max_lot`."""
    axes, least = (problem.products, problem.periods), limits.least
    unit_cost, setup_cost = problem.unit_cost[:, None], problem.setup_cost[:, None]
    units = program.add_columns("lot", *axes, where=where, cost=unit_cost, lower=least, upper=limits.each, whole=whole)
    setups = program.add_columns("setup", *axes, where=where, cost=setup_cost, lower=least > 0, upper=1, whole=whole)
    return Lots(units, setups, limits)


def add_setups(program: Program, problem: Problem, lots: Lots) -> None:
    """No lot without its setup."""
    rows = program.add_rows("needs_setup", problem.products, problem.periods, where=lots.setups != ABSENT, upper=0)
    lots.add_to(program, rows)
    program.add_terms(rows, lots.setups, -lots.limits.each)


def add_min_lots(program: Program, problem: Problem, lots: Lots) -> None:
    """A free lot that is set up is at least the smallest allowed."""
    smallest = problem.lot_range[0][:, None]
    ruled = (lots.setups != ABSENT) & np.isnan(problem.firm) & (smallest > problem.lot_multiple[:, None])
    rows = program.add_rows("min_lot", problem.products, problem.periods, where=ruled, lower=0)
    lots.add_to(program, rows)
    program.add_terms(rows, lots.setups, -smallest)


def add_lot_multiples(program: Program, problem: Problem, lots: Lots) -> Ints:
    """A free lot is a whole number of multiples. Returns the columns of those numbers."""
    axes, step = (problem.products, problem.periods), problem.lot_multiple[:, None]
    ruled = (lots.limits.each > 0) & np.isnan(problem.firm) & (step > 1)
    multiples = program.add_columns("multiples", *axes, where=ruled, upper=lots.limits.each // step, whole=True)
    rows = program.add_rows("lot_multiple", *axes, where=ruled, lower=0, upper=0)
    lots.add_to(program, rows)
    program.add_terms(rows, multiples, -step)
    return multiples


def add_capacity(program: Program, problem: Problem, lots: Lots, where: ArrayLike, *, paid: bool) -> None:
    """Each centre's load fits its capacity and overtime.

    Unless overtime is `paid`, it has no columns, and all that is allowed counts as capacity.
    """
    centres = problem.work_centres
    # The main centre's name is empty, and stays out of the names of its rows.
    axes = [(name,) if name else () for name in centres.names], problem.periods
    most = centres.capacity if paid else centres.capacity + centres.max_overtime
    limited = np.isfinite(most) & np.asarray(where, dtype=np.bool_)
    allowed = limited & (centres.max_overtime > 0) & paid
    overtime = program.add_columns(
        "overtime", *axes, where=allowed, cost=centres.overtime_cost, upper=centres.max_overtime
    )
    rows = program.add_rows("capacity", *axes, where=limited, upper=most)
    lots.add_to(program, rows[:, None, :], centres.operation_time[:, :, None])
    program.add_terms(rows[:, None, :], lots.setups, centres.setup_time[:, :, None])
    program.add_terms(rows, overtime, -1)


def add_disposals(program: Program, problem: Problem) -> Ints:
    """Scrap that earns money has a negative cost."""
    where, cost = problem.disposable[:, None], problem.disposal_cost[:, None]
    return program.add_columns("dispose", problem.parts, problem.periods, where=where, cost=cost)


def add_lost_sales(program: Program, problem: Problem) -> Ints:
    """A lost sale also forgoes its price, so that the objective is cost less revenue."""
    if problem.priced:
        program.add_constant("revenue_of_all_demand", -dot(problem.sale_price, problem.demand.sum(axis=1)))
    cost = (problem.lost_sale_cost + problem.sale_price)[:, None]
    axes = problem.parts, problem.periods
    return program.add_columns("lost", *axes, where=problem.demand > 0, cost=cost, upper=problem.demand)


def add_stock(program: Program, problem: Problem, where: ArrayLike, given: Floats, prefix: str = "") -> Ints:
    """Rows of: stock - last period's stock = given, for the caller to add what comes and goes."""
    axes, given = (problem.parts, problem.periods), given.copy()
    given[:, 0] += problem.initial_stock
    stock = program.add_columns(f"{prefix}stock", *axes, where=where, cost=problem.holding_cost[:, None])
    rows = program.add_rows(f"{prefix}balance", *axes, where=where, lower=given, upper=given)
    program.add_terms(rows, stock)
    program.add_terms(rows, delayed(stock), -1)
    return rows


def add_takes(program: Program, problem: Problem, rows: Ints, units: Ints, sign: int = 1) -> None:
    """Add to each part's rows the units that lots take from its stock, in every way of opening it."""
    stocked = problem.stock_part >= 0
    program.add_terms(rows[problem.stock_part[stocked]], units[stocked], sign)


def add_yields(program: Program, problem: Problem, rows: Ints, units: Ints, sign: int = 1) -> None:
    """Add to each part's rows what lots release, after their lead time."""
    used = (rows != ABSENT).any(axis=1)[problem.yield_part]
    released = delayed(units, problem.lead_time)[problem.yield_product[used]]
    program.add_terms(rows[problem.yield_part[used]], released, sign * problem.yield_quantity[used, None])


def add_service_level(program: Program, problem: Problem, lost: Ints, most_lost: float = math.inf) -> int:
    """The row that limits the weighted lost demand."""
    row = program.add_rows("service_level", upper=most_lost)
    program.add_terms(row, lost, problem.weight[:, None])
    return int(row)
