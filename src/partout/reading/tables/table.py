"""A grid whose columns are known: its rows of data, and the names in them.

To read a table of your own: `files.read_grids`, then `Table.find`, then `names`, `lookup`, `values.numbers` or
`by_period.entries`, and last `Findings.settle`. Nothing raises before that, so every fault is found at once.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from operator import itemgetter
from typing import cast

import numpy as np

from partout.model.arrays import Ints
from partout.model.errors import Choice, Fault
from partout.reading import limits
from partout.reading.cells.grid import Cell, Grid, Unreadable, cell_text, column_letters, is_blank
from partout.reading.cells.mapping import IGNORE
from partout.reading.cells.names import Names
from partout.reading.cells.numbers import decimal_marks
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import quoted
from partout.reading.findings import Findings
from partout.reading.tables.header import Header, could_be, find_header, lookalike, place_of
from partout.reading.tables.remarks import footer, remarks, units_row
from partout.reading.tables.schema import Column

_UNTIDY = re.compile(r"\n(?:[\s'=#]|Err:|(?<=\s\n))")
"""Finds, in cells joined by line ends, any that `cell_text` might change."""
_NUMBER = re.compile(r"[-\d.,]+")
_WIDE = 50
"""A table with more columns has periods, so all are needed, and taking them out at once is faster."""
OR_MAP = "or name it in the mapping table"


class Table:
    """Rows are counted from 0 among the rows of data; `row_numbers` has the numbers that the user sees."""

    def __init__(self, grid: Grid, header: Header, columns: Sequence[Column], findings: Findings) -> None:
        self.grid, self.findings = grid, findings
        self.columns = {column.name: column for column in columns}
        self.position = header.position
        self._columns: dict[int, Sequence[Cell]] = {}
        self._filled: set[int] = set()
        self._named: set[int] = set()
        self.header_number = None if grid.literal else header.row + 1
        self.neighbours: Sequence[Table] = ()
        """Tables that were saved along with this one, and so may show its decimal mark."""
        body = grid.rows[header.row + 1 :]
        width = max(len(header.headings), max(map(len, body), default=0))
        limits.enforce_cells(len(body), width, grid.source)
        self.headings = header.headings + [""] * (width - len(header.headings))
        self.units = [""] * width
        """From a row of units under the header."""
        self.mapped = self._find_mapped()
        """The position of each column, or field of an export, that the planner's mapping names."""
        self.filtered = {place_of(rule.heading, self.headings) for rule in grid.mapping.filters}
        self.roles = {k: IGNORE for text in grid.mapping.ignored if (k := place_of(text, self.headings)) is not None}
        """What the columns are used for that are none of the model's."""
        self.roles |= {k: role for role, k in self.mapped.items() if role not in self.columns}
        first = 1 if grid.literal else header.row + 2
        self.row_numbers = [n for n, row in enumerate(body, first) if row.count("") < len(row)]
        rows = [body[n - first] for n in self.row_numbers]
        self.rows = [row if len(row) == width else [*row, *[""] * (width - len(row))] for row in rows]
        if not grid.literal:
            self._drop_remarks(grid.rows[header.row])
            if grid.separator and set(map(len, rows)) - {len(header.headings)}:
                self._check_lengths(len(header.headings))

    @classmethod
    def find(
        cls,
        grid: Grid,
        columns: Sequence[Column],
        findings: Findings,
        *,
        required: Sequence[str] | None = None,
        periods: Periods | None = None,
    ) -> "Table | None":
        """The table in a grid, or None if nothing in it can be read. A missing column is a fault, and reads as blank.

        By default the first column is required, with the numbers that have no `blank`. Give `periods` where they
        may be headings.
        """
        if required is None:
            required = [c.name for c in columns if c is columns[0] or (c.blank is None and c.kind != "name")]
        if grid.literal and not any(grid.rows):
            grid = replace(grid, rows=[list(required)])
        header = find_header(grid, columns, required, periods)
        if header is None:
            findings.fault(
                Fault("This table is empty.", f"Start it with a header: {', '.join(required)}.", grid.source)
            )
            return None
        table = cls(grid, header, columns, findings)
        for name, k in header.rivals:
            if table.cells(k) != table.cells(name):
                both = f"Columns {column_letters(header.position[name])} and {column_letters(k)}"
                table.fault(
                    None,
                    k,
                    f"{both} both give {name}.",
                    f"Remove or rename one, {OR_MAP}.",
                    table.choice(name, [table.place(name), k]),
                )
        for name in required:
            if not table.has(name):
                table.missing(name)
        return table if all(table.has(name) for name in required if table.columns[name].kind == "name") else None

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, name: str) -> bool:
        return name in self.position

    def place(self, column: str | int) -> int:
        """The position of a column given by name or by position."""
        return self.position[column] if isinstance(column, str) else column

    def cells(self, column: str | int) -> Sequence[Cell]:
        place = self.place(column)
        if place not in self._columns and self.rows and len(self.headings) > _WIDE:
            self._columns = dict(enumerate(zip(*self.rows, strict=True))) | self._columns
        if place not in self._columns:
            self._columns[place] = tuple(map(itemgetter(place), self.rows))
        return self._columns[place]

    def fill(self, column: str | int, cells: Sequence[Cell], *, names: bool = False) -> None:
        """Give a column other `cells`, or `names` that are to be taken to the letter. `rows` stay as written."""
        self._named |= {self.place(column)} if names else set()
        self._columns[self.place(column)] = tuple(cells)
        self._filled.add(self.place(column))

    def add(self, heading: str, names: Sequence[str]) -> int:
        """The position of a new column of names, which the `rows` do not have."""
        self.headings, self.units = [*self.headings, heading], [*self.units, ""]
        self.fill(len(self.headings) - 1, names, names=True)
        return len(self.headings) - 1

    def joined(self, column: str | int) -> str | None:
        """The cells of a column that holds only text, one to a line, for checks that need not visit each."""
        try:
            return "\n".join(cast("Sequence[str]", self.cells(column)))
        except TypeError:
            return None

    @property
    def other_columns(self) -> list[int]:
        """The positions of the columns that are not known ones."""
        used = {*self.position.values(), *self.roles}
        return [k for k in range(len(self.headings)) if k not in used]

    def prefer(self, column: str, is_known: Callable[[str], object]) -> None:
        """Of several columns that could name the rows, such as "SKU" and "Part name", use one that other tables do."""
        others = self.other_columns[:200] if column not in self.mapped else []
        rivals = [k for k in others if could_be(self.headings[k], self.columns[column])]
        strangers = [k for k in others if k not in rivals and not any(map(str.isdigit, self.headings[k]))]
        strangers = strangers if strangers and any(self.cells(column)) else []
        for k in [self.position[column], *rivals, *strangers] if others else []:
            texts = (text for text in dict.fromkeys(self.texts(k)) if isinstance(text, str) and text)
            # Any column of numbers may have one that is also a name.
            if any(is_known(text) and not (k in strangers and _NUMBER.fullmatch(text)) for text in texts):
                if k in strangers:
                    message = (
                        f"This is taken as the {column}, since {quoted(self.headings[self.place(column)])} names none."
                    )
                    self.doubt(None, k, message, "Name it in the mapping table.", self.choice(column, [k, *rivals]))
                self.position[column] = k
                return

    def rewrite(self, rows: Iterable[Sequence[Cell]]) -> None:
        """Put other cells in the same rows."""
        self.rows, self._columns = list(rows), {k: self._columns[k] for k in self._filled}

    def keep(self, rows: Iterable[int]) -> None:
        kept = list(rows)
        if len(kept) == len(self):
            return
        self._columns = {k: tuple(map(self._columns[k].__getitem__, kept)) for k in self._filled}
        self.rows, self.row_numbers = [self.rows[k] for k in kept], [self.row_numbers[k] for k in kept]

    def drop(self, rows: Iterable[int], why: str = "") -> None:
        dropped = set(rows)
        if not dropped:
            return
        if why:
            numbers = [str(self.row_numbers[k]) for k in sorted(dropped)]
            more = f" and {len(numbers) - 8:,} more" if len(numbers) > 8 else ""
            self.note(f"Skipped {why}: row{'s' if len(numbers) > 1 else ''} {', '.join(numbers[:8])}{more}.")
        self.keep([k for k in range(len(self)) if k not in dropped])

    def at(self, row: int | None, column: str | int | None, message: str, fix: str = "") -> Fault:
        """A fault at a cell. A `row` of None is the header, and a `column` of None the whole row."""
        heading = ""
        if column is not None:
            heading = self.headings[self.place(column)][:80] or column_letters(self.place(column))
        number = self.header_number if row is None else self.row_numbers[row]
        if self.grid.turned:
            number = None if column is None else self.place(column) + (not self.grid.literal)
            heading = "" if row is None else str(self.rows[row][min(self.position.values())])[:80]
        return Fault(message, fix, self.grid.source, number, heading)

    def choice(self, column: str, places: Iterable[int]) -> Choice | None:
        """The question which of these is the `column`, if the mapping table can answer it."""
        headings = tuple(dict.fromkeys(filter(None, (self.headings[k] for k in places))))[:200]
        table = self.grid.mapping.table
        return Choice(table, column, headings) if table and headings and not self.grid.turned else None

    def fault(
        self, row: int | None, column: str | int | None, message: str, fix: str = "", choice: Choice | None = None
    ) -> None:
        self.findings.fault(replace(self.at(row, column, message, fix), choice=choice))

    def doubt(
        self, row: int | None, column: str | int | None, message: str, fix: str = "", choice: Choice | None = None
    ) -> None:
        self.findings.doubt(replace(self.at(row, column, message, fix), choice=choice))

    def note(self, message: str) -> None:
        self.findings.notes.append(Fault(message, source=self.grid.source))

    def missing(self, name: str) -> None:
        """Report a column that is needed and not there."""
        if name in self.grid.mapping.headings:
            return
        others = [k for k in self.other_columns[:200] if self.headings[k]]
        near = [k for k in others if lookalike(self.headings[k], [self.columns[name]])][:1]
        choice = self.choice(name, [*near, *others, *self.position.values()])
        or_map = f", {OR_MAP}" * bool(choice)
        fix = f"Add it{or_map}; the header has {', '.join(map(quoted, filter(None, self.headings[:12])))}."
        if near:
            fix = f"If {quoted(self.headings[near[0]])} is that column, rename it{or_map}."
        self.fault(None, None, f'There is no column "{name}".', fix, choice)

    def texts(self, column: str | int) -> list[str | Unreadable]:
        """Each cell as text, with no complaint about any."""
        cells = self.cells(column)
        joined = self.joined(column)
        if joined is None:
            return [cell_text(cell, literal=self.grid.literal) for cell in cells]
        if (
            self.grid.literal
            or self.place(column) in self._named
            or (joined.isascii() and not _UNTIDY.search(f"\n{joined}\n"))
        ):
            return list(cast("Sequence[str]", cells))
        meant = {cell: cell_text(cell) for cell in set(cells)}
        return list(map(meant.__getitem__, cells))

    def names(self, column: str, *, blank: bool = False) -> list[str]:
        """Each cell as a name; "" where there is none, which is a fault unless `blank` allows it."""
        texts = self.texts(column)
        if all(isinstance(text, str) and (text or blank) and len(text) <= limits.NAME_LENGTH for text in set(texts)):
            return cast("list[str]", texts)
        names = []
        for row, text in enumerate(texts):
            if isinstance(text, Unreadable):
                self.fault(row, column, text.message, text.fix)
                text = ""
            elif len(text) > limits.NAME_LENGTH:
                message = f"This name has {len(text):,} characters, and the limit is {limits.NAME_LENGTH:,}."
                self.fault(row, column, message, "Shorten it, or look for a stray quotation mark.")
                text = ""
            elif not text and not blank:
                self.fault(row, column, f"The {column} is missing.", "Fill it in, or delete the row.")
            names.append(text)
        return names

    def lookup(self, column: str, known: Names, names: Sequence[str] | None = None) -> Ints:
        """Each row's number among the known names; -1 where it has none. Each unknown name is reported once."""
        names = self.names(column) if names is None else names
        found = {name: known.find(name) if name else -1 for name in dict.fromkeys(names)}
        if None in found.values():
            self.complain(column, names, [name for name, k in found.items() if k is None], known.complaint)
        return np.array([-1 if (k := found[name]) is None else k for name in names], np.int64)

    def complain(
        self, column: str, names: Sequence[str], unknown: Iterable[str], why: Callable[[str], tuple[str, str]]
    ) -> None:
        """One fault for each of the `unknown` among a column's `names`, at the first row that has it."""
        rows: dict[str, list[int]] = {name: [] for name in unknown}
        for row, name in enumerate(names if rows else ()):
            if name in rows:
                rows[name].append(row)
        for name, (first, *rest) in rows.items():
            message, fix = ("", "") if self.findings.is_full(self.grid.source) else why(name)
            again = ", ".join(str(self.row_numbers[row]) for row in rest[:5]) + (", ..." if len(rest) > 5 else "")
            also = f" It is also in row{'s' if len(rest) > 1 else ''} {again}." if rest else ""
            self.fault(first, column, message + also, fix)

    def ignore(self, positions: Iterable[int], *, expected: Sequence[str] = ()) -> None:
        """Note the columns that are not used, and warn of those that were probably meant to be.

        A column that looks like one of the `expected` earns no warning.
        """
        used = [k for k in positions if self.headings[k] or not all(map(is_blank, self.cells(k)))]
        wanted = [c for c in self.columns.values() if (c.kind != "name" or c.hints) and c.name not in expected]
        wanted = [column for column in wanted if column.name not in self.mapped]
        or_map = f", {OR_MAP}" * bool(self.grid.mapping.table)
        for k in (k for k in used[:200] if k not in self.filtered):
            if column := lookalike(self.headings[k], wanted, list(self.position)):
                fix = f'Rename it "{column.name}" if that is what it is{or_map}.'
                choice = self.choice(column.name, [self.position.get(column.name, k), k])
                if self.has(column.name):
                    fix = f"Column {quoted(self.headings[self.position[column.name]])} is used for that."
                self.doubt(None, k, f'This column is ignored, but looks like "{column.name}".', fix, choice)
            elif not self.headings[k] and k and any(isinstance(c, float) or str(c).isdigit() for c in self.cells(k)):
                self.doubt(
                    None, k, "This column has numbers but no heading, so it is ignored.", "Name it if it counts."
                )
        if used:
            names = ", ".join(quoted(self.headings[k] or column_letters(k)) for k in used[:20])
            self.note(f"Ignored column{'s' if len(used) > 1 else ''}: {names}{', ...' if len(used) > 20 else ''}.")

    @cached_property
    def decimal_marks(self) -> set[str]:
        """Those that the table's numbers prove. Names, and columns that are not read, prove nothing."""
        places = [k for name, k in self.position.items() if self.columns[name].kind != "name"]
        places += [k for k, role in self.roles.items() if role == "warehouse"]
        if "period" in self.columns and "quantity" in self.columns and not self.has("period"):
            places += [k for k in self.other_columns if any(map(str.isdigit, self.headings[k]))]
        return decimal_marks({cell for k in places for cell in self.cells(k)})

    def _find_mapped(self) -> dict[str, int]:
        found = {}
        for name, heading in self.grid.mapping.headings.items():
            if (place := place_of(heading, self.headings)) is not None:
                found[name] = place
            elif self.header_number or self.grid.rows[1:]:
                message = f"The mapping table names {quoted(heading)} as {name}, and there is no such heading."
                self.fault(None, None, message, "Correct it there.", self.choice(name, range(len(self.headings))))
        return found

    def _drop_remarks(self, header: Sequence[Cell]) -> None:
        if not self.position or not self.rows:
            return
        key = self.position[next(name for name in self.columns if name in self.position)]
        names = [k for name, k in self.position.items() if self.columns[name].kind == "name" and k != key]
        heading = self.has("quantity") and self.rows[0][key] == self.rows[0][self.place("quantity")] == ""
        if not heading and (units := units_row(self.rows[0], key, names)):
            self.units = units
            self.drop([0], "a row of units")
        self.drop(remarks(self.rows, header, key), "comments and repeated headers")
        self.drop(footer(self.rows, self.row_numbers), "notes below the table")

    def _check_lengths(self, expected: int) -> None:
        """In a CSV file, a row longer than the header has shifted cells, and a short last row was cut off."""
        lengths = {number: len(self.grid.rows[number - 1]) for number in self.row_numbers}
        usual = min(lengths[n] for n in self.row_numbers[:-1]) if len(self) > 1 else 0
        for k, number in enumerate(self.row_numbers):
            length = lengths[number]
            if length > expected and (length > usual > 0 or not all(map(is_blank, self.rows[k][expected:]))):
                mark = "a tab" if self.grid.separator == "\t" else f'"{self.grid.separator}"'
                fix = f"Put quotation marks around a name or number that has {mark} in it, or add the missing heading."
                if not all(map(is_blank, self.rows[k][expected - 1 :])):
                    self.fault(k, None, f"This row has {length} cells, but the header has {expected}.", fix)
        if self.rows and lengths[self.row_numbers[-1]] < expected <= usual:
            self.doubt(len(self) - 1, None, "The last row is shorter than the others.", "Was the file cut off?")
