"""The planner's own schedule, read and costed. This needs no solver, so it starts at once."""

from typing import Any

import numpy as np

from partout.analysis.headroom import lasting
from partout.model.costing import TOLERANCE, Outcome, simulate
from partout.model.errors import Fault, InputError
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.reading.schedule import ScheduleReader
from partout.wording.numbers import amount
from partout.wording.phrases import listed


def cost_schedule(
    problem: Problem, schedule: Any, disposals: Any = None, plan: int | None = None, *, fit_disposals: bool = False
) -> tuple[Outcome, Plan | None]:
    """What happens when it is run, and the plan that it is unless it breaks a rule. Arguments as in `evaluate`."""
    reader = ScheduleReader(problem, plan)
    reader.read(schedule)
    if disposals is not None:
        if reader.disposals.any():
            raise InputError("The schedule has disposals of its own. Give them in one place.")
        reader.read(disposals, disposing=True)
    if fit_disposals:
        _fit_disposals(problem, reader)
    reader.findings.settle()
    outcome = simulate(problem, reader.lots, reader.disposals)
    return outcome, None if outcome.breaches else Plan.of(problem, reader.lots, reader.disposals)


def _fit_disposals(problem: Problem, reader: ScheduleReader) -> None:
    """Put off or drop each disposal of units that are not there, or that could be sold or taken apart instead."""
    asked = np.cumsum(reader.disposals, axis=1)
    fitted = np.minimum(asked, lasting(simulate(problem, reader.lots).stock))
    changed = np.flatnonzero((asked - fitted).max(axis=1, initial=0) > TOLERANCE)
    if changed.size:
        reader.disposals[changed] = np.diff(fitted[changed], axis=1, prepend=0)
        message = (
            f"The disposals of {listed([problem.parts[i] for i in changed])} were put off or cut to what is left "
            f"over: {amount(float(fitted[:, -1].sum()))} units are scrapped in all, of {amount(asked[:, -1].sum())}."
        )
        reader.findings.doubt(Fault(message))
