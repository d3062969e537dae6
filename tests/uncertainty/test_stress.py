"""The simulation against closed forms, against the plan's own costing, and against cases worked out by hand."""

import math
import tracemalloc
from dataclasses import astuple, replace

import numpy as np
import pytest
from plants import plant, pumps, some_plans
from problems import ADDITIONS, RULES, random_problem, random_rules

import partout
from partout import InputError, Plan, Uncertainty
from partout.analysis.risk.kernel import UNITS_CUT
from partout.analysis.risk.simulator import Simulator, Stream
from partout.writing.stress import stress_data

MANY = 400_000
ALL_VARY = Uncertainty(demand_cv=0.3, time_cv=0.2, yield_cv=0.2)


def gamma_tail(shape, mean, x):
    """P(X > x) for a gamma of whole `shape`, whose cv is 1 / sqrt(shape)."""
    rate = shape * x / mean
    return sum(math.exp(-rate) * rate**k / math.factorial(k) for k in range(shape))


def gamma_excess(shape, mean, x):
    """E max(X - x, 0)."""
    return mean * gamma_tail(shape + 1, mean * (shape + 1) / shape, x) - x * gamma_tail(shape, mean, x)


def one_lot(lot, demand, **columns):
    return Plan.of(plant({"pump": {"seal": 1}}, {"seal": [demand]}, **columns), [[lot]])


@pytest.mark.parametrize("shape", [1, 4, 11])
def test_the_newsvendor_in_closed_form(shape):
    """One lot against one gamma demand: what is lost, what is left and the chance of 95% are all known."""
    plan = one_lot(1200, 1000, holding_cost=2, lost_sale_cost=7)
    found = partout.stress(plan, Uncertainty(demand_cv=shape**-0.5), target=0.95, scenarios=MANY, threads=1)
    lost = gamma_excess(shape, 1000, 1200)
    assert found.expected_service_level == pytest.approx(1 - lost / 1000, abs=0.002)
    assert found.expected_cost == pytest.approx(10 + 2 * (200 + lost) + 7 * lost, rel=0.006)
    assert found.chance_of_target == pytest.approx(1 - gamma_tail(shape, 1000, 1200 / 0.95), abs=0.003)
    assert gamma_tail(shape, 1000, 1200 / found.service_level.p5) == pytest.approx(0.05, abs=0.003)
    assert found.parts[0].expected_lost == pytest.approx(lost, rel=0.015)
    assert found.parts[0].chance_worse == pytest.approx(gamma_tail(shape, 1000, 1200), abs=0.003)


def test_overtime_and_cut_lots_in_closed_form():
    """The load is a gamma. Beyond capacity it is overtime; beyond a hard limit the lot is cut."""
    times = Uncertainty(time_cv=0.5)
    soft = partout.stress(one_lot(100, 100, capacity=120, overtime_cost=3), times, scenarios=MANY)
    assert soft.expected_costs.overtime == pytest.approx(3 * gamma_excess(4, 100, 120), rel=0.015)
    assert (soft.expected_service_level, soft.chance_lot_cut) == (1, 0)

    hard = partout.stress(one_lot(100, 100, capacity=120), times, scenarios=MANY)
    run = sum(1 - gamma_tail(4, 1, 120 / units) for units in range(1, 101))
    assert hard.chance_lot_cut == pytest.approx(gamma_tail(4, 100, 120), abs=0.003)
    assert hard.expected_service_level == pytest.approx(run / 100, abs=0.001)
    assert hard.periods[0].expected_overtime == 0


def test_yields_in_closed_form():
    found = partout.stress(one_lot(100, 90), Uncertainty(yield_cv=0.5), scenarios=MANY)
    left = gamma_excess(4, 100, 90)
    assert found.expected_costs.holding == pytest.approx(left, rel=0.01)
    assert found.expected_service_level == pytest.approx((100 - left) / 90, abs=0.002)


@pytest.mark.parametrize("seed", range(40))
def test_with_no_uncertainty_the_plan_keeps_its_own_figures(seed):
    """To the last digit; and the kernel, which shares no code with the costing, agrees with it by itself."""
    problem = random_problem(seed, random_rules(seed) if seed else ADDITIONS + RULES, periods=5)
    for plan in some_plans(problem):
        found = partout.stress(plan)
        assert (found.expected_cost, found.expected_service_level) == (plan.cost, plan.service_level)
        assert (found.cost.minimum, found.cost.maximum, found.cost.standard_deviation) == (plan.cost, plan.cost, 0)
        assert (found.chance_of_target, found.chance_lot_cut, found.expected_costs) == (1, 0, plan.costs)
        (record,) = Simulator(problem, None).records(plan, 1, 0, Stream.STRESS)
        assert record.costs[0] == pytest.approx(astuple(plan.costs), abs=1e-6)
        assert record.lost[0] == pytest.approx(plan.outcome().lost.sum(axis=1), abs=1e-6)
        assert record.revenue[0] == pytest.approx(plan.revenue)
        assert found.expected_profit == (plan.profit if problem.priced else None)
        assert not record.periods[:, UNITS_CUT].any()


