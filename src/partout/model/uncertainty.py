"""How far reality may stray from the forecast."""

from dataclasses import asdict, dataclass, replace
from numbers import Real

import numpy as np

from partout.model.arrays import Floats
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem

LARGEST_CV = 5.0
"""Beyond this nearly all of the mean lies in draws too rare to sample, and the value is most likely a percentage."""

SAMPLE_SIZE = 10
"""From this many up, the planner's own scenarios are a sample, and half are held out. Fewer are all that can happen."""


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """Coefficients of variation (standard deviation over mean) of demand, operation times and yields.

    Each applies to the parts or products that have none of their own in the problem. The problem's own values and
    its demand scenarios always apply, so `Uncertainty()` stands for just those.
    """

    demand_cv: float = 0.0
    time_cv: float = 0.0
    yield_cv: float = 0.0

    def __post_init__(self) -> None:
        given = asdict(self)
        bad = {name: cv for name, cv in given.items() if not (isinstance(cv, Real) and 0 <= float(cv) <= LARGEST_CV)}
        if bad:
            raise InputError(*(Fault(f"{name} is {cv!r}.", _FIX) for name, cv in bad.items()))
        for name, cv in given.items():
            object.__setattr__(self, name, float(cv))


def states_uncertainty(problem: Problem) -> bool:
    """Whether the problem itself has demand scenarios, or a coefficient of variation above 0."""
    columns = problem.demand_cv, problem.time_cv, problem.yield_cv
    return bool(problem.scenarios) or any((column > 0).any() for column in columns)


def is_sample(problem: Problem) -> bool:
    return len(problem.scenarios) >= SAMPLE_SIZE


def item_cvs(problem: Problem, uncertainty: Uncertainty) -> tuple[Floats, Floats, Floats]:
    """The coefficient of variation of each part's demand, each product's operation time and each product's yields."""
    columns, faults = [], []
    for name, table in ("demand_cv", "parts"), ("time_cv", "products"), ("yield_cv", "products"):
        own = getattr(problem, name)
        columns.append(np.where(np.isnan(own), getattr(uncertainty, name), own))
        for k in np.flatnonzero(own > LARGEST_CV):
            faults.append(Fault(f'"{getattr(problem, table)[k]}" has {own[k]:g}.', _FIX, table, column=name))
    if faults:
        raise InputError(*faults)
    return columns[0], columns[1], columns[2]


def with_uncertainty_of(problem: Problem, other: Problem) -> Problem:
    """`problem` with the scenarios and coefficients of variation of `other`, which has the same names in it."""
    faults, at = [], {}
    for axis in "products", "parts", "periods":
        place = {name: k for k, name in enumerate(getattr(other, axis))}
        at[axis] = [place.get(name, -1) for name in getattr(problem, axis)]
        if -1 in at[axis]:
            missing = getattr(problem, axis)[at[axis].index(-1)]
            faults.append(Fault(f'"{missing}" is missing.', "Give a copy of the problem that was solved.", axis))
    if faults:
        raise InputError(*faults)
    return replace(
        problem,
        demand_cv=other.demand_cv[at["parts"]],
        time_cv=other.time_cv[at["products"]],
        yield_cv=other.yield_cv[at["products"]],
        scenarios=other.scenarios,
        scenario_demand=other.scenario_demand[:, at["parts"]][:, :, at["periods"]],
    )


def describe(problem: Problem, uncertainty: Uncertainty) -> str:
    """What is uncertain, as a clause."""
    clauses = [f"demand is one of the problem's {len(problem.scenarios):,} scenarios"] if problem.scenarios else []
    subjects = "demand varies", "operation times vary", "yields vary"
    for subject, cvs in zip(subjects, item_cvs(problem, uncertainty), strict=True):
        if cvs.any():
            low, high = (f"{100 * cv:.3g}%" for cv in (cvs.min(), cvs.max()))
            clauses.append(f"{subject} by {high if low == high else f'{low} to {high}'}")
    return ", ".join(clauses) or "nothing is uncertain"


_FIX = f"Give the standard deviation over the mean, from 0 to {LARGEST_CV:g}: 0.3 for 30%."
