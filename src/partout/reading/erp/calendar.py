"""The periods table: the names of the periods, and the days that each holds."""

from partout.reading import limits
from partout.reading.cells.dates import STYLES, moments
from partout.reading.cells.text import quoted
from partout.reading.cells.timeline import Timeline, are_dates
from partout.reading.erp.fields import candidates, claim, words
from partout.reading.tables.by_period import period_labels
from partout.reading.tables.lists import listed_names
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals

_EDGES = {
    "start": "(week|period)?(start|starting|commencing|beginning)(date)?,from(date)?,date from,first day",
    "end": "(week|period)?(end|ending)(date)?,to date,date to,last day",
}


def read_calendar(table: Table) -> Timeline:
    drop_totals(table, {"period": lambda name: False}, defining=True)
    plain = [text for text in table.texts("period") if isinstance(text, str)]
    labels = period_labels(table) if len(set(plain)) < len(plain) else table.names("period")
    names = listed_names(table, "period", labels, limits.PERIODS)
    periods = Timeline(names, table.headings[table.place("period")])
    for edge, patterns in reversed(_EDGES.items()):
        places = [k for k in candidates(table, edge, patterns) if are_dates(words(table, k))]
        if (place := claim(table, edge, places)) is not None:
            periods = Timeline(names, edge, words(table, place))
    if not labels:
        table.fault(None, None, "There are no periods.", "List at least one.")
    elif (row := periods.out_of_order) is not None:
        message = f"{quoted(labels[row])} seems to be earlier than {quoted(labels[row - 1])} above it."
        table.doubt(row, "period", message, "Periods are planned in the order listed, so sort them by time.")
    nameless = [row for row, label in enumerate(labels) if label and not any(moments(label, s) for s in STYLES)]
    if len(nameless) == 1 and len(labels) > 2:
        message = f"{quoted(labels[nameless[0]])} is taken as a period, though it is unlike the others."
        table.doubt(nameless[0], "period", message, "Delete the row if it is a remark.")
    return periods
