"""The yields table, plain or as the bill of materials that Odoo or ERPNext exports."""

import re
from collections import defaultdict
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.reading.cells.grid import Grid, is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.text import key, quoted
from partout.reading.findings import Findings
from partout.reading.tables import schema
from partout.reading.tables.by_period import filled_down
from partout.reading.tables.header import find_header
from partout.reading.tables.schema import Column
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers


def _lines(*fields: str) -> str:
    return ",".join(f"{lines}/{field}" for field in fields for lines in ("BoM Lines", "bom_line_ids", "Components"))


_BOM = (
    Column(
        "product",
        "product_tmpl_id,Product Template,Item,Product/Internal Reference,product_tmpl_id/default_code,"
        "Product/Display Name,product_tmpl_id/display_name,Product/Name,product_tmpl_id/name,product_tmpl_id/id,"
        "Product Variant,product_id,Item to Manufacture",
        "name",
    ),
    Column(
        "BoM Lines/Component",
        _lines(
            *("Component", "product_id", "Component/Internal Reference", "product_id/default_code", "Product"),
            *(
                "Component/Display Name",
                "product_id/display_name",
                "Component/Name",
                "product_id/name",
                "product_id/id",
            ),
        )
        + ",Item Code (Items),items.item_code,Item Code (BOM Item),Item Code (Components),Item (Items)",
        "name",
    ),
    Column(
        "BoM Lines/Quantity",
        _lines("Quantity", "product_qty") + ",Qty (Items),Quantity (Items),items.qty,Qty (BOM Item),Qty (Components)",
    ),
    Column("quantity", "product_qty,qty", blank=1),
    Column("variant", "Product Variant,product_id", "name"),
    Column("active", "Is Active", "name"),
    Column("default", "Is Default", "name"),
    Column("id", "External ID,name", "name"),
)
_LINE_COLUMNS = {_BOM[1].name: "part", _BOM[2].name: "quantity", "quantity": "batch"}
_CHILD_TABLE = re.compile(r"\(.*(items?|operations|components)\)", re.IGNORECASE)
_MEASURE = re.compile(r"uom|unit of measure|(^|/)unit$", re.IGNORECASE)
_PACK = re.compile(r"dozen|pair|pack|box", re.IGNORECASE)
_NO = ("0", "false", "no")
_CYCLES_SHOWN = 20


class Yields(NamedTuple):
    product: Ints
    part: Ints
    quantity: Floats


def yields_table(grid: Grid, findings: Findings) -> Table | None:
    """The table with the columns product, part and quantity, and "batch" for the parent's quantity in an export."""
    required = [column.name for column in _BOM[:3]]
    header = find_header(grid, _BOM, required[1:2])
    if header is None or not any(name in header.position for name in required[1:]):
        return Table.find(grid, schema.YIELDS, findings, required=["product", "part", "quantity"])
    table = Table.find(grid, _BOM, findings, required=required)
    if table is None:
        return None
    if table.has("quantity") and _CHILD_TABLE.search(table.headings[table.place("quantity")]):
        del table.position["quantity"]
    table.position = {_LINE_COLUMNS.get(name, name): k for name, k in table.position.items()}
    renamed = (replace(column, name=_LINE_COLUMNS.get(column.name, column.name)) for column in _BOM)
    table.columns = {column.name: column for column in renamed}
    table.note("Read as a bill of materials: each line's quantity is divided by its parent's.")
    return table


def read_yields(table: Table, products: Names, parts: Names) -> Yields:
    """One entry per row of the table, which keeps only the rows that count. An unknown name is -1."""
    drop_totals(table, {"product": products.matches, "part": parts.matches})
    if "batch" in table.columns:
        names, batch = _parents(table, products)
        table.ignore(table.other_columns, expected=list(table.columns))
    else:
        names, batch = filled_down(table, "product"), np.ones(len(table))
        table.ignore(table.other_columns)
    _warn_of_packs(table)
    product, part = table.lookup("product", products, names), table.lookup("part", parts)
    return Yields(product, part, numbers(table, "quantity") / batch)


def _warn_of_packs(table: Table) -> None:
    for k in table.other_columns:
        if _MEASURE.search(table.headings[k]):
            for row in [row for row, cell in enumerate(table.cells(k)) if _PACK.match(str(cell))][:1]:
                message = f"Units of measure are not converted, so {quoted(table.rows[row][k])} counts as one piece."
                table.doubt(row, k, message, "Give the quantity in the unit that demand and stock are in.")


