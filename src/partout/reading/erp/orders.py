"""Order lists as demand, supply or history: the lines that count, the date that each is due, and how much is open."""

import re
from itertools import takewhile
from math import isclose
from typing import NamedTuple

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.reading.cells.grid import is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.text import key, quoted
from partout.reading.cells.timeline import AFTER, BEFORE, Timeline
from partout.reading.erp.fields import candidates, claim, counted, is_no, warn_of_rivals, words
from partout.reading.erp.quantities import choose_quantity, open_quantity
from partout.reading.erp.rows import apply_filters, blank_rows, drop_headings, fill_down, pass_down
from partout.reading.erp.statuses import other_lines, settled_rows, status_columns
from partout.reading.erp.units import Units, scaled
from partout.reading.erp.unlisted import leave_out, unlisted
from partout.reading.tables.by_period import Entries, entries, filled_down, is_long, warn_of_repeats
from partout.reading.tables.exported import DUE, ORDERED_ON, SOLD_ON, export_rank, is_of_line
from partout.reading.tables.lists import lookup_listed
from partout.reading.tables.table import OR_MAP, Table
from partout.reading.tables.totals import drop_totals, size_of

_ORDER = (
    "(sales|purchase|customer)? (order|document|doc|invoice)(no|nr|num|number|id|ref|reference)?,(so|po)(no|number)?,"
    "purchasing document,vbeln,verkaufsbeleg,auftrag(snummer)?"
)
_ANY_DATE = "date,day,datum"
_DATE = re.compile(r"\d{4}-\d\d-\d\d|\d\d?([./-])(\d\d?|[A-Za-z]{3})\1\d\d")


class Lines(NamedTuple):
    """For each row that is left in the table."""

    owners: Ints
    """Its number among the known names, or -1."""
    factors: Floats
    """From its unit to the one that its item is kept in."""
    quantity: Floats | None = None
    """In its own unit. None where the table has a column per period."""
    dated: bool = False
    """Whether these are orders with a date, as against quantities by period."""

    def converted(self, found: Entries) -> Entries:
        return found._replace(quantity=scaled(found.quantity, self.factors[found.row]))


def read_orders(table: Table, column: str, known: Names, periods: Timeline, units: Units) -> tuple[Ints, Entries]:
    """Demand or supply in any layout: each row's number among the `known` names, and the quantities."""
    lines = order_lines(table, column, known, periods, units)
    if not len(periods):
        return lines.owners, Entries(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))
    if lines.quantity is not None and lines.dated and not table.has("year"):
        quantity = scaled(lines.quantity, lines.factors)
        return lines.owners, _placed(table, periods, np.where(lines.owners >= 0, quantity, 0))
    return lines.owners, lines.converted(entries(table, periods, lines.quantity))


def order_lines(table: Table, column: str, known: Names, periods: Timeline, units: Units) -> Lines:
    """Leave in the table only the rows that count."""
    past = table.grid.mapping.table == "history"
    table.prefer(column, known.matches)
    dates = _choose_date(table, past) if is_long(table) else []
    drop_totals(table, {column: known.matches, "period": periods.names.matches})
    if not dates:
        drop_headings(table, column, known.matches if len(known) else bool)
        apply_filters(table)
        table.drop(settled_rows(table, status_columns(table), by_period=True))
        names = table.names(column)
        owners = lookup_listed(table, names, known, "history") if past else table.lookup(column, known, names)
        warn_of_repeats(table, column, owners)
        return Lines(owners, units.of_lines(table, owners, known))
    order = claim(table, "order", [k for k in candidates(table, "order", _ORDER) if any(table.cells(k))])
    heading, statuses = table.headings[dates[0]], status_columns(table)
    exported = order is not None or bool(statuses or table.grid.mapping) or _fits(heading, DUE)
    exported |= is_of_line(table.headings[table.place(column)])
    dated = _fits(heading, f"{DUE},{SOLD_ON},{ORDERED_ON},{_ANY_DATE}") or order is not None or "period" in table.mapped
    amounts = choose_quantity(table, past=past, is_order_list=dated)
    _fill_in(table, column, known, periods, order, dates, statuses)
    table.fill(column, filled_down(table, column), names=True)
    apply_filters(table)
    table.drop(other_lines(table), "lines that are for no item")
    table.drop(settled_rows(table, statuses))
    names = words(table, column)
    if past:
        table.keep(np.flatnonzero(lookup_listed(table, names, known, "history") >= 0).tolist())
    elif exported:
        leave_out(table, column, names, unlisted(names, known), known)
    if undated := blank_rows(table, "period"):
        texts = words(table, "quantity")
        table.drop([row for row in undated if is_no(texts[row])])
    owners = table.lookup(column, known, words(table, column))
    quantity = open_quantity(table, amounts, returns=past and dated)
    return Lines(owners, units.of_lines(table, owners, known, amounts.ordered), quantity, dated)


