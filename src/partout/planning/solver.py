"""`solve`: check the call, run one method, and add what was asked for on top."""

import threading
from collections.abc import Callable, Iterable
from contextlib import nullcontext
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from partout.analysis.forecasting import forecast, lacks_demand
from partout.methods import decomposition, exact, nsga2, reverse_mrp
from partout.methods.bounds import refuse_too_large, with_bounds
from partout.methods.run import Progress, Run, Watch, checked_options
from partout.methods.settings import ExactSettings, Nsga2Settings
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty
from partout.planning.replanning.rolling import solve_rolling
from partout.planning.replanning.steadiness import solve_from
from partout.planning.uncertainty.planning import solve_uncertain


class Method(NamedTuple):
    solve: Callable[..., Front]
    """Takes the problem, the run and, if there are any, the settings."""
    settings: type[Any] | None = None
    proves_bounds: bool = False


METHODS = {
    "decomposition": Method(decomposition.solve, proves_bounds=True),
    "exact": Method(exact.solve, ExactSettings, proves_bounds=True),
    "nsga2": Method(nsga2.solve, Nsga2Settings),
    "reverse-mrp": Method(reverse_mrp.solve),
}

_SEARCH_SHARE = 0.4
"""The part of a time limit that goes to finding plans when bounds must be proven in the rest."""


def solve(
    problem: Problem,
    *,
    method: str = "decomposition",
    service: float | Iterable[float] | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    bounds: bool = False,
    uncertainty: Uncertainty | None = None,
    settings: ExactSettings | Nsga2Settings | None = None,
    start: Plan | Front | None = None,
    rolling: bool | None = None,
    progress: Progress | None = None,
    watch: Watch | None = None,
    stop: threading.Event | None = None,
) -> Front:
    """Find the cheapest plan for each service level.

    Args:
        problem: What to plan. With history and no demand, demand is forecast, and its spread is planned for.
        method: "decomposition", "exact", "nsga2" or "reverse-mrp".
        service: Just these levels, as fractions. Those out of reach are listed in `Front.unreached`.
        time_limit: Seconds for the whole search. The default method uses a long limit to find better plans.
        seed: Without a time limit, the same seed gives the same plans on any number of threads.
        threads: By default, one per core.
        bounds: Prove a lower bound for each plan of the default method.
        uncertainty: Plan for expected cost and expected service.
        settings: The settings of the "exact" or the "nsga2" method.
        start: An earlier result to go on from, matched by names, also after the periods have moved on. Its near
            lots are kept unless changing them pays; `Front.settings["changes"]` lists those that moved.
        rolling: Plan for a plant that goes on: look past the last period, and take `service` as a promise over time.
            By default, if demand is forecast or the problem has been advanced.
        progress: Called with the name of the current stage and the share of it that is done.
        watch: Called now and then with (service level, cost less revenue) of each of the best plans so far. In a
            rolling solve they are estimates until the search ends.
        stop: Setting it, from any thread, does what Ctrl-C does.

    Ctrl-C ends the search early, and the plans found so far are returned.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    options = checked_options(service, time_limit, seed, threads)
    _check_method(method, bounds, uncertainty, settings)
    if start is not None and method != "decomposition":
        raise InputError(f"The {method} method cannot start from an earlier result. Use the decomposition method.")
    plain = method != "decomposition" or bounds
    if rolling and plain:
        raise InputError("Only the decomposition method, without bounds, plans for a plant that goes on (rolling).")
    predicted = forecast(problem) if lacks_demand(problem) else None
    if predicted:
        problem, uncertainty = predicted.problem, uncertainty or (None if plain else Uncertainty())
    if rolling is None:
        rolling = not plain and bool(predicted or problem.served_periods)
    run = Run(options, progress, watch, stop)

    def once(problem: Problem) -> Front:
        if uncertainty is not None:
            return solve_uncertain(problem, run, uncertainty)
        return METHODS[method].solve(problem, run, *([settings] if settings else []))

    proving = bounds and method == "decomposition"
    with run.watched():
        if proving:
            refuse_too_large(problem)
        with run.share(_SEARCH_SHARE) if proving else nullcontext():
            if rolling:
                front = solve_rolling(problem, run, uncertainty, start)
            else:
                front = once(problem) if start is None else solve_from(problem, run, start, once)
        if proving:
            front = with_bounds(front, run)
    record: dict[str, Any] = {"service": options.service and list(options.service), "time_limit": time_limit}
    record |= {"seed": options.seed, "bounds": bounds, **(asdict(settings) if settings else {}), **front.settings}
    record |= {"forecast": predicted.summary} if predicted else {}
    return replace(front, stopped=run.stopped, settings=record)


def _check_method(method: str, bounds: bool, uncertainty: object, settings: object) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f'There is no method "{method}". Use one of: {", ".join(METHODS)}.')
    if bounds and not METHODS[method].proves_bounds:
        raise InputError(f"The {method} method proves no bounds. Use the decomposition or the exact method.")
    if uncertainty is not None and not isinstance(uncertainty, Uncertainty):
        raise InputError(f"Expected an Uncertainty, such as partout.Uncertainty(demand_cv=0.3); got {uncertainty!r}.")
    if uncertainty is not None and method != "decomposition":
        raise InputError(f"The {method} method cannot plan for uncertainty. Use the decomposition method.")
    if uncertainty is not None and bounds:
        raise InputError("Bounds are not proven for expected cost. Ask for bounds or for uncertainty, not both.")
    if settings is not None and type(settings) is not METHODS[method].settings:
        raise InputError(f"{type(settings).__name__} does not apply to the {method} method. Name its own method.")
