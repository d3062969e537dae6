"""`partout advance`."""

import warnings
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from partout.analysis.choice import pick
from partout.cli import options
from partout.cli.options import flag
from partout.cli.plan_input import own_plan, read_result, schedule_of
from partout.cli.problem_input import showing_warnings, typed
from partout.cli.screen import say
from partout.cli.section_view import show_sections
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.planning.advance import advance
from partout.reading.api import read
from partout.wording.phrases import headline
from partout.writing.advance import advance_sections
from partout.writing.problem import save_problem


def command(
    result: options.ResultPath,
    sales: Annotated[Path, flag("FILE", "What was wanted of each part, with the requests that could not be met.")],
    out: Annotated[Path, flag("PATH", "The next problem: an .xlsx workbook, a folder of CSV files or a .json file.")],
    service: Annotated[str | None, flag("PERCENT", "The plan that was chosen, as in partout pick.")] = None,
    schedule: options.Schedule = None,
    lots: Annotated[Path | None, flag("FILE", "The lots that were run. Default: those of the plan.")] = None,
    stock: Annotated[Path | None, flag("FILE", "The stock counted at the end, of some parts or of all.")] = None,
    periods: Annotated[int | None, flag("N", "How many have passed. Default: as many as the sales cover.")] = None,
    freeze: Annotated[int, flag("N", "Make the plan's lots firm in the next N periods.")] = 0,
) -> None:
    """Move a plant on by one period or more, and write the next problem.

    Stock is rolled, lots under way become supply, history and calendar are extended, and the service given so far is
    carried, so that the next solve keeps the promise. The earlier files are not touched.
    """
    level = None if service is None else options.level(service)
    result, schedule = schedule_of(result, schedule)
    if schedule and service:
        raise InputError("Give --schedule or --service, not both: each names the plan that was chosen.")
    if schedule:
        plan = own_plan(result, schedule)
    else:
        front = read_result(result)
        if level is None and len(front) > 1 and not front.problem.priced:
            raise InputError(f"The result has {len(front)} plans. Say which was chosen, with --service or --schedule.")
        plan = pick(front, service=level)
    with showing_warnings():
        step = advance(plan, sales, periods=periods, lots=lots, stock=stock, freeze=freeze)
    _refuse_earlier(out, step.problem)
    save_problem(step.problem, out)

    lead, sections = advance_sections(step)
    say(f"The plan: {headline(plan)}.")
    say(lead, "bold")
    show_sections(sections)
    say(f"\nWrote {out}: periods {step.problem.periods[0]} to {step.problem.periods[-1]}")
    asked = service or (f"{100 * plan.service_target:g}" if not schedule and front.settings.get("service") else "")
    flags = f" --service {asked}" * bool(asked) + f" --from {typed(result)}" * (not schedule)
    say(f"Next: partout solve {typed(out)}{flags} --out NEW-RESULT")


def _refuse_earlier(out: Path, problem: Problem) -> None:
    """Only an earlier try at this same step is replaced. Last week's problem was written by Partout too."""
    if not out.exists() or (out.is_dir() and not any(out.iterdir())):
        return
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        if read(out).periods == problem.periods:
            return
    raise InputError(Fault("This holds earlier files, which are never replaced.", "Give --out a new name.", str(out)))
