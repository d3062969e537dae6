"""Tables of quantities by name and period, wide (a column per period) or long (a row per period)."""

import re
from collections import Counter
from typing import NamedTuple

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.reading.cells.dates import STYLES, moments
from partout.reading.cells.grid import is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import SUBTOTAL, key, quoted
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.values import numbers, numbers_at

_MISTYPED = 0.75
"""How alike a heading and a period must be for the one to be taken as a slip for the other."""
_OVERDUE = re.compile(r"(pastdue|overdue|backlog|backorders?|arrears|ruckstand)(qty|quantity|orders|demand)?")
_LATER = re.compile(r"later|future|beyond(horizon)?|thereafter")


class Entries(NamedTuple):
    """The quantities of a table, each with the row that it came from and its period."""

    row: Ints
    period: Ints
    quantity: Floats

    def summed(self, of_row: Ints, count: int, periods: int) -> Floats:
        """Added up into (count, periods), given each row's number below `count`, or -1 to leave it out."""
        owner = of_row[self.row]
        good = (owner >= 0) & (self.period >= 0)
        sums = np.bincount(owner[good] * periods + self.period[good], self.quantity[good], count * periods)
        return sums.astype(np.float64, copy=False).reshape(count, periods)

    def given(self, of_row: Ints, count: int, periods: int) -> Floats:
        """Like `summed` where a blank cell is NaN: the sum is NaN where no cell has a number."""
        filled = ~np.isnan(self.quantity)
        sums = self._replace(quantity=np.where(filled, self.quantity, 0)).summed(of_row, count, periods)
        sums[self._replace(quantity=filled.astype(np.float64)).summed(of_row, count, periods) == 0] = np.nan
        return sums


def row_owners(table: Table, column: str, known: Names, periods: Periods) -> Ints:
    """Each row's number among the `known` names, or -1, once the rows of sums are left out."""
    table.prefer(column, known.matches)
    drop_totals(table, {column: known.matches, "period": periods.names.matches})
    owners = table.lookup(column, known, names_downward(table, column))
    warn_of_repeats(table, column, owners)
    return owners


def is_long(table: Table) -> bool:
    return table.has("period") and table.has("quantity")


def names_downward(table: Table, column: str) -> list[str]:
    """The names of a column. In a long table a blank repeats the name above, as in a pivot table."""
    return filled_down(table, column) if is_long(table) else table.names(column)


def filled_down(table: Table, column: str, *, expected: bool = False) -> list[str]:
    """The names of a column in which a blank repeats the name above."""
    names = table.names(column, blank=True)
    blank = [row for row, cell in enumerate(table.cells(column)) if is_blank(cell)] if "" in names else []
    blank = [row for row in blank if not names[row]]
    if blank[:1] == [0]:
        table.fault(0, column, f"The {column} is missing.", "Fill it in, or delete the row.")
    for row in blank:
        names[row] = names[row - 1] if row else ""
    if blank and blank[0] and not expected:
        message = f"An empty {column} is read as the one above it, here {quoted(names[blank[0]])}."
        table.doubt(blank[0], column, message, "Fill it in if that is wrong.")
    return names


def warn_of_repeats(table: Table, column: str, owners: Ints) -> None:
    """Order lines repeat a name as a matter of course, but a wide table seldom means to."""
    if is_long(table) or len(set(owners.tolist())) == len(owners):
        return
    first: dict[int, int] = {}
    for row, owner in enumerate(owners.tolist()):
        if owner >= 0 and first.setdefault(owner, row) != row:
            message = (
                f"{quoted(table.rows[row][table.place(column)])} is also in row {table.row_numbers[first[owner]]}."
            )
            table.doubt(row, column, message, "The rows are added up; delete one if it is a duplicate.")


def entries(table: Table, periods: Periods, quantity: Floats | None = None) -> Entries:
    """Give the `quantity` of each row of a long table where that is not simply its column."""
    return _long(table, periods, quantity) if is_long(table) else _wide(table, periods)


def cells_of_period(table: Table, rows: list[int], periods: Periods, name: str) -> tuple[list[int], str | int | None]:
    """Those of the `rows` that have a cell for this period, and its column."""
    labels = period_labels(table) if is_long(table) else table.headings
    found = periods.match(filter(periods.resembles, labels)).found
    places = [k for k, label in enumerate(labels) if found.get(label) == periods.names.exact[name]]
    if is_long(table):
        return [row for row in places if row in rows] or rows, "quantity"
    return rows, places[0] if places else None


def period_labels(table: Table) -> list[str]:
    """The column of periods, each with its year where that has a column of its own."""
    labels = table.names("period")
    if not table.has("year"):
        return labels
    word = {"w": "W", "k": "W", "c": "W", "m": "M", "q": "Q"}.get(table.headings[table.place("period")][:1].lower(), "")
    for row, year in enumerate(table.texts("year")):
        label = labels[row]
        if isinstance(year, str) and year.isdigit() and label and not any(m.year for m in moments(label, STYLES[0])):
            labels[row] = f"{year}-{word}{label:0>2}" if label.isdigit() else f"{label} {year}"
    return labels


