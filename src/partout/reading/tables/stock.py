"""Stock as a table of its own, with any number of rows for a part."""

import numpy as np

from partout.model.arrays import Floats
from partout.reading.cells.grid import is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.text import quoted
from partout.reading.tables.by_period import filled_down
from partout.reading.tables.lists import lookup_listed
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers


def read_stock(table: Table, parts: Names, parts_table: Table, initial_stock: Floats) -> Floats:
    """The initial stock of each part: its cell in the parts table, or where that is blank the sum of its rows."""
    table.prefer("part", parts.matches)
    drop_totals(table, {"part": parts.matches})
    table.ignore(table.other_columns)
    owners = lookup_listed(table, filled_down(table, "part"), parts, "stock")
    known = owners >= 0
    sums = np.bincount(owners[known], numbers(table, "quantity")[known], len(parts))
    given = np.zeros(len(parts), bool)
    if parts_table.has("initial_stock"):
        given[: len(parts_table)] = [not is_blank(cell) for cell in parts_table.cells("initial_stock")]
    for part, row in zip(*np.unique(owners, return_index=True), strict=True):
        if part < 0:
            continue
        found = f"The stock of {quoted(parts.names[part])} adds up to {sums[part]:g}"
        if given[part] and not np.isclose(sums[part], initial_stock[part]):
            message = f"{found}, but the {initial_stock[part]:g} in the parts table is used."
            table.doubt(row, "quantity", message, "Clear its initial_stock there if this table is right.")
        elif sums[part] < 0 and not np.isclose(sums[part], 0):
            table.doubt(row, "quantity", f"{found}, which is read as 0.", "Count it, and correct the rows.")
    return np.where(given, initial_stock, np.maximum(sums, 0))
