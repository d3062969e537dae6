"""Results as plain tables: the rows of the CSV files, and the same as data frames."""

from dataclasses import fields
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from partout.analysis.shortages import Explanation, explain
from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE, Costs, Outcome
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.wording.choice import cost_of_next_percent
from partout.wording.phrases import centre_names

if TYPE_CHECKING:
    import pandas as pd

Rows = list[list[Any]]
"""A header, then the rows. None is a blank cell."""

DISASSEMBLE, DISPOSE = "disassemble", "dispose"
SCHEDULES_HEADER = ("plan", "period", "action", "item", "quantity")


def frames(result: Front | Plan | Explanation) -> dict[str, "pd.DataFrame"]:
    """A result as pandas data frames, by name.

    A front gives "front" and "schedules", as in its CSV files. A plan, or its explanation, gives "summary",
    "schedule", "disposals" and "stock" (each with a column per period), "work_orders", "load", "shortages" and
    "surplus".
    """
    try:
        import pandas as pd  # noqa: PLC0415 - an optional extra
    except ImportError:
        raise ImportError("Data frames need pandas. Install it with: python -m pip install pandas") from None

    def frame(rows: Rows) -> pd.DataFrame:
        table = pd.DataFrame(rows[1:], columns=rows[0])
        return table.astype({name: float for name in _OFTEN_BLANK if name in table})

    if isinstance(result, Front):
        return {"front": frame(front_table(result)), "schedules": frame(schedules_table(result))}
    if not isinstance(result, Plan | Explanation):
        raise InputError(f"Expected a Front or a Plan, not {type(result).__name__}.")
    explanation = explain(result) if isinstance(result, Plan) else result
    plan, problem = explanation.plan, explanation.plan.problem
    periods = pd.Index(problem.periods, name="period")
    parts = pd.Index(problem.parts, name="part")
    shortages = [
        [shortage.part, period, units, shortage.cause, shortage.reason, ", ".join(shortage.centres)]
        for shortage in explanation.shortages()
        for period, units in zip(problem.periods, shortage.by_period, strict=True)
        if units
    ]
    header = ["part", "period", "units", "cause", "reason", *["centres"] * bool(problem.centres)]
    surplus = [[left.part, left.units, left.holding_cost] for left in explanation.surplus()]
    return {
        "summary": frame([list(figures(plan)), list(figures(plan).values())]),
        "schedule": pd.DataFrame(plan.lots, pd.Index(problem.products, name="product"), periods, copy=True),
        "disposals": pd.DataFrame(plan.disposals, parts, periods, copy=True),
        "stock": pd.DataFrame(explanation.outcome.stock, parts, periods, copy=True),
        "work_orders": frame(orders_table(plan)),
        "load": frame(load_table(plan, explanation.outcome)),
        "shortages": frame([header, *(row[: len(header)] for row in shortages)]),
        "surplus": frame([["part", "units", "holding_cost"], *surplus]),
    }


_OFTEN_BLANK = ("lower_bound", "profit_bound", "cost_of_next_percent", "capacity", "max_overtime")
"""Columns that stay numeric even when every cell is blank."""


def figures(plan: Plan) -> dict[str, Any]:
    """A plan's headline figures, by column name."""
    expected = {"expected_service_level": plan.expected_service_level, "expected_cost": plan.expected_cost}
    earnings: dict[str, float | None] = {}
    if plan.problem.priced:
        earnings = {"revenue": plan.revenue, "profit": plan.profit, "profit_bound": plan.profit_bound}
        expected |= {"expected_revenue": plan.expected_revenue, "expected_profit": plan.expected_profit}
    return {
        "service_level": plan.service_level,
        "cost": plan.cost,
        **earnings,
        **{f"{kind.name}_cost": getattr(plan.costs, kind.name) for kind in fields(Costs)},
        "lost_sales": units_lost(plan),
        "service_target": plan.service_target,
        "lower_bound": plan.lower_bound,
        "status": plan.status,
        **({} if plan.expected_cost is None else expected),
    }


def units_lost(plan: Plan) -> float:
    """Without the noise of summing fractions, which would write 336 as 335.99999999999994."""
    return round(plan.lost_sales, 9)


def front_table(front: Front) -> Rows:
    """A row per plan, numbered from 1."""
    rows = [
        {"plan": number, **figures(plan), "cost_of_next_percent": slope}
        for number, (plan, slope) in enumerate(zip(front, cost_of_next_percent(front), strict=True), 1)
    ]
    header = list(dict.fromkeys(chain(*rows)))
    return [header, *([row.get(name) for name in header] for row in rows)]


