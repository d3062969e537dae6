"""The data behind the report, rationed so that the file stays small however many parts and plans there are."""

import math
import os
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from partout.analysis.shortages import is_limited
from partout.analysis.tables import has_fractions, orders_header, whole_disposals
from partout.model.arrays import Floats
from partout.model.front import Front
from partout.model.plan import Plan, standing
from partout.model.problem import Problem
from partout.wording.choice import choice_name, cost_of_next_percent
from partout.wording.phrases import centre_names, weighted
from partout.writing.cells import csv_text
from partout.writing.labels import cost_labels
from partout.writing.report.detail import Allowance, plan_detail
from partout.writing.report.packing import packed, packed_flags
from partout.writing.report.page import spans_widely

# Shared out between the plans. With Plotly's 5 MB, each of these at its fullest adds about 3 MB.
_SHORTAGES = 200_000
_STOCK_FIGURES = 500_000
_DISPOSALS = 200_000

_REASONS = 800
"""Each is worked out by itself and every solve waits for them, so: just the rows first shown, for a hundred plans."""
CAUSE_CELLS = 3_000_000
"""Parts times periods times the plans whose causes are found, where limits make that slow: about a second's work."""
_FEWEST = 8
"""Of anything listed for a plan, however many plans there are."""
_FAVOUR = 10
"""The recommended plan is the one that is read closely, so it gets this many shares."""

_WORTH_THREADS = 50_000
"""From this many parts times periods, the time goes into NumPy, which lets other threads run."""
_MOST_THREADS = 4
"""Each holds a dozen arrays of parts by periods."""


def page_data(front: Front, recommended: Plan, reverse_mrp: Plan | None, shown: Plan) -> dict[str, Any]:
    problem = front.problem
    centre = shown if shown in front.plans else recommended
    disposals = _disposals(front, centre)
    plans = _details(front, centre)
    for detail, plan, slope in zip(plans, front, cost_of_next_percent(front), strict=True):
        detail |= {"nextPercent": slope, "disposals": disposals.get(plan)}
    baseline = [standing(reverse_mrp)] if reverse_mrp else []
    return {
        "products": problem.products,
        "parts": problem.parts,
        "periods": problem.periods,
        "demand": packed(problem.demand.sum(axis=1)),
        "wanted": {
            "units": problem.demand.sum(axis=0).tolist(),
            "weighted": (problem.weight @ problem.demand).tolist(),
        },
        "past": {
            "periods": problem.served_periods,
            "wanted": problem.served_demand.tolist(),
            "sold": problem.served_sales.tolist(),
        },
        "weighted": weighted(problem),
        "prices": packed(problem.sale_price, exact=False) if problem.priced else None,
        "firm": packed_flags(np.isfinite(problem.firm)),
        "takes": problem.takes,
        "centres": _centres(problem),
        "orders": _order_facts(problem),
        "costKinds": list(cost_labels(problem).values()),
        "plans": plans,
        "recommended": front.plans.index(recommended),
        "recommendedName": choice_name(front, recommended).capitalize(),
        "shown": front.plans.index(centre),
        "own": None if shown is centre else own_plan_data(shown),
        "rolling": bool(front.settings.get("rolling")),
        "expected": recommended.expected_cost is not None,
        "log": not problem.priced and spans_widely([*map(standing, front), *baseline]),
        "reverseMrp": baseline,
        "forecastOnly": front.forecast_only,
        "ceiling": _ceiling(front),
    }


def own_plan_data(plan: Plan) -> dict[str, Any]:
    """A plan that is not on the front, for `showOwn` in controls.js."""
    alone = Front(problem=plan.problem, method="", plans=(plan,))
    return _details(alone, plan)[0] | {"nextPercent": None, "disposals": _disposals(alone, plan).get(plan)}


def _details(front: Front, recommended: Plan) -> list[dict[str, Any]]:
    size, centre = front.problem.demand.size, front.plans.index(recommended)
    every = max(math.ceil(size * len(front) / CAUSE_CELLS), 1) if is_limited(front.problem) else 1
    allowances = [
        _allowance(front, _FAVOUR if k == centre else 1, causes=(k - centre) % every == 0 or plan is front[-1])
        for k, plan in enumerate(front)
    ]
    if size < _WORTH_THREADS:
        return list(map(plan_detail, front, allowances))
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as pool:
        return list(pool.map(plan_detail, front, allowances))


def _allowance(front: Front, shares: int, *, causes: bool = True) -> Allowance:
    totals = _SHORTAGES, _REASONS, _STOCK_FIGURES // len(front.problem.periods)
    shortages, reasons, stocks = (max(total * shares // max(len(front), _FAVOUR), _FEWEST) for total in totals)
    return Allowance(shortages, reasons, stocks, causes)


def _disposals(front: Front, recommended: Plan) -> dict[Plan, dict[str, Any]]:
    """A schedule with only some of its disposals is a different plan, so each plan has all of them or just a total.

    Plans near the recommended one come first, and that one always has room.
    """
    found: dict[Plan, dict[str, Any]] = {}
    room, centre = _DISPOSALS, front.plans.index(recommended)
    for k in sorted(range(len(front)), key=lambda k: abs(k - centre)) if front.problem.disposable.any() else ():
        plan = front[k]
        whole = whole_disposals(plan)
        cells = np.flatnonzero(whole != 0)
        units = whole.flat[cells]
        found[plan] = {"total": float(units.sum())}
        if len(cells) <= room or plan is recommended or not len(cells):
            found[plan] |= {"cells": packed(cells), "units": packed(units), "rounded": has_fractions(plan)}
            room -= len(cells)
    return found


def _order_facts(problem: Problem) -> dict[str, Any]:
    """What the page needs to write work orders. Names come as finished CSV fields, guarded as in every other file."""
    disposable = (problem.parts[k] for k in np.flatnonzero(problem.disposable))
    names = [*problem.products, *problem.periods, *filter(None, problem.takes), *disposable]
    return {
        "header": csv_text([orders_header(problem)])[:-1],
        "sequence": problem.product_order.tolist(),
        "leadTime": problem.lead_time.tolist(),
        "setupTime": problem.work_centres.setup_time.T.tolist(),
        "operationTime": problem.work_centres.operation_time.T.tolist(),
        "fields": [[name, field] for name in names if (field := csv_text([[name]])[:-1]) != name],
    }


def _centres(problem: Problem) -> list[dict[str, Any]]:
    centres = problem.work_centres
    return [
        {
            "name": name,
            "capacity": _limits(centres.capacity[c]),
            "overtimeLimit": _limits(centres.capacity[c] + centres.max_overtime[c]),
            "overtimeCost": centres.overtime_cost[c].tolist(),
        }
        for c, name in enumerate(centre_names(problem))
    ]


def _limits(values: Floats) -> list[float | None]:
    return [value if value < np.inf else None for value in values.tolist()]


def _ceiling(front: Front) -> dict[str, Any] | None:
    top = front[-1]
    if front.ceiling is None or top.expected_service_level is not None:
        return None
    label = "Out of reach" if front.ceiling.proven else "No plan found"
    return {"service": max(front.ceiling.service_level, top.service_level), "label": label}
