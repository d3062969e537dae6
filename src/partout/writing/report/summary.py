"""The sentences at the top and the foot of the report, for a manager who reads nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass

from partout.model.front import Front
from partout.model.plan import Plan, standing
from partout.wording.numbers import amount, exact_percent, percent
from partout.wording.phrases import counted, guarantee, listed, percent_at_most
from partout.writing.gain import gain

_NOTICEABLE = 0.0005
"""A share that shows in a percentage with one decimal."""
_SAME_SERVICE = 0.01
"""Plans lie a percent apart, so one within this of a level is the front's answer for that level."""


@dataclass(frozen=True)
class Notice:
    text: str
    points: tuple[str, ...] = ()
    warning: bool = True
    """Whether the user got less than was asked for."""


@dataclass(frozen=True)
class Summary:
    scope: str
    headline: str
    reasons: tuple[str, ...]
    notices: tuple[Notice, ...]
    footnotes: tuple[str, ...]


def summarise(front: Front, recommended: Plan, reverse_mrp: Plan | None) -> Summary:
    problem = front.problem
    sizes = {"product": problem.products, "part": problem.parts, "period": problem.periods, "plan": front.plans}
    reasons = (
        _proof(recommended),
        _against_forecast_only(front, recommended),
        _against_the_fullest(front, recommended),
        _against_reverse_mrp(front, reverse_mrp) if reverse_mrp else "",
    )
    return Summary(
        scope=" · ".join(counted(len(items), noun) for noun, items in sizes.items()),
        headline=_headline(front, recommended),
        reasons=tuple(filter(None, reasons)),
        notices=tuple(_notices(front)),
        footnotes=tuple(_footnotes(front, recommended)),
    )


def _headline(front: Front, plan: Plan) -> str:
    service, cost = standing(plan)
    if not front.problem.demand.any():
        return f"There is no demand to serve. This plan costs {amount(cost)}."
    subject = "The recommended plan" if len(front) > 1 else "This plan"
    if plan.expected_cost is not None:
        return f"{subject} is expected to serve {percent(service)} of demand at a cost of {amount(cost)}."
    return f"{subject} serves {percent(service)} of demand at a cost of {amount(cost)}."


def _proof(plan: Plan) -> str:
    return f"It is {proven}." if (proven := guarantee(plan)) else ""


def _against_the_fullest(front: Front, plan: Plan) -> str:
    if len(front) == 1:
        return ""
    (_, cost), (top_service, top_cost) = standing(plan), standing(front[-1])
    if plan is front[-1]:
        low_service, low_cost = standing(front[0])
        return f"No plan here serves more. The cheapest serves {percent(low_service)} and costs {amount(low_cost)}."
    if not cost:
        more = amount(top_cost)
    elif top_cost >= 2 * cost:
        more = f"{top_cost / cost:,.1f} times as much"
    else:
        more = f"{amount(top_cost - cost)} more"
    return f"Going on to {percent(top_service)} would cost {more}."


def _against_forecast_only(front: Front, plan: Plan) -> str:
    if not front.forecast_only:
        return ""
    saving = gain(front, plan)
    if saving is None:
        return "No plan made for the forecast alone is expected to serve as much."
    if abs(saving) < _NOTICEABLE:
        return "A plan made for the forecast alone would cost the same at this expected service."
    way = "less" if saving > 0 else "more"
    return f"It costs {abs(saving):.1%} {way} than a plan made for the forecast alone, at the same expected service."


def _against_reverse_mrp(front: Front, rule: Plan) -> str:
    """A saving is claimed only for a plan that serves at least as much as the rule."""
    if not front.problem.demand.any():
        return ""
    opening = f"Reverse MRP, the lot-for-lot rule, serves {percent(rule.service_level)} for {amount(rule.cost)}"
    rival = front.at(rule.service_level)
    if rival is None:
        return f"{opening}; no plan here serves as much."
    saving = 1 - rival.cost / rule.cost if rule.cost else -rival.cost
    if saving >= _NOTICEABLE:
        same = rival.service_level - rule.service_level <= _SAME_SERVICE
        service = "as much" if same else percent(rival.service_level)
        return f"{opening}; a plan here serves {service} for {percent(saving)} less."
    if saving > -_NOTICEABLE:
        return f"{opening}; a plan here serves as much for the same cost."
    return f"{opening}; the nearest plan here serves {percent(rival.service_level)} for {amount(rival.cost)}."


def _notices(front: Front) -> Iterator[Notice]:
    if front.stopped == "interrupted":
        yield Notice("The search was interrupted. Every plan here can be run, but a full search may find cheaper ones.")
    sentences = []
    if front.unreached:
        sentences.append(
            f"No plan here reaches {listed([f'{100 * level:.10g}%' for level in front.unreached], 12)} service."
        )
    if front.unreached or front.ceiling:
        sentences.append(_top_end(front))
        causes = tuple(cause.text for cause in front.ceiling.causes) if front.ceiling else ()
        yield Notice(" ".join(sentences), causes, warning=bool(front.unreached))


def _top_end(front: Front) -> str:
    ceiling, top = front.ceiling, front[-1]
    expected = top.expected_service_level is not None
    found = f"The highest {'expected ' * expected}service found is {exact_percent(standing(top)[0])}"
    if ceiling and not expected and ceiling.proven:
        return f"{found}, and it is proven that no plan serves more."
    if ceiling and ceiling.upper_bound < 1 - 2 * _NOTICEABLE:
        limit = f"no plan serves more than {percent_at_most(ceiling.upper_bound)}{' of the forecast' * expected}"
        return f"{found}. That limit is not proven, but {limit}."
    return f"{found}. That limit is not proven."


def _footnotes(front: Front, plan: Plan) -> Iterator[str]:
    weighted = ", with each part counted by its weight" if (front.problem.weight != 1).any() else ""
    terms = f"Service level is the share of demand that is met in its own period{weighted}."
    if plan is not front[-1]:
        terms += " The recommended plan is the knee of the curve, where more service starts to cost more than average."
    elif len(front) > 1:
        terms += " The fullest plan is recommended, as the last points of service cost no more than the others."
    yield f"{terms} Costs and times are in the units of your tables."
    if plan.expected_cost is not None:
        yield "Expected figures are averages over simulated scenarios. Load, stock and shortages follow the forecast."
    limit = ", within its time limit" if front.stopped == "time limit" else ""
    yield f"Planned by Partout with the {front.method} method{limit}."
