"""Phrases about plans that the terminal, the workbook and the pages share."""

import math
from collections.abc import Sequence

import numpy as np

from partout.model.plan import Plan, net_bound, net_cost, standing
from partout.model.problem import Problem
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
WEIGHTS_NOTE = "Weighted service counts each part by its weight."


def listed(names: Sequence[str], most: int = 5) -> str:
    """Names as a sentence lists them: "a, b and c", or "a, b and 7 more"."""
    shown = list(names) if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def sizes(problem: Problem) -> str:
    """As in "2 products, 5 parts, 6 periods". A product that is held in stock, and is never wanted, is no part."""
    stock_only = np.zeros(len(problem.parts), dtype=np.bool_)
    stock_only[problem.stock_part[problem.stock_part >= 0]] = True
    stock_only[problem.yield_part] = False
    parts = len(problem.parts) - int((~problem.demand[stock_only].any(axis=1)).sum())
    counts = {"product": len(problem.products), "part": parts, "period": len(problem.periods)}
    return ", ".join(counted(number, noun) for noun, number in counts.items())


def centre_names(problem: Problem) -> tuple[str, ...]:
    """What each of `problem.work_centres` is called in a table."""
    return ("(main)" if "main" in map(str.lower, problem.centres) else "main", *problem.centres)


def allowed_lots(problem: Problem, product: int) -> str:
    """As in "0, or a multiple of 4 from 8 to 20"."""
    (smallest, largest), step = (ends[product] for ends in problem.lot_range), problem.lot_multiple[product]
    if smallest >= largest:
        return "0" if smallest > largest else f"0 or {amount(smallest)}"
    end = "up" if math.isinf(largest) else f"to {amount(largest)}"
    return f"0, or {f'a multiple of {step:,} ' * bool(step > 1)}from {amount(smallest)} {end}"


def weighted(problem: Problem) -> bool:
    """Whether the parts that are wanted differ in weight, so that the service level is not the share of units."""
    weights = problem.weight[problem.demand.any(axis=1)]
    return bool(weights.size and (weights.min() < weights.max() or not weights.max()))


def service_name(problem: Problem) -> str:
    return "weighted service" if weighted(problem) else "service"


def weights_note(problem: Problem) -> str:
    """For the foot of a table of service levels; empty where all parts weigh the same."""
    return WEIGHTS_NOTE * weighted(problem)


def unit_share(problem: Problem, lost: float) -> float:
    """The share of the units wanted that is served, when `lost` units are not."""
    wanted = float(problem.demand.sum())
    return max(1 - lost / wanted, 0.0) if wanted else 1.0


def served(problem: Problem, service: float, lost: float, *, expected: bool = False) -> str:
    """As in "72.0% service", or "72.0% weighted service (58.1% of units)"."""
    units = f" ({percent(unit_share(problem, lost))} of units{' if as forecast' * expected})" * weighted(problem)
    return f"{percent(service)} {'expected ' * expected}{service_name(problem)}{units}"


def money(problem: Problem, cost: float, revenue: float, *, expected: bool = False) -> str:
    """As in "a cost of 900", or with prices "a profit of 300 (revenue 1,200, cost 900)"."""
    article = "an expected" if expected else "a"
    if not problem.priced:
        return f"{article} cost of {amount(cost)}"
    kind = "loss" if revenue - cost <= -0.005 else "profit"
    return f"{article} {kind} of {amount(abs(revenue - cost))} (revenue {amount(revenue)}, cost {amount(cost)})"


def excess(plan: Plan) -> float | None:
    """How far from optimal the plan is at most, as a share of the optimum.

    None if nothing is proven, or if the optimum may be 0 and so has no shares.
    """
    cost, bound = net_cost(plan), net_bound(plan)
    if plan.status == "optimal" or (bound is not None and cost <= bound):
        return 0.0
    return (cost - bound) / abs(bound) if bound is not None and cost * bound > 0 else None


def percent_at_most(share: float) -> str:
    """Rounded up, so that the claim stays true."""
    return f"{max(math.ceil(round(1000 * share, 9)), 1) / 10:,.1f}%"


def guarantee(plan: Plan) -> str:
    """What is proven about the plan's cost or profit; empty if nothing."""
    share, bound = excess(plan), net_bound(plan)
    side = "below the best profit" if plan.problem.priced else "above optimal"
    if share is not None:
        return f"at most {percent_at_most(share)} {side}" if share else "proven optimal"
    return f"at most {amount(math.ceil(net_cost(plan) - bound))} {side}" if bound else ""


def spent(plan: Plan) -> float:
    """The cost before revenue: the expected one, if the plan has it."""
    return plan.cost if plan.expected_cost is None else plan.expected_cost


def earned(plan: Plan) -> float:
    """The revenue, likewise."""
    return plan.revenue if plan.expected_cost is None else plan.expected_revenue or 0.0


def headline(plan: Plan) -> str:
    """A plan in a few words: its service, its cost or profit, and what is proven."""
    problem, expected = plan.problem, plan.expected_cost is not None
    service = served(problem, standing(plan)[0], plan.lost_sales, expected=expected)
    figures = f"{service} at {money(problem, spent(plan), earned(plan), expected=expected)}"
    return ", ".join(filter(None, [figures, guarantee(plan)]))
