"""The yields table, plain or as a bill of materials that an ERP system exports."""

import re
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from partout.model.arrays import Floats
from partout.reading.cells.grid import Grid, is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.text import key
from partout.reading.erp.fields import claim, counts, signed, words
from partout.reading.erp.layouts import with_column, with_levels
from partout.reading.erp.levels import depths, read_tree
from partout.reading.erp.repeats import single_copies
from partout.reading.erp.rows import apply_filters, blank_rows, fill_down, pass_down
from partout.reading.erp.statuses import other_lines
from partout.reading.erp.units import Units, scaled, unit_columns
from partout.reading.erp.unlisted import leave_out, unlisted
from partout.reading.erp.versions import doubt_repeats, keep_one_bill, refuse_variants
from partout.reading.findings import Findings
from partout.reading.tables import schema
from partout.reading.tables.by_period import filled_down
from partout.reading.tables.exported import is_of_line
from partout.reading.tables.header import find_header
from partout.reading.tables.schema import Column
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers, numbers_at
from partout.reading.tables.yields import Yields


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
        _lines("Quantity", "product_qty") + ",Qty (Items),Quantity (Items),items.qty,Qty (BOM Item),Qty (Components),"
        "Stock Qty (Items),items.stock_qty",
    ),
    Column("quantity", "product_qty,qty", blank=1),
    Column("variant", "Product Variant,product_id", "name"),
)
"""A bill with its lines under it, as Odoo and ERPNext export it."""
_LINE_COLUMNS = {_BOM[1].name: "part", _BOM[2].name: "quantity", "quantity": "batch"}
_CHILD_TABLE = re.compile(r"\(.*(items?|operations|components)\)", re.IGNORECASE)
_BATCH = "(base|bom base|parent)(qty|quantity),bmeng,basismenge"
_REQUIRED = ["product", "part", "quantity"]


def yields_table(grid: Grid, findings: Findings) -> Table | None:
    """The table with the columns product, part and quantity. In an indented bill, product is at first the part's."""
    if nested := _nested_grid(grid):
        return _nested_table(nested, findings)
    header = find_header(grid, schema.YIELDS, _REQUIRED)
    if header is not None and not header.complete:
        grid = with_levels(grid)
        alone = find_header(grid, schema.YIELDS[1:], _REQUIRED[1:])
        if alone is not None and alone.complete and "product" not in grid.mapping.headings:
            if depths(Table(grid, alone, schema.YIELDS, Findings())):
                table = Table(grid, alone, schema.YIELDS, findings)
                table.position["product"] = table.place("part")
                return table
            grid = with_column(grid, alone, "product") or grid
    return Table.find(grid, schema.YIELDS, findings, required=_REQUIRED)


def _nested_grid(grid: Grid) -> Grid | None:
    names = {own: name for name, own in _LINE_COLUMNS.items()}
    mapped = {names.get(column, column): heading for column, heading in grid.mapping.headings.items()}
    grid = replace(grid, mapping=replace(grid.mapping, headings=mapped))
    header = find_header(grid, _BOM, [_BOM[1].name])
    if header and _BOM[2].name not in header.position and "quantity" in header.position.keys() - mapped.keys():
        # With no quantity for the parent, "Qty (Items)" passes for that.
        heading = header.headings[header.position["quantity"]]
        mapped |= (
            {_BOM[2].name: heading} if key(heading) in _BOM[2].spellings and _BOM[1].name in header.position else {}
        )
    for column in (column for column in _BOM[1:3] if header and column.name in header.position):
        if column.name not in mapped or is_of_line(mapped[column.name]) or "/" in mapped[column.name]:
            return grid
    return None


def _nested_table(grid: Grid, findings: Findings) -> Table | None:
    table = Table.find(grid, _BOM, findings, required=[column.name for column in _BOM[:3]])
    if table is None:
        return None
    if table.has("quantity") and _CHILD_TABLE.search(table.headings[table.place("quantity")]):
        del table.position["quantity"]
    table.position = {_LINE_COLUMNS.get(name, name): k for name, k in table.position.items()}
    table.mapped = {_LINE_COLUMNS.get(name, name): k for name, k in table.mapped.items()}
    renamed = (replace(column, name=_LINE_COLUMNS.get(column.name, column.name)) for column in _BOM)
    table.columns = {column.name: column for column in renamed}
    table.note("Read as a bill of materials: each line's quantity is divided by its parent's.")
    return table


def read_yields(table: Table, products: Names, parts: Names, units: Units) -> Yields:
    """One entry per row of the table, which keeps only the rows that count. An unknown name is -1."""
    nested, tree = "batch" in table.columns, None
    if not nested:
        _prefer_known(table, products, parts)
    drop_totals(table, {"product": products.matches, "part": parts.matches})
    bills: dict[int, int] = {}
    if nested:
        bills = _fill_bills(table, products)
    elif not _read_flows(table, products) and not (tree := read_tree(table, products, parts)):
        _fill_parents(table, products)
    apply_filters(table)
    table.drop(other_lines(table), "lines that are for no item")
    names, uses = words(table, "product"), Counter(map(parts.find, words(table, "part")))
    leave_out(table, "product", names, unlisted(names, products, expect_all=True), products)
    keep_one_bill(table, products, bills)
    refuse_variants(table)
    product, part = table.lookup("product", products, words(table, "product")), table.lookup("part", parts)
    quantity = scaled(numbers(table, "quantity"), units.of_lines(table, part, parts)) / _batches(table)
    if nested:
        own = [k for k in unit_columns(table, "") if not is_of_line(table.headings[k])]
        if (place := claim(table, "unit of the parent", own)) is not None:
            quantity /= units.factors(table, place, words(table, place), product, products, quiet=True)
        table.ignore(table.other_columns, expected=list(table.columns))
        return Yields(product, part, quantity)
    kept, quantity = single_copies(table, tree, Yields(product, part, quantity), products, parts, uses)
    table.keep(kept)
    doubt_repeats(table, product[kept], part[kept])
    table.ignore(table.other_columns)
    return Yields(product[kept], part[kept], quantity[kept])


