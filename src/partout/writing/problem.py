"""A problem as tables again: JSON, a folder of CSV files, or a workbook. Each reads back equal."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.problem import Problem
from partout.reading import schema

Rows = list[list[Any]]
"""A header, then the rows. None is a blank cell."""


def to_json_data(problem: Problem) -> dict[str, Any]:
    """The problem as plain data: each table a list of rows, without their blank cells."""
    data: dict[str, Any] = {"format_version": schema.FORMAT_VERSION}
    for name, (header, *rows) in problem_tables(problem).items():
        data[name] = [{h: cell for h, cell in zip(header, row, strict=True) if cell is not None} for row in rows]
    return data


def problem_tables(problem: Problem, *, every_column: bool = False) -> dict[str, Rows]:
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
            if every_column or column.blank is None or not _all_are(values, column.blank):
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