@pytest.mark.parametrize("seed", range(10))
def test_given_scenarios_are_each_costed_once(seed):
    problem = random_problem(seed, ADDITIONS)
    demands = np.random.default_rng(seed).poisson(problem.demand, (5, *problem.demand.shape))
    plan = some_plans(replace(problem, scenarios=list("abcde"), scenario_demand=demands))[3]
    each = [Plan.of(replace(problem, demand=demand), plan.lots, plan.disposals) for demand in demands]
    found = partout.stress(plan, target=np.median([one.service_level for one in each]))
    assert found.scenarios == 5
    assert found.expected_cost == pytest.approx(np.mean([one.cost for one in each]))
    assert found.cost.standard_deviation == pytest.approx(np.std([one.cost for one in each]))
    assert found.chance_of_target == np.mean([one.service_level >= found.target - 1e-10 for one in each])
    wanted = [one.problem.weighted_demand for one in each]
    assert found.expected_service_level == pytest.approx(np.average([p.service_level for p in each], weights=wanted))


def test_a_lot_short_of_subassemblies_is_cut_and_not_made_up():
    """With a cv of 1 the 100 cars give fewer than 100 engines with a chance of 1 - 1/e, and 63 of them on average."""
    problem = plant({"car": {"engine": 1}, "engine": {"piston": 1}}, {"piston": [100, 0]}, supply={"engine": [0, 99]})
    problem = replace(problem, yield_cv=[1, 0], unit_cost=[0, 1])
    found = partout.stress(Plan.of(problem, [[100, 0], [100, 0]]), scenarios=MANY)
    assert found.chance_lot_cut == pytest.approx(1 - math.exp(-0.995), abs=0.004)
    assert found.expected_costs.unit == pytest.approx(100 * (1 - 1 / math.e), abs=0.3)
    assert found.expected_service_level == pytest.approx(1 - 1 / math.e, abs=0.003)
    assert [period.chance_lot_cut for period in found.periods] == [found.chance_lot_cut, 0]


def test_columns_override_the_general_value_and_risk_is_ranked():
    demand = {"steady": [100, 100], "general": [0, 100], "wild": [0, 100]}
    problem = plant({"pump": dict.fromkeys(demand, 1)}, demand, demand_cv=[0, np.nan, 1])
    found = partout.stress(Plan.of(problem, [[100, 100]]), Uncertainty(demand_cv=0.5), scenarios=MANY)
    assert [part.part for part in found.parts] == ["wild", "general", "steady"]
    expected = [gamma_excess(1, 100, 200), gamma_excess(4, 100, 200), 0]
    assert [part.expected_lost for part in found.parts] == pytest.approx(expected, rel=0.05)
    assert [period.period for period in found.periods] == ["W2", "W1"]


def test_where_no_sale_is_at_risk_periods_are_ranked_by_overtime():
    problem = plant({"pump": {"seal": 1}}, {"seal": [10, 70, 100]}, capacity=100, overtime_cost=1)
    found = partout.stress(Plan.of(problem, [[10, 70, 100]]), Uncertainty(time_cv=0.3))
    assert [period.period for period in found.periods] == ["W3", "W2", "W1"]


def test_the_seed_decides_the_result_and_the_threads_do_not():
    plan = some_plans(random_problem(3, ADDITIONS))[3]
    one, three, other = (
        stress_data(partout.stress(plan, ALL_VARY, scenarios=20_000, seed=seed, threads=threads))
        for seed, threads in [(1, 1), (1, 3), (2, 1)]
    )
    assert one == three
    assert one["expected_cost"] != other["expected_cost"]


def test_memory_does_not_grow_with_the_scenarios():
    """One float kept per scenario would add 7 MB."""
    plan, peaks = Plan.of(pumps(), [[3, 2]]), []
    for count in 10, 100_000, 1_000_000:
        tracemalloc.start()
        partout.stress(plan, ALL_VARY, scenarios=count, threads=1)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < peaks[1] + 500_000


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda plan: Uncertainty(demand_cv=30), "0.3 for 30%"),
        (lambda plan: Uncertainty(time_cv=-0.1), "time_cv is -0.1"),
        (lambda plan: Uncertainty(yield_cv=math.nan), "yield_cv is nan"),
        (lambda plan: partout.stress(plan.problem), "Expected a Plan"),
        (lambda plan: partout.stress(plan, 0.3), "Expected an Uncertainty"),
        (lambda plan: partout.solve(plan.problem, uncertainty=0.3), "Expected an Uncertainty"),
        (lambda plan: partout.stress(plan, target=95), "0.95 for 95%"),
        (lambda plan: partout.stress(plan, scenarios=0), "number of scenarios"),
        (lambda plan: partout.stress(Plan.of(pumps(demand_cv=[0, 30]), 0)), 'column "demand_cv": "shaft" has 30'),
    ],
)
def test_a_wrong_call_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call(Plan.of(pumps(), 0))


