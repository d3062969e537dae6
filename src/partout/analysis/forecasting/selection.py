"""Choosing each part's recipe by its error on periods that were held out, and forecasting with it."""

from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from partout.analysis.forecasting.smoothing import FEW_SALES, Recipe, Shape, Smoother, Source
from partout.model.arrays import Bools, Floats, Ints

_WEIGHTS = (0.1, 0.02, 0.05, 0.15, 0.25, 0.5)
_SLOW_PULLS = (1.0, 0.25, 2.0, 3.0)
"""The first of each serves where there is too little history to hold any out."""

_CYCLES = (4, 5, 7, 12, 13, 52)
"""Quarters, working days, days, months, four-week periods and weeks."""

_SOURCES: tuple[Source, ...] = ("", "shared", "own")
_ORIGINS, _LONGEST_TEST, _SHORTEST_FIT = 6, 12, 3

_LUCK = 6.0
"""The best of many recipes gains about this many values' worth of squared error by luck, so a shape must gain more."""

_OWN_CHOICE = 0.6
"""A regular seller leaves the recipe of the others for one that cuts its own squared error to this share."""

_SLOW_ZEROS, _SLOW_MEAN = 0.25, 4.0
"""A slow mover is not wanted at all in this share of periods, or averages fewer units than this."""

_FAR_APART = 8.0
"""Slow movers that sell more than this many times the median are not pooled with the rest."""


class Prediction(NamedTuple):
    mean: Floats
    """Shape (parts, horizon)."""
    variance: Floats
    """Per part, that of one period's demand round the mean, with the error of the mean itself."""
    shapes: list[Shape]
    slow: Bools
    stopped: Bools


def predict(history: Floats, horizon: int) -> Prediction:
    """`history` has the shape (parts, periods), with NaN where demand is not known."""
    mean, variance = np.zeros((len(history), horizon)), np.zeros(len(history))
    shapes, stopped = [Shape()] * len(history), np.zeros(len(history), np.bool_)
    slow = _slow_movers(history)
    for pooled in True, False:
        if not len(rows := np.flatnonzero(slow == pooled)):
            continue
        recipes, chosen = _choose(history[rows], horizon, pooled)
        smoother = Smoother(history[rows], horizon)
        stopped[rows] = smoother.selling < 0.5
        for k in np.unique(chosen):
            own = chosen == k
            mean[rows[own]] = smoother.forecast(recipes[k])[own]
            dispersion, support = smoother.variance(recipes[k])
            variance[rows[own]] = (dispersion * (1 + 1 / support))[own] * mean[rows[own]].mean(axis=1)
            for row in rows[own]:
                shapes[row] = recipes[k].shape
    return Prediction(mean, variance, shapes, slow, stopped)


def _slow_movers(history: Floats) -> Bools:
    """Judged from a part's first sale to its last, so that a new or a dead brisk seller is not one."""
    sold = history > 0
    span = np.logical_or.accumulate(sold, axis=1) & np.logical_or.accumulate(sold[:, ::-1], axis=1)[:, ::-1]
    periods = np.maximum((span & ~np.isnan(history)).sum(axis=1), 1)
    total = np.nansum(history, axis=1)
    slow = (sold.sum(axis=1) <= (1 - _SLOW_ZEROS) * periods) | (total < _SLOW_MEAN * np.maximum(periods, 2))
    slow |= (sold.sum(axis=1) < FEW_SALES) & (history == 0).any(axis=1)
    if (selling := slow & (total > 0)).any():
        rate = total / np.maximum((~np.isnan(history)).sum(axis=1), 1)
        slow &= rate <= max(_FAR_APART * np.median(rate[selling]), _SLOW_MEAN)
    return np.asarray(slow)


def _choose(history: Floats, horizon: int, pooled: bool) -> tuple[list[Recipe], Ints]:
    """Some recipes, and for each part the number of its own."""
    pulls = _SLOW_PULLS if pooled else (0.0,)
    trial = _Trial(history, horizon, scaled=not pooled)
    sources = _SOURCES[:2] if pooled else _SOURCES
    plain = Recipe(Shape(), _WEIGHTS[0], pulls[0])
    if not trial.values:
        return [plain], np.zeros(len(history), np.int64)

    seasons = [Shape()]
    if cycles := [cycle for cycle in _CYCLES if cycle <= trial.latest_origin and 1.5 * cycle <= history.shape[1]]:
        tried = [plain._replace(shape=Shape("", sources[-1], cycle)) for cycle in cycles]
        errors = np.minimum(trial.errors(tried), trial.errors([plain]) if not pooled else np.inf)
        seasons += [Shape("", source, cycles[errors.sum(axis=1).argmin()]) for source in sources[1:]]
    shapes = [season._replace(trend=trend) for season in seasons for trend in sources]
    recipes = [Recipe(*choice) for choice in product(shapes, _WEIGHTS, pulls)]
    errors = trial.errors(recipes)
    extras = np.array([bool(shape.trend) + bool(shape.season) for shape, _, _ in recipes])
    # The geometric mean keeps one regular seller with a strong season from choosing for all.
    score = errors.sum(axis=1) if pooled else np.exp(np.log(errors + 1e-9).mean(axis=1))
    score *= (1 + _LUCK / trial.values) ** extras
    score[["own" in shape for shape, _, _ in recipes]] = np.inf
    best = int(score.argmin())
    if pooled:
        return recipes, np.full(len(history), best)
    own = errors / _OWN_CHOICE ** np.maximum(extras, 1)[:, None] * (1 + _LUCK * len(history) / trial.values)
    return recipes, np.where(own.min(axis=0) < errors[best], own.argmin(axis=0), best)


class _Trial:
    """Forecasts made at several points of the later history, each against what came after it."""

    def __init__(self, history: Floats, horizon: int, *, scaled: bool) -> None:
        past = history.shape[1]
        length = max(min(horizon, _LONGEST_TEST, past // 3), 1)
        first = max(past - max(2 * length, past // 3), (past + 1) // 2, _SHORTEST_FIT)
        self.latest_origin = past - (length + 1) // 2
        origins = np.unique(np.linspace(first, self.latest_origin, _ORIGINS).round().astype(int))
        origins = origins[: len(origins) * (first <= self.latest_origin)]
        self._tests = [(Smoother(history[:, :t], length), history[:, t : t + length]) for t in origins]
        self.values = int((~np.isnan(history[:, first:])).sum()) if self._tests else 0
        """How many are held out."""
        # Without scaling, the largest seller would choose for all.
        self._scale = np.maximum(np.nansum(history, axis=1) / past, 1) ** 2 if scaled else np.ones(len(history))

    def errors(self, recipes: Sequence[Recipe]) -> Floats:
        """The squared error of each recipe for each part."""
        errors = np.zeros((len(recipes), len(self._scale)))
        for smoother, actual in self._tests:
            known, wanted = ~np.isnan(actual), np.nan_to_num(actual)
            for k, recipe in enumerate(recipes):
                miss = (smoother.forecast(recipe)[:, : actual.shape[1]] - wanted) * known
                errors[k] += np.einsum("it,it->i", miss, miss)
        return errors / self._scale
