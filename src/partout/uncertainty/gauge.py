"""Measuring expected service and expected cost: on the same scenarios for every plan, so that they compare fairly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from partout.model.plan import Plan
from partout.uncertainty.kernel import LOST, WANTED
from partout.uncertainty.simulator import Simulator, Stream

_STANDARD_ERROR = 0.00025
"""Aimed at for expected service: a twentieth of the half point within which a stated figure must hold."""

_LEAST_CELLS, _MOST_CELLS = 400_000, 20_000_000
"""Work for one reading. The least is too cheap to save on; the most is about a tenth of a second."""

_FEWEST, _MOST = 8, 400_000
"""Scenarios in a reading. A few do for a problem so large that its parts average out."""

_TRIAL = 48
"""Scenarios that show how widely service varies, to within about a tenth."""


class Reading(NamedTuple):
    plan: Plan
    service: float
    cost: float
    error: float
    """The standard error of `service`."""

    def stated(self) -> Plan:
        return replace(self.plan, expected_service_level=self.service, expected_cost=self.cost)


@dataclass(frozen=True)
class Gauge:
    simulator: Simulator
    seed: int
    stream: Stream
    count: int = _TRIAL

    def read(self, plan: Plan) -> Reading:
        count, layers = self.scenarios, self.simulator.layers
        blocks = [
            (record.costs.sum(axis=1), record.periods[:, LOST].sum(axis=1), record.periods[:, WANTED].sum(axis=1))
            for record in self.simulator.records(plan, count, self.seed, self.stream)
        ]
        cost, lost, wanted = np.concatenate(blocks, axis=1)
        if not wanted.any():
            return Reading(plan, 1.0, float(cost.mean()), 0.0)
        share_lost = lost.sum() / wanted.sum()
        # The layers come up equally often, so only the variation within each is a sampling error.
        residuals = (lost - share_lost * wanted).reshape(-1, layers) / wanted.mean()
        variance = residuals.var(axis=0, ddof=1).mean() if count > layers else 0.0
        return Reading(plan, max(float(1 - share_lost), 0.0), float(cost.mean()), math.sqrt(variance / count))

    @property
    def scenarios(self) -> int:
        return self.simulator.balanced(max(self.count, 2 * self.simulator.layers))

    def sized(self, plans: Sequence[Plan]) -> "Gauge":
        """This gauge with as many scenarios as plans like these need."""
        trial = replace(self, count=max(min(_TRIAL, _MOST_CELLS // self.simulator.cells), _FEWEST))
        needed = trial.scenarios * (max(trial.read(plan).error for plan in plans) / _STANDARD_ERROR) ** 2
        cells = self.simulator.cells
        return replace(
            self, count=int(np.clip(np.clip(needed, _LEAST_CELLS / cells, _MOST_CELLS / cells), _FEWEST, _MOST))
        )

    def hurried(self) -> "Gauge":
        """With a sixteenth of the scenarios, for when time is up. The standard error is four times as large."""
        return replace(self, count=max(self.count // 16, _FEWEST // 2))
