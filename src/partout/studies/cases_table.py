"""Reading a table of what-if cases. Each row is one change, and the rows of a case apply in their order."""

import math
import os
import re
from difflib import get_close_matches

from partout.model.errors import Fault
from partout.reading.cells.grid import Grid, is_blank
from partout.reading.cells.names import loose
from partout.reading.cells.text import TOTAL, key, quoted
from partout.reading.findings import Findings
from partout.reading.formats.files import read_grids
from partout.reading.tables import schema
from partout.reading.tables.header import find_header, lookalike
from partout.reading.tables.schema import Column
from partout.reading.tables.table import Table
from partout.reading.tables.values import numbers
from partout.studies.changes import AXES, BASE, BY_CENTRE, Case, Change

_HOW = (
    Column("multiply", "multiply by,times,factor,multiplier", blank=math.nan),
    Column("add", "plus", blank=math.nan),
    Column("subtract", "minus", blank=math.nan),
    Column("set", "set to,new value", blank=math.nan),
)
_COLUMNS = (
    Column("case", "case name,what if,scenario,name", "name"),
    Column("change", "what,field,parameter", "name"),
    Column("item", "product or part,part or product,product,part,sku,component", "name"),
    Column("centre", "center,work centre,work center", "name"),
    Column("first_period", "from,from period,first,start", "name"),
    Column("last_period", "to,to period,last,until,end", "name"),
    Column("period", "week,month", "name"),
    *_HOW,
)

_SPELLINGS = {
    **{s: c.name for c in (*schema.PRODUCTS, *schema.PARTS, *schema.PERIODS) if c.name in AXES for s in c.spellings},
    **{key(s): name for name in ("demand", "supply", "yields") for s in [name, *schema.TABLE_ALIASES[name].split(",")]},
    **{key(name): name for name in AXES},
    "overtime": "max_overtime",
    "firmlot": "firm",
    "firmlots": "firm",
}
_REQUIRED = ("case", "change")
_REMARKS = re.compile("note|comment|remark|description|why", re.IGNORECASE)
_WORDS = {"unlimited": math.inf, "nolimit": math.inf, "free": math.nan}
_MINUS = re.compile(r"'?[-\u2212]\s*(?=\S)")
_SHEET_NAMES = ("cases", "case", "whatif", "whatifs")


def read_cases(path: str | os.PathLike[str]) -> list[Case]:
    """The cases in a CSV file, or in a workbook's sheet that is called "cases" or has their columns."""
    findings = Findings()
    grid = _sheet(read_grids(path, findings), str(path), findings)
    table = None if grid is None else Table.find(grid, _COLUMNS, findings, required=_REQUIRED)
    cases = [] if table is None else _cases(table)
    if table is not None and not cases and not findings.faults:
        findings.fault(Fault("There are no cases.", "Add a row such as: busy, demand, 1.2.", table.grid.source))
    findings.settle()
    return cases


def _sheet(grids: list[Grid], source: str, findings: Findings) -> Grid | None:
    used = [grid for grid in grids if not grid.hidden and any(not is_blank(c) for row in grid.rows for c in row)]
    named = [grid for grid in grids if key(grid.name) in _SHEET_NAMES]
    chosen = named or [grid for grid in used if _has_cases(grid)] or used or grids[:1]
    if len(chosen) == 1:
        return chosen[0]
    findings.fault(Fault("It is not clear which sheet has the cases.", 'Call that sheet "cases".', source))
    return None


def _has_cases(grid: Grid) -> bool:
    header = find_header(grid, _COLUMNS, _REQUIRED)
    return header is not None and all(name in header.position for name in _REQUIRED)


def _warn_of_other_columns(table: Table) -> None:
    """A change whose item or periods stand under an unknown heading would silently apply to all of them."""
    for k in table.other_columns:
        if not all(map(is_blank, table.cells(k))) and not _REMARKS.search(table.headings[k]):
            near = lookalike(table.headings[k], _COLUMNS)
            meant = f'"{near.name}"' if near else "item, first_period or last_period"
            table.doubt(None, k, "This column is ignored.", f'If it is {meant}, call it so; if not, call it "note".')


