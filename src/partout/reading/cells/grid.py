"""The cells of one file, sheet or data frame, before anything is known about what they mean."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from typing import TypeAlias

from partout.reading.cells.mapping import TableMapping
from partout.reading.cells.text import SPREADSHEET_ERROR, quoted, tidy, typed_text


@dataclass(frozen=True)
class Unreadable:
    """A cell with no usable value, such as #N/A. It is a fault only if its value is needed."""

    message: str
    fix: str


Cell: TypeAlias = str | int | float | date | datetime | time | timedelta | Unreadable
"""An empty cell is ""."""


@dataclass
class Grid:
    name: str
    """Of the sheet, or of the file without its ending."""
    source: str
    """How messages refer to it."""
    rows: Sequence[Sequence[Cell]]
    separator: str = ""
    """Of a CSV file. It says something about the decimal mark."""
    literal: bool = False
    """Built by a program: the header comes first and counts as row 0, and text is taken to the letter."""
    hidden: bool = False
    has_commas: bool = True
    """False where it is known that no cell has a comma, which spares a search for decimal commas."""
    hidden_rows: frozenset[int] = frozenset()
    """Hidden or filtered out, numbered from 1."""
    indents: Sequence[int] = ()
    """The spaces before each row of a CSV file, if any row has some."""
    turned: bool = False
    """Its rows are the user's columns."""
    mapping: TableMapping = field(default_factory=TableMapping)


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not (cell.strip() if cell.isascii() else tidy(cell))


def spreadsheet_error(code: str, cell: str = "") -> Unreadable:
    where = f"Cell {cell}" if cell else "The cell"
    return Unreadable(f"{where} holds the spreadsheet error {code}.", "Mend its formula, or type the value in.")


def cell_text(cell: Cell, *, literal: bool = False) -> str | Unreadable:
    """A cell as a name or a heading: 1001.0 is "1001", and a date is "2027-01-04"."""
    if isinstance(cell, str):
        if literal:
            return cell
        if ("#" in cell or "Err:" in cell) and SPREADSHEET_ERROR.fullmatch(cell.strip()):
            return spreadsheet_error(cell.strip())
        return typed_text(cell)
    if isinstance(cell, float):
        if cell - cell != 0:
            return Unreadable(f"{quoted(cell)} is not a name.", "Type the name in.")
        return str(int(cell)) if cell.is_integer() else repr(cell)
    if isinstance(cell, datetime):
        return cell.date().isoformat() if cell.time() == time() else cell.isoformat(" ")
    return cell if isinstance(cell, Unreadable) else str(cell)


def column_letters(column: int) -> str:
    """A, B, ... AA for columns counted from 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
