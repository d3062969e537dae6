"""The program that maximises service whatever the cost.

Its columns are the units taken apart *so far*. With sales as early as possible, a part's lost demand is the worst gap
between its demand so far and its stock had nothing been sold. So a part needs one column, and neither stock nor sales.
"""

from typing import NamedTuple

import numpy as np

from partout.methods.linear import rules
from partout.methods.linear.lot_limits import LotLimits, given_so_far, hard_capacity, lot_limits, needed_lots
from partout.methods.linear.program import ABSENT, Program, delayed, values_of
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import net_arrivals
from partout.model.problem import Problem

_MOST_GAP_ROWS = 8_000
"""With more rows for the parts than this, the simplex method takes many seconds."""


class ServiceProgram(NamedTuple):
    program: Program
    so_far: Ints
    """The columns: shape (products, periods), like the next two."""
    setups: Ints
    multiples: Ints
    lost: Ints
    """Shape (parts,)."""
    in_stock: Ints
    """The rows that keep lots within the stock: shape (parts, periods)."""

    def lots(self, solution: Floats) -> Floats:
        so_far = values_of(self.so_far, solution)
        return np.maximum(np.diff(so_far, axis=1, prepend=0), 0)


def service_lot_limits(problem: Problem) -> LotLimits:
    """Limits that some plan of the highest service keeps to: units that no demand needs can be left whole."""
    return lot_limits(problem, needed_lots(problem))


def counted_parts(problem: Problem) -> Bools:
    """The parts that the service level depends on."""
    return (problem.weight > 0) & problem.demand.any(axis=1)


def is_large(problem: Problem) -> bool:
    """Whether a row for every demand is too much to solve quickly."""
    return bool(np.count_nonzero(problem.demand[counted_parts(problem)]) > _MOST_GAP_ROWS)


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
    axes, centres = (problem.products, problem.periods), problem.work_centres
    so_far = program.add_columns("so_far", *axes, upper=limits.so_far, whole=whole)
    can_bind = centres.load(limits.each) > hard_capacity(problem)
    has_min = whole & (problem.lot_range[0] > problem.lot_multiple)
    matters = (((centres.setup_time.T > 0) @ can_bind) | has_min[:, None]) & (limits.each > 0)
    setups = program.add_columns("setup", *axes, where=matters, lower=limits.least > 0, upper=1, whole=whole)
    lots = rules.Lots(so_far, setups, limits, delayed(so_far))
    lots.add_to(program, program.add_rows("lot", *axes, lower=limits.least, upper=limits.each))
    rules.add_setups(program, problem, lots)
    multiples = np.full(so_far.shape, ABSENT)
    if whole:
        rules.add_min_lots(program, problem, lots)
        multiples = rules.add_lot_multiples(program, problem, lots)
    rules.add_capacity(program, problem, lots, can_bind, paid=False)

    axes, gaps = (problem.parts, problem.periods), uncovered(problem)
    is_product = np.isin(np.arange(len(problem.parts)), problem.stock_part)[:, None]
    # Unless lots take from a part's stock, its gap can be worst only in a period with demand that is not covered.
    can_be_worst = counted[:, None] & (is_product | ((problem.demand > 0) & (gaps > 0)))
    lost = program.add_columns("lost", problem.parts, where=counted, cost=problem.weight)
    gap = program.add_rows("gap", *axes, where=can_be_worst, lower=gaps)
    program.add_terms(gap, lost[:, None])
    in_stock = program.add_rows("in_stock", *axes, where=is_product, lower=-given_so_far(problem))
    for rows in gap, in_stock:
        rules.add_yields(program, problem, rows, so_far)
        rules.add_takes(program, problem, rows, so_far, -1)
    return ServiceProgram(program, so_far, setups, multiples, lost, in_stock)
