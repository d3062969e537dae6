"""The planner's choices of files, sheets and columns: the rows of a mapping table."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TypeAlias

from partout.reading.cells.mapping import IGNORE, fits
from partout.reading.formats.naming import table_named

Row: TypeAlias = dict[str, str]
COLUMNS = ("table", "file", "sheet", "column", "heading")

_DATE = re.compile(r"[ _-]*\(\d+\)|\d[\d_. -]*\d|\d")
"""What differs between the names of two exports of one table."""


def merged(rows: Iterable[Row]) -> list[Row]:
    """Without the rows that a later one overrules."""
    kept: list[Row] = []
    for row in rows:
        kept = [*(old for old in kept if not _settles(old) & _settles(row)), row]
    return kept


def _settles(row: Row) -> set[tuple[str, ...]]:
    table, column, heading = (row.get(name, "") for name in ("table", "column", "heading"))
    settled = {
        (table, "source"): row.get("file") or row.get("sheet"),
        (table, "column", column): column and column != IGNORE,
        (table, "heading", heading): column,
        (table, "rows", heading, row.get("keep", ""), row.get("drop", "")): row.get("keep") or row.get("drop"),
    }
    return {question for question, is_settled in settled.items() if is_settled}


def file_row(table: str, name: str, files: Sequence[Path]) -> Row:
    """The file is named with wildcards, to match an export of another date too, unless others match as well."""
    stem, dot, ending = name.rpartition(".")
    pattern = f"{_DATE.sub('*', stem).rstrip('*')}*{dot}{ending}" if re.search(r"[^\W\d_]", stem) else name
    return {"table": table, "file": pattern if sum(fits(path.name, [pattern]) for path in files) == 1 else name}


def names_file(row: Row, path: Path) -> bool:
    return any(fits(name, [row.get("file", "")]) for name in (path.name, path.stem))


def for_files(rows: Iterable[Row], files: Sequence[Path]) -> list[Row]:
    """Without the rows that name a file which is not among these."""
    return [row for row in rows if not row.get("file") or any(names_file(row, path) for path in files)]


def table_of(path: Path, rows: Sequence[Row]) -> str:
    """The table that a file holds, by the planner's choice or by its name; empty if neither says."""
    chosen = next((row.get("table", "") for row in rows if names_file(row, path)), "")
    return chosen or (table_named(path.stem) or [""])[0]


def role(path: Path, rows: Sequence[Row] = ()) -> str:
    """The same for this week's and next week's export of one table."""
    return table_of(path, rows) or re.sub(r"[\W_]", "", _DATE.sub("", path.stem)).lower() or path.stem
