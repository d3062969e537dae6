"""Planning for uncertainty: the stated figures hold on other scenarios, and the plans are the right ones."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from plants import plant, pumps, some_plans
from problems import ADDITIONS, random_problem

import partout
from partout import Front, Plan, Uncertainty
from partout.analysis.risk.simulator import Simulator, Stream
from partout.methods import decomposition
from partout.methods.run import Options, Run
from partout.planning.uncertainty import gauge, planning
from partout.planning.uncertainty.landing import scaled
from partout.planning.uncertainty.trimming import trimmed
from partout.writing.gain import gain, gain_sentence

DEMAND = Uncertainty(demand_cv=0.3)


@pytest.fixture(autouse=True)
def smaller_samples(monkeypatch):
    monkeypatch.setattr(gauge, "_MOST_CELLS", 1_000_000)
    monkeypatch.setattr(planning, "affordable", lambda *_: 16)


def with_scenarios(problem, count):
    demands = np.random.default_rng(0).poisson(problem.demand, (count, *problem.demand.shape))
    return replace(problem, scenarios=[f"case {k}" for k in range(count)], scenario_demand=demands)


def test_the_newsvendor_gets_its_closed_form_lot(monkeypatch):
    """An exponential demand of mean 1000 is served to 1 - exp(-lot / 1000); the forecast's lots stop at 63%."""
    monkeypatch.setattr(gauge, "_MOST_CELLS", 4_000_000)
    problem = plant({"pump": {"seal": 1}}, {"seal": [1000]})
    front = partout.solve(problem, service=[0.5, 0.9, 1], uncertainty=Uncertainty(demand_cv=1), threads=1)
    assert front.unreached == (1,)
    assert front[-1].expected_service_level > 0.97
    for plan, level in zip(front, [0.5, 0.9], strict=False):
        lot = int(plan.lots[0, 0])
        served = 1 - math.exp(-lot / 1000)
        assert level <= served <= level + 0.01
        assert plan.service_target == level <= plan.expected_service_level
        assert plan.expected_service_level == pytest.approx(served, abs=0.005)
        assert plan.expected_cost == pytest.approx(10 + lot - 1000 * served, rel=0.01)
        assert (plan.cost, plan.service_level) == (10 + max(lot - 1000, 0), min(lot / 1000, 1))
    assert front.forecast_only[-1][0] == pytest.approx(1 - 1 / math.e, abs=0.005)


@pytest.mark.parametrize(
    ("additions", "uncertainty"),
    [
        (("no_overtime", "setup_time"), Uncertainty(demand_cv=0.2, time_cv=0.3)),
        (set(ADDITIONS) - {"lost_sale_cost"}, Uncertainty(demand_cv=0.3, time_cv=0.1, yield_cv=0.1)),
    ],
)
def test_a_whole_front_holds_on_other_scenarios(additions, uncertainty):
    problem = random_problem(5, additions, parts_each=4, periods=5, demand=40)
    front = partout.solve(problem, uncertainty=uncertainty, threads=1)
    assert len(front) > 15
    assert (np.diff([(plan.expected_service_level, plan.expected_cost) for plan in front], axis=0) > 0).all()
    for plan in front:
        again, own = partout.stress(plan, uncertainty, seed=9, threads=1), Plan.of(problem, plan.lots, plan.disposals)
        assert plan.expected_service_level == pytest.approx(again.expected_service_level, abs=0.005)
        assert plan.expected_cost == pytest.approx(again.expected_cost, rel=0.02)
        assert plan.expected_service_level >= plan.service_target - 1e-10
        assert (plan.cost, plan.service_level) == (own.cost, own.service_level)


def test_it_is_cheaper_than_the_forecast_at_equal_expected_service_on_any_threads():
    """The forecast cannot tell the two parts apart, though only one of them is a safe sale."""
    yields, demand = {"a": {"wild": 1}, "b": {"steady": 1}}, {"wild": [100, 100], "steady": [100, 100]}
    problem = plant(yields, demand, demand_cv=[1, 0], unit_cost=[1, 1.1])
    front, again = (partout.solve(problem, service=0.5, uncertainty=Uncertainty(), threads=n) for n in (1, 3))
    assert front[0].lots[0].sum() < 20
    assert gain(front, front[0]) > 0.2
    assert np.array_equal(front[0].lots, again[0].lots)
    assert front[0].expected_cost == again[0].expected_cost


def test_with_nothing_uncertain_it_is_the_ordinary_front():
    plain, same = (partout.solve(pumps(), uncertainty=given, threads=1) for given in (None, Uncertainty()))
    assert [(p.expected_cost, p.expected_service_level) for p in same] == [(p.cost, p.service_level) for p in plain]


