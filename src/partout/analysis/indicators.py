"""Measures of a front, given as (service level, cost) points. A cost less revenue can be negative."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import moocore

from partout.model.plan import SERVICE_TOLERANCE

Points: TypeAlias = Sequence[tuple[float, float]]

_COST_MARGIN = 1.1
"""The reference cost lies this far beyond the dearest plan, so that the dearest plan counts for something."""


def cost_at(points: Points, level: float) -> float | None:
    """The lowest cost at which a service level is met, or None if it is not."""
    return min((cost for service, cost in points if service >= level - SERVICE_TOLERANCE), default=None)


def excess(cost: float, best: float, scale: float | None = None) -> float:
    """How much dearer `cost` is than `best`, as a share of that or of `scale`. Infinite as a share of nothing."""
    base = abs(best if scale is None else scale)
    return (cost - best) / base if base else float("inf") if cost > best else 0.0


def cost_range(fronts: Iterable[Points]) -> tuple[float, float]:
    """The ends of the cost axis for hypervolumes that are to be compared. It starts at 0 unless a cost is lower."""
    costs = [cost for points in fronts for _, cost in points] or [0.0]
    floor = min(*costs, 0.0)
    return floor, floor + (_COST_MARGIN * (max(costs) - floor) or 1.0)


def hypervolume(points: Points, reference: float, floor: float = 0.0) -> float:
    """The share of the box from 0 to 100% service and from `floor` to `reference` in cost that the points dominate."""
    scaled = [(1 - service, (cost - floor) / (reference - floor)) for service, cost in points]
    return float(moocore.hypervolume(scaled, ref=[1.0, 1.0])) if scaled else 0.0
