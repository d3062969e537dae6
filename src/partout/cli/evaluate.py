"""`partout evaluate`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from partout.cli import options
from partout.cli.options import flag

if TYPE_CHECKING:
    from partout.planning.evaluation import Evaluation

_MOST_BREACHES = 50
"""Beyond this the schedule is most likely for another problem, and more lines would hide the figures."""


def command(
    problem: options.ProblemPath,
    schedule: Annotated[
        Path,
        typer.Argument(
            metavar="SCHEDULE",
            help="A workbook or CSV file with a row per product and a column per period; or with the columns "
            "product, period and quantity; or one that Partout wrote.",
        ),
    ],
    disposals: Annotated[Path | None, flag("FILE", "A table of disposals, if the schedule does not hold them.")] = None,
    plan: Annotated[int | None, flag("N", "Which plan of a result's schedules.csv.")] = None,
    out: Annotated[Path | None, flag("PATH", "Write the best plan found: a folder, or the name of a workbook.")] = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
) -> None:
    """Cost your own schedule, and see what the best plan saves at the same service.

    Exit status 3 means that the schedule breaks a rule, and so cannot be run.
    """
    from partout.analysis.shortages import explain
    from partout.cli.plan_view import check_plan_files, write_plan
    from partout.cli.problem_input import read_problem, showing_warnings
    from partout.cli.screen import say, showing_progress
    from partout.planning.evaluation import evaluate

    if out:
        check_plan_files(out)
    plant = read_problem(problem)
    with showing_warnings(), showing_progress() as progress:
        evaluation = evaluate(
            plant,
            schedule,
            disposals=disposals,
            plan=plan,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    _show(evaluation)
    if out and evaluation.best:
        say(write_plan(explain(evaluation.best), out))
    elif out:
        say(f"Nothing is written to {out}.")
    elif evaluation.best and evaluation.best is not evaluation.plan:
        say("For its workbook and work orders, add: --out best.xlsx")
    if evaluation.breaches:
        raise typer.Exit(3)


def _show(evaluation: "Evaluation") -> None:
    from partout.cli.plan_view import show_costs
    from partout.cli.screen import say
    from partout.wording.numbers import amount, percent
    from partout.wording.phrases import counted

    best, breaches = evaluation.best, evaluation.breaches
    figures = f"{percent(evaluation.service_level)} service at a cost of {amount(evaluation.cost)}"
    if evaluation.plan and not evaluation.plan.lots.any():
        say("This schedule has no lots: it takes nothing apart.", "yellow")
    if breaches:
        say(f"This schedule cannot be run. It breaks a rule in {counted(len(breaches), 'place')}:", "bold red")
        for breach in breaches[:_MOST_BREACHES]:
            say(f"  - {breach}")
        if rest := breaches[_MOST_BREACHES:]:
            say(f"  ... and {len(rest):,} more ({', '.join(dict.fromkeys(breach.rule for breach in rest))})")
        say(f"If it could, it would give {figures}.")
    else:
        say(f"This schedule breaks no rule. It gives {figures}.", "bold")
    other = {"best plan": best.costs} if best and best is not evaluation.plan else {}
    show_costs({"this schedule": evaluation.outcome.costs, **other})
    say()
    if best is None:
        say("No plan was found that keeps to the rules and reaches this service.", "bold")
    elif best is evaluation.plan:
        say("No cheaper plan was found for this service: the saving is 0.", "bold")
    else:
        say(f"The best plan found gives {percent(best.service_level)} service for {amount(best.cost)}.", "bold")
        if saving := evaluation.saving:
            say(f"It saves {amount(saving)} ({percent(saving / evaluation.cost)}).", "bold")
    if evaluation.stopped != "finished":
        say("The search was cut short, so a longer one may find a cheaper plan.")
