"""`solve`: check the call, run one method, and add what was asked for on top."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import asdict, replace
from typing import Any, NamedTuple

from partout.methods import decomposition, exact, nsga2, reverse_mrp
from partout.methods.bounds import refuse_too_large, with_bounds
from partout.methods.run import Progress, Run, Watch, checked_options
from partout.methods.settings import ExactSettings, Nsga2Settings
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty
from partout.planning.replanning.starts import earlier_plans, starting_lots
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
    progress: Progress | None = None,
    watch: Watch | None = None,
    stop: threading.Event | None = None,
) -> Front:
    """Find the cheapest plan for each service level.

    Args:
        problem: What to plan.
        method: "decomposition", "exact", "nsga2" or "reverse-mrp".
        service: Just these levels, as fractions. Those out of reach are listed in `Front.unreached`.
        time_limit: Seconds for the whole search. The default method uses a long limit to find better plans.
        seed: Without a time limit, the same seed gives the same plans on any number of threads.
        threads: By default, one per core.
        bounds: Prove a lower bound for each plan of the default method.
        uncertainty: Plan for expected cost and expected service.
        settings: The settings of the "exact" or the "nsga2" method.
        start: An earlier result to go on from, matched by names, also after the periods have moved on.
        progress: Called with the name of the current stage and the share of it that is done.
        watch: Called now and then with (service level, cost less revenue) of each of the best plans so far.
        stop: Setting it, from any thread, does what Ctrl-C does.

    Ctrl-C ends the search early, and the plans found so far are returned.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    options = checked_options(service, time_limit, seed, threads)
    _check_method(method, bounds, uncertainty, settings)
    if start is not None:
        if method != "decomposition":
            raise InputError(f"The {method} method cannot start from an earlier result. Use the decomposition method.")
        options = replace(options, starts=starting_lots(earlier_plans(start, problem, options.service), problem))
    run = Run(options, progress, watch, stop)
    with run.watched():
        if bounds and method == "decomposition":
            refuse_too_large(problem)
            with run.share(_SEARCH_SHARE):
                front = decomposition.solve(problem, run)
            front = with_bounds(front, run)
        elif uncertainty is not None:
            front = solve_uncertain(problem, run, uncertainty)
        else:
            front = METHODS[method].solve(problem, run, *([settings] if settings else []))
    record = {"service": options.service and list(options.service), "time_limit": time_limit, "seed": options.seed}
    record |= {"bounds": bounds, **(asdict(settings) if settings else {}), **front.settings}
    return replace(front, stopped=run.stopped, settings=record)


def _check_method(method: str, bounds: bool, uncertainty: object, settings: object) -> None:
    if not isinstance(method, str) or method not in METHODS:
        raise InputError(f'There is no method "{method}". Use one of: {", ".join(METHODS)}.')
    if bounds and not METHODS[method].proves_bounds:
        raise InputError(f"The {method} method proves no bounds. Use the decomposition or the exact method.")
    if uncertainty is not None and method != "decomposition":
        raise InputError(f"The {method} method cannot plan for uncertainty. Use the decomposition method.")
    if uncertainty is not None and bounds:
        raise InputError("Bounds are not proven for expected cost. Ask for bounds or for uncertainty, not both.")
    if settings is not None and type(settings) is not METHODS[method].settings:
        raise InputError(f"{type(settings).__name__} does not apply to the {method} method. Name its own method.")
