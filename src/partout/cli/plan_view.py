"""One plan on the terminal: its cost, its shortages, its surplus, and the files written for it."""

import math
from collections.abc import Mapping
from itertools import compress
from pathlib import Path

from partout.analysis.shortages import Explanation
from partout.analysis.tables import orders_table
from partout.cli.screen import say, show_table
from partout.model.costing import Outcome
from partout.model.problem import Problem
from partout.wording.numbers import amount, amounts
from partout.wording.phrases import COST_NAMES, centre_names, counted, listed
from partout.writing.api import ORDERS, WORKBOOK
from partout.writing.atomic import check_folder, file_ending, write_folder
from partout.writing.cells import csv_bytes
from partout.writing.workbook import workbook_bytes

_MOST_SHOWN = 5
"""Shortages and surplus parts on the screen. The workbook has them all."""


def show_costs(columns: Mapping[str, Outcome], *, priced: bool) -> None:
    """The kinds of cost that occur, and with prices revenue and profit, for one plan or several side by side."""
    kinds = {name: [getattr(o.costs, kind) for o in columns.values()] for kind, name in COST_NAMES.items()}
    lines = {name: values for name, values in kinds.items() if any(values)}
    lines["total cost" if priced else "total"] = [o.costs.total for o in columns.values()]
    if priced:
        lines["revenue"] = [o.revenue for o in columns.values()]
        lines["profit"] = [o.revenue - o.costs.total for o in columns.values()]
    places = 2 if any("." in amount(value) for values in lines.values() for value in values) else 0
    say()
    rows = ([name, *(f"{value:z,.{places}f}" for value in values)] for name, values in lines.items())
    show_table(["", *columns], rows, left=[0])


def show_centres(problem: Problem, outcome: Outcome) -> None:
    """Load and overtime by centre, where there are several."""
    if not problem.centres:
        return
    centres, load, overtime = problem.work_centres, outcome.load_by_centre, outcome.overtime_by_centre
    totals = [amounts(table.sum(axis=1).tolist()) for table in (load, overtime, overtime * centres.overtime_cost)]
    capacity = ["unlimited" if math.isinf(total) else amount(total) for total in centres.capacity.sum(axis=1)]
    periods = [listed(list(compress(problem.periods, row)), 4) for row in overtime]
    say()
    rows = zip(centre_names(problem), capacity, *totals, periods, strict=True)
    show_table(["centre", "capacity", "load", "overtime", "its cost", "overtime in"], rows, left=[0, 5])


def show_shortages(explanation: Explanation) -> None:
    plan = explanation.plan
    if not plan.lost_sales:
        say("\nAll demand is served.")
        return
    causes = ", ".join(f"{amount(units)} {cause}" for cause, units in explanation.totals.items() if units)
    say(f"\nUnits lost: {amount(plan.lost_sales)} of {amount(float(plan.problem.demand.sum()))} ({causes})", "bold")
    shown = explanation.shortages(_MOST_SHOWN)
    # A limit of the plant is worth knowing even where it is not among the largest.
    for cause in [cause for cause in explanation.totals if all(short.cause != cause for short in shown)]:
        shown += explanation.shortages(1, cause=cause)
    for short in shown:
        say(f"  {short.part}: {amount(short.units)}, {short.cause}")
        say(f"    {short.reason}", "dim")
    if not math.isclose(sum(short.units for short in shown), plan.lost_sales):
        say("  ... and smaller ones")


def show_surplus(explanation: Explanation) -> None:
    if surplus := [left for left in explanation.surplus(_MOST_SHOWN) if left.holding_cost]:
        say("\nThe dearest surplus. A buyer or a bin for it would save the holding cost.", "bold")
        units, costs = amounts([left.units for left in surplus]), amounts([left.holding_cost for left in surplus])
        rows = zip([left.part for left in surplus], units, costs, strict=True)
        show_table(["part", "units left", "holding cost"], rows, left=[0])


def check_plan_files(out: Path) -> tuple[Path, Path]:
    """Where `--out` puts the workbook and the work orders. Raises `InputError` if they cannot go there."""
    ending = file_ending(out, (".xlsx", ".csv"), "Give --out an .xlsx file, a .csv file or a folder.")
    if ending == ".xlsx":
        workbook, orders = out, out.with_name(f"{out.stem}-{ORDERS}")
    else:
        workbook, orders = (out.with_suffix(".xlsx"), out) if ending else (out / WORKBOOK, out / ORDERS)
    check_folder(workbook.parent, [workbook.name, orders.name])
    return workbook, orders


def write_plan(
    explanation: Explanation, out: Path, beside: Mapping[str, bytes] | None = None, *, interrupted: bool = False
) -> str:
    """Write the workbook, the work orders and the files `beside` them, and return the lines that say so."""
    workbook, orders = check_plan_files(out)
    rows = orders_table(explanation.plan)
    prefix = "" if orders.name == ORDERS and workbook.name == WORKBOOK else f"{workbook.stem}-"
    more = {prefix + name: content for name, content in (beside or {}).items()}
    files = {workbook.name: workbook_bytes(explanation, interrupted=interrupted), orders.name: csv_bytes(rows), **more}
    write_folder(workbook.parent, files, kind="")
    written = [workbook, f"{orders} ({counted(len(rows) - 1, 'work order')})", *map(workbook.with_name, more)]
    return "\n".join(f"Wrote {file}" for file in written)
