"""Stock as a table of its own, with any number of rows for a part."""

import re

import numpy as np

from partout.model.arrays import Bools, Floats
from partout.reading.cells.grid import is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.text import quoted
from partout.reading.erp.fields import candidates, counted, counts, listed, warn_of_rivals, words
from partout.reading.erp.rows import apply_filters, blank_rows, pass_down
from partout.reading.erp.statuses import KEEP, STATUS
from partout.reading.erp.units import Units, scaled
from partout.reading.tables.by_period import filled_down
from partout.reading.tables.exported import ON_HAND
from partout.reading.tables.lists import lookup_listed
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers

_PLACE = "(location|warehouse|bin|storage location)(id|code|name)?"
_UNUSABLE = re.compile(r"damaged|destroyed|rejected|lost|quarantin|blocked|scrap|expired|defect", re.IGNORECASE)
_ELSEWHERE = re.compile(
    r"(virtual|partners?)( locations)?/|(vendors|customers|inventory adjustment|scrap)$", re.IGNORECASE
)
"""Odoo books the other side of every move to such a location."""


def stated_stock(parts_table: Table, count: int) -> Bools:
    """Which parts have their initial stock in the parts table."""
    given = np.zeros(count, bool)
    if parts_table.has("initial_stock"):
        given[: len(parts_table)] = [not is_blank(cell) for cell in parts_table.cells("initial_stock")]
    return given


def read_stock(table: Table, parts: Names, units: Units, given: Bools, initial_stock: Floats) -> dict[str, Floats]:
    """The initial stock of each part: its own where that is `given`, or else the sum of its rows."""
    table.prefer("part", parts.matches)
    # What is reserved is for open orders, which are in demand, so all that is on hand counts.
    if found := counts(table, "quantity", ON_HAND, [table.place("quantity")]):
        table.position["quantity"] = found[0]
        warn_of_rivals(table, "quantity", found)
    drop_totals(table, {"part": parts.matches})
    if headings := blank_rows(table, "quantity"):
        pass_down(table, "part", headings, parts.matches)
    table.drop(headings)
    table.fill("part", filled_down(table, "part"), names=True)
    apply_filters(table)
    table.keep(np.flatnonzero(lookup_listed(table, words(table, "part"), parts, "stock") >= 0).tolist())
    _drop_unusable(table)
    owners = table.lookup("part", parts, words(table, "part"))
    quantity = scaled(numbers(table, "quantity"), units.of_lines(table, owners, parts))
    table.ignore(table.other_columns)
    sums = np.bincount(owners, quantity, len(parts)).astype(np.float64)
    for part, row in zip(*np.unique(owners, return_index=True), strict=True):
        total = f"The stock of {quoted(parts.names[part])} adds up to {sums[part]:g}"
        if given[part] and not np.isclose(sums[part], initial_stock[part]):
            message = f"{total}, but the {initial_stock[part]:g} in the parts table is used."
            table.doubt(row, "quantity", message, "Clear its initial_stock there if this table is right.")
        elif sums[part] < 0 and not np.isclose(sums[part], 0):
            table.doubt(row, "quantity", f"{total}, which is read as 0.", "Count it, and correct the rows.")
    return {"initial_stock": np.where(given, initial_stock, np.maximum(sums, 0))}


def _drop_unusable(table: Table) -> None:
    marks = [(k, _UNUSABLE) for k in candidates(table, "status", f"{STATUS},stock type")]
    for place, pattern in [*marks, *((k, _ELSEWHERE) for k in candidates(table, "", _PLACE))]:
        texts = words(table, place)
        if place not in table.filtered and (out := [text for text in dict.fromkeys(texts) if pattern.match(text)]):
            rows = [row for row, text in enumerate(texts) if pattern.match(text)]
            table.roles[place] = "status"
            table.doubt(rows[0], place, f"Left out {counted(len(rows), 'row')} as not in stock: {listed(out)}.", KEEP)
            table.drop(rows)
    for place in candidates(table, "", "period,date,week,month,as (of|at)(date)?"):
        if len(set(table.cells(place)) - {""}) > 1 and place not in table.filtered:
            message = "The rows of several dates are added up, which is wrong if each is a count of the same stock."
            table.doubt(None, place, message, KEEP, table.choice("ignore", [place]))
