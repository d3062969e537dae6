"""The promise over time, the end of the window, going on from an earlier result, and replay."""

import json
import signal
import threading
from dataclasses import replace

import numpy as np
import pytest

import partout
from partout.cli import main
from partout.methods import decomposition


def plant(periods, seed=0, **changes):
    """Three products of four parts each, wanted in other shares than they come, so that surplus piles up."""
    rng = np.random.default_rng(seed)
    return partout.Problem(
        **{
            "products": ("a", "b", "c"),
            "parts": tuple(f"part {k}" for k in range(12)),
            "periods": tuple(f"W{t + 1}" for t in range(periods)),
            "setup_cost": 150,
            "operation_time": 1,
            "holding_cost": rng.integers(1, 4, 12),
            "yield_product": np.arange(12) // 4,
            "yield_part": np.arange(12),
            "yield_quantity": np.arange(12) % 4 + 1,
            "demand": rng.integers(10, 40, (12, periods)),
        }
        | changes
    )


def yard(periods=6):
    sales = np.random.default_rng(5).poisson(1.2, (12, 12 + periods))
    past = tuple(f"W{t + 1}" for t in range(12))
    problem = plant(periods, setup_cost=20, unit_cost=150, sale_price=60, disposal_cost=1, demand=sales[:, 12:])
    labels = tuple(f"W{t + 13}" for t in range(periods))
    return replace(problem, periods=labels, past_periods=past, history=sales[:, :12])


def test_the_promise_holds_as_time_passes():
    problem = plant(15)
    result = partout.replay(problem, window=5, service=0.9, threads=1)
    running = result.plan.outcome().sold.sum(axis=0).cumsum() / problem.demand.sum(axis=0).cumsum()
    assert running[-1] >= 0.895
    assert running[5:].min() >= 0.875
    assert result.hindsight.service_level >= result.plan.service_level - 1e-9
    assert result.hindsight.cost <= result.plan.cost < result.reverse_mrp.cost


def test_a_plant_that_is_behind_catches_up_and_pick_gives_that_plan():
    behind = plant(4, served_periods=("W0",), served_demand=300, served_sales=180)
    front = partout.solve(behind, threads=1)
    assert partout.pick(front, service=0.8).service_level > 0.83
    assert partout.solve(behind, service=0.8, rolling=False, threads=1)[0].service_level < 0.81


def test_what_sells_just_after_the_window_is_not_scrapped():
    problem = plant(4, demand=5, initial_stock=30, unit_cost=30, holding_cost=1, disposal_cost=0, sale_price=50)
    assert partout.solve(problem, service=0, threads=1)[0].disposals.sum() == 12 * 10
    rolling = partout.solve(problem, service=0, rolling=True, threads=1)[0]
    assert not rolling.disposals.any()


def test_a_level_out_of_reach_is_still_reported():
    front = partout.solve(plant(4, capacity=10), service=0.99, rolling=True, threads=1)
    assert front.unreached == (0.99,)
    assert front.ceiling.service_level == front[-1].service_level


def test_solve_forecasts_by_itself_and_plans_for_the_spread():
    front = partout.solve(replace(yard(), demand=0), service=0.9, threads=1)
    assert "12 periods of history" in front.settings["forecast"]
    assert front.problem == partout.forecast(yard()).problem
    assert 0.9 <= front[0].expected_service_level < front[0].service_level
    risk = partout.stress(front[0], partout.Uncertainty(), seed=7)
    assert risk.expected_service_level == pytest.approx(front[0].expected_service_level, abs=0.01)


def test_a_late_change_moves_no_near_lot_and_a_large_order_does():
    problem = plant(12, sale_price=20, disposal_cost=0)
    before = partout.solve(problem, service=0, threads=1)

    def ordering(period, units):
        demand = problem.demand.copy()
        demand[:4, period] += units
        return partout.solve(replace(problem, demand=demand), service=0, start=before, threads=1)

    late, large = ordering(11, 2), ordering(1, 200)
    assert (late[0].lots[:, :6] == before[0].lots[:, :6]).all()
    assert late.settings["changes"][0]["changed"] == []
    (record,) = large.settings["changes"]
    assert {lot["product"] for lot in record["changed"]} == {"a"}
    pins = np.where(np.arange(12) < 6, before[0].lots, np.nan)
    pinned = partout.solve(replace(large.problem, firm=pins), service=0, method="exact")[0]
    assert record["gain"] == pytest.approx(large[0].profit - pinned.profit, rel=0.02)


def test_from_matches_by_name_after_the_periods_moved_on(tmp_path, capsys):
    problem = plant(6, sale_price=20, disposal_cost=0)
    front = partout.solve(problem, service=0, rolling=True, threads=1)
    partout.save(front, tmp_path / "old")
    partout.save(partout.advance(front[0], problem.demand[:, 0], freeze=1).problem, tmp_path / "next")
    call = ["solve", tmp_path / "next", "--from", tmp_path / "old", "--service", "0", "--out", tmp_path / "new"]
    with pytest.raises(SystemExit, match="0"):
        main([*map(str, call), "--threads", "1"])
    assert "Against the earlier plan" in capsys.readouterr().out
    assert (partout.load(tmp_path / "new")[0].lots[:, 0] == front[0].lots[:, 1]).all()


