"""The numbers of a table's column, with their decimal mark and unit settled."""

import re
from contextlib import suppress
from functools import cached_property
from math import inf, isfinite, isinf

import numpy as np

from partout.model.arrays import Floats
from partout.model.columns import LARGEST_VALUE, Column
from partout.reading.cells.grid import Cell, Unreadable, cell_text
from partout.reading.cells.numbers import (
    DASH,
    IN_THOUSANDS,
    SECONDS,
    TWO_FACED,
    Number,
    TwoFaced,
    decimal_marks,
    heading_unit,
    parse_number,
)
from partout.reading.cells.text import key, quoted
from partout.reading.tables.table import Table

UNKNOWN = "?"
"""In history, a quantity that nobody knows. It is read as infinity, since a blank is NaN."""

_CALENDAR = ("days", "weeks", "months", "years")
_NO_LIMIT = ("unlimited", "nolimit")
_TWO_FIELDS = re.compile(r"\s*\d+:\d\d\s*")
_MINUTES_SECONDS = re.compile(r"(?<!:)\b(mm?|min):(ss?|sec)\b", re.IGNORECASE)
_LARGEST_SHARE = 10
"""No cell that is formatted as a percentage shows 1000%, so a number this large was typed as a percent."""
_DIGITS = 15
"""A conversion is rounded to the digits that a spreadsheet keeps, so that 7% is exactly 0.07."""


def numbers(table: Table, column: str, *, time_unit: str = "hours", period_length: str = "") -> Floats:
    """A known column's numbers. A cell at fault is reported and gives 0.

    Times come in `time_unit`, which is also that of a time that states none.
    """
    about = table.columns[column]
    if not table.has(column):
        return np.full(len(table), about.blank or 0.0)
    return numbers_at(table, table.position[column], about, time_unit=time_unit, period_length=period_length)


def numbers_at(table: Table, place: int, about: Column, *, time_unit: str = "hours", period_length: str = "") -> Floats:
    """The numbers at a position in the header, read as the column `about`."""
    return _Reader(table, place, about, time_unit, period_length).read()


def stated_unit(table: Table, column: str) -> str:
    """The unit in a column's heading or in the row of units, or ""."""
    place = table.place(column)
    return heading_unit(table.units[place]) or heading_unit(table.headings[place])


