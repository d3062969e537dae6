"""Measures of a front, given as (service level, cost) points."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from partout.model.plan import SERVICE_TOLERANCE

Points: TypeAlias = Sequence[tuple[float, float]]

_COST_MARGIN = 1.1
"""The reference cost lies this far beyond the dearest plan, so that the dearest plan counts for something."""


def cost_at(points: Points, level: float) -> float | None:
    """The lowest cost at which a service level is met, or None if it is not."""
    return min((cost for service, cost in points if service >= level - SERVICE_TOLERANCE), default=None)


def excess(cost: float, best: float) -> float:
    """How much dearer `cost` is, as a share of `best`. Infinite where the best costs nothing and this does."""
    return cost / best - 1 if best else float("inf") if cost else 0.0


def reference_cost(fronts: Iterable[Points]) -> float:
    """The top of the cost axis for hypervolumes that are to be compared with each other."""
    return _COST_MARGIN * max((cost for points in fronts for _, cost in points), default=0.0) or 1.0


def hypervolume(points: Points, reference: float) -> float:
    """The share of the box from 0 to 100% service and from 0 to the `reference` cost that the points dominate."""
    import moocore

    scaled = [(1 - service, cost / reference) for service, cost in points]
    return float(moocore.hypervolume(scaled, ref=[1.0, 1.0])) if scaled else 0.0
