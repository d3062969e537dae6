"""Fronts of one problem side by side."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from statistics import median
from typing import NamedTuple

import numpy as np

from partout.analysis import indicators
from partout.methods.run import checked_options
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import SERVICE_TOLERANCE, Plan, standing
from partout.model.problem import Problem
from partout.wording.phrases import earned, spent, unit_share, weighted

_TENTHS = tuple(tenth / 10 for tenth in range(1, 11))
"""Every method aims at these by default. Finer levels would count against a front for plans it was not asked for."""


@dataclass(frozen=True, kw_only=True)
class FrontScore:
    """How one front does in a comparison. Service levels and excesses are fractions."""

    name: str
    method: str
    points: tuple[tuple[float, float], ...] = field(repr=False)
    """Service level and cost of each plan."""
    lowest_service: float
    highest_service: float
    hypervolume: float
    """The share of the box from 0 to 100% service and `floor_cost` to `reference_cost` that it dominates."""
    costs: tuple[float | None, ...]
    """For each of `Comparison.levels`, the cost of its best plan that meets the level; None if none does."""
    excesses: tuple[float | None, ...]
    """Likewise, how much dearer that plan is than the best of any front, as a share of that one's cost.
    With sale prices, how much less it earns, as a share of the highest profit at any level."""
    profits: tuple[float | None, ...]
    """Likewise its profit; empty without sale prices."""
    unit_shares: tuple[float | None, ...]
    """Likewise the share of the units in the forecast that it serves."""
    revenues: tuple[float, ...] = field(repr=False)
    """For each of `points`."""
    interrupted: bool

    @property
    def median_excess(self) -> float | None:
        """Over the levels that it reaches, like `worst_excess`."""
        reached = [excess for excess in self.excesses if excess is not None]
        return median(reached) if reached else None

    @property
    def worst_excess(self) -> float | None:
        return max((excess for excess in self.excesses if excess is not None), default=None)


@dataclass(frozen=True, kw_only=True)
class Comparison:
    """Cost at equal service, range covered and hypervolume, with a score for each front in the order given."""

    scores: tuple[FrontScore, ...]
    levels: tuple[float, ...]
    reference_cost: float
    """1.1 times as far from `floor_cost` as the highest cost, less revenue, of all the fronts."""
    expected: bool
    """Whether the figures are expected ones, as they are when every front was planned for uncertainty."""
    floor_cost: float
    """The other end of the hypervolume's box: 0, or the lowest cost less revenue if that is below it."""
    priced: bool
    weighted: bool
    """Whether the service levels count parts by different weights."""


def compared(
    fronts: Sequence[Front], names: Sequence[str] | None, service: float | Iterable[float] | None
) -> Comparison:
    """The figures of `partout.compare`."""
    if len(fronts) < 2 or not all(isinstance(front, Front) for front in fronts):
        raise InputError("Give two or more fronts, as in compare(first, second). Read a result with load(path).")
    labels = [front.method for front in fronts] if names is None else list(names)
    if isinstance(names, str) or len(labels) != len(fronts) or not all(isinstance(label, str) for label in labels):
        raise InputError(f"Give one name, as text, for each of the {len(fronts)} fronts; got {names!r}.")
    labels = _numbered(labels)
    _check_comparable(fronts, labels)

    levels = checked_options(service, None, 0, None).service or _common_levels(fronts)
    expected = all(plan.expected_cost is not None for front in fronts for plan in front)
    problem = fronts[0].problem
    points = [[_point(plan, expected) for plan in front] for front in fronts]
    nets = [[(point.service, point.net_cost) for point in own] for own in points]
    floor, reference = indicators.cost_range(nets)
    best = [[_best(own, level) for level in levels] for own in points]
    lowest = [min((point.net_cost for point in column if point), default=0.0) for column in zip(*best, strict=True)]
    # A profit passes through 0 along the front, where a share of it would say nothing.
    scale = min(net for own in nets for _, net in own) if problem.priced else None
    scores = (
        FrontScore(
            name=label,
            method=front.method,
            points=tuple((point.service, point.cost) for point in own),
            lowest_service=min(own).service,
            highest_service=max(own).service,
            hypervolume=indicators.hypervolume(net, reference, floor),
            costs=tuple(point.cost if point else None for point in chosen),
            excesses=tuple(
                indicators.excess(point.net_cost, low, scale) if point else None
                for point, low in zip(chosen, lowest, strict=True)
            ),
            profits=tuple(0 - point.net_cost if point else None for point in chosen if problem.priced),
            unit_shares=tuple(point.unit_share if point else None for point in chosen),
            revenues=tuple(point.revenue for point in own),
            interrupted=front.stopped == "interrupted",
        )
        for label, front, own, net, chosen in zip(labels, fronts, points, nets, best, strict=True)
    )
    return Comparison(
        scores=tuple(scores),
        levels=levels,
        reference_cost=reference,
        floor_cost=floor,
        expected=expected,
        priced=problem.priced,
        weighted=weighted(problem),
    )


