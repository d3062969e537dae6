"""One forecast by one recipe: a level for each part, times a shape over time that holds its trend and season.

Histories have the shape (parts, periods), with NaN where demand is not known.
"""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from partout.model.arrays import Floats

Source: TypeAlias = Literal["", "shared", "own"]
"""Whether there is none, one for all parts together, or one for each part."""

_DAMPING = {"shared": 0.7, "own": 0.95}
"""A trend keeps this share of its slope from one period to the next, so it never runs away."""

_LEAST_SHAPE = 0.05
"""A falling trend, or a dead season, stops at this share of the usual demand."""

_CHANCE_OF_STOPPING = 0.0005
"""That a part stops selling in a given period. It takes a silence this unlikely to halve a forecast."""

_BORROWED = 6
"""The spread of the other parts counts as much as this many of a part's own sales."""

_STRETCH = 12
"""A year of months, so that a season is not taken for drift."""

FEW_SALES = 3
"""Sales in fewer periods than this, among periods with none, are chance orders and not the start of a brisk trade."""


class Shape(NamedTuple):
    trend: Source = ""
    season: Source = ""
    cycle: int = 0
    """The periods in which the season repeats."""


class Recipe(NamedTuple):
    shape: Shape
    weight: float
    """The share by which a period counts less than the next, as in exponential smoothing."""
    pull: float
    """How many periods of the average part's demand are added to each part's own."""


class Smoother:
    """The forecasts of one history for `horizon` periods. What recipes share is worked out once."""

    def __init__(self, history: Floats, horizon: int) -> None:
        started = (_chance_of_selling(history[:, ::-1]) > 0.5) | ((history > 0).sum(axis=1) < FEW_SALES)
        # Zeros before a brisk seller's first sale say only that it was not yet offered.
        self._known = ~np.isnan(history) & (started[:, None] | np.logical_or.accumulate(history > 0, axis=1))
        self._demand = np.where(self._known, history, 0.0)
        self._horizon = horizon
        self.selling = _chance_of_selling(history)
        """Per part, the chance that it has not stopped."""
        self._latest: tuple[Shape, Floats, Floats] | None = None

    def forecast(self, recipe: Recipe) -> Floats:
        level, ahead = self._level(recipe)
        return np.asarray((self.selling * level)[:, None] * ahead)

    def variance(self, recipe: Recipe) -> tuple[Floats, Floats]:
        """Per part, the variance of a period's demand over its mean, and the periods' worth that its level rests on."""
        exposure, _ = self._shaped(recipe.shape)
        weights = self._weights(min(recipe.weight, 0.05))
        fitted = (self._demand @ weights / np.maximum(exposure @ weights, 1e-12))[:, None] * exposure
        weights_known = self._known @ weights
        periods = weights_known**2 / np.maximum(self._known @ weights**2, 1e-12)
        dispersion = (self._demand - fitted) ** 2 @ weights / np.maximum(fitted @ weights, 1e-12)
        # A part with few sales shows little of its own spread, and borrows that of the others.
        evidence = np.minimum(np.maximum(periods - 1, 0), (self._demand > 0).sum(axis=1))
        dispersion *= periods / np.maximum(periods - 1, 1)
        usual = np.median(dispersion[evidence > 1]) if (evidence > 1).any() else 1.0
        own = self._weights(recipe.weight)
        support = (self._known @ own) ** 2 / np.maximum(self._known @ own**2, 1e-12) + recipe.pull
        return (evidence * dispersion + _BORROWED * usual) / (evidence + _BORROWED), np.maximum(support, 1)

    def _weights(self, weight: float) -> Floats:
        return np.asarray((1 - weight) ** np.arange(self._demand.shape[1])[::-1])

    def _level(self, recipe: Recipe) -> tuple[Floats, Floats]:
        exposure, ahead = self._shaped(recipe.shape)
        weights = self._weights(recipe.weight)
        demand, periods = self._demand @ weights, exposure @ weights
        pull = recipe.pull + 1e-12
        return (demand + pull * demand.sum() / (periods.sum() or 1)) / (periods + pull), ahead

    def _shaped(self, shape: Shape) -> tuple[Floats, Floats]:
        """The shape over the known periods, 0 in the others; and over the periods ahead."""
        if self._latest is None or self._latest[0] != shape:
            past = self._demand.shape[1]
            curve = np.ones((1, past + self._horizon))
            if shape.season:
                # A trend would pass for a season that rises through each cycle, so it is taken out first.
                trend = self._trend(shape.season, curve) if past >= 1.5 * shape.cycle else curve
                curve = self._season(shape.season, trend, shape.cycle)
            if shape.trend:
                curve = curve * self._trend(shape.trend, curve)
            self._latest = shape, curve[:, :past] * self._known, curve[:, past:]
        return self._latest[1:]

    def _against(self, source: Source, curve: Floats) -> tuple[Floats, Floats]:
        """Demand, and what `curve` leads one to expect: for each part, or summed over all."""
        exposure = curve[:, : self._demand.shape[1]] * self._known
        expected = exposure * (self._demand.sum(axis=1) / np.maximum(exposure.sum(axis=1), 1e-12))[:, None]
        if source == "own":
            return self._demand, expected
        return self._demand.sum(axis=0, keepdims=True), expected.sum(axis=0, keepdims=True)

    def _trend(self, source: Source, curve: Floats) -> Floats:
        demand, expected = self._against(source, curve)
        past, total = np.arange(demand.shape[1]), np.maximum(expected.sum(axis=1), 1e-12)
        centre = expected @ past / total
        # The 1 keeps a part with two or three periods from a steep slope.
        slope = (demand - expected) @ past / total / (expected @ past**2 / total - centre**2 + 1)
        times = np.append(past, past[-1] + np.cumsum(_DAMPING[source] ** np.arange(1, self._horizon + 1)))
        return np.asarray(np.maximum(1 + slope[:, None] * (times - centre[:, None]), _LEAST_SHAPE))

    def _season(self, source: Source, curve: Floats, cycle: int) -> Floats:
        demand, expected = self._against(source, curve)
        phase = np.arange(curve.shape[1]) % cycle
        in_phase = (phase[: demand.shape[1], None] == np.arange(cycle)).astype(np.float64)
        # One unit is added to both sides, so that a few sales make no season.
        index = (demand @ in_phase + 1) / (expected @ in_phase + 1)
        return np.asarray(np.maximum(index, _LEAST_SHAPE)[:, phase])


