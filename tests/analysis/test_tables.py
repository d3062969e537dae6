"""Results as rows and as data frames."""

import sys

import pytest
from plants import plant, pumps, some_front

import partout
from partout.analysis.tables import orders_table


def test_work_orders_come_in_the_order_of_the_work():
    """The car before its engine, though listed after it; and parts due beyond the horizon have no due period."""
    yields = {"engine": {"piston": 4}, "car": {"engine": 1, "body": 1}}
    problem = plant(yields, {"piston": [0, 4]}, lead_time={"engine": 1}, setup_time=0.5, disposal_cost={"body": 1})
    plan = partout.Plan.of(problem, [[1, 1], [2, 0]], [[0, 0], [0, 0], [2, 0]])
    assert orders_table(plan)[1:] == [
        [1, "W1", "disassemble", "car", 2, "W1", 2.5],
        [2, "W1", "disassemble", "engine", 1, "W2", 1.5],
        [3, "W1", "dispose", "body", 2, "W1", 0],
        [4, "W2", "disassemble", "engine", 1, None, 1.5],
    ]


def test_frames_of_a_front_and_of_a_plan():
    """Labelled by name, numeric throughout, and the caller's to change."""
    pytest.importorskip("pandas")
    front = some_front(pumps())
    tables = partout.frames(front)
    assert tables["front"]["cost"].tolist() == [plan.cost for plan in front]
    assert tables["front"]["lower_bound"].dtype == float
    assert tables["schedules"].query(f"plan == {len(front)}")["quantity"].tolist() == [3, 2]

    tables = partout.frames(partout.Plan.of(pumps(), [[3, 0]]))
    assert tables["stock"].loc["seal"].tolist() == [2, 0]
    assert tables["load"]["load"].tolist() == [3, 0]
    assert tables["shortages"].iloc[:, :4].to_numpy().tolist() == [["shaft", "W2", 2, "not worth serving"]]
    tables["schedule"].loc["pump", "W2"] = 2
    assert partout.evaluate(pumps(), tables["schedule"], disposals=tables["disposals"], search=False).cost == 26


def test_without_pandas_the_message_says_what_to_install(monkeypatch):
    """pandas is an extra."""
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        partout.frames(some_front(pumps()))
