"""Measuring expected service and expected cost: on the same scenarios for every plan, so that they compare fairly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from partout.analysis.risk.kernel import LOST, WANTED
from partout.analysis.risk.simulator import Simulator, Stream
from partout.model.arrays import Floats
from partout.model.plan import Plan

_STANDARD_ERROR = 0.0004
"""Aimed at for expected service: under a tenth of the half point within which a stated figure must hold."""

_COST_ERROR = 0.003
"""Aimed at for expected cost, as a share of it or of a larger revenue. It decides where only overtime is uncertain."""

_LEAST_CELLS, _MOST_CELLS = 400_000, 8_000_000
"""Work for one reading. The least is too cheap to save on; the most keeps a front's hundreds of readings to seconds."""

_FEWEST = 8
"""Scenarios in a reading. So few do for a problem so large that its parts average out."""

_TRIAL = 48
"""Scenarios that show how widely service varies, to within about a tenth."""


class Reading(NamedTuple):
    plan: Plan
    service: float
    cost: float
    revenue: float
    error: float = 0.0
    """The standard error of `service`, if the layers of demand are all that can happen."""
    error_as_sample: float = 0.0
    """The same, if they are only a sample of it."""

    @property
    def net_cost(self) -> float:
        return self.cost - self.revenue

    def stated(self) -> Plan:
        revenue = self.revenue if self.plan.problem.priced else None
        return replace(
            self.plan, expected_service_level=self.service, expected_cost=self.cost, expected_revenue=revenue
        )


@dataclass(frozen=True)
class Gauge:
    simulator: Simulator
    seed: int
    stream: Stream
    count: int = _TRIAL

    def read(self, plan: Plan) -> Reading:
        cost, revenue, lost, wanted = self._replayed(plan)
        money = float(cost.mean()), float(revenue.mean())
        if not wanted.any():
            return Reading(plan, 1.0, *money)
        share_lost = lost.sum() / wanted.sum()
        errors = self._errors((lost - share_lost * wanted) / wanted.mean())
        return Reading(plan, max(float(1 - share_lost), 0.0), *money, *errors)

    @property
    def scenarios(self) -> int:
        return self.simulator.balanced(max(self.count, 2 * self.simulator.layers))

    def sized(self, plans: Sequence[Plan]) -> "Gauge":
        """This gauge with as many scenarios as plans like these need."""
        trial = replace(self, count=max(min(_TRIAL, _MOST_CELLS // self.simulator.cells), _FEWEST))
        too_large = 0.0
        for plan in plans:
            cost, revenue = trial._replayed(plan)[:2]
            cost_error = trial._errors((cost - revenue) / (max(abs(cost.mean()), revenue.mean()) or 1))[0]
            too_large = max(too_large, trial.read(plan).error / _STANDARD_ERROR, cost_error / _COST_ERROR)
        cells = self.simulator.cells
        needed = np.clip(trial.scenarios * too_large**2, _LEAST_CELLS / cells, _MOST_CELLS / cells)
        return replace(self, count=max(int(needed), _FEWEST))

    def hurried(self) -> "Gauge":
        """For when time is up: with down to a sixteenth of the scenarios, and so up to four times the error."""
        cheap = min(self.count, _LEAST_CELLS // self.simulator.cells)
        return replace(self, count=max(self.count // 16, cheap, _FEWEST // 2))

    def _replayed(self, plan: Plan) -> Floats:
        """Four rows over the scenarios: cost, revenue, weighted demand lost, and weighted demand."""
        blocks = [
            (record.costs.sum(axis=1), record.revenue, *record.periods[:, [LOST, WANTED]].sum(axis=2).T)
            for record in self.simulator.records(plan, self.scenarios, self.seed, self.stream)
        ]
        return np.concatenate(blocks, axis=1)

    def _errors(self, values: Floats) -> tuple[float, float]:
        """The standard error of the mean, if the layers are all that can happen and if they are a sample."""
        by_layer = values.reshape(-1, self.simulator.layers)
        rounds, layers = by_layer.shape
        # The layers come up equally often, so in the first case only the variation within each is an error.
        within = by_layer.var(axis=0, ddof=1).mean() / len(values) if rounds > 1 else 0.0
        between = by_layer.mean(axis=0).var(ddof=1) / layers if layers > 1 else 0.0
        return math.sqrt(within), math.sqrt(max(within, between))
