"""A schedule to be costed: one that Partout wrote, edited or not, or the planner's own table."""

import os
from collections.abc import Mapping, Sequence, Sized
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from partout.analysis.tables import whole_units
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import TOLERANCE, net_arrivals
from partout.model.errors import Fault, InputError
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.reading.cells.grid import Cell, Grid, cell_text, is_blank
from partout.reading.cells.names import Names, loose
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import SUBTOTAL, key, quoted
from partout.reading.findings import Findings
from partout.reading.formats.data import data_grid
from partout.reading.formats.files import read_grids
from partout.reading.tables import schema
from partout.reading.tables.by_period import entries, is_long, names_downward, period_labels, warn_of_repeats
from partout.reading.tables.header import SEARCHED_ROWS, Header, find_header
from partout.reading.tables.schema import Column
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers_at

_ITEM = Column("product", f"{schema.PRODUCT.aliases},{schema.PART.name},{schema.PART.aliases}", "name")
_QUANTITY = Column("quantity", f"lot size,order qty,planned qty,{schema.QUANTITY.aliases},lot,lots,units", blank=0)
_COLUMNS = (
    _ITEM,
    schema.PERIOD,
    _QUANTITY,
    schema.YEAR,
    Column("action", "activity,order type", "name"),
    Column("plan", "plan number", "name"),
)
_LOT_WORDS = ("disassemble", "disassembly", "dismantle", "takeapart", "lot", "lots")
_DISPOSAL_WORDS = ("dispose", "disposal", "disposals", "scrap")
_SCHEDULE_SHEETS = ("schedule", "schedules", "workorders", "plan", *_LOT_WORDS)
"""The most telling first."""
EXACT_DISPOSALS = "Exact disposals"
"""The sheet in which a plan's workbook keeps the fractions that its Disposals sheet rounds to whole units."""


