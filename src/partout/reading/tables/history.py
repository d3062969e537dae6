"""What came before the first period: the demand, and the service that was given."""

from collections.abc import Callable
from typing import Any

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.reading import limits
from partout.reading.cells.grid import is_blank
from partout.reading.cells.past import COUNTDOWN, Past, arrange
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import SUBTOTAL, quoted
from partout.reading.tables import schema
from partout.reading.tables.by_period import Entries, is_long, period_labels
from partout.reading.tables.lists import listed_names, row_values
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals

_GAPS_SHOWN = 3


def is_past_heading(text: str) -> bool:
    """Whether a heading of a wide history is a period."""
    dated = COUNTDOWN.fullmatch(text) or Periods([]).resembles(text)
    return bool(dated) and not SUBTOTAL.fullmatch(text) and not schema.is_heading(text, schema.TABLES["history"])


def read_served(table: Table) -> dict[str, Any]:
    """The fields `served_periods`, `served_demand` and `served_sales`."""
    drop_totals(table, {"period": lambda name: False}, defining=True)
    periods = listed_names(table, "period", table.names("period"), limits.PERIODS)
    values = row_values(table, "hours", "")
    for row in (
        np.flatnonzero(values["served_sales"] > values["served_demand"] * (1 + 1e-9)) if table.has("sold") else ()
    ):
        table.fault(int(row), "sold", "More is sold than was wanted.", "Count every sale in demand too.")
    return {"served_periods": periods, **values}


def read_by_period(
    table: Table, owners: Ints, parts: int, plan: Periods, read: Callable[[Periods], Entries]
) -> dict[str, Any]:
    """The fields `past_periods` and `history`, from a table that names its periods. `read` gives its quantities."""
    labels = _labels(table, plan)
    enforce_size(table, len(labels), parts)
    if not labels:
        table.fault(None, None, "No column is a period.", 'Give it a column per period, or "period" and "quantity".')
        return {}
    past = arrange(labels, plan)
    _report(table, past, plan)
    history = history_of(read(Periods(past.labels + past.overlap)), owners, parts, len(labels))
    return {"past_periods": past.labels, "history": history[:, : len(past.labels)]}


def enforce_size(table: Table, periods: int, parts: int) -> None:
    limits.enforce(periods, limits.PERIODS, "periods of history", table.grid.source, "Keep the latest.")
    limits.enforce(periods * parts, limits.DEMAND_VALUES, "parts times periods", table.grid.source)


def _labels(table: Table, plan: Periods) -> list[str]:
    if is_long(table):
        return list(dict.fromkeys(filter(None, period_labels(table))))
    dated = [k for k in table.other_columns if is_past_heading(table.headings[k])]
    # A column for a year holds sums, and empty columns for the plan's own periods wait to be filled in.
    dated = [k for k in dated if not plan.spans_several(table.headings[k])] or dated
    waiting = [k for k in dated if table.headings[k] in plan.names.exact and all(map(is_blank, table.cells(k)))]
    return list(dict.fromkeys(table.headings[k] for k in dated if k not in waiting))


def _report(table: Table, past: Past, plan: Periods) -> None:
    def place(label: str) -> tuple[int | None, str | int | None]:
        if is_long(table):
            return period_labels(table).index(label), "period"
        return None, table.headings.index(label)

    first = quoted(plan.names.names[0])
    if past.overlap:
        more = f" and {len(past.overlap) - 1:,} more" if len(past.overlap) > 1 else ""
        message = f"The history overlaps the plan, which starts with {first}, in {quoted(past.overlap[0])}{more}."
        fix = "Start the periods table after the history, or add the year to both."
        if past.labels:
            table.doubt(*place(past.overlap[0]), f"{message} That part of it is left out.", fix)
        else:
            table.fault(*place(past.overlap[0]), message, fix)
    for before, after in past.gaps[:_GAPS_SHOWN]:
        message = f"The history has a gap between {quoted(before)} and {quoted(after)}, which are read as neighbours."
        table.doubt(*place(before), message, 'Add the periods between them, with 0 for no demand or "?" for unknown.')
    if past.length and plan.length and past.length != plan.length:
        message = f"The history is in {past.length} and the plan in {plan.length}, and they are not converted."
        table.fault(*place(past.labels[0]), message, f"Give the history in {plan.length}.")


def history_of(found: Entries, owners: Ints, parts: int, periods: int) -> Floats:
    """A part's blank cells are unknown up to its first number. Any other blank is 0, and so is what has no cell."""
    history = found.given(owners, parts, periods)
    blank = found._replace(quantity=np.isnan(found.quantity).astype(np.float64)).summed(owners, parts, periods)
    unknown = np.isinf(history) | (np.logical_and.accumulate(np.isnan(history), axis=1) & (blank > 0))
    return np.where(unknown, np.nan, np.nan_to_num(history))
