"""Whether the firm lots can be run, and the free lots that must feed them."""

from dataclasses import replace

import numpy as np

from partout.methods import highs
from partout.methods.linear.lot_limits import hard_capacity
from partout.methods.linear.service_program import service_lot_limits, service_program
from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE, Breach, simulate
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem

_STEPS = 20_000
"""The most work on feeding the firm lots. Only a shop that they fill to the last minute needs more than a few."""


def runnable_lots(problem: Problem) -> Ints:
    """The firm lots, and free lots that release the subassemblies for them. Raises `InputError` if there are none."""
    firm = np.nan_to_num(problem.firm)
    if not firm.any() or not (breaches := simulate(problem, firm).breaches):
        return firm.astype(np.int64)
    if faults := [_overload(problem, firm, breach) for breach in breaches if breach.rule == "capacity"]:
        raise InputError(*faults)
    lots, proven = _feed(problem)
    if breaches := simulate(problem, lots).breaches:
        first = {breach.name: breach for breach in reversed(breaches) if breach.rule == "stock"}
        raise InputError(*(_shortage(problem, firm, breach, proven) for breach in reversed(first.values())))
    return lots.astype(np.int64)


def _feed(problem: Problem) -> tuple[Floats, bool]:
    """The lots that leave the firm ones least short of stock, and whether that is proven."""
    problem = replace(problem, demand=np.zeros(1))
    limits = service_lot_limits(problem)
    model = service_program(problem, limits, np.zeros(len(problem.parts), dtype=np.bool_), whole=True)
    taken, stocked = np.zeros(problem.demand.shape), problem.stock_part >= 0
    np.add.at(taken, problem.stock_part[stocked], np.cumsum(limits.least, axis=1)[stocked])
    short = model.program.add_columns("short", problem.parts, problem.periods, where=taken > 0, cost=1, upper=taken)
    model.program.add_terms(model.in_stock, short)
    solver = highs.load(model.program, mip_feasibility_tolerance=TOLERANCE / 10, mip_abs_gap=TOLERANCE / 10)
    answer = highs.minimise(solver, None, steps=_STEPS)
    lots = limits.least if answer.solution is None else np.rint(model.lots(answer.solution))
    return lots, answer.bound > TOLERANCE


def _overload(problem: Problem, firm: Floats, breach: Breach) -> Fault:
    centres, t = problem.work_centres, problem.periods.index(breach.period)
    centre = centres.names.index(breach.name)
    load = centres.operation_time[centre] * firm[:, t] + centres.setup_time[centre] * (firm[:, t] > 0)
    products = np.argsort(-load, kind="stable")[: np.count_nonzero(load)]
    where = f' at "{breach.name}"' if breach.name else ""
    message = (
        f"{_cannot_run(problem, firm, products, t)}: the load{where} is {load.sum():,.6g}, and capacity with any "
        f"overtime allowed is {hard_capacity(problem)[centre, t]:,.6g}."
    )
    fix = "Lower or move a firm lot, or raise capacity or max_overtime."
    return Fault(message, fix, "firm", column=breach.period, item=problem.products[products[0]])


def _shortage(problem: Problem, firm: Floats, breach: Breach, proven: bool) -> Fault:
    part = problem.parts.index(breach.name)
    taking = firm * (problem.stock_part == part)[:, None]
    t = int(np.flatnonzero(taking[:, : problem.periods.index(breach.period) + 1].any(axis=0))[-1])
    products = np.flatnonzero(taking[:, t])
    message = f'{_cannot_run(problem, firm, products, t)}: the stock of "{breach.name}" is {breach.amount:,.6g} short'
    fix = f'Lower the lot, move it later, or add supply of "{breach.name}".'
    if part in problem.yield_part:
        message += ", and no lots " + ("can" if proven else "were found that") + " release enough of it in time"
        fix += " Or check the supply, lead time, lot sizes and capacity of the products that yield it."
    return Fault(f"{message}.", fix, "firm", column=problem.periods[t], item=problem.products[products[0]])


def _cannot_run(problem: Problem, firm: Floats, products: Ints, t: int) -> str:
    lots = [f'{firm[product, t]:,.0f} "{problem.products[product]}"' for product in products[:3]]
    lots += [f"{len(products) - 3} more"] * (len(products) > 3)
    what = f"lot of {lots[0]}" if len(lots) == 1 else f"lots of {', '.join(lots[:-1])} and {lots[-1]}"
    return f'The firm {what} in period "{problem.periods[t]}" cannot be run'
