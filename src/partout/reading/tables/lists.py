"""The tables that list the products, the parts and the periods, and the numbers that each row gives."""

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from datetime import time, timedelta

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.reading import limits
from partout.reading.cells.grid import is_blank
from partout.reading.cells.names import Names, loose
from partout.reading.cells.numbers import SECONDS, Number, parse_number
from partout.reading.cells.text import quoted
from partout.reading.tables.table import Table
from partout.reading.tables.values import numbers, stated_unit

_SPELT_AS_PART = "Spell the two alike if the product is taken from that stock."


def listed_names(table: Table, column: str, names: list[str], limit: int) -> list[str]:
    """The names that a table defines, one for each row. Repeats are faults."""
    limits.enforce(len(names), limit, f"{column}s", table.grid.source)
    if len(set(names)) < len(names):
        first: dict[str, int] = {}
        for row, name in enumerate(names):
            if name and first.setdefault(name, row) != row:
                message = f"The {column} {quoted(name)} is a duplicate of row {table.row_numbers[first[name]]}."
                table.fault(row, column, message, "Keep one row, or give them different names.")
    return names


def warn_of_twins(table: Table, column: str, of_row: list[str]) -> None:
    """Where rows define names by repeating them, two spellings of one name become two things."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(filter(None, of_row)):
        if (other := spellings.setdefault(loose(name), name)) != name:
            message = f"{quoted(name)} and {quoted(other)} are taken as two {column}s."
            table.doubt(of_row.index(name), column, message, "Spell them alike if they are one.")


def mentions(table: Table | None, column: str, beside: str = "") -> Callable[[str], bool]:
    """Whether a name is in this column of the table, in a row where the column `beside` is filled in too."""

    def is_there(name: str) -> bool:
        if table is None or not table.has(column):
            return False
        if not names:
            rows = zip(table.texts(column), table.cells(beside or column), strict=True)
            names.append({loose(text) for text, other in rows if isinstance(text, str) and not is_blank(other)})
        return loose(name) in names[0]

    names: list[set[str]] = []
    return is_there


def as_typed(table: Table, column: str, yields: Table | None) -> list[str]:
    """The names of a list. One that was turned into a number, as 007 is into 7 or 7.0, is spelt as the yields do."""
    names = table.names(column)
    cells = table.cells(column)
    numeric = [row for row, cell in enumerate(cells) if not isinstance(cell, str) or cell.endswith(".0")]
    if not numeric or yields is None or table.grid.literal:
        return names
    spellings = defaultdict(set)
    for text in set(yields.texts(column)):
        if isinstance(text, str) and text.isdigit():
            spellings[loose(text)].add(text)
    listed = Counter(map(loose, names))
    for row in numeric:
        number = loose(names[row])
        if listed[number] == 1 and len(spellings[number]) == 1:
            (names[row],) = spellings[number]
    return names


def join_stocked(products: Table, names: list[str], parts: Names, yields: Table | None) -> list[str]:
    """The names of the parts, with each that is a product under another spelling respelt as the product.

    "Motor" and "motor" are one thing if the yields spell either like the other, or if one was stored as a number.
    """
    joined, own = list(parts.names), set(names)
    spellings = {column: set(yields.texts(column)) if yields is not None else set() for column in ("product", "part")}
    for row, name in enumerate(names):
        part = parts.find(name) if name and name not in parts.exact else None
        if part is None or (other := parts.names[part]) in own:
            continue
        mixed = name in spellings["part"] or other in spellings["product"]
        if mixed or isinstance(products.rows[row][products.place("product")], float | int):
            joined[part] = name
            products.note(f"The product {quoted(name)} and the part {quoted(other)} are taken to be the same.")
        else:
            message = f"The product {quoted(name)} and the part {quoted(other)} are taken to be different things."
            products.doubt(row, "product", message, _SPELT_AS_PART)
    return joined


def taken_items(products: Table, names: list[str], takes: list[str], parts: Names) -> list[str]:
    """The column `takes`, spelt as the parts are. A product that is bought may name itself."""
    takes = [
        "" if loose(item) == loose(name) and not parts.matches(item) else item
        for name, item in zip(names, takes, strict=True)
    ]
    items = Names(parts.names, "item in stock called", "parts or supply")
    return [parts.names[k] if k >= 0 else "" for k in products.lookup("takes", items, takes)]


def lookup_listed(table: Table, names: list[str], parts: Names, what: str) -> Ints:
    """Each row's part, or -1. A plant's records often name parts that are not planned, so those earn only a warning."""
    unknown = [name for name in dict.fromkeys(names) if name and not parts.matches(name)]
    if unknown and parts.names:
        message, fix = parts.complaint(unknown[0])
        more = f", as is that of {len(unknown) - 1:,} more unknown parts" if len(unknown) > 1 else ""
        table.doubt(names.index(unknown[0]), "part", f"{message} Its {what} is left out{more}.", fix)
    left_out = set(unknown)
    return table.lookup("part", parts, ["" if name in left_out else name for name in names])


def row_values(table: Table, time_unit: str, period_length: str) -> dict[str, Floats]:
    """Every number column of a list, present or not, by its field of `Problem`."""
    table.ignore(table.other_columns)
    columns = {column.field or name: name for name, column in table.columns.items() if column.kind != "name"}
    return {f: numbers(table, name, time_unit=time_unit, period_length=period_length) for f, name in columns.items()}


def settle_overtime(table: Table, cost: Floats, most: Floats) -> None:
    """A blank overtime cost means that there is no overtime."""
    forbidden = np.isnan(cost)
    in_vain = forbidden & np.isfinite(most) & (most > 0)
    for row in np.flatnonzero(in_vain)[:1]:
        message = "There is a limit on overtime but no overtime_cost, so no overtime is allowed."
        table.doubt(row, "max_overtime", message, "Give an overtime_cost to allow it; 0 makes it free.")
    cost[forbidden] = most[forbidden] = 0


def common_time_unit(tables: Sequence[Table]) -> str:
    """The unit that all times are converted to: that of capacity if it states one, since overtime is priced in it."""
    units = {
        (table, name): _time_unit(table, name)
        for table in tables
        for name, column in table.columns.items()
        if column.kind == "time" and table.has(name) and any(cell not in ("", 0, "0") for cell in table.cells(name))
    }
    stated = [unit for unit in units.values() if unit]
    if not stated:
        return "hours"
    capacity = next((unit for (_, name), unit in units.items() if name == "capacity"), None)
    common = capacity or (stated[0] if len(set(stated)) == 1 else "hours")
    typed_only = not any(stated_unit(table, name) in SECONDS for table, name in units)
    for (table, name), unit in units.items():
        if name == "capacity" and not unit and common != "hours" and typed_only:
            # People type "45 min" in a cell both where all is in minutes and where the rest is in hours.
            message = f"Other times are typed in {common}, and these could be in {common} or in hours."
            table.fault(None, name, message, f'Name the column "capacity (hours)" or "capacity ({common})".')
        elif not unit and capacity is not None and (name, bool(capacity)) != ("max_overtime", True):
            message = f"Other times have a unit and this column has none, so it is read as {common}."
            table.doubt(None, name, message, f'Say so in its heading, as in "{name} ({common})".')
    tables[0].note(f"Times are in {common}.")
    return common


def _time_unit(table: Table, column: str) -> str:
    """The unit in the heading, or else the one in the cells. A duration such as 1:30 counts as hours."""
    if (unit := stated_unit(table, column)) in SECONDS:
        return unit
    units = set()
    for cell in set(table.cells(column)):
        number = parse_number(cell)
        unit = number.unit if isinstance(number, Number) else ""
        if unit in SECONDS:
            plain = not isinstance(cell, time | timedelta) and str(cell).strip().lower().endswith(("s", "sec"))
            units.add("hours" if unit == "seconds" and not plain else unit)
    return (units.pop() if len(units) == 1 else "hours") if units else ""
