"""Edit: the schedule in a grid, with pins, re-planning and undo. Every figure comes from the model's own costing."""

from dataclasses import replace

import numpy as np

from partout.app.calls import Answer, Call, finite, is_below, is_number
from partout.app.folder import Plant, State, Version
from partout.app.jobs import Job
from partout.app.schedules import Schedule, changing_plan
from partout.methods.firm import runnable_lots
from partout.model.arrays import Floats
from partout.model.columns import LARGEST_VALUE
from partout.model.costing import Breach
from partout.model.errors import Fault, InputError
from partout.model.plan import meets, standing
from partout.model.problem import Problem
from partout.wording.numbers import amount, percent
from partout.wording.phrases import centre_names, counted, service_name
from partout.writing.api import save

_LISTED = 200
"""Broken rules, and changed lots. The grid marks them all."""


def view(call: Call) -> Answer:
    """The grid's frame, which stays, and its contents."""
    state = call.plant.read()
    schedule = Schedule.current(call.plant, state.week)
    problem = schedule.front.problem
    centres = problem.work_centres
    frame = {
        "products": problem.products,
        "periods": problem.periods,
        "parts": [[int(k), problem.parts[k]] for k in np.flatnonzero(problem.disposable)],
        "firm": np.argwhere(~np.isnan(problem.firm)).tolist(),
        "centres": [
            {"name": name, "capacity": finite(capacity), "limit": finite(capacity + overtime)}
            for name, capacity, overtime in zip(
                centre_names(problem), centres.capacity, centres.max_overtime, strict=True
            )
        ],
        "priced": problem.priced,
        "serviceName": service_name(problem),
        "onForecast": schedule.uncertainty is not None,
        "level": schedule.version.level,
    }
    return {"frame": frame, **_contents(call.plant, state, call)}


def change(call: Call) -> Answer:
    """Set cells of the lots, or of the disposals."""
    scrap = call.get("scrap", bool, False)
    with changing_plan(call) as state:
        schedule = Schedule.current(call.plant, state.week)
        problem, version = schedule.front.problem, schedule.version
        names, old = (problem.parts, schedule.disposals) if scrap else (problem.products, schedule.lots)
        cells = call.rows("cells", is_below(len(names)), is_below(len(problem.periods)), is_number)
        new = np.array(old)
        for k, t, units in cells:
            new[k, t] = units
        if len(changed := np.argwhere(new != old)):
            _check(problem, names, new, changed.tolist(), scrap)
            k, t = changed[0]
            what = f"the scrap of {names[k]}" if scrap else names[k]
            one = f"Changed {what} in {problem.periods[t]} from {amount(old[k, t])} to {amount(new[k, t])}"
            label = one if len(changed) == 1 else f"Changed {counted(len(changed), 'cell' if scrap else 'lot')}"
            if scrap:
                name = schedule.store(schedule.lots, new)
                state.week.add(replace(version, label=label, schedule=name, reference=name))
            else:
                name = schedule.store(new, schedule.fitted_disposals(new))
                typed = _without(_joined(version.typed, changed.tolist()), version.pins)
                state.week.add(replace(version, label=label, schedule=name, typed=typed))
    return _contents(call.plant, state, call)


def pin(call: Call) -> Answer:
    """Pin cells, or release them for re-planning."""
    pinned = call.get("pinned", bool)
    with changing_plan(call) as state:
        schedule = Schedule.current(call.plant, state.week)
        problem, version = schedule.front.problem, schedule.version
        cells = call.rows("cells", is_below(len(problem.products)), is_below(len(problem.periods)))
        cells = [[r, t] for r, t in cells if np.isnan(problem.firm[r, t])]
        pins = _joined(version.pins, cells) if pinned else _without(version.pins, cells)
        typed = _without(version.typed, cells)
        if count := max(abs(len(pins) - len(version.pins)), len(version.typed) - len(typed)):
            label = f"{'Pinned' if pinned else 'Unpinned'} {counted(count, 'lot')}"
            state.week.add(replace(version, label=label, pins=pins, typed=typed))
    return _contents(call.plant, state, call)


def step(call: Call) -> Answer:
    """Undo, or redo."""
    with changing_plan(call) as state:
        week = state.week
        week.position = max(min(week.position + (-1 if call.get("back", bool) else 1), len(week.versions) - 1), 0)
    return view(call)


