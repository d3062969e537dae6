"""`partout forecast`."""

from pathlib import Path
from typing import Annotated

from partout.analysis.forecasting import forecast
from partout.cli import options
from partout.cli.options import flag
from partout.cli.problem_input import read_problem, typed
from partout.cli.screen import say
from partout.cli.section_view import show_sections
from partout.model.errors import Fault, InputError
from partout.wording.phrases import sizes
from partout.writing.forecast import methods_table, page_path, parts_table, save_forecast
from partout.writing.report.page import Section


def command(
    problem: options.ProblemPath,
    out: Annotated[Path, flag("PATH", "Where to write the problem with its demand: a folder, or an .xlsx workbook.")],
) -> None:
    """Fill in demand from the history table, for you to look at and edit.

    Writes the whole problem, with each part's spread as its demand_cv, and a page of plots.
    """
    if out.exists() and problem.exists() and out.samefile(problem):
        raise InputError(Fault("This is the problem itself.", "Write the forecast somewhere else.", str(out)))
    plant = read_problem(problem)
    result = forecast(plant)
    save_forecast(result, out)
    say(f"{problem}: {sizes(result.problem)}")
    say(result.summary, "bold")
    if plant.demand.any():
        say("The problem has demand of its own. In the copy, the forecast takes its place.", "yellow")
    show_sections([Section("", tables=[methods_table(result), parts_table(result, 10)])])
    say(f"\nWrote {out}, and the plots in {page_path(out)}")
    say(
        f"Next: edit the demand if you know better, then: partout solve {typed(out)} --uncertain --rolling --out result"
    )
