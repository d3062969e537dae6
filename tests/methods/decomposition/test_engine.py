"""The quality of the engine's plans, against optima found by other means."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from plants import plant
from problems import ADDITIONS, cheapest, every_plan, random_additions, random_problem

import partout


def wagner_whitin(demand, setup, holding):
    """The least cost of meeting all demand for one item: each lot covers a run of periods."""
    best = [0.0]
    for end in range(1, len(demand) + 1):
        runs = (demand[start:end] for start in range(end))
        costs = (setup * run.any() + holding * (run @ np.arange(len(run))) for run in runs)
        best.append(min(before + cost for before, cost in zip(best, costs, strict=True)))
    return best[-1]


@pytest.mark.parametrize("seed", range(5))
def test_one_product_with_one_part_gets_the_wagner_whitin_optimum(seed):
    rng = np.random.default_rng(seed)
    demand, setup = rng.integers(0, 120, 16) * (rng.random(16) < 0.8), int(rng.integers(100, 900))
    problem = replace(plant({"pump": {"seal": 1}}, {"seal": demand.tolist()}), setup_cost=setup, holding_cost=2)
    (plan,) = partout.solve(problem, service=1)
    assert plan.cost == wagner_whitin(demand, setup, 2)


@pytest.mark.parametrize("seed", range(6))
def test_the_whole_front_of_a_tiny_problem_is_that_of_brute_force(seed):
    additions = [name for name in random_additions(seed) if name not in ("disposal", "fractional_yield")]
    problem = random_problem(seed, additions, products=2, periods=2, demand=3)
    truth, front = every_plan(problem, 7), partout.solve(problem)
    assert front[-1].service_level == pytest.approx(max(service for service, _ in truth))
    for level in np.arange(101) / 100:
        plan = front.at(level)
        assert (plan and plan.cost) == pytest.approx(cheapest(truth, level))


@pytest.mark.parametrize("seed", range(100, 112))
def test_any_mix_of_additions_comes_close_to_the_exact_method(seed):
    problem = random_problem(seed, ADDITIONS if seed == 100 else random_additions(seed))
    front = partout.solve(problem)
    top = front[-1].service_level
    proven = partout.solve(problem, method="exact", service=[0.35, 0.7 * top, top, 1])
    assert top == pytest.approx(proven[-1].service_level)
    for best in proven:
        assert best.status == "optimal"
        if best.service_target in (0.35, top):
            assert best.cost * (1 - 1e-5) <= front.at(best.service_target).cost <= best.cost * 1.01 + 1e-6


def test_a_time_limit_buys_plans_that_are_no_worse():
    problem = partout.generate(products=6, parts="low", periods=8, seed=3)
    hurried, patient = (partout.solve(problem, service=0.6, time_limit=limit) for limit in (1e-3, 1e3))
    assert (hurried.stopped, patient.stopped) == ("time limit", "finished")
    assert patient[0].cost < hurried[0].cost


@pytest.mark.parametrize("seed", range(4))
def test_a_stop_keeps_the_first_plans_that_were_shown(seed):
    problem, stop, shown = random_problem(seed, (*ADDITIONS, "prices", "firm"), products=5), threading.Event(), []
    front = partout.solve(problem, watch=lambda points: (shown.append(points), stop.set()), stop=stop)
    assert front.stopped == "interrupted"
    assert shown[0]
    for service, net_cost in shown[0]:
        # A disposal may be rounded to whole units, at a trifling cost.
        assert -front.at(service).profit <= net_cost + 0.01 * front.at(service).cost


@pytest.mark.parametrize("seed", range(3))
def test_products_that_are_searched_by_their_slopes_come_close_to_the_exact_method(seed):
    problem = random_problem(seed, ("lead_time", "weights", "lost_sale_cost"), products=2, parts_each=36, demand=60)
    front = partout.solve(problem)
    levels = [np.floor(share * front[-1].service_level) / 100 for share in (70, 90, 100)]
    for best in partout.solve(problem, method="exact", service=levels):
        assert best.status == "optimal"
        assert front.at(best.service_target).cost == pytest.approx(best.cost, rel=3e-3)


def test_more_families_than_the_master_program_has_rows_each_get_their_own_optimum():
    demand = np.random.default_rng(0).integers(0, 120, (45, 6))
    yields = {f"pump {k}": {f"seal {k}": 1} for k in range(len(demand))}
    problem = plant(yields, {f"seal {k}": row.tolist() for k, row in enumerate(demand)})
    front = partout.solve(replace(problem, setup_cost=300, holding_cost=2))
    assert front.at(1).cost == pytest.approx(sum(wagner_whitin(row, 300, 2) for row in demand), rel=2e-3)
