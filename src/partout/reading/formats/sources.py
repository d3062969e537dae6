"""Which file, sheet or key holds which table of a problem."""

import re
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from partout.model.errors import Fault, InputError
from partout.reading.cells.grid import Grid
from partout.reading.cells.text import key, quoted
from partout.reading.findings import Findings
from partout.reading.formats.data import data_grid, parse_json
from partout.reading.formats.encodings import legacy_text, unicode_text
from partout.reading.formats.files import (
    TEXT_ENDINGS,
    WORKBOOK_ENDINGS,
    file_bytes,
    is_workbook,
    read_grids,
    read_together,
)
from partout.reading.tables import schema

_SPELLINGS = {
    key(spelling): (table, rank > 0)
    for table, aliases in schema.TABLE_ALIASES.items()
    for rank, spelling in enumerate([table, *aliases.split(",")])
}
_DECORATION = re.compile(r"^.* - |^\d+[ ._-]+|[ _-]*(\(\d+\)|table|data|list|export|\d[\d_. -]*)$", re.IGNORECASE)
"""As in "Plan - Demand", "1_parts" and "demand (2)"."""
_IGNORED = "So this table is ignored."
_WHAT_A_PROBLEM_IS = "Give a folder of CSV files, a workbook (.xlsx, .xls or .ods) or a .json file."


def table_named(name: str) -> tuple[str, int] | None:
    """The table that a file, sheet or key stands for, and a rank: 0 for the table's own name."""
    if key(name) in schema.LATER_TABLES:
        return key(name), 0
    for decorated, spelling in enumerate([name, _DECORATION.sub("", name[:200])]):
        if found := _SPELLINGS.get(key(spelling)):
            return found[0], found[1] + 2 * decorated
    return None


def path_grids(path: Path, findings: Findings) -> dict[str, Grid]:
    """The tables at a path. A table that is missing or unreadable is reported and left out."""
    if path.is_dir():
        return _folder_grids(path, findings)
    data = file_bytes(path)
    if is_workbook(data) or path.suffix.lower() in WORKBOOK_ENDINGS:
        sheets = read_grids(path, findings, wanted=table_named)
        offered = {sheet.name: sheet.name for sheet in sheets if not sheet.hidden or _only_one(sheet, sheets)}
        by_name = {sheet.name: sheet for sheet in sheets}
        chosen = _choose(offered, "sheet", str(path), findings)
        return _without_unused({table: by_name[name] for table, name in chosen.items()})
    if path.suffix.lower() in TEXT_ENDINGS:
        fix = f'Give the folder that holds all its tables, "{path.parent}".'
        raise InputError(Fault("This is one table, and a problem has several.", fix, str(path)))
    text = unicode_text(data, str(path))
    text = legacy_text(data, str(path), findings, alike=[data], known=[]) if text is None else text
    if path.suffix.lower() != ".json" and not text.lstrip().startswith("{"):
        raise InputError(Fault("This is not a problem.", _WHAT_A_PROBLEM_IS, str(path)))
    return data_grids(parse_json(text, str(path)), str(path), findings)


def data_grids(data: Any, source: str, findings: Findings) -> dict[str, Grid]:
    """The tables in a mapping from each table's name to its data."""
    if not isinstance(data, Mapping):
        raise InputError(Fault("This is not a problem.", 'Give an object with "products", "parts" and so on.', source))
    if "plans" in data and "products" not in data:
        raise InputError(Fault("This is a result, not a problem.", "Give the problem.json beside it.", source))
    version = data.get("format_version", schema.FORMAT_VERSION)
    if isinstance(version, int | float) and version > schema.FORMAT_VERSION:
        message = f"This is format_version {version}, and this Partout reads up to {schema.FORMAT_VERSION}."
        raise InputError(Fault(message, "Upgrade Partout.", source))
    if not any(version in (known, str(known)) for known in range(1, schema.FORMAT_VERSION + 1)):
        raise InputError(Fault(f"{quoted(version)} is not a format_version.", f"Use {schema.FORMAT_VERSION}.", source))
    offered = {name: name for name, table in data.items() if name != "format_version" and table is not None}
    grids = {}
    for table, name in _choose(offered, "table", source, findings).items():
        # A file of format 1 may have had a key such as "history" for its own purposes.
        by_chance = source and table in schema.LATER_TABLES and data.get("format_version", 1) in (1, "1")
        with findings.excusing(_IGNORED) if by_chance else findings.collecting():
            grids[table] = data_grid(data[name], table, f"{source}, {name}" if source else name)
    return grids


def _only_one(sheet: Grid, sheets: Sequence[Grid]) -> bool:
    """Whether no visible sheet stands for the same table as this hidden one."""
    tables = [found[0] for other in sheets if not other.hidden and (found := table_named(other.name))]
    return (table_named(sheet.name) or [""])[0] not in tables


