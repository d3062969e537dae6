"""The search over setups, as Python drives it: put in a plan and a level, and read back lots and prices."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.lp.annealing import anneal
from partout.methods.decomposition.lp.conversion import Converted, convert
from partout.methods.decomposition.lp.state import ALLOWED, PRICE, SERVICE, UPPER, X, new_simplex, with_room
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import OTHER_COST_SHARE
from partout.model.arrays import Floats, Ints

_COOLING, _JITTER = np.array([0.25, 0.1, 0.04, 0.0]), 0.5
"""Temperatures, as shares of a lot's cost. Each search scales them by its own log-normal factor of this spread."""

_FULL_HEAT = 800
"""With less work than this per term and lot, a search could not cool in time, so it starts colder."""

_BAND, _MANY_LOTS = 0.05, 60
"""With so many lots, service may stray from its level at a fixed price, by this share of the way to the nearer end of
the front. Else most pivots would go to moving every lot a little, for next to no change in cost."""

_MOST_PENALTY = 1e5
"""In the program's own units. More would drown its costs in rounding error."""


class Aim(NamedTuple):
    """The weighted sales that may be lost, the charge for each beyond those, and about what a plan costs there."""

    allowance: float
    penalty: float
    cost: float


class Sized(NamedTuple):
    """The best setups found, with lots that may be fractions, and the prices of the limits there."""

    lots: Floats
    cost: float
    """Without the firm lots. Infinite if the setups cannot be run."""
    service_price: float
    time_prices: Floats
    penalty: float
    """For the next search at this level."""
    work: int


class SizingProgram:
    """It is not thread-safe, and shares nothing that it changes."""

    def __init__(self, layout: Layout, stop: Ints, converted: Converted | None = None) -> None:
        self._layout, self._converted = layout, converted or convert(layout)
        self._lp = new_simplex(self._converted.matrix, self._converted.cost, self._converted.upper, stop)
        self.terms = len(self._converted.matrix.by_column)

    def twin(self) -> "SizingProgram":
        return SizingProgram(self._layout, self._lp.stop, self._converted)

    def anneal(
        self,
        lots: Floats,
        aim: Aim,
        work: int,
        rng: np.random.Generator,
        guides: Sequence[Floats] = (),
        *,
        whole: bool = False,
    ) -> Sized:
        """Search from the setups of `lots`, and from those of the `guides`. With no `work`, only size them."""
        self._lp = lp = with_room(self._lp, int(np.count_nonzero(lots)))
        layout, converted, counts, running = self._layout, self._converted, lp.counts[0], lots.ravel() > 0
        money, sales, service, count = converted.money, converted.sales, 2 * lots.size, max(running.sum(), 1)
        lp.best[:], counts["work"], counts["random"] = lots.ravel(), 0, rng.integers(2**63)
        lp.guides[:] = np.reshape(guides, lp.guides.shape) if guides else lp.best
        counts["penalty"] = min(aim.penalty * sales / money, _MOST_PENALTY)
        lp.columns[UPPER, service + ALLOWED] = aim.allowance / sales
        setups = converted.cost[lots.size : service][running].sum()
        counts["lot_cost"] = (setups + OTHER_COST_SHARE * abs(aim.cost / money - setups)) / count
        room = max(min(aim.allowance - layout.least_lost, layout.weighted_demand - aim.allowance), 0)
        counts["band"] = _BAND * min(count / _MANY_LOTS, 1) * room / sales
        heat = counts["lot_cost"] * min(work / (self.terms * count * _FULL_HEAT), 1) ** 0.5 * rng.lognormal(0, _JITTER)
        solved = anneal(converted.matrix, lp, heat * _COOLING[: None if work else 0], work // len(_COOLING), whole)

        prices = np.maximum(lp.nodes[PRICE], 0) * money
        return Sized(
            lots=lp.columns[X, : lots.size].reshape(lots.shape).copy(),
            cost=counts["objective"] * money if solved else np.inf,
            service_price=prices[SERVICE] / sales,
            time_prices=prices[converted.time_nodes] / converted.time_unit,
            penalty=counts["penalty"] * money / sales,
            work=int(counts["work"]),
        )
