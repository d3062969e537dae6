"""The sentences at the top and the foot of the report, for a manager who reads nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass

from partout.model.front import Front
from partout.model.plan import Plan, net_cost, standing
from partout.wording.choice import choice_name, choice_note, further_service, interruption
from partout.wording.numbers import amount, exact_percent, percent
from partout.wording.phrases import (
    counted,
    earned,
    guarantee,
    listed,
    money,
    percent_at_most,
    served,
    service_name,
    sizes,
    spent,
    weighted,
)
from partout.writing.gain import forecast_only_cost, gain

_NOTICEABLE = 0.0005
"""A share that shows in a percentage with one decimal."""
_SAME_SERVICE = 0.01
"""Plans lie a percent apart, so one within this of a level is the front's answer for that level."""


@dataclass(frozen=True)
class Summary:
    scope: str
    headline: str
    reasons: tuple[str, ...]
    warnings: tuple[str, ...]
    """Where the user got less than was asked for."""
    top_end: str
    """How high service can go, if not to 100%; `causes` say why."""
    causes: tuple[str, ...]
    footnotes: tuple[str, ...]


def summarise(front: Front, picked: Plan, reverse_mrp: Plan | None, shown: Plan | None = None) -> Summary:
    """`picked` is what `pick(front)` gives. The headline is about that plan, unless another is `shown`."""
    plan, name = shown or picked, f"The {choice_name(front, picked)}" if len(front) > 1 else "This plan"
    subject = name if plan is picked else "The chosen plan" if plan in front.plans else "Your plan"
    reasons = (
        _proof(plan),
        _promise(front, plan),
        _revenue_and_cost(plan),
        _against_forecast_only(front, plan) if plan.expected_cost is not None else "",
        _against_the_others(front, plan)
        if plan is picked
        else _headline(name if front.plans[1:] else "The plan found", picked),
        _against_reverse_mrp(front, reverse_mrp) if reverse_mrp else "",
        choice_note(front, plan) if plan is picked and not front.problem.priced else "",
    )
    return Summary(
        scope=f"{sizes(front.problem)}, {counted(len(front), 'plan')}".replace(", ", " · "),
        headline=_headline(subject, plan),
        reasons=tuple(filter(None, reasons)),
        warnings=tuple(filter(None, [interruption(front), _unreached(front)])),
        top_end=_top_end(front) if front.unreached or front.ceiling else "",
        causes=tuple(cause.text for cause in front.ceiling.causes) if front.ceiling else (),
        footnotes=tuple(_footnotes(front, picked)),
    )


def _headline(subject: str, plan: Plan) -> str:
    problem, expected = plan.problem, plan.expected_cost is not None
    level, net = standing(plan)
    if not problem.demand.any():
        return f"There is no demand to serve. This plan costs {amount(net)}."
    service = served(problem, level, plan.lost_sales, expected=expected)
    if not problem.priced:
        return f"{subject} gives {service} at {money(problem, net, 0, expected=expected)}."
    verb = "earn" if net < 0.005 else "lose"
    return f"{subject} {f'is expected to {verb}' if expected else f'{verb}s'} {amount(abs(net))} at {service}."


def _revenue_and_cost(plan: Plan) -> str:
    return f"Revenue is {amount(earned(plan))} and cost {amount(spent(plan))}." if plan.problem.priced else ""


def _proof(plan: Plan) -> str:
    return f"It is {proven}." if (proven := guarantee(plan)) else ""


def _promise(front: Front, plan: Plan) -> str:
    promised = front.settings.get("rolling") and plan in front.plans and plan.service_target < standing(plan)[0] - 0.001
    return f"It is planned to keep to {exact_percent(plan.service_target)} over time." if promised else ""


def _against_the_others(front: Front, plan: Plan) -> str:
    if len(front) == 1 or front.problem.priced:
        return further_service(front, plan)
    (_, cost), (top_service, top_cost) = standing(plan), standing(front[-1])
    if plan is front[-1]:
        low_service, low_cost = standing(front[0])
        return f"No plan here serves more. The cheapest serves {percent(low_service)} and costs {amount(low_cost)}."
    more = f"{top_cost / cost:,.1f} times as much" if 0 < 2 * cost <= top_cost else f"{amount(top_cost - cost)} more"
    return f"Going on to {percent(top_service)} would cost {more}."