@pytest.mark.parametrize(("problem", "service", "changed", "same"), [(yard(), None, 3, 4), (plant(6), 0.9, 4, 2)])
def test_later_demand_moves_no_earlier_lot(problem, service, changed, same):
    """With history a plan does not see even its own period. Without, it sees its window and no further."""
    demand = problem.demand.copy()
    demand[:, changed:] = 3 * demand[:, changed:] + 5
    one, other = (
        partout.replay(each, window=3, service=service, threads=threads)
        for each, threads in ((problem, 1), (replace(problem, demand=demand), 2))
    )
    for a, b in (one.plan, other.plan), (one.reverse_mrp, other.reverse_mrp):
        assert a.lots[:, :same].any()
        assert (a.lots[:, :same] == b.lots[:, :same]).all()
        assert (a.disposals[:, :same] == b.disposals[:, :same]).all()
        assert (a.lots != b.lots).any()


def test_the_replay_command_with_lead_times_returns_and_own_lots(tmp_path, capsys):
    problem = plant(5, lead_time=[0, 1, 2], products=("a", "b", "part 0"), sale_price=20, min_lot=4)
    partout.save(problem, tmp_path / "plant")
    (tmp_path / "own.csv").write_text("product,period,quantity\na,W1,30\nb,W2,30\n")
    call = ["replay", tmp_path / "plant", "--window", 4, "--schedule", tmp_path / "own.csv", "--out", tmp_path / "out"]
    with pytest.raises(SystemExit, match="0"):
        main([*map(str, call), "--threads", "1"])
    assert "better than your own lots" in capsys.readouterr().out
    (plan,) = json.loads((tmp_path / "out" / "result.json").read_text())["plans"]
    assert partout.evaluate(problem, plan["disassemble"], search=False).profit == pytest.approx(plan["profit"])
    assert "Reverse MRP" in (tmp_path / "out" / "replay.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("problem", "arguments", "message"),
    [
        (plant(4), {"window": 0, "service": 0.9}, "window"),
        (plant(4), {"window": 2}, "Give a service level"),
        (plant(4), {"window": 2, "service": [0.8, 0.9]}, "one service level"),
        (plant(4, lead_time=2), {"window": 2, "service": 0.9}, "lead times"),
        (replace(yard(), demand=0), {"window": 2}, "what really happened"),
    ],
)
def test_a_replay_that_makes_no_sense(problem, arguments, message):
    with pytest.raises(partout.InputError, match=message):
        partout.replay(problem, **arguments)


def test_slow_movers_whose_rates_drift_are_bought_later():
    """Both histories end alike. In one, the parts sold otherwise a year before."""
    recent = np.tile(np.arange(12)[:, None] % 2 * 2.0, 12)
    bought = []
    for before in recent, recent[::-1]:
        past = tuple(f"W{t - 23}" for t in range(24))
        problem = replace(yard(), past_periods=past, history=np.hstack([before, recent]), demand=1, demand_cv=1.5)
        front = partout.solve(problem, service=0, uncertainty=partout.Uncertainty(), rolling=True, threads=1)
        bought.append(front[0].lots[:, :3].sum())
    assert bought[1] < bought[0]


def test_a_replay_keeps_stock_for_a_firm_lot_beyond_the_window():
    """Only four of "part 0" will ever be there, and they sell."""
    firm = np.full((3, 4), np.nan)
    firm[0], firm[2, 3] = 0, 4
    problem = plant(4, products=("a", "b", "part 0"), sale_price=20, initial_stock=4, firm=firm)
    result = partout.replay(problem, window=1, threads=1)
    assert result.plan.lots[2].tolist() == result.reverse_mrp.lots[2].tolist() == [0, 0, 0, 4]


def test_the_live_curve_of_a_rolling_solve_is_on_the_scale_of_its_plans():
    shown = []
    front = partout.solve(plant(4, demand=10, unit_cost=100), service=1, rolling=True, threads=1, watch=shown.append)
    assert len(shown) > 1
    assert shown[-2][-1][1] == pytest.approx(front[0].cost, rel=0.2)
    assert shown[-1] == [(1, front[0].cost)]


@pytest.mark.parametrize("service", [None, 0, 0.6])
def test_a_rolling_solve_that_is_stopped_gives_plans(service):
    problem, stop = replace(yard(3), demand=0), threading.Event()
    earlier = partout.solve(problem, method="reverse-mrp")
    stop.set()
    front = partout.solve(problem, service=service, start=earlier, threads=1, stop=stop)
    assert front.stopped == "interrupted"
    assert front.at(service or 0).lots.shape == (3, 3)


def test_ctrl_c_in_a_replay_leaves_the_earlier_one(tmp_path, capsys, monkeypatch):
    partout.save(plant(2, sale_price=20), tmp_path / "plant")
    call = ["replay", str(tmp_path / "plant"), "--threads", "1", "--out", str(tmp_path / "out"), "--window"]
    with pytest.raises(SystemExit, match="0"):
        main([*call, "2"])
    before = {path: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    monkeypatch.setattr("partout.methods.run.Run.report", lambda *_: signal.raise_signal(signal.SIGINT))
    with pytest.raises(SystemExit, match="130"):
        main([*call, "1"])
    assert "nothing was written" in capsys.readouterr().err
    assert {path: path.read_bytes() for path in (tmp_path / "out").iterdir()} == before


def test_a_first_search_cut_short_does_not_leave_the_top_plan(monkeypatch):
    search = decomposition.search

    def cut_short(problem, aims, run):
        monkeypatch.undo()
        run.stopped = "time limit"
        return search(problem, [1.0], run) * len(aims)

    monkeypatch.setattr(decomposition, "search", cut_short)
    assert 0.7 <= partout.solve(plant(4), service=0.7, rolling=True, threads=1)[0].service_level < 0.9
