"""The top end: its bound is never too low, and its causes are the true ones."""

from dataclasses import replace

import numpy as np
import pytest
from plain_mip import highest_service
from plants import plant
from problems import ADDITIONS, random_additions, random_problem
from tangles import tangled_shop

from partout.methods import ceiling, reverse_mrp
from partout.methods.firm import runnable_lots
from partout.methods.linear import service_program
from partout.methods.run import Options, Run
from partout.model.costing import simulate
from partout.model.plan import Plan

GEARBOX = {"gearbox": {"housing": 1}}


def tight(seed):
    additions = ADDITIONS if seed % 4 == 0 else {"no_overtime", *random_additions(seed)}
    problem = random_problem(seed, sorted(additions), periods=3)
    return replace(problem, capacity=problem.capacity // 2)


def top_of(problem, run=None):
    lots, bound = ceiling.push_top(problem, runnable_lots(problem), Run(Options()))
    return ceiling.describe(problem, Plan.of(problem, lots), bound, run or Run(Options()))


def causes(problem):
    return [(cause.kind, *cause.names) for cause in top_of(problem).causes]


@pytest.mark.parametrize("seed", range(16))
def test_the_limit_is_never_below_the_top_and_the_search_proves_the_top(seed, monkeypatch):
    """A limit that is too low would call a reachable level impossible."""
    problem = tight(seed)
    truth = highest_service(problem)
    limit, relaxed = ceiling.service_limit(problem, Run(Options()))
    assert limit >= truth - 1e-8
    assert simulate(problem, relaxed).service_level >= limit - 1e-7

    top = top_of(problem)
    assert top.proven
    assert top.service_level == pytest.approx(truth)
    assert top.causes or truth > 1 - 1e-8

    monkeypatch.setattr(service_program, "_MOST_GAP_ROWS", 0)
    assert limit - 1e-8 <= ceiling.service_limit(problem, Run(Options()))[0] <= limit + 0.02


@pytest.mark.parametrize("most_lots", [1, 8])
def test_merging_the_periods_of_a_large_problem_keeps_the_limit_valid(most_lots, monkeypatch):
    """It must still see that two products want more time than there is, which neither does alone."""
    monkeypatch.setattr(service_program, "_MOST_GAP_ROWS", 0)
    monkeypatch.setattr("partout.methods.ceiling.relaxation._MOST_LOTS", most_lots)
    for problem in map(tangled_shop, range(15)):
        assert ceiling.service_limit(problem, Run(Options()))[0] >= highest_service(problem) - 1e-8
    problem = plant({"pump": {"seal": 1}, "fan": {"blade": 1}}, {"seal": [4] * 5, "blade": [4] * 5}, capacity=6)
    assert ceiling.service_limit(problem, Run(Options()))[0] == pytest.approx(0.75, abs=0.06)


def test_a_relaxation_that_runs_out_of_work_gives_a_weaker_limit(monkeypatch):
    """The objective of an unfinished solve is no bound."""
    problem = tight(1)
    limit, _ = ceiling.service_limit(problem, Run(Options()))
    monkeypatch.setattr("partout.methods.ceiling.relaxation._SIMPLEX_WORK", 0)
    assert ceiling.service_limit(problem, Run(Options()))[0] > limit


@pytest.mark.parametrize("seed", range(4))
def test_without_stock_or_hard_capacity_the_limit_is_exact_and_needs_no_lots(seed):
    """The paper's largest problems must not pay for a linear program."""
    problem = random_problem(seed, ("lead_time", "shared_parts", "fractional_yield", "weights"))
    assert ceiling.service_limit(problem, Run(Options())) == (pytest.approx(highest_service(problem)), None)


@pytest.mark.parametrize("seed", range(30))
def test_the_top_is_proven_and_explained_under_any_shop_rules(seed):
    """Lifting a limit must not make the problem unsound, as it would if scrap still earned."""
    problem = tangled_shop(seed)
    truth, top = highest_service(problem), top_of(problem)
    assert ceiling.service_limit(problem, Run(Options()))[0] >= truth - 1e-8
    assert (top.service_level, top.proven) == (pytest.approx(truth), True)
    assert top.causes or truth > 1 - 1e-8


def test_only_the_centre_that_is_full_is_named():
    """The main centre and the saw have time to spare."""
    centres = {"centres": ["saw", "bench"], "centre_capacity": [[50], [6]], "centre_operation_time": 1}
    (cause,) = top_of(plant(GEARBOX, {"housing": [9, 1]}, capacity=20, **centres)).causes
    assert cause.names == ("W1",)
    assert 'runs out at "bench" in period "W1".' in cause.text


@pytest.mark.parametrize(
    ("rule", "name"),
    [
        ({"max_lot": 4}, "max_lot"),
        ({"firm": 4}, "firm lots"),
        ({"min_lot": 12, "supply": {"gearbox": [10]}}, "min_lot"),
        ({"lot_multiple": 6, "supply": {"gearbox": [10]}}, "lot_multiple"),
    ],
)
def test_a_lot_rule_is_blamed_by_name(rule, name):
    """There is supply and time for all nine."""
    (cause,) = top_of(plant(GEARBOX, {"housing": [9]}, **rule)).causes
    assert (cause.kind, cause.names) == ("lot rules", ("gearbox",))
    assert f'"gearbox" ({name})' in cause.text


def test_the_item_that_two_ways_share_is_blamed_once():
    """It is cars that must be found, not ways of opening them."""
    yields, demand = {"strip": {"door": 1}, "pull": {"engine": 1}}, {"door": [2], "engine": [2]}
    assert causes(plant(yields, demand, supply={"car": [3]}, takes=["car", "car"])) == [("supply", "car")]


def test_half_a_unit_of_supply_cannot_be_taken_apart():
    """Whole lots tighten the limit, so that it can be proven without a search."""
    problem = plant(GEARBOX, {"housing": [2, 2]}, supply={"gearbox": [1.5, 1.2]})
    assert ceiling.service_limit(problem, Run(Options()))[0] == 0.5


def test_tiny_weights_do_not_fake_a_proof():
    """All demand would be within the solver's tolerance."""
    problem = tight(1)
    assert top_of(replace(problem, weight=problem.weight * 1e-9)).service_level == pytest.approx(
        highest_service(problem)
    )


def test_a_stopped_run_still_gets_a_valid_limit_and_its_causes():
    """A time limit may weaken the answer, but never falsify it."""
    problem, run = tight(1), Run(Options(time_limit=1e-9))
    start = reverse_mrp.plan(problem).lots
    lots, bound = ceiling.push_top(problem, start, run)
    assert np.array_equal(lots, start)
    assert min(bound, ceiling.service_limit(problem, run)[0]) >= highest_service(problem) - 1e-8
    scarce = plant(GEARBOX, {"housing": [9]}, supply={"gearbox": [6]})
    assert [cause.kind for cause in top_of(scarce, run).causes] == ["supply"]


def test_capacity_is_not_blamed_when_it_is_full_but_supply_allows_no_more():
    """More hours would serve nothing."""
    top = top_of(plant(GEARBOX, {"housing": [9]}, supply={"gearbox": [6]}, capacity=6))
    assert [cause.text for cause in top.causes] == [
        'The supply of "gearbox" (6 in all) is too small or too late. That costs 33.3 points of service.'
    ]


def test_supply_is_not_blamed_when_it_is_ample():
    """Nor is a period that is full after the shortage, or closed before anything has arrived."""
    problem = plant(GEARBOX, {"housing": [0, 9, 2]}, supply={"gearbox": [0, 50, 0]}, capacity=[0, 6, 2])
    assert causes(problem) == [("capacity", "W2")]


def test_only_the_product_that_runs_short_is_named_even_levels_above_the_part():
    """The engines are short because the cars are; vans are plentiful."""
    yields = {"car": {"engine": 1}, "engine": {"piston": 4}, "van": {"door": 1}}
    problem = plant(yields, {"piston": [12], "door": [2]}, supply={"car": [2], "van": [5]})
    assert causes(problem) == [("supply", "car")]


def test_all_four_causes_come_costliest_first():
    """Each limit is charged only with its own demand: 7, 5, 3 and 1 of 50."""
    problem = plant(
        {"slow": {"a": 1}, "scarce": {"b": 1}, "long": {"c": 1}},
        {"a": [5, 10], "b": [0, 11], "c": [0, 17], "orphan": [7, 0]},
        supply={"scarce": [10, 0]},
        lead_time={"slow": 1},
        operation_time={"long": 1},
        capacity=7,
    )
    top = top_of(problem)
    assert top.service_level == pytest.approx(34 / 50)
    assert causes(problem) == [
        ("no source", "orphan"),
        ("lead time", "slow"),
        ("capacity", "W1", "W2"),
        ("supply", "scarce"),
    ]
    assert [cause.text.split()[-4] for cause in top.causes] == ["14.0", "10.0", "6.0", "2.0"]


def test_a_poor_plan_does_not_overstate_a_cause():
    """Working ahead would serve 8 of 10, so capacity costs less than the 6 that lot-for-lot loses."""
    problem = plant(GEARBOX, {"housing": [0, 10]}, capacity=4)
    top = ceiling.describe(problem, reverse_mrp.plan(problem), 0.8, Run(Options()))
    assert not top.proven
    assert "up to 60.0 points" in top.causes[0].text


def test_a_part_without_weight_is_no_cause():
    """It does not count toward the service level."""
    problem = plant(GEARBOX, {"housing": [9], "orphan": [5]}, weight={"housing": 1}, capacity=6)
    assert causes(problem) == [("capacity", "W1")]


def test_a_long_list_is_cut_in_the_sentence_only():
    """Thousands of names belong in the data, not on the screen."""
    (cause,) = top_of(plant(GEARBOX, {f"part {k}": [k] for k in range(1, 10)})).causes
    assert len(cause.names) == 9
    assert '"part 9", "part 8", "part 7", "part 6", "part 5" or 4 more' in cause.text


def test_a_search_that_its_work_cuts_short_repeats_and_stays_valid(monkeypatch):
    problem = random_problem(7, ["setup_time", "no_overtime"], products=6, periods=6, demand=30)
    simple = reverse_mrp.plan(problem).lots
    best, tight = ceiling.push_top(problem, simple, Run(Options()))
    monkeypatch.setattr("partout.methods.ceiling.top._SMALL_MIP", 0)
    monkeypatch.setattr("partout.methods.ceiling.top._CUT_WORK", 0)
    (lots, bound), (again, same) = (ceiling.push_top(problem, simple, Run(Options())) for _ in range(2))
    assert (lots.tolist(), bound) == (again.tolist(), same)
    assert not simulate(problem, lots).breaches
    assert bound > tight >= simulate(problem, best).service_level
