"""The settings of the methods that have any. Importing them loads no solver."""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral, Real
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


HYBRIDS = ("none", "start", "local-search", "both")


@dataclass(frozen=True, kw_only=True)
class Nsga2Settings:
    """Settings for `partout.solve(problem, method="nsga2", settings=...)`."""

    population: int = 100
    """Plans kept from one generation to the next, and children bred in each."""
    generations: int = 1500
    crossover: float = 0.9
    """The chance that two parents are crossed at one point; otherwise their children are copies."""
    mutation: float = 0.2
    """The chance that a child is mutated."""
    mutated_genes: int = 1
    """How many lots a mutation sets at random."""
    lot_cover: int | None = None
    """The upper bound of a gene, as periods of demand that one lot may cover. None chooses it per product."""
    epsilon: float = 0.0
    """Epsilon-dominance: 0.02 keeps at most one plan per 2 points of service and per 2% of cost. 0 is off."""
    hybrid: Literal["none", "start", "local-search", "both"] = "none"
    """Start from the default method's plans, improve each child by local search, or both."""

    def __post_init__(self) -> None:
        if faults := list(self._faults()):
            raise InputError(*faults)

    def _faults(self) -> Iterator[str]:
        for name, least in {"population": 2, "generations": 0, "mutated_genes": 1, "lot_cover": 1}.items():
            value = getattr(self, name)
            if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) < 2**31:
                # NumPy's numbers would not survive the trip to a result file.
                object.__setattr__(self, name, int(value))
            elif not (name == "lot_cover" and value is None):
                yield f"{name} must be a whole number from {least} to 2^31 - 1; got {value!r}."
        for name in ("crossover", "mutation", "epsilon"):
            value = getattr(self, name)
            if isinstance(value, Real) and 0 <= float(value) <= 1:
                object.__setattr__(self, name, float(value))
            else:
                yield f"{name} must be a fraction from 0 to 1, such as 0.05 for 5%; got {value!r}."
        if self.hybrid not in HYBRIDS:
            yield f"hybrid must be one of {', '.join(HYBRIDS)}; got {self.hybrid!r}."
