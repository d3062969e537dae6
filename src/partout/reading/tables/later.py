"""The tables that format 2 added, told apart from sheets and files that have their names by chance."""

from partout.model.columns import LAYOUTS
from partout.model.errors import Choice, Fault
from partout.reading.cells.grid import Grid, is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import key, quoted
from partout.reading.findings import Findings
from partout.reading.tables import schema
from partout.reading.tables.header import Header, could_be, find_header, lookalike
from partout.reading.tables.history import is_past_heading
from partout.reading.tables.table import Table

_REQUIRED = {"routing": ["product", "centre"], "stock": ["part", "quantity"], "served": ["period", "demand", "sold"]}


def later_table(
    name: str, grid: Grid, findings: Findings, plan: Periods, known: Names | None, *, needed: bool
) -> Table | None:
    """The table, or None if it has no rows or is about something else. One that is `needed` is never the latter.

    `known` are the names that its first column should have.
    """
    columns = schema.TABLES[name]
    required = _REQUIRED.get(name, [columns[0].name])
    periods = (Periods([]) if name == "history" else plan) if LAYOUTS[name].by_period else None
    header = find_header(grid, columns, required, periods)
    if header is None or (header.position and all(all(map(is_blank, row)) for row in grid.rows[header.row + 1 :])):
        return None
    # Only a program that means it hands over a table in memory.
    if not (needed or grid.source == name or grid.mapping) and (
        lack := _lack(name, grid, header, required, plan, known)
    ):
        message = f"This is ignored, since it {lack}."
        headings = [text for text in header.headings[:200] if text]
        named = name == "stock" and known is not None and any(map(known.matches, headings))
        if named or set(header.position) - {"period", "year"} or any(map(plan.names.matches, headings)):
            fix = f"Mend that if it is meant as the {name} table, or else rename it."
            absent = [column for column in required if column not in header.position]
            choice = Choice(name, absent[0], tuple(headings)) if absent else None
            findings.doubt(Fault(message, fix, grid.source, None if grid.literal else header.row + 1, choice=choice))
        else:
            findings.notes.append(Fault(message, source=grid.source))
        return None
    return Table.find(grid, columns, findings, required=required, periods=periods)


def _lack(name: str, grid: Grid, header: Header, required: list[str], plan: Periods, known: Names | None) -> str:
    """What shows that a grid is not this table, or nothing."""
    columns = {column.name: column for column in schema.TABLES[name]}
    others = [text for k, text in enumerate(header.headings) if text and k not in header.position.values()]
    for column in (column for column in required if column not in header.position):
        near = next((text for text in others[:200] if lookalike(text, [columns[column]])), None)
        return f'has no column "{column}"' + (f" (only {quoted(near)})" if near else "")
    if known is None:
        numbers = [column.name for column in columns.values() if column.kind != "name"]
        return "" if grid.literal or header.position.keys() & numbers else f'has no column "{numbers[0]}"'
    dated = name == "stock" or any(map(is_past_heading if name == "history" else plan.resembles, others))
    if not dated and not {"period", "quantity"} <= header.position.keys():
        return 'has neither a column per period nor the columns "period" and "quantity"'
    if key(header.headings[header.position[required[0]]]) == required[0]:
        return ""
    places = [k for k, text in enumerate(header.headings) if could_be(text, columns[required[0]])]
    cells = (str(row[k]) for row in grid.rows[header.row + 1 :] for k in places if k < len(row))
    return "" if any(map(known.matches, cells)) else f"names no {required[0]} of this problem"
