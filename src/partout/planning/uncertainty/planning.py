"""Planning for uncertainty: the front of expected cost, or profit, against expected service.

Three separate sets of scenarios are used. The engine optimises on the first, its plans are made to land on their
levels on the second, and the figures that are stated come from the third. The planner's own scenarios cannot be drawn
anew: the second and third set then share those that were held out of the search.
"""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from typing import TypeVar

import numpy as np

from partout.analysis.risk.simulator import Simulator, Stream
from partout.methods import decomposition
from partout.methods.ceiling import describe
from partout.methods.run import Run
from partout.model.arrays import Floats
from partout.model.errors import InputError
from partout.model.front import WHOLE_PERCENTS, Ceiling, Front, assemble, efficient
from partout.model.plan import Plan, meets, standing
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty, is_sample, item_cvs
from partout.planning.uncertainty.gauge import Gauge, Reading
from partout.planning.uncertainty.landing import MARGIN, land, scaled
from partout.planning.uncertainty.sampling import affordable, load_spread, search_scenarios, split_scenarios
from partout.planning.uncertainty.trimming import sale_prices, trimmable, trimmed

_T = TypeVar("_T")

_FORECAST_SHARE, _SEARCH_SHARE, _LANDING_SHARE = 0.2, 0.7, 0.6
"""The part of the time that is left which each stage may use. The rest is for measuring."""

_TRIMMING_CELLS, _TRIMMING_SCENARIOS = 1_000_000, 192
"""The most that disposals are chosen on. With the lots fixed, a scenario costs far less than in the search."""

_TOP_PRICES = (2, 8, 32)
"""The top plan's lots cannot grow, but at these multiples of its price it keeps more parts, and so serves more."""

_NEAR_BEST = (-0.2, -0.1, -0.05, 0.05, 0.1, 0.2)
"""The most profitable plan has no level to land on, so it is tried with its lots grown by these shares."""

_LADDER = (0.0, 0.02, 0.05, 0.1, 0.2, 0.4)
"""For a level that was asked for, the search also aims these shares of the way from it to 100%, as it flatters."""


