"""The tables of a problem as grids, from a folder, a workbook or plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from partout.model.errors import Choice, Fault, InputError
from partout.reading.cells.grid import Grid
from partout.reading.cells.mapping import TableMapping, fits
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
from partout.reading.formats.mapping import MAPPING, read_mapping
from partout.reading.formats.naming import EXPORT_RANK, choose, optional_tables
from partout.reading.formats.naming import table_named as table_named
from partout.reading.tables import schema

_IGNORED = "So this table is ignored."
_WHAT_A_PROBLEM_IS = "Give a folder of CSV files, a workbook (.xlsx, .xls or .ods) or a .json file."
_ENDINGS = TEXT_ENDINGS + WORKBOOK_ENDINGS

_Mappings = dict[str, TableMapping]


def path_grids(path: Path, findings: Findings) -> dict[str, Grid]:
    """The tables at a path. A table that is missing or unreadable is reported and left out."""
    if path.is_dir():
        return _folder_grids(path, findings)
    data = file_bytes(path)
    if is_workbook(data) or path.suffix.lower() in WORKBOOK_ENDINGS:
        return _workbook_grids(path, findings)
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
    mappings: _Mappings = {}
    if offered.pop(MAPPING, None):
        with findings.excusing(_IGNORED) if source else findings.collecting():
            read_mapping(
                data_grid(data[MAPPING], MAPPING, f"{source}, {MAPPING}".removeprefix(", ")), findings, mappings
            )
    grids = {}
    for table, name in choose(offered, "table", source, findings).items():
        # A file of format 1 may have had a key such as "history" for its own purposes.
        by_chance = source and table in schema.LATER_TABLES and data.get("format_version", 1) in (1, "1")
        with findings.excusing(_IGNORED) if by_chance else findings.collecting():
            grids[table] = data_grid(data[name], table, f"{source}, {name}" if source else name)
    return _with_mappings(grids, mappings)


def _workbook_grids(path: Path, findings: Findings) -> dict[str, Grid]:
    sheets = read_grids(path, findings, wanted=lambda name: key(name) == MAPPING or table_named(name))
    mappings: _Mappings = {}
    beside = path.with_name(f"{path.stem}.{MAPPING}.csv")
    inside = [sheet for sheet in sheets if key(sheet.name) == MAPPING]
    for sheet in inside + (read_grids(beside, findings) if beside.is_file() else []):
        read_mapping(sheet, findings, mappings)
    findings.raise_faults()
    own = {table: mapping.sheet for table, mapping in mappings.items() if mapping.sheet and not mapping.file}
    if own:
        sheets = read_grids(path, findings, wanted=lambda name: table_named(name) or fits(name, list(own.values())))
    grids = {table: grid for table in own if (grid := _sheet(sheets, mappings[table], path, findings))}
    visible = [sheet for sheet in sheets if not sheet.hidden or _only_one(sheet, sheets)]
    offered = _unmapped({sheet.name: sheet.name for sheet in visible}, [grid.name for grid in grids.values()])
    mapped = [table for table, mapping in mappings.items() if mapping.file or mapping.sheet]
    by_name = {sheet.name: sheet for sheet in sheets}
    grids |= {table: by_name[name] for table, name in choose(offered, "sheet", str(path), findings, mapped).items()}
    if any(mapping.file for mapping in mappings.values()):
        grids |= _read_files(_mapped_files(_files(path.parent), mappings, str(path), findings), mappings, findings)
    # Clearing an optional sheet is as good as deleting it.
    optional = optional_tables([table for table, grid in grids.items() if grid.rows])
    return _with_mappings(
        {table: grid for table, grid in grids.items() if grid.rows or table not in optional}, mappings
    )


def _only_one(sheet: Grid, sheets: Sequence[Grid]) -> bool:
    """Whether no visible sheet stands for the same table as this hidden one."""
    visible = filter(None, (table_named(other.name) for other in sheets if not other.hidden))
    tables = [table for table, rank in visible if rank < EXPORT_RANK]
    return (table_named(sheet.name) or [""])[0] not in tables


def _folder_grids(folder: Path, findings: Findings) -> dict[str, Grid]:
    files = _files(folder)
    stems = {path.name: path.stem.removesuffix(".csv") if path.suffix.lower() in _ENDINGS else "" for path in files}
    mappings: _Mappings = {}
    for path in (path for path in files if key(stems[path.name]) == MAPPING):
        # A mapping.txt is often about something else.
        with findings.collecting() if path.suffix.lower() == ".csv" else findings.excusing(_IGNORED):
            read_mapping(next(iter(read_grids(path, findings)), Grid("", "", [])), findings, mappings)
    findings.raise_faults()
    if not mappings and not any(map(table_named, stems.values())):
        whole = [path for path in files if path.suffix.lower() in (*WORKBOOK_ENDINGS, ".json")]
        whole.sort(key=lambda path: path.stem != "problem")
        fix = f'Did you mean "{whole[0]}"?' if whole else _WHAT_A_PROBLEM_IS
        message = "This folder has none of the tables products.csv, parts.csv, yields.csv, demand.csv and periods.csv."
        names = tuple(name for name, stem in stems.items() if stem)
        raise InputError(Fault(message, fix, str(folder), choice=Choice("products", "", names) if names else None))
    chosen = _mapped_files(files, mappings, str(folder), findings)
    offered = _unmapped(stems, [path.name for path in chosen.values()])
    mapped = [table for table, mapping in mappings.items() if mapping.file]
    chosen |= {table: folder / name for table, name in choose(offered, "file", str(folder), findings, mapped).items()}
    return _with_mappings(_read_files(chosen, mappings, findings), mappings)


def _files(folder: Path) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if not path.name.startswith((".", "~$")) and not path.is_dir())
    except OSError as error:
        raise InputError(Fault(f"This cannot be read: {error.strerror}.", "Check its access.", str(folder))) from None


def _unmapped(offered: dict[str, str], used: list[str]) -> dict[str, str]:
    """What is mapped to one table is no other, unless it has that table's own name."""
    left = {name: stem for name, stem in offered.items() if name not in used or key(stem) in schema.TABLES}
    return {name: stem for name, stem in left.items() if key(stem) != MAPPING}


