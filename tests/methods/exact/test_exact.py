"""The exact method finds optima, and claims no more than it has proven."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from plain_mip import highest_service, least_cost
from plants import plant
from problems import ADDITIONS, RULES, cheapest, every_plan, random_additions, random_problem
from tangles import tangled_shop

import partout
from partout.methods.exact import sweep
from partout.methods.exact.level import solve_level
from partout.methods.linear import tracing
from partout.methods.run import Options, Run
from partout.model.plan import net_cost

both_formulations = pytest.mark.parametrize("formulation", ["strong", "paper"])


def exact(problem, formulation="strong", level_time_limit=None, **options):
    settings = partout.ExactSettings(formulation=formulation, level_time_limit=level_time_limit)
    return partout.solve(problem, method="exact", settings=settings, threads=1, **options)


def cold(problem, level, formulation):
    """One level without a start, so that the engine's plan cannot hide a wrong program."""
    attempt = solve_level(problem, level, formulation, None, Run(Options()), 60)
    assert attempt.bound == pytest.approx(net_cost(attempt.plans[-1]), abs=1e-4)
    return attempt.plans[-1]


@both_formulations
def test_default_levels_are_the_papers_and_match_brute_force(formulation):
    """Each plan is the optimum for its target, and is proven so."""
    problem = random_problem(4, ("lost_sale_cost", "fractional_yield"), products=1, periods=2, demand=5)
    truth = every_plan(problem, 34)
    front = exact(problem, formulation)
    for tenth in range(11):
        assert front.at(tenth / 10).cost == pytest.approx(cheapest(truth, tenth / 10))
    for plan in front:
        assert plan.status == "optimal"
        assert plan.lower_bound == pytest.approx(cheapest(truth, plan.service_target))
    assert front.settings["formulation"] == formulation


@pytest.mark.parametrize("seed", range(10))
def test_both_formulations_match_a_plain_program_with_any_mix_of_additions(seed):
    """Tight big-M values, netting and tracing must never cut off the optimum."""
    problem = random_problem(seed, ADDITIONS if seed == 0 else random_additions(seed), products=2, periods=3, demand=6)
    level = 0.9 * partout.solve(problem, method="reverse-mrp")[0].service_level
    truth = least_cost(problem, level)
    for formulation in "strong", "paper":
        assert cold(problem, level, formulation).cost == pytest.approx(truth)


@pytest.mark.parametrize("seed", range(24))
def test_prices_and_shop_rules_match_a_plain_program_in_any_structure(seed):
    """The plain program knows nothing of the limits on lots, which each of these rules changes."""
    problem = tangled_shop(seed)
    level = seed % 3 * 0.45 * highest_service(problem)
    assert net_cost(cold(problem, level, ["strong", "paper"][seed % 2])) == pytest.approx(least_cost(problem, level))


def test_with_prices_the_front_starts_at_the_most_profit_and_bounds_profit(monkeypatch):
    """A bound on cost would be false, since the most profitable plan need not be the cheapest."""
    problem = random_problem(3, ("supply", *RULES), products=2, periods=2, demand=6)
    solved = []
    monkeypatch.setattr(sweep, "solve_level", lambda *given: solved.append(given[1]) or solve_level(*given))
    front = exact(problem)
    assert [level for level in solved if level < front[0].service_level] == [0]
    assert front[0].profit == pytest.approx(-least_cost(problem, 0))
    for plan in front:
        assert (plan.status, plan.lower_bound) == ("optimal", None)
        assert plan.profit_bound == pytest.approx(-least_cost(problem, plan.service_target - 1e-9), abs=1e-4)


@both_formulations
@pytest.mark.parametrize(
    ("limit", "lot"), [({"max_lot": 30}, 30), ({"capacity": 12}, 12), ({"capacity": 12, "overtime_cost": 9}, 12)]
)
def test_scrap_that_earns_is_bought_beyond_demand_and_costs_less_than_nothing(formulation, limit, lot):
    """Each unit earns 3, until a limit or the cost of overtime stops it."""
    problem = plant({"car": {"copper": 1}}, {"copper": [0]}, unit_cost=2, disposal_cost=-5, **limit)
    plan = cold(problem, 0.0, formulation)
    assert (plan.lots.tolist(), plan.cost) == ([[lot]], 10 - 3 * lot)


@both_formulations
def test_more_is_bought_to_bring_dear_stock_up_to_a_min_lot(formulation):
    """Nothing is wanted, but the one engine in stock can be got rid of only in a lot of eight."""
    yields, holding = {"car": {"engine": 1}, "engine": {"bolt": 1}}, {"engine": 1000, "bolt": 1}
    problem = plant(yields, {"bolt": [0]}, initial_stock={"engine": 1}, holding_cost=holding, min_lot=[0, 8])
    assert cold(problem, 0.0, formulation).lots.tolist() == [[7], [8]]


def test_tracing_only_some_parts_keeps_the_optimum(monkeypatch):
    """A large problem mixes both forms of balance."""
    monkeypatch.setattr(tracing, "_MOST_TRACED", 14)
    problem = random_problem(1, ("disposal", "shared_parts", "levels"), periods=3)
    assert cold(problem, 0.8, "strong").cost == pytest.approx(least_cost(problem, 0.8))


