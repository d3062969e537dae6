"""The search over setups, as Python drives it: put in a plan and a level, and read back lots and prices."""

from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.lp.annealing import anneal
from partout.methods.decomposition.lp.conversion import Converted, convert
from partout.methods.decomposition.lp.simplex import FEASIBLE
from partout.methods.decomposition.lp.state import REDUCED, UPPER, X, new_simplex
from partout.methods.decomposition.network import Layout
from partout.model.arrays import Floats, Ints

_COOLING, _JITTER = np.array([0.3, 0.19, 0.12, 0.07, 0.035, 0.005]), 0.6
"""Temperatures, as shares of a lot's cost. Each search scales them by its own log-normal factor of this spread."""

_FULL_HEAT, _NARROWEST = 400, 3
"""With less work than this per term and lot, a search could not cool in time. It keeps to a window of periods, and if
even the narrowest is too wide, it starts colder."""

_OTHER_COST_SHARE = 0.02
"""A lot's cost is its setup plus this share of other costs, so it has one even where setups are free."""


class Sized(NamedTuple):
    """The best setups found, with lots that may be fractions, and the prices of the limits there."""

    lots: Floats
    cost: float
    """Infinite if the setups cannot be run."""
    service_price: float
    time_prices: Floats
    penalty: float
    """For the next search at this level."""
    work: int


class SizingProgram:
    """It is not thread-safe, and shares nothing that it changes."""

    def __init__(self, converted: Converted, stop: Ints) -> None:
        self._converted, self.stop, self.terms = converted, stop, len(converted.matrix.by_column)
        self._lp = new_simplex(converted.matrix, converted.cost, converted.lower, converted.upper, stop)

    def twin(self) -> "SizingProgram":
        return SizingProgram(self._converted, self.stop)

    def anneal(
        self, lots: Floats, allowance: float, penalty: float, cost: float, work: int, rng: np.random.Generator
    ) -> Sized:
        """Search from the setups of `lots`, which cost about `cost`. With no `work`, only size them.

        Each weighted sale that is lost beyond the `allowance` is charged `penalty`.
        """
        converted, lp, counts = self._converted, self._lp, self._lp.counts[0]
        money, sales, missed, running = converted.money, converted.sales, 2 * lots.size, lots.ravel() > 0
        lp.best[:], counts["work"], counts["random"] = lots.ravel(), 0, rng.integers(2**63)
        lp.cost[missed], lp.columns[UPPER, missed + 1] = penalty * sales / money, allowance / sales
        setups, count = converted.cost[lots.size : missed][running].sum(), max(running.sum(), 1)
        lot_cost = (setups + _OTHER_COST_SHARE * abs(cost / money - setups)) / count
        horizon = lots.shape[1]
        afforded = horizon * work / (self.terms * count * _FULL_HEAT)
        width = min(max(round(afforded * rng.lognormal(0, 0.4)), _NARROWEST), horizon)
        first = min(max(rng.integers(-(width // 2), horizon - width // 2 + 1), 0), horizon - width)
        counts["first_period"], counts["end_period"] = first, first + width
        heat = rng.lognormal(0, _JITTER) * min(afforded / width, 1) ** 0.5
        temperatures = lot_cost * heat * _COOLING[: len(_COOLING) if work else 0]
        solved = anneal(converted.matrix, lp, temperatures, work // len(_COOLING), lot_cost)

        prices = np.maximum(-lp.columns[REDUCED], 0) * money
        service_price = prices[missed + 1] / sales
        penalty = lp.cost[missed] * money / sales * (1.3 if lp.columns[X, missed] > FEASIBLE else 1)
        return Sized(
            lots=lp.columns[X, : lots.size].reshape(lots.shape)
            * (converted.matrix.lots["largest"] > 0).reshape(lots.shape),
            cost=counts["objective"] * money if solved else np.inf,
            service_price=service_price,
            time_prices=prices[converted.time_slacks] * converted.time_scale,
            penalty=min(penalty, 1e7 * money / sales),
            work=int(counts["work"]),
        )


def sizing_program(layout: Layout, stop: Ints) -> SizingProgram:
    return SizingProgram(convert(layout), stop)
