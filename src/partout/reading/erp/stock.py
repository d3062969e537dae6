"""Stock as a table of its own, with any number of rows for a part."""

import re

import numpy as np

from partout.model.arrays import Bools, Floats
from partout.reading.cells.grid import Grid, is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import key, quoted
from partout.reading.erp.fields import candidates, counted, counts, listed, signed, warn_of_rivals, words
from partout.reading.erp.layouts import widened
from partout.reading.erp.rows import apply_filters, blank_rows, pass_down
from partout.reading.erp.statuses import KEEP, STATUS
from partout.reading.erp.units import Units, scaled
from partout.reading.findings import Findings
from partout.reading.tables import schema
from partout.reading.tables.by_period import filled_down
from partout.reading.tables.exported import ON_HAND
from partout.reading.tables.header import find_header
from partout.reading.tables.lists import lookup_listed
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers

_PLACE = "(location|warehouse|bin|storage location)(id|code|name)?"
UNUSABLE = re.compile(
    r"damaged|destroyed|rejected|lost|quarantin|blocked|scrap|expired|defect|gesperrt|sperrlager", re.IGNORECASE
)
_BESIDE_PLACES = (
    ".*(total|gesamt|price|cost|value|amount|preis|wert).*,sum(me)?,.*(code|number),id,no,nr,ean,gtin,upc,line,row"
)
_NO_PLACE = re.compile(
    r"\b(min(imum)?|max(imum)?|safety|reorder|target|opening|closing|start|end|before|after|in|out|order(ed|s)?|sold"
    r"|reserved|allocated|committed|available|free|counted|system|book|weight|length|width|height|size|days|age|time"
    r"|year|month|week|kg|g|lbs?|pcs|pieces|boxes|pallets)\b|^\W*(19|20)\d\d",
    re.IGNORECASE,
)
"""Where one column is such a measure, the others are unlikely to be warehouses."""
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


def with_warehouses(grid: Grid, periods: Periods) -> Grid:
    """Stock that has a column for each warehouse gets an empty column "quantity", for their sum."""
    columns = schema.TABLES["stock"]
    header = find_header(grid, columns, ["part", "quantity"])
    if header is None or "part" not in header.position or "quantity" in grid.mapping.headings:
        return grid
    if "quantity" in header.position:
        # "Qty (North)" and "Qty (South)" are warehouses, but two that are both "Qty" are a slip.
        rivals = {header.headings[k] for name, k in header.rivals if name == "quantity"}
        if not rivals - {header.headings[header.position.pop("quantity")]}:
            return grid
    table = Table(grid, header, columns, Findings())
    headings = [table.headings[k] for k in _warehouses(table)]
    return widened(grid, header.row, "quantity") if headings and not any(map(periods.resembles, headings)) else grid


def _warehouses(table: Table) -> list[int]:
    beside = candidates(table, "", _BESIDE_PLACES)
    places = sorted(k for k in counts(table, "", ".+") if k not in beside and not UNUSABLE.search(table.headings[k]))
    measures = any(_NO_PLACE.search(table.headings[k].replace("_", " ")) for k in places)
    return places if len(places) + len(table.grid.mapping.ignored) > 1 and not measures else []


def _choose_quantity(table: Table) -> None:
    own = table.place("quantity")
    if len(blank_rows(table, own)) == len(table) and (places := _warehouses(table)):
        table.roles |= dict.fromkeys(places, "warehouse")
        table.fill(own, np.sum([signed(table, k) for k in places], axis=0).tolist())
        message = f"The columns {listed([table.headings[k] for k in places])} are taken as warehouses, and added up."
        table.doubt(None, None, message, 'Name any that should not count "ignore" in the mapping table.')
    # What is reserved is for open orders, which are in demand, so all that is on hand counts.
    elif found := counts(table, "quantity", ON_HAND, [own]):
        table.position["quantity"] = found[0]
        stem, beside = key(table.headings[found[0]]), candidates(table, "", _BESIDE_PLACES)
        alike = [k for k in counts(table, "", f"{re.escape(stem)}.+") if k not in beside]
        warn_of_rivals(table, "quantity", found + [k for k in alike if not _NO_PLACE.search(table.headings[k])])


def read_stock(table: Table, parts: Names, units: Units, given: Bools, initial_stock: Floats) -> dict[str, Floats]:
    """The initial stock of each part: its own where that is `given`, or else the sum of its rows."""
    table.prefer("part", parts.matches)
    _choose_quantity(table)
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
    marks = [(k, UNUSABLE) for k in candidates(table, "status", f"{STATUS},stock type")]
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
