"""A bid list, and the parts that a product's worth comes from."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from partout.model.arrays import Floats
from partout.model.costing import net_arrivals
from partout.model.plan import Plan
from partout.model.problem import Problem

_MOST_PARTS = 5


@dataclass(frozen=True, kw_only=True)
class Bid:
    """What so many units of a product, in the first period, are worth in total."""

    product: str
    units: int
    worth: float | None
    """The most that they can be paid for. It can be negative. None if it has no figure; `note` then says why."""
    price: float | None
    """What they cost today: `units` times `unit_cost`. None for a stocked product, whose arrivals have no price."""
    parts: tuple[tuple[str, float], ...] = ()
    """The parts that earn most, each with its share of what all the product's parts earn."""
    note: str = ""

    @property
    def margin(self) -> float | None:
        """What taking them at today's price adds to the best profit."""
        return None if self.worth is None else self.worth - (self.price or 0.0)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BidList:
    """Bids in the order of the products, and then of units. Iterate over it."""

    bids: tuple[Bid, ...]
    plan: Plan
    """The most profitable plan found for the problem as it is."""
    service: float | None
    """The level that every plan compared keeps."""
    stopped: Literal["finished", "interrupted"] = "finished"
    """An interrupted list has no bids, since a half-done search would pass off its noise as worth."""

    def __iter__(self) -> Iterator[Bid]:
        return iter(self.bids)

    def __len__(self) -> int:
        return len(self.bids)

    def __repr__(self) -> str:
        return f"<BidList: {len(self)} bids>"


def main_parts(plan: Plan, product: int) -> tuple[tuple[str, float], ...]:
    """The product's parts, by what a unit of each earns on average in the plan; or if none earns, by its service."""
    problem, sold = plan.problem, plan.outcome().sold.sum(axis=1)
    scrap = np.maximum(-problem.disposal_cost, 0) * plan.disposals.sum(axis=1)
    value = _by_part(plan, product, (problem.sale_price + problem.lost_sale_cost) * sold + scrap)
    if not value.any():
        value = _by_part(plan, product, problem.weight * sold)
    largest = np.argsort(-value, kind="stable")[: min(np.count_nonzero(value), _MOST_PARTS)]
    return tuple((problem.parts[part], float(value[part] / value.sum())) for part in largest)


def _by_part(plan: Plan, product: int, earned: Floats) -> Floats:
    """Share out what each part has `earned` over all its units. A subassembly also earns what is taken out of it."""
    problem, opened = plan.problem, plan.lots.sum(axis=1)
    stocked = problem.stock_part >= 0
    units = problem.initial_stock + net_arrivals(problem, plan.lots.astype(np.float64)).sum(axis=1)
    units += np.bincount(problem.stock_part[stocked], opened[stocked], len(units))
    each = np.divide(1, units, out=np.zeros(len(units)), where=units > 0)
    unit_value = earned * each
    for taker in problem.product_order[::-1]:
        if (part := problem.stock_part[taker]) >= 0:
            unit_value[part] += opened[taker] * each[part] * _released(problem, taker) @ unit_value
    if (item := problem.stock_part[product]) < 0:
        return np.asarray(_released(problem, product) * unit_value)
    value = np.zeros(len(units))
    for way in np.flatnonzero(problem.stock_part == item).tolist():
        value += opened[way] * _released(problem, way) * unit_value
    value[item] = earned[item]
    return value


def _released(problem: Problem, product: int) -> Floats:
    entries = problem.yield_product == product
    return np.bincount(problem.yield_part[entries], problem.yield_quantity[entries], len(problem.parts)).astype(float)