def _folder_grids(folder: Path, findings: Findings) -> dict[str, Grid]:
    try:
        files = sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")) and not path.is_dir())
    except OSError as error:
        raise InputError(Fault(f"This cannot be read: {error.strerror}.", "Check its access.", str(folder))) from None
    endings = TEXT_ENDINGS + WORKBOOK_ENDINGS
    stems = {path.name: path.stem.removesuffix(".csv") if path.suffix.lower() in endings else "" for path in files}
    if not any(map(table_named, stems.values())):
        whole = [path for path in files if path.suffix.lower() in (*WORKBOOK_ENDINGS, ".json")]
        whole.sort(key=lambda path: path.stem != "problem")
        fix = f'Did you mean "{whole[0]}"?' if whole else _WHAT_A_PROBLEM_IS
        message = "This folder has none of the tables products.csv, parts.csv, yields.csv, demand.csv and periods.csv."
        raise InputError(Fault(message, fix, str(folder)))
    chosen = {table: folder / name for table, name in _choose(stems, "file", str(folder), findings).items()}
    # A history.txt or a routing.xlsx is often about something else.
    unsure = [path for table, path in chosen.items() if table in schema.LATER_TABLES and path.suffix.lower() != ".csv"]
    read = read_together([path for path in chosen.values() if path not in unsure], findings)
    for path in unsure:
        with findings.excusing(_IGNORED):
            read[path] = read_grids(path, Findings())
    grids = {}
    for table, path in chosen.items():
        sheets = [sheet for sheet in read.get(path, []) if sheet.rows] or read.get(path, [])[:1]
        named = [sheet for sheet in sheets if (table_named(sheet.name) or [""])[0] == table]
        if len(named) == 1 or len(sheets) == 1:
            grids[table] = (named or sheets)[0]
        elif path in read:
            with findings.excusing(_IGNORED) if path in unsure else findings.collecting():
                raise InputError(
                    Fault(f"It has {len(sheets)} sheets.", f'Name the one to be read "{table}".', str(path))
                )
    return grids


def _without_unused(grids: dict[str, Grid]) -> dict[str, Grid]:
    """Clearing an optional sheet is as good as deleting it."""
    optional = _optional([table for table, grid in grids.items() if grid.rows])
    return {table: grid for table, grid in grids.items() if grid.rows or table not in optional}


def _optional(present: Container[str]) -> tuple[str, ...]:
    return (*schema.OPTIONAL_TABLES, *["demand"] * ("history" in present))


def _choose(offered: Mapping[str, str], what: str, source: str, findings: Findings) -> dict[str, str]:
    """The name that holds each table. `offered` has each name on offer, with the part of it that says what it is."""
    claims = defaultdict(list)
    for name, stem in offered.items():
        if found := table_named(str(stem)):
            yields_to_csv = what == "file" and found[0] in schema.LATER_TABLES and not name.lower().endswith(".csv")
            claims[found[0]].append((found[1] + yields_to_csv, name))
    chosen = {}
    for table, names in claims.items():
        (rank, best), *others = sorted(names)
        if others and others[0][0] == rank:
            message = f"Both {quoted(best)} and {quoted(others[0][1])} could be the {table} table."
            findings.fault(Fault(message, "Remove or rename one.", source))
            continue
        chosen[table] = best
        for _, other in others:
            message = f"The {what} {quoted(other)} is ignored, since {quoted(best)} is the {table} table."
            findings.doubt(Fault(message, "If both count, put them together.", source))
    claimed = {name for names in claims.values() for _, name in names}
    ignored = {str(name): key(str(stem)) for name, stem in offered.items() if name not in claimed}
    for table in (table for table in schema.TABLES if table not in claims):
        near = _resembling(table, ignored)
        rename = f"If the {what} {quoted(near)} is that table, rename it."
        if table not in _optional(claims):
            name = f"{table}.csv" if what == "file" else table
            columns = ", ".join(column.name for column in schema.TABLES[table][:3] if column.name)
            add = f'Add a {what} "{name}" with the columns {columns}.'
            findings.fault(Fault(f"There is no {table} table.", rename if near else add, source))
        elif near:
            findings.doubt(Fault(f"There is no {table} table, but something like it is ignored.", rename, source))
    if ignored:
        listed = ", ".join(map(quoted, list(ignored)[:20])) + (", ..." if len(ignored) > 20 else "")
        findings.notes.append(Fault(f"Ignored {what}{'s' if len(ignored) > 1 else ''}: {listed}.", source=source))
    return chosen


def _resembling(table: str, ignored: Mapping[str, str]) -> str | None:
    stems = {stem or key(name.rpartition(".")[0]): name for name, stem in ignored.items()}
    if table in schema.LATER_TABLES:
        hints = set(map(key, [table, *schema.TABLE_HINTS.get(table, table).split(",")]))
        bare = {name: key(_DECORATION.sub("", name[:200].removesuffix(".csv"))) for name in ignored}
        alike = get_close_matches(table, stems, 1, 0.84) if len(table) > 6 else []
        return next((name for stem, name in stems.items() if hints & {stem, bare[name]} or stem in alike), None)
    near = get_close_matches(table, stems, 1, 0.7) or [stem for stem in stems if table.rstrip("s") in stem]
    return stems[near[0]] if near else None
