"""Summing up scenarios as they pass, in fixed memory.

What is summed is each scenario's difference from the run in which all goes to plan. That keeps the sums small and
precise, and makes the result the plan's own figures, to the last digit, where nothing differs.
"""

import math
from dataclasses import astuple

import numpy as np

from partout.analysis.risk.findings import CentreRisk, Distribution, PartRisk, PeriodRisk, Risk
from partout.analysis.risk.kernel import CENTRE_CUTS, CENTRE_EXTRA_TIME, EXTRA_TIME, LOST, UNITS_CUT, WANTED, Record
from partout.model.arrays import Floats
from partout.model.costing import TOLERANCE, Costs
from partout.model.plan import SERVICE_TOLERANCE, Plan
from partout.model.uncertainty import Uncertainty

KEPT = 100_000
"""Percentiles and histograms come from the first so many scenarios; all other figures from every one."""

_BARS = 40
"""Enough to show a distribution's shape, and still smooth with a few thousand scenarios."""


def served(lost: Floats, wanted: Floats) -> Floats:
    """The service level, which is 1 where nothing is wanted."""
    return np.clip(1 - lost / np.where(wanted > 0, wanted, np.inf), 0, 1)


class _Figure:
    """One number per scenario, near `planned`."""

    def __init__(self, planned: float, lowest: float = -math.inf, highest: float = math.inf) -> None:
        self._planned, self._limits = planned, (lowest, highest)
        self._kept = np.empty(KEPT)
        self._count, self._sum, self._squares = 0, 0.0, 0.0
        self._least, self._most = math.inf, -math.inf

    def add(self, differences: Floats) -> Floats:
        values = np.clip(self._planned + differences, *self._limits)
        room = self._kept[self._count : self._count + len(values)]
        room[:] = values[: len(room)]
        self._count += len(values)
        self._sum += float(differences.sum())
        self._squares += float((differences**2).sum())
        self._least, self._most = min(self._least, float(values.min())), max(self._most, float(values.max()))
        return values

    def distribution(self) -> Distribution:
        kept, shift = self._kept[: self._count], self._sum / self._count
        p5, p25, median, p75, p95 = np.percentile(kept, [5, 25, 50, 75, 95], method="inverted_cdf").tolist()
        low, high = float(kept.min()), float(kept.max())
        bars = [(low, high, 1.0)]
        if high - low > 1e-9 * max(high, -low):
            counts, edges = np.histogram(kept, _BARS)
            bars = list(zip(edges[:-1].tolist(), edges[1:].tolist(), (counts / len(kept)).tolist(), strict=True))
        return Distribution(
            mean=min(max(self._planned + shift, self._least), self._most),
            standard_deviation=math.sqrt(max(self._squares / self._count - shift**2, 0.0)),
            minimum=self._least,
            p5=p5,
            p25=p25,
            median=median,
            p75=p75,
            p95=p95,
            maximum=self._most,
            histogram=tuple(bars),
        )


class Tally:
    def __init__(self, plan: Plan, to_plan: Record, target: float) -> None:
        """`to_plan` is the one scenario in which nothing strays from the forecast."""
        self.count = 0
        self._plan, self._to_plan, self._target = plan, to_plan, target
        self._least_disposal = -math.inf if (plan.problem.disposal_cost < 0).any() else 0.0
        self._service, self._cost = _Figure(plan.service_level, 0.0, 1.0), _Figure(plan.cost, self._least_disposal)
        self._revenue, self._profit = _Figure(plan.revenue, 0.0), _Figure(plan.profit)
        self._extra = Record(*(np.zeros(values.shape[1:]) for values in to_plan))
        self._met = self._cut = 0
        self._worse = np.zeros(len(plan.problem.parts))
        self._cut_in = np.zeros(len(plan.problem.periods))
        self._cut_at = np.zeros(1 + len(plan.problem.centres))

    def add(self, record: Record) -> None:
        extra = Record(*(values - planned for values, planned in zip(record, self._to_plan, strict=True)))
        for total, values in zip(self._extra, extra, strict=True):
            total += values.sum(axis=0)
        self.count += len(record.costs)
        self._cost.add(extra.costs.sum(axis=1))
        self._revenue.add(extra.revenue)
        self._profit.add(extra.revenue - extra.costs.sum(axis=1))
        levels = self._service.add(_service(record.periods) - _service(self._to_plan.periods))
        self._met += int((levels >= self._target - SERVICE_TOLERANCE).sum())
        self._worse += (extra.lost > TOLERANCE).sum(axis=0)
        cut = record.periods[:, UNITS_CUT] > 0
        self._cut += int(cut.any(axis=1).sum())
        self._cut_in += cut.sum(axis=0)
        self._cut_at += (record.centres[:, CENTRE_CUTS] > 0).sum(axis=0)

    def result(self, uncertainty: Uncertainty, seed: int) -> Risk:
        plan, outcome = self._plan, self._plan.outcome()
        extra = Record(*(total / self.count for total in self._extra))
        planned, expected = self._to_plan.periods, self._to_plan.periods + extra.periods
        shift = float(_service(expected)[0] - _service(planned)[0])
        planned_lost, overtime = outcome.lost.sum(axis=1), outcome.overtime_by_centre
        parts = [
            PartRisk(
                part=plan.problem.parts[i],
                planned_lost=float(planned_lost[i]),
                expected_lost=max(float(planned_lost[i] + extra.lost[i]), 0.0),
                chance_worse=float(self._worse[i] / self.count),
            )
            for i in np.argsort(-plan.problem.weight * extra.lost, kind="stable")
        ]
        periods = [
            PeriodRisk(
                period=plan.problem.periods[t],
                planned_service_level=float(served(planned[0, LOST, t], planned[0, WANTED, t])),
                expected_service_level=float(served(expected[0, LOST, t], expected[0, WANTED, t])),
                extra_lost=float(extra.periods[LOST, t]),
                planned_overtime=float(overtime[:, t].sum()),
                expected_overtime=max(float(overtime[:, t].sum() + extra.periods[EXTRA_TIME, t]), 0.0),
                chance_lot_cut=float(self._cut_in[t] / self.count),
            )
            for t in np.lexsort((-extra.periods[EXTRA_TIME], -extra.periods[LOST]))
        ]
        centres = [
            CentreRisk(
                centre=name,
                planned_overtime=float(overtime[c].sum()),
                expected_overtime=max(float(overtime[c].sum() + extra.centres[CENTRE_EXTRA_TIME, c]), 0.0),
                chance_lot_cut=float(self._cut_at[c] / self.count),
            )
            for c, name in enumerate(plan.problem.work_centres.names)
        ]
        least_costs = astuple(Costs(0, 0, 0, 0, self._least_disposal, 0))
        return Risk(
            plan=plan,
            uncertainty=uncertainty,
            scenarios=self.count,
            seed=seed,
            target=self._target,
            chance_of_target=self._met / self.count,
            expected_service_level=min(max(plan.service_level + shift, 0.0), 1.0),
            service_level=self._service.distribution(),
            cost=self._cost.distribution(),
            expected_costs=Costs(*np.maximum(np.array(astuple(plan.costs)) + extra.costs, least_costs).tolist()),
            chance_lot_cut=self._cut / self.count,
            parts=tuple(parts),
            periods=tuple(periods),
            centres=tuple(centres),
            revenue=self._revenue.distribution() if plan.problem.priced else None,
            profit=self._profit.distribution() if plan.problem.priced else None,
        )


def _service(periods: Floats) -> Floats:
    """Per scenario."""
    return served(periods[:, LOST].sum(axis=1), periods[:, WANTED].sum(axis=1))
