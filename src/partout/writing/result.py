"""A result folder: the plans, the problem they solve, two tables and the report."""

import json
import os
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from partout.analysis.shortages import is_limited
from partout.analysis.tables import front_table, units_lost
from partout.model.arrays import Floats, Ints
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.reading.result import PROBLEM_FILE, RESULT_FILE
from partout.writing.atomic import Location, check_folder, remove_set, write_folder
from partout.writing.cells import csv_bytes
from partout.writing.problem_tables import format_version, problem_json
from partout.writing.report import render
from partout.writing.report.data import CAUSE_CELLS
from partout.writing.schedules import schedules_csv

FILES = (RESULT_FILE, PROBLEM_FILE, "front.csv", "schedules.csv", "report.html")
KIND = "result"
"""The name of this set of files, for `writing.atomic`."""
KEPT = "last-finished"
"""The folder, inside a result's, that holds the finished result which an interrupted one replaced."""


def save_result(front: Front, folder: Location) -> Path | None:
    """Write `FILES` into `folder`. Returns where the last finished result is kept, if this one was interrupted."""
    folder, files = Path(folder), result_files(front)
    kept = _keep_finished(folder) if front.stopped == "interrupted" else None
    write_folder(folder, files, kind=KIND)
    if front.stopped != "interrupted":
        with suppress(InputError, OSError):
            remove_set(_place_to_keep(folder), KIND)
    return kept


def writing_seconds(problem: Problem, plans: int) -> float:
    """About how long `save_result` takes on two cores, so that a time limit can leave room for it."""
    cells = problem.demand.size
    causes = min(cells * plans, CAUSE_CELLS) * is_limited(problem)
    return 0.1 + 0.003 * plans + 6e-7 * cells + 2.5e-8 * cells * plans + 2.5e-7 * causes


def kept_result(folder: Location) -> Path | None:
    """Where the finished result is that the interrupted one in `folder` replaced, if there is one."""
    place = _place_to_keep(Path(folder))
    return place if _is_finished(place) else None


def _keep_finished(folder: Path) -> Path | None:
    """Copy a finished result out of harm's way before anything replaces it."""
    check_folder(folder, FILES)
    if _is_finished(folder):
        copies = {name: partial(shutil.copyfile, folder / name) for name in FILES if (folder / name).exists()}
        write_folder(_place_to_keep(folder), copies, kind=KIND)
    return kept_result(folder)


def _place_to_keep(folder: Path) -> Path:
    """`KEPT`, with a number if the user has made that one their own."""
    for number in count(1):
        place = folder / (KEPT if number == 1 else f"{KEPT}-{number}")
        if not os.path.lexists(place):
            break
        with suppress(InputError):
            check_folder(place, FILES)
            if not place.is_symlink():
                break
    return place


def _is_finished(folder: Path) -> bool:
    try:
        return bool(json.loads((folder / RESULT_FILE).read_bytes())["stopped"] != "interrupted")
    except (FileNotFoundError, NotADirectoryError, ValueError, KeyError):
        return False


def result_files(front: Front) -> dict[str, str | bytes]:
    """The content of each of `FILES`."""
    contents: tuple[str | bytes, ...] = (
        result_json(front),
        problem_json(front.problem),
        csv_bytes(front_table(front)),
        schedules_csv(front),
        render(front),
    )
    return dict(zip(FILES, contents, strict=True))


def result_json(front: Front) -> str:
    """Everything in the front but its problem, a line to a plan. The same front always gives the same text."""
    ceiling = front.ceiling and {**asdict(front.ceiling), "proven": bool(front.ceiling.proven)}
    money, sign = ("expected_profit", -1) if front.problem.priced else ("expected_cost", 1)
    about = {
        "format_version": format_version(front.problem),
        "method": front.method,
        "settings": dict(front.settings),
        "stopped": front.stopped,
        "unreached": front.unreached,
        "ceiling": ceiling,
        "forecast_only": [
            {"expected_service_level": service, money: sign * net} for service, net in front.forecast_only
        ],
        "periods": front.problem.periods,
    }
    head = "".join(f'  "{key}": {_json(value)},\n' for key, value in about.items())
    plans = ",\n".join(f"    {_json(_plan_data(plan))}" for plan in front)
    return f'{{\n{head}  "plans": [\n{plans}\n  ]\n}}\n'


def _plan_data(plan: Plan) -> dict[str, Any]:
    lost = units_lost(plan)
    expected = {"expected_cost": plan.expected_cost, "expected_service_level": plan.expected_service_level}
    money = {}
    if plan.problem.priced:
        money = {"revenue": plan.revenue, "profit": plan.profit, "profit_bound": plan.profit_bound}
        expected |= {"expected_revenue": plan.expected_revenue, "expected_profit": plan.expected_profit}
    return {
        "cost": plan.cost,
        **money,
        "service_level": plan.service_level,
        "service_target": plan.service_target,
        "lost_sales": int(lost) if lost.is_integer() else lost,
        "lower_bound": plan.lower_bound,
        "status": plan.status,
        **{name: value for name, value in expected.items() if value is not None},
        "costs": vars(plan.costs),
        "disassemble": dict(_rows(plan.problem.products, plan.lots)),
        "dispose": dict(_rows(plan.problem.parts, plan.disposals)) if plan.problem.disposable.any() else {},
    }


def _rows(names: Sequence[str], values: Floats | Ints) -> Iterator[tuple[str, list[float]]]:
    used = np.flatnonzero(values.any(axis=1))
    rows = values[used]
    whole = rows.astype(np.int64)
    if (fractions := whole != rows).any():
        # Most cells are whole even then, and integers are shorter and several times quicker to write.
        whole = whole.astype(object)
        whole[fractions] = rows[fractions].tolist()
    return zip([names[k] for k in used.tolist()], whole.tolist(), strict=True)


def _json(value: object) -> str:
    return json.dumps(value, allow_nan=False, default=lambda number: number.tolist())
