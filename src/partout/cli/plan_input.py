"""Plans named on the command line: a result, or the planner's own schedule."""

from collections.abc import Sequence
from pathlib import Path

import typer

from partout.analysis.forecasting import with_demand
from partout.cli.problem_input import read_problem, showing_warnings, typed
from partout.cli.screen import say
from partout.model.costing import Breach
from partout.model.errors import Fault, InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.planning.schedule import cost_schedule
from partout.reading.result import RESULT_FILE, load
from partout.wording.choice import interruption
from partout.wording.phrases import allowed_lots, counted
from partout.writing.result import kept_result

_MOST_BREACHES = 50
"""Beyond this the schedule is most likely for another problem, and more lines would hide the figures."""

_SCHEDULE_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt")


def read_result(path: Path) -> Front:
    """Load a result, and if it was interrupted say so, and where the last finished one is."""
    front = load(path)
    if warning := interruption(front):
        say(f"Warning: {path}: {warning}", "yellow", error=True)
        if kept := kept_result(path if path.is_dir() else path.parent):
            say(f"The finished result that it replaced is kept in {kept}.", "yellow", error=True)
    return front


def schedule_of(source: Path, schedule: Path | None) -> tuple[Path, Path | None]:
    """The result or problem, and the schedule if any. One that lies in its result folder may be given alone."""
    if schedule or not (source.is_file() and source.suffix.lower() in _SCHEDULE_ENDINGS):
        return source, schedule
    if not source.with_name(RESULT_FILE).is_file():
        fix = f"If it is a schedule, name its result or problem first, and add: --schedule {typed(source)}"
        raise InputError(Fault("This is not a result folder.", f"If it is a problem, solve it. {fix}", str(source)))
    return source.parent, source


def own_plan(source: Path, schedule: Path, *, fit_disposals: bool = False) -> Plan:
    """The planner's schedule as a plan. If it breaks a rule, that is shown and the command ends with status 3."""
    problem = with_demand(read_problem(source))
    with showing_warnings():
        outcome, plan = cost_schedule(problem, schedule, fit_disposals=fit_disposals)
    if plan is None:
        show_breaches(problem, outcome.breaches, fitted=fit_disposals, error=True)
        raise typer.Exit(3)
    return plan


def show_breaches(problem: Problem, breaches: Sequence[Breach], *, fitted: bool, error: bool = False) -> None:
    places = counted(len(breaches), "place")
    say(f"This schedule cannot be run. It breaks a rule in {places}:", "bold red", error=error)
    lines = [f"  - {breach}{_allowed(problem, breach)}" for breach in breaches[:_MOST_BREACHES]]
    if rest := breaches[_MOST_BREACHES:]:
        lines.append(f"  ... and {len(rest):,} more ({', '.join(dict.fromkeys(breach.rule for breach in rest))})")
    if problem.disposable.any() and not fitted and any(breach.rule == "stock" for breach in breaches):
        lines.append("If a lot was cut or moved, add --fit-disposals to scrap no more of its parts than is then left.")
    say("\n".join(lines), error=error)


def _allowed(problem: Problem, breach: Breach) -> str:
    return (
        f" Allowed: {allowed_lots(problem, problem.products.index(breach.name))}." if breach.rule == "lot size" else ""
    )