def _mapped_files(files: list[Path], mappings: _Mappings, source: str, findings: Findings) -> dict[str, Path]:
    tables = [path for path in files if path.suffix.lower() in _ENDINGS and not key(path.stem).endswith(MAPPING)]
    chosen = {}
    for table, name in ((table, mapping.file) for table, mapping in mappings.items() if mapping.file):
        found = [path for path in tables if path.name == name]
        found = found or [path for path in tables if fits(path.name, [name]) or fits(path.stem, [name])]
        if len(found) == 1:
            chosen[table] = found[0]
            continue
        choice = Choice(table, "", tuple(path.name for path in found or tables))
        message = f"The mapping table names {quoted(name)} as the {table} table, and "
        message += f"both {quoted(found[0].name)} and {quoted(found[1].name)} fit." if found else "no file fits."
        fix = "Remove the older export." if found else "Put the export here, or correct the name."
        findings.fault(Fault(message, fix, source, choice=choice))
    return chosen


def _read_files(chosen: dict[str, Path], mappings: _Mappings, findings: Findings) -> dict[str, Grid]:
    # A history.txt or a routing.xlsx is often about something else.
    unsure = [
        path
        for table, path in chosen.items()
        if table in schema.LATER_TABLES and path.name.lower() != f"{table}.csv" and not mappings.get(table)
    ]
    read = read_together([path for path in dict.fromkeys(chosen.values()) if path not in unsure], findings)
    for path in unsure:
        with findings.excusing(_IGNORED):
            read[path] = read_grids(path, Findings() if path.suffix.lower() != ".csv" else findings)
    grids = {}
    for table, path in ((table, path) for table, path in chosen.items() if path in read):
        sheets = [sheet for sheet in read[path] if sheet.rows] or read[path][:1]
        named = [sheet for sheet in sheets if (table_named(sheet.name) or [""])[0] == table]
        if table in mappings and mappings[table].sheet and not any(sheet.separator for sheet in sheets):
            if sheet := _sheet(read[path], mappings[table], path, findings):
                grids[table] = sheet
        elif len(named) == 1 or len(shown := [sheet for sheet in sheets if not sheet.hidden] or sheets) == 1:
            grids[table] = (named or shown)[0]
        else:
            fix = f'Name the one to be read "{table}", or name it in the mapping table.'
            with findings.excusing(_IGNORED) if path in unsure else findings.collecting():
                raise InputError(Fault(f"It has {len(sheets)} sheets.", fix, str(path)))
    return grids


def _sheet(sheets: list[Grid], mapping: TableMapping, path: Path, findings: Findings) -> Grid | None:
    found = [sheet for sheet in sheets if sheet.name == mapping.sheet]
    found = found or [sheet for sheet in sheets if fits(sheet.name, [mapping.sheet])]
    if len(found) != 1:
        names = tuple(sheet.name for sheet in found or sheets)
        message = f"The mapping table names the sheet {quoted(mapping.sheet)} as the {mapping.table} table, and "
        message += "several fit." if found else "there is none."
        choice = None if mapping.file else Choice(mapping.table, "", names)
        findings.fault(Fault(message, f"Name one of {', '.join(map(quoted, names[:12]))}.", str(path), choice=choice))
    return found[0] if len(found) == 1 else None


def _with_mappings(grids: dict[str, Grid], mappings: _Mappings) -> dict[str, Grid]:
    return {table: replace(grid, mapping=mappings.get(table, TableMapping(table))) for table, grid in grids.items()}