def solve_uncertain(problem: Problem, run: Run, uncertainty: Uncertainty) -> Front:
    if not isinstance(uncertainty, Uncertainty):
        raise InputError(f"Expected an Uncertainty, such as partout.Uncertainty(demand_cv=0.3); got {uncertainty!r}.")
    record: dict[str, object] = {"uncertainty": asdict(uncertainty)}
    if not (problem.scenarios or any(cvs.any() for cvs in item_cvs(problem, uncertainty))):
        front = decomposition.solve(problem, run)
        certain = tuple(Reading(plan, plan.service_level, plan.cost, plan.revenue).stated() for plan in front)
        return replace(front, plans=certain, settings={**front.settings, **record})

    seed, service = run.options.seed, run.options.service
    rng = np.random.default_rng([seed, Stream.SEARCH])
    searched, held_out = split_scenarios(problem, rng)
    with run.share(_FORECAST_SHARE):
        forecast = efficient(decomposition.search(problem, service if service == (0,) else None, run))
    tuning = Gauge(Simulator(problem, uncertainty, held_out), seed, Stream.TUNING)
    tuning = tuning.sized([forecast[len(forecast) * quarter // 4] for quarter in (1, 2, 3)] + forecast[-1:])
    measuring = replace(tuning, stream=Stream.MEASURING)

    found: list[Plan] = []
    if not run.stopping:
        scenarios = search_scenarios(problem, uncertainty, searched, forecast[-1], affordable(problem), rng)
        levels = _search_levels(service, MARGIN * tuning.read(forecast[len(forecast) * 3 // 4]).error)
        with run.share(_SEARCH_SHARE):
            spread = load_spread(problem, uncertainty, forecast)
            found = decomposition.search(problem, levels, run, scenarios=scenarios, load_spread=spread)
    if run.stopping:
        tuning = tuning.hurried()

    with run.share(_LANDING_SHARE):
        # The forecast's plans compete too, so the front is nowhere worse than they are.
        plans = _distinct([*found, *forecast])
        if len(trimmable(problem)) and not run.stopping:
            count = affordable(problem, _TRIMMING_CELLS, _TRIMMING_SCENARIOS)
            demand = search_scenarios(problem, uncertainty, searched, forecast[-1], count, rng)
            plans = _distinct(plans + _with_disposals_for(demand, plans, tuning, run))
        known = _read(tuning, plans, run, "testing plans", hurry=True)
        if problem.priced and not run.stopping:
            best = min(known, key=lambda reading: reading.net_cost).plan
            near = [plan for growth in _NEAR_BEST if (plan := scaled(best, growth, tuning))]
            known += _read(tuning, _distinct(near), run, "testing plans", hurry=True)
        top = max(known, key=lambda reading: (reading.service, -reading.net_cost))
        wanted = service or WHOLE_PERCENTS
        landed = _each(lambda level: land(level, known, tuning, run), wanted, run, "landing on the levels")
    if run.stopping:
        measuring = measuring.hurried()
    kept = [reading.plan for reading in [*landed, top]]
    measured = _read(measuring, kept + forecast, run, "measuring on fresh scenarios")
    chosen, baseline = measured[: len(kept)], measured[len(kept) :]
    for level, reading in zip(wanted, chosen.copy(), strict=False):
        if service and reading.service < level:
            chosen.append(measuring.read(land(level, known + landed, tuning, run, 3 * MARGIN).plan))

    front = assemble(problem, "decomposition", [reading.stated() for reading in chosen], service)
    errors = (reading.error_as_sample if is_sample(problem) else reading.error for reading in chosen)
    record |= {"measured_on": measuring.scenarios, "service_standard_error": max(errors)}
    return replace(
        front,
        ceiling=None if service and not front.unreached else _ceiling(front[-1], forecast[-1], run),
        forecast_only=tuple(standing(plan) for plan in efficient(reading.stated() for reading in baseline)),
        settings=record,
    )


def _with_disposals_for(demand: Floats | None, plans: list[Plan], gauge: Gauge, run: Run) -> list[Plan]:
    """The plans with disposals that suit `demand`, each at the price of a sale on its part of the front."""
    if demand is None:
        return []
    readings = _read(gauge.hurried(), plans, run, "choosing disposals")
    top = max(readings, key=lambda reading: reading.service).plan
    prices = sale_prices([(reading.service, reading.net_cost) for reading in readings]) / (
        top.problem.weighted_demand or 1
    )
    pairs = [*zip(plans, prices.tolist(), strict=True), *((top, times * prices.max()) for times in _TOP_PRICES)]
    by_part = np.ascontiguousarray(demand.transpose(1, 2, 0))
    keeping_all = Plan.of(top.problem, top.lots)
    return [*(trimmed(plan, by_part, price) for plan, price in pairs if not run.stopping), keeping_all]


def _distinct(plans: Iterable[Plan]) -> list[Plan]:
    """Only repeats can go: a plan with safety stock is dominated on the forecast, and may yet be the best."""
    return list({(plan.lots.tobytes(), plan.cost, plan.service_level): plan for plan in plans}.values())


def _search_levels(service: Sequence[float] | None, margin: float) -> list[float]:
    if service == (0,):
        return [0.0]
    if service is None:
        return sorted({0.0, *(min(level + margin, 1.0) for level in WHOLE_PERCENTS[1:])})
    aims = [min(level + margin, 1.0) if level else 0.0 for level in service]
    return sorted({aim + share * (1 - aim) for aim in aims for share in _LADDER})


def _read(gauge: Gauge, plans: Sequence[Plan], run: Run, stage: str, *, hurry: bool = False) -> list[Reading]:
    """A reading of each plan. With `hurry`, those left when time is up are read on fewer scenarios."""

    def read(plan: Plan) -> Reading:
        return (gauge.hurried() if hurry and run.stopping else gauge).read(plan)

    distinct = list(dict.fromkeys(plans))
    readings = dict(zip(distinct, _each(read, distinct, run, stage), strict=True))
    return [readings[plan] for plan in plans]


def _each(work: Callable[[_T], Reading], items: Sequence[_T], run: Run, stage: str) -> list[Reading]:
    readings: list[Reading] = []
    with ThreadPoolExecutor(run.options.threads) as pool:
        for reading in pool.map(work, items):
            readings.append(reading)
            run.report(stage, len(readings) / len(items))
    return readings


def _ceiling(top: Plan, forecast_top: Plan, run: Run) -> Ceiling | None:
    """No limit on expected service is proven, but what holds the forecast's top down holds this one down too."""
    if meets(top, 1.0):
        return None
    causes = () if meets(forecast_top, 1.0) else describe(top.problem, forecast_top, 1.0, run).causes
    return Ceiling(standing(top)[0], 1.0, causes)