def _against_forecast_only(front: Front, plan: Plan) -> str:
    if not front.forecast_only:
        return ""
    rival = forecast_only_cost(front, plan)
    if rival is None:
        return "No plan made for the forecast alone is expected to serve as much."
    saved, verb = rival - standing(plan)[1], "earn" if front.problem.priced else "cost"
    if abs(saved) <= _NOTICEABLE * abs(rival):
        return f"A plan made for the forecast alone would {verb} the same at this expected service."
    way = "more" if (saved > 0) == front.problem.priced else "less"
    size = amount(abs(saved)) if front.problem.priced or rival <= 0 else f"{abs(gain(front, plan) or 0):.1%}"
    return f"It {verb}s {size} {way} than a plan made for the forecast alone, at the same expected service."


def _against_reverse_mrp(front: Front, rule: Plan) -> str:
    """A gain is claimed only for a plan that serves at least as much as the rule."""
    priced = front.problem.priced
    if not front.problem.demand.any():
        return ""

    def serves(plan: Plan) -> str:
        result = f"and {'earns' if plan.profit > -0.005 else 'loses'} {amount(abs(plan.profit))}"
        return f"serves {percent(plan.service_level)} {result if priced else f'for {amount(plan.cost)}'}"

    opening, rival = f"Reverse MRP, the lot-for-lot rule, {serves(rule)}", front.at(rule.service_level)
    if rival is None:
        return f"{opening}; no plan here serves as much."
    saved = net_cost(rule) - net_cost(rival)
    if abs(saved) <= _NOTICEABLE * abs(net_cost(rule)):
        return f"{opening}; a plan here serves as much for the same {'profit' if priced else 'cost'}."
    if saved < 0:
        return f"{opening}; the nearest plan here {serves(rival)}."
    service = "as much" if rival.service_level - rule.service_level <= _SAME_SERVICE else percent(rival.service_level)
    if priced:
        return f"{opening}; a plan here serves {service} and does better by {amount(saved)}."
    size = percent(saved / rule.cost) if rival.cost >= 0 else amount(saved)
    return f"{opening}; a plan here serves {service} for {size} less."


def _unreached(front: Front) -> str:
    levels = listed([f"{100 * level:.10g}%" for level in front.unreached], 12)
    return levels and f"No plan here reaches {levels} {service_name(front.problem)}. The reasons are under the curve."


def _top_end(front: Front) -> str:
    ceiling, top = front.ceiling, front[-1]
    expected = top.expected_service_level is not None
    found = (
        f"The highest {'expected ' * expected}{service_name(front.problem)} found is {exact_percent(standing(top)[0])}"
    )
    if ceiling and not expected and ceiling.proven:
        return f"{found}, and it is proven that no plan serves more."
    if ceiling and ceiling.upper_bound < 1 - 2 * _NOTICEABLE:
        limit = f"no plan serves more than {percent_at_most(ceiling.upper_bound)}{' of the forecast' * expected}"
        return f"{found}. That limit is not proven, but {limit}."
    return f"{found}. That limit is not proven."


def _footnotes(front: Front, plan: Plan) -> Iterator[str]:
    weights = ", with each part counted by its weight" * weighted(front.problem)
    terms = [f"Service level is the share of demand that is met in its own period{weights}, rounded down."]
    if front.problem.priced:
        terms += [
            "Profit is revenue from sales less cost.",
            choice_note(front, plan).replace("It is", "Recommended is"),
        ]
    if (front.problem.disposal_cost < 0).any():
        terms.append("What scrap earns lowers the cost.")
    yield " ".join(filter(None, [*terms, "Money and times are in the units of your tables."]))
    if plan.expected_cost is not None:
        yield "Expected figures are averages over simulated scenarios. Load, stock and shortages follow the forecast."
    if forecast := front.settings.get("forecast"):
        yield f"Demand is forecast from the history. {forecast}"
    if front.settings.get("rolling"):
        yield "The plans look past the last period, and keep each service level as a promise over time."
    limit = ", within its time limit" if front.stopped == "time limit" else ""
    how = f"Planned by Partout with the {front.method} method{limit}."
    yield "A planner's own schedule, costed by Partout." if front.method == "own schedule" else how
