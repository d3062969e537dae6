"""Firm lots are fed if they can be, and are otherwise refused with the reason."""

from dataclasses import replace

import numpy as np
import pytest
from plain_mip import has_a_plan
from plants import plant
from tangles import tangled_shop

import partout
from partout.methods.firm import runnable_lots
from partout.model.costing import simulate

FREE = np.nan


def engines(firm, **columns):
    return plant({"car": {"engine": 1}, "engine": {"piston": 4}}, {"piston": [0, 0]}, firm=firm, **columns)


def test_a_firm_lot_is_fed_by_earlier_lots_that_keep_the_rules():
    """W2 has time for the engines alone, and cars come in fours."""
    problem = engines([[FREE, FREE], [FREE, 5]], capacity=[8, 5], lot_multiple=[4, 2])
    lots = runnable_lots(problem)
    assert lots.tolist() == [[8, 0], [0, 5]]
    assert not simulate(problem, lots).breaches


def test_firm_lots_are_refused_only_if_no_plan_can_run_them():
    """Against the plain program, for a firm lot of a stocked product in any structure."""
    fed = refused = 0
    for seed in range(120):
        problem = tangled_shop(seed)
        if len(yielded := np.flatnonzero(np.isin(problem.stock_part, problem.yield_part))):
            firm = problem.firm.copy()
            firm[yielded[-1], -1] = 3 + seed % 7
            problem = replace(problem, firm=firm)
            if has_a_plan(problem):
                lots = runnable_lots(problem)
                assert not simulate(problem, lots).breaches
                fed += lots.sum() > np.nansum(firm)
            else:
                with pytest.raises(partout.InputError, match="cannot be run"):
                    runnable_lots(problem)
                refused += 1
    assert min(fed, refused) >= 3


BENCH = {"centres": ["bench"], "centre_capacity": 6, "centre_operation_time": [[0, 2]]}


@pytest.mark.parametrize(
    ("firm", "columns", "item", "period", "words"),
    [
        ([[3, 0], [2, 0]], {"capacity": 4}, "car", "W1", 'lots of 3 "car" and 2 "engine".* load is 5, .* is 4'),
        ([[FREE, FREE], [0, 4]], BENCH, "engine", "W2", 'load at "bench" is 8, .* is 6'),
        ([[1, 4], [0, 0]], {"supply": {"car": [2, 1]}}, "car", "W2", r'stock of "car" is 2 short\.'),
        ([[FREE, FREE], [2, 0]], {"lead_time": {"car": 1}}, "engine", "W1", "is 2 short, and no lots can release"),
        ([[FREE, FREE], [0, 5]], {"max_lot": [2, 9]}, "engine", "W2", "is 1 short, and no lots can release"),
    ],
)
def test_the_lot_that_cannot_be_run_is_named_with_the_reason(firm, columns, item, period, words):
    """The reader finds the cell by the fault's item and column."""
    with pytest.raises(partout.InputError, match=words) as caught:
        runnable_lots(engines(firm, **columns))
    assert [(fault.item, fault.column) for fault in caught.value.faults] == [(item, period)]
