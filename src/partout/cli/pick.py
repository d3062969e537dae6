"""`partout pick`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from partout.cli import options
from partout.cli.options import flag
from partout.model.errors import InputError

if TYPE_CHECKING:
    from partout.model.front import Front
    from partout.model.plan import Plan


def command(
    result: options.ResultPath,
    service: Annotated[str | None, flag("PERCENT", "The cheapest plan that reaches this service level.")] = None,
    budget: Annotated[str | None, flag("COST", "The most service for at most this cost.")] = None,
    knee: Annotated[
        bool, typer.Option("--knee", help="The plan beyond which service gets dear. This is the default.")
    ] = False,
    weights: Annotated[
        str | None,
        flag(
            "WEIGHTS",
            "The best compromise by TOPSIS, such as cost=1,service=3. These can be weighed too: "
            "setup, unit, holding, overtime, disposal, lost_sale.",
        ),
    ] = None,
    out: Annotated[
        Path | None, flag("PATH", "A folder, or the name of the workbook. Default: plan-LEVEL.xlsx in RESULT.")
    ] = None,
) -> None:
    """Choose one plan, and write its workbook and work orders.

    With --knee or --weights, --service and --budget narrow the choice. Exit status 3 means that no plan of the
    result reaches the level or keeps to the budget.
    """
    from partout.analysis.choice import OutOfReach, pick
    from partout.analysis.shortages import explain
    from partout.cli.front_view import top_end
    from partout.cli.plan_view import check_plan_files, show_costs, show_shortages, show_surplus, write_plan
    from partout.cli.screen import say
    from partout.reading.result import load
    from partout.wording.phrases import headline

    level = None if service is None else options.level(service)
    most, weighed = None if budget is None else _budget(budget), None if weights is None else _weights(weights)
    if out:
        check_plan_files(out)
    front = load(result)
    try:
        plan = pick(front, service=level, budget=most, knee=knee, weights=weighed)
    except OutOfReach as error:
        say(str(error), "bold red", error=True)
        if level is not None and front.at(level) is None:
            partial = front.settings.get("service") and not front.unreached
            more = f"It was solved for some levels only. Solve again with --service {100 * level:.10g}."
            say(more if partial else "\n".join(top_end(front)), error=True)
        raise typer.Exit(3) from None

    explanation = explain(plan)
    folder = result if result.is_dir() else result.parent
    written = write_plan(explanation, out or folder / f"plan-{_label(front, plan)}.xlsx")

    say(f"Plan {front.plans.index(plan) + 1} of {len(front)}: {headline(plan)}.", "bold")
    if weighed is None and most is None and (knee or level is None) and len(front) > 1:
        if plan is not front[-1]:
            say("This is the knee of the curve: beyond it, service gets dear.")
        say("For another plan, use --service, --budget or --weights.")
    show_costs({"cost" if plan.expected_cost is None else "cost if as forecast": plan.costs})
    show_shortages(explanation)
    show_surplus(explanation)
    say(f"\n{written}")


def _label(front: "Front", plan: "Plan") -> str:
    """The plan's level. Any but the first at that level also gets its number, so that no pick replaces another."""
    from partout.wording.numbers import exact_percent

    labels = [exact_percent(other.service_target).removesuffix("%") for other in front]
    k = front.plans.index(plan)
    return labels[k] if labels.index(labels[k]) == k else f"{labels[k]}-no{k + 1}"


def _budget(text: str) -> float:
    plain = re.sub(r"[\s_€$£]", "", text)
    if re.fullmatch(r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", plain):
        plain = plain.replace(",", "")
    try:
        return float(plain)
    except ValueError:
        raise InputError(f'--budget takes a cost, such as 25000 or 1250.50; got "{text}".') from None


def _weights(text: str) -> dict[str, float]:
    """From "cost=1,service=3", or just "1,3"."""
    words = [word.strip().lower() for word in text.split(",")]
    if len(words) == 2 and "=" not in text:
        words = [f"cost={words[0]}", f"service={words[1]}"]
    try:
        weights = {name.strip().replace("-", "_"): float(value) for name, value in (word.split("=") for word in words)}
    except ValueError:
        weights = {}
    if len(weights) != len(words):
        raise InputError(f'--weights takes a number for each criterion, such as cost=1,service=3; got "{text}".')
    return weights
