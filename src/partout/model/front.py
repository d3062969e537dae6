"""The trade-off between cost and service level."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from partout.model.plan import SERVICE_TOLERANCE, Plan, meets, rounded_down, standing
from partout.model.problem import Problem

WHOLE_PERCENTS = tuple(percent / 100 for percent in range(101))

_SAME_COST = 1e-12
"""Costs that differ by less than this share differ only by rounding."""


@dataclass(frozen=True)
class Cause:
    """One thing that holds the service level down."""

    kind: Literal["supply", "capacity", "lead time", "no source", "lot rules"]
    names: tuple[str, ...]
    """Products for supply, lead time and lot rules, periods for capacity, parts for no source."""
    text: str


@dataclass(frozen=True)
class Ceiling:
    """The highest service level found, when it is below 100%."""

    service_level: float
    upper_bound: float
    """Proven: no plan serves more."""
    causes: tuple[Cause, ...] = ()

    @property
    def proven(self) -> bool:
        return self.upper_bound <= self.service_level + 1e-9


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Front:
    """Plans in rising order of service level, and of cost less revenue. Index it, or iterate over it."""

    problem: Problem
    method: str
    plans: tuple[Plan, ...]
    unreached: tuple[float, ...] = ()
    """The requested levels that no plan meets."""
    ceiling: Ceiling | None = None
    stopped: Literal["finished", "time limit", "interrupted"] = "finished"
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The options that made it, as plain data."""
    forecast_only: tuple[tuple[float, float], ...] = ()
    """When planning for uncertainty: expected service level and net cost of the plans that ignore it."""

    def at(self, service: float) -> Plan | None:
        """The cheapest plan, or with sale prices the most profitable, that meets a level (a fraction); or None.

        In a rolling result the level is a promise over time, which can take more than that level now.
        """
        meeting = [plan for plan in self.plans if meets(plan, service)]
        if self.settings.get("rolling"):
            meeting = [plan for plan in meeting if plan.service_target >= service - SERVICE_TOLERANCE] or meeting[-1:]
        return meeting[0] if meeting else None

    def __len__(self) -> int:
        return len(self.plans)

    def __iter__(self) -> Iterator[Plan]:
        return iter(self.plans)

    def __getitem__(self, index: int) -> Plan:
        return self.plans[index]

    def __repr__(self) -> str:
        levels = [rounded_down(plan.service_level) for plan in self.plans]
        span = f", service {levels[0]:.1%} to {levels[-1]:.1%}" if levels else ""
        return f"<Front: {len(self)} plans by {self.method}{span}{', interrupted' * (self.stopped == 'interrupted')}>"


def efficient(plans: Iterable[Plan]) -> list[Plan]:
    """Drop duplicates and dominated plans; the rest come in rising order of service. Of equals, the first stays."""
    kept: list[Plan] = []
    for plan in sorted(plans, key=lambda plan: (-standing(plan)[0], standing(plan)[1])):
        service, cost = standing(plan)
        if kept and cost >= standing(kept[-1])[1] - _SAME_COST * (abs(kept[-1].cost) + kept[-1].revenue):
            continue
        if kept and service >= standing(kept[-1])[0] - SERVICE_TOLERANCE / 100:
            kept.pop()
        kept.append(plan)
    return kept[::-1]


def assemble(
    problem: Problem,
    method: str,
    plans: Iterable[Plan],
    service: Sequence[float] | None,
    *,
    default_levels: Sequence[float] = WHOLE_PERCENTS,
    keep_all: bool = False,
) -> Front:
    """Build the front from a method's plans, and set each plan's `service_target`.

    With `service` it holds the cheapest plan for each of those levels, and the top plan if a level is out of reach.
    Without, it holds the same for `default_levels` and both ends; or with `keep_all`, every efficient plan.
    A plan's `lower_bound` and `status` stay true only if they were set for a level at or below its new target.
    """
    ranked = efficient(plans)
    levels = sorted(default_levels if service is None else service)
    unreached = tuple(level for level in service or () if not (ranked and meets(ranked[-1], level)))
    ends = {0, len(ranked) - 1} if service is None else {len(ranked) - 1} if unreached else set()
    chosen: list[Plan] = []
    served = 0
    for k, plan in enumerate(ranked):
        met = [level for level in levels if meets(plan, level)]
        if k in ends or len(met) > served or (keep_all and service is None):
            chosen.append(replace(plan, service_target=met[-1] if met and k not in ends else standing(plan)[0]))
        served = len(met)
    return Front(problem=problem, method=method, plans=tuple(chosen), unreached=unreached)
