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
    least: Floats
    """The firm lots, with 0 where a lot is free."""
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
    """Per centre and period, the most load that is allowed."""
    return problem.work_centres.capacity + problem.work_centres.max_overtime


def given_so_far(problem: Problem) -> Floats:
    """Per part and period: the initial stock and all supply until then."""
    return problem.initial_stock[:, None] + np.cumsum(problem.supply, axis=1)


def from_now_on(table: Floats) -> Floats:
    """Per row and period, the sum over that period and all later ones."""
    return np.cumsum(table[:, ::-1], axis=1)[:, ::-1]


def needed_lots(problem: Problem, margin: Floats | None = None) -> Floats:
    """The free units, from each period on, that cover all alone every demand and firm lot that they can reach.

    The last lot may overshoot by less than the smallest lot allowed. `margin` is added to each product's need.
    """
    horizon = len(problem.periods)
    wanted, firm = from_now_on(problem.demand), from_now_on(np.nan_to_num(problem.firm))
    needed = np.zeros(firm.shape) if margin is None else margin.copy()
    yields = yields_by_product(problem)
    for product in problem.product_order[::-1]:
        parts, quantity = yields[product]
        lead = min(problem.lead_time[product], horizon)
        units = np.ceil(((wanted[parts, lead:] - SLACK) / quantity[:, None]).max(axis=0, initial=0))
        needed[product, : horizon - lead] += units + (units > 0) * (problem.lot_range[0][product] - 1)
        if problem.stock_part[product] >= 0:
            wanted[problem.stock_part[product]] += needed[product] + firm[product]
    return needed


def fitting_lots(problem: Problem) -> Floats:
    """The largest free lot that `max_lot`, and the time that the firm lots leave, allow."""
    centres = problem.work_centres
    left = hard_capacity(problem) - centres.load(np.nan_to_num(problem.firm))
    room, time = left[:, None, :] - centres.setup_time[:, :, None] + TOLERANCE, centres.operation_time[:, :, None]
    fitting = np.floor(np.divide(room, time, out=np.full(room.shape, np.inf), where=time > 0))
    most = np.minimum(np.where(room < 0, 0, fitting).min(axis=0), problem.lot_range[1][:, None])
    return np.where(np.isnan(problem.firm), most, 0)


def allowed_below(problem: Problem, units: Floats, product: int | slice = slice(None)) -> Floats:
    """Round lots down to a size that `min_lot` and `lot_multiple` allow."""
    step, smallest = problem.lot_multiple[product, None], problem.lot_range[0][product, None]
    return np.where(units >= smallest, np.floor(units / step) * step, 0)


def lot_limits(problem: Problem, worthwhile: Floats) -> LotLimits:
    """Cut `worthwhile`, a limit on the free units from each period on, to the rules, time and stock there can be."""
    horizon, firm = len(problem.periods), np.nan_to_num(problem.firm)
    each = allowed_below(problem, np.minimum(worthwhile, fitting_lots(problem)))
    so_far = np.minimum(np.cumsum(each, axis=1), worthwhile[:, :1]) + np.cumsum(firm, axis=1)
    each += firm
    if (problem.stock_part < 0).all():
        return LotLimits(firm, each, so_far)

    arrived = given_so_far(problem)
    yields = yields_by_product(problem)
    for product in problem.product_order:
        if problem.stock_part[product] >= 0:
            stock = np.floor(arrived[problem.stock_part[product]] + TOLERANCE)
            each[product] = np.minimum(each[product], np.maximum(allowed_below(problem, stock, product), firm[product]))
            # Stock that arrives late can be taken apart only as fast as the later periods allow.
            pace = np.cumsum(each[product])
            so_far[product] = np.minimum(so_far[product], pace + np.minimum.accumulate(np.minimum(stock - pace, 0)))
            # Firm lots stay in even without the stock for them, so that a program can show what is missing.
            so_far[product] = np.maximum(so_far[product], np.cumsum(firm[product]))
        parts, quantity = yields[product]
        lead = min(problem.lead_time[product], horizon)
        arrived[parts, lead:] += quantity[:, None] * so_far[product, : horizon - lead]
    return LotLimits(firm, each, so_far)


def with_visible_weights(problem: Problem) -> Problem:
    """The same problem with no weight between 0 and 1, since a solver's tolerances would hide such demand."""
    least = min(max(problem.weight[problem.weight > 0].min(initial=1), problem.weight.max(initial=0) / _WIDEST), 1)
    return problem if least == 1 else replace(problem, weight=problem.weight / least)


def loses_whole_units(problem: Problem) -> bool:
    """Whether the weighted lost demand of every plan without disposals is a whole number."""
    tables = problem.weight, problem.yield_quantity, problem.initial_stock, problem.demand, problem.supply
    return all((table == np.rint(table)).all() for table in tables)
