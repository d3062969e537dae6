"""Solve: the whole curve, in the background."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache

from partout.analysis.choice import pick
from partout.app.calls import Answer, Call
from partout.app.folder import Plant, Version, Week
from partout.app.jobs import Job
from partout.app.problem_files import ProblemFiles
from partout.app.schedules import Schedule
from partout.generator import generate
from partout.model.errors import Fault, InputError
from partout.model.front import Front
from partout.model.plan import Plan, rounded_down, standing
from partout.planning.solver import solve
from partout.wording.numbers import percent
from partout.wording.phrases import counted, listed
from partout.writing.api import save


def start(call: Call) -> Answer:
    plant, seconds = call.plant, call.number("seconds")
    weeks = plant.read().weeks
    files = ProblemFiles.of(plant, weeks[-1])
    checksum, checked = files.checksum, files.checked()
    if isinstance(checked, InputError):
        raise InputError(Fault("The data has errors.", "Mend them under Check."))

    def work(job: Job) -> str:
        last, level = _last_round(plant, weeks)
        front = solve(
            checked.problem, time_limit=seconds, start=last, progress=job.progress, watch=job.watch, stop=job.stop
        )
        job.watch([standing(plan) for plan in front])
        chosen = pick(front) if level is None else front.at(level) or front[-1]
        job.progress("saving the plans", 1.0)
        folder = plant.new_folder(plant.read().week, "result")
        save(front, folder)
        with plant.changing() as state:
            week = state.week
            if week.solved != checksum:
                week.versions, week.solved = [], checksum
            week.studies = {kind: name for kind, name in week.studies.items() if week.versions or kind == "actual"}
            version = version_of(front, folder.name, front.plans.index(chosen))
            week.add(version if level is None else replace(version, level=level))
        plans = counted(len(front), "plan")
        return f"Stopped, and kept {plans}." if front.stopped == "interrupted" else f"Found {plans}."

    call.jobs.start(plant.folder, "solve", "Finding plans", work)
    return {}


def _last_round(plant: Plant, weeks: list[Week]) -> tuple[Plan | None, float | None]:
    """The plan that was carried out, and its service level if the planner chose one. Both are kept to."""
    if len(weeks) > 1:
        with suppress(InputError, OSError):  # Its files may have been cleared away.
            schedule = Schedule.current(plant, weeks[-2])
            return replace(schedule.plan, service_target=schedule.version.level or 0.0), schedule.version.level
    return None, None


def found(call: Call) -> Answer:
    front = Schedule.current(call.plant, call.plant.read().week).front
    return {"points": [standing(plan) for plan in front], "stopped": front.stopped, "basis": list(_basis(front))}


def _basis(front: Front) -> Iterator[str]:
    """What the plans took from the past."""
    problem = front.problem
    if summary := front.settings.get("forecast"):
        yield f"{summary} The plans allow for its spread."
    if problem.served_demand.any():
        running = percent(problem.served_sales.sum() / problem.served_demand.sum())
        yield f"Service so far is {running}. Each level is kept as a promise over time, so a shortfall is made up."
    for record in front.settings.get("changes", ()):
        lots = [f"{lot['product']} in {lot['period']} from {lot['was']} to {lot['is']}" for lot in record["changed"]]
        near = f"the first {counted(record['near_periods'], 'period')}"
        moved = f"these lots of {near} change: {listed(lots)}" if lots else f"every lot of {near} is kept"
        yield f"Against last round's plan, {moved}."


def version_of(front: Front, result: str, index: int) -> Version:
    plan = front[index]
    level = None if front.problem.priced and plan is pick(front) else rounded_down(plan.service_target, 2)
    return Version(f"Chose the plan for {percent(standing(plan)[0])} service", result, index, level)


@cache
def warm_up() -> None:
    """Load the compiled search, or compile it, while the planner is still looking at their data."""
    with suppress(Exception):  # Whatever fails here fails again in the first solve, which reports it.
        solve(generate(products=2, periods=3), service=0.5, threads=1)


ACTIONS = {"start": start, "found": found}