def schedules_table(front: Front) -> Rows:
    """A row per lot and per disposal of every plan."""
    periods, items = front.problem.periods, order_items(front.problem)
    rows: Rows = [list(SCHEDULES_HEADER)]
    for number, plan in enumerate(front, 1):
        orders = zip(*(column.tolist() for column in scheduled(plan)), strict=True)
        rows += ([number, periods[t], *items[k], quantity] for t, k, quantity in orders)
    return rows


def order_items(problem: Problem) -> list[tuple[str, str]]:
    """Each action and item, in a period's order: lots, each after those that release its product, then disposals."""
    parts = problem.parts if problem.disposable.any() else ()
    return [*((DISASSEMBLE, problem.products[r]) for r in problem.product_order), *((DISPOSE, part) for part in parts)]


def scheduled(plan: Plan) -> tuple[Ints, Ints, Floats | Ints]:
    """The `_orders` of a plan as it is. One that does nothing has a lot of 0, so that no plan is absent."""
    periods, items, quantities = _orders(plan, plan.disposals)
    if periods.size:
        return periods, items, quantities
    first = np.flatnonzero(plan.problem.product_order == 0)
    return first * 0, first, first * 0


def whole_units(disposals: Floats) -> Floats:
    """Each part's running total is rounded down, so that nothing is scrapped before it is there."""
    so_far: Floats = np.floor(np.cumsum(np.maximum(disposals, 0), axis=1) + TOLERANCE / 2)
    return np.diff(so_far, axis=1, prepend=0)


def whole_disposals(plan: Plan) -> Floats:
    return whole_units(plan.disposals) if plan.problem.disposable.any() else plan.disposals


def has_fractions(plan: Plan) -> bool:
    """Whether rounding to whole units changes the disposals."""
    return bool(np.abs(plan.disposals - np.rint(plan.disposals)).max(initial=0) > TOLERANCE)


def orders_header(problem: Problem) -> list[str]:
    further = [*(f"work_time at {name}" for name in problem.centres), *["takes"] * bool(problem.takes)]
    return ["order", "period", "action", "item", "quantity", "due_period", "work_time", *further]


def orders_table(plan: Plan) -> Rows:
    """A row per lot and per disposal, in whole units, in the order in which they can be carried out."""
    problem, centres = plan.problem, plan.problem.work_centres
    product = {name: r for r, name in enumerate(problem.products)}
    rows: Rows = [orders_header(problem)]
    items, orders = order_items(problem), _orders(plan, whole_disposals(plan))
    for number, (t, k, units) in enumerate(zip(*(column.tolist() for column in orders), strict=True), 1):
        (action, item), quantity = items[k], int(units)
        due, times = problem.periods[t : t + 1], [0.0] * len(centres.names)
        takes: list[str | None] = [None] * bool(problem.takes)
        if action == DISASSEMBLE:
            r = product[item]
            due = problem.periods[t + problem.lead_time[r] :]
            times = (centres.setup_time[:, r] + quantity * centres.operation_time[:, r]).round(9).tolist()
            takes = [taken or item for taken in problem.takes[r : r + 1]]
        rows.append([number, problem.periods[t], action, item, quantity, due[0] if due else None, *times, *takes])
    return rows


def load_table(plan: Plan, outcome: Outcome) -> Rows:
    """A row per period; with several centres, per centre and period. An unlimited capacity or overtime is blank."""
    problem, centres = plan.problem, plan.problem.work_centres
    columns = {
        "load": outcome.load_by_centre,
        "capacity": centres.capacity,
        "overtime": outcome.overtime_by_centre,
        "max_overtime": centres.max_overtime,
        "overtime_cost": outcome.overtime_by_centre * centres.overtime_cost,
    }
    values = np.array([column.ravel() for column in columns.values()]).T
    cells = np.where(np.isfinite(values), values.astype(object), None).tolist()  # type: ignore[call-overload]
    labels = [(centre, period) for centre in centre_names(problem) for period in problem.periods]
    rows = [["centre", "period", *columns], *([*label, *row] for label, row in zip(labels, cells, strict=True))]
    return rows if problem.centres else [row[1:] for row in rows]


def _orders(plan: Plan, disposals: Floats) -> tuple[Ints, Ints, Floats | Ints]:
    """The period, the place in `order_items` and the quantity of each lot and disposal, period by period."""
    lots = plan.lots[plan.problem.product_order]
    table = np.vstack([lots, disposals]) if plan.problem.disposable.any() else lots
    periods, items = np.nonzero(table.T != 0)
    return periods, items, table[items, periods]