def drift(history: Floats) -> float:
    """The variance that parts' rates gain in a period, as a share of their square; 0 if there is no telling.

    It is what the last two stretches of the history differ by, beyond what chance explains.
    """
    length = min(history.shape[1] // 2, _STRETCH)
    known = history[~np.isnan(history[:, -2 * length :]).any(axis=1)]
    if length < 3 or not known[:, -2 * length :].any():
        return 0.0
    stretches = known[:, -2 * length : -length], known[:, -length:]
    before, after = (stretch.mean(axis=1) for stretch in stretches)
    by_chance = sum(float((np.diff(stretch) ** 2).mean(axis=1).sum()) for stretch in stretches) / (2 * length)
    return (
        max(float(((after - before) ** 2).sum() - by_chance) / float((((before + after) / 2) ** 2).sum()), 0) / length
    )


def _chance_of_selling(history: Floats) -> Floats:
    """By Bayes' rule, from how far the closing run of zeros outlasts any earlier gap between two sales."""
    sold = history > 0
    # When nothing at all is sold the plant is closed, unless it has too few parts to tell.
    silent = (history == 0) & (sold.any(axis=0) | (len(history) < 3))
    zeros = np.cumsum(silent, axis=1)
    at_last_sale = np.maximum.accumulate(np.where(sold, zeros, 0), axis=1)
    run = (zeros - at_last_sale) * np.logical_or.accumulate(sold, axis=1)
    longest = (run[:, :-1] * sold[:, 1:]).max(axis=1, initial=0)
    before = at_last_sale[:, -1]
    chance_of_zero = (before + 1) / (before + sold.sum(axis=1) + 2)
    surprise = np.minimum(-np.log(chance_of_zero) * np.maximum(run[:, -1] - longest, 0), 50)
    return np.asarray(1 / (1 + _CHANCE_OF_STOPPING * np.expm1(surprise)))
