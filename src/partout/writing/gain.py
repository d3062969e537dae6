"""What planning for uncertainty gains over planning on the forecast alone, at equal expected service."""

import numpy as np

from partout.model.front import Front
from partout.model.plan import SERVICE_TOLERANCE, Plan, standing
from partout.model.uncertainty import SAMPLE_SIZE, is_sample
from partout.wording.numbers import amount, percent
from partout.wording.phrases import counted

USUAL_RANGE = (0.70, 0.95)
"""The levels that the gain is averaged over: high enough to be chosen, and often in reach of a forecast-only plan."""


def forecast_only_cost(front: Front, plan: Plan) -> float | None:
    """The expected net cost of reaching the plan's expected service with forecast-only plans; None if none reaches it.

    It is read off the line between the two nearest, so that the gaps between them are not counted as a gain.
    """
    level = standing(plan)[0]
    if not front.forecast_only or level > front.forecast_only[-1][0] + SERVICE_TOLERANCE:
        return None
    levels, costs = np.array(front.forecast_only).T
    return float(np.interp(level, levels, costs))


def gain(front: Front, plan: Plan) -> float | None:
    """The share of `forecast_only_cost` that the plan saves."""
    cost = forecast_only_cost(front, plan)
    return (cost - standing(plan)[1]) / abs(cost) if cost else None


def gain_sentence(front: Front) -> str:
    """The average gain, how far forecast-only plans reach, and what the figures rest on. Empty without uncertainty."""
    if not front.forecast_only:
        return ""
    sentences = _on_profit(front) if front.problem.priced else _on_cost(front)
    reach = front.forecast_only[-1][0]
    # For the level 0 alone, the forecast was not searched for more service.
    if front.plans and standing(front[-1])[0] > reach + SERVICE_TOLERANCE and front.settings.get("service") != [0]:
        sentences.append(f"The forecast-only plans reach no more than {percent(reach)} expected service.")
    return "\n".join([*sentences, *_basis(front)])


def _on_cost(front: Front) -> list[str]:
    compared = [(plan.service_target, saved) for plan in front if (saved := gain(front, plan)) is not None]
    usual = [(level, saved) for level, saved in compared if USUAL_RANGE[0] <= level <= USUAL_RANGE[1]] or compared
    if not usual:
        return []
    mean = sum(saved for _, saved in usual) / len(usual)
    low, high = percent(usual[0][0]), percent(usual[-1][0])
    where = f"At {low} expected service" if low == high else f"On average from {low} to {high} expected service"
    size = f"{abs(mean):.1%} {'less' if mean > 0 else 'more'} than" if abs(mean) >= 0.0005 else "the same as"
    return [f"{where}, planning for uncertainty costs {size} planning on the forecast alone."]


def _on_profit(front: Front) -> list[str]:
    """In money, since a share of a profit near 0 says nothing."""
    if not front.plans:
        return []
    level, net_cost = standing(front[0])
    if min(front.settings.get("service") or [0]) <= min(level, front.forecast_only[0][0]):
        where, other = "At its most profitable", front.forecast_only[0][1]
    elif (cost := forecast_only_cost(front, front[0])) is not None:
        where, other = f"At {percent(level)} expected service", cost
    else:
        return []
    more = other - net_cost
    size = f"{amount(abs(more))} {'more' if more > 0 else 'less'} than" if abs(more) >= 0.005 else "the same as"
    return [f"{where}, planning for uncertainty can be expected to earn {size} planning on the forecast alone."]


def _basis(front: Front) -> list[str]:
    count, error = (front.settings.get(name) for name in ("measured_on", "service_standard_error"))
    if count is None or error is None:
        return []
    own = len(front.problem.scenarios)
    precision = f"; service has a standard error of up to {100 * error:.2f} points." if error >= 0.00005 else "."
    if is_sample(front.problem):
        return [f"Expected figures rest on scenarios of the problem that the search never saw{precision}"]
    if own:
        return [
            f"Expected figures take the problem's {counted(own, 'scenario')} as all that can happen. "
            f"Give {SAMPLE_SIZE} or more to have the plans measured on some that the search never saw."
        ]
    return [f"Expected figures come from {count:,} fresh scenarios{precision}"]