def _parents(table: Table, products: Names) -> tuple[list[str], Floats]:
    """Each line's parent, and the quantity of it that the line is for. Rows that are no lines are dropped."""
    names = filled_down(table, "product", expected=True)
    starts = [row for row, cell in enumerate(table.cells("product")) if not is_blank(cell) or not row]
    if table.has("batch"):
        stated = [not is_blank(cell) for cell in table.cells("batch")]
        starts = [row for row in starts if not row or stated[row] or names[row] != names[row - 1]]
    start_of = np.repeat(starts, np.diff([*starts, len(table)])).astype(np.int64)
    batch = numbers(table, "batch")
    for row in np.flatnonzero(batch == 0).tolist() if table.has("batch") else []:
        if start_of[row] == row and key(str(table.rows[row][table.place("batch")])).strip("0") == "":
            table.fault(row, "batch", "The parent's quantity is 0.", "Enter how many units these lines are for.")
    if table.has("variant"):
        variants = table.names("variant", blank=True)
        names = [
            variants[s] if products.matches(variants[s]) else name for name, s in zip(names, start_of, strict=True)
        ]
    used = _bills_in_use(table, [_own_spelling(name, products) for name in names], starts)
    lines = [table.position[name] for name in ("part", "quantity") if table.has(name)]
    kept = [k for k, row in enumerate(table.rows) if start_of[k] in used and not all(is_blank(row[c]) for c in lines)]
    table.drop(set(range(len(table))) - set(kept), "rows that are no line of an active, default bill")
    return [names[k] for k in kept], np.where(batch > 0, batch, 1.0)[start_of[kept]]


def _own_spelling(name: str, products: Names) -> str:
    found = products.matches(name)
    return products.names[found[0]] if len(found) == 1 else name


def _bills_in_use(table: Table, names: list[str], starts: list[int]) -> set[int]:
    """The first rows of the bills that count. Two bills for one product are alternatives, which must not be added."""

    def cell(row: int, column: str) -> str:
        return str(table.rows[row][table.position[column]]).strip().removesuffix(".0") if table.has(column) else ""

    # Some reports repeat the parent on every line. Then only an ID or the default mark tells bills apart.
    repeated = len(starts) == len(table)
    bills: dict[str, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    for row in starts:
        if key(cell(row, "active")) not in _NO:
            bills[names[row]][(cell(row, "id"), cell(row, "default")) if repeated else row].append(row)
    used = set()
    for name, alternatives in bills.items():
        defaults = [rows for rows in alternatives.values() if key(cell(rows[0], "default")) not in _NO]
        first, *others = defaults or alternatives.values()
        used.update(first)
        for rows in others if name else []:
            message = f"{quoted(name)} already has a bill of materials, from row {table.row_numbers[first[0]]}."
            table.fault(rows[0], "product", message, "Keep the one that is used for taking it apart.")
    return used


def report_cycles(table: Table, yields: Yields, taken: list[str], parts: Names) -> None:
    """Report each way in which a thing comes out of itself, with its rows. Each product uses up the item `taken`."""
    parent = np.array([*(parts.exact.get(name, -1) for name in taken), -1])[yields.product]
    sources: dict[int, dict[int, int]] = defaultdict(dict)
    for row in np.flatnonzero((parent >= 0) & np.isin(yields.part, parent) & (yields.part >= 0)).tolist():
        if yields.quantity[row] > 0:
            sources[int(yields.part[row])].setdefault(int(parent[row]), row)
    for _ in range(_CYCLES_SHOWN):
        try:
            TopologicalSorter(sources).prepare()
            return
        except CycleError as error:
            cycle = error.args[1]
        rows = [sources[below].pop(above) for above, below in pairwise(cycle)]
        chain = " -> ".join(quoted(parts.names[part]) for part in cycle[:20])
        listed = ", ".join(str(table.row_numbers[row]) for row in rows[:20])
        message = f"The yields form a cycle: {chain} (row{'s' if len(rows) > 1 else ''} {listed})."
        table.fault(max(rows), "part", message, "Nothing can come out of itself, so remove or correct one row.")
