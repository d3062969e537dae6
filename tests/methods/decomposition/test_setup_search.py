"""The search over setups, against HiGHS; and the engine on the plants that need it."""

import runpy
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from problems import ADDITIONS, RULES, random_problem

import partout
from partout.methods import highs
from partout.methods.decomposition.effort import effort_for
from partout.methods.decomposition.lp.program import Aim, SizingProgram
from partout.methods.decomposition.network import lay_out
from partout.methods.decomposition.setup_search import worth_sizing
from partout.methods.firm import runnable_lots
from partout.methods.linear.big_m import cost_lot_limits
from partout.methods.linear.formulation import cost_program
from partout.methods.run import Options, Run
from partout.model.costing import simulate, without_prices
from partout.model.plan import net_cost

plant = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "plants.py"))["plant"]


def sized_by_highs(problem, lots, allowance, penalty):
    """The least cost with the setups of `lots` and fractions allowed; infinite if they cannot be run."""
    model, (smallest, _), limits = cost_program(problem, 0, "paper"), problem.lot_range, cost_lot_limits(problem)
    model.program.add_terms(model.service, model.program.add_columns("missed", cost=penalty), -1)
    solver = highs.load(model.program, solve_relaxation=True)
    solver.changeRowBounds(model.service, -np.inf, allowance)
    for r, t in np.argwhere(np.isnan(problem.firm)):
        most = limits.each[r, t] // problem.lot_multiple[r] * problem.lot_multiple[r]
        on = bool(lots[r, t] > 0 and most >= smallest[r])
        solver.changeColBounds(int(model.lots.units[r, t]), on * smallest[r], on * most)
        solver.changeColBounds(int(model.lots.setups[r, t]), on, on)
    answer = highs.minimise(solver, Run(Options()), np.inf)
    return np.inf if answer.solution is None else float(model.program.cost @ answer.solution)


def laid_out(seed):
    rng = np.random.default_rng(seed)
    additions = [name for name in (*ADDITIONS, *RULES) if name == "shared_parts" or rng.random() < 0.5]
    problem = random_problem(seed, additions, products=4, parts_each=(2, 5)[seed % 2], periods=6, demand=40)
    return lay_out(without_prices(problem)[0])


@pytest.mark.parametrize("work", [0, 2_000_000])
@pytest.mark.parametrize("seed", range(8))
def test_the_simplex_method_sizes_lots_as_highs_does_from_one_pattern_to_the_next(seed, work):
    """With work, hundreds of trials are made and taken back on the way."""
    layout, rng = laid_out(seed), np.random.default_rng(seed)
    problem, program, compared = layout.problem, SizingProgram(layout, np.zeros(1, np.int64)), 0
    for share in np.linspace(0, 0.7, 12):
        lots = runnable_lots(problem) + problem.lot_range[0][:, None] * (rng.random(problem.firm.shape) < share)
        lots, allowance = layout.search_lots(lots), rng.random() * problem.weighted_demand
        sized = program.anneal(lots, Aim(allowance, 0.3, 1000.0), work, rng)
        if np.isfinite(sized.cost):
            lots, compared = np.ceil(sized.lots - 1e-6), compared + 1
        # The final solve holds the level with a hundred times the penalty.
        truth = sized_by_highs(problem, layout.problem_lots(lots), allowance, 30.0)
        assert sized.cost + layout.fixed_cost == pytest.approx(truth, rel=1e-5, abs=1e-3)
    assert compared


@pytest.mark.parametrize("seed", range(8))
def test_the_program_rounds_to_whole_lots_that_can_be_run(seed):
    layout, rng = laid_out(seed), np.random.default_rng(seed)
    problem, program = layout.problem, SizingProgram(layout, np.zeros(1, np.int64))
    start, aim = layout.search_lots(runnable_lots(problem)), Aim(0.8 * problem.weighted_demand, 100.0, 1000.0)
    sized = program.anneal(start, aim, 2_000_000, rng)
    whole = program.anneal(sized.lots, aim, 0, rng, whole=True)
    assert whole.lots == pytest.approx(np.rint(whole.lots), abs=1e-6)
    assert not simulate(problem, layout.problem_lots(np.rint(whole.lots))).breaches
    assert sized.cost <= whole.cost + 1e-6 * abs(whole.cost) < np.inf


def test_a_plan_with_too_many_lots_for_the_work_or_the_memory_is_not_sized():
    effort = effort_for(lay_out(dense(0)), 1)._replace(total=1e9, sizing=1e7, starting_lots=0)
    assert worth_sizing(np.full((10, 10), 50.0), effort)
    assert not worth_sizing(np.full((10, 11), 50.0), effort)
    assert not worth_sizing(np.full((10, 10), 50.0), effort._replace(starting_lots=1))
    assert not worth_sizing(np.full((40, 40), 50.0), effort._replace(sizing=1))


def dense(seed):
    """Five products that each yield all of six parts, in lots of dozens."""
    rng = np.random.default_rng(seed)
    return partout.Problem(
        products=list("ABCDE"),
        parts=list("uvwxyz"),
        periods=list("12345"),
        setup_cost=rng.integers(200, 900, 5),
        operation_time=1,
        holding_cost=rng.integers(1, 5, 6),
        yield_product=np.repeat(range(5), 6),
        yield_part=np.tile(range(6), 5),
        yield_quantity=rng.integers(1, 7, 30),
        demand=rng.integers(100, 500, (6, 5)),
    )


@pytest.mark.parametrize("seed", range(2))
def test_products_that_yield_the_same_parts_are_mixed_as_the_optimum_mixes_them(seed):
    """Moves of one or two lots at a time stop several percent short here."""
    (found,) = partout.solve(dense(seed), service=1)
    (best,) = partout.solve(dense(seed), service=1, method="exact")
    assert best.status == "optimal"
    assert found.cost == pytest.approx(best.cost, rel=2e-3)


def test_threads_change_no_plan_where_setups_are_searched():
    problem = replace(dense(2), capacity=110, max_overtime=0)
    one, three = (partout.solve(problem, service=[0.8, 0.9], threads=threads) for threads in (1, 3))
    assert [plan.lots.tolist() for plan in one] == [plan.lots.tolist() for plan in three]


@pytest.mark.parametrize("seed", [9, 21, 26, 28])
def test_a_sample_of_the_varied_plants_is_within_a_percent_of_the_exact_method(seed):
    problem = plant(seed)
    front = partout.solve(problem)
    levels = [np.floor(share * front[-1].service_level) / 100 for share in (50, 88, 100)]
    settings = partout.ExactSettings(level_time_limit=1)
    for best in partout.solve(problem, method="exact", service=levels, settings=settings, seed=1):
        assert net_cost(front.at(best.service_target)) <= net_cost(best) + 0.01 * best.cost
