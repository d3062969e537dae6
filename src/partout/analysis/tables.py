"""Results as plain tables: the rows of the CSV files, and the same as data frames."""

from collections.abc import Sequence
from dataclasses import fields
from itertools import chain
from typing import TYPE_CHECKING, Any

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.model.costing import Costs, Outcome
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan, standing

if TYPE_CHECKING:
    import pandas as pd

    from partout.analysis.shortages import Explanation

Rows = list[list[Any]]
"""A header, then the rows. None is a blank cell."""

DISASSEMBLE, DISPOSE = "disassemble", "dispose"


def frames(result: "Front | Plan | Explanation") -> dict[str, "pd.DataFrame"]:
    """A result as pandas data frames, by name.

    A front gives "front" and "schedules", as in its CSV files. A plan, or its explanation, gives "summary",
    "schedule", "disposals" and "stock" (each with a column per period), "work_orders", "load", "shortages" and
    "surplus".
    """
    from partout.analysis.shortages import Explanation, explain

    try:
        import pandas as pd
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
        [shortage.part, period, units, shortage.cause, shortage.reason]
        for shortage in explanation.shortages()
        for period, units in zip(problem.periods, shortage.by_period, strict=True)
        if units
    ]
    surplus = [[left.part, left.units, left.holding_cost] for left in explanation.surplus()]
    return {
        "summary": frame([list(figures(plan)), list(figures(plan).values())]),
        "schedule": pd.DataFrame(plan.lots, pd.Index(problem.products, name="product"), periods, copy=True),
        "disposals": pd.DataFrame(plan.disposals, parts, periods, copy=True),
        "stock": pd.DataFrame(explanation.outcome.stock, parts, periods, copy=True),
        "work_orders": frame(orders_table(plan)),
        "load": frame(load_table(plan, explanation.outcome)),
        "shortages": frame([["part", "period", "units", "cause", "reason"], *shortages]),
        "surplus": frame([["part", "units", "holding_cost"], *surplus]),
    }


_OFTEN_BLANK = ("lower_bound", "cost_of_next_percent", "capacity", "max_overtime")
"""Columns that stay numeric even when every cell is blank."""


def figures(plan: Plan) -> dict[str, Any]:
    """A plan's headline figures, by column name."""
    expected = {"expected_service_level": plan.expected_service_level, "expected_cost": plan.expected_cost}
    return {
        "service_level": plan.service_level,
        "cost": plan.cost,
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


def cost_of_next_percent(front: Front) -> list[float | None]:
    """Per plan, the cost of one more point of service: to the first plan about a point higher, or else to the top."""
    points = [standing(plan) for plan in front]
    slopes: list[float | None] = []
    for k, (service, cost) in enumerate(points):
        # Neighbours can lie a hair apart, and the slope between them says nothing.
        higher = next((point for point in points[k + 1 :] if point[0] >= service + 0.005), points[-1])
        slopes.append((higher[1] - cost) / (100 * (higher[0] - service)) if higher[0] > service else None)
    return slopes


def front_table(front: Front) -> Rows:
    """A row per plan, numbered from 1."""
    rows = [
        {"plan": number, **figures(plan), "cost_of_next_percent": slope}
        for number, (plan, slope) in enumerate(zip(front, cost_of_next_percent(front), strict=True), 1)
    ]
    header = list(dict.fromkeys(chain(*rows)))
    return [header, *([row.get(name) for name in header] for row in rows)]


def schedules_table(front: Front) -> Rows:
    """A row per lot and per disposal of every plan. A plan that does nothing has a lot of 0, so that none is absent."""
    problem = front.problem
    nothing = [(0, DISASSEMBLE, product, 0.0) for product in problem.products[:1]]
    rows: Rows = [["plan", "period", "action", "item", "quantity"]]
    for number, plan in enumerate(front, 1):
        rows += ([number, problem.periods[t], *order] for t, *order in _orders(plan) or nothing)
    return rows


def orders_table(plan: Plan) -> Rows:
    """A row per lot and per disposal, in the order in which they can be carried out."""
    problem = plan.problem
    product = {name: r for r, name in enumerate(problem.products)}
    rows: Rows = [["order", "period", "action", "item", "quantity", "due_period", "work_time"]]
    for number, (t, action, item, quantity) in enumerate(_orders(plan), 1):
        due, time = problem.periods[t : t + 1], 0.0
        if action == DISASSEMBLE:
            r = product[item]
            due = problem.periods[t + problem.lead_time[r] :]
            time = round(float(problem.setup_time[r] + quantity * problem.operation_time[r]), 9)
        rows.append([number, problem.periods[t], action, item, quantity, due[0] if due else None, time])
    return rows


def load_table(plan: Plan, outcome: Outcome) -> Rows:
    """A row per period. An unlimited capacity or overtime is blank."""
    problem = plan.problem
    columns = {
        "load": outcome.load,
        "capacity": problem.capacity,
        "overtime": outcome.overtime,
        "max_overtime": problem.max_overtime,
        "overtime_cost": outcome.overtime * problem.overtime_cost,
    }
    values = np.array(list(columns.values())).T
    cells = np.where(np.isfinite(values), values.astype(object), None).tolist()  # type: ignore[call-overload]
    return [["period", *columns], *([period, *row] for period, row in zip(problem.periods, cells, strict=True))]


def _orders(plan: Plan) -> list[tuple[int, str, str, float]]:
    """Period by period: lots, each after those that release its product, and then disposals."""
    problem = plan.problem
    kinds: list[tuple[str, Sequence[str], Floats | Ints]] = [
        (DISASSEMBLE, [problem.products[r] for r in problem.product_order], plan.lots[problem.product_order])
    ]
    if problem.disposable.any():
        kinds.append((DISPOSE, problem.parts, plan.disposals))
    orders: list[tuple[int, str, str, float]] = []
    for action, names, table in kinds:
        items, periods = np.nonzero(table)
        entries = zip(periods.tolist(), items.tolist(), table[items, periods].tolist(), strict=True)
        orders += ((t, action, names[k], quantity) for t, k, quantity in entries)
    return sorted(orders, key=lambda order: order[0])
