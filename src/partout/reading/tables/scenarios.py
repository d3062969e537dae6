"""The planner's own forecasts, each a whole table of demand."""

from typing import Any

import numpy as np

from partout.reading import limits
from partout.reading.cells.grid import is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import key, quoted
from partout.reading.tables.by_period import entries, filled_down, names_downward, warn_of_repeats
from partout.reading.tables.lists import mentions, warn_of_twins
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals


def read_scenarios(table: Table, parts: Names, periods: Periods) -> dict[str, Any]:
    table.prefer("part", parts.matches)
    for k in table.other_columns:
        if key(table.headings[k]).startswith(("prob", "likelihood", "chance", "weight")):
            fix = "To make one count double, repeat it under another name."
            table.doubt(None, k, "This column is ignored: all scenarios are equally likely.", fix)
    real = {"part": parts.matches, "period": periods.names.matches}
    drop_totals(table, real | {"scenario": mentions(table, "scenario", "part") if not table.grid.literal else bool})
    of_row = filled_down(table, "scenario", expected=True)
    names = list(dict.fromkeys(filter(None, of_row)))
    size = len(names) * len(parts) * len(periods)
    limits.enforce(size, limits.DEMAND_VALUES, "parts times periods times scenarios", table.grid.source)
    # A row with only its scenario's name stands for a scenario in which nothing is wanted.
    rest = [k for k in range(len(table.headings)) if k != table.position["scenario"]]
    kept = [k for k, row in enumerate(table.rows) if not all(is_blank(row[place]) for place in rest)]
    for name in set(names) - {of_row[k] for k in kept}:
        table.doubt(of_row.index(name), "scenario", f"Nothing is wanted in the scenario {quoted(name)}.")
    warn_of_twins(table, "scenario", of_row)
    table.keep(kept)
    scenario = table.lookup("scenario", Names(names, "scenario"), [of_row[k] for k in kept])
    part = table.lookup("part", parts, names_downward(table, "part"))
    owners = np.where((scenario >= 0) & (part >= 0), scenario * len(parts) + part, -1)
    warn_of_repeats(table, "part", owners)
    if not len(periods):
        return {}
    demand = entries(table, periods).summed(owners, len(names) * len(parts), len(periods))
    return {"scenarios": names, "scenario_demand": demand.reshape(len(names), len(parts), len(periods))}
