"""What makes a problem unsound although each of its numbers is fine: impossible lots, and scrap without limit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from partout.model.errors import Fault

_NOISE = 1e-9
"""A unit that earns less than this earns only rounding error."""


def rule_faults(problem: Any) -> Iterator[Fault]:
    """`problem` is a `Problem` whose columns are stored, and which calls this before it is handed out."""
    smallest, largest = problem.lot_range
    # A max_lot of 0 alone says that the product is never opened.
    for product in np.flatnonzero((smallest > largest) & ((problem.max_lot > 0) | (problem.min_lot > 0))):
        name, least, most = problem.products[product], problem.min_lot[product], problem.max_lot[product]
        if least > most:
            message, fix = f"has a min_lot of {least:g}, above its max_lot of {most:g}", "Lower one or raise the other."
        else:
            message = f"has no multiple of {problem.lot_multiple[product]} from {max(least, 1):g} to {most:g}"
            fix = f"Raise max_lot to {smallest[product]:g}, or change min_lot or lot_multiple."
        yield Fault(f'"{name}" {message}.', fix, "products", column="max_lot", item=name)
    if (problem.disposal_cost < 0).any():
        yield from _endless_scrap(problem)


def _endless_scrap(problem: Any) -> Iterator[Fault]:
    """Work back from the last period to what one more unit of each part can earn, however many there are of it."""
    centres, horizon = problem.work_centres, len(problem.periods)
    limited = np.isfinite(centres.capacity + centres.max_overtime)
    endless = np.isnan(problem.firm) & np.isinf(problem.max_lot)[:, None] & ~((centres.operation_time.T > 0) @ limited)
    overtime = centres.operation_time.T @ np.where(np.isfinite(centres.capacity), centres.overtime_cost, 0)
    earns = -problem.unit_cost[:, None] - overtime
    ends = np.searchsorted(problem.yield_product, np.arange(len(problem.products) + 1))
    value = np.zeros((horizon + 1, len(problem.parts)))
    for t in reversed(range(horizon)):
        value[t] = np.maximum(value[t + 1] - problem.holding_cost, -problem.disposal_cost)
        for product in problem.product_order[::-1][endless[problem.product_order[::-1], t]]:
            entries, arrival = slice(*ends[product : product + 2]), min(t + problem.lead_time[product], horizon)
            earns[product, t] += problem.yield_quantity[entries] @ value[arrival, problem.yield_part[entries]]
            if (part := problem.stock_part[product]) >= 0:
                value[t, part] = max(value[t, part], earns[product, t])
    earns[~endless | (problem.stock_part >= 0)[:, None]] = 0
    for product in np.flatnonzero(earns.max(axis=1) > _NOISE):
        name, t = problem.products[product], earns[product].argmax()
        yield Fault(
            f'Scrapping earns without limit: each "{name}" bought and scrapped in period "{problem.periods[t]}" '
            f"earns {earns[product, t]:,.6g} more than it costs, and nothing limits how many.",
            "Check its unit_cost and its parts' disposal_cost, or give it a supply, a max_lot or a max_overtime.",
            "products",
            column="unit_cost",
            item=name,
        )
