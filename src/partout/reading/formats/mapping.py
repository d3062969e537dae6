"""The planner's mapping table: the file, sheet or heading of any table or column, and the rows to keep."""

import re
from difflib import get_close_matches

from partout.model.errors import Fault
from partout.reading.cells.grid import Grid
from partout.reading.cells.mapping import IGNORE, Filter, TableMapping
from partout.reading.cells.text import key, quoted
from partout.reading.findings import Findings
from partout.reading.tables import schema
from partout.reading.tables.exported import FIELDS
from partout.reading.tables.header import find_header
from partout.reading.tables.schema import Column
from partout.reading.tables.table import Table

MAPPING = "mapping"
_COLUMNS = [Column(name, kind="name") for name in ("table", "file", "sheet", "column", "heading", "keep", "drop")]
_SYNONYMS = {"date": "period", "duedate": "period", "qty": "quantity", "item": "part", "part": "item"}
_SYNONYMS |= {"bomlinescomponent": "part", "bomlinesquantity": "quantity"}


def read_mapping(grid: Grid, findings: Findings, mappings: dict[str, TableMapping]) -> None:
    """Add to the `mappings` of each table. A file or sheet that is called mapping by chance adds nothing."""
    header = find_header(grid, _COLUMNS, ["table"])
    if header is None:
        return
    if "table" not in header.position or len(header.position) < 2:
        ignored = Fault('This is ignored: a mapping has "table", and "file", "sheet" or "heading".', "", grid.source)
        (findings.doubt if header.position else findings.notes.append)(ignored)
        return
    table = Table(grid, header, _COLUMNS, findings)
    cells = {name: [str(text) for text in table.texts(name)] for name in header.position}
    if cells["table"] and not any(get_close_matches(key(name)[:99], schema.TABLES, 1, 0.8) for name in cells["table"]):
        findings.doubt(Fault("This is ignored, since it names no table of a problem.", "", grid.source))
        return
    for row, name in enumerate(cells["table"]):
        if key(name) in schema.TABLES:
            entry = {column.name: cells[column.name][row] if column.name in cells else "" for column in _COLUMNS}
            _add(mappings.setdefault(key(name), TableMapping(key(name))), entry, table, row)
        else:
            table.fault(row, "table", f"There is no table {quoted(name)}.", _one_of(name, list(schema.TABLES)))


def _add(mapping: TableMapping, entry: dict[str, str], table: Table, row: int) -> None:
    for name in ("file", "sheet"):
        if entry[name] and getattr(mapping, name) not in ("", entry[name]):
            table.fault(row, name, f"The {mapping.table} table already has a {name}.", "Keep one of the two rows.")
        elif name == "file" and re.search(r"[/\\]", entry[name]):
            table.fault(row, name, "This is a path.", "Put the file beside the other tables, and give its name alone.")
        elif entry[name]:
            setattr(mapping, name, entry[name])
    heading = entry["heading"]
    if bool(heading) != any(entry[name] for name in ("column", "keep", "drop")):
        fix = 'Give a "heading" as the export spells it, with the "column" that it is or the rows to "keep" or "drop".'
        table.fault(row, None, "This row is incomplete.", fix)
        return
    for name in ("keep", "drop"):
        if entry[name]:
            mapping.filters.append(Filter(heading, [value.strip() for value in entry[name].split(";")], name == "keep"))
    known = {
        key(name): name for name in (*(c.name for c in schema.TABLES[mapping.table]), *FIELDS.get(mapping.table, ()))
    }
    given = key(entry["column"])
    column = known.get(given) or known.get(_SYNONYMS.get(given, ""))
    if given == IGNORE:
        mapping.ignored.append(heading)
    elif column is None and entry["column"]:
        message = f"The {mapping.table} table has no column {quoted(entry['column'])}."
        table.fault(row, "column", message, _one_of(entry["column"], [*known.values(), IGNORE]))
    elif column and (column in mapping.headings or heading in mapping.headings.values()):
        if mapping.headings.get(column) != heading:
            table.fault(row, "column", "This column or heading is mapped twice.", "Keep one of the two rows.")
    elif column:
        mapping.headings[column] = heading


def _one_of(name: str, known: list[str]) -> str:
    near = get_close_matches(name[:100].lower(), known, 1, 0.7)
    return f'Did you mean "{near[0]}"?' if near else f"Use one of {', '.join(known)}."