def test_profit_and_scrap_that_earns_in_closed_form():
    """The newsvendor again, at a price of 5. The 1200 shells earn 3 each, which makes the cost negative."""
    columns = {"sale_price": {"seal": 5}, "disposal_cost": {"shell": -3}, "max_lot": 1200}
    problem = plant({"pump": {"seal": 1, "shell": 1}}, {"seal": [1000]}, **columns)
    found = partout.stress(Plan.of(problem, [[1200]], [[0], [1200]]), Uncertainty(demand_cv=0.5), scenarios=MANY)
    sold = 1000 - gamma_excess(4, 1000, 1200)
    assert found.expected_revenue == pytest.approx(5 * sold, rel=0.003)
    assert found.expected_cost == pytest.approx(10 + 1200 - sold - 3600, rel=0.003)
    assert found.expected_profit == pytest.approx(found.expected_revenue - found.expected_cost)
    assert (found.expected_costs.disposal, found.profit.maximum) == (-3600, 6000 + 3600 - 10)


@pytest.mark.parametrize(
    ("rules", "allowed"),
    [
        ({"min_lot": 40, "lot_multiple": 20}, range(40, 101, 20)),
        ({"min_lot": 40, "lot_multiple": 30, "firm": 100}, range(1, 101)),
    ],
)
def test_a_further_centre_cuts_a_lot_to_a_size_that_its_rules_allow(rules, allowed):
    bench = {"centres": ["bench"], "centre_capacity": 240, "centre_operation_time": 2}
    found = partout.stress(one_lot(100, 100, **bench, **rules), Uncertainty(time_cv=0.5), scenarios=MANY)
    run = np.diff(allowed, prepend=0) @ [1 - gamma_tail(4, 1, 120 / units) for units in allowed]
    assert found.expected_service_level == pytest.approx(run / 100, abs=0.001)
    assert [centre.chance_lot_cut for centre in found.centres] == [0, found.chance_lot_cut]


def test_each_centre_has_its_own_overtime():
    bench = {"centres": ["bench"], "centre_capacity": 240, "centre_operation_time": 2, "centre_overtime_cost": 5}
    plan = one_lot(100, 100, capacity=90, overtime_cost=3, **bench)
    found = partout.stress(plan, Uncertainty(time_cv=0.5), scenarios=MANY)
    main, further = gamma_excess(4, 100, 90), gamma_excess(4, 200, 240)
    assert [centre.planned_overtime for centre in found.centres] == [10, 0]
    assert [centre.expected_overtime for centre in found.centres] == pytest.approx([main, further], rel=0.015)
    assert found.expected_costs.overtime == pytest.approx(3 * main + 5 * further, rel=0.015)


def test_a_slow_free_lot_leaves_a_firm_lot_its_time():
    columns = {"capacity": 20, "time_cv": [0.5, 0], "firm": [[np.nan], [10]]}
    problem = plant({"pump": {"seal": 1}, "fan": {"blade": 1}}, {"seal": [10], "blade": [10]}, **columns)
    lost = {part.part: part.expected_lost for part in partout.stress(Plan.of(problem, [[10], [10]])).parts}
    assert lost["seal"] > 1
    assert lost["blade"] == 0


@pytest.mark.parametrize("firm_period", [0, 1])
def test_another_way_of_opening_leaves_a_firm_lot_its_stock(firm_period):
    """100 engines are expected, and fewer than 20 hardly ever come."""
    yields = {"car": {"engine": 1}, "quick": {"pump": 1}, "full": {"piston": 1}}
    lots, firm = np.array([[100, 0], [80, 0], [0, 0]]), np.full((3, 2), np.nan)
    lots[2, firm_period] = firm[2, firm_period] = 20
    columns = {"takes": ("", "engine", "engine"), "yield_cv": [0.1, 0, 0], "firm": firm}
    problem = plant(yields, {"pump": [0, 80], "piston": [0, 20]}, **columns)
    lost = {part.part: part.expected_lost for part in partout.stress(Plan.of(problem, lots)).parts}
    assert lost["pump"] == pytest.approx(gamma_excess(100, 100, 100), rel=0.05)
    assert lost["piston"] == 0
