"""`save`: a problem, a front or a plan, to the files that people use."""

import os
from pathlib import Path

from partout.analysis.forecasting import Forecast
from partout.analysis.shortages import explain
from partout.analysis.tables import orders_table
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.planning.replanning.replayed import Replay
from partout.planning.worth.bids import BidList
from partout.writing.atomic import file_ending as file_ending
from partout.writing.atomic import write_file, write_folder
from partout.writing.cells import csv_bytes
from partout.writing.erp import erp_files
from partout.writing.forecast import save_forecast
from partout.writing.problem import save_problem
from partout.writing.replay import save_replay
from partout.writing.report import render
from partout.writing.result import save_result
from partout.writing.workbook import workbook_bytes
from partout.writing.worth import save_worth

WORKBOOK, ORDERS = "plan.xlsx", "work-orders.csv"


def save(
    what: Problem | Front | Plan | BidList | Forecast | Replay,
    path: str | os.PathLike[str],
    *,
    erp: str | None = None,
    erp_periods: int = 1,
    warehouse: str = "",
) -> None:
    """Write files, all or none, and never over a file that Partout did not write or that has been edited since.

    A problem goes to a .json file, an .xlsx workbook or a folder of CSV files; `read` reads it back.
    A front goes to a result folder, which `load` reads back; or its report alone to an .html file.
    A plan goes to an .xlsx workbook, a .csv file of work orders, or a folder with both; `evaluate` reads either.
    With `erp`, "odoo" or "erpnext", that folder also gets the system's import files for the first `erp_periods`,
    with the goods kept in `warehouse`.
    A bid list or a replay goes to a folder. A forecast goes where its problem would, with a page of plots.
    """
    if not isinstance(what, Problem | Front | Plan | BidList | Forecast | Replay):
        raise InputError(f"Expected a Problem, a Front, a Plan or another result to save, not {type(what).__name__}.")
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected a path to save to, not {type(path).__name__}.")
    if erp is None and (erp_periods != 1 or warehouse):
        raise InputError('erp_periods and warehouse are for the orders of an ERP. Add erp="odoo" or erp="erpnext".')
    if erp is not None:
        if not isinstance(what, Plan):
            raise InputError("Orders for an ERP are those of one plan. Choose it with partout.pick(front).")
        file_ending(Path(path), (), "Orders for an ERP are several files: give a folder.")
        write_folder(path, {**_plan_files(what), **erp_files(what, erp, erp_periods, warehouse).files}, kind="")
    elif isinstance(what, Problem):
        save_problem(what, path)
    elif isinstance(what, BidList):
        save_worth(what, path)
    elif isinstance(what, Forecast):
        save_forecast(what, Path(path))
    elif isinstance(what, Replay):
        save_replay(what, Path(path))
    elif isinstance(what, Front):
        _save_front(what, Path(path))
    else:
        _save_plan(what, Path(path))


def _save_front(front: Front, path: Path) -> None:
    if file_ending(path, (".html",), "Give a folder for the whole result, or an .html file for its report."):
        write_file(path, render(front))
    else:
        save_result(front, path)


def _save_plan(plan: Plan, path: Path) -> None:
    ending = file_ending(path, (".xlsx", ".csv"), "Give an .xlsx file, a .csv file or a folder.")
    if ending:
        write_file(path, workbook_bytes(explain(plan)) if ending == ".xlsx" else csv_bytes(orders_table(plan)))
    else:
        write_folder(path, _plan_files(plan), kind="")


def _plan_files(plan: Plan) -> dict[str, bytes]:
    return {WORKBOOK: workbook_bytes(explain(plan)), ORDERS: csv_bytes(orders_table(plan))}
