"""What is left to decide once the stock that comes free, as initial stock or supply, has served what it surely will."""

from typing import NamedTuple

import numpy as np

from partout.model.arrays import Bools, Floats
from partout.model.problem import Problem


class Stock(NamedTuple):
    """Every array but `consumed` has shape (parts, periods)."""

    consumed: Bools
    """Per part, whether lots take from its stock. Those parts keep their stock balance; the others need none."""
    demand: Floats
    """Demand that is still open."""
    spare: Floats
    """Free arrivals whose use is still open."""
    keeping: Floats
    """The cost of holding a unit from this period to the end: charged when it arrives, refunded when it is sold."""
    scrapping: Floats
    """What disposing of an unwanted unit on arrival saves, compared with keeping it."""
    fixed_cost: float
    """The cost of the free arrivals if no more of them are sold, and of losing all the open demand."""
    fixed_sales: float
    """Weighted sales that are settled."""


def settle(problem: Problem) -> Stock:
    """Settle each sale that can make no plan dearer and lower no plan's service."""
    horizon = len(problem.periods)
    consumed = np.zeros(len(problem.parts), dtype=np.bool_)
    consumed[problem.stock_part[problem.stock_part >= 0]] = True
    arrivals = problem.supply.copy()
    arrivals[:, 0] += problem.initial_stock

    # A unit that can only be kept or sold is best sold at the first chance. One that can be disposed of is best sold
    # if it is wanted on arrival, unless it earns more as scrap, but may not be worth the wait. One that a lot can take
    # has no sure use.
    sells = ~consumed & (problem.lost_sale_cost + problem.disposal_cost >= 0)
    waits = ~consumed & ~problem.disposable
    sold = np.zeros(arrivals.shape)
    waiting = np.zeros(len(problem.parts))
    for t in range(horizon):
        sold[:, t] = np.minimum(waiting + arrivals[:, t], problem.demand[:, t]) * sells
        waiting = (waiting + arrivals[:, t] - sold[:, t]) * waits

    keeping = np.outer(problem.holding_cost * ~consumed, np.arange(horizon, 0, -1))
    scrapping = np.maximum(keeping - problem.disposal_cost[:, None], 0) * ~consumed[:, None]
    demand = problem.demand - sold
    spare = (arrivals - sold) * ~waits[:, None]
    fixed_cost = ((keeping - scrapping) * (arrivals - sold)).sum() + problem.lost_sale_cost @ demand.sum(axis=1)
    return Stock(consumed, demand, spare, keeping, scrapping, float(fixed_cost), float(problem.weight @ sold.sum(1)))