def test_a_few_given_scenarios_give_their_exact_means():
    front = partout.solve(with_scenarios(pumps(), 3), service=[0.6, 1], uncertainty=Uncertainty(), threads=1)
    assert not front.unreached
    for plan in front:
        each = [Plan.of(replace(pumps(), demand=demand), plan.lots) for demand in plan.problem.scenario_demand]
        assert plan.expected_cost == pytest.approx(np.mean([one.cost for one in each]))
    assert "3 scenarios as all that can happen" in gain_sentence(front)


def test_a_sample_of_given_scenarios_is_measured_on_those_the_search_never_saw(monkeypatch):
    problem, seen, search = (
        with_scenarios(plant({"pump": {"seal": 1}}, {"seal": [900] * 3}), 20),
        [],
        decomposition.search,
    )

    def spy(*arguments, scenarios=None, **more):
        seen.extend([] if scenarios is None else scenarios.tolist())
        return search(*arguments, scenarios=scenarios, **more)

    monkeypatch.setattr(decomposition, "search", spy)
    front = partout.solve(problem, service=0.9, uncertainty=Uncertainty(), threads=1)
    unseen = [demand for demand in problem.scenario_demand if demand.tolist() not in seen]
    each = [Plan.of(replace(problem, demand=demand), front[0].lots) for demand in unseen]
    assert len(unseen) == front.settings["measured_on"] == 10
    assert front[0].expected_cost == pytest.approx(np.mean([one.cost for one in each]))
    error = np.std([one.service_level for one in each], ddof=1) / math.sqrt(10)
    assert front.settings["service_standard_error"] == pytest.approx(error, rel=0.1)


def test_an_interrupted_run_still_states_true_figures():
    problem, run = random_problem(1, ["disposal"], demand=40), Run(Options())
    run.stopped = "interrupted"
    front = planning.solve_uncertain(problem, run, DEMAND)
    assert len(front) > 1
    for plan in front[0], front[-1]:
        again = partout.stress(plan, DEMAND, threads=1)
        assert plan.expected_service_level == pytest.approx(again.expected_service_level, abs=0.005)


def test_the_sample_is_sized_for_cost_where_service_is_certain():
    plan = Plan.of(plant({"pump": {"seal": 1}}, {"seal": [100]}, capacity=100, overtime_cost=50), [[100]])
    trials = (gauge.Gauge(Simulator(plan.problem, Uncertainty(time_cv=cv)), 0, Stream.TUNING) for cv in (1e-6, 0.3))
    calm, wild = (trial.sized([plan]).count for trial in trials)
    assert calm < wild


@pytest.mark.parametrize("seed", range(15))
def test_scaled_plans_can_always_be_run(seed):
    problem = random_problem(seed, ADDITIONS, demand=30)
    measure = gauge.Gauge(Simulator(problem, DEMAND), 0, Stream.TUNING)
    for plan, growth in itertools.product(some_plans(problem), (-0.4, 0, 0.7)):
        grown = scaled(plan, growth, measure)
        assert (grown.lots.sum(axis=1) <= plan.lots.sum(axis=1) * (1 + growth) + 1).all()
        assert growth or (np.array_equal(grown.lots, plan.lots) and grown.cost == pytest.approx(plan.cost))


@pytest.mark.parametrize(("seed", "price"), list(itertools.product(range(3), (0, 4, 30))))
def test_disposals_match_brute_force(seed, price):
    problem = plant({"pump": {"seal": 1}}, {"seal": [3, 3, 3]}, disposal_cost=0.7, lost_sale_cost=1)
    demands = np.random.default_rng(seed).poisson(3, (6, 1, 3)).astype(float)
    cases = [replace(problem, demand=demand) for demand in demands]

    def worth(disposals):
        plans = [Plan.of(case, [[20, 0, 0]], disposals) for case in cases]
        return sum(plan.cost + price * plan.lost_sales for plan in plans)

    found = trimmed(Plan.of(problem, [[20, 0, 0]]), demands.transpose(1, 2, 0).copy(), price)
    assert worth(found.disposals) == pytest.approx(min(worth([[units, 0, 0]]) for units in range(21)))


def test_the_gain_is_read_off_the_line_between_forecast_only_plans():
    plans = tuple(
        replace(Plan.of(pumps(), 0), expected_service_level=level, service_target=level, expected_cost=cost)
        for level, cost in [(0.5, 100), (0.7, 135), (0.9, 200), (0.99, 900)]
    )
    front = Front(problem=pumps(), method="", plans=plans, forecast_only=((0.6, 100), (0.8, 200), (0.9, 250)))
    assert [gain(front, plan) for plan in plans] == [0, pytest.approx(0.1), pytest.approx(0.2), None]
    assert "from 70.0% to 90.0% expected service, planning for uncertainty costs 15.0% less" in gain_sentence(front)
    assert "reach no more than 90.0%" in gain_sentence(front)
