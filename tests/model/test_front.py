"""Which plans make up a front, and the level that each stands for."""

from dataclasses import replace

from plants import plant

from partout import Plan
from partout.model.front import assemble

PROBLEM = replace(plant({"pump": {"seal": 1}}, {"seal": [4, 4]}), setup_cost=10, holding_cost=1, unit_cost=1)
NOTHING, THREE, FOUR, ALL_AT_ONCE, TWO_LOTS, SIX_IN_TWO = (
    Plan.of(PROBLEM, [lots]) for lots in ([0, 0], [3, 0], [4, 0], [8, 0], [4, 4], [3, 3])
)
PLANS = [TWO_LOTS, FOUR, NOTHING, SIX_IN_TWO, ALL_AT_ONCE, THREE, FOUR]


def test_duplicates_and_dominated_plans_are_dropped():
    front = assemble(PROBLEM, "test", PLANS, None)
    assert [(plan.cost, plan.service_target) for plan in front] == [(0, 0), (13, 0.37), (14, 0.5), (22, 1)]
    assert front.at(0.38).cost == 14


def test_a_plan_stands_for_the_highest_asked_level_that_it_meets():
    front = assemble(PROBLEM, "test", PLANS, [0.4, 0.45, 0.9])
    assert [(plan.cost, plan.service_target) for plan in front] == [(14, 0.45), (22, 0.9)]
    assert front.unreached == ()


def test_a_level_out_of_reach_brings_the_top_plan():
    front = assemble(PROBLEM, "test", [NOTHING, THREE, FOUR], [0.1, 0.9])
    assert [plan.service_target for plan in front] == [0.1, 0.5]
    assert front.unreached == (0.9,)
    assert front.at(0.9) is None


def test_a_level_that_is_shown_can_be_asked_for():
    plan = Plan.of(replace(PROBLEM, demand=3), [[4, 0]])
    assert "service 66.66%" in repr(plan)
    assert "service 66.6% to 66.6%" in repr(assemble(plan.problem, "test", [plan], None))
