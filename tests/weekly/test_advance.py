"""Moving a plant on, against stock worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

import partout
from partout.cli import main
from partout.planning.replanning.labels import following
from partout.reading.findings import InputWarning

PROBLEM = partout.Problem(
    products=("car", "van"),
    parts=("door", "seat", "van"),
    periods=("2026-W51", "2026-W52", "2026-W53", "2027-W01"),
    setup_cost=10,
    operation_time=1,
    lead_time=[0, 2],
    holding_cost=1,
    initial_stock=[1, 0, 3],
    weight=[2, 1, 1],
    disposal_cost=[np.inf, 1, np.inf],
    yield_product=[0, 0, 1],
    yield_part=[0, 1, 0],
    yield_quantity=[2, 4, 3],
    demand=[[4, 4, 4, 4], [3, 3, 3, 7], [0, 0, 0, 0]],
    capacity=[20, 20, 0, 20],
)
PLAN = partout.Plan.of(PROBLEM, [[2, 2, 0, 1], [1, 2, 0, 0]], [[0] * 4, [5, 0, 0, 0], [0] * 4])


def test_stock_supply_history_service_and_calendar_all_move_on():
    step = partout.advance(PLAN, {"door": 7, "seat": 4}, freeze=1)
    after = step.problem
    assert after.periods == ("2026-W52", "2026-W53", "2027-W01", "2027-W02")
    # One seat more was sold than planned, so one fewer is scrapped.
    assert after.initial_stock.tolist() == [0, 0, 2]
    assert after.supply[0].tolist() == [0, 3, 0, 0]
    assert (after.past_periods, after.history[:, 0].tolist()) == (("2026-W51",), [7, 4, 0])
    assert (after.served_demand.tolist(), after.served_sales.tolist()) == ([18], [14])
    assert after.capacity.tolist() == [20, 0, 20, 20]
    assert after.demand[1].tolist() == [3, 3, 7, 4]
    assert after.firm[:, 0].tolist() == [2, 2]
    assert np.isnan(after.firm[:, 1:]).all()
    assert (step.planned.service_level, step.actual.service_level) == pytest.approx((1, 14 / 18))


def test_two_steps_are_one_step_of_two_periods():
    once = partout.advance(PLAN, {"door": [7, 1], "seat": [1, 2]}).problem
    first = partout.advance(PLAN, {"door": 7, "seat": 1}).problem
    twice = partout.advance(partout.Plan.of(first, np.pad(PLAN.lots[:, 1:], [(0, 0), (0, 1)])), {"door": 1, "seat": 2})
    assert replace(twice.problem, demand=0) == replace(once, demand=0)


def test_lots_run_and_counted_stock_win_over_the_plan():
    with pytest.warns(InputWarning, match='"van" are not frozen'):
        after = partout.advance(PLAN, {"door": 1}, lots={"car": 3}, stock={"van": 1}, freeze=1).problem
    assert after.initial_stock.tolist() == [6, 7, 1]
    assert not after.supply.any()
    np.testing.assert_array_equal(after.firm[:, 0], [2, np.nan])


@pytest.mark.parametrize(
    "text",
    [
        "part,quantity\ndoor,7\nseat,4\n",
        "part,2026-W51,2026-W52\ndoor,7,\nseat,4,\n",
        "Item;Week;Sold\ndoor;2026-W51;7\nseat;2026-W51;4\n",
        "date,part,qty\n2026-12-14,door,5\n2026-12-16,seat,4\n2026-12-18,door,2\n",
    ],
)
def test_sales_in_any_layout(tmp_path, text):
    (tmp_path / "sales.csv").write_text(text)
    assert partout.advance(PLAN, tmp_path / "sales.csv").problem.history.T.tolist() == [[7, 4, 0]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sales": {"dor": 1}}, "part"),
        ({"sales": {"door": -1}}, "-1|negative"),
        ({"sales": {"door": {"2026-W40": 1}}}, "2026-W40"),
        ({"sales": {"door": 1}, "periods": 2}, "no periods"),
        ({"sales": {"door": 1}, "periods": 5}, "from 1 to 4"),
        ({"sales": {"door": 1}, "freeze": 4}, "from 0 to 3"),
        ({"sales": {"door": 1}, "lots": {"car": 1.5}}, "whole"),
        ({"sales": {"door": 1}, "lots": {"bus": 1}}, "bus"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(partout.InputError, match=message):
        partout.advance(PLAN, **arguments)


def test_sales_of_an_unknown_part_earn_a_warning():
    with pytest.warns(InputWarning, match="tyre"):
        partout.advance(PLAN, {"door": 1, "tyre": 2})


def test_a_forecast_is_left_blank_to_be_made_anew():
    bare = replace(PROBLEM, demand=0, past_periods=("2026-W49", "2026-W50"), history=[[4, 5], [3, 3], [0, 0]])
    after = partout.advance(partout.Plan.of(partout.forecast(bare).problem, 0), {"door": 6}).problem
    assert not after.demand.any()
    assert np.isnan(after.demand_cv).all()
    assert after.history[0].tolist() == [4, 5, 6]


@pytest.mark.parametrize(
    ("labels", "expected"),
    [
        (["9", "10"], ("11", "12")),
        (["W08", "W09"], ("W10", "W11")),
        (["2027-11", "2027-12"], ("2028-01", "2028-02")),
        (["2027-W51", "2027-W52"], ("2028-W01", "2028-W02")),
        (["KW 51/2026", "KW 52/2026"], ("KW 53/2026", "KW 01/2027")),
        (["Q3 2027", "Q4 2027"], ("Q1 2028", "Q2 2028")),
        (["Nov 2027", "Dec 2027"], ("Jan 2028", "Feb 2028")),
        (["Nov", "Dec"], ("Jan", "Feb")),
        (["2027-02-15", "2027-02-22"], ("2027-03-01", "2027-03-08")),
        (["w/c 2027-02-15", "w/c 2027-02-22"], ("w/c 2027-03-01", "w/c 2027-03-08")),
        (["01/10/2027", "01/11/2027", "01/12/2027"], ("01/01/2028", "01/02/2028")),
        (["2027-01-31", "2027-02-28"], ("2027-03-31", "2027-04-30")),
        (["202651", "202652"], ("202653", "202701")),
        (["202610", "202611"], ("202612", "202701")),
        (["21 Dec", "28 Dec", "04 Jan"], ("11 Jan", "18 Jan")),
        (["22 Feb", "29 Feb"], ("07 Mar", "14 Mar")),
        (["Jan 18", "Jan 25", "Feb 1"], ("Feb 8", "Feb 15")),
        (["spring", "summer"], ("summer +1", "summer +2")),
    ],
)
def test_the_calendar_goes_on_in_its_own_style(labels, expected):
    assert following(labels, 2) == expected


@pytest.mark.parametrize("between", ["", "-"])
def test_weeks_that_look_like_months_stay_weeks_and_keep_their_history(tmp_path, between):
    problem = replace(PROBLEM, periods=[f"2026{between}{week}" for week in range(50, 54)])
    for step in range(4):
        partout.save(partout.advance(partout.Plan.of(problem, 0), np.ones((3, 4))).problem, tmp_path / str(step))
        problem = partout.read(tmp_path / str(step))
    assert problem.periods == tuple(f"2027{between}{week}" for week in range(13, 17))
    assert problem.history.shape == (3, 16)


def test_the_command_writes_a_workbook_and_never_an_earlier_one(tmp_path, capsys):
    partout.save(partout.Front(problem=PROBLEM, method="exact", plans=(PLAN,)), tmp_path / "result")
    partout.save(PROBLEM, tmp_path / "old.xlsx")
    (tmp_path / "sales.csv").write_text("part,quantity\ndoor,7\nseat,4\n")
    call = ["advance", str(tmp_path / "result"), "--sales", str(tmp_path / "sales.csv"), "--out"]
    with pytest.raises(SystemExit, match="0"):
        main([*call, str(tmp_path / "new.xlsx")])
    assert "service was 77.7%, against 100.0% planned" in capsys.readouterr().out
    assert partout.read(tmp_path / "new.xlsx") == partout.advance(PLAN, {"door": 7, "seat": 4}).problem
    with pytest.raises(SystemExit, match="2"):
        main([*call, str(tmp_path / "old.xlsx")])
    assert partout.read(tmp_path / "old.xlsx") == PROBLEM
