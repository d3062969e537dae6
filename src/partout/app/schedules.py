"""The plan that the planner is working on: one from the curve, with their edits and pins."""

from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from partout.app.calls import Call
from partout.app.folder import Plant, State, Version, Week, inside
from partout.app.jobs import Job
from partout.model.arrays import Floats
from partout.model.costing import Outcome, net_arrivals, simulate
from partout.model.errors import Fault, InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty
from partout.planning.solver import solve
from partout.reading.result import RESULT_FILE, load
from partout.reading.schedule import ScheduleReader
from partout.writing.atomic import write_file
from partout.writing.cells import csv_bytes

SCHEDULE_FILE = "schedule.csv"

_Tables = tuple[Floats, Floats]
"""Lots and disposals."""
_recent: dict[Path, _Tables] = {}
_KEPT_IN_MEMORY = 8
"""Schedules, so that an edit reads no file."""


@dataclass(frozen=True)
class Schedule:
    plant: Plant
    week: Week
    version: Version

    @classmethod
    def current(cls, plant: Plant, week: Week) -> "Schedule":
        if not week.versions:
            raise InputError(Fault("There is no plan yet.", "Solve first."))
        return cls(plant, week, week.versions[week.position])

    @cached_property
    def front(self) -> Front:
        folder = self.plant.path(self.week, self.version.result)
        for path in folder.iterdir():
            inside(folder, path.name.lstrip("."))
        return _front(folder, (folder / RESULT_FILE).stat().st_mtime_ns)

    @property
    def origin(self) -> Plan:
        """The plan on the curve that it began as."""
        return self.front[self.version.index]

    @property
    def uncertainty(self) -> Uncertainty | None:
        """What the curve was planned for."""
        return None if self.origin.expected_cost is None else Uncertainty()

    def solve_alike(self, problem: Problem, job: Job, **options: Any) -> Front:
        """Solve a changed problem on the same footing as the curve."""
        options |= {"uncertainty": self.uncertainty, "rolling": bool(self.front.settings.get("rolling"))}
        return solve(problem, progress=job.progress, watch=job.watch, stop=job.stop, **options)

    @property
    def lots(self) -> Floats:
        return self._tables(self.version.schedule)[0]

    @property
    def disposals(self) -> Floats:
        return self._tables(self.version.schedule)[1]

    @cached_property
    def problem(self) -> Problem:
        """With the pinned lots as firm ones."""
        if not self.version.pins:
            return self.front.problem
        firm, cells = self.front.problem.firm.copy(), tuple(np.array(self.version.pins).T)
        firm[cells] = self.lots[cells]
        return replace(self.front.problem, firm=firm)

    @cached_property
    def outcome(self) -> Outcome:
        return simulate(self.problem, self.lots, self.disposals)

    @cached_property
    def plan(self) -> Plan:
        """Raises `InputError` while it breaks a rule."""
        if not self.version.edited:
            return self.origin
        if self.outcome.breaches:
            message = f"The schedule cannot be run as it stands. {self.outcome.breaches[0]}"
            raise InputError(Fault(message, "Mend it under Edit, or undo the change."))
        return Plan.of(self.problem, self.lots, self.disposals)

    def fitted_disposals(self, lots: Floats) -> Floats:
        """The reference's disposals, less what `lots` no longer release in time.

        Scrap that stayed as it was would take the place of sales, or of stock that is not there.
        """
        before, disposals = self._tables(self.version.reference)
        problem = self.front.problem
        missing = np.maximum((net_arrivals(problem, before) - net_arrivals(problem, lots)).cumsum(axis=1), 0)
        cut = np.flatnonzero(missing.any(axis=1) & disposals.any(axis=1))
        so_far = np.maximum(disposals[cut].cumsum(axis=1) - missing[cut], 0)
        fitted = np.array(disposals)
        fitted[cut] = np.diff(np.minimum.accumulate(so_far[:, ::-1], axis=1)[:, ::-1], prepend=0).round(9)
        return fitted

    def store(self, lots: Floats, disposals: Floats) -> str:
        """Save a schedule in the form that `partout evaluate` reads. Returns the name of its folder."""
        problem, folder = self.front.problem, self.plant.new_folder(self.week, "edit")
        rows: list[list[object]] = [["period", "action", "item", "quantity"]]
        for action, names, table in ("disassemble", problem.products, lots), ("dispose", problem.parts, disposals):
            items, periods = np.nonzero(table)
            cells = zip(items.tolist(), periods.tolist(), table[items, periods].tolist(), strict=True)
            rows += ([problem.periods[t], action, names[k], units] for k, t, units in cells)
        nothing = [[problem.periods[0], "disassemble", name, 0] for name in problem.products[:1] if len(rows) == 1]
        write_file(folder / SCHEDULE_FILE, csv_bytes([*rows, *nothing]))
        _remember(folder / SCHEDULE_FILE, (lots, disposals))
        return folder.name

    def _tables(self, name: str) -> _Tables:
        if not name:
            return self.origin.lots.astype(np.float64), self.origin.disposals
        path = inside(self.plant.path(self.week, name), SCHEDULE_FILE)
        if (tables := _recent.get(path)) is None:
            reader = ScheduleReader(self.front.problem)
            reader.read(path)
            reader.findings.raise_faults()
            tables = reader.lots, reader.disposals
        _remember(path, tables)
        return tables


def changing_plan(call: Call) -> AbstractContextManager[State]:
    """A re-plan that is under way began from the schedule as it was, and would bury the change."""
    if (job := call.jobs.last(call.plant.folder)) and job.kind == "replan":
        call.jobs.require_idle(call.plant.folder)
    return call.plant.changing(call.revision)


def _remember(path: Path, tables: _Tables) -> None:
    _recent.pop(path, None)
    _recent[path] = tables
    for old in list(_recent)[:-_KEPT_IN_MEMORY]:
        _recent.pop(old, None)


@lru_cache(maxsize=3)
def _front(folder: Path, written: int) -> Front:
    return load(folder)
