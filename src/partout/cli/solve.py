"""`partout solve`."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path
from typing import Annotated, Any

import typer

from partout.analysis.choice import pick
from partout.analysis.forecasting import lacks_demand
from partout.cli import options
from partout.cli.front_view import not_reached, show_front, top_end
from partout.cli.options import flag
from partout.cli.plan_input import read_result
from partout.cli.problem_input import read_problem, typed
from partout.cli.replan_view import show_basis, show_changes
from partout.cli.screen import say, showing_progress
from partout.methods.run import checked_options
from partout.methods.settings import ExactSettings, Nsga2Settings
from partout.model.errors import InputError
from partout.model.front import WHOLE_PERCENTS, Front
from partout.model.plan import meets
from partout.model.problem import Problem
from partout.model.uncertainty import Uncertainty, states_uncertainty
from partout.planning.solver import solve
from partout.wording.choice import choice_name, choice_note, further_service
from partout.wording.phrases import headline, listed, sizes
from partout.writing.atomic import check_folder, file_ending
from partout.writing.gain import gain_sentence
from partout.writing.result import FILES, save_result, writing_seconds

_START_UP = 0.7
"""Seconds that Python takes to load the command and to end, which count towards a time limit."""
_LEAST_SEARCH = 0.3
"""The share of a time limit that the search keeps, however long reading and writing take."""


def command(
    context: typer.Context,
    problem: options.ProblemPath,
    out: Annotated[Path, flag("DIR", "The folder to write the result to.")],
    service: options.Service = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    method: options.Method = "decomposition",
    bounds: options.Bounds = False,
    demand_cv: options.DemandCv = None,
    time_cv: options.TimeCv = None,
    yield_cv: options.YieldCv = None,
    uncertain: options.Uncertain = False,
    earlier: Annotated[
        Path | None,
        typer.Option(
            "--from", metavar="RESULT", help="Go on from this result, keeping its near lots unless a change pays."
        ),
    ] = None,
    rolling: Annotated[
        bool | None,
        typer.Option(
            "--rolling/--no-rolling",
            help="Look past the last period, and keep the service level as a promise over time. "
            "Default: if demand is forecast, or the problem was written by partout advance.",
            show_default=False,
        ),
    ] = None,
    formulation: Annotated[str | None, flag("NAME", "exact: strong (the default) or paper.")] = None,
    level_time_limit: Annotated[float | None, flag("SECONDS", "exact: for each level. Default: 60.")] = None,
    population: Annotated[int | None, flag("N", "nsga2: plans in a generation. Default: 100.")] = None,
    generations: Annotated[int | None, flag("N", "nsga2: how many. Default: 1500.")] = None,
    crossover: Annotated[float | None, flag("CHANCE", "nsga2: that two parents are crossed. Default: 0.9.")] = None,
    mutation: Annotated[float | None, flag("CHANCE", "nsga2: that a child is mutated. Default: 0.2.")] = None,
    mutated_genes: Annotated[int | None, flag("N", "nsga2: lots that a mutation changes. Default: 1.")] = None,
    lot_cover: Annotated[int | None, flag("N", "nsga2: the most periods of demand that one lot covers.")] = None,
    epsilon: Annotated[float | None, flag("SHARE", "nsga2: thin the front by epsilon-dominance, as 0.02.")] = None,
    hybrid: Annotated[str | None, flag("NAME", "nsga2: none (the default), start, local-search or both.")] = None,
) -> None:
    """Find the cheapest plan, or with sale prices the most profitable, for every service level.

    Writes result.json, problem.json, front.csv, schedules.csv and report.html. Ctrl-C ends the search early and
    writes the plans found so far. Exit status 3 means that a requested level was not reached.
    """
    began, arguments = time.monotonic(), options.solve_arguments(**context.params)
    checked_options(arguments["service"], time_limit, seed, threads)
    settings = _settings(arguments["method"], context.params)
    file_ending(out, (), "A result is a folder of several files: give --out a folder.")
    check_folder(out, FILES)
    plant = read_problem(problem)
    start = None if earlier is None else read_result(earlier)
    say(f"{problem}: {sizes(plant)}")
    if lacks_demand(plant):
        say("There is no demand, so it is forecast from the history.")
    else:
        _check_uncertainty(plant, arguments["uncertainty"], uncertain)

    if time_limit:
        plans = len(arguments["service"] or WHOLE_PERCENTS)
        others = _START_UP + time.monotonic() - began + writing_seconds(plant, plans)
        arguments["time_limit"] = max(time_limit - others, _LEAST_SEARCH * time_limit)
    with showing_progress() as progress:
        front = solve(plant, **arguments, settings=settings, start=start, rolling=rolling, progress=progress)
        front = replace(front, settings={**front.settings, "time_limit": time_limit})
        with _sparing_one_interrupt():
            progress("writing", 0.0)
            kept = save_result(front, out)
    _show(front, out, kept)
    if front.unreached:
        raise typer.Exit(3)


_SETTINGS = {"exact": ExactSettings, "nsga2": Nsga2Settings}
"""Each field of a method's settings is a flag of that method alone."""