def _long(table: Table, periods: Periods, quantity: Floats | None) -> Entries:
    labels = period_labels(table)
    matching = periods.match(filter(None, labels))
    if matching.complaints and table.has("year"):
        # The periods table may do without years, as long as no two periods then become one.
        plain = table.names("period")
        yearless = periods.match(filter(None, plain))
        if not yearless.complaints and len(set(plain)) == len(set(labels)):
            labels, matching = plain, yearless
    table.complain("period", labels, matching.complaints, matching.complaints.__getitem__)
    if matching.doubt:
        table.doubt(None, "period", matching.doubt, "Spell the periods alike in both tables to be sure.")
    table.ignore(table.other_columns)
    period = np.array([matching.found.get(label, -1) for label in labels], np.int64)
    return Entries(np.arange(len(table)), period, numbers(table, "quantity") if quantity is None else quantity)


def _wide(table: Table, periods: Periods) -> Entries:
    headings = table.headings
    dated = [k for k in table.other_columns if headings[k] and periods.resembles(headings[k])]
    matching = periods.match(headings[k] for k in dated)
    if matching.doubt:
        table.doubt(None, None, matching.doubt, "Spell the periods alike in both tables to be sure.")
    found = {k: matching.found[headings[k]] for k in dated if headings[k] in matching.found}
    if len(set(found.values())) == len(periods):
        # Beside a column for every period, one for a quarter or a year holds sums.
        dated = [k for k in dated if k in found or not periods.spans_several(headings[k])]
    for k in dated:
        if k not in found and not all(map(is_blank, table.cells(k))):
            table.fault(None, k, *matching.complaints[headings[k]])
    _check_repeated(table, found)
    overdue = _outside(table, periods, dated) if table.columns["quantity"].field in ("demand", "supply") else {}
    unused = sorted(set(table.other_columns) - set(dated) - set(overdue))
    if not dated and len(table) and (unused or table.has("period") or table.has("quantity")):
        _report_no_periods(table, periods)
    elif absent := [name for t, name in enumerate(periods.names.names) if t not in set(found.values())]:
        # Firm lots are usually given for the first periods alone.
        quiet = len(found) < len(dated) or not len(table) or table.columns["quantity"].field == "firm"
        _report_absent(table, absent, unused, quiet=quiet)
    spare = [table.position[name] for name in ("period", "quantity", "year") if table.has(name)]
    table.ignore(unused + spare, expected=["quantity"])
    found |= overdue
    columns = [numbers_at(table, k, table.columns["quantity"]) for k in found]
    return Entries(
        np.tile(np.arange(len(table)), len(found)),
        np.repeat(np.array(list(found.values()), np.int64), len(table)),
        np.concatenate(columns) if columns else np.zeros(0),
    )


def _outside(table: Table, periods: Periods, dated: list[int]) -> dict[int, int]:
    """A column such as "Past due" goes into the first period, and one such as "Later" is left out."""
    overdue = {}
    for k in sorted(set(table.other_columns) - set(dated)) if dated else ():
        heading, filled = table.headings[k], any(cell not in ("", 0, "0") for cell in table.cells(k))
        if filled and _OVERDUE.fullmatch(key(heading)):
            overdue[k] = 0
            message = f"What is past due is counted in the first period, {quoted(periods.names.names[0])}."
            fix = 'If that period has it already, name this column "ignore" in the mapping table.'
            table.doubt(None, k, message, fix, table.choice("ignore", [k]))
        elif filled and _LATER.fullmatch(key(heading)):
            table.doubt(None, k, "What is due after the last period is left out.", "Add periods to plan for it.")
    return overdue


def _check_repeated(table: Table, found: dict[int, int]) -> None:
    """Days add up into their week or month, but a period named twice is a slip."""
    count = Counter(found.values())
    first: dict[tuple[int, object], int] = {}
    for k, period in found.items():
        if count[period] > 1:
            days = [m for m in moments(table.headings[k], STYLES[0])[:1] if m.unit == "days"]
            earlier = first.setdefault((period, days[0] if days else None), k)
            if earlier != k and not (table.grid.literal and _never_both(table, earlier, k)):
                message = f"This is the same period as the earlier column {quoted(table.headings[earlier])}."
                table.fault(None, k, message, "Remove one, or add the year to both.")


def _never_both(table: Table, a: int, b: int) -> bool:
    return all(row[a] == "" or row[b] == "" for row in table.rows)


def _report_no_periods(table: Table, periods: Periods) -> None:
    if table.has("period") or table.has("quantity"):
        table.missing("quantity" if table.has("period") else "period")
    else:
        fix = f'Give it a column per period, such as {quoted(periods.names.names[0])}, or "period" and "quantity".'
        table.fault(None, None, "No column is a period.", fix)


def _report_absent(table: Table, absent: list[str], unused: list[int], *, quiet: bool) -> None:
    """A period with no column has nothing in it, unless its heading was mistyped."""
    lacking = Names(absent, "period")
    for k in unused[:200]:
        heading = table.headings[k]
        if heading == "#ERROR":
            table.fault(None, k, "This heading is a spreadsheet error.", "Mend its formula, or type the period in.")
        elif heading and not SUBTOTAL.fullmatch(heading) and (near := lacking.nearest(heading, _MISTYPED)):
            table.fault(None, k, f"There is no period {quoted(heading)}.", f"Did you mean {quoted(near)}?")
    if not quiet:
        listed = ", ".join(map(quoted, absent[:6])) + (", ..." if len(absent) > 6 else "")
        line = "row" if table.grid.turned else "column"
        message = f"There is no {line} for period{'s' if len(absent) > 1 else ''} {listed}, which is read as 0."
        ignored = "If an ignored column is that period, spell it as the periods table does."
        table.doubt(None, None, message, ignored if unused else "Add it, with 0 or blanks if that is meant.")
