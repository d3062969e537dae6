"""The lot-for-lot rule, against schedules worked out by hand."""

import numpy as np
import pytest
from plants import plant
from problems import ADDITIONS, random_additions, random_problem
from tangles import tangled_shop

from partout.methods import reverse_mrp


def lots(problem):
    return reverse_mrp.plan(problem).lots.tolist()


def test_each_period_covers_the_net_demand_of_the_neediest_part():
    """Stock and the surplus of earlier lots are used first, and cost is never looked at."""
    yields, demand = {"pump": {"seal": 2, "shaft": 1}}, {"seal": [4, 2, 7], "shaft": [4, 0, 1]}
    assert lots(plant(yields, demand, initial_stock={"shaft": 1}, setup_cost=1e6)) == [[3, 0, 4]]


def test_needs_pass_up_through_the_levels_with_their_lead_times():
    """Two engines are taken apart in W3 for the pistons of W4; one more is sold in W3; the cars start in W1."""
    yields = {"engine": {"piston": 4}, "car": {"engine": 1}}
    problem = plant(yields, {"piston": [0, 0, 0, 8], "engine": [0, 0, 1, 0]}, lead_time={"car": 2, "engine": 1})
    assert lots(problem) == [[0, 0, 2, 0], [3, 0, 0, 0]]


def test_a_shared_part_is_not_covered_twice():
    """The two laptops that the screens need release 2 fans; the other 6 come from the product that yields most."""
    yields = {"server": {"fan": 3}, "laptop": {"screen": 1, "fan": 1}}
    assert lots(plant(yields, {"screen": [2], "fan": [8]})) == [[2], [2]]


def test_a_shared_part_falls_back_on_its_next_source():
    """Only one server arrives."""
    yields = {"server": {"fan": 3}, "laptop": {"fan": 1}}
    assert lots(plant(yields, {"fan": [8]}, supply={"server": [1]})) == [[1], [5]]


def test_lots_are_cut_to_capacity_and_overtime_and_never_made_early():
    """Of 9 hours, the setup takes 2 and three units take 6."""
    limits = {"capacity": 7, "max_overtime": 2, "setup_time": 2, "operation_time": 2}
    assert lots(plant({"pump": {"seal": 1}}, {"seal": [0, 9, 1]}, **limits)) == [[0, 3, 1]]


def test_scarce_time_is_shared_between_the_levels():
    """Spending all ten hours on cars would leave none for the engines, and serve nothing."""
    assert lots(plant({"car": {"engine": 1}, "engine": {"piston": 1}}, {"piston": [20]}, capacity=10)) == [[5], [5]]


def test_lots_are_rounded_up_to_the_rules_and_down_where_that_does_not_fit():
    """The surplus of 5 covers W2; W3 stops at max_lot; W4 has time for 7, and W5 for less than min_lot."""
    rules = {"min_lot": 5, "lot_multiple": 3, "max_lot": 13, "capacity": [99, 99, 99, 7, 5]}
    assert lots(plant({"pump": {"seal": 1}}, {"seal": [1, 5, 20, 9, 2]}, **rules)) == [[6, 0, 12, 6, 0]]


def test_firm_lots_stay_and_the_stock_that_they_need_is_kept_for_them():
    """Of five cars, three are promised to W2."""
    problem = plant({"car": {"door": 1}}, {"door": [4, 9]}, supply={"car": [5, 0]}, firm=[[np.nan, 3]])
    assert lots(problem) == [[2, 3]]


def test_the_tightest_centre_cuts_the_lot():
    """The main centre has time for all nine."""
    centres = {"centres": ["bench"], "centre_capacity": 9, "centre_operation_time": 2, "centre_setup_time": 1}
    assert lots(plant({"pump": {"seal": 1}}, {"seal": [9]}, capacity=20, **centres)) == [[4]]


@pytest.mark.parametrize("seed", range(40))
def test_the_plan_keeps_any_shop_rules(seed):
    """Feeding lots, rounded lots and shared stock all meet here."""
    assert not reverse_mrp.plan(tangled_shop(seed)).outcome().breaches


@pytest.mark.parametrize("seed", range(60))
def test_the_plan_is_always_feasible_and_full_when_nothing_limits_it(seed):
    """Every report compares with this plan, so it must exist for any problem."""
    additions = ADDITIONS if seed < 10 else random_additions(seed)
    plan = reverse_mrp.plan(random_problem(seed, additions, products=4, periods=6))
    assert not plan.outcome().breaches
    if not {"overtime_limit", "no_overtime", "lead_time", "supply"} & set(additions):
        assert plan.service_level == 1


def test_a_very_deep_bill_of_materials_does_not_overflow_the_stack():
    """The rule gives up on the depth, not the run."""
    yields = {f"level {k}": {f"level {k + 1}": 1} for k in range(600)}
    assert not np.any(lots(plant(yields, {"level 600": [1]})))
