"""Each lost unit gets its true cause."""

import itertools
from dataclasses import replace

import numpy as np
import pytest
from plants import plant, pumps, some_plans
from problems import random_additions, random_problem, random_rules

from partout.analysis.shortages import explain
from partout.model.costing import simulate
from partout.model.plan import Plan

WORTH = "not worth serving"
GEARBOX = {"gearbox": {"housing": 1}}
CHAIN = {"car": {"engine": 1}, "engine": {"piston": 1}}


def found(problem, lots, disposals=None):
    shortages = explain(Plan.of(problem, lots, disposals)).shortages()
    return {(short.part, short.cause): (list(short.by_period), list(short.names)) for short in shortages}


def random_plan(problem, steps):
    """The firm lots, and so many tries at making a lot larger. What is left at the end is scrapped where it may be."""
    rng, lots = np.random.default_rng(steps), np.nan_to_num(problem.firm)
    for r, t in rng.integers(lots.shape, size=(steps, 2)):
        larger = lots.copy()
        larger[r, t] = max(lots[r, t] + problem.lot_multiple[r], problem.lot_range[0][r])
        lots = lots if simulate(problem, larger).breaches else larger
    disposals = np.zeros(problem.demand.shape)
    disposals[:, -1] = simulate(problem, lots).stock[:, -1] * problem.disposable
    return Plan.of(problem, lots, disposals)


@pytest.mark.parametrize(
    ("problem", "lots", "expected"),
    [
        pytest.param(
            plant(GEARBOX, {"housing": [9]}, supply={"gearbox": [6]}, capacity=6),
            [[6]],
            {("housing", "supply"): ([3], ["gearbox"])},
            id="supply, though capacity is used up too",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [9]}, supply={"gearbox": [6]}, capacity=4),
            [[1]],
            {
                ("housing", WORTH): ([3], []),
                ("housing", "capacity"): ([2], ["W1"]),
                ("housing", "supply"): ([3], ["gearbox"]),
            },
            id="three causes in one period",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [9]}, capacity=4, overtime_cost=5),
            [[4]],
            {("housing", WORTH): ([5], [])},
            id="overtime that could be bought",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [2, 3]}, capacity=[0, 9]),
            [[0, 3]],
            {("housing", "capacity"): ([2, 0], ["W1"])},
            id="a closed period",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [2]}, capacity=3, setup_time=3),
            [[0]],
            {("housing", "capacity"): ([2], ["W1"])},
            id="no time beside the setup",
        ),
        pytest.param(
            plant(CHAIN, {"piston": [1, 2, 3]}, lead_time=1, initial_stock={"piston": 0.5}),
            [[3, 0, 0], [0, 3, 0]],
            {("piston", "lead time"): ([0.5, 2, 0], ["engine", "car"])},
            id="lead times add up",
        ),
        pytest.param(
            plant(
                GEARBOX, {"housing": [0], "knob": [5], "bought": [4]}, supply={"bought": [1]}, initial_stock={"knob": 2}
            ),
            [[0]],
            {("knob", "no source"): ([3], []), ("bought", "supply"): ([3], ["bought"])},
            id="parts that nothing yields",
        ),
        pytest.param(
            plant(CHAIN, {"piston": [9]}, supply={"car": [4]}),
            [[4], [4]],
            {("piston", "supply"): ([5], ["car"])},
            id="supply two levels up",
        ),
        pytest.param(
            plant(CHAIN, {"piston": [9]}, capacity=7),
            [[3], [3]],
            {("piston", "capacity"): ([6], ["W1"])},
            id="time for either level but not for both",
        ),
        pytest.param(
            plant({"a": {"x": 1}, "b": {"x": 1}}, {"x": [9]}, capacity=4),
            [[0], [0]],
            {("x", WORTH): ([4], []), ("x", "capacity"): ([5], ["W1"])},
            id="two sources share the time",
        ),
        pytest.param(
            plant(
                {"gearbox": {"housing": 1, "gear": 1}}, {"housing": [2, 0], "gear": [0, 2]}, supply={"gearbox": [2, 0]}
            ),
            [[0, 2]],
            {("housing", WORTH): ([2, 0], ["gear"])},
            id="an earlier lot would do",
        ),
        pytest.param(
            plant({"laptop": {"screen": 0.1}}, {"screen": [1]}, supply={"laptop": [10]}),
            [[0]],
            {("screen", WORTH): ([1], [])},
            id="ten tenths are one",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [0, 0, 0, 0, 9]}, supply={"gearbox": [0, 0, 0, 0, 9]}, capacity=[250] * 4 + [0]),
            [[0] * 5],
            {("housing", "capacity"): ([0, 0, 0, 0, 9], ["W5"])},
            id="idle weeks before a closed one are not blamed",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [0, 0, 9]}, supply={"gearbox": [0, 9, 0]}, capacity=[0, 2, 0], lead_time=1),
            [[0, 2, 0]],
            {("housing", "capacity"): ([0, 0, 7], ["W2"])},
            id="nor closed weeks before the supply or within the lead time",
        ),
        pytest.param(
            plant({"full": {"x": 1}, "quick": {"x": 1}}, {"x": [9]}, supply={"car": [4]}, takes=("car", "car")),
            [[4], [0]],
            {("x", "supply"): ([5], ["car"])},
            id="two ways of opening share one supply",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [9]}, max_lot=6),
            [[6]],
            {("housing", "lot rules"): ([3], ["gearbox"])},
            id="the largest lot",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [4, 1]}, firm=[[1, np.nan]]),
            [[1, 1]],
            {("housing", "lot rules"): ([3, 0], ["gearbox"])},
            id="a firm lot",
        ),
        pytest.param(
            plant(GEARBOX, {"housing": [2]}, min_lot=5, capacity=4),
            [[0]],
            {("housing", "capacity"): ([2], ["W1"])},
            id="no time for the smallest lot",
        ),
    ],
)
def test_worked_cases(problem, lots, expected):
    """Each cause alone and the mixtures that are easy to mistake, worked out on paper."""
    assert found(problem, lots) == expected