def _fits(heading: str, patterns: str) -> bool:
    return export_rank(heading, patterns) is not None


def _holding_dates(table: Table) -> list[int]:
    firsts = {k: next((row[k] for row in table.rows[:200] if row[k] != ""), "") for k in table.other_columns[:200]}
    return [k for k, cell in firsts.items() if _DATE.match(str(cell))]


def _choose_date(table: Table, past: bool) -> list[int]:
    """The columns that say when a line is wanted: the first, or where that is blank the next."""
    current = table.place("period")
    heading = table.headings[current]
    if "period" in table.mapped:
        return [current, *candidates(table, "", DUE)] if _fits(heading, DUE) else [current]
    due, sold, ordered, vague = (
        candidates(table, "", kind, [current]) for kind in (DUE, SOLD_ON, ORDERED_ON, _ANY_DATE)
    )
    if current not in (*due, *sold, *ordered, *vague):
        warn_of_rivals(table, "period", due)
        return [current]
    due = [k for k in due if any(table.cells(k))]
    due.sort(key=lambda k: (not is_of_line(table.headings[k]), k != current))
    if past and (sold or (vague and "invoice" in key("".join(table.headings)))):
        # On an invoice, what is due is the payment.
        due = [k for k in due if "due" not in key(table.headings[k])]
    chosen = due or (vague or sold or ordered)[:1] or [current]
    table.position["period"] = chosen[0]
    if not due and chosen[0] in vague:
        # A date under an unknown name may be the one that is due.
        others = candidates(table, "", ".*(date|datum|termin).*") + _holding_dates(table)
        vague += [k for k in others if k not in ordered + sold]
    vague += candidates(table, "", "(revised|new|amended|changed)(due|delivery)?date,(rescheduled|postponed)(to|date)?")
    on_lines = is_of_line(table.headings[chosen[0]])
    warn_of_rivals(table, "period", [k for k in due + vague + sold * past if is_of_line(table.headings[k]) == on_lines])
    table.roles |= dict.fromkeys(due[1:], "date")
    choice = table.choice("period", [*chosen, *table.other_columns])
    if due or not len(table):
        return chosen
    if chosen[0] in ordered and past:
        message = "No column says when the goods were due, so the history goes by the date of the order."
        table.doubt(None, "period", message, "Export the delivery date, or name this one in the mapping table.", choice)
    elif chosen[0] in ordered + sold and not past:
        message = f"No column says when the goods are due, and {quoted(heading)} does not."
        table.fault(None, "period", message, f"Export the delivery date too, {OR_MAP}.", choice)
    elif not past and not ordered and candidates(table, "", "(sales|purchase) order"):
        message = "This is taken as the date on which the goods are due, though it may be that of the order."
        table.doubt(None, "period", message, "Name the right one in the mapping table to settle it.", choice)
    return chosen


