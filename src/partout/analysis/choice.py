"""Choosing one plan from a front."""

import math
from collections.abc import Mapping
from dataclasses import fields
from numbers import Real

import numpy as np

from partout.model.costing import Costs
from partout.model.errors import InputError
from partout.model.front import Front
from partout.model.plan import Plan, standing
from partout.wording.numbers import amount, exact_percent
from partout.wording.phrases import earned, spent

CRITERIA = ("cost", "service", "profit", "revenue", *(kind.name for kind in fields(Costs)))
"""What `weights` can weigh. More service, profit and revenue are better; less of everything else."""

_LAST_POINT = 0.01
"""The top of the service range, in which a spike of cost is set aside when looking for the knee."""
_SPIKE = 10
"""How many times the cost of all the rest makes a spike. On ordinary fronts the last point adds far less."""


class OutOfReach(InputError):
    """No plan of the front meets the service level or keeps to the budget."""


def pick(
    front: Front,
    *,
    service: float | None = None,
    budget: float | None = None,
    knee: bool = False,
    weights: Mapping[str, float] | None = None,
) -> Plan:
    """Choose a plan. With no arguments it is the most profitable, or the knee if there are no sale prices.

    Args:
        front: The plans to choose from. If they were planned for uncertainty, expected figures count.
        service: At least this service level, as a fraction. By itself: the cheapest, or most profitable, such plan.
        budget: At most this cost, before revenue. Without `knee` or `weights`: the most service that it buys.
        knee: The plan beyond which one more percent costs more, or gives up more profit, than the average one.
        weights: The best compromise, such as {"cost": 1, "service": 3}. The kinds of cost in `Plan.costs` can be
            weighed too, and with sale prices "profit" and "revenue".

    Raises `InputError` if no plan keeps to `service` and `budget`.
    """
    if not isinstance(front, Front):
        raise InputError(f"Expected a Front, not {type(front).__name__}. Use partout.solve or partout.load.")
    if knee and weights is not None:
        raise InputError("Choose by the knee or by weights, not both.")
    if weights is not None:
        _check_weights(weights, front.problem.priced)
    plans = _allowed(front, service, budget)
    if weights is not None:
        return _topsis(plans, weights)
    if knee or (service is None and budget is None and not front.problem.priced):
        return _knee(plans)
    return plans[0] if budget is None else plans[-1]


def _allowed(front: Front, service: float | None, budget: float | None) -> list[Plan]:
    if service is not None and not (isinstance(service, Real) and 0 <= service <= 1):
        raise InputError(f"service must be a fraction from 0 to 1, such as 0.95 for 95%; got {service!r}.")
    scrap_earns = any(spent(plan) < 0 for plan in front)
    if budget is not None and not (isinstance(budget, Real) and budget >= (-math.inf if scrap_earns else 0)):
        raise InputError(f"The budget must be a number, 0 or more; got {budget!r}.")
    if not front.plans:
        raise OutOfReach("This result has no plans.")
    first = front.at(service or 0)
    if first is None:
        top = exact_percent(standing(front[-1])[0])
        raise OutOfReach(f"No plan of this result reaches {100 * (service or 0):.10g}% service. The highest is {top}.")
    plans = list(front.plans[front.plans.index(first) :])
    # A budget typed from a cost shown to the cent should buy that plan.
    allowed = [plan for plan in plans if budget is None or min(spent(plan), round(spent(plan), 2)) <= budget]
    if not allowed:
        at = f" that reaches {100 * service:.10g}% service" if service else ""
        least = min(map(spent, plans))
        cents = 1 if abs(least) >= 1000 else 100
        message = (
            f"The cheapest plan of this result{at} costs {amount(math.ceil(cents * least - 1e-7) / cents)}, "
            f"which is over the budget of {amount(budget or 0)}."
        )
        hint = " A result with prices starts at the most profitable plan. To spend less, limit max_lot or capacity."
        raise OutOfReach(message + hint * front.problem.priced)
    return allowed


def _knee(plans: list[Plan]) -> Plan:
    """The plan furthest below the straight line between the ends; the fullest one if none is below it."""
    service, cost = np.array([standing(plan) for plan in plans]).T
    # One part that is absurdly dear to serve would otherwise set the scale, and drag the knee up to just below it.
    last = int(np.searchsorted(service, service[-1] - _LAST_POINT, side="right"))
    spike = last > 1 and service[-1] - service[last - 1] <= 2 * _LAST_POINT
    if not (spike and cost[last - 1] - cost[0] < (cost[-1] - cost[0]) / _SPIKE):
        last = len(plans)
    service, cost = service[:last] - service[0], cost[:last] - cost[0]
    below = service * cost[-1] - cost * service[-1]
    return plans[int(np.flatnonzero(below >= below.max() - 1e-9 * cost[-1] * service[-1])[-1])]


def _check_weights(weights: Mapping[str, float], priced: bool) -> None:
    if not isinstance(weights, Mapping):
        raise InputError(f'Give the weights by name, such as {{"cost": 1, "service": 3}}; got {weights!r}.')
    faults = [f'"{name}" cannot be weighed. Use: {", ".join(CRITERIA)}.' for name in weights if name not in CRITERIA]
    for name, weight in weights.items():
        if name in ("profit", "revenue") and not priced:
            faults.append(f'"{name}" cannot be weighed, as no part has a sale_price. Weigh "cost".')
        if not (isinstance(weight, Real) and 0 <= weight < math.inf):
            faults.append(f'The weight of "{name}" must be a number, 0 or more; got {weight!r}.')
    if faults or not any(weights.values()):
        raise InputError(*faults or ["At least one weight must be above 0."])


def _topsis(plans: list[Plan], weights: Mapping[str, float]) -> Plan:
    """The plan relatively closest to the ideal, with each criterion scaled to unit length."""
    rows = [
        {"service": -standing(p)[0], "cost": spent(p), "profit": standing(p)[1], "revenue": -earned(p), **vars(p.costs)}
        for p in plans
    ]
    losses = np.array([[row[name] for name in weights] for row in rows])
    length = np.linalg.norm(losses, axis=0)
    scaled = losses / np.where(length > 0, length, 1) * (np.array(list(weights.values())) / max(weights.values()))
    to_best = np.linalg.norm(scaled - scaled.min(axis=0), axis=1)
    to_worst = np.linalg.norm(scaled - scaled.max(axis=0), axis=1)
    return plans[int(np.argmax(to_worst / np.maximum(to_best + to_worst, np.finfo(float).tiny)))]
