"""The rows of an export: headings among them, fields that only a first line has, and those the planner keeps."""

import re
from collections.abc import Callable, Collection, Sequence
from itertools import pairwise
from math import isclose

from partout.reading.cells.grid import Cell, cell_text, is_blank
from partout.reading.cells.mapping import fits
from partout.reading.cells.text import quoted
from partout.reading.erp.fields import counted, listed, words
from partout.reading.tables.exported import is_of_line
from partout.reading.tables.header import place_of
from partout.reading.tables.table import Table
from partout.reading.tables.totals import size_of

_GROUP = re.compile(r"(.*\S) \((\d{1,7})\)", re.DOTALL)
"""How Odoo heads a group of so many records."""
_BLANK = "(blank)"
_LABEL = re.compile(r"^[^\d:]{1,30}: *")
_LABEL_WORD = re.compile(r"^(item|material|part|product|article|assembly)( no\.?| number| code)?:? ", re.IGNORECASE)


def blank_rows(table: Table, column: str | int) -> list[int]:
    cells = table.cells(column)
    blanks = {cell for cell in set(cells) if is_blank(cell)}
    return [row for row, cell in enumerate(cells) if cell in blanks] if blanks else []


def fill_down(table: Table, column: str | int, rows: Sequence[int]) -> None:
    """Each of these rows, in rising order, that has no cell of its own gets the one above."""
    cells = list(table.cells(column))
    blanks = {cell for cell in set(cells) if is_blank(cell)}
    for row in rows if blanks else ():
        if row and cells[row] in blanks:
            cells[row] = cells[row - 1]
    table.fill(column, cells)


def drop_group_rows(table: Table) -> None:
    """Odoo's export of a grouped list has a row of sums above each group, and SAP marks such rows with stars."""
    first = next((k for k, heading in enumerate(table.headings) if heading), 0)
    if table.grid.literal or len(table) < 2:
        return
    cells = table.cells(first)
    if isinstance(cells[0], str) and _GROUP.fullmatch(cells[0].strip()):
        groups = {
            row: int(found[2]) for row, cell in enumerate(cells) if (found := _GROUP.fullmatch(str(cell).strip()))
        }
        innermost = [(row, end) for row, end in pairwise([*groups, len(table)]) if end > row + 1]
        if innermost and all(_heads(table, first, row, end, groups[row]) for row, end in innermost):
            table.drop(groups, "the headings of groups")
    elif table.grid.separator in ("|", "\t"):
        stars = {cell for k in {0, first} for cell in set(table.cells(k)) if re.fullmatch(r"\*+( .*)?", str(cell))}
        names = [k for name, k in table.position.items() if table.columns[name].kind == "name"]
        marked = (k for k, row in enumerate(table.rows if stars else ()) if row[0] in stars or row[first] in stars)
        table.drop([k for k in marked if any(not str(table.rows[k][c]).strip("* ") for c in names)], "totals")


def _heads(table: Table, first: int, row: int, end: int, count: int) -> bool:
    """Whether a row such as "Acme (2)" sums up those below it, and is not a part with such a name."""
    own = {k: cell for k, cell in enumerate(table.rows[row]) if k != first and not is_blank(cell)}
    lines = table.rows[row + 1 : end]
    if len(lines) != count and not (len(lines) > count and any(map(is_of_line, table.headings))):
        return False
    sums = (isclose(size_of(cell), sum(size_of(line[k]) for line in lines)) for k, cell in own.items() if size_of(cell))
    undated = table.has("period") and table.has("quantity") and table.place("period") not in (first, *own)
    return undated or any(sums) or (not own and table.has("quantity"))


def drop_headings(table: Table, column: str, is_known: Callable[[str], object]) -> None:
    """A row with nothing in it but an unknown name heads a group, if the table starts with one."""
    names = words(table, column)

    def is_heading(row: int) -> bool:
        cells = [cell for cell in table.rows[row] if not is_blank(cell)]
        return len(cells) == 1 and isinstance(cells[0], str) and not is_known(names[row])

    if len(table) > 1 and len(table.headings) > 1 and not table.grid.literal and is_heading(0):
        table.drop(filter(is_heading, range(len(table))), "the headings of groups")


def pass_down(table: Table, column: str, headings: Collection[int], is_known: Callable[[str], object]) -> None:
    """Give the name or date in each of the `headings` to the lines below it that have none."""
    place, cells = table.place(column), list(table.cells(column))
    found = {row: _heading(table.rows[row], place, is_known) for row in headings}
    places = {k for k, _ in filter(None, found.values())}
    lines = {cell for row, cell in enumerate(cells) if row not in found}
    # The headings may stand in a column that is about something else, such as the order.
    foreign = place in places and not any(is_known(str(cell_text(cell))) for cell in lines if cell != "")
    current: Cell = ""
    for row, cell in enumerate(cells):
        if row in found:
            own = [table.rows[row][k] for k in (place, *places) if not is_blank(table.rows[row][k])]
            unknown = own[0] if own and column != "period" else current if _is_lone(table.rows[row]) else ""
            current = known[1] if (known := found[row]) else unknown
        elif foreign or is_blank(cell):
            cells[row] = current or cell
        else:
            current = ""
    table.fill(place, cells)


def apply_filters(table: Table, named: Sequence[str] = ()) -> None:
    """Keep the rows that the mapping table asks for. A blank in one of the `named` columns repeats the name above."""
    for rule in table.grid.mapping.filters:
        place = place_of(rule.heading, table.headings)
        if place is None:
            message = f"The mapping table chooses rows by {quoted(rule.heading)}, and there is no such heading."
            table.fault(None, None, message, "Correct it there.")
            continue
        texts = words(table, place)
        kept = {text for text in set(texts) if fits(text or _BLANK, rule.values) == rule.keeps}
        rows = [row for row, text in enumerate(texts) if text in kept]
        if texts and not rows:
            message = f"The mapping table keeps no row: this column has {listed(list(dict.fromkeys(texts)))}."
            table.doubt(None, place, message, "Correct it there if that is not meant.")
        table.note(f"The mapping table leaves out {counted(len(texts) - len(rows), 'row')} by {quoted(rule.heading)}.")
        for column in named:
            fill_down(table, column, range(len(table)))
        table.roles.setdefault(place, "filter")
        table.keep(rows)


def _heading(row: Sequence[Cell], place: int, is_known: Callable[[str], object]) -> tuple[int, str] | None:
    """Where a heading has a known name, as in "Item: seal" or "seal - Lip seal", and the name."""
    texts = {k: text for k in (place, *range(len(row))) if row[k] != "" and isinstance(text := cell_text(row[k]), str)}
    for k, text in texts.items():
        bare = _GROUP.sub(r"\1", _LABEL.sub("", text[:200]))
        pieces = (text, bare, _LABEL_WORD.sub("", re.split(" - |  ", bare)[0]))
        # Beside other cells, a number or a date is likelier a field of the order.
        if k == place or len(texts) == 1 or not text[:1].isdigit() or _LABEL_WORD.match(f"{row[k - 1]} "):
            for name in filter(is_known, pieces):
                return k, name
    return None


def _is_lone(row: Sequence[Cell]) -> bool:
    return sum(not is_blank(cell) for cell in row) == 1