class _Point(NamedTuple):
    service: float
    cost: float
    revenue: float
    unit_share: float

    @property
    def net_cost(self) -> float:
        return self.cost - self.revenue


def _point(plan: Plan, expected: bool) -> _Point:
    units = unit_share(plan.problem, plan.lost_sales)
    if expected:
        return _Point(plan.expected_service_level or 0.0, spent(plan), earned(plan), units)
    return _Point(plan.service_level, plan.cost, plan.revenue, units)


def _best(points: list[_Point], level: float) -> _Point | None:
    meeting = (point for point in points if point.service >= level - SERVICE_TOLERANCE)
    return min(meeting, key=lambda point: point.net_cost, default=None)


def _numbered(names: list[str]) -> list[str]:
    counts = Counter(names)
    return [f"{name} ({k + 1})" if counts[name] > 1 else name for k, name in enumerate(names)]


def _check_comparable(fronts: Sequence[Front], names: Sequence[str]) -> None:
    faults = [f'"{name}" has no plans.' for name, front in zip(names, fronts, strict=True) if not front.plans]
    for name, front in zip(names[1:], fronts[1:], strict=True):
        if differing := _differences(fronts[0].problem, front.problem):
            faults.append(
                f'"{names[0]}" and "{name}" are results of different problems: they differ in {", ".join(differing)}. '
                "Solve one problem in both ways; to set changed problems side by side, use what-if."
            )
    if faults:
        raise InputError(*faults)


def _differences(one: Problem, other: Problem) -> list[str]:
    """What two problems differ in. Once their names differ, nothing else lines up."""
    axes = [column.name for column in fields(one) if not column.metadata]
    if named := [axis for axis in axes if getattr(one, axis) != getattr(other, axis)]:
        return [f"the {axis} or their order" for axis in named[:1]]
    arrays = [column.name for column in fields(one) if column.metadata]
    unequal = [name for name in arrays if not np.array_equal(getattr(one, name), getattr(other, name), equal_nan=True)]
    return list(
        dict.fromkeys("yields" if name.startswith("yield_") and name != "yield_cv" else name for name in unequal)
    )


def _common_levels(fronts: Sequence[Front]) -> tuple[float, ...]:
    """The levels that all the fronts were asked for; failing that, those that any was."""
    asked = [set(levels) for front in fronts if (levels := front.settings.get("service"))]
    if asked:
        return tuple(sorted(set.intersection(*asked) or set.union(*asked)))
    if not fronts[0].problem.priced:
        return _TENTHS
    # With prices a front starts at its most profitable plan, and all levels below that would repeat one row.
    reached = [math.floor(10 * (standing(plan)[0] + SERVICE_TOLERANCE)) for front in fronts for plan in front]
    return tuple(tenth / 10 for tenth in range(min(reached), max(reached) + 1))
