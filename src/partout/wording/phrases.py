"""Phrases about plans that the terminal and the workbook share."""

import math
from collections.abc import Sequence

from partout.model.plan import Plan, standing
from partout.wording.numbers import amount, percent

COST_NAMES = {
    "setup": "setups",
    "unit": "units",
    "holding": "holding",
    "overtime": "overtime",
    "disposal": "disposal",
    "lost_sale": "lost sales",
}
"""What each field of `Costs` is called."""


def listed(names: Sequence[str], most: int = 5) -> str:
    """Names as a sentence lists them: "a, b and c", or "a, b and 7 more"."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def excess(plan: Plan) -> float | None:
    """How far above optimal the plan is at most, as a share of the optimum; None if nothing is proven."""
    if plan.status == "optimal" or (plan.lower_bound is not None and plan.cost <= plan.lower_bound):
        return 0.0
    return plan.cost / plan.lower_bound - 1 if plan.lower_bound is not None and plan.lower_bound > 0 else None


def percent_at_most(share: float) -> str:
    """Rounded up, so that the claim stays true."""
    return f"{max(math.ceil(round(1000 * share, 9)), 1) / 10:,.1f}%"


def guarantee(plan: Plan) -> str:
    """What is proven about the plan's cost; empty if nothing."""
    share = excess(plan)
    return "" if share is None else f"at most {percent_at_most(share)} above optimal" if share else "proven optimal"


def headline(plan: Plan) -> str:
    """A plan in a few words: its service, its cost and what is proven."""
    service, cost = standing(plan)
    if plan.expected_cost is not None:
        return f"{percent(service)} expected service at an expected cost of {amount(cost)}"
    return ", ".join(filter(None, [f"{percent(service)} service at a cost of {amount(cost)}", guarantee(plan)]))
