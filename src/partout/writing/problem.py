"""A problem as files: JSON, a folder of CSV files, or a workbook. Each reads back equal."""

import os
from pathlib import Path

from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.reading.cells.text import SUBTOTAL
from partout.reading.formats.files import TEXT_ENDINGS, WORKBOOK_ENDINGS
from partout.reading.formats.sources import table_named
from partout.writing.atomic import check_folder, write_file, write_folder
from partout.writing.cells import Rows, Verbatim, csv_bytes
from partout.writing.problem_tables import problem_json, problem_tables
from partout.writing.template import workbook_bytes

_NOT_WRITTEN = (".csv", ".tsv", ".txt", ".xls", ".xlsm", ".xlsb", ".ods", ".html")


def save_problem(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Write a .json file, an .xlsx workbook, or else a folder of CSV files."""
    ending = "" if Path(path).is_dir() else Path(path).suffix.lower()
    if ending in _NOT_WRITTEN:
        fix = "Name a .json file, an .xlsx workbook, or a folder for CSV files."
        raise InputError(Fault(f"A problem cannot be saved as {ending}.", fix, str(path)))
    if ending == ".json":
        write_file(path, problem_json(problem))
    elif ending == ".xlsx":
        write_file(path, workbook_bytes(_typed_tables(problem)))
    else:
        tables = _typed_tables(problem)
        _refuse_strays(Path(path))
        write_folder(path, {f"{name}.csv": csv_bytes(rows) for name, rows in tables.items()}, kind="problem")


def _refuse_strays(folder: Path) -> None:
    """A table of the user's that stays in the folder would be read as part of this problem."""
    files = [path for path in folder.glob("*") if path.suffix.lower() in TEXT_ENDINGS + WORKBOOK_ENDINGS]
    check_folder(folder, [path.name for path in files if table_named(path.stem) or path.stem.lower() == "mapping"])


def _typed_tables(problem: Problem) -> dict[str, Rows]:
    """The tables for a file that people edit, where a name such as "Total" must be marked as a name."""
    tables = problem_tables(problem)
    names = (*problem.products, *problem.parts, *problem.periods, *problem.scenarios, *problem.centres)
    names += (*problem.past_periods, *problem.served_periods)
    if marked := {name: Verbatim(name) for name in names if SUBTOTAL.fullmatch(name)}:
        for rows in tables.values():
            rows[1:] = [[marked.get(cell, cell) for cell in row] for row in rows[1:]]
    return tables
