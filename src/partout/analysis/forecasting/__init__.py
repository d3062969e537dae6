"""`forecast`: a problem's demand, and its spread, from its history."""

from dataclasses import dataclass, replace

import numpy as np

from partout.analysis.forecasting.selection import Prediction, predict
from partout.analysis.forecasting.smoothing import Shape
from partout.model.arrays import Bools, Floats
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.model.uncertainty import LARGEST_CV
from partout.wording.phrases import counted

_DECIMALS = 3
"""A planner reads and edits the figures."""

_NEW = 6
"""A part with fewer known periods than this, and fewer than others have, is called new."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Forecast:
    """Demand for a problem's periods, and how far to trust it."""

    problem: Problem
    """With the mean forecast as its `demand`, and each part's spread as its `demand_cv` unless it had one."""
    spread: Floats
    """Per part, the standard deviation of one period's demand round the forecast, in units."""
    methods: tuple[str, ...]
    """Per part, in a few words."""
    held_out: int
    """How many of the last periods were forecast from those before, as a test; 0 if the history is too short."""
    error: float | None
    """The root mean square error in that test, in units per part and period."""
    naive_error: float | None
    """The same for repeating each part's last known demand."""

    @property
    def summary(self) -> str:
        made = f"Demand is forecast from {counted(len(self.problem.past_periods), 'period')} of history."
        if self.error is None or self.naive_error is None:
            return f"{made} That is too short to test the forecast on."
        return (
            f"{made} Tested on the last {self.held_out}, its typical error (RMSE) is {self.error:,.2f} units a part "
            f"and period; repeating the last period gives {self.naive_error:,.2f}."
        )

    def __repr__(self) -> str:
        return f"<Forecast: {len(self.problem.parts)} parts, {len(self.problem.periods)} periods>"


def forecast(problem: Problem) -> Forecast:
    """Forecast every part's demand from the problem's history. Any demand that the problem has is replaced."""
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    if not _has_history(problem):
        fix = "Add a table named history, laid out like demand, with what was wanted in the periods before the first."
        raise InputError(Fault("There is no history to forecast from.", fix, "history"))
    sellable = _sellable(problem)
    history = problem.history[sellable]
    found = predict(history, len(problem.periods))
    demand, spread = np.zeros(problem.demand.shape), np.zeros(len(problem.parts))
    demand[sellable], spread[sellable] = found.mean.round(_DECIMALS), np.sqrt(found.variance)
    methods = np.full(len(problem.parts), "not for sale", dtype=object)
    methods[sellable] = _methods(history, found)
    cv = np.where(np.isnan(problem.demand_cv), _cv(demand, spread), problem.demand_cv)
    held_out, error, naive_error = _test(history, len(problem.periods))
    return Forecast(
        problem=replace(problem, demand=demand, demand_cv=cv),
        spread=spread,
        methods=tuple(methods),
        held_out=held_out,
        error=error,
        naive_error=naive_error,
    )


def lacks_demand(problem: Problem) -> bool:
    """Whether the problem has history in place of demand."""
    return not problem.demand.any() and not problem.scenarios and _has_history(problem)


def with_demand(problem: Problem) -> Problem:
    """The problem, with a forecast if it has history in place of demand."""
    return forecast(problem).problem if isinstance(problem, Problem) and lacks_demand(problem) else problem


def without_forecast(problem: Problem) -> Problem:
    """The problem as it was before `forecast`; or the same one, if its demand is the planner's own or was edited."""
    if not _has_history(problem):
        return problem
    sellable = _sellable(problem)
    found = predict(problem.history[sellable], len(problem.periods))
    demand = found.mean.round(_DECIMALS)
    if problem.demand[~sellable].any() or not np.allclose(demand, problem.demand[sellable], 0, 1.5 * 0.1**_DECIMALS):
        return problem
    cv = problem.demand_cv.copy()
    cv[sellable] = np.where(abs(cv[sellable] - _cv(demand, np.sqrt(found.variance))) < 0.015, np.nan, cv[sellable])
    return replace(problem, demand=np.zeros(1), demand_cv=cv)


def _has_history(problem: Problem) -> bool:
    return bool((problem.history > 0).any())


def _sellable(problem: Problem) -> Bools:
    """A part that was never wanted may yet be, unless it is there to be taken apart, or alone has no price."""
    opened = np.isin(np.arange(len(problem.parts)), problem.stock_part)
    return (problem.history > 0).any(axis=1) | (~opened & ((problem.sale_price > 0) | (not problem.priced)))


def _cv(demand: Floats, spread: Floats) -> Floats:
    mean = demand.mean(axis=1)
    return np.where(mean > 0, np.minimum(spread / np.maximum(mean, 1e-12), LARGEST_CV).round(2), np.nan)


def _test(history: Floats, horizon: int) -> tuple[int, float | None, float | None]:
    """The whole method, with its choice of recipe, is run again on the history without its last periods."""
    held_out = min(horizon, history.shape[1] // 3, 12)
    earlier, actual = history[:, : history.shape[1] - held_out], history[:, history.shape[1] - held_out :]
    scored = ~np.isnan(actual) & ~np.isnan(earlier).all(axis=1, keepdims=True)
    if not scored.any():
        return 0, None, None
    last = earlier[np.arange(len(earlier)), -1 - np.isnan(earlier[:, ::-1]).argmin(axis=1), None]
    ours, naive = (np.sqrt(np.mean((guess - actual)[scored] ** 2)) for guess in (predict(earlier, held_out).mean, last))
    return held_out, float(ours), float(naive)


def _methods(history: Floats, found: Prediction) -> list[str]:
    def method(known: int, sold: bool, slow: bool, stopped: bool, shape: Shape) -> str:
        if stopped:
            return "stopped selling"
        kind = "slow mover" if slow else "regular seller"
        kind = "new part" if known < min(_NEW, history.shape[1] / 2) else kind if sold else "never wanted yet"
        trend = shape.trend and f"{shape.trend} trend"
        season = shape.season and f"{shape.season} season of {shape.cycle} periods"
        return ", ".join(filter(None, [kind, trend, season]))

    known, sold = (~np.isnan(history)).sum(axis=1), (history > 0).sum(axis=1) > 0
    return list(map(method, known, sold, found.slow, found.stopped, found.shapes))
