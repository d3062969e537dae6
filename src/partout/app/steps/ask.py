"""What if: another case beside the curve, the bid list, and the plan's risk under a wrong forecast."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from partout.app import findings
from partout.app.calls import Answer, BadCall, Call, Download, is_number, is_text
from partout.app.folder import inside
from partout.app.jobs import Job, Stopped
from partout.app.schedules import Schedule
from partout.model.errors import Fault, InputError
from partout.model.plan import standing
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty, states_uncertainty
from partout.planning.worth import worth
from partout.studies.cases_report import cases_sections
from partout.studies.changes import AXES, BY_CENTRE, Case, Change
from partout.studies.stress import stress
from partout.wording.phrases import centre_names
from partout.writing.api import save
from partout.writing.report.page import Section
from partout.writing.stress import stress_sections
from partout.writing.worth import save_worth, worth_sections

_KINDS = ("case", "bids", "risk")
_Findings = tuple[str, Sequence[Section]]


def view(call: Call) -> Answer:
    plant, week = call.plant, call.plant.read().week
    schedule = Schedule.current(plant, week)
    problem = schedule.front.problem
    found = {kind: findings.shown(plant.path(week, week.studies[kind])) for kind in _KINDS if kind in week.studies}

    def some(names: Sequence[str], chosen: ArrayLike) -> list[str]:
        return [names[k] for k in np.flatnonzero(chosen).tolist()]

    return {
        "found": found,
        "schedule": _identity(schedule),
        "priced": problem.priced,
        "ownSpread": states_uncertainty(problem),
        "level": schedule.version.level,
        "periods": problem.periods,
        "points": [standing(plan) for plan in schedule.front],
        "items": {
            "demand": some(problem.parts, problem.demand.any(axis=1)),
            "sale_price": some(problem.parts, problem.sale_price > 0),
            "unit_cost": problem.products,
            "capacity": centre_names(problem) if np.isfinite(problem.work_centres.capacity).any() else [],
            "supply": some(problem.parts, problem.supply.any(axis=1)),
        },
    }


def case(call: Call) -> Answer:
    rows = call.rows("changes", is_text, is_text, is_number, is_text, is_text, is_text)
    if not rows or any(what not in AXES or how not in ("multiply", "add", "subtract", "set") for what, how, *_ in rows):
        raise BadCall("This is not a list of changes.")
    schedule = Schedule.current(call.plant, call.plant.read().week)
    base = schedule.front
    changes = Case("what if", [_change(base.problem, k, *row) for k, row in enumerate(rows, 1)])
    with findings.doubts() as doubts:
        problem = changes.applied(base.problem)
    if problem == base.problem:
        raise InputError(Fault("This changes nothing.", "Check the amount, and what your data has there."))

    def study(job: Job, folder: Path) -> _Findings:
        front = schedule.solve_alike(problem, job)
        if front.stopped == "interrupted":
            raise Stopped
        save(front, folder)
        return cases_sections({"Today": base, "What if": front})

    return _start(call, schedule, "case", "Planning the other case", study, doubts)


def bids(call: Call) -> Answer:
    schedule = Schedule.current(call.plant, call.plant.read().week)
    level = call.number("level")

    def study(job: Job, folder: Path) -> _Findings:
        found = worth(schedule.front.problem, service=level, progress=job.progress, stop=job.stop)
        if found.stopped == "interrupted":
            raise Stopped
        save_worth(found, folder)
        return worth_sections(found)

    return _start(call, schedule, "bids", "Working out the bid list", study)


def risk(call: Call) -> Answer:
    schedule = Schedule.current(call.plant, call.plant.read().week)
    plan = schedule.plan
    spread = Uncertainty(**{name: call.number(name) or 0.0 for name in ("demand_cv", "time_cv", "yield_cv")})
    if spread == Uncertainty() and not states_uncertainty(plan.problem):
        raise InputError(Fault("With nothing uncertain there is no risk.", "Say how far off demand usually is."))

    def study(job: Job, folder: Path) -> _Findings:
        result = stress(plan, spread, progress=job.progress_or_stop)
        result.save(folder)
        return stress_sections(result)

    return _start(call, schedule, "risk", "Testing the plan", study)


def bid_file(call: Call) -> Download:
    week = call.plant.read().week
    if "bids" not in week.studies:
        raise InputError("There is no bid list yet.")
    return Download("worth.csv", inside(call.plant.path(week, week.studies["bids"]), "worth.csv").read_bytes())


def _change(problem: Problem, k: int, what: str, how: Any, value: float, item: str, first: str, last: str) -> Change:
    """For hours the item is a work centre, and none is all of them."""
    centre = "all" if not item else "main" if item == centre_names(problem)[0] else item
    item, centre = ("", centre) if what in BY_CENTRE else (item, "")
    return Change(what, how, value, item, first, last, f"Change {k}", None, centre)


def _identity(schedule: Schedule) -> str:
    """By which the page can tell that a study was made of another schedule."""
    return schedule.version.schedule or f"{schedule.version.result} {schedule.version.index}"


def _start(
    call: Call,
    schedule: Schedule,
    kind: str,
    title: str,
    study: Callable[[Job, Path], _Findings],
    doubts: Sequence[str] = (),
) -> Answer:
    plant, form = call.plant, call.get("form", dict, {})

    def work(job: Job) -> str:
        folder = plant.new_folder(schedule.week, kind)
        findings.keep(folder, *study(job, folder), form=form, warnings=doubts, schedule=_identity(schedule))
        with plant.changing(revise=False) as state:
            state.week.studies[kind] = folder.name
        return ""

    call.jobs.start(plant.folder, kind, title, work)
    return {}


ACTIONS = {"view": view, "case": case, "bids": bids, "risk": risk, "bid-file": bid_file}
