"""`compare`: fronts of one problem side by side."""

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, fields
from statistics import median

import numpy as np

from partout.analysis import indicators
from partout.methods.run import checked_options
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import standing
from partout.model.problem import Problem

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
    """The share of the box from 0 to 100% service and from 0 to `Comparison.reference_cost` that it dominates."""
    costs: tuple[float | None, ...]
    """For each of `Comparison.levels`, its cheapest plan that meets the level; None if none does."""
    excesses: tuple[float | None, ...]
    """Likewise, how much dearer that plan is than the cheapest of any front."""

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
    """1.1 times the dearest plan of all the fronts."""
    expected: bool
    """Whether the figures are expected ones, as they are when every front was planned for uncertainty."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the tables and a plot of the fronts as one offline page: this .html file, or one in this folder."""
        from partout.writing.comparison import save_comparison

        save_comparison(self, path)


def compare(
    *fronts: Front, names: Sequence[str] | None = None, service: float | Iterable[float] | None = None
) -> Comparison:
    """Compare two or more fronts of the same problem.

    Args:
        fronts: From `solve` or `load`.
        names: One for each front; by default its method.
        service: The levels at which to compare cost, as fractions. By default those that the fronts were solved for,
            or else every tenth.
    """
    if len(fronts) < 2 or not all(isinstance(front, Front) for front in fronts):
        raise InputError("Give two or more fronts, as in compare(first, second). Read a result with load(path).")
    labels = [front.method for front in fronts] if names is None else list(names)
    if isinstance(names, str) or len(labels) != len(fronts) or not all(isinstance(label, str) for label in labels):
        raise InputError(f"Give one name, as text, for each of the {len(fronts)} fronts; got {names!r}.")
    labels = _numbered(labels)
    _check_comparable(fronts, labels)

    levels = checked_options(service, None, 0, None).service or _common_levels(fronts)
    expected = all(plan.expected_cost is not None for front in fronts for plan in front)
    points = [tuple(standing(p) if expected else (p.service_level, p.cost) for p in front) for front in fronts]
    reference = indicators.reference_cost(points)
    everything = [point for own in points for point in own]
    cheapest = [indicators.cost_at(everything, level) for level in levels]
    scores = []
    for label, front, own in zip(labels, fronts, points, strict=True):
        costs = tuple(indicators.cost_at(own, level) for level in levels)
        pairs = zip(costs, cheapest, strict=True)
        score = FrontScore(
            name=label,
            method=front.method,
            points=own,
            lowest_service=min(own)[0],
            highest_service=max(own)[0],
            hypervolume=indicators.hypervolume(own, reference),
            costs=costs,
            excesses=tuple(None if c is None or best is None else indicators.excess(c, best) for c, best in pairs),
        )
        scores.append(score)
    return Comparison(scores=tuple(scores), levels=levels, reference_cost=reference, expected=expected)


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
    return tuple(sorted(set.intersection(*asked) or set.union(*asked))) if asked else _TENTHS
