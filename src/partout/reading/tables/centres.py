"""The further work centres: their limits by period, and the time that each product takes at them."""

from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.reading import limits
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import quoted
from partout.reading.tables.by_period import filled_down
from partout.reading.tables.lists import mentions, row_values, settle_overtime, warn_of_twins
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals


def read_centres(
    table: Table | None, routing: Table | None, products: Names, periods: Periods, time_unit: str
) -> dict[str, Any]:
    """The fields of `Problem` that the tables `centres` and `routing` give."""
    fields: dict[str, Any] = {}
    centres = Names([], "centre")
    if table is not None:
        drop_totals(table, {"centre": mentions(routing, "centre")}, defining=True)
        of_row = filled_down(table, "centre")
        centres = Names(dict.fromkeys(filter(None, of_row)), "centre")
        size = len(centres) * max(len(periods), len(products))
        limits.enforce(size, limits.DEMAND_VALUES, "centres times periods or products", table.grid.source)
        warn_of_twins(table, "centre", of_row)
        fields |= _limits(table, of_row, centres, periods, time_unit)
    if routing is not None:
        routing.prefer("product", products.matches)
        drop_totals(routing, {"product": products.matches, "centre": centres.matches})
        product = routing.lookup("product", products, filled_down(routing, "product"))
        centre = routing.lookup("centre", centres)
        good = (product >= 0) & (centre >= 0)
        for name, times in row_values(routing, time_unit, periods.length).items():
            fields[name] = np.zeros((len(centres), len(products)))
            np.add.at(fields[name], (centre[good], product[good]), times[good])
    if table is not None:
        used = sum(fields.get(f"centre_{name}_time", np.zeros((len(centres), 1))) for name in ("operation", "setup"))
        for name in (name for name, times in zip(centres.names, np.asarray(used), strict=True) if not times.any()):
            message = f"This limits nothing, since it is a centre at which no product takes time: {quoted(name)}."
            table.doubt(of_row.index(name), "centre", message, "Correct its spelling, or add it to the routing table.")
    return fields | {"centres": centres.names}


def _limits(table: Table, of_row: list[str], centres: Names, periods: Periods, time_unit: str) -> dict[str, Floats]:
    labels = table.names("period", blank=True) if table.has("period") else [""] * len(table)
    matching = periods.match(filter(None, labels))
    if len(periods):
        table.complain("period", labels, matching.complaints, matching.complaints.__getitem__)
    if matching.doubt:
        table.doubt(None, "period", matching.doubt, "Spell the periods alike in both tables to be sure.")
    rows: dict[tuple[int, int | None], int] = {}
    for row, (name, label) in enumerate(zip(of_row, labels, strict=True)):
        if name and (not label or label in matching.found):
            first = rows.setdefault((centres.exact[name], matching.found.get(label)), row)
            if first != row:
                when = f"period {quoted(label)}" if label else "every period"
                message = f"{quoted(name)} already has a row for {when}: row {table.row_numbers[first]}."
                table.fault(row, "centre", message, "Keep one, or give each its own period.")
    # A period with no row gets the blanks that are put after the last row.
    source = [[rows.get((k, t), rows.get((k, None), -1)) for t in range(len(periods))] for k in range(len(centres))]
    values = row_values(table, time_unit, periods.length)
    blanks = {column.field: column.blank or 0 for column in table.columns.values()}
    values = {name: np.append(given, blanks[name]) for name, given in values.items()}
    settle_overtime(table, values["centre_overtime_cost"], values["centre_max_overtime"])
    return {name: given[np.array(source, np.int64)] for name, given in values.items()}
