"""Choosing a plan by level, budget, knee or weights."""

from dataclasses import replace

import pytest
from plants import pumps

from partout.analysis.choice import OutOfReach, pick
from partout.model.costing import Costs
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan


def front_of(*points):
    """A front of (service level, setup cost[, overtime cost]) points."""
    plan = Plan.of(pumps(), 0)
    plans = [
        replace(plan, service_level=level, costs=Costs(cost, 0, 0, sum(rest), 0, 0)) for level, cost, *rest in points
    ]
    return Front(problem=plan.problem, method="test", plans=tuple(plans))


FRONT = front_of((0, 0), (0.5, 10), (0.8, 20.004), (0.9, 50), (1, 100))


@pytest.mark.parametrize(
    ("how", "level"),
    [
        ({"service": 0.8}, 0.8),
        ({"service": 0.81}, 0.9),
        ({"service": 0}, 0),
        ({"budget": 50}, 0.9),
        ({"budget": 49.99}, 0.8),
        ({"budget": 20}, 0.8),
        ({"budget": 0}, 0),
        ({"service": 0.5, "budget": 60}, 0.9),
        ({}, 0.8),
        ({"knee": True, "budget": 25}, 0.5),
        ({"weights": {"cost": 1}}, 0),
        ({"weights": {"cost": 0, "service": 2}}, 1),
        ({"weights": {"cost": 1}, "service": 0.6}, 0.8),
    ],
)
def test_each_rule_picks_its_plan(how, level):
    """Limits are inclusive, and narrow the choice of the other rules."""
    assert pick(FRONT, **how).service_level == level


def test_topsis_on_a_worked_case():
    """Costs 0, 3, 4 scale to 0, .6, .8 and levels .2, .6, .9 to .18, .55, .82; closeness is .56, .39, .44."""
    front = front_of((0.2, 0), (0.6, 3), (0.9, 4))
    assert pick(front, weights={"cost": 1, "service": 1}) is front[0]
    # The ends swap places where the weights are as .8 to 7/11.
    assert pick(front, weights={"cost": 1, "service": 1.25}) is front[0]
    assert pick(front, weights={"cost": 1, "service": 1.26}) is front[2]


def test_a_kind_of_cost_can_be_weighed():
    """A plant that hates overtime takes the fullest plan without any."""
    front = front_of((0.5, 10), (0.8, 30), (0.9, 30, 5))
    assert pick(front, weights={"service": 1, "overtime": 1, "disposal": 1}) is front[1]


def test_the_knee_over_orders_of_magnitude():
    """For a cost of 10^(4s) the slope equals the average at s = 0.76, with or without a freak last percent."""
    curve = [(k / 100, 10 ** (4 * k / 100)) for k in range(101)]
    assert pick(front_of(*curve)).service_level == 0.76
    assert pick(front_of(*curve[:-1], (1, 1e9))).service_level == 0.75


@pytest.mark.parametrize(
    "points", [[(0.4, 5)], [(0, 0), (1, 9)], [(0, 0), (0.5, 5), (1, 10)], [(0, 0), (0.2, 9), (1, 10)]]
)
def test_without_a_knee_the_fullest_plan_is_taken(points):
    """Doing nothing is never the advice."""
    assert pick(front := front_of(*points)) is front[-1]


def test_expected_figures_count_where_there_are_any():
    """A plan that serves 90% of the forecast may be expected to serve far less."""
    plans = [
        replace(plan, expected_service_level=plan.service_level / 2, expected_cost=2 * plan.cost) for plan in FRONT
    ]
    front = replace(FRONT, plans=tuple(plans))
    assert pick(front, service=0.45) is pick(front, budget=100) is front[3]


def test_what_cannot_be_met_is_told_apart_from_a_wrong_call():
    """The command exits 3 for the one and 2 for the other."""
    with pytest.raises(OutOfReach, match=r"highest is 50%"):
        pick(front_of((0.5, 10)), service=0.6)
    with pytest.raises(OutOfReach, match="90% service costs 50, which is over the budget of 30"):
        pick(FRONT, service=0.9, budget=30)
    nan = float("nan")
    wrong = [{"service": 95}, {"budget": -1}, {"budget": nan}, {"weights": {"speed": 1}}, {"weights": {"cost": 0}}]
    for how in [*wrong, {"weights": {"cost": nan}}, {"weights": (1, 2)}, {"weights": {"cost": 1}, "knee": True}]:
        with pytest.raises(InputError) as caught:
            pick(FRONT, **how)
        assert not isinstance(caught.value, OutOfReach)
