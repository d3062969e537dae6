"""The same plant over other periods: fewer, more, or later ones."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.costing import Outcome, net_arrivals
from partout.model.problem import Problem
from partout.planning.replanning.labels import following

_LIMITS = tuple(
    f"{prefix}{name}" for prefix in ("", "centre_") for name in ("capacity", "overtime_cost", "max_overtime")
)
_BY_PERIOD = ("demand", "supply", "firm", "scenario_demand", *_LIMITS)


def within(problem: Problem, start: int, stop: int | None, **changes: Any) -> Problem:
    """Just these periods, with the stock and the past unchanged unless `changes` says otherwise."""
    tables = {name: getattr(problem, name)[..., start:stop] for name in _BY_PERIOD}
    return replace(problem, periods=problem.periods[start:stop], **tables | changes)


def extended(problem: Problem, count: int, *, returns: bool = False) -> Problem:
    """With `count` more periods, which have the usual hours, the recent average demand, and no firm lots.

    Nothing arrives in them; but with `returns`, used products keep coming at their average rate.
    """
    if not count:
        return problem
    parts = np.arange(len(problem.parts))
    returned = np.isin(parts, problem.stock_part) & ~np.isin(parts, problem.yield_part) & returns
    added = {name: _usual(getattr(problem, name)) for name in _LIMITS}
    recent = np.hstack([problem.history[:, -2 * len(problem.periods) :], problem.demand])
    added["demand"] = np.nanmean(recent, axis=1, keepdims=True).round(3) * problem.demand.any()
    added["scenario_demand"] = problem.scenario_demand.mean(axis=2, keepdims=True).round(3)
    arrived = np.floor(np.outer(problem.supply.mean(axis=1) * returned, np.arange(count + 1)) + 0.5)
    added |= {"supply": np.diff(arrived, axis=1), "firm": np.full((len(problem.products), 1), np.nan)}
    tables: dict[str, Any] = {
        name: np.concatenate([getattr(problem, name), np.broadcast_to(more, (*more.shape[:-1], count))], axis=-1)
        for name, more in added.items()
    }
    # One period alone does not show how long a period is, nor do 2027-11 and 2027-12, which may be weeks.
    style = re.sub(r"\d", "0", problem.periods[0])
    alike = [name for name in problem.past_periods if re.sub(r"\d", "0", name) == style]
    known = (*(alike or problem.past_periods[-1:] * (len(problem.periods) == 1)), *problem.periods)
    labels = following(known, count, (*problem.past_periods, *problem.served_periods))
    return replace(problem, periods=problem.periods + labels, **tables)


def _usual(values: Floats) -> Floats:
    """The middle value of each row, which a closed week does not move."""
    return np.sort(values, axis=-1)[..., [values.shape[-1] // 2]]


def moved_on(problem: Problem, lots: Floats, done: Outcome, wanted: Floats) -> Problem:
    """The problem after its first periods, in which `lots` and the demand `wanted` had the outcome `done`.

    `lots` and `wanted` cover just those periods, and at least one must remain.
    """
    count = wanted.shape[1]
    under_way = net_arrivals(problem, np.pad(lots, [(0, 0), (0, len(problem.periods) - count)]))
    gone = problem.periods[:count]
    # A name that comes round again takes the place of the old one.
    past, served = (
        [k for k, name in enumerate(names) if name not in gone]
        for names in (problem.past_periods, problem.served_periods)
    )
    return within(
        problem,
        count,
        None,
        initial_stock=done.stock[:, count - 1].round(9),
        supply=under_way[:, count:].round(9),
        past_periods=(*(problem.past_periods[k] for k in past), *gone),
        history=np.hstack([problem.history[:, past], wanted]),
        served_periods=(*(problem.served_periods[k] for k in served), *gone),
        served_demand=np.append(problem.served_demand[served], (problem.weight @ wanted).round(9)),
        served_sales=np.append(problem.served_sales[served], (problem.weight @ done.sold[:, :count]).round(9)),
    )
