"""Schedules that the search has come upon, costed item by item."""

from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.improvement import Improver
from partout.methods.decomposition.local_search import Prices
from partout.model.arrays import Floats, Ints
from partout.model.costing import simulate
from partout.model.plan import SERVICE_TOLERANCE


class Candidate(NamedTuple):
    """Without its disposals, which take far more memory and follow from the lots."""

    lots: Ints
    net_cost: float
    """Infinite if it passes a limit on time or misses the level. Pieces of it may be of use all the same."""
    prices: Prices
    item_costs: Floats
    """Per product and then per part: all but overtime, with a lost sale costing its price too."""
    lost: Floats
    """Per part, weighted."""

    def beats(self, other: "Candidate | None") -> bool:
        if other is None:
            return self.net_cost < np.inf
        return self.net_cost < other.net_cost - 1e-12 * abs(other.net_cost)


def costed(improver: Improver, lots: Ints, prices: Prices, level: float) -> Candidate | None:
    """None if the lots take stock that is not there."""
    problem, (_, disposals) = improver.problem, improver.schedule(lots)
    outcome = simulate(problem, lots, disposals)
    if any(breach.rule != "capacity" for breach in outcome.breaches):
        return None
    lost = outcome.lost.sum(axis=1)
    products = problem.setup_cost * (lots > 0).sum(axis=1) + problem.unit_cost * lots.sum(axis=1)
    parts = problem.holding_cost * outcome.stock.sum(axis=1) + (problem.lost_sale_cost + problem.sale_price) * lost
    if disposals is not None:
        parts += np.where(problem.disposable, problem.disposal_cost, 0) * disposals.sum(axis=1)
    runs = not outcome.breaches and outcome.service_level >= level - SERVICE_TOLERANCE
    net_cost = outcome.costs.total - outcome.revenue if runs else np.inf
    return Candidate(lots, net_cost, prices, np.concatenate([products, parts]), problem.weight * lost)