def _cases(table: Table) -> list[Case]:
    hows = [column.name for column in _HOW if table.has(column.name)]
    if not hows:
        table.fault(None, None, "There is no column that says by how much.", "Add multiply, add, subtract or set.")
        return []
    _warn_of_other_columns(table)
    table.drop(row for row in range(len(table)) if _is_total(table, row))
    typed = {how: [not is_blank(cell) for cell in table.cells(how)] for how in hows}
    words, negative = _take_out_words(table)
    values = {how: numbers(table, how) for how in hows}
    texts = {
        column.name: table.names(column.name, blank=True) if table.has(column.name) else [""] * len(table)
        for column in _COLUMNS
        if column.kind == "name"
    }
    cases: dict[str, tuple[str, list[Change]]] = {}
    name = ""
    for row in range(len(table)):
        # As with merged cells, a row without a name belongs to the case above.
        name = texts["case"][row] or name
        given = [how for how in hows if typed[how][row]]
        if key(name) == BASE and not (given or texts["change"][row]):
            continue
        if not name:
            table.fault(row, "case", "The case is missing.", "Give it a name.")
        elif key(name) == BASE:
            table.fault(row, "case", f'"{BASE}" is the problem as it is.', "Give the case another name.")
        what = _what(table, row, texts["change"][row])
        if len(given) != 1:
            message = f"Both {given[0]} and {given[1]} are given." if given else "The row does not say by how much."
            table.fault(row, given[1] if given else hows[0], message, "Fill in one of multiply, add, subtract and set.")
        elif what:
            value = words.get(row, float(values[given[0]][row]) * (-1 if row in negative else 1))
            period, first, last = (texts[column][row] for column in ("period", "first_period", "last_period"))
            if period and (first or last):
                table.fault(row, "period", "The row has both a period and a range of periods.", "Keep one.")
            place = table.grid.source, table.row_numbers[row]
            item, centre = texts["item"][row], texts["centre"][row]
            if AXES[what] == ("periods",) and not centre:
                item, centre = "", item
            change = Change(what, given[0], value, item, period or first, period or last, *place, centre)
            _check(table, row, change)
            cases.setdefault(loose(name), (name, []))[1].append(change)
    return [Case(name, changes) for name, changes in cases.values()]


def _is_total(table: Table, row: int) -> bool:
    cells = table.rows[row]
    return is_blank(cells[table.place("change")]) and bool(TOTAL.fullmatch(str(cells[table.place("case")]).strip()))


def _take_out_words(table: Table) -> tuple[dict[int, float], set[int]]:
    """Leave only numbers, 0 or more. Returns the values that rows set by a word, and the rows that set one below 0."""
    words, negative = {}, set()
    rows = [list(row) for row in table.rows]
    for row, cells in enumerate(rows):
        cell = cells[table.place("set")] if table.has("set") else ""
        if key(str(cell)) in _WORDS:
            words[row] = _WORDS[key(str(cell))]
            cells[table.place("set")] = ""
        elif _MINUS.match(str(cell).strip()):
            negative.add(row)
            cells[table.place("set")] = -cell if isinstance(cell, int | float) else _MINUS.sub("", str(cell), count=1)
        for how in filter(table.has, ("multiply", "add", "subtract")):
            text = str(cells[table.place(how)]).strip()
            if "%" in text and (how != "multiply" or re.match(r"'?[-+\u2212]", text)):
                fix = "Put a factor in the multiply column: 1.2 for 20% more, 0.5 for half."
                table.fault(row, how, f"{quoted(text)} would be read as a plain number, not as a change.", fix)
                cells[table.place(how)] = ""
    table.rewrite(rows)
    return words, negative


def _what(table: Table, row: int, text: str) -> str:
    if what := _SPELLINGS.get(key(text)):
        return what
    near = get_close_matches(key(text), list(_SPELLINGS), 1, 0.75)
    fix = f'Did you mean "{_SPELLINGS[near[0]]}"?' if near else f"Use one of: {', '.join(sorted(AXES))}."
    table.fault(row, "change", f"{quoted(text)} cannot be changed." if text else "The change is missing.", fix)
    return ""


def _check(table: Table, row: int, change: Change) -> None:
    axes = AXES[change.what]
    if change.item and axes == ("periods",):
        table.fault(row, "item", f"All products share the {change.what}.", "Leave the item blank.")
    if (change.first_period or change.last_period) and "periods" not in axes:
        table.fault(row, None, f"The {change.what} is the same in every period.", "Leave the periods blank.")
    if math.isinf(change.value) and change.what not in ("capacity", "max_overtime", "max_lot"):
        table.fault(row, "set", "Only capacity, max_overtime and max_lot can be unlimited.", "Enter a number.")
    if math.isnan(change.value) and change.how == "set" and change.what != "firm":
        table.fault(row, "set", 'Only a firm lot can be set "free".', "Enter a number, such as 0.")
    if change.value < 0 and change.what != "disposal_cost":
        table.fault(row, "set", "Only a disposal_cost can be below 0.", "Enter 0 or more.")
    if change.centre and change.what not in BY_CENTRE:
        table.fault(row, "centre", f"A centre has no {change.what}.", "Leave the centre blank.")
