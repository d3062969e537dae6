"""A problem as tables again: JSON, a folder of CSV files, or a workbook. Each reads back equal."""

import json
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.reading.cells.text import SUBTOTAL
from partout.reading.tables import schema
from partout.writing.atomic import check_folder, write_file, write_folder
from partout.writing.cells import Rows, Verbatim, csv_bytes

_NOT_WRITTEN = (".csv", ".tsv", ".txt", ".xls", ".xlsm", ".xlsb", ".ods", ".html")


def save_problem(problem: Problem, path: str | os.PathLike[str]) -> None:
    """Write a .json file, an .xlsx workbook, or else a folder of CSV files."""
    ending = "" if Path(path).is_dir() else Path(path).suffix.lower()
    if ending in _NOT_WRITTEN:
        fix = "Name a .json file, an .xlsx workbook, or a folder for CSV files."
        raise InputError(Fault(f"A problem cannot be saved as {ending}.", fix, str(path)))
    if ending == ".json":
        write_file(path, _json_text(to_json_data(problem)))
    elif ending == ".xlsx":
        from partout.writing.template import workbook_bytes

        write_file(path, workbook_bytes(_typed_tables(problem)))
    else:
        tables = _typed_tables(problem)
        _refuse_strays(Path(path))
        write_folder(path, {f"{name}.csv": csv_bytes(rows) for name, rows in tables.items()}, kind="problem")


def _refuse_strays(folder: Path) -> None:
    """A table of the user's that stays in the folder would be read as part of this problem."""
    from partout.reading.formats.files import TEXT_ENDINGS, WORKBOOK_ENDINGS
    from partout.reading.formats.sources import table_named

    files = [path for path in folder.glob("*") if path.suffix.lower() in TEXT_ENDINGS + WORKBOOK_ENDINGS]
    check_folder(folder, [path.name for path in files if table_named(path.stem)])


def _typed_tables(problem: Problem) -> dict[str, Rows]:
    """The tables for a file that people edit, where a name such as "Total" must be marked as a name."""
    tables = problem_tables(problem)
    names = (*problem.products, *problem.parts, *problem.periods, *problem.scenarios)
    if marked := {name: Verbatim(name) for name in names if SUBTOTAL.fullmatch(name)}:
        for rows in tables.values():
            rows[1:] = [[marked.get(cell, cell) for cell in row] for row in rows[1:]]
    return tables


def _json_text(data: dict[str, Any]) -> bytes:
    """One row to a line."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    pieces = []
    for name, value in data.items():
        rows = ",".join(f"\n    {encode(row)}" for row in value) if isinstance(value, list) else ""
        pieces.append(f'  "{name}": ' + (f"[{rows}\n  ]" if rows else encode(value)))
    return ("{\n" + ",\n".join(pieces) + "\n}\n").encode("utf-8", "backslashreplace")


def to_json_data(problem: Problem) -> dict[str, Any]:
    """The problem as plain data: each table a list of rows, without their blank cells."""
    data: dict[str, Any] = {"format_version": schema.FORMAT_VERSION}
    for name, (header, *rows) in problem_tables(problem).items():
        data[name] = [{h: cell for h, cell in zip(header, row, strict=True) if cell is not None} for row in rows]
    return data


def problem_tables(problem: Problem) -> dict[str, Rows]:
    """The tables of a problem. Optional tables and columns that would say nothing are left out."""
    no_overtime = (problem.max_overtime == 0) & (problem.overtime_cost == 0)
    overtime = {
        "overtime_cost": np.where(no_overtime, np.nan, problem.overtime_cost),
        "max_overtime": np.where(no_overtime, np.inf, problem.max_overtime),
    }
    tables: dict[str, Rows] = {}
    for name in ("products", "parts", "periods"):
        key, *columns = schema.TABLES[name]
        cells: dict[str, Sequence[Any]] = {key.name: getattr(problem, name)}
        for column in columns:
            if column.kind == "name":
                continue
            values = overtime[column.name] if column.name in overtime else getattr(problem, column.name)
            if column.blank is None or column.name == "capacity" or not _all_are(values, column.blank):
                cells[column.name] = _plain(values)
        tables[name] = [list(cells), *map(list, zip(*cells.values(), strict=True))]
    pairs = zip(problem.yield_product, problem.yield_part, _plain(problem.yield_quantity), strict=True)
    tables["yields"] = [["product", "part", "quantity"]]
    tables["yields"] += [[problem.products[product], problem.parts[part], units] for product, part, units in pairs]
    tables["demand"] = _by_period(problem, "demand", problem.demand)
    if problem.supply.any():
        tables["supply"] = _by_period(problem, "supply", problem.supply)
    for scenario, demand in zip(problem.scenarios, problem.scenario_demand, strict=True):
        header, *rows = _by_period(problem, "scenarios", demand)
        # A scenario in which nothing is wanted still counts, so it needs a row.
        rows = rows or [[None] * len(header)]
        tables.setdefault("scenarios", [["scenario", *header]]).extend([scenario, *row] for row in rows)
    return {name: tables[name] for name in schema.TABLES if name in tables}


def _by_period(problem: Problem, table: str, values: Floats) -> Rows:
    key = "item" if table == "supply" else "part"
    if any(schema.is_heading(period, schema.TABLES[table]) for period in problem.periods):
        parts, periods = np.nonzero(values)
        entries = zip(parts, periods, _plain(values[parts, periods]), strict=True)
        return [
            [key, "period", "quantity"],
            *([problem.parts[i], problem.periods[t], units] for i, t, units in entries),
        ]
    parts = np.flatnonzero(values.any(axis=1))
    rows = zip(parts, _plain(values[parts]), strict=True)
    return [[key, *problem.periods], *([problem.parts[part], *row] for part, row in rows)]


def _all_are(values: Floats, blank: float) -> bool:
    return bool((np.isnan(values) if np.isnan(blank) else values == blank).all())


def _plain(values: Floats) -> list[Any]:
    """Nested lists, with whole numbers as integers and None for what is not finite."""
    finite = np.isfinite(values)
    whole = finite & (values == np.rint(values))
    if whole.all():
        return list(values.astype(np.int64).tolist())
    cells = values.astype(object)
    cells[whole] = values[whole].astype(np.int64).astype(object)
    cells[~finite] = None
    return list(cells.tolist())
