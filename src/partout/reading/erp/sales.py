"""History from an export: dated sales lines, which add up into periods as long as the plan's."""

from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.reading import limits
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import quoted
from partout.reading.cells.timeline import AFTER, Timeline, are_dates
from partout.reading.erp.fields import counted
from partout.reading.erp.orders import Lines, date_labels, order_lines
from partout.reading.erp.units import Units
from partout.reading.tables.by_period import Entries, entries
from partout.reading.tables.history import enforce_size, history_of, read_by_period
from partout.reading.tables.table import Table

_LONGER = {"days": ("weeks", "months", "quarters"), "weeks": ("months", "quarters"), "months": ("quarters",)}
_UNLIKELY = 6
"""Lines that a stretch should have had at the usual rate. By chance it has none one time in 400."""


def read_history(table: Table, parts: Names, plan: Timeline, units: Units) -> dict[str, Any]:
    """The fields `past_periods` and `history`."""
    first_row = table.row_numbers[:1]
    lines = order_lines(table, "part", parts, plan, units)
    if first_row and not (lines.owners >= 0).any():
        fault = table.at(None, "part", "No row names a part of this problem.", "Spell them as the parts table does.")
        table.findings.fault(replace(fault, row=first_row[0]))
        return {}
    if lines.quantity is not None and not table.has("year"):
        labels = date_labels(table, plan)
        distinct = list(dict.fromkeys(filter(None, labels)))
        if are_dates(distinct) and _are_lines(distinct, plan, lines.dated):
            return _added_up(table, lines, lines.quantity, labels, parts, plan)
    return read_by_period(
        table, lines.owners, len(parts), plan, lambda past: lines.converted(entries(table, past, lines.quantity))
    )


def _are_lines(labels: list[str], plan: Timeline, dated: bool) -> bool:
    """As against periods that are named by a date, which may be too long for the plan."""
    length = Periods(labels).length if len(labels) <= limits.PERIODS else ""
    if len(labels) > 2 and length in _LONGER.get(plan.length, ()):
        return False
    if not plan.length and not plan.has_days:
        return dated and length not in _LONGER["days"]
    return dated or (length in _LONGER and plan.length in _LONGER[length])


def _added_up(
    table: Table, lines: Lines, quantity: Floats, labels: list[str], parts: Names, plan: Timeline
) -> dict[str, Any]:
    first = quoted(plan.names.names[0])
    try:
        names, found = plan.past(filter(None, labels))
    except ValueError as error:
        table.fault(None, "period", *error.args)
        return {}
    enforce_size(table, len(names), len(parts))
    period = np.array([found.get(label, -1) for label in labels], np.int64)
    if late := np.flatnonzero(period == AFTER).tolist():
        message = f"The history overlaps the plan, which starts with {first}, in {counted(len(late), 'line')}."
        if not names:
            table.fault(late[0], "period", message, "Start the periods table after the history.")
            return {}
        table.doubt(late[0], "period", f"{message} That part of it is left out.", "Put open orders in demand.")
    tally = np.bincount(period[period >= 0], minlength=len(names))
    empty = [list(run) for used, run in groupby(range(len(names)), lambda t: tally[t] > 0) if not used]
    if empty and len(gap := max(empty, key=len)) * tally.sum() / np.count_nonzero(tally) > _UNLIKELY:
        span = " to ".join(quoted(names[t]) for t in dict.fromkeys([gap[0], gap[-1]]))
        message = f"The history has a gap: no line falls in {span}, which is read as no demand."
        table.doubt(None, "period", message, "Export those lines too, if there were any.")
    table.ignore(table.other_columns)
    table.note(f"The lines are added up into {counted(len(names), 'period')} before {first}.")
    sales = lines.converted(Entries(np.arange(len(table)), period, quantity))
    return {"past_periods": names, "history": history_of(sales, lines.owners, len(parts), len(names))}
