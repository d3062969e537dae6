"""Forecasts of made-up histories whose truth is known."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import partout
from partout.analysis.forecasting import without_forecast
from partout.cli import main


def plant(history, periods=12):
    parts, past = np.shape(history)
    return partout.Problem(
        products=("car",),
        parts=tuple(f"part {k}" for k in range(parts)),
        periods=tuple(str(past + t + 1) for t in range(periods)),
        past_periods=tuple(str(t + 1) for t in range(past)),
        history=history,
        demand=0,
        setup_cost=10,
        operation_time=1,
        holding_cost=1,
        yield_product=np.zeros(parts),
        yield_part=np.arange(parts),
        yield_quantity=1,
    )


def slow_movers(parts=200, periods=36):
    rng = np.random.default_rng(1)
    rates = rng.gamma(3, 0.15, parts)
    return rates, rng.poisson(rates[:, None], (parts, periods)).astype(float)


def test_pooling_beats_each_parts_own_mean_and_finds_no_pattern_in_noise():
    rates, history = slow_movers(periods=18)
    result = partout.forecast(plant(history))
    assert np.std(result.problem.demand[:, 0] - rates) < np.std(history.mean(axis=1) - rates)
    assert not any("season" in method for method in result.methods)
    assert result.problem.demand.mean() == pytest.approx(rates.mean(), rel=0.08)
    assert (result.spread**2).mean() == pytest.approx(rates.mean(), rel=0.2)


def test_the_error_is_that_of_a_forecast_made_without_the_held_out_periods():
    history = slow_movers()[1]
    result, earlier = partout.forecast(plant(history)), partout.forecast(plant(history[:, :24]))
    assert result.held_out == 12
    assert result.error == pytest.approx(np.sqrt(np.mean((earlier.problem.demand - history[:, 24:]) ** 2)), abs=1e-3)
    assert result.naive_error == pytest.approx(np.sqrt(np.mean((history[:, [23]] - history[:, 24:]) ** 2)))


def test_a_trend_or_season_is_followed_only_by_the_parts_that_have_it():
    t = np.arange(48)
    truth = np.array([100 + 60 * np.sin(t * np.pi / 6), 40 + 3 * t, *[np.full(48, 80)] * 6])
    result = partout.forecast(plant(np.random.default_rng(2).poisson(truth)[:, :36]))
    np.testing.assert_allclose(result.problem.demand, truth[:, 36:], rtol=0.2)
    assert "season of 12" in result.methods[0]
    assert "trend" in result.methods[1]
    assert result.methods[2:] == ("regular seller",) * 6


def test_slow_movers_share_a_season():
    truth = np.tile(0.5 + 0.4 * np.sin(np.arange(48) * np.pi / 6), (100, 1))
    demand = partout.forecast(plant(np.random.default_rng(3).poisson(truth)[:, :36])).problem.demand
    np.testing.assert_allclose(demand.mean(axis=0), truth[0, 36:], atol=0.15)


def test_new_stopped_and_large_parts_among_slow_movers():
    rates, history = slow_movers()
    history[0] = [5] * 24 + [0] * 12
    history[1] = [np.nan] * 33 + [20, 22, 18]
    history[2] = [0] * 32 + [20, 22, 18, 20]
    history[3] = np.nan
    history[4] = 1000
    result = partout.forecast(plant(history))
    mean = result.problem.demand.mean(axis=1)
    assert mean[:5] == pytest.approx([0, 20, 20, rates.mean(), 1000], rel=0.15, abs=0.02)
    assert mean[5:].mean() == pytest.approx(rates.mean(), rel=0.1)
    assert result.methods[:2] == ("stopped selling", "new part")


def test_waste_with_no_price_is_not_forecast():
    history = slow_movers(20)[1]
    history[0] = 0
    problem = replace(plant(history), sale_price=np.arange(20))
    assert not partout.forecast(problem).problem.demand[0].any()


@pytest.mark.parametrize("past", [1, 2, 3, 5])
def test_a_short_history_gives_its_level(past):
    assert partout.forecast(plant(np.full((2, past), 7))).problem.demand == pytest.approx(7, abs=0.01)


def test_an_edited_forecast_is_the_planners_own():
    problem = plant(slow_movers(20)[1])
    filled = partout.forecast(problem).problem
    assert without_forecast(filled) == problem
    edited = replace(filled, demand=filled.demand + np.eye(20, 12))
    assert without_forecast(edited) is edited


def test_the_command_writes_a_wide_demand_table_and_a_page(tmp_path):
    problem = plant(slow_movers(20)[1], periods=3)
    partout.save(problem, tmp_path / "plant")
    with pytest.raises(SystemExit, match="0"):
        main(["forecast", str(tmp_path / "plant"), "--out", str(tmp_path / "out")])
    assert partout.read(tmp_path / "out") == partout.forecast(problem).problem
    with (tmp_path / "out" / "demand.csv").open(encoding="utf-8-sig") as file:
        assert next(csv.reader(file)) == ["part", "37", "38", "39"]
    assert "Repeating the last period" in (tmp_path / "out" / "forecast.html").read_text("utf-8")


def test_no_history_is_an_error():
    with pytest.raises(partout.InputError, match="no history"):
        partout.forecast(plant(np.zeros((2, 0))))
