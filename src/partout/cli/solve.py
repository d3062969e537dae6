"""`partout solve`."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from partout.cli import options
from partout.cli.options import flag
from partout.model.errors import InputError

if TYPE_CHECKING:
    from partout.model.front import Front
    from partout.model.problem import Problem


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
    """Find the cheapest plan for every service level.

    Writes result.json, problem.json, front.csv, schedules.csv and report.html. Ctrl-C ends the search early and
    writes the plans found so far. Exit status 3 means that a requested level was not reached.
    """
    from partout.cli.problem_input import read_problem
    from partout.cli.screen import say, showing_progress
    from partout.methods.run import checked_options
    from partout.planning.solver import solve
    from partout.wording.phrases import counted
    from partout.writing.api import file_ending
    from partout.writing.atomic import check_folder
    from partout.writing.result import FILES, save_result

    arguments = options.solve_arguments(
        service=service,
        time_limit=time_limit,
        seed=seed,
        threads=threads,
        method=method,
        bounds=bounds,
        demand_cv=demand_cv,
        time_cv=time_cv,
        yield_cv=yield_cv,
        uncertain=uncertain,
    )
    checked_options(arguments["service"], time_limit, seed, threads)
    settings = _settings(arguments["method"], context.params)
    file_ending(out, (), "A result is a folder of several files: give --out a folder.")
    check_folder(out, FILES)
    plant = read_problem(problem)
    sizes = zip(("product", "part", "period"), (plant.products, plant.parts, plant.periods), strict=True)
    say(f"{problem}: {', '.join(counted(len(names), noun) for noun, names in sizes)}")
    _check_uncertainty(plant, arguments["uncertainty"], uncertain)

    with showing_progress() as progress:
        front = solve(plant, **arguments, settings=settings, progress=progress)
        with _sparing_one_interrupt():
            progress("writing", 0.0)
            save_result(front, out)
    _show(front, out)
    if front.unreached:
        raise typer.Exit(3)


_SETTINGS = {
    "exact": ("formulation", "level_time_limit"),
    "nsga2": ("population", "generations", "crossover", "mutation", "mutated_genes", "lot_cover", "epsilon", "hybrid"),
}
"""The flags that belong to one method, named as the fields of its settings."""


def _settings(method: str, flags: dict[str, Any]) -> Any:
    import partout

    given = {name: owner for owner, names in _SETTINGS.items() for name in names if flags[name] is not None}
    if stray := [name for name, owner in given.items() if owner != method]:
        fix = "--{} is a setting of the {owner} method. Add --method {owner}, or leave it out."
        raise InputError(*(fix.format(name.replace("_", "-"), owner=given[name]) for name in stray))
    return (
        getattr(partout, f"{method.capitalize()}Settings")(**{name: flags[name] for name in given}) if given else None
    )


def _check_uncertainty(problem: "Problem", uncertainty: object, uncertain: bool) -> None:
    from partout.cli.screen import say
    from partout.model.uncertainty import Uncertainty, states_uncertainty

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


def _show(front: "Front", out: Path) -> None:
    from partout.analysis.choice import pick
    from partout.cli.front_view import not_reached, show_front, top_end
    from partout.cli.problem_input import typed
    from partout.cli.screen import say
    from partout.model.plan import meets
    from partout.wording.phrases import headline, listed
    from partout.writing.result import FILES

    recommended = pick(front)
    say()
    show_front(front, recommended)
    say()
    say(f"{'* Recommended' if len(front) > 1 else 'The plan'}: {headline(recommended)}.", "bold")
    if front.forecast_only:
        from partout.writing.gain import gain_sentence

        say(gain_sentence(front))
    if front.stopped != "finished":
        how = "Interrupted" if front.stopped == "interrupted" else "Stopped at the time limit"
        say(f"{how}: these are the best plans so far. Each can be run.")
    if not (front.unreached or front.settings.get("service") or meets(front[-1], 1)):
        say("\n".join(top_end(front)))
    say(f"\nWrote {out}: {', '.join(FILES)}")
    if picks := sorted(path.name for path in out.glob("plan*.xlsx")):
        say(f"Not updated: {listed(picks, 3)}. Pick again for this result's workbook and work orders.", "yellow")
    say(f"Next: open {out / 'report.html'}, or run: partout pick {typed(out)}")
    if front.unreached:
        say(f"\n{not_reached(front)}", "bold red", error=True)
        say("\n".join(top_end(front)), error=True)