def _settings(method: str, flags: dict[str, Any]) -> Any:
    owners = {field.name: owner for owner, kind in _SETTINGS.items() for field in fields(kind)}
    given = {name: flags[name] for name in owners if flags.get(name) is not None}
    if stray := [name for name in given if owners[name] != method]:
        fix = "--{} is a setting of the {owner} method. Add --method {owner}, or leave it out."
        raise InputError(*(fix.format(name.replace("_", "-"), owner=owners[name]) for name in stray))
    return _SETTINGS[method](**given) if given else None


def _check_uncertainty(problem: Problem, uncertainty: object, uncertain: bool) -> None:
    stated = states_uncertainty(problem)
    if uncertain and not stated and uncertainty == Uncertainty():
        raise InputError(
            "--uncertain plans for the problem's scenarios table and its demand_cv, time_cv and yield_cv columns, "
            "and this problem has none. Add some, or give --demand-cv."
        )
    if stated and uncertainty is None:
        say("Planning on the forecast alone. Add --uncertain to plan for the problem's scenarios and cv columns.")


@contextmanager
def _sparing_one_interrupt() -> Iterator[None]:
    """A Ctrl-C meant for the search may come just after it ends. It must not cost the user the result."""
    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, lambda *_: signal.signal(signal.SIGINT, signal.default_int_handler))
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)


def _show(front: Front, out: Path, kept: Path | None) -> None:
    chosen = pick(front)
    show_basis(front)
    say()
    show_front(front, chosen)
    say(f"\n{'* ' * (len(front) > 1)}The {choice_name(front, chosen)}: {headline(chosen)}.", "bold")
    if len(front) > 1:
        say(f"{choice_note(front, chosen)} {further_service(front, chosen)}".strip())
    show_changes(front)
    if front.forecast_only:
        say(gain_sentence(front))
    if front.stopped != "finished":
        how = "Interrupted" if front.stopped == "interrupted" else "Stopped at the time limit"
        say(f"{how}: these are the best plans so far. Each can be run.")
    if not (front.unreached or front.settings.get("service") or meets(front[-1], 1)):
        say("\n".join(top_end(front)))
    say(f"\nWrote {out}: {', '.join(FILES)}")
    if kept:
        say(f"The finished result that was here is kept in {kept}. To use it: partout pick {typed(kept)}", "yellow")
    if picks := sorted(path.name for path in out.glob("plan*.xlsx")):
        say(f"Not updated: {listed(picks, 3)}. Pick again for this result's workbook and work orders.", "yellow")
    say(f"Next: open {out / 'report.html'}, or run: partout pick {typed(out)}")
    if front.unreached:
        say(f"\n{not_reached(front)}", "bold red", error=True)
        say("\n".join(top_end(front)), error=True)
