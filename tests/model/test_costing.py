"""The plain definition of a plan, on cases worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from partout import InputError, Plan, Problem
from partout.model.costing import Costs, simulate

PUMP = Problem(
    products=["pump"],
    parts=["seal", "shaft"],
    periods=["W1", "W2", "W3"],
    setup_cost=100,
    operation_time=2,
    holding_cost=[1, 5],
    yield_product=[0, 0],
    yield_part=[0, 1],
    yield_quantity=[2, 1],
    demand=[[4, 0, 3], [1, 1, 2]],
    capacity=5,
    overtime_cost=7,
)

# A car gives an engine, which is sold as it is or stripped for two pistons.
CAR = Problem(
    products=["car", "engine"],
    parts=["engine", "piston"],
    periods=["W1", "W2"],
    setup_cost=0,
    operation_time=0,
    holding_cost=[3, 1],
    yield_product=[0, 1],
    yield_part=[0, 1],
    yield_quantity=[1, 2],
    demand=[[2, 0], [0, 2]],
)


def test_sales_stock_overtime_and_cost():
    outcome = simulate(PUMP, [[3, 0, 0]])
    assert outcome.sold.tolist() == [[4, 0, 2], [1, 1, 1]]
    assert outcome.lost.tolist() == [[0, 0, 1], [0, 0, 1]]
    assert outcome.stock.tolist() == [[2, 2, 0], [2, 1, 0]]
    assert (outcome.load.tolist(), outcome.overtime.tolist()) == ([6, 0, 0], [1, 0, 0])
    assert outcome.costs == Costs(setup=100, unit=0, holding=19, overtime=7, disposal=0, lost_sale=0)
    assert outcome.costs.total == 126
    assert outcome.service_level == 9 / 11


def test_lost_demand_is_not_served_later():
    assert simulate(PUMP, [[0, 5, 0]]).sold.tolist() == [[0, 0, 3], [0, 1, 2]]


def test_the_other_costs_and_weights():
    problem = replace(
        PUMP, setup_time=3, unit_cost=10, lost_sale_cost=[2, 20], weight=[1, 3], disposal_cost=[4, np.inf]
    )
    outcome = simulate(problem, [[3, 0, 0]], [[2, 0, 0], [0, 0, 0]])
    assert outcome.costs == Costs(setup=100, unit=30, holding=15, overtime=28, disposal=8, lost_sale=26)
    assert outcome.service_level == (4 + 3 * 3) / (7 + 3 * 4)


def test_parts_arrive_after_the_lead_time_or_never():
    outcome = simulate(replace(PUMP, lead_time=2), [[1, 9, 9]])
    assert outcome.sold.tolist() == [[0, 0, 2], [0, 0, 1]]
    assert not outcome.stock.any()


def test_a_sale_leaves_the_stock_that_a_later_lot_needs():
    outcome = simulate(CAR, [[2, 0], [0, 1]])
    assert outcome.sold.tolist() == [[1, 0], [0, 2]]
    assert outcome.stock.tolist() == [[1, 0], [0, 0]]


def test_a_lot_passes_through_two_levels_in_one_period():
    assert simulate(CAR, [[0, 1], [0, 1]]).sold.tolist() == [[0, 0], [0, 2]]


@pytest.mark.parametrize(
    ("problem", "lots", "disposals", "breach"),
    [
        (CAR, [[1, 0], [0, 3]], None, ("stock", "engine", "W2", 2)),
        (PUMP, [[1.5, 0, 0]], None, ("whole lots", "pump", "W1", 1.5)),
        (replace(PUMP, max_overtime=2), [[0, 4, 0]], None, ("capacity", "", "W2", 1)),
        (PUMP, [[3, 0, 0]], [[1, 0, 0], [0, 0, 0]], ("not disposable", "seal", "W1", 1)),
    ],
)
def test_a_broken_rule_is_named_and_makes_no_plan(problem, lots, disposals, breach):
    (found,) = simulate(problem, lots, disposals).breaches
    assert (found.rule, found.name, found.period, found.amount) == breach
    with pytest.raises(InputError, match=breach[2]):
        Plan.of(problem, lots, disposals)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"holding_cost": [1, -2]}, 'part "shaft" has -2'),
        ({"setup_cost": np.nan}, 'product "pump" has nan'),
        ({"demand": np.inf}, 'period "W1" has inf'),
        ({"lead_time": 0.5}, "a whole number"),
        ({"capacity": [1, 2]}, r"shape \(3,\)"),
        ({"parts": ["seal", "seal"]}, "listed 2 times"),
        ({"parts": ["seal", "pump"]}, "cycle"),
    ],
)
def test_a_problem_checks_itself(change, said):
    with pytest.raises(InputError, match=said):
        replace(PUMP, **change)
