"""A result folder, read back into the front that was saved."""

import json
import math
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.columns import LARGEST_VALUE
from partout.model.errors import Fault, InputError
from partout.model.front import Cause, Ceiling, Front
from partout.model.plan import Plan, standing
from partout.model.problem import Problem
from partout.reading.api import from_json_data

FORMAT_VERSION = 2
"""The newest that can be read. Version 2 has prices or shop rules, which a reader of version 1 would overlook."""
RESULT_FILE = "result.json"
PROBLEM_FILE = "problem.json"

_AGREEMENT = 1e-6
"""How closely saved figures must match those worked out again, which may differ in rounding between machines."""


class _Damaged(Exception):
    """The file is JSON, but not as Partout writes it."""


def load(path: str | os.PathLike[str]) -> Front:
    """Read a result: its folder, or the result.json in it. Every plan is costed again and must agree with the file."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a result folder, not {type(path).__name__}.")
    file = Path(path, RESULT_FILE) if Path(path).is_dir() else Path(path)
    if not file.is_file():
        what = f"This folder has no {RESULT_FILE}." if Path(path).is_dir() else "There is no such result."
        raise InputError(Fault(what, _WHAT_TO_GIVE, str(path)))
    data = _read_json(file)
    if "plans" not in data:
        raise InputError(Fault("This is not a result: it has no plans.", _WHAT_TO_GIVE, str(file)))
    _check_version(data.get("format_version"), file)
    beside = file.with_name(PROBLEM_FILE)
    if not beside.is_file():
        fix = f"Keep the folder whole: its {PROBLEM_FILE} is the problem that was solved."
        raise InputError(Fault("This file is missing.", fix, str(beside)))
    problem = from_json_data(_read_json(beside), str(beside))
    try:
        return _front(data, problem)
    except _Damaged as error:
        fix = f"It or {PROBLEM_FILE} has been changed or damaged. Solve again; to try a changed schedule, evaluate it."
        raise InputError(Fault(str(error), fix, str(file))) from None


_WHAT_TO_GIVE = "Give the folder that partout solve wrote."


def _read_json(file: Path) -> dict[str, Any]:
    try:
        data = json.loads(file.read_bytes())
    except (ValueError, RecursionError) as error:
        where = f" (line {error.lineno})" if isinstance(error, json.JSONDecodeError) else ""
        message = f"This is not part of a result, or it is damaged: it is not valid JSON{where}."
        raise InputError(Fault(message, _WHAT_TO_GIVE, str(file))) from None
    if not isinstance(data, dict):
        raise InputError(Fault("This is not part of a result.", _WHAT_TO_GIVE, str(file)))
    return data


def _check_version(version: object, file: Path) -> None:
    if type(version) is int and version > FORMAT_VERSION:
        message = f"This result has format version {version}, and this Partout reads up to {FORMAT_VERSION}."
        raise InputError(Fault(message, "Use a newer Partout.", str(file)))
    if version not in range(1, FORMAT_VERSION + 1):
        raise InputError(Fault('"format_version" is missing or wrong.', _WHAT_TO_GIVE, str(file)))


def _front(data: dict[str, Any], problem: Problem) -> Front:
    if data.get("periods") != list(problem.periods):
        raise _Damaged("Its periods are not those of the problem.")
    products, parts = ({name: k for k, name in enumerate(names)} for names in (problem.products, problem.parts))
    plans: list[Plan] = []
    for number, entry in enumerate(_entries(data, "plans", dict), 1):
        try:
            plans.append(_plan(entry, problem, products, parts))
        except (_Damaged, InputError) as error:
            raise _Damaged(f"Plan {number}: {str(error).splitlines()[0]}") from None
    if not plans:
        raise _Damaged("It has no plans.")
    if [standing(plan)[0] for plan in plans] != sorted(standing(plan)[0] for plan in plans):
        raise _Damaged("Its plans are not in rising order of service.")
    return Front(
        problem=problem,
        method=_get(data, "method", str),
        plans=tuple(plans),
        unreached=tuple(_checked(level, "unreached") for level in _entries(data, "unreached", object)),
        ceiling=None if data.get("ceiling") is None else _ceiling(_get(data, "ceiling", dict)),
        stopped=_one_of(data, "stopped", "finished", "time limit", "interrupted"),
        settings=_get(data, "settings", dict, {}),
        forecast_only=tuple(
            (
                _number(point, "expected_service_level"),
                -_number(point, "expected_profit") if problem.priced else _number(point, "expected_cost"),
            )
            for point in _entries(data, "forecast_only", dict)
        ),
    )


def _plan(data: dict[str, Any], problem: Problem, products: Mapping[str, int], parts: Mapping[str, int]) -> Plan:
    horizon = len(problem.periods)
    disposals = _schedule(data, "dispose", parts, horizon) if data.get("dispose") else None
    plan = Plan.of(problem, _schedule(data, "disassemble", products, horizon), disposals)
    # A cost or a profit near 0 can be the difference of large sums, and carries their rounding.
    slack = _AGREEMENT * (1 + plan.revenue + sum(map(abs, vars(plan.costs).values())))
    money = ("cost", "revenue", "profit") if problem.priced else ("cost",)
    for name in *money, "service_level":
        if abs(_number(data, name) - (value := getattr(plan, name))) > (slack if name in money else _AGREEMENT):
            raise _Damaged(f'"{name}" is {data[name]:.10g}, but its schedule gives {value:.10g}.')
    optional = ["expected_cost", "expected_service_level"]
    optional += ["profit_bound", "expected_revenue"] if problem.priced else ["lower_bound"]
    given: dict[str, Any] = {name: _number(data, name) for name in optional if data.get(name) is not None}
    if given.get("lower_bound", -math.inf) > plan.cost + slack:
        raise _Damaged('"lower_bound" is above its cost.')
    if given.get("profit_bound", math.inf) < plan.profit - slack:
        raise _Damaged('"profit_bound" is below its profit.')
    status = _one_of(data, "status", "feasible", "optimal", "limit")
    return replace(plan, service_target=_number(data, "service_target"), status=status, **given)


def _schedule(data: dict[str, Any], key: str, index: Mapping[str, int], horizon: int) -> Floats:
    table = np.zeros((len(index), horizon))
    for name, row in _get(data, key, dict).items():
        if name not in index:
            raise _Damaged(f'"{name}" in "{key}" is not in the problem.')
        if not (isinstance(row, list) and len(row) == horizon and all(map(_is_number, row))):
            raise _Damaged(f'"{name}" in "{key}" does not have one number for each period.')
        table[index[name]] = row
    if table.max(initial=0) > 1e3 * LARGEST_VALUE:
        raise _Damaged(f'"{key}" holds a quantity that is too large.')
    return table


def _ceiling(data: dict[str, Any]) -> Ceiling:
    causes = (
        Cause(
            _one_of(cause, "kind", "supply", "capacity", "lead time", "no source", "lot rules"),
            tuple(_entries(cause, "names", str)),
            _get(cause, "text", str),
        )
        for cause in _entries(data, "causes", dict)
    )
    return Ceiling(_number(data, "service_level"), _number(data, "upper_bound"), tuple(causes))


def _get(data: dict[str, Any], key: str, kind: type, default: object = None) -> Any:
    value = data.get(key, default)
    if not isinstance(value, kind):
        raise _Damaged(f'"{key}" is missing or of the wrong kind.')
    return value


def _entries(data: dict[str, Any], key: str, kind: type) -> list[Any]:
    return [_get({key: entry}, key, kind) for entry in _get(data, key, list, [])]


def _one_of(data: dict[str, Any], key: str, *allowed: str) -> Any:
    """The first allowed value is the default."""
    if data.get(key, allowed[0]) not in allowed:
        raise _Damaged(f'"{key}" is not one of: {", ".join(allowed)}.')
    return data.get(key, allowed[0])


def _number(data: dict[str, Any], key: str) -> float:
    return _checked(data.get(key), key)


def _checked(value: Any, key: str) -> float:
    if not _is_number(value):
        raise _Damaged(f'"{key}" is missing or not a number.')
    return float(value)


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e300
