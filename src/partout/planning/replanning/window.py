"""A problem seen as a window on a plant that goes on after it.

The engine plans the window and some periods that follow. Each plan is ranked by its cost over all of those, and then
cut to the window. So what would sell just after the window is neither scrapped nor left unmade.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from partout.analysis.forecasting import forecast, without_forecast
from partout.analysis.forecasting.smoothing import drift
from partout.analysis.risk.simulator import Simulator, Stream
from partout.methods import decomposition, reverse_mrp
from partout.methods.run import Run
from partout.model.arrays import Floats, Ints
from partout.model.plan import Plan, standing
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty, item_cvs
from partout.planning.replanning.horizon import extended, within
from partout.planning.replanning.steadiness import near_periods
from partout.planning.uncertainty.gauge import Gauge
from partout.planning.uncertainty.sampling import affordable, load_spread, search_scenarios
from partout.planning.uncertainty.trimming import sale_prices, trimmable, trimmed

_LOOK_AHEAD = 0.5
"""The periods that follow, as a share of the window."""

_FIRST_PERIODS = 0.3
"""The share of the window that is about to be carried out. One period alone would follow the rhythm of the lots."""

_SLOW_CV = 0.7
"""A part whose demand varies more than this is a slow mover."""

_DRIFT_BY_CHANCE = 0.006
"""Steady rates show up to this much drift in two years."""

_FADING_PER_DRIFT, _MOST_FADING = 16, 0.14
"""A slow mover's demand fades by this share a period, times its cv. Replayed yards earn much the same from 0.1 up."""

_TRIMMING_CELLS, _TRIMMING_SCENARIOS = 600_000, 128
_READING_CELLS, _FEWEST_READ = 2_000_000, 16
"""The work of choosing one plan's disposals, and of measuring one plan."""


class Candidate(NamedTuple):
    """One plan over three spans. With uncertainty, each has its expected figures."""

    whole: Plan
    window: Plan
    first: Plan
    aim: float
    """The level that the engine was asked for, over the whole."""


