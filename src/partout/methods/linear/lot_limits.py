"""How large a lot can be, and how large it ever needs to be. Every table here has shape (products, periods)."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE
from partout.model.problem import Problem

SLACK = TOLERANCE / 2
"""Forgiven when rounding to whole units. It is below the costing's tolerance, so the costing forgives it too."""

_WIDEST = 1e9
"""The largest weight that scaling may produce."""


class LotLimits(NamedTuple):
    each: Floats
    """The largest lot in each period."""
    so_far: Floats
    """The most units taken apart up to and including each period."""


def yields_by_product(problem: Problem) -> list[tuple[Ints, Floats]]:
    """Per product, the parts it yields and how many of each."""
    ends = np.searchsorted(problem.yield_product, np.arange(len(problem.products) + 1))
    spans = map(slice, ends[:-1], ends[1:])
    return [(problem.yield_part[span], problem.yield_quantity[span]) for span in spans]


def hard_capacity(problem: Problem) -> Floats:
    """Per period, the most load that is allowed."""
    return problem.capacity + problem.max_overtime


def given_so_far(problem: Problem) -> Floats:
    """Per part and period: the initial stock and all supply until then."""
    return problem.initial_stock[:, None] + np.cumsum(problem.supply, axis=1)


def needed_lots(problem: Problem, margin: Floats | None = None) -> Floats:
    """The units that cover, all alone, every demand that a lot in this period or later can reach at any level.

    `margin` (per product) is added to a subassembly's need before it is passed up to the products that yield it.
    """
    horizon = len(problem.periods)
    wanted = np.cumsum(problem.demand[:, ::-1], axis=1)[:, ::-1]
    needed = np.zeros((len(problem.products), horizon))
    yields = yields_by_product(problem)
    for product in problem.product_order[::-1]:
        parts, quantity = yields[product]
        lead = min(problem.lead_time[product], horizon)
        units = (wanted[parts, lead:] - SLACK) / quantity[:, None]
        needed[product, : horizon - lead] = np.ceil(units.max(axis=0, initial=0))
        if problem.stock_part[product] >= 0:
            wanted[problem.stock_part[product]] += needed[product] + (0 if margin is None else margin[product])
    return needed


def lot_limits(problem: Problem, worthwhile: Floats) -> LotLimits:
    """Cut `worthwhile`, a limit on the units taken apart from each period on, to the time and stock there can be."""
    horizon = len(problem.periods)
    room = hard_capacity(problem) - problem.setup_time[:, None] + TOLERANCE
    time = problem.operation_time[:, None]
    fitting = np.floor(np.divide(room, time, out=np.full(room.shape, np.inf), where=time > 0))
    each = np.minimum(worthwhile, np.where(room < 0, 0, fitting))
    so_far = np.minimum(np.cumsum(each, axis=1), worthwhile[:, :1])
    if (problem.stock_part < 0).all():
        return LotLimits(each, so_far)

    arrived = given_so_far(problem)
    yields = yields_by_product(problem)
    for product in problem.product_order:
        if problem.stock_part[product] >= 0:
            stock = np.floor(arrived[problem.stock_part[product]] + TOLERANCE)
            each[product] = np.minimum(each[product], stock)
            # Stock that arrives late can be taken apart only as fast as the later periods allow.
            pace = np.cumsum(each[product])
            so_far[product] = np.minimum(so_far[product], pace + np.minimum.accumulate(np.minimum(stock - pace, 0)))
        parts, quantity = yields[product]
        lead = min(problem.lead_time[product], horizon)
        arrived[parts, lead:] += quantity[:, None] * so_far[product, : horizon - lead]
    return LotLimits(each, so_far)


def with_visible_weights(problem: Problem) -> Problem:
    """The same problem with no weight between 0 and 1, since a solver's tolerances would hide such demand."""
    least = min(max(problem.weight[problem.weight > 0].min(initial=1), problem.weight.max(initial=0) / _WIDEST), 1)
    return problem if least == 1 else replace(problem, weight=problem.weight / least)


def loses_whole_units(problem: Problem) -> bool:
    """Whether the weighted lost demand of every plan without disposals is a whole number."""
    tables = problem.weight, problem.yield_quantity, problem.initial_stock, problem.demand, problem.supply
    return all((table == np.rint(table)).all() for table in tables)
