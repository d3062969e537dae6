"""Firm lots are fed if they can be, and are otherwise refused with the reason."""

import numpy as np
import pytest
from plants import plant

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
