"""The orders that are handed to an ERP system, whichever it is."""

from typing import NamedTuple

from partout.analysis.tables import DISASSEMBLE, orders_table
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.writing.cells import Rows


class Order(NamedTuple):
    period: str
    item: str
    """What leaves stock."""
    quantity: float
    product: int | None
    """The product whose lot this is; None for a disposal."""


class Release(NamedTuple):
    problem: Problem
    periods: tuple[str, ...]
    orders: list[Order]
    """In the order in which they can be carried out."""
    warehouse: str


class Import(NamedTuple):
    tables: dict[str, Rows]
    notes: list[str]


def release(plan: Plan, periods: int, warehouse: str) -> Release:
    """The work orders of the first periods."""
    problem = plan.problem
    released = problem.periods[:periods]
    products = {name: k for k, name in enumerate(problem.products)}
    header, *rows = orders_table(plan)
    orders = []
    for row in (dict(zip(header, row, strict=True)) for row in rows):
        if row["period"] in released:
            product = products[row["item"]] if row["action"] == DISASSEMBLE else None
            taken = problem.takes[product] if problem.takes and product is not None else ""
            orders.append(Order(row["period"], taken or row["item"], row["quantity"], product))
    return Release(problem, released, orders, warehouse)


def holding(name: str, count: int, what: str, how: str) -> str:
    """What a file holds and, if anything, how it is imported."""
    return f"{name} has {count:,} {what}. {how}" if count else f"{name} has no orders, so there is nothing to import."
