"""A result folder: the plans, the problem they solve, two tables and the report."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from partout.analysis.tables import front_table, schedules_table, units_lost
from partout.model.arrays import Floats, Ints
from partout.model.front import Front
from partout.model.plan import Plan
from partout.reading.result import FORMAT_VERSION, PROBLEM_FILE, RESULT_FILE
from partout.writing.atomic import Location, write_folder
from partout.writing.cells import csv_bytes
from partout.writing.problem import to_json_data

FILES = (RESULT_FILE, PROBLEM_FILE, "front.csv", "schedules.csv", "report.html")
KIND = "result"
"""The name of this set of files, for `writing.atomic`."""


def save_result(front: Front, folder: Location) -> None:
    """Write `FILES` into `folder`."""
    from partout.writing.report import render

    contents: tuple[str | bytes, ...] = (
        result_json(front),
        json.dumps(to_json_data(front.problem), separators=(",", ":"), allow_nan=False) + "\n",
        csv_bytes(front_table(front)),
        csv_bytes(schedules_table(front)),
        render(front),
    )
    write_folder(folder, dict(zip(FILES, contents, strict=True)), kind=KIND)


def result_json(front: Front) -> str:
    """Everything in the front but its problem, a line to a plan. The same front always gives the same text."""
    ceiling = front.ceiling and {**asdict(front.ceiling), "proven": bool(front.ceiling.proven)}
    about = {
        "format_version": FORMAT_VERSION,
        "method": front.method,
        "settings": dict(front.settings),
        "stopped": front.stopped,
        "unreached": front.unreached,
        "ceiling": ceiling,
        "forecast_only": [
            {"expected_service_level": service, "expected_cost": cost} for service, cost in front.forecast_only
        ],
        "periods": front.problem.periods,
    }
    head = "".join(f'  "{key}": {_json(value)},\n' for key, value in about.items())
    plans = ",\n".join(f"    {_json(_plan_data(plan))}" for plan in front)
    return f'{{\n{head}  "plans": [\n{plans}\n  ]\n}}\n'


def _plan_data(plan: Plan) -> dict[str, Any]:
    lost = units_lost(plan)
    expected = {"expected_cost": plan.expected_cost, "expected_service_level": plan.expected_service_level}
    return {
        "cost": plan.cost,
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
    return zip([names[k] for k in used.tolist()], (whole if (whole == rows).all() else rows).tolist(), strict=True)


def _json(value: object) -> str:
    return json.dumps(value, allow_nan=False, default=lambda number: number.tolist())
