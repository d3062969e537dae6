"""What really happened in a plan's first periods: what was wanted, the lots that were run, and the stock counted."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.reading.cells.grid import Grid, is_blank
from partout.reading.cells.mapping import TableMapping
from partout.reading.cells.names import Names
from partout.reading.cells.text import key
from partout.reading.cells.timeline import Timeline
from partout.reading.erp import stock as erp_stock
from partout.reading.erp.fields import counted, words
from partout.reading.erp.orders import Lines, date_labels, order_lines
from partout.reading.erp.units import Units
from partout.reading.findings import Findings
from partout.reading.formats.data import data_grid
from partout.reading.formats.files import read_grids
from partout.reading.schedule import ScheduleReader
from partout.reading.tables import schema
from partout.reading.tables.by_period import Entries, entries, is_long
from partout.reading.tables.header import SEARCHED_ROWS
from partout.reading.tables.schema import Column
from partout.reading.tables.table import Table
from partout.reading.tables.values import numbers

_SOLD = next(column for column in schema.TABLES["history"] if column.name == "quantity")
_STOCK = next(column for column in schema.PARTS if column.name == "initial_stock")
_QUANTITIES = {
    "sales": replace(_SOLD, blank=0, field="", aliases=f"{_SOLD.aliases},wanted"),
    "lots": replace(schema.QUANTITY, aliases=f"lot,lots,lot size,{schema.QUANTITY.aliases}"),
    "stock": Column("quantity", f"counted,{_STOCK.name},{_STOCK.aliases},{schema.QUANTITY.aliases}", blank=0),
}


def read_sales(source: Any, problem: Problem, count: int | None, findings: Findings) -> Floats:
    """What was wanted of each part in the first `count` periods; by default, in as many as the table covers."""
    grid = _grids(source, "sales", problem.parts, problem.periods, findings)[0]
    return _by_period(grid, "sales", Names(problem.parts, "part"), problem.periods, count, findings)


def read_lots(source: Any, problem: Problem, count: int, findings: Findings) -> tuple[Floats, Floats | None]:
    """The lots run in the first `count` periods; and the disposals, if the source is a whole schedule that has some."""
    grids = _grids(source, "lots", problem.products, problem.periods, findings, several=True)
    if len(grids) == 1 and not any(key(str(cell)) == "action" for row in grids[0].rows[:SEARCHED_ROWS] for cell in row):
        lots = _by_period(grids[0], "lots", Names(problem.products, "product"), problem.periods, count, findings)
        return lots, None
    reader = ScheduleReader(problem)
    reader.findings = findings
    reader.read(source)
    return reader.lots[:, :count], reader.disposals[:, :count] if reader.disposals.any() else None


def read_stock(source: Any, problem: Problem, findings: Findings) -> Floats:
    """The stock counted of each part; NaN for one that was not counted."""
    grid, known = _grids(source, "stock", problem.parts, (), findings)[0], Names(problem.parts, "part")
    stock, grid = np.full(len(known), np.nan), replace(grid, mapping=TableMapping("stock"))
    table = Table.find(grid, (schema.PART, _QUANTITIES["stock"]), findings, required=["part", "quantity"])
    if table is not None and table.has("quantity"):
        sums = erp_stock.read_stock(table, known, Units(), np.zeros(len(known), np.bool_), stock)["initial_stock"]
        listed = table.lookup("part", known, words(table, "part"))
        stock[listed] = sums[listed]
    return stock


def _grids(
    source: Any, what: str, names: Sequence[str], periods: Sequence[str], findings: Findings, *, several: bool = False
) -> list[Grid]:
    if isinstance(source, str | os.PathLike):
        grids = read_grids(Path(source), findings)
        grids = [grid for grid in grids if not grid.hidden and any(map(any, grid.rows))] or grids[:1]
        grids = [grid for grid in grids if key(grid.name) == what] or grids
        if len(grids) != 1 and not several:
            fix = f'Name that sheet "{what.title()}".'
            raise InputError(Fault("It is not clear which sheet is to be read.", fix, str(source)))
        return grids
    item = "product" if what == "lots" else "part"
    if isinstance(source, np.ndarray):
        if source.ndim not in (1, 2) or len(source) != len(names):
            raise InputError(f"The {what} must have a row for each of {len(names)} {item}s, not shape {source.shape}.")
        source = dict(zip(names, source.tolist(), strict=True))
    if isinstance(source, Mapping) and not (item in source and item not in names):
        source = [row for name, units in source.items() for row in _rows(item, name, units, periods, what)]
        source = source or [[item, "quantity"]]
    return [data_grid(source, f"{item}s", what)]


def _rows(item: str, name: Any, units: Any, periods: Sequence[str], what: str) -> list[dict[str, Any]]:
    """A mapping gives each name one number, a list of numbers, or a mapping from period to number."""
    if hasattr(units, "keys"):
        return [{item: name, "period": period, "quantity": each} for period, each in dict(units).items()]
    if not np.ndim(units):
        return [{item: name, "quantity": units}]
    if len(units) > len(periods):
        raise InputError(Fault(f'"{name}" has {len(units)} numbers.', f"Give at most {len(periods) or 1}.", what))
    return [{item: name, "period": period, "quantity": each} for period, each in zip(periods, units, strict=False)]


def _by_period(
    grid: Grid, what: str, known: Names, periods: Sequence[str], count: int | None, findings: Findings
) -> Floats:
    item, plan = schema.PRODUCT if what == "lots" else schema.PART, Timeline(periods)
    # Sales are read as history is: what was wanted, on the day of the sale.
    grid = replace(grid, mapping=TableMapping("history")) if what == "sales" else grid
    columns = item, schema.PERIOD, _QUANTITIES[what], schema.YEAR
    table = Table.find(grid, columns, findings, required=[item.name], periods=plan)
    if table is None:
        return np.zeros((len(known), count or 1))
    had_rows, lines = len(table), order_lines(table, item.name, known, plan, Units())
    if had_rows and what == "sales" and not (lines.owners >= 0).any():
        table.fault(None, "part", "No row names a part of this problem.", "Spell them as the parts table does.")
    if what == "sales" and not had_rows:
        table.doubt(None, None, "This table has no rows, so nothing is taken to have been wanted.")
    found = lines.converted(_entries(table, lines, plan, count))
    covered = int(found.period.max(initial=0)) + 1
    if count and what == "sales" and covered != count and len(table):
        last, wanted = periods[covered - 1], periods[count - 1]
        effect = "The later ones are left out." if covered > count else "Nothing is taken to be wanted after that."
        table.doubt(None, None, f'These sales run to period "{last}", and the plant moves on past "{wanted}".', effect)
    return found.summed(lines.owners, len(known), len(periods))[:, : count or covered]


def _entries(table: Table, lines: Lines, plan: Timeline, count: int | None) -> Entries:
    rows = np.arange(len(table))
    if lines.quantity is not None and lines.dated and not table.has("year"):
        labels = date_labels(table, plan)
        matching = plan.place(filter(None, labels)).matching
        table.complain("period", labels, matching.complaints, matching.complaints.__getitem__)
        if matching.doubt:
            table.doubt(None, "period", matching.doubt, "Spell the periods as the problem does to be sure.")
        period = np.array([matching.found.get(label, -1) for label in labels], np.int64)
        if outside := np.flatnonzero(period < -1).tolist():
            report = table.doubt if (period >= 0).any() else table.fault
            message = f"Left out {counted(len(outside), 'line')} dated outside the plan's periods."
            report(outside[0], "period", message, f'Give the lines from "{plan.names.names[0]}" on.')
        return Entries(rows, period, lines.quantity)
    if is_long(table):
        return entries(table, plan, lines.quantity)
    dated = [k for k in table.other_columns if plan.resembles(table.headings[k])]
    if table.has("quantity") and not dated:
        if count not in (None, 1):
            table.fault(None, None, f"This has no periods, and {count} are to pass.", 'Add a column "period".')
        table.ignore(table.other_columns)
        return Entries(rows, np.zeros(len(table), np.int64), numbers(table, "quantity"))
    # Empty columns for later periods wait to be filled in.
    filled = [table.headings[k] for k in dated if not all(map(is_blank, table.cells(k)))]
    last = max(plan.match(filled).found.values(), default=0)
    return entries(table, Timeline(plan.names.names[: last + 1]))