@both_formulations
def test_stock_that_is_dear_to_hold_is_taken_apart_beyond_demand(formulation):
    """A big M from demand alone would allow 1 unit here, and "prove" a cost of 1,960."""
    problem = plant({"car": {"door": 1}}, {"door": [1]}, supply={"car": [40]}, holding_cost={"car": 50, "door": 1})
    plan = cold(problem, 1.0, formulation)
    assert (plan.lots.tolist(), plan.cost) == ([[40]], 10 + 39)


@both_formulations
def test_buying_more_can_round_a_leftover_up_to_a_whole_unit(formulation):
    """Nothing is wanted, yet five cars turn half an engine into six, which can be taken apart to be rid of them."""
    problem = plant(
        {"car": {"engine": 1.1}, "engine": {"bolt": 1}},
        {"bolt": [0]},
        initial_stock={"engine": 0.5},
        holding_cost={"engine": 1000, "bolt": 1},
    )
    plan = cold(problem, 0.0, formulation)
    assert (plan.lots.tolist(), plan.cost) == ([[5], [6]], pytest.approx(26))


@both_formulations
def test_a_fraction_is_disposed_of_when_that_is_cheapest(formulation):
    """Disposals are continuous: of 10 in stock, just the 2.5 that the level needs are held."""
    problem = plant({"pump": {"seal": 1}}, {"seal": [0, 10]}, initial_stock=10, disposal_cost=0, holding_cost=2)
    plan = cold(problem, 0.25, formulation)
    assert (plan.disposals.tolist(), plan.cost) == ([[7.5, 0]], 5)


@both_formulations
def test_a_level_a_hair_above_a_plan_is_not_met_by_it(formulation):
    """The solver's tolerance would accept the plan that is just short."""
    problem = plant({"pump": {"seal": 0.5}}, {"seal": [2]}, unit_cost=1)
    front = exact(problem, formulation, service=0.5 + 1e-8)
    assert front[0].lots.tolist() == [[3]]
    assert front[0].lower_bound <= front[0].cost


@both_formulations
def test_tiny_weights_count_like_any_others(formulation):
    """Only the ratios of weights matter, however far below the solver's tolerances they are."""
    problem = random_problem(2, products=2, periods=3)
    assert cold(replace(problem, weight=1e-9), 0.8, formulation).cost == pytest.approx(least_cost(problem, 0.8))


@both_formulations
def test_one_small_demand_among_millions_still_pays_its_setup(formulation):
    """With a big M of millions, a setup within the integrality tolerance of 0 would let a unit through."""
    problem = plant({"pump": {"seal": 1}}, {"seal": [1, 5_000_000]})
    assert cold(problem, 1.0, formulation).cost == 20


def test_a_level_that_runs_out_of_time_says_so():
    """A plan is called optimal only when that is proven."""
    front = exact(random_problem(0, products=10, parts_each=4, periods=10), "paper", 0.02, service=0.6)
    assert [plan.status for plan in front] == ["limit"]
    assert front[0].lower_bound is None or front[0].lower_bound < front[0].cost
    assert front.stopped == "time limit"


def test_time_that_a_level_leaves_goes_to_the_others(monkeypatch):
    """The time limit is for the whole run."""
    given = []

    def recording(*arguments):
        given.append(arguments[-1])
        return solve_level(*arguments)

    monkeypatch.setattr(sweep, "solve_level", recording)
    front = exact(random_problem(0, products=1, periods=2), "paper", service=[0.5, 0.8, 1.0], time_limit=60_000)
    assert given == pytest.approx([20_000, 30_000, 60_000], rel=0.05)
    assert front.stopped == "finished"


def test_a_bound_that_a_known_plan_beats_is_dropped(monkeypatch):
    """If the solver errs, its word must not become a proof."""
    monkeypatch.setattr(sweep, "solve_level", lambda *arguments: solve_level(*arguments)._replace(bound=1e9))
    plan = exact(random_problem(0, products=1, periods=2), "paper", service=1.0)[0]
    assert (plan.lower_bound, plan.status) == (None, "feasible")


@both_formulations
def test_the_top_plan_is_the_cheapest_at_the_proven_top(formulation):
    """The end of the front is solved like any level."""
    problem = random_problem(0, ADDITIONS, periods=3)
    front = exact(problem, formulation, service=1.0)
    assert front.unreached == (1.0,)
    assert front.ceiling.proven
    assert front[-1].status == "optimal"
    assert front[-1].cost == pytest.approx(least_cost(problem, front.ceiling.service_level))


@pytest.mark.parametrize(
    "wrong", [{"formulation": "weak"}, *({"level_time_limit": limit} for limit in (0, np.inf, np.nan, "10"))]
)
def test_wrong_settings_are_refused(wrong):
    """A limit that is not a finite number of seconds would let a run go on for ever."""
    with pytest.raises(partout.InputError):
        partout.ExactSettings(**wrong)


def test_the_settings_load_no_solver():
    """The command builds them before it has read the problem."""
    code = "import sys, partout; partout.ExactSettings(); sys.exit('highspy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