class Window:
    def __init__(self, problem: Problem, run: Run, uncertainty: Uncertainty | None, beyond: int | None) -> None:
        """At most `beyond` periods follow the problem's."""
        horizon = len(problem.periods)
        ahead = math.ceil(_LOOK_AHEAD * horizon)
        self.whole = _looking_ahead(problem, ahead if beyond is None else min(ahead, beyond))
        self.problem, self.first = problem, within(problem, 0, math.ceil(_FIRST_PERIODS * horizon))
        self.near = near_periods(horizon)
        """The periods whose lots are kept from an earlier plan."""
        self._run, self._uncertainty = run, uncertainty
        self.gauges: list[Gauge] = []
        for span in (self.whole, problem, self.first) if uncertainty else ():
            simulator = Simulator(span, uncertainty)
            count = max(_READING_CELLS // (self.gauges[0].simulator if self.gauges else simulator).cells, _FEWEST_READ)
            self.gauges.append(Gauge(simulator, run.options.seed, Stream.MEASURING, count))

    def search(self, aims: Sequence[float], problem: Problem | None = None) -> list[Candidate]:
        """A plan for each aim within reach, in rising order. `problem` is the whole with more firm lots."""
        problem = problem or self.whole
        if self._uncertainty is None:
            plans = decomposition.search(problem, aims, self._run)
        else:
            plans = self._search_uncertain(aims, problem, self._uncertainty)
        return [self.candidate(plan, aim) for plan, aim in zip(plans, aims, strict=False)]

    def candidate(self, plan: Plan, aim: float) -> Candidate:
        spans = [
            Plan.of(span, plan.lots[:, : len(span.periods)], plan.disposals[:, : len(span.periods)])
            for span in (self.whole, self.problem, self.first)
        ]
        gauges = [gauge.hurried() if self._run.stopping else gauge for gauge in self.gauges]
        whole, window, first = [gauge.read(span).stated() for gauge, span in zip(gauges, spans, strict=False)] or spans
        return Candidate(whole, window, first, aim)

    def wary(self) -> "Window | None":
        """The whole, with slow movers' demand certain but fading; None if the history shows no need.

        A plan that is made once must buy for every sale that may come. One that is made again next period can wait
        and see, which pays if slow movers' rates drift. Counting later sales for less makes it wait.
        """
        problem, uncertainty = self.whole, self._uncertainty
        if uncertainty is None or problem.scenarios:
            return None
        cv = item_cvs(problem, uncertainty)[0]
        slow = (cv > _SLOW_CV) & problem.demand.any(axis=1)
        rate = min(_FADING_PER_DRIFT * (drift(problem.history[slow]) - _DRIFT_BY_CHANCE), _MOST_FADING)
        if rate <= 0:
            return None
        fading = np.exp(-rate * np.outer(cv * slow, np.arange(len(problem.periods))))
        problem = replace(problem, demand=problem.demand * fading, demand_cv=cv * ~slow)
        uncertain = any(cvs.any() for cvs in item_cvs(problem, uncertainty))
        window = Window(problem, self._run, uncertainty if uncertain else None, 0)
        window.near = self.near
        return window

    def slow_to_scrap(self, found: Candidate, lots: Ints) -> Candidate:
        """`found`, scrapping in its first period only what it would also scrap with these `lots` in the window.

        Disposals are chosen as if a unit that is kept were held to the very end, and every later lot were sure to
        come. Neither holds where the next plan may scrap it, or not buy.
        """
        if self._trimming_demand is None:
            return found
        horizon = len(self.problem.periods)
        demand = np.ascontiguousarray(self._trimming_demand[:, :horizon])
        disposals = found.whole.disposals.copy()
        other = trimmed(Plan.of(self.problem, lots[:, :horizon]), demand, 0.0)
        parts = trimmable(self.problem)
        disposals[parts, 0] = np.minimum(disposals[parts, 0], other.disposals[parts, 0])
        return self.candidate(Plan.of(self.whole, found.whole.lots, disposals), found.aim)

    def _search_uncertain(self, aims: Sequence[float], problem: Problem, uncertainty: Uncertainty) -> list[Plan]:
        spread = load_spread(problem, uncertainty, [self._usual])
        plans = decomposition.search(problem, aims, self._run, scenarios=self._search_demand, load_spread=spread)
        if (demand := self._trimming_demand) is None:
            return plans
        points = [standing(self.gauges[0].hurried().read(plan).stated()) for plan in plans]
        prices = sale_prices(points) / (problem.weighted_demand or 1) * (np.array(aims[: len(plans)]) > 0)
        return [trimmed(plan, demand, price) for plan, price in zip(plans, prices, strict=True)]

    @cached_property
    def _usual(self) -> Plan:
        """It shows the size and the rhythm of the lots."""
        return reverse_mrp.plan(self.whole)

    @cached_property
    def _search_demand(self) -> Floats | None:
        return self._scenarios(affordable(self.whole))

    @cached_property
    def _trimming_demand(self) -> Floats | None:
        """Shape (parts, periods, scenarios)."""
        count = affordable(self.whole, _TRIMMING_CELLS, _TRIMMING_SCENARIOS)
        demand = self._scenarios(count) if len(trimmable(self.whole)) else None
        return None if demand is None else np.ascontiguousarray(demand.transpose(1, 2, 0))

    def _scenarios(self, count: int) -> Floats | None:
        problem, rng = self.whole, np.random.default_rng([self._run.options.seed, Stream.SEARCH, count])
        layers = problem.scenario_demand if problem.scenarios else problem.demand[None]
        some = layers[rng.permutation(len(layers))[:count]]
        return search_scenarios(problem, self._uncertainty or Uncertainty(), some, self._usual, count, rng)


def _looking_ahead(problem: Problem, count: int) -> Problem:
    """Demand after the window is its average; or, if that of the window is a forecast, the forecast further on."""
    longer = extended(problem, count, returns=True)
    if not count or (bare := without_forecast(problem)) is problem:
        return longer
    later = forecast(extended(bare, count)).problem.demand[:, -count:]
    return replace(longer, demand=np.hstack([problem.demand, later]))
