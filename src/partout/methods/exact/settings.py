"""The settings of the exact method."""

from dataclasses import dataclass
from numbers import Real
from typing import Literal, TypeAlias, get_args

from partout.model.errors import InputError

Formulation: TypeAlias = Literal["strong", "paper"]

DEFAULT_LEVEL_SECONDS = 60.0
"""Enough to prove a small problem's level, while the 11 default levels still end within minutes."""


@dataclass(frozen=True, kw_only=True)
class ExactSettings:
    """How `partout.solve(problem, method="exact")` works."""

    formulation: Formulation = "strong"
    """"strong" has a tight relaxation and starts from the default method's plans. "paper" is as published, and starts
    from nothing."""
    level_time_limit: float | None = None
    """Seconds for each level. By default 60, or with a time limit for the whole run, the level's share of that."""

    def __post_init__(self) -> None:
        faults = []
        if self.formulation not in get_args(Formulation):
            faults.append(f'There is no formulation "{self.formulation}". Use "strong" or "paper".')
        limit = self.level_time_limit
        if limit is not None and not (isinstance(limit, Real) and 0 < limit < float("inf")):
            faults.append(f"The time limit for a level must be a number of seconds above 0; got {limit!r}.")
        if faults:
            raise InputError(*faults)
        if limit is not None:
            object.__setattr__(self, "level_time_limit", float(limit))
