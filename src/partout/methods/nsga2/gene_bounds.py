"""The bounds of a gene, which the paper does not give. Wide bounds waste the search on absurd lots."""

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.model.columns import LARGEST_VALUE
from partout.model.costing import TOLERANCE
from partout.model.problem import Problem


def largest_lots(problem: Problem, lot_cover: int | None = None) -> Ints:
    """Each gene's upper bound, shape (products, periods). The lower bound is 0.

    It is the lot that covers the busiest `lot_cover` periods of any of the product's parts, but no more than the
    demand still to come can use, than fits in a hard capacity, or than the supply so far.
    """
    horizon = len(problem.periods)
    periods = np.arange(horizon)
    need = problem.demand.copy()
    bounds = np.zeros((len(problem.products), horizon))
    starts = np.searchsorted(problem.yield_product, np.arange(len(problem.products) + 1))
    yielded = np.bincount(problem.yield_part, minlength=len(problem.parts)) > 0
    # A subassembly comes before its sources, since its lots are part of what they must cover.
    for product in problem.product_order[::-1]:
        entries = slice(starts[product], starts[product + 1])
        parts, quantity = problem.yield_part[entries], problem.yield_quantity[entries]
        lead = min(problem.lead_time[product], horizon)
        # Per part, the units that its need takes, by the period in which they are taken apart.
        units = np.pad(need[parts, lead:] / quantity[:, None], ((0, 0), (0, lead)))
        so_far = np.cumsum(np.pad(units, ((0, 0), (1, 0))), axis=1)
        each_period = units.max(axis=0, initial=0)
        to_come = (so_far[:, -1:] - so_far[:, :-1]).max(axis=0, initial=0)

        room = _room(problem, product)
        holding = float(problem.holding_cost[parts] @ quantity) * to_come[0] / horizon
        cover = lot_cover or _economic_cover(problem.setup_cost[product], holding, horizon) + (room < each_period).sum()
        wanted = np.full(horizon, (so_far[:, np.minimum(periods + cover, horizon)] - so_far[:, :-1]).max(initial=0))
        # Nothing can be made ahead of the first lot, so full service is rarely hit unless many of its values suffice.
        wanted[0] = max(wanted[0], 2 * (units[:, 0] - problem.initial_stock[parts] / quantity).max(initial=0))

        if (stock := problem.stock_part[product]) >= 0:
            need[stock] += each_period
            if not yielded[stock]:
                room = np.minimum(room, problem.initial_stock[stock] + np.cumsum(problem.supply[stock]))
        bounds[product] = np.minimum(np.ceil(np.minimum(wanted, to_come) - TOLERANCE), np.floor(room + TOLERANCE))
    return np.clip(bounds, 0, LARGEST_VALUE).astype(np.int64)


def _economic_cover(setup_cost: float, holding: float, horizon: int) -> int:
    """Covering one more period pays only while holding its parts until then costs less than a setup.

    `holding` is the cost of holding one period's lot for one period.
    """
    return horizon if setup_cost >= holding * horizon else 1 + int(setup_cost / holding)


def _room(problem: Problem, product: int) -> Floats:
    """Per period, the most units that fit if the product has all the time, overtime included."""
    time = problem.capacity + problem.max_overtime - problem.setup_time[product]
    if problem.operation_time[product] == 0:
        return np.where(time < -TOLERANCE, 0.0, np.inf)
    room: Floats = np.maximum(time, 0) / problem.operation_time[product]
    return room
