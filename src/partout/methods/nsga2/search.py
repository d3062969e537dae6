"""From a problem to a front: check that NSGA-II suits it, run the generations, and cost the survivors."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace
from functools import partial

import numpy as np

from partout.methods import decomposition
from partout.methods.nsga2.encoding import encode
from partout.methods.nsga2.evolution import Rules, evolve
from partout.methods.nsga2.fitness import VIOLATION
from partout.methods.nsga2.population import empty_population
from partout.methods.nsga2.survival import RANK, box
from partout.methods.run import Run
from partout.methods.settings import Nsga2Settings
from partout.model.arrays import Ints
from partout.model.errors import InputError
from partout.model.front import Ceiling, Front, assemble, efficient
from partout.model.plan import Plan, meets
from partout.model.problem import Problem

_MOST_BYTES = 2**31
"""The memory that a population may take."""

_BYTES_PER_PLAN = 150
"""What a plan takes beside its genes and its families' figures."""

_WORK_PER_CALL = 5e7
"""Cells of work between returns to Python, which shows progress and hears Ctrl-C: some hundredths of a second."""

_CELLS_PER_THREAD = 50_000
"""Parts times periods. On smaller arrays NumPy holds the GIL most of the time, and threads only get in the way."""

_COSTING_THREADS = 4
"""Costing a large plan by the model is bound by memory, so more threads would only use more of it."""

_START_SHARE = 0.6
"""The part of a time limit that the default method gets to find plans to start from."""


def solve(problem: Problem, run: Run, settings: Nsga2Settings | None = None) -> Front:
    """The efficient plans of the last generation."""
    settings = settings or Nsga2Settings()
    _refuse_what_does_not_fit(problem, settings)
    starts = _engine_plans(problem, run, settings.population) if settings.hybrid in ("start", "both") else []
    survivors = _survivors(problem, run, settings, starts) if problem.products else []
    # Crowding may have pushed out a start that nothing beats. Taking nothing apart is always feasible.
    plans = efficient([*survivors, *starts]) or [Plan.of(problem, 0)]
    if settings.epsilon and run.options.service is None:
        plans = _thinned(plans, settings.epsilon)
    front = assemble(problem, "nsga2", plans, run.options.service, keep_all=True)
    ceiling = None if meets(plans[-1], 1.0) else Ceiling(plans[-1].service_level, upper_bound=1.0)
    return replace(front, ceiling=ceiling, settings=asdict(settings))


def _refuse_what_does_not_fit(problem: Problem, settings: Nsga2Settings) -> None:
    faults = list(_additions(problem))
    if problem.disposable.any():
        faults.append(
            f'Part "{problem.parts[problem.disposable.argmax()]}" has a disposal_cost, and the nsga2 method cannot '
            "plan disposal: its chromosome holds only lots. Use the decomposition method, which is the default."
        )
    size = 2 * settings.population * (8 * len(problem.products) * (len(problem.periods) + 3) + _BYTES_PER_PLAN)
    if size > _MOST_BYTES:
        faults.append(
            f"A population of {settings.population:,} needs {size / 2**30:,.1f} GB on this problem, and the nsga2 "
            f"method's limit is {_MOST_BYTES / 2**30:g} GB. Use a smaller population, or the decomposition method."
        )
    if faults:
        raise InputError(*faults)


def _additions(problem: Problem) -> Iterator[str]:
    """A refusal for each use of prices and shop rules."""
    uses = [
        ("Part", problem.parts, "a sale_price", problem.sale_price > 0),
        ("Product", problem.products, "a min_lot", problem.min_lot > 1),
        ("Product", problem.products, "a lot_multiple", problem.lot_multiple > 1),
        ("Product", problem.products, "a max_lot", np.isfinite(problem.max_lot)),
        ("Product", problem.products, "a firm lot", ~np.isnan(problem.firm).all(axis=1)),
        ("Product", problem.products, "an entry in takes", np.array([bool(item) for item in problem.takes])),
        ("Work centre", problem.centres, "a capacity", np.isfinite(problem.centre_capacity).any(axis=1)),
    ]
    for kind, names, addition, used in uses:
        if used.any():
            yield (
                f'{kind} "{names[used.argmax()]}" has {addition}, which the nsga2 method cannot plan for. '
                "Use the decomposition method, which is the default."
            )


def _engine_plans(problem: Problem, run: Run, size: int) -> list[Plan]:
    """The default method's plans for the levels asked for, and for levels spread evenly from none to full service."""
    levels = sorted({*np.linspace(0, 1, min(size, 101)).tolist(), *(run.options.service or ())})
    with run.share(_START_SHARE):
        return efficient(decomposition.search(problem, levels, run))


def _survivors(problem: Problem, run: Run, settings: Nsga2Settings, starts: list[Plan]) -> list[Plan]:
    """The feasible plans of the last generation's first front."""
    plant, products = encode(problem, settings.lot_cover)
    population, scratch = empty_population(plant, settings.population, run.options.seed)
    given = min(len(starts), settings.population)
    for slot, k in enumerate(np.linspace(0, len(starts) - 1, given).round().astype(int)):
        population.lots[slot] = starts[k].lots[products]
    local_search = settings.hybrid in ("local-search", "both")
    rules = Rules(settings.crossover, settings.mutation, settings.mutated_genes, settings.epsilon, local_search, given)

    cells = (int(np.diff(plant.first_part).max()) + len(products)) * len(problem.periods) + _BYTES_PER_PLAN
    stride = max(int(_WORK_PER_CALL / (settings.population * cells)), 1)
    end = settings.generations + 1
    for start in range(0, end, stride):
        evolve(plant, population, scratch, rules, start, min(start + stride, end), run.stop)
        run.report("evolving", min(start + stride, end) / end)
        if start + stride < end and run.stopping:
            break

    slots = population.order[: settings.population]
    slots = slots[(population.standing[slots, RANK] == 0) & (population.score[slots, VIOLATION] == 0)]
    distinct = {population.score[slot].tobytes(): slot for slot in slots}
    schedules = [population.lots[slot, np.argsort(products)] for slot in distinct.values()]
    threads = min(run.options.threads, _COSTING_THREADS, 1 + problem.demand.size // _CELLS_PER_THREAD)
    with ThreadPoolExecutor(threads) as pool:
        return [plan for plan in pool.map(partial(_plan, problem), schedules) if plan]


def _plan(problem: Problem, lots: Ints) -> Plan | None:
    try:
        return Plan.of(problem, lots)
    except InputError:
        # With very large fractional stocks, rounding can make the model reject a plan that the kernel accepted.
        return None


def _thinned(plans: list[Plan], epsilon: float) -> list[Plan]:
    """Of efficient plans, the cheapest in each box that no other box dominates."""
    kept: list[Plan] = []
    cheapest = np.inf
    boxes = [box(1 - plan.service_level, plan.cost, epsilon) for plan in plans]
    for (_, cost), plan in sorted(zip(boxes, plans, strict=True), key=lambda pair: (pair[0], pair[1].cost)):
        if cost < cheapest:
            kept.append(plan)
            cheapest = cost
    return kept[::-1]
