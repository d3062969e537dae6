"""Stock entries for ERPNext's Data Import: a Repack for each lot, and a Material Issue for each period's scrap.

The headings are field names, which the importer matches in any language. A row with no entry type continues the entry
above it. ERPNext fills in the company, the series and the units.
"""

from itertools import groupby
from math import floor
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.problem import Problem
from partout.writing.cells import Rows
from partout.writing.erp.orders import Import, Release, holding

_FILE = "erpnext-stock-entries.csv"
_ITEM_FIELDS = ("item_code", "qty", "s_warehouse", "t_warehouse", "set_basic_rate_manually", "basic_rate")
_STAND_IN = "Stores"
"""Every row needs a warehouse. ERPNext adds the company's initials to this name, so it matches none by accident."""
_ROUNDING = 1e-6


def erpnext_tables(release: Release) -> Import:
    problem, warehouse = release.problem, release.warehouse or _STAND_IN
    recovered = np.zeros(len(problem.parts))
    entries: list[tuple[str, str, Rows]] = []
    for (period, product), group in groupby(release.orders, lambda order: (order.period, order.product)):
        orders = list(group)
        taken = [[order.item, order.quantity, warehouse, None, None, None] for order in orders]
        if product is None:
            entries.append(("Material Issue", f"Partout {period}: scrap", taken))
        else:
            parts = _part_rows(problem, product, orders[0].quantity, recovered, warehouse)
            remark = f"Partout {period}: take apart {problem.products[product]}"
            entries.append(("Repack" if parts else "Material Issue", remark, taken + parts))
    rows: Rows = [["stock_entry_type", "remarks", *(f"items.{field}" for field in _ITEM_FIELDS)]]
    for kind, remark, (first, *rest) in entries:
        rows += [[kind, remark, *first], *([None, None, *row] for row in rest)]
    what = f"stock {'entry' if len(entries) == 1 else 'entries'}"
    notes = [holding(_FILE, len(entries), what, "Import it with Data Import, as new records of Stock Entry.")]
    if entries and not release.warehouse:
        notes.append(f'No warehouse was given. Name yours, or replace "{_STAND_IN}" in the file with it.')
    if any(row[-2] for row in rows[1:]):
        notes.append("The parts' rates share out each product's unit_cost. Check them before you submit the drafts.")
    return Import({_FILE: rows}, notes)


def _part_rows(problem: Problem, product: int, lot: float, recovered: Floats, warehouse: str) -> list[list[Any]]:
    """What a lot puts into stock, in whole units. `recovered` is each part's running total, which this adds to."""
    counts = {}
    for entry in np.flatnonzero(problem.yield_product == product):
        part = int(problem.yield_part[entry])
        before = floor(recovered[part] + _ROUNDING)
        recovered[part] += lot * problem.yield_quantity[entry]
        if count := floor(recovered[part] + _ROUNDING) - before:
            counts[part] = count
    if len(counts) < 2:
        return [[problem.parts[part], count, None, warehouse, None, None] for part, count in counts.items()]
    # ERPNext values a single part by itself, and refuses several unless each has a rate.
    prices = problem.sale_price[list(counts)]
    shares = prices if prices.any() else np.ones(len(counts))
    rates = shares * lot * problem.unit_cost[product] / (shares @ list(counts.values()))
    return [
        [problem.parts[part], count, None, warehouse, 1, round(rate, 4)]
        for (part, count), rate in zip(counts.items(), rates.tolist(), strict=True)
    ]
