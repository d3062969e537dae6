"""Choose: the report of the result, the plan taken from it, and the proof of how good that plan is."""

from dataclasses import replace
from functools import lru_cache
from typing import Any

from partout.app.calls import Answer, BadCall, Call
from partout.app.jobs import Job, Stopped
from partout.app.schedules import Schedule, changing_plan
from partout.app.steps.solve import version_of
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import net_bound, net_cost, with_net_bound
from partout.planning.solver import solve
from partout.wording.phrases import guarantee
from partout.writing.api import save
from partout.writing.report import report_fragment
from partout.writing.report.data import own_plan_data

_LOOKS_AHEAD = " That is against plans that ignore the promise and leave nothing for later periods."


def view(call: Call) -> Answer:
    schedule = Schedule.current(call.plant, call.plant.read().week)
    own = schedule.version.edited and not schedule.outcome.breaches
    html, data = _fragment(schedule.front)
    return {
        "html": html,
        "data": data | {"own": own_plan_data(schedule.plan)} if own else data,
        "index": schedule.version.index,
        "provable": schedule.uncertainty is None,
        "proofs": [guarantee(plan) for plan in schedule.front],
    }


def take(call: Call) -> Answer:
    """Looking along the curve is no step to undo, but leaving edits behind is."""
    with changing_plan(call) as state:
        week = state.week
        schedule = Schedule.current(call.plant, week)
        version = version_of(schedule.front, schedule.version.result, _index(call, schedule.front))
        if schedule.version.edited or week.position + 1 < len(week.versions):
            week.add(version)
        else:
            week.versions[week.position] = version
    return {"revision": state.revision}


def prove(call: Call) -> Answer:
    plant, week = call.plant, call.plant.read().week
    schedule = Schedule.current(plant, week)
    front, index = schedule.front, _index(call, schedule.front)
    if schedule.uncertainty:
        raise InputError("Nothing can be proven of plans that are made for an uncertain forecast.")

    def work(job: Job) -> str:
        plan = front[index]
        level = plan.service_target
        found = solve(front.problem, service=level, bounds=True, progress=job.progress, stop=job.stop).at(level)
        if job.stop.is_set():
            raise Stopped
        bounds = [bound for other in (plan, found) if other and (bound := net_bound(other)) is not None]
        if not bounds:
            return "Nothing was proven."
        proven = with_net_bound(plan, min(max(bounds), net_cost(plan)))
        if found and found.status == "optimal" and net_cost(plan) <= net_cost(found):
            proven = replace(proven, status="optimal")
        plans = (*front.plans[:index], proven, *front.plans[index + 1 :])
        save(replace(front, plans=plans), plant.path(week, schedule.version.result))
        if not guarantee(proven):
            return "Nothing useful was proven."
        ahead = front.settings.get("rolling") and proven.status != "optimal"
        return f"The plan is {guarantee(proven)}.{_LOOKS_AHEAD if ahead else ''}"

    call.jobs.start(plant.folder, "prove", "Proving how good the plan is", work)
    return {}


def _index(call: Call, front: Front) -> int:
    if not 0 <= (index := call.get("index", int)) < len(front):
        raise BadCall("There is no such plan.")
    return index


@lru_cache(maxsize=1)
def _fragment(front: Front) -> tuple[str, dict[str, Any]]:
    return report_fragment(front)


ACTIONS = {"view": view, "take": take, "prove": prove}
