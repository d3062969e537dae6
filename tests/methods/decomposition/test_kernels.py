"""The engine's compiled costing against the plain definition."""

from dataclasses import replace

import numpy as np
import pytest
from problems import ADDITIONS, RULES, random_problem, random_rules

from partout.methods.decomposition import phases
from partout.methods.decomposition.archive import allowance_for, new_archive
from partout.methods.decomposition.disposals import lots_and_disposals
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.local_search import LocalSearch, Solution, no_prices
from partout.methods.decomposition.network import lay_out
from partout.model.costing import simulate, without_prices


def problem_for(seed, without=()):
    """Eleven parts a product fill one block of lanes and part of the next. Forty are searched by their slopes."""
    additions = [name for name in (random_rules(seed) if seed else ADDITIONS + RULES) if name not in without]
    return without_prices(
        random_problem(seed, additions, products=4, parts_each=40 if seed >= 40 else (2, 11)[seed % 2], periods=6)
    )[0]


def search_on(layout, seed=0):
    return LocalSearch(layout, np.zeros(1, np.int64), (seed,))


@pytest.mark.parametrize("seed", range(40))
def test_any_lots_cost_what_the_definition_says(seed):
    problem = problem_for(seed, without=["disposal", "scrap_revenue", "firm"])
    layout, rng = lay_out(problem), np.random.default_rng(seed)
    search = search_on(layout)
    for _ in range(20):
        shape = problem.firm.shape
        lots = layout.search_lots(rng.integers(0, 7, shape) * (rng.random(shape) < rng.random((shape[0], 1))))
        search.begin(Solution(lots, no_prices(layout)))
        search.evaluate()
        outcome = simulate(problem, layout.problem_lots(lots))
        assert not any(breach.rule == "lot size" for breach in outcome.breaches)
        lacks_stock = any(breach.rule == "stock" for breach in outcome.breaches)
        assert (search.totals["short"] > 0) == lacks_stock
        assert search.state.time["load"] == pytest.approx(outcome.load_by_centre.ravel())
        if not lacks_stock:
            assert search.totals["cost"] == pytest.approx(outcome.costs.total - outcome.costs.overtime)
            assert search.totals["lost"] == pytest.approx(problem.weight @ outcome.lost.sum(axis=1), abs=1e-7)


@pytest.mark.parametrize("seed", range(48))
def test_what_a_search_stores_costs_what_it_believed(seed):
    """Costs are updated move by move, thousands of times, and with disposals they are read off a curve."""
    problem = problem_for(seed)
    layout, levels = lay_out(problem), np.linspace(0, 1, 21)
    search = search_on(layout, seed)
    search.archive = archive = new_archive(layout, allowance_for(layout, levels))
    search.run(phases.evaluation())
    for level in (6, 12):
        search.aim(level)
        search.settle(300_000, effort_for(layout, 1))
    stored = np.flatnonzero(np.isfinite(archive.found))
    assert len(stored) > 1
    firm = simulate(problem, layout.firm).costs
    for k in stored:
        outcome = simulate(problem, *lots_and_disposals(layout, search, archive.lots[k], archive.allowance[k]))
        assert not outcome.breaches
        assert outcome.service_level >= levels[k] - 1e-10
        cost = outcome.costs.total - firm.setup - firm.unit
        if problem.disposable.any():
            # Keeping a unit whole may add a little. A dearer way to dispose may have been stored, never a cheaper one.
            assert cost <= archive.found[k] + 0.0021 * abs(archive.found[k]) + 1e-6
        else:
            assert cost == pytest.approx(archive.found[k], rel=1e-9)


@pytest.mark.parametrize("seed", range(6))
def test_scenarios_cost_their_mean(seed):
    problem = random_problem(seed, ["shared_parts", "weights", "lost_sale_cost", "lead_time"])
    rng = np.random.default_rng(seed)
    scenarios = rng.integers(0, 12, (5, *problem.demand.shape)).astype(float)
    layout, lots = lay_out(problem, scenarios), rng.integers(0, 5, (3, 4))
    search = search_on(layout)
    search.begin(Solution(lots, no_prices(layout)))
    search.evaluate()
    costs = [simulate(replace(problem, demand=demand), lots[layout.position]).costs for demand in scenarios]
    assert search.totals["cost"] == pytest.approx(np.mean([cost.total - cost.overtime for cost in costs]))
