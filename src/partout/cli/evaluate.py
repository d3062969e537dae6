"""`partout evaluate`."""

from pathlib import Path
from typing import Annotated

import typer

from partout.analysis.shortages import explain
from partout.cli import options
from partout.cli.options import flag
from partout.cli.plan_input import show_breaches
from partout.cli.plan_view import check_plan_files, show_centres, show_costs, write_plan
from partout.cli.problem_input import read_problem, showing_warnings, typed
from partout.cli.screen import say, showing_progress
from partout.model.problem import Problem
from partout.planning.evaluation import Evaluation, evaluate
from partout.wording.numbers import amount
from partout.wording.phrases import headline, money, served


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
    fit_disposals: options.FitDisposals = False,
    out: Annotated[Path | None, flag("PATH", "Write the best plan found: a folder, or the name of a workbook.")] = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
) -> None:
    """Cost your own schedule, and see what the best plan gains at the same service.

    Exit status 3 means that the schedule breaks a rule, and so cannot be run.
    """
    if out:
        check_plan_files(out)
    plant = read_problem(problem)
    with showing_warnings(), showing_progress() as progress:
        evaluation = evaluate(
            plant,
            schedule,
            disposals=disposals,
            plan=plan,
            fit_disposals=fit_disposals,
            time_limit=time_limit,
            seed=seed,
            threads=threads,
            progress=progress,
        )
    _show(plant, evaluation, fit_disposals)
    if out and evaluation.best:
        say(write_plan(explain(evaluation.best), out, interrupted=evaluation.stopped == "interrupted"))
    elif out:
        say(f"Nothing is written to {out}.")
    elif evaluation.best and evaluation.best is not evaluation.plan:
        say("For its workbook and work orders, add: --out best.xlsx")
    if evaluation.plan and not (disposals or plan):
        own = f"partout pick {typed(problem)} --schedule {typed(schedule)}{' --fit-disposals' * fit_disposals}"
        say(f"For work orders from your own schedule, run: {own}")
    if evaluation.breaches:
        raise typer.Exit(3)


def _show(problem: Problem, evaluation: Evaluation, fitted: bool) -> None:
    best, outcome = evaluation.best, evaluation.outcome
    service = served(problem, outcome.service_level, float(outcome.lost.sum()))
    figures = f"{service} at {money(problem, evaluation.cost, evaluation.revenue)}"
    if evaluation.plan and not evaluation.plan.lots.any():
        say("This schedule has no lots: it takes nothing apart.", "yellow")
    if evaluation.breaches:
        show_breaches(problem, evaluation.breaches, fitted=fitted)
        say(f"If it could, it would give {figures}.")
    else:
        say(f"This schedule breaks no rule. It gives {figures}.", "bold")
    other = {"best plan": best.outcome()} if best and best is not evaluation.plan else {}
    show_costs({"this schedule": outcome, **other}, priced=problem.priced)
    show_centres(problem, outcome)
    say()
    better, gain = ("more profitable", "gain") if problem.priced else ("cheaper", "saving")
    if best is None:
        say("No plan was found that keeps to the rules and reaches this service.", "bold")
    elif best is evaluation.plan:
        say(f"No {better} plan was found for this service: the {gain} is 0.", "bold")
    else:
        say(f"The best plan found gives {headline(best)}.", "bold")
        if saving := evaluation.saving:
            base = evaluation.profit if problem.priced else evaluation.cost
            share = f" ({saving / base:.1%})" if base > 0 else ""
            gains = f"earns {amount(saving)} more" if problem.priced else f"saves {amount(saving)}"
            say(f"It {gains}{share}.", "bold")
    if evaluation.stopped != "finished":
        say(f"The search was cut short, so a longer one may find a {better} plan.")
