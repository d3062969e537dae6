"""`partout stress`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from partout.analysis.choice import OutOfReach, pick
from partout.cli import options
from partout.cli.options import flag
from partout.cli.plan_input import own_plan, read_result, schedule_of
from partout.cli.problem_input import read_problem
from partout.cli.screen import say, show_error, show_table, showing_progress
from partout.model.errors import Fault, InputError
from partout.model.front import Front
from partout.model.uncertainty import Uncertainty, states_uncertainty, with_uncertainty_of
from partout.reading.result import RESULT_FILE
from partout.studies.stress import StressResult, stress
from partout.writing import stress as words
from partout.writing.atomic import check_folder, file_ending

_ROWS = 5
"""Of periods and of parts at risk, so that all fits one screen. The files have the rest."""

_WIDE_COST = 1e6
"""From here up, seven costs in a row do not fit 80 columns."""


def command(
    result: options.ResultPath,
    out: Annotated[
        Path | None, flag("DIR", "The folder to write to. Default: that of the result, or of your schedule.")
    ] = None,
    service: Annotated[
        str | None, flag("PERCENT", "Test the best plan for this level, against it. Default: the plan that pick gives.")
    ] = None,
    target: Annotated[str | None, flag("PERCENT", "Give the chance of meeting this level instead.")] = None,
    schedule: options.Schedule = None,
    fit_disposals: options.FitDisposals = False,
    demand_cv: options.DemandCv = None,
    time_cv: options.TimeCv = None,
    yield_cv: options.YieldCv = None,
    uncertainty_from: Annotated[
        Path | None, flag("PROBLEM", "Take the scenarios and cv columns from this later copy of the problem.")
    ] = None,
    scenarios: Annotated[int, flag("N", "How many to replay. Default: 10000.")] = 10_000,
    seed: Annotated[int, flag("N", "The same seed gives the same scenarios. Default: 0.")] = 0,
    threads: options.Threads = None,
) -> None:
    """Replay a plan against thousands of scenarios in which the forecast is wrong.

    The problem's own scenarios and cv columns always apply. Writes stress.json and stress.html. Exit status 3 means
    that the result has no plan for --service, or that your own schedule breaks a rule.
    """
    level = None if service is None else options.level(service)
    goal = level if target is None else _target(target)
    result, schedule = schedule_of(result, schedule)
    if fit_disposals and not schedule:
        raise InputError("--fit-disposals is for your own schedule. Give it with --schedule.")
    front = None if schedule and not (result / RESULT_FILE).is_file() else read_result(result)
    uncertainty = _uncertainty(front, result, demand_cv=demand_cv, time_cv=time_cv, yield_cv=yield_cv)
    out = out or (schedule.parent if schedule else result if result.is_dir() else result.parent)
    file_ending(out, (), "A stress test writes two files: give --out a folder.")
    check_folder(out, words.FILES)
    if front is None or schedule:
        plan = own_plan(result, schedule or result, fit_disposals=fit_disposals)
    else:
        try:
            plan = pick(front, service=level)
        except OutOfReach as error:
            show_error(error)
            raise typer.Exit(3) from None
    if uncertainty_from:
        plan = replace(plan, problem=with_uncertainty_of(plan.problem, read_problem(uncertainty_from)))
    with showing_progress() as progress:
        found = stress(
            plan, uncertainty, target=goal, scenarios=scenarios, seed=seed, threads=threads, progress=progress
        )
    found.save(out)
    _show(found)
    say(f"\nWrote {out}: {', '.join(words.FILES)}")


def _target(text: str) -> float:
    try:
        return options.level(text)
    except InputError as error:
        raise InputError(str(error).replace("--service", "--target", 1)) from None


def _uncertainty(front: Front | None, source: Path, **flags: float | None) -> Uncertainty:
    """That of the flags; with none, that which the front was planned for."""
    if given := {name: cv for name, cv in flags.items() if cv is not None}:
        return Uncertainty(**given)
    if front is None:
        return Uncertainty()
    try:
        return Uncertainty(**front.settings.get("uncertainty") or {})
    except TypeError:
        raise InputError(Fault("Its uncertainty cannot be read.", "Give --demand-cv.", str(source))) from None


def _show(found: StressResult) -> None:
    say(words.finding(found), "bold")
    say("\n".join(words.conditions(found)))
    if found.uncertainty == Uncertainty() and not states_uncertainty(found.plan.problem):
        say("Give --demand-cv, --time-cv or --yield-cv, such as 0.3, to test the plan.")
    spreads = filter(None, [found.cost, found.revenue, found.profit])
    widest = max(max(spread.maximum, -10 * spread.minimum) for spread in spreads)
    tables = {
        "": words.spread_table(found, extremes=widest < _WIDE_COST),
        "Work centres": words.risky_centres(found),
        "Periods most at risk": words.risky_periods(found, _ROWS),
        "Parts most at risk": words.risky_parts(found, _ROWS),
    }
    for title, table in tables.items():
        if table.rows:
            say(f"\n{title}".rstrip(), "bold")
            header = [name.replace(" ", "\n", 1) for name in table.header]
            show_table(header, ([str(cell) for cell in row] for row in table.rows), left=[0])
            if table.caption:
                say(table.caption)
