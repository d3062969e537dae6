"""Next week: from what really happened, the next round's problem, and planned against actual."""

from contextlib import ExitStack
from dataclasses import replace

import numpy as np

from partout.app import findings, uploads
from partout.app.calls import Answer, BadCall, Call, is_below, is_number
from partout.app.problem_files import ProblemFiles
from partout.app.schedules import Schedule
from partout.model.errors import Fault, InputError
from partout.model.plan import Plan
from partout.planning.advance import advance
from partout.reading.formats.files import WORKBOOK_ENDINGS
from partout.writing.advance import advance_sections
from partout.writing.api import save

_ACTUALS = ("sales", "lots", "stock")


def view(call: Call) -> Answer:
    plant, week = call.plant, call.plant.read().week
    answer: Answer = {
        "found": findings.shown(plant.path(week, week.studies["actual"])) if "actual" in week.studies else None
    }
    if week.versions:
        schedule = Schedule.current(plant, week)
        problem = schedule.front.problem
        answer |= {"parts": problem.parts, "periods": problem.periods, "broken": len(schedule.outcome.breaches)}
    return answer


def forecast(call: Call) -> Answer:
    """The demand that was planned for, as part, period and units."""
    demand = Schedule.current(call.plant, call.plant.read().week).front.problem.demand
    demand = demand[:, : call.get("periods", int)].round(2)
    return {"cells": [[k, t, demand[k, t]] for k, t in np.argwhere(demand).tolist()]}


def move_on(call: Call) -> Answer:
    plant, count, freeze = call.plant, call.get("periods", int), call.get("freeze", int, 0)
    call.jobs.require_idle(plant.folder)
    with ExitStack() as stack, plant.changing(call.revision) as state:
        schedule = Schedule.current(plant, state.week)
        problem = schedule.front.problem
        if not 0 < count <= len(problem.periods):
            raise BadCall("There are not so many periods.")
        batches = {name: batch for name in _ACTUALS if (batch := call.get(name, str, ""))}
        files = {name: stack.enter_context(uploads.taken(call.work, batch))[0] for name, batch in batches.items()}
        typed = np.zeros((len(problem.parts), count))
        for k, t, units in call.rows("cells", is_below(len(typed)), is_below(count), is_number):
            typed[k, t] = units
        if "sales" not in files and not call.get("cells", list):
            fix = "Type or paste them, or choose a file. If nothing at all was wanted, type 0 for any part."
            raise InputError(Fault("No sales are given.", fix))
        plan, sales = _without_later_pins(schedule, count + freeze), files.get("sales", typed)
        with findings.doubts() as doubts:
            step = advance(plan, sales, periods=count, lots=files.get("lots"), stock=files.get("stock"), freeze=freeze)
        earlier, week = ProblemFiles.of(plant, state.week).path, plant.new_week()
        folder, record = plant.new_folder(week, "problem"), plant.new_folder(week, "actual")
        save(step.problem, folder / f"{earlier.stem}.xlsx" if earlier.suffix.lower() in WORKBOOK_ENDINGS else folder)
        for name, path in files.items():
            path.replace(record / f"{name}{path.suffix}")
        findings.keep(record, *advance_sections(step), warnings=doubts, periods=step.periods)
        week.problem, week.studies = folder.name, {"actual": record.name}
        week.period = step.problem.periods[0]
        state.weeks.append(week)
    return {}


def go_back(call: Call) -> Answer:
    """Undo moving on. The files that it wrote stay where they are."""
    call.jobs.require_idle(call.plant.folder)
    with call.plant.changing(call.revision) as state:
        if len(state.weeks) == 1:
            raise BadCall("This plant has not moved on.")
        state.weeks.pop()
    return {}


def _without_later_pins(schedule: Schedule, periods: int) -> Plan:
    """A pin is for one round. Carried into the next problem it would be a firm lot, which the page cannot release."""
    plan, firm = schedule.plan, schedule.front.problem.firm.copy()
    firm[:, :periods] = plan.problem.firm[:, :periods]
    return replace(plan, problem=replace(plan.problem, firm=firm))


ACTIONS = {"view": view, "forecast": forecast, "move-on": move_on, "go-back": go_back}
