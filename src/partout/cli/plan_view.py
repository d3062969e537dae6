"""One plan on the terminal: its cost, its shortages, its surplus, and the files written for it."""

import shutil
import sys
import textwrap
from collections.abc import Mapping
from pathlib import Path

from partout.analysis.shortages import Explanation
from partout.analysis.tables import orders_table
from partout.cli.screen import say, show_table
from partout.model.costing import Costs
from partout.wording.numbers import amount
from partout.wording.phrases import COST_NAMES, counted
from partout.writing.api import ORDERS, WORKBOOK, file_ending
from partout.writing.atomic import check_folder, write_folder
from partout.writing.cells import csv_bytes
from partout.writing.workbook import workbook_bytes

_MOST_SHOWN = 5
"""Shortages and surplus parts on the screen. The workbook has them all."""


def show_costs(columns: Mapping[str, Costs]) -> None:
    """The kinds of cost that occur, for one plan or for several side by side."""
    names = {kind: name for kind, name in COST_NAMES.items() if any(getattr(c, kind) for c in columns.values())}
    places = 2 if any("." in amount(getattr(c, kind)) for c in columns.values() for kind in names) else 0
    rows = [
        [name, *(f"{getattr(costs, kind):,.{places}f}" for costs in columns.values())]
        for kind, name in (names | {"total": "total"}).items()
    ]
    say()
    show_table(["", *columns], rows, left=[0])


def show_shortages(explanation: Explanation) -> None:
    plan = explanation.plan
    if not plan.lost_sales:
        say("\nAll demand is served.")
        return
    causes = ", ".join(f"{amount(units)} {cause}" for cause, units in explanation.totals.items() if units)
    say(f"\nUnits lost: {amount(plan.lost_sales)} of {amount(float(plan.problem.demand.sum()))} ({causes})", "bold")
    shortages = explanation.shortages(_MOST_SHOWN + 1)
    for short in shortages[:_MOST_SHOWN]:
        say(f"  {short.part}: {amount(short.units)}, {short.cause}")
        say(_indented(short.reason), "dim")
    if len(shortages) > _MOST_SHOWN:
        say("  ... and smaller ones")


def _indented(sentence: str) -> str:
    """On a terminal, broken between words so that every line keeps the indent."""
    width = max(shutil.get_terminal_size().columns, 40) if sys.stdout.isatty() else sys.maxsize
    return textwrap.fill(sentence, width, initial_indent=" " * 4, subsequent_indent=" " * 4, break_on_hyphens=False)


def show_surplus(explanation: Explanation) -> None:
    if surplus := [left for left in explanation.surplus(_MOST_SHOWN) if left.holding_cost]:
        say("\nThe dearest surplus. A buyer or a bin for it would save the holding cost.", "bold")
        rows = [[left.part, amount(left.units), amount(left.holding_cost)] for left in surplus]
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


def write_plan(explanation: Explanation, out: Path) -> str:
    """Write the workbook and the work orders, and return the lines that say so."""
    workbook, orders = check_plan_files(out)
    rows = orders_table(explanation.plan)
    write_folder(workbook.parent, {workbook.name: workbook_bytes(explanation), orders.name: csv_bytes(rows)}, kind="")
    return f"Wrote {workbook}\nWrote {orders} ({counted(len(rows) - 1, 'work order')})"
