"""The settings of NSGA-II. The defaults are the paper's."""

from collections.abc import Iterator
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal

from partout.model.errors import InputError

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