def test_the_dear_surplus_is_named_dearest_first():
    """A part that would be sold, or can be binned for nothing, does not make a lot dear."""
    yields = {"car": {"mirror": 1, "door": 4, "bolt": 9, "seat": 2, "wanted": 1}}
    holding = {"door": 5, "bolt": 1, "seat": 50, "wanted": 99}
    problem = plant(yields, {"mirror": [3], "wanted": [3]}, holding_cost=holding, disposal_cost={"seat": 0})
    assert found(problem, [[0]])["mirror", WORTH] == ([3], ["door", "bolt"])


def test_a_part_that_is_short_is_no_surplus():
    """Three cars for the mirrors would leave doors over, but doors are listed as short beside them."""
    problem = plant({"car": {"mirror": 1, "door": 4, "bolt": 1}}, {"mirror": [3], "door": [1]})
    assert found(problem, [[0]])["mirror", WORTH] == ([3], ["bolt"])


def test_only_the_full_centre_is_named():
    """The main centre has hours to spare, and so has the wash."""
    centres = {"centres": ("bench", "wash"), "centre_capacity": [[3], [50]], "centre_operation_time": [[1], [1]]}
    (short,) = explain(Plan.of(plant(GEARBOX, {"housing": [5]}, capacity=50, **centres), [[3]])).shortages()
    assert (short.units, short.centres) == (2, ("bench",))
    assert short.reason == "Too little time is left, overtime included, at bench in W1."


def test_a_part_that_was_binned_is_not_blamed_on_the_lots():
    """Two seals are disposed of in W1 and wanted in W2. Without any lot, the shaft is what makes them dear."""
    problem = plant({"pump": {"seal": 2, "shaft": 1}}, {"seal": [0, 2]}, disposal_cost=0.1)
    reasons = [
        explain(Plan.of(problem, [[lot, 0]], [[binned, 0], [0, 0]])).shortages()[0].reason
        for lot, binned in [(1, 2), (0, 0)]
    ]
    assert "disposes of it" in reasons[0]
    assert "surplus of shaft" in reasons[1]


def test_surplus_of_a_level_above_counts():
    """A piston is dear because of the body that comes with its engine."""
    problem = plant({"car": {"engine": 1, "body": 1}, "engine": {"piston": 1}}, {"piston": [2]})
    assert found(problem, [[0], [0]])["piston", WORTH] == ([2], ["body"])