class _Reader:
    def __init__(self, table: Table, place: int, about: Column, time_unit: str, period_length: str) -> None:
        self.table, self.place, self.about = table, place, about
        self.time_unit, self.period_length = time_unit, period_length
        self.cells = table.cells(place)
        # The heading of a period, such as "Week 3", states no unit.
        self.unit = stated_unit(table, about.name) if table.position.get(about.name) == place else ""
        self.heading = f"{table.headings[place]} {table.units[place]}"[:400]
        self.scale = 1000 if IN_THOUSANDS.search(self.heading) else 1
        self.doubted = False

    def read(self) -> Floats:
        if (values := self._clean()) is not None:
            return values
        # True equals 1, so a boolean would hide behind a number.
        cells = [str(cell).upper() if cell is True or cell is False else cell for cell in self.cells]
        first_row = {cell: row for row, cell in reversed(list(enumerate(cells)))}
        meant = {cell: self._value(cell, row) for cell, row in sorted(first_row.items(), key=lambda pair: pair[1])}
        values = np.zeros(len(cells))
        for row, cell in enumerate(cells):
            if isinstance(value := meant[cell], Unreadable):
                self.table.fault(row, self.place, value.message, value.fix)
            else:
                values[row] = value
        return values

    def _clean(self) -> Floats | None:
        """The whole column at once, if it holds only plain numbers and blanks."""
        if self.unit or self.scale != 1:
            return None
        cells = self.cells
        text = self.table.joined(self.place)
        if text is None:
            if not set(map(type, cells)) <= {str, int, float}:
                return None
            text = "\n".join(cell for cell in cells if isinstance(cell, str))
        elif (
            all(cells)
            and text.count("\n") == len(cells) - 1
            and text.encode(errors="replace").replace(b"\n", b"").isdigit()
        ):
            counts = np.fromstring(text, np.int64, sep="\n")
            if len(counts) == len(cells) and self.about.least <= counts.min() and counts.max() < LARGEST_VALUE:
                return counts.astype(np.float64)
        if "_" in text or ("." in text and TWO_FACED.search(text) and self._mark(".") != (".", True)):
            return None
        blank = [row for row, cell in enumerate(cells) if cell == ""] if "" in cells else []
        if blank and self.about.blank is None:
            return None
        with suppress(ValueError):
            values = np.array([cell or 0 for cell in cells] if blank else cells, np.float64) + 0.0
            good = (values >= self.about.least) & (values < LARGEST_VALUE)
            good[blank] = True
            if good.all() and (not self.about.whole or (values == np.rint(values)).all()):
                values[blank] = self.about.blank
                return values
        return None

    def _value(self, cell: Cell, row: int) -> float | Unreadable:
        blank = self.about.blank
        found = parse_number(cell)
        if isinstance(found, TwoFaced):
            found = self._settle(found, cell, row)
        if found is None:
            return Unreadable("The cell is empty.", "Enter a number; 0 is allowed.") if blank is None else blank
        shown = quoted(text if isinstance(text := cell_text(cell), str) else cell)
        if isinstance(found, Unreadable):
            limit = self.about.kind != "money" and blank is not None and isinf(blank)
            if (limit and key(str(cell)) in _NO_LIMIT) or (cell == UNKNOWN and self.about.field == "history"):
                return inf
            return found if found.fix else Unreadable(found.message, self._how_to_fill)
        if found is DASH and blank not in (None, 0) and self.about.field != "history":
            return Unreadable(f"{shown} could mean 0 or nothing.", self._how_to_fill)
        if not isfinite(found.value):
            return Unreadable(f"{shown} is not a finite number.", self._how_to_fill)
        if found.value < 0 <= self.about.least:
            return Unreadable(f"{shown} is negative.", "Enter 0 or more.")
        if self.about.kind == "time" and isinstance(cell, str) and _TWO_FIELDS.fullmatch(cell):
            if _MINUTES_SECONDS.search(self.heading):
                found = found._replace(value=found.value / 60)
            elif self.unit in ("minutes", "seconds") and found.value:
                fix = 'Write it as 0:01:30, or put "(mm:ss)" or "(hh:mm)" in the heading.'
                return Unreadable(f"{shown} could be hours and minutes, or minutes and seconds.", fix)
        if self.scale != 1:
            found = found._replace(value=_rounded(found.value * self.scale))
        value = self._converted(found, shown, row)
        if isinstance(value, Unreadable):
            return value
        if abs(value) >= LARGEST_VALUE:
            return Unreadable(f"{shown} is too large.", f"Enter a number below {LARGEST_VALUE:g}.")
        if self.about.kind == "periods" and not value.is_integer():
            return Unreadable(f"{shown} is not a whole number of periods.", "Round it up.")
        if self.about.whole and not value.is_integer():
            return Unreadable(f"{shown} is not a whole number.", "Lots are whole units, so round it.")
        if value < self.about.least:
            return Unreadable(f"{shown} is below {self.about.least:g}.", self._how_to_fill)
        return value + 0.0

    def _converted(self, number: Number, shown: str, row: int) -> float | Unreadable:
        value, kind = number.value, self.about.kind
        own = "" if number.unit in ("money", "pieces", "dash") else number.unit
        unit = own or self.unit
        if unit == "percent" and not own and value and self._bare_percents != "percents":
            if self._bare_percents == "unclear":
                fix = 'Take the "%" out of the heading, and enter 0.8 or 80% for 80%.'
                return Unreadable(f"{shown} could be {value * 100:g}% or {value:g}%.", fix)
            self._doubt(
                row, f"{shown} is read as {value * 100:g}%, not {value:g}%.", 'Take the "%" out of the heading.'
            )
            return value
        if unit == "percent":
            if kind != "number":
                self._doubt(row, f"{shown} is read as {value / 100:g}, not as a share of anything.", "Enter an amount.")
            return _rounded(value / 100)
        if kind == "time" and unit in SECONDS:
            return value if unit == self.time_unit else _rounded(value * SECONDS[unit] / SECONDS[self.time_unit])
        if self.about.name == "overtime_cost" and unit in SECONDS:
            return value if unit == self.time_unit else _rounded(value * SECONDS[self.time_unit] / SECONDS[unit])
        if kind == "periods" and unit not in ("", "periods"):
            return self._in_periods(value, unit, shown, row)
        if self.about.name == "holding_cost" and unit in _CALENDAR:
            if unit != self.period_length:
                self._doubt(
                    row, f"This is read as a cost per period, not per {unit[:-1]}.", "Convert it if they differ."
                )
            return value
        if own and own != "periods":
            return Unreadable(f"{shown} is in {own}, which {self.about.name} cannot be.", "Enter a plain number.")
        if kind == "time" and unit in _CALENDAR and self.about.blank in (None, 0):
            self._doubt(row, f"Times in {unit} are not converted.", "Give capacity and all times in the same unit.")
        return value

    @cached_property
    def _bare_percents(self) -> str:
        """What the bare numbers under a heading with "%" are. A sheet stores 0.8 for a cell that shows 80%."""
        found = map(parse_number, set(self.cells))
        bare = [number.value for number in found if isinstance(number, Number) and number.value and not number.unit]
        if bare and max(bare) <= 1:
            return "fractions"
        stored = not self.table.grid.separator and any(isinstance(cell, int | float) for cell in self.cells)
        return "unclear" if stored and bare and max(bare) < _LARGEST_SHARE else "percents"

    def _in_periods(self, value: float, unit: str, shown: str, row: int) -> float | Unreadable:
        if unit == self.period_length or not value:
            return value
        if (unit, self.period_length) == ("days", "weeks") and value % 7 == 0:
            return value / 7
        if not self.period_length and unit in _CALENDAR:
            self._doubt(row, f"{unit.capitalize()} are read as periods.", f"Convert them unless periods are {unit}.")
            return value
        length = f", which are {self.period_length}" if self.period_length else ""
        return Unreadable(f"{shown} is in {unit}.", f"Give it in whole periods{length}, and name no other unit.")

    def _settle(self, number: TwoFaced, cell: Cell, row: int) -> Number | Unreadable:
        mark, sure = self._mark(number.mark)
        small, large = sorted([number.with_point.value, number.with_comma.value], key=abs)
        fix = f"Write {large:.0f} or {small:.4f}".replace(".", number.mark) + "."
        if not mark:
            return Unreadable(f"{quoted(cell)} could be {large:.0f} or {small:g}.", fix)
        chosen = number.with_point if mark == "." else number.with_comma
        if not sure:
            other = small if chosen.value == large else large
            self._doubt(row, f"{quoted(cell)} is read as {chosen.value:g}, not {other:g}, as are others like it.", fix)
        return chosen

    def _mark(self, seen: str) -> tuple[str, bool]:
        """The decimal mark for a number like 1.234 that has the mark `seen`, and whether that is beyond doubt."""
        grid = self.table.grid
        plain = grid.separator == "," or grid.literal
        if plain and seen == "." and not self._has_commas:
            return ".", True
        for marks in self._evidence:
            if marks:
                return (next(iter(marks)), True) if len(marks) == 1 else ("", False)
        if plain and (seen == "." or grid.separator):
            return ".", seen == "."
        # SAP prints every quantity with three decimals.
        listed = grid.separator == "|" or (grid.separator + seen == ";," and "order" in self.table.roles.values())
        if listed and all(str(cell).strip().endswith(f"{seen}000") for cell in self.cells if cell):
            return seen, False
        return "", False

    @cached_property
    def _has_commas(self) -> bool:
        """Whether any number of the table shows a decimal comma."""
        return self.table.grid.has_commas and "," in self.table.decimal_marks | self._evidence[0]

    @cached_property
    def _evidence(self) -> list[set[str]]:
        """What the column proves about the decimal mark; then the table; then the tables saved the same way."""
        if own := decimal_marks(set(self.cells)):
            return [own]
        if self.table.decimal_marks:
            return [set(), self.table.decimal_marks]
        alike = [table for table in self.table.neighbours if table.grid.separator == self.table.grid.separator]
        return [set(), set().union(*(table.decimal_marks for table in alike))]

    def _doubt(self, row: int, message: str, fix: str) -> None:
        """Warn once for the column."""
        if not self.doubted:
            self.doubted = True
            self.table.doubt(row, self.place, message, fix)

    @property
    def _how_to_fill(self) -> str:
        if self.about.blank is None:
            return "Enter a number, 0 or more."
        return f"Enter a number, or leave it blank ({self.about.blank_means})."


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