def _read_flows(table: Table, products: Names) -> bool:
    """In frePPLe an operation uses up items, below 0, and makes others. One alone on its side is the parent."""
    place = table.place("product")
    if key(table.headings[place]) != "operation" or not any(str(cell)[:1] == "-" for cell in table.cells("quantity")):
        return False
    items, flows = table.names("part"), signed(table, table.place("quantity")).tolist()
    sides: dict[str, tuple[list[int], list[int]]] = defaultdict(lambda: ([], []))
    for row, operation in enumerate(words(table, place)):
        sides[operation][flows[row] > 0].append(row)
    lines: dict[int, tuple[str, float]] = {}
    for used, made in sides.values():
        ways = [(one[0], rest) for one, rest in ((made, used), (used, made)) if len(one) == 1 and flows[one[0]]]
        for parent, rest in sorted(ways, key=lambda way: not products.matches(items[way[0]]))[:1]:
            lines |= {row: (items[parent], abs(flows[row] / flows[parent])) for row in rest}
    table.drop(set(range(len(table))) - set(lines), "rows that are no line of a bill")
    table.fill("quantity", [lines[row][1] for row in sorted(lines)])
    table.position["product"] = table.add(table.headings[table.place("part")], [lines[row][0] for row in sorted(lines)])
    table.mapped.setdefault("version", place)
    return True


def _prefer_known(table: Table, products: Names, parts: Names) -> None:
    """An export may have a number, a code and a name for each item."""
    alone = table.place("product") == table.place("part")
    if len(parts) and len(products):
        table.prefer("part", parts.matches)
        if alone:
            table.position["product"] = table.place("part")
        elif key(table.headings[table.place("product")]) != "operation":
            table.prefer("product", products.matches)


def _fill_parents(table: Table, products: Names) -> None:
    """A parent may stand on its first line alone, or in a row of its own above its lines."""
    headings = set(blank_rows(table, "part")) & set(blank_rows(table, "quantity"))
    if blank_rows(table, "product"):
        headings |= {0} & set(blank_rows(table, "quantity")) & set(blank_rows(table, "product"))
        if not any(table.cells("product")):
            headings = set(blank_rows(table, "quantity"))
        if headings:
            pass_down(table, "product", headings, products.matches)
    elif headings:
        # Business Central has lines of comment, but a parent with no line at all is a slip.
        names = words(table, "product")
        lined = {name for row, name in enumerate(names) if row not in headings}
        headings = {row for row in headings if names[row] in lined or not products.matches(names[row])}
    further = blank_rows(table, "product")
    for place in (k for k in table.filtered if k is not None and further):
        if all(is_blank(table.cells(place)[row]) for row in further):
            fill_down(table, place, further)
    table.drop(headings, "rows that are no line of a bill")
    table.fill("product", filled_down(table, "product", expected=bool(table.grid.mapping)), names=True)


def _fill_bills(table: Table, products: Names) -> dict[int, int]:
    """Give each line the fields of its bill. Gives the first row of each line's bill, both as the user numbers them."""
    names = filled_down(table, "product", expected=True)
    starts = [row for row, cell in enumerate(table.cells("product")) if not is_blank(cell) or not row]
    if table.has("batch"):
        stated = [not is_blank(cell) for cell in table.cells("batch")]
        starts = [row for row in starts if not row or stated[row] or names[row] != names[row - 1]]
    start_of = np.repeat(starts, np.diff([*starts, len(table)])).astype(np.int64).tolist()
    for place, heading in enumerate(table.headings if len(starts) < len(table) else ()):
        if heading and not is_of_line(heading) and place not in (table.place("part"), table.position.get("quantity")):
            table.fill(place, list(map(table.cells(place).__getitem__, start_of)))
    if table.has("variant"):
        variants = table.names("variant", blank=True)
        names = [variant if products.matches(variant) else name for name, variant in zip(names, variants, strict=True)]
    table.fill("product", names, names=True)
    # Some reports repeat the parent on every line. Then only an ID or the default mark tells bills apart.
    first = table.row_numbers
    bills = {
        number: first[start] if len(starts) < len(table) else 0 for number, start in zip(first, start_of, strict=True)
    }
    lines = [set(blank_rows(table, name)) for name in ("part", "quantity") if table.has(name)]
    table.drop(set.intersection(*lines), "rows that are no line of a bill")
    return bills


def _batches(table: Table) -> Floats:
    """The quantity of its parent that each line is for."""
    place = table.position.get("batch")
    if place is None and (place := claim(table, "batch", counts(table, "batch", _BATCH))) is None:
        return np.ones(len(table))
    batch = numbers_at(table, place, Column("batch", blank=1))
    names, cells = words(table, "product"), words(table, place)
    for row in {names[row]: row for row in np.flatnonzero(batch == 0).tolist()[::-1]}.values():
        if not cells[row].strip("0.,"):
            table.fault(row, place, "The parent's quantity is 0.", "Enter how many units these lines are for.")
    return np.where(batch > 0, batch, 1.0)
