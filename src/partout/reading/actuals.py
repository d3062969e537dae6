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
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import key
from partout.reading.findings import Findings
from partout.reading.formats.data import data_grid
from partout.reading.formats.files import read_grids
from partout.reading.schedule import ScheduleReader
from partout.reading.tables import schema
from partout.reading.tables.by_period import entries, is_long, names_downward, period_labels, warn_of_repeats
from partout.reading.tables.header import SEARCHED_ROWS
from partout.reading.tables.schema import Column
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers

_SOLD = next(column for column in schema.TABLES["history"] if column.name == "quantity")
_STOCK = next(column for column in schema.PARTS if column.name == "initial_stock")
_QUANTITIES = {
    "sales": replace(_SOLD, blank=0, field="", aliases=f"{_SOLD.aliases},wanted"),
    "lots": replace(schema.QUANTITY, aliases=f"lot,lots,lot size,{schema.QUANTITY.aliases}"),
    "stock": Column("quantity", f"counted,{_STOCK.name},{_STOCK.aliases},{schema.QUANTITY.aliases}", blank=np.nan),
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
    stock = np.full(len(known), np.nan)
    if table := Table.find(grid, (schema.PART, _QUANTITIES["stock"]), findings, required=["part", "quantity"]):
        drop_totals(table, {"part": known.matches})
        owners, units = table.lookup("part", known), numbers(table, "quantity")
        good = (owners >= 0) & ~np.isnan(units)
        stock[owners[good]] = 0
        np.add.at(stock, owners[good], units[good])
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
    item = schema.PRODUCT if what == "lots" else schema.PART
    columns, plan = (item, schema.PERIOD, _QUANTITIES[what], schema.YEAR), Periods(periods)
    table = Table.find(grid, columns, findings, required=[item.name], periods=plan)
    if table is None:
        return np.zeros((len(known), count or 1))
    table.prefer(item.name, known.matches)
    drop_totals(table, {item.name: known.matches, "period": plan.names.matches})
    owners = table.lookup(item.name, known, names_downward(table, item.name))
    headings = [table.headings[k] for k in table.other_columns if plan.resembles(table.headings[k])]
    if table.has("quantity") and not table.has("period") and not headings:
        if count not in (None, 1):
            table.fault(None, None, f"This has no periods, and {count} are to pass.", 'Add a column "period".')
        sums = np.zeros((len(known), count or 1))
        np.add.at(sums[:, 0], owners[owners >= 0], numbers(table, "quantity")[owners >= 0])
        return sums
    warn_of_repeats(table, item.name, owners)
    filled = [h for h in headings if not all(map(is_blank, table.cells(table.headings.index(h))))]
    labels = period_labels(table) if is_long(table) else filled or headings[:1]
    covered = max(plan.match(filter(None, labels)).found.values(), default=len(periods) - 1 if labels else 0) + 1
    sums = entries(table, Periods(periods[: max(covered, count or 1)]) if not is_long(table) else plan).summed(
        owners, len(known), len(periods)
    )
    if count and what == "sales" and covered != count and len(table):
        last, wanted = periods[covered - 1], periods[count - 1]
        effect = "The later ones are left out." if covered > count else "Nothing is taken to be wanted after that."
        table.doubt(None, None, f'These sales run to period "{last}", and the plant moves on past "{wanted}".', effect)
    return sums[:, : count or covered]
