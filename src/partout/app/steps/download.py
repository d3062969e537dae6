"""Download: the workbook, the report and the orders, all of the plan as edited."""

import tempfile
from pathlib import Path

from partout.app.calls import Answer, BadCall, Call, Download
from partout.app.folder import require_current
from partout.app.schedules import Schedule
from partout.wording.phrases import headline
from partout.writing.api import save
from partout.writing.erp import ErpFiles, erp_files
from partout.writing.report import render

_FILES = {"workbook": "plan.xlsx", "orders": "work-orders.csv"}


def view(call: Call) -> Answer:
    state = call.plant.read()
    schedule = Schedule.current(call.plant, state.week)
    broken = len(schedule.outcome.breaches)
    return {
        "broken": broken,
        "headline": "" if broken else headline(schedule.plan),
        "periods": schedule.front.problem.periods,
        "erp": state.erp,
        "folder": str(call.plant.folder / schedule.week.folder),
    }


def file(call: Call) -> Download:
    schedule, kind = _schedule(call), call.get("kind", str)
    plan = schedule.plan
    stem = f"{call.plant.folder.name}-{''.join(c for c in plan.problem.periods[0][:20] if c.isalnum() or c == '-')}"
    if kind == "report":
        return Download(f"{stem}-report.html", render(schedule.front, shown=plan).encode())
    if kind not in _FILES:
        raise BadCall("There is no such file.")
    with tempfile.TemporaryDirectory(prefix=".download-", dir=call.plant.folder) as folder:
        save(plan, path := Path(folder, _FILES[kind]))
        return Download(f"{stem}-{path.name}", path.read_bytes())


def erp(call: Call) -> Answer:
    files, notes = _erp_files(call)
    with call.plant.changing(revise=False) as state:
        state.erp = {name: call.get(name, str, "") for name in ("system", "warehouse")}
    return {"files": list(files), "notes": notes}


def erp_file(call: Call) -> Download:
    files, name = _erp_files(call).files, call.get("name", str)
    if name not in files:
        raise BadCall("There is no such file.")
    return Download(name, files[name])


def _erp_files(call: Call) -> ErpFiles:
    options = call.get("system", str), call.get("periods", int), call.get("warehouse", str, "")
    return erp_files(_schedule(call).plan, *options)


def _schedule(call: Call) -> Schedule:
    """The one that the page shows, never one that another tab has made since."""
    state = call.plant.read()
    require_current(state, call.revision)
    return Schedule.current(call.plant, state.week)


ACTIONS = {"view": view, "file": file, "erp": erp, "erp-file": erp_file}