def test_surplus_is_only_what_is_never_sold():
    """Stock built ahead for later demand is no surplus: a bin would not help."""
    (left,) = explain(Plan.of(pumps(holding_cost=3), [[5, 0]])).surplus()
    assert (left.part, left.units, left.holding_cost) == ("seal", 4, 4 * 2 * 3)


@pytest.mark.parametrize("seed", range(10))
def test_a_limit_gives_the_head_of_the_full_list(seed):
    """The short cut that spares most parts must not change which are named."""
    problem = random_problem(seed, products=6)
    explanation = explain(Plan.of(problem, np.random.default_rng(seed).integers(0, 30, (6, len(problem.periods)))))
    surplus = explanation.surplus()
    assert len(surplus) > 3
    assert [explanation.surplus(limit) for limit in range(4)] == [surplus[:limit] for limit in range(4)]


@pytest.mark.parametrize("seed", range(40))
def test_totals_agree_with_the_service_level(seed):
    """For any mix of the additions, cell by cell, and with a reason for every shortage."""
    problem = random_problem(seed, random_rules(seed))
    for plan in (random_plan(problem, steps) for steps in (0, 8, 40)):
        explanation = explain(plan)
        assert min(units.min() for units in explanation.units.values()) >= 0
        np.testing.assert_allclose(sum(explanation.units.values()), plan.outcome().lost, atol=1e-9)
        shortages = explanation.shortages()
        assert sum(short.units for short in shortages) == pytest.approx(plan.lost_sales)
        weighted = sum(short.units * problem.weight[problem.parts.index(short.part)] for short in shortages)
        assert 1 - weighted / problem.weighted_demand == pytest.approx(plan.service_level)
        assert all(short.names for short in shortages if short.cause not in (WORTH, "no source"))


@pytest.mark.parametrize("seed", range(30))
def test_a_limit_is_never_blamed_for_what_more_lots_could_serve(seed):
    """By brute force: no added lots sell more of a part than was called not worth serving."""
    additions = {*random_rules(seed), "no_overtime", ("levels", "shared_parts", "supply")[seed % 3]}
    problem = random_problem(seed, additions, products=2, periods=2, demand=4)
    plan = random_plan(problem, 3 * (seed % 4))
    explanation = explain(plan)
    sold = np.cumsum(explanation.outcome.sold, axis=1)
    most = np.zeros(len(problem.parts))
    for extra in itertools.product(range(4 if plan.lots.size == 4 else 3), repeat=plan.lots.size):
        outcome = simulate(problem, plan.lots + np.reshape(extra, plan.lots.shape))
        if not outcome.breaches and (outcome.sold >= explanation.outcome.sold - 1e-9).all():
            most = np.maximum(most, outcome.sold.sum(axis=1) - sold[:, -1])
    assert (most <= explanation.units[WORTH].sum(axis=1) + 1e-6).all()


def test_more_time_helps_in_every_period_that_is_blamed():
    """By brute force: with ample time in it alone, one more unit there, new or brought forward, sells more."""
    checked = 0
    for seed in range(24):
        additions = {*random_additions(seed), "no_overtime"} - {"levels"}
        problem = random_problem(seed, additions, demand=6)
        problem = replace(problem, capacity=np.random.default_rng(seed).choice([0, 3, 8, 200], 4))
        plan = some_plans(problem)[-1]
        explanation = explain(plan)
        for short in explanation.shortages(cause="capacity"):
            part = problem.parts.index(short.part)
            for t in map(problem.periods.index, short.names):
                ample = replace(problem, capacity=np.where(np.arange(4) == t, np.inf, problem.capacity))
                sales = []
                for product, later in itertools.product(range(3), range(t + 1, 5)):
                    lots = plan.lots.copy()
                    lots[product, t] += 1
                    lots[product, later : later + 1] -= 1
                    outcome = simulate(ample, lots)
                    sales += [outcome.sold[part].sum()] * (not outcome.breaches)
                assert max(sales, default=0) > explanation.outcome.sold[part].sum(), (seed, short)
                checked += 1
    assert checked > 50
