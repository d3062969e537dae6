"""A problem as tables again, and those as JSON."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.model.columns import LAYOUTS, is_blank
from partout.model.problem import Problem
from partout.reading.tables import schema
from partout.reading.tables.history import is_past_heading
from partout.reading.tables.values import UNKNOWN
from partout.writing.cells import Rows

_ALWAYS = ("capacity", "operation_time", "demand", "sold")
"""Columns that are written even if blank, since they show what their table is."""


def format_version(problem: Problem) -> int:
    """2 if a reader of format 1 would take the problem for another, and otherwise 1."""
    added = (c for name in ("products", "parts") for c in LAYOUTS[name].columns if c.version > 1 and c.kind != "name")
    later = any(not is_blank(getattr(problem, column.name), column.blank or 0).all() for column in added)
    later |= bool(problem.takes or problem.centres or problem.served_periods) or not np.isnan(problem.firm).all()
    # Beside demand, history changes no plan.
    return 2 if later or (problem.disposal_cost < 0).any() or (problem.past_periods and not problem.demand.any()) else 1


def problem_json(problem: Problem) -> bytes:
    """Each table as a list of rows, one to a line, without the blank cells that say nothing."""
    pieces = [f'  "format_version": {format_version(problem)}']
    for name, (header, *rows) in problem_tables(problem).items():
        lines = ",\n    ".join(_json_rows(header, rows, blanks=name == "history"))
        pieces.append(f'  "{name}": ' + (f"[\n    {lines}\n  ]" if rows else "[]"))
    return ("{\n" + ",\n".join(pieces) + "\n}\n").encode("utf-8", "backslashreplace")


def _json_rows(header: list[str], rows: Rows, *, blanks: bool) -> Iterator[str]:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    # Most rows of a large problem are a name and numbers, for which a template is three times as quick.
    template = "{" + ", ".join(f"{encode(heading).replace('%', '%%')}: %s" for heading in header) + "}"
    for row in rows:
        if row[0] is not None and set(map(type, numbers := row[1:])) <= {int, float}:
            yield template % (encode(row[0]), *numbers)
        else:
            yield encode({h: cell for h, cell in zip(header, row, strict=True) if blanks or cell is not None})


def problem_tables(problem: Problem) -> dict[str, Rows]:
    """The tables of a problem. Optional tables and columns that would say nothing are left out."""
    tables = {name: _listed(problem, name, [getattr(problem, name)]) for name in ("products", "parts", "periods")}
    pairs = [[problem.products[k] for k in problem.yield_product], [problem.parts[k] for k in problem.yield_part]]
    tables["yields"] = _listed(problem, "yields", pairs)
    tables["demand"] = _by_period(problem, "demand", problem.demand)
    if problem.supply.any():
        tables["supply"] = _by_period(problem, "supply", problem.supply)
    for scenario, demand in zip(problem.scenarios, problem.scenario_demand, strict=True):
        header, *rows = _by_period(problem, "scenarios", demand)
        # A scenario in which nothing is wanted still counts, so it needs a row.
        rows = rows or [[None] * len(header)]
        tables.setdefault("scenarios", [["scenario", *header]]).extend([scenario, *row] for row in rows)
    if not np.isnan(problem.firm).all():
        tables["firm"] = _by_period(problem, "firm", problem.firm)
    if problem.centres:
        tables |= _centres(problem)
    if problem.past_periods:
        tables["history"] = _history(problem)
    if problem.served_periods:
        tables["served"] = _listed(problem, "served", [problem.served_periods])
    return {name: tables[name] for name in LAYOUTS if name in tables}


def _listed(problem: Problem, table: str, names: Sequence[Sequence[Any]], at: tuple[Ints, ...] = ()) -> Rows:
    """A table whose first columns are `names`, with the numbers `at` these places of its arrays, or all."""
    columns = LAYOUTS[table].columns
    cells = {column.name: given for column, given in zip(columns, names, strict=False)}
    values = {c.name: getattr(problem, c.field or c.name) for c in columns[len(names) :]}
    if "overtime_cost" in values:
        none = (values["max_overtime"] == 0) & (values["overtime_cost"] == 0)
        values["overtime_cost"] = np.where(none, np.nan, values["overtime_cost"])
        values["max_overtime"] = np.where(none, np.inf, values["max_overtime"])
    for column in columns[len(names) :]:
        given = values[column.name]
        if column.kind == "name":
            cells |= {column.name: [name or None for name in given]} if given else {}
        elif column.blank is None or column.name in _ALWAYS or not is_blank(given, column.blank).all():
            cells[column.name] = _plain(given[at])
    return [list(cells), *map(list, zip(*cells.values(), strict=True))]


def _centres(problem: Problem) -> dict[str, Rows]:
    """A centre has one row for its usual limits, and one for each period that differs."""
    limits = np.stack([problem.centre_capacity, problem.centre_overtime_cost, problem.centre_max_overtime], axis=2)
    rows: list[tuple[int, int, str | None]] = []
    for k, own in enumerate(limits.tolist()):
        usual = list(Counter(map(tuple, own)).most_common(1)[0][0])
        rows += [
            (k, own.index(usual), None),
            *((k, t, name) for t, name in enumerate(problem.periods) if own[t] != usual),
        ]
    centre, period, labels = zip(*rows, strict=True)
    names = [[problem.centres[k] for k in centre], labels]
    tables = {"centres": _listed(problem, "centres", names, (np.array(centre), np.array(period)))}
    products, centres = np.nonzero((problem.centre_operation_time + problem.centre_setup_time).T)
    names = [[problem.products[k] for k in products], [problem.centres[k] for k in centres]]
    return tables | {"routing": _listed(problem, "routing", names, (centres, products))}


def _by_period(problem: Problem, table: str, values: Floats) -> Rows:
    key = LAYOUTS[table].columns[-3].name
    names, given = (problem.products, ~np.isnan(values)) if table == "firm" else (problem.parts, values != 0)
    if any(schema.is_heading(period, schema.TABLES[table]) for period in problem.periods):
        entries = zip(*np.nonzero(given), _plain(values[given]), strict=True)
        return [[key, "period", "quantity"], *([names[k], problem.periods[t], units] for k, t, units in entries)]
    used = np.flatnonzero(given.any(axis=1))
    return [[key, *problem.periods], *([names[k], *row] for k, row in zip(used, _plain(values[used]), strict=True))]


def _history(problem: Problem) -> Rows:
    """The table names its own periods, so it has a row even if nothing was ever wanted."""
    periods, unknown = problem.past_periods, np.isnan(problem.history)
    used = np.flatnonzero(problem.history.any(axis=1)).tolist() or list(range(len(problem.parts)))[:1]
    rows = _plain(problem.history[used])
    for row, t in np.argwhere((unknown & ~np.logical_and.accumulate(unknown, axis=1))[used]):
        rows[row][t] = UNKNOWN
    named = zip([problem.parts[k] for k in used], rows, strict=True)
    if all(map(is_past_heading, periods)):
        return [["part", *periods], *([part, *row] for part, row in named)]
    cells = ([part, *cell] for part, row in named for cell in zip(periods, row, strict=True))
    return [["part", "period", "quantity"], *cells]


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
