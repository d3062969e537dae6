"""Making a plan land on a level of expected service.

The search flatters its plans, having seen their scenarios, so they miss their levels by a little. Scaling a plan's
lots mends that at almost the cost of searching again: near an optimum, service has one price in every direction.
"""

from collections.abc import Sequence

import numpy as np

from partout.methods.run import Run
from partout.model.costing import net_arrivals
from partout.model.errors import InputError
from partout.model.plan import SERVICE_TOLERANCE, Plan
from partout.planning.uncertainty.gauge import Gauge, Reading

MARGIN = 4.0
"""Standard errors by which a plan must clear its level, to clear it in truth and again on other scenarios."""

_CLOSE = 0.0004
"""An overshoot in service that is not worth another try."""

_TRIES = 6
_FIRST_SLOPE = 0.6
"""Service gained per share that the lots grow, until two readings tell better."""


def land(level: float, known: Sequence[Reading], gauge: Gauge, run: Run, margin: float = MARGIN) -> Reading:
    """The plan of least net cost found that safely meets `level`; or, if none does, the one that comes nearest."""

    def excess(reading: Reading) -> float:
        return reading.service - (margin * reading.error if level else 0.0) - level + SERVICE_TOLERANCE

    def best(readings: Sequence[Reading]) -> Reading:
        return min(readings, key=lambda reading: (max(-excess(reading), 0.0), reading.net_cost))

    found = best(known)
    # With random demand no lot is large enough for 100%, though a sample might say so.
    if level == 0 or (level == 1 and found.error > 0):
        return found
    cheaper = [reading for reading in known if reading.net_cost < found.net_cost]
    if excess(found) >= 0 and not cheaper:
        return found
    starts = [found, *([best(cheaper)] if excess(found) >= 0 else [])]
    for start in sorted(starts, key=lambda reading: abs(excess(reading))):
        tried = {0.0: start}
        while len(tried) <= _TRIES and not (0 <= excess(found) <= _CLOSE or run.stopping):
            growth = _next_growth({step: excess(reading) - _CLOSE / 2 for step, reading in tried.items()})
            plan = None if growth is None else scaled(start.plan, growth, gauge)
            if growth is None or plan is None:
                break
            same = (reading for reading in tried.values() if np.array_equal(reading.plan.lots, plan.lots))
            tried[growth] = next(same, None) or gauge.read(plan)
            found = best([found, tried[growth]])
    return found


def _next_growth(misses: dict[float, float]) -> float | None:
    """The next guess at the growth whose miss is 0, from those tried; None if it lies beyond halving or doubling."""
    under = max((growth for growth, miss in misses.items() if miss < 0), default=None)
    over = min((growth for growth, miss in misses.items() if miss >= 0), default=None)
    if under is not None and over is not None:
        return under + (over - under) * min(max(misses[under] / (misses[under] - misses[over]), 0.1), 0.9)
    *earlier, last = misses
    if not earlier:
        return min(max(-misses[last] / _FIRST_SLOPE, -0.5), 1.0) or None
    step, gained = last - earlier[-1], misses[last] - misses[earlier[-1]]
    # Whole lots make service rise in steps, and a level stretch says only to go further.
    further = min(-misses[last] / gained, 3.0) if gained * step > 0 else 3.0
    growth = last + step * further
    return growth if -0.5 <= growth <= 1 and growth not in misses else None


def scaled(plan: Plan, growth: float, gauge: Gauge) -> Plan | None:
    """The plan with its free lots larger by the share `growth`, as far as stock, time and lot sizes allow."""
    problem, free, step = plan.problem, np.isnan(plan.problem.firm), plan.problem.lot_multiple[:, None]
    # Products round at different points, so that together they grow smoothly.
    dither = (np.arange(len(plan.lots))[:, None] * (5**0.5 - 1) / 2 + 0.5) % 1
    steps = np.diff(np.floor((free * plan.lots / step).cumsum(axis=1) * (1 + growth) + dither), axis=1, prepend=0)
    smallest, largest = (limit[:, None] for limit in problem.lot_range)
    lots = np.where(free, np.where(steps > 0, np.clip(steps * step, smallest, largest), 0.0), plan.lots)
    lots, disposals = gauge.simulator.runnable(lots, np.zeros(plan.disposals.shape))
    if plan.disposals.any():
        # What was all scrapped as it arrived still is, however much more of it there is.
        before, after = net_arrivals(problem, plan.lots.astype(np.float64)), net_arrivals(problem, lots)
        whole = (plan.disposals > 0) & (plan.disposals >= before) & (before > 0)
        lots, disposals = gauge.simulator.runnable(lots, np.maximum(plan.disposals + whole * (after - before), 0))
    try:
        return Plan.of(problem, lots, disposals)
    except InputError:
        return None