class ScheduleReader:
    """Adds up the lots and disposals of any number of tables. Faults are kept in `findings`."""

    def __init__(self, problem: Problem, plan: int | None = None) -> None:
        self.findings = Findings()
        self.lots = np.zeros((len(problem.products), len(problem.periods)))
        self.disposals = np.zeros(problem.demand.shape)
        self._problem, self._plan = problem, plan
        self._products, self._parts = Names(problem.products, "product"), Names(problem.parts, "part")
        self._periods = Periods(problem.periods)

    def read(self, source: Any, *, disposing: bool = False) -> None:
        """A file, a plan, an array, or a table of plain data. With `disposing`, it holds disposals."""
        name = "disposals" if disposing else "schedule"
        if isinstance(source, str | os.PathLike):
            self._read_file(Path(source), disposing)
        elif isinstance(source, Plan):
            if not disposing:
                self._read_grid(_long(source.problem.products, source.problem.periods, source.lots, name), False)
            self._read_grid(_long(source.problem.parts, source.problem.periods, source.disposals, name), True)
        elif (numbers := _numbers(source)) is not None:
            sums = self.disposals if disposing else self.lots
            if numbers.shape != sums.shape:
                raise InputError(f"The {name} must have the shape {sums.shape}, not {numbers.shape}.")
            sums += numbers
        else:
            self._read_grid(self._plain_grid(source, name), disposing)

    def _plain_grid(self, source: Any, name: str) -> Grid:
        """Beside the tables that `from_tables` takes, a mapping from each name to its row, as in result.json."""
        periods = self._problem.periods
        if isinstance(source, Mapping) and not any(
            schema.is_heading(str(label), [_ITEM]) for label in source if not self._is_name(str(label))
        ):
            rows = {item: dict(row) if hasattr(row, "keys") else row for item, row in source.items()}
            odd = [
                item
                for item, row in rows.items()
                if not isinstance(row, dict) and not (isinstance(row, Sized) and len(row) == len(periods))
            ]
            if odd:
                fix = f"Give a list of {len(periods)} numbers, or a mapping from period to number."
                raise InputError(
                    *(Fault(f"{quoted(item)} does not have a quantity for each period.", fix, name) for item in odd)
                )
            cells = {
                item: row.items() if isinstance(row, dict) else zip(periods, row, strict=True)
                for item, row in rows.items()
            }
            source = [
                ["product", "period", "quantity"],
                *([item, *cell] for item, row in cells.items() for cell in row),
            ]
        return data_grid(source, "products", name)

    def _is_name(self, name: str) -> bool:
        return bool(self._products.matches(name) or self._parts.matches(name))

    def _read_file(self, path: Path, disposing: bool) -> None:
        """A CSV file, or the sheets of a workbook that hold the schedule and the disposals."""
        if path.suffix.lower() == ".json":
            fix = "Give a CSV file or a workbook, such as a result's schedules.csv."
            raise InputError(Fault("A schedule is not read from JSON.", fix, str(path)))
        named = _DISPOSAL_WORDS if disposing else (*_SCHEDULE_SHEETS, *_DISPOSAL_WORDS)
        # The other sheets of a plan's workbook can be large, so they are read only if these are not there.
        grids = read_grids(path, self.findings, wanted=lambda name: key(name) in named or name == EXACT_DISPOSALS)
        if not any(key(grid.name) in (named if disposing else _SCHEDULE_SHEETS) for grid in grids):
            grids = read_grids(path, self.findings)
        grids = [grid for grid in grids if len(grids) == 1 or any(map(any, grid.rows))]
        disposals = [grid for grid in grids if len(grids) > 1 and not disposing and key(grid.name) in _DISPOSAL_WORDS]
        others = [grid for grid in grids if not any(grid is other for other in disposals)]
        chosen = [grid for name in named for grid in others if key(grid.name) == name][:1]
        chosen = chosen or [grid for grid in others if not grid.hidden]
        if len(chosen) != 1:
            sheets = ", ".join(quoted(grid.name) for grid in others[:10]) or "its sheets"
            fix = f'Name that sheet "{"Disposals" if disposing else "Schedule"}".'
            raise InputError(Fault(f"It is not clear which of {sheets} is to be read.", fix, str(path)))
        self._read_grid(chosen[0], disposing)
        for grid in disposals:
            self._read_grid(grid, True)
        for grid in others if disposals else ():
            if grid.name == EXACT_DISPOSALS:
                self._restore_fractions(grid)

    def _restore_fractions(self, grid: Grid) -> None:
        """So that an unedited workbook costs what its plan does. A part that was edited, or now lacks, stays whole."""
        problem, whole, self.disposals = self._problem, self.disposals, np.zeros(self.disposals.shape)
        self._read_grid(grid, True)
        there = problem.initial_stock[:, None] + np.cumsum(net_arrivals(problem, self.lots) - self.disposals, axis=1)
        kept = ((whole_units(self.disposals) == whole) & (there >= -TOLERANCE)).all(axis=1)
        self.disposals[~kept] = whole[~kept]

    def _read_grid(self, grid: Grid, disposing: bool) -> None:
        """One table. Its rows are lots, or disposals if `disposing`, unless a column of actions says which."""
        known = self._parts if disposing else self._products
        header = find_header(grid, _COLUMNS, ["product"], self._periods)
        if header and "product" not in header.position and (across := self._names_across(grid, known)):
            self._read_across(across, known, self.disposals if disposing else self.lots)
            return
        table = Table.find(grid, _COLUMNS, self.findings, required=["product"], periods=self._periods)
        if table is None:
            return
        drop_totals(table, {"product": self._is_name, "period": self._periods.names.matches})
        self._keep_plan(table)
        self._doubt_due_dates(table)
        names, disposes = names_downward(table, "product"), self._disposing(table, disposing)
        quantities = entries(table, self._periods)
        for rows, known, sums in (~disposes, self._products, self.lots), (disposes, self._parts, self.disposals):
            owners = table.lookup("product", known, [name * bool(row) for name, row in zip(names, rows, strict=True)])
            warn_of_repeats(table, "product", owners)
            sums += quantities.summed(owners, *sums.shape)

    def _keep_plan(self, table: Table) -> None:
        """Of a table of several plans, keep the one that was asked for."""
        if not table.has("plan"):
            if self._plan is not None and not self.lots.any():
                table.fault(None, None, 'There is no column "plan" to choose by.', "Leave out the plan's number.")
            return
        labels = [loose(label) for label in table.names("plan")]
        plans = list(dict.fromkeys(filter(None, labels)))
        span = f"from {plans[0]} to {plans[-1]}" if len(plans) > 1 else ", ".join(plans) or "none"
        if self._plan is None and len(plans) > 1:
            fix = "Choose one with --plan (in Python: plan=), or delete the others."
            raise InputError(table.at(None, "plan", f"This table holds {len(plans)} plans, {span}.", fix))
        if self._plan is not None:
            if str(self._plan) not in plans:
                raise InputError(table.at(None, "plan", f"There is no plan {self._plan}.", f"It has: {span}."))
            table.keep(row for row, label in enumerate(labels) if label == str(self._plan))

    def _disposing(self, table: Table, default: bool) -> Bools:
        if not table.has("action"):
            return np.full(len(table), default)
        actions = table.names("action")
        unknown = {action for action in actions if action and key(action) not in (*_LOT_WORDS, *_DISPOSAL_WORDS)}
        fix = 'Write "disassemble" or "dispose"; or rename the column if it means something else.'
        table.complain("action", actions, unknown, lambda action: (f"There is no action {quoted(action)}.", fix))
        return np.array([key(action) in _DISPOSAL_WORDS for action in actions], dtype=np.bool_)

    def _doubt_due_dates(self, table: Table) -> None:
        heading = key(table.headings[table.place("period")]) if is_long(table) else ""
        if heading.startswith(("due", "delivery")) and self._problem.lead_time.any():
            message = "This is read as the period in which a lot starts, not that in which its parts arrive."
            table.doubt(None, "period", message, "Move lots with a lead time earlier if need be.")

    def _names_across(self, grid: Grid, known: Names) -> Table | None:
        """The table, if it has a row per period and a column per name."""
        columns = (schema.PERIOD, schema.YEAR, _QUANTITY)
        for index, row in enumerate(grid.rows[: 1 if grid.literal else SEARCHED_ROWS]):
            headings = [text if isinstance(text := cell_text(cell), str) else "#ERROR" for cell in row]
            claimed = {
                c.name: k for c in columns[:2] for k, text in enumerate(headings) if schema.is_heading(text, [c])
            }
            position = claimed or ({"period": 0} if headings[:1] == [""] else {})
            if "period" in position and any(text and known.matches(text) for text in headings):
                return Table(grid, Header(index, headings, position, []), columns, self.findings)
        return None

    def _read_across(self, table: Table, known: Names, sums: Floats) -> None:
        drop_totals(table, {"period": self._periods.names.matches})
        labels = period_labels(table)
        matching = self._periods.match(filter(None, labels))
        table.complain("period", labels, matching.complaints, matching.complaints.__getitem__)
        if matching.doubt:
            table.doubt(None, "period", matching.doubt, "Spell the periods as the problem does to be sure.")
        rows: Sequence[int] = [row for row, label in enumerate(labels) if label in matching.found]
        periods = [matching.found[labels[row]] for row in rows]
        for column in table.other_columns:
            heading, filled = table.headings[column], [cell for cell in table.cells(column) if not is_blank(cell)]
            if heading and (item := known.find(heading)) is not None:
                np.add.at(sums[item], periods, numbers_at(table, column, _QUANTITY)[rows])
            elif heading and not SUBTOTAL.fullmatch(heading) and any(str(cell)[0].isdigit() for cell in filled):
                table.fault(None, column, *known.complaint(heading))
            else:
                table.ignore([column])


def _numbers(source: Any) -> Floats | None:
    """An array, or nested lists, of nothing but numbers."""
    if isinstance(source, np.ndarray | list | tuple):
        with suppress(ValueError):
            array = np.asarray(source)
            return array.astype(np.float64) if array.size and array.dtype.kind in "iuf" else None
    return None


def _long(names: Sequence[str], periods: Sequence[str], values: Floats | Ints, source: str) -> Grid:
    rows: list[list[Cell]] = [[names[k], periods[t], float(values[k, t])] for k, t in np.argwhere(values).tolist()]
    return Grid(source, source, [["product", "period", "quantity"], *rows], literal=True)
