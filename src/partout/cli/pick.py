"""`partout pick`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from partout.analysis.choice import OutOfReach, pick
from partout.analysis.shortages import explain
from partout.cli import options
from partout.cli.front_view import top_end
from partout.cli.options import flag
from partout.cli.plan_input import own_plan, read_result, schedule_of
from partout.cli.plan_view import check_plan_files, show_centres, show_costs, show_shortages, show_surplus, write_plan
from partout.cli.screen import say
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan
from partout.wording.choice import choice_name, choice_note, further_service
from partout.wording.numbers import exact_percent
from partout.wording.phrases import headline, service_name
from partout.writing.erp import erp_files


def command(
    result: options.ResultPath,
    service: Annotated[
        str | None, flag("PERCENT", "The cheapest, or most profitable, plan that reaches this service level.")
    ] = None,
    budget: Annotated[str | None, flag("COST", "The most service for at most this cost, before revenue.")] = None,
    knee: Annotated[bool, typer.Option("--knee", help="The plan beyond which service gets dear.")] = False,
    weights: Annotated[
        str | None,
        flag(
            "WEIGHTS",
            "The best compromise, such as cost=1,service=3. These can be weighed too: "
            "profit, revenue, setup, unit, holding, overtime, disposal, lost_sale.",
        ),
    ] = None,
    schedule: options.Schedule = None,
    fit_disposals: options.FitDisposals = False,
    erp: Annotated[str | None, flag("NAME", "Also write orders to import into odoo or erpnext.")] = None,
    erp_periods: Annotated[int | None, flag("N", "For how many periods. Default: only the first.")] = None,
    warehouse: Annotated[
        str | None, flag("NAME", "The ERP's name of the warehouse or location. ERPNext needs one.")
    ] = None,
    out: Annotated[
        Path | None, flag("PATH", "A folder, or the name of the workbook. Default: plan-LEVEL.xlsx in RESULT.")
    ] = None,
) -> None:
    """Choose one plan, or take your own schedule, and write its workbook and work orders.

    The default is the most profitable plan; without sale prices, the knee. With --knee or --weights, --service and
    --budget narrow the choice. Exit status 3 means that no plan of the result reaches the level or keeps to the
    budget, or that your schedule breaks a rule.
    """
    level = None if service is None else options.level(service)
    most, weighed = None if budget is None else _budget(budget), None if weights is None else _weights(weights)
    result, schedule = schedule_of(result, schedule)
    choosing = knee or any(given is not None for given in (service, budget, weights))
    if schedule and choosing:
        raise InputError("Your own schedule is one plan. Leave out --service, --budget, --knee and --weights.")
    if fit_disposals and not schedule:
        raise InputError("--fit-disposals is for your own schedule. Add --schedule FILE, or leave it out.")
    if erp is None and (erp_periods is not None or warehouse is not None):
        raise InputError("--erp-periods and --warehouse are for the ERP's orders. Add --erp odoo or --erp erpnext.")
    if out:
        check_plan_files(out)

    if schedule:
        plan = own_plan(result, schedule, fit_disposals=fit_disposals)
        out = out or schedule.with_name(f"{schedule.stem}-costed.xlsx")
        title, notes, interrupted = "Your schedule", "", False
    else:
        front = read_result(result)
        plan = _chosen(front, level, most, knee, weighed)
        out = out or (result if result.is_dir() else result.parent) / f"plan-{_label(front, plan)}.xlsx"
        title, notes = f"Plan {front.plans.index(plan) + 1} of {len(front)}", further_service(front, plan)
        interrupted = front.stopped == "interrupted"
        if not choosing and len(front) > 1:
            notes = f"This is the {choice_name(front, plan)}. {choice_note(front, plan)} {notes}".strip()
            notes += "\nFor another plan, use --service, --budget or --weights."
    periods = 1 if erp_periods is None else erp_periods
    imports, advice = ({}, []) if erp is None else erp_files(plan, erp, periods=periods, warehouse=warehouse or "")
    explanation = explain(plan)
    written = write_plan(explanation, out, imports, interrupted=interrupted)

    say(f"{title}: {headline(plan)}.", "bold")
    if notes:
        say(notes)
    heading = ("amount" if plan.problem.priced else "cost") + " if as forecast" * (plan.expected_cost is not None)
    show_costs({heading: explanation.outcome}, priced=plan.problem.priced)
    show_centres(plan.problem, explanation.outcome)
    show_shortages(explanation)
    show_surplus(explanation)
    say("\n".join(["", written, *advice]))


def _chosen(
    front: Front, level: float | None, most: float | None, knee: bool, weights: dict[str, float] | None
) -> Plan:
    if weights and set(weights) == {"money", "service"}:
        weights = {"profit" if front.problem.priced else "cost": weights["money"], "service": weights["service"]}
    try:
        return pick(front, service=level, budget=most, knee=knee, weights=weights)
    except OutOfReach as error:
        if level is None or front.at(level):
            say(str(error), "bold red", error=True)
        elif front.settings.get("service") and not front.unreached:
            again = f"It was solved for some levels only. Solve again with --service {100 * level:.10g}."
            say(f"{error} {again}", "bold red", error=True)
        else:
            say(
                f"No plan of this result reaches {100 * level:.10g}% {service_name(front.problem)}.",
                "bold red",
                error=True,
            )
            say("\n".join(top_end(front)), error=True)
        raise typer.Exit(3) from None


def _label(front: Front, plan: Plan) -> str:
    """The plan's level. Any but the first at that level also gets its number, so that no pick replaces another."""
    labels = [exact_percent(other.service_target).removesuffix("%") for other in front]
    k = front.plans.index(plan)
    return labels[k] if labels.index(labels[k]) == k else f"{labels[k]}-no{k + 1}"


def _budget(text: str) -> float:
    plain = re.sub(r"[\s_€$£]", "", text)
    if re.fullmatch(r"-?[1-9]\d{0,2}(,\d{3})+(\.\d*)?", plain):
        plain = plain.replace(",", "")
    try:
        return float(plain)
    except ValueError:
        raise InputError(f'--budget takes a cost, such as 25000 or 1250.50; got "{text}".') from None


def _weights(text: str) -> dict[str, float]:
    """From "cost=1,service=3", or just "1,3", which weighs "money": cost, or profit if there are prices."""
    words = [word.strip().lower() for word in text.split(",")]
    if len(words) == 2 and "=" not in text:
        words = [f"money={words[0]}", f"service={words[1]}"]
    try:
        weights = {name.strip().replace("-", "_"): float(value) for name, value in (word.split("=") for word in words)}
    except ValueError:
        weights = {}
    if len(weights) != len(words):
        raise InputError(f'--weights takes a number for each criterion, such as cost=1,service=3; got "{text}".')
    return weights
