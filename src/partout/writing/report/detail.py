"""What the page holds about one plan: every total in full, and as many parts as its allowance has room for."""

from typing import Any, NamedTuple

import numpy as np

from partout.analysis.shortages import Explanation, explanation
from partout.model.arrays import Floats, Ints
from partout.model.plan import Plan, net_bound, standing
from partout.wording.phrases import COST_NAMES, guarantee
from partout.writing.report.packing import packed, packed_flags

_SURPLUS_PARTS = 8
"""As many as a planner will look for a buyer for."""
_NO_CAUSE = "cause not worked out"


class Allowance(NamedTuple):
    """How many of each the page may hold for one plan."""

    shortages: int
    reasons: int
    stocks: int
    """Parts whose stock is given period by period."""
    causes: bool = True
    """Whether there is time to find why each part goes short."""


def plan_detail(plan: Plan, allowance: Allowance) -> dict[str, Any]:
    explained = explanation(plan, find_causes=allowance.causes)
    outcome = explained.outcome
    lost_weight = np.einsum("p,pt->t", plan.problem.weight, outcome.lost)
    return {
        "standing": standing(plan),
        "service": plan.service_level,
        "cost": plan.cost,
        "revenue": plan.revenue,
        "costs": [getattr(plan.costs, kind) for kind in COST_NAMES],
        "lost": plan.lost_sales,
        "target": plan.service_target,
        "bound": net_bound(plan),
        "proof": guarantee(plan),
        "lots": packed(plan.lots),
        "load": packed(outcome.load_by_centre),
        "overtime": packed(outcome.overtime_by_centre),
        "stock": packed(outcome.stock.sum(axis=0)),
        "lostByPeriod": packed(np.stack([outcome.lost.sum(axis=0), lost_weight])),
        "held": _held(plan, outcome.stock, allowance.stocks),
        "short": _short(explained, allowance),
        "surplus": [[left.part, left.units, left.holding_cost] for left in explained.surplus(_SURPLUS_PARTS)],
    }


def _held(plan: Plan, stock: Floats, most: int) -> dict[str, Any]:
    """The stock of the parts that cost most to hold."""
    totals = np.einsum("pt->p", stock)
    parts = np.flatnonzero(totals)
    listed = parts[_largest((plan.problem.holding_cost * totals)[parts], most)]
    return {"count": len(parts), "parts": packed(listed), "rows": packed(stock[listed], exact=False)}


def _short(explained: Explanation, allowance: Allowance) -> dict[str, Any]:
    """A row per part and cause, those that cost the most service first."""
    ranking = explained._ranking
    listed = slice(allowance.shortages)
    parts, causes, units = ranking.parts[listed], ranking.causes[listed], ranking.units[listed]
    when = np.zeros((len(parts), len(explained.plan.problem.periods)), dtype=np.bool_)
    tables = list(explained.units.values())
    for k in set(causes.tolist()):
        when[causes == k] = tables[k][parts[causes == k]] > 0
    reasoned = explained.shortages(allowance.reasons) if allowance.causes else []
    return {
        "count": len(ranking.parts),
        "partCount": int(np.count_nonzero(np.bincount(ranking.parts))),
        "totals": explained.totals if allowance.causes else {_NO_CAUSE: explained.plan.lost_sales},
        "parts": packed(parts),
        "causes": packed(causes),
        "units": packed(units, exact=False),
        "when": packed_flags(when),
        "reasons": [[short.part, short.cause, short.reason] for short in reasoned],
    }


def _largest(values: Floats, most: int) -> Ints:
    """The places of the `most` largest values, largest first; of equals, the earlier."""
    near = (
        np.flatnonzero(values >= np.partition(values, -most)[-most]) if most < len(values) else np.arange(len(values))
    )
    return near[np.argsort(-values[near], kind="stable")[:most]]