def replan(call: Call) -> Answer:
    """The best plan that keeps the pinned lots, and those that the planner typed."""
    plant, level = call.plant, call.number("level") or 0.0
    with plant.changing(call.revision, revise=False) as state:
        now = Schedule.current(plant, state.week)
    kept = replace(now, version=replace(now.version, pins=_joined(now.version.pins, now.version.typed), typed=[]))

    try:
        runnable_lots(kept.problem)
    except InputError as error:
        fix = "Pinned and typed lots are firm while re-planning: lower one, or unpin it."
        raise InputError(*(Fault(fault.message, fix) for fault in error.faults)) from None

    def work(job: Job) -> str:
        start = now.origin if now.outcome.breaches else now.plan
        front = now.solve_alike(kept.problem, job, service=level, start=start)
        plan = front.at(level) or front[-1]
        save(front, plant.new_folder(state.week, "replan"))
        name = kept.store(plan.lots.astype(np.float64), plan.disposals)
        label = f"Re-planned around {counted(len(kept.version.pins), 'pinned lot')}"
        with plant.changing() as latest:
            latest.week.add(replace(kept.version, label=label, schedule=name, reference=name))
        moved = int((plan.lots != now.lots).sum())
        said = f"Re-planned: {counted(moved, 'lot')} changed." if moved else "Re-planned: no lot needs to change."
        if not meets(plan, level):
            said += f" The highest service found with these pins is {percent(standing(plan)[0])}."
        return f"Stopped early. {said}" if front.stopped == "interrupted" else said

    call.jobs.start(plant.folder, "replan", "Re-planning", work)
    return {}


def _check(problem: Problem, names: tuple[str, ...], table: Floats, cells: list[list[int]], scrap: bool) -> None:
    for k, t in cells:
        where, units = f'"{names[k]}" in {problem.periods[t]}', table[k, t]
        if not 0 <= units < LARGEST_VALUE or not (scrap or units.is_integer()):
            raise InputError(
                Fault(f"{where} cannot be {units:g}.", f"Use a {'whole ' * (not scrap)}number, 0 or more.")
            )
        if not scrap and not np.isnan(problem.firm[k, t]):
            raise InputError(Fault(f"The lot of {where} is firm.", "To change it, change the firm table in your data."))


def _joined(cells: list[list[int]], more: list[list[int]]) -> list[list[int]]:
    return [list(cell) for cell in sorted({*map(tuple, cells), *map(tuple, more)})]


def _without(cells: list[list[int]], gone: list[list[int]]) -> list[list[int]]:
    return [list(cell) for cell in sorted({*map(tuple, cells)} - {*map(tuple, gone)})]


def _contents(plant: Plant, state: State, call: Call) -> Answer:
    week = state.week
    now = Schedule.current(plant, week)
    problem, origin, outcome = now.front.problem, now.origin, now.outcome
    earlier: Version | None = week.versions[week.position - 1] if week.position else None
    before = Schedule(plant, week, earlier) if earlier else now
    changed = np.argwhere(before.lots != now.lots).tolist()
    return {
        "revision": state.revision,
        "edited": now.version.edited,
        "lots": now.lots.tolist(),
        "scrap": now.disposals[problem.disposable].round(6).tolist() if call.get("scrap", bool, False) else None,
        "pins": now.version.pins,
        "typed": now.version.typed,
        "figures": _figures(outcome.service_level, outcome.costs.total, outcome.revenue),
        "origin": _figures(origin.service_level, origin.cost, origin.revenue),
        "load": outcome.load_by_centre.tolist(),
        "overtime": float(outcome.overtime_by_centre.sum()),
        "broken": len(outcome.breaches),
        "breaches": [_breach(problem, breach) for breach in outcome.breaches[:_LISTED]],
        "label": now.version.label,
        "changes": [[r, t, before.lots[r, t]] for r, t in changed],
        "undo": earlier is not None,
        "redo": week.position + 1 < len(week.versions),
    }


def _figures(service: float, cost: float, revenue: float) -> Answer:
    return {"service": service, "cost": cost, "revenue": revenue, "profit": revenue - cost}


def _breach(problem: Problem, breach: Breach) -> Answer:
    """With the products whose lots in that period are at fault."""
    if breach.rule == "stock":
        products = np.flatnonzero(problem.stock_part == problem.parts.index(breach.name)).tolist()
    else:
        products = [problem.products.index(breach.name)] if "lot" in breach.rule else []
    hint = " Pin it to run it all the same." if breach.rule == "lot size" else ""
    return {"text": f"{breach}{hint}", "period": problem.periods.index(breach.period), "products": products}


ACTIONS = {"view": view, "change": change, "pin": pin, "step": step, "replan": replan}