def _fill_in(
    table: Table, column: str, known: Names, periods: Timeline, order: int | None, dates: list[int], statuses: list[int]
) -> None:
    """Give each line the fields of its order and of the heading above it, and drop the rows that are no lines."""
    nameless, undated = set(blank_rows(table, column)), set(blank_rows(table, dates[0]))
    nested = is_of_line(table.headings[table.place(column)])
    empty = set(blank_rows(table, "quantity")) if nameless or undated else set()
    headings = _sums_above(table, nameless, undated) | {
        row
        for row in empty
        if row in nameless or row in undated or not periods.resembles(str(table.cells(dates[0])[row]))
    }
    if headings and not nested:
        pass_down(table, column, headings, known.matches)
        pass_down(table, "period", headings, lambda text: periods.resembles(text) and not known.matches(text))
        nameless, undated = set(blank_rows(table, column)), set(blank_rows(table, dates[0]))
    fields = [k for k in (*dates, *statuses, *table.filtered) if k is not None and not is_of_line(table.headings[k])]
    first = next(k for k, heading in enumerate(table.headings) if heading)
    if order is not None or (nested and not is_of_line(table.headings[first])):
        anchor = first if order is None else order
        further = blank_rows(table, anchor)
        further = further if len(further) < len(table) else []
        for place in fields:
            own = table.cells(place)
            if further and (nested or place in dates or all(is_blank(own[row]) for row in further)):
                fill_down(table, place, further)
        orders = table.cells(anchor)
        if not nested:
            fill_down(table, dates[0], [row for row in sorted(undated) if orders[row] == orders[row - 1] != ""])
    elif first not in (table.place(column), table.place("quantity")):
        further = sorted(undated.intersection(blank_rows(table, first)) - nameless - headings - {0})
        for place in fields:
            fill_down(table, place, further)
        for row in further[:1]:
            message = f"An empty date is read as the one above it, here {quoted(words(table, 'period')[row])}."
            table.doubt(row, "period", message, "Fill it in if that is wrong.")
    for place in dates[1:] if undated else ():
        pairs = zip(table.cells("period"), table.cells(place), strict=True)
        table.fill("period", [other if is_blank(own) else own for own, other in pairs])
    zeros = words(table, "quantity") if nameless and (nested or order is not None) else []
    notes = {row for row in nameless if zeros and is_no(zeros[row])}
    table.drop(headings | notes, "rows that are no order lines")


def _sums_above(table: Table, nameless: set[int], undated: set[int]) -> set[int]:
    """The rows that have a name, no date, and the sum of the nameless lines below them."""
    found, cells = set(), table.cells("quantity")
    for row in undated - nameless:
        lines = list(takewhile(nameless.__contains__, range(row + 1, len(table))))
        if lines and isclose(size_of(cells[row]), sum(size_of(cells[k]) for k in lines)):
            found.add(row)
    return found


def date_labels(table: Table, periods: Timeline) -> list[str]:
    """Each line's date, without its time of day."""
    labels = table.names("period", blank=True)
    for row in blank_rows(table, "period"):
        fix = 'Fill it in, or drop the rows where it is "(blank)" in the mapping table.'
        table.fault(row, "period", "The date is missing.", fix)
    return periods.without_times(labels)


def _placed(table: Table, periods: Timeline, quantity: Floats) -> Entries:
    """Overdue lines go into the first period, and those after the last are left out."""
    labels = date_labels(table, periods)
    are_orders = _fits(table.headings[table.place("period")], DUE) or "order" in table.roles.values()
    matching, days = periods.place(filter(None, labels), any_label=are_orders)
    table.complain("period", labels, matching.complaints, matching.complaints.__getitem__)
    if matching.doubt:
        table.doubt(None, "period", matching.doubt, "Spell the periods alike in both tables, or say where they start.")
    table.ignore(table.other_columns)
    period = np.array([matching.found.get(label, -1) for label in labels], np.int64)
    first, last = quoted(periods.names.names[0]), quoted(periods.names.names[-1])
    for side, outcome, fix in (
        (BEFORE, f"overdue, and counted in the first period, {first}", "Close any that are no longer expected."),
        (AFTER, f"due after the last period, {last}, and left out", "Add periods to plan for them."),
    ):
        if rows := np.flatnonzero((period == side) & (quantity > 0)).tolist():
            dates = sorted({days[labels[row]] for row in rows})
            span = " to ".join(map(str, dict.fromkeys([dates[0], dates[-1]])))
            lines = f"{counted(len(rows), 'line')} for a quantity of {quantity[rows].sum():,.10g} ({span})"
            table.doubt(rows[0], "period", f"{lines} {'is' if len(rows) == 1 else 'are'} {outcome}.", fix)
    return Entries(np.arange(len(table)), np.where(period == BEFORE, 0, period), quantity)
