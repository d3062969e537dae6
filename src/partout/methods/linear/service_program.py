"""The program that maximises service whatever the cost.

Its columns are the units taken apart *so far*. With sales as early as possible, a part's lost demand is the worst gap
between its demand so far and its stock had nothing been sold. So a part needs one column, and neither stock nor sales.
"""

from typing import NamedTuple

import numpy as np

from partout.methods.linear.lot_limits import LotLimits, given_so_far, hard_capacity, lot_limits, needed_lots
from partout.methods.linear.program import ABSENT, Program, delayed
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import net_arrivals
from partout.model.problem import Problem

_MOST_GAP_ROWS = 20_000
"""With more parts x periods than this, the simplex method takes many seconds."""


class ServiceProgram(NamedTuple):
    program: Program
    so_far: Ints
    """The columns: shape (products, periods), like `setups`."""
    setups: Ints
    lost: Ints
    """Shape (parts,)."""


def service_lot_limits(problem: Problem) -> LotLimits:
    """Limits that some plan of the highest service keeps to: units that no demand needs can be left whole."""
    return lot_limits(problem, needed_lots(problem))


def counted_parts(problem: Problem) -> Bools:
    """The parts that the service level depends on."""
    return (problem.weight > 0) & problem.demand.any(axis=1)


def is_large(problem: Problem) -> bool:
    """Whether a row for every part and period is too much to solve quickly."""
    return bool(counted_parts(problem).sum() * len(problem.periods) > _MOST_GAP_ROWS)


def uncovered(problem: Problem) -> Floats:
    """Per part and period: the demand so far that initial stock and supply do not cover."""
    gaps: Floats = np.cumsum(problem.demand, axis=1) - given_so_far(problem)
    return gaps


def gaps_under(problem: Problem, lots: Floats) -> Floats:
    """Per part and period: the demand so far that is not covered when the lots are run."""
    gaps: Floats = np.cumsum(problem.demand - net_arrivals(problem, lots), axis=1) - problem.initial_stock[:, None]
    return gaps


def service_program(problem: Problem, limits: LotLimits, counted: Bools, *, whole: bool) -> ServiceProgram:
    """Minimise the weighted lost demand of the `counted` parts."""
    program = Program()
    products, parts, periods = problem.products, problem.parts, problem.periods
    so_far = program.add_columns("so_far", products, periods, upper=limits.so_far, whole=whole)
    before = delayed(so_far)

    def add_lots(rows: Ints, factors: Floats | float) -> None:
        program.add_terms(rows, so_far, factors)
        program.add_terms(rows, before, -factors)

    add_lots(program.add_rows("lot", products, periods, lower=0, upper=limits.each), 1.0)

    most_load = hard_capacity(problem)
    can_bind = problem.operation_time @ limits.each + problem.setup_time @ (limits.each > 0) > most_load
    timed = can_bind & (problem.setup_time[:, None] > 0) & (limits.each > 0)
    setups = program.add_columns("setup", products, periods, where=timed, upper=1, whole=whole)
    needs_setup = program.add_rows("needs_setup", products, periods, where=timed, upper=0)
    add_lots(needs_setup, 1.0)
    program.add_terms(needs_setup, setups, -limits.each)
    load = program.add_rows("load", periods, where=can_bind, upper=most_load)
    add_lots(load, problem.operation_time[:, None])
    program.add_terms(load, setups, problem.setup_time[:, None])

    stocked = problem.stock_part >= 0
    is_product = np.isin(np.arange(len(parts)), problem.stock_part)[:, None]
    gaps = uncovered(problem)
    # Unless lots take from a part's stock, its gap can be worst only in a period with demand that is not covered.
    can_be_worst = counted[:, None] & (is_product | ((problem.demand > 0) & (gaps > 0)))
    lost = program.add_columns("lost", parts, where=counted, cost=problem.weight)
    gap = program.add_rows("gap", parts, periods, where=can_be_worst, lower=gaps)
    program.add_terms(gap, lost[:, None])
    in_stock = program.add_rows("in_stock", parts, periods, where=is_product, lower=-given_so_far(problem))
    released = delayed(so_far, problem.lead_time)
    for rows in gap, in_stock:
        used = (rows != ABSENT).any(axis=1)[problem.yield_part]
        part, product = problem.yield_part[used], problem.yield_product[used]
        program.add_terms(rows[part], released[product], problem.yield_quantity[used, None])
        program.add_terms(rows[problem.stock_part[stocked]], so_far[stocked], -1)
    return ServiceProgram(program, so_far, setups, lost)
