"""What holds the service level down.

The limits are lifted one after another: capacity, lot rules, supply, lead times. Each is blamed for the service that
lifting it gains, and what is lost even then has no source. So capacity is blamed only for demand that the supply and
the lot rules would have let be met.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from partout.methods import lot_for_lot
from partout.methods.ceiling.top import push_top
from partout.methods.linear.lot_limits import given_so_far, hard_capacity, lot_limits, needed_lots, yields_by_product
from partout.methods.run import Options, Run
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import TOLERANCE, simulate
from partout.model.front import Cause, Ceiling
from partout.model.plan import SERVICE_TOLERANCE, Plan
from partout.model.problem import Problem

_GRACE = 0.5
"""Seconds for finding the causes when the run has no time left, since an unreached level must still be explained."""

_VISIBLE = 0.001
"""The least service that a sentence shows."""

_MOST_NAMED = 5
"""Names in a sentence. `Cause.names` has them all."""

_NO_CAPACITY: dict[str, Any] = {"capacity": np.inf, "centre_capacity": np.inf, "disposal_cost": np.inf}
"""Without limits, scrap might earn without limit. It has no bearing on service."""

_NO_LOT_RULES: dict[str, Any] = {"min_lot": 0, "lot_multiple": 1, "max_lot": np.inf, "firm": np.nan}


def describe(problem: Problem, plan: Plan, upper_bound: float, run: Run) -> Ceiling:
    """The ceiling at `plan`, the one of highest service, with its causes, the costliest first."""
    if run.remaining < _GRACE:
        run = Run(Options(time_limit=_GRACE))
    upper_bound = min(max(upper_bound, plan.service_level), 1.0)
    yielded = np.isin(np.arange(len(problem.parts)), problem.yield_part)
    scarce = np.array([part >= 0 and not yielded[part] for part in problem.stock_part], dtype=np.bool_)
    lots, lost = plan.lots, plan.outcome().lost
    found: list[tuple[float, Cause]] = []

    def share(gained: Floats) -> float:
        return float(problem.weight @ gained.sum(axis=1)) / (problem.weighted_demand or 1)

    lifted, most_load = replace(problem, **_NO_CAPACITY), hard_capacity(problem)
    if np.isfinite(most_load).any():
        lots, gained, lost = _lift(lifted, lots, lost, run)
        if share(gained) > SERVICE_TOLERANCE:
            full = _full_periods(lifted, most_load, plan, gained)
            if not full.any():
                full = problem.work_centres.load(lots) > most_load + TOLERANCE
            found.append((share(gained), _capacity(problem, full)))

    if (problem.lot_range[0] > 1).any() or np.isfinite(problem.max_lot).any() or not np.isnan(problem.firm).all():
        ruled, lifted = lifted, replace(lifted, **_NO_LOT_RULES)
        lots, gained, lost = _lift(lifted, lots, lost, run)
        if share(gained) > SERVICE_TOLERANCE:
            found.append((share(gained), _lot_rules(ruled, lots, _reach(problem, gained, problem.lead_time)[1])))

    if scarce.any():
        supply, items = problem.supply.copy(), problem.stock_part[scarce]
        np.add.at(supply[:, 0], items, needed_lots(lifted)[scarce, 0] + problem.demand[items].sum(axis=1))
        lots, gained, lost = _lift(replace(lifted, supply=supply), lots, lost, run)
        if share(gained) > SERVICE_TOLERANCE:
            _, stake = _reach(problem, gained, problem.lead_time)
            found.append((share(gained), _supply(problem, _ranked(np.bincount(items, stake[scarce])))))

    _, stake = _reach(problem, lost * yielded[:, None], np.zeros_like(problem.lead_time))
    slow = _ranked(stake * (problem.lead_time > 0))
    if len(slow) and (late := share(lost * yielded[:, None])) > SERVICE_TOLERANCE:
        found.append((late, _lead_time(problem, slow)))
    unsourced = lost * ~yielded[:, None]
    if share(unsourced) > SERVICE_TOLERANCE:
        parts = _ranked(problem.weight * unsourced.sum(axis=1))
        found.append((share(unsourced), _no_source(problem, parts)))

    found.sort(key=lambda pair: -pair[0])
    # Under an unproven top, a better plan might win back some of what is charged to a limit.
    sure = upper_bound - plan.service_level < _VISIBLE
    causes = (replace(cause, text=f"{cause.text} {_costs(loss, sure)}") for loss, cause in found if cause.names)
    return Ceiling(plan.service_level, upper_bound, tuple(causes))


def _lift(lifted: Problem, lots: Ints, lost: Floats, run: Run) -> tuple[Ints, Floats, Floats]:
    """The best lots found with a limit lifted, the demand they win back, and the demand that is still lost."""
    simple = lot_for_lot.plan(lifted)
    if simple.service_level > simulate(lifted, lots).service_level:
        lots = simple.lots
    lots, _ = push_top(lifted, lots, run)
    still_lost = simulate(lifted, lots).lost
    return lots, lost - still_lost, still_lost


def _reach(problem: Problem, short: Floats, lead_time: Ints) -> tuple[Ints, Floats]:
    """Per product: the last period in which a lot could relieve a shortage (negative if none), and the weighted
    shortage at or below it that more of the product could relieve."""
    matters = (short > TOLERANCE) & (problem.weight[:, None] > 0)
    last_wanted = np.where(matters, np.arange(len(problem.periods)), -1).max(axis=1)
    at_stake = problem.weight * (short * matters).sum(axis=1)
    last, stake = np.full(len(problem.products), -1), np.zeros(len(problem.products))
    yields = yields_by_product(problem)
    for product in problem.product_order[::-1]:
        parts, own = yields[product][0], problem.stock_part[product]
        last[product] = last_wanted[parts].max(initial=-1) - lead_time[product]
        stake[product] = at_stake[parts] @ (last_wanted[parts] >= lead_time[product])
        if own >= 0:
            last_wanted[own] = max(last_wanted[own], last[product])
            stake[product] = at_stake[own] = at_stake[own] + stake[product]
    return last, stake


def _full_periods(lifted: Problem, most_load: Floats, plan: Plan, gained: Floats) -> Bools:
    """Per centre, the periods without time for the next larger lot of a product that would relieve a shortage."""
    last, _ = _reach(lifted, gained, lifted.lead_time)
    limits, centres = lot_limits(lifted, needed_lots(lifted)), lifted.work_centres
    more = np.where(plan.lots == 0, lifted.lot_range[0][:, None], lifted.lot_multiple[:, None])
    at_hand = (np.cumsum(plan.lots, axis=1) + more <= limits.so_far) & (plan.lots + more <= limits.each)
    wanted = at_hand & (np.arange(len(lifted.periods)) <= last[:, None])
    time = centres.operation_time[:, :, None] * more + centres.setup_time[:, :, None] * (plan.lots == 0)
    full: Bools = (wanted & (time > (most_load - centres.load(plan.lots))[:, None, :] + TOLERANCE)).any(axis=1)
    return full


def _ranked(stake: Floats | Ints) -> Ints:
    return np.argsort(-stake, kind="stable")[: np.count_nonzero(stake > 0)]


def _capacity(problem: Problem, full: Bools) -> Cause:
    places = []
    for centre, row in zip(problem.work_centres.names, full, strict=True):
        if names := list(compress(problem.periods, row)):
            when = f"{'period' if len(names) == 1 else 'periods'} {_listed(names)}"
            where = f'at "{centre}" ' if centre else "at the main centre " * bool(problem.centres)
            places.append(f"{where}in {'every period' if row.all() and len(names) > 1 else when}")
    text = f"Capacity, with any overtime allowed, runs out {'; and '.join(places)}."
    return Cause("capacity", tuple(problem.periods[t] for t in np.flatnonzero(full.any(axis=0))), text)


def _lot_rules(problem: Problem, lots: Ints, stake: Floats) -> Cause:
    """Names the rules that the better `lots` break; if there are any, only those of products whose parts are short."""
    free = np.isnan(problem.firm)
    broken = {
        "firm lots": ~free & (lots != problem.firm),
        "min_lot": free & (lots > 0) & (lots < problem.min_lot[:, None]),
        "lot_multiple": free & (lots % problem.lot_multiple[:, None] > 0),
        "max_lot": free & (lots > problem.max_lot[:, None]),
    }
    breaks = [[rule for rule, cells in broken.items() if cells[product].any()] for product in range(len(lots))]
    breaking = np.array([bool(rules) for rules in breaks])
    products = _ranked(stake * breaking if stake @ breaking else 1.0 * breaking)
    names = tuple(problem.products[product] for product in products)
    notes = [f" ({', '.join(breaks[product])})" for product in products]
    return Cause("lot rules", names, f"The lot rules of {_listed(names, notes)} bar the lots that would serve more.")


def _supply(problem: Problem, items: Ints) -> Cause:
    names = tuple(problem.parts[item] for item in items)
    notes = [f" ({total:,.10g} in all)" for total in given_so_far(problem)[items, -1]]
    return Cause("supply", names, f"The supply of {_listed(names, notes)} is too small or too late.")


def _lead_time(problem: Problem, products: Ints) -> Cause:
    names = tuple(problem.products[product] for product in products)
    notes = [f" ({lead} period{'' if lead == 1 else 's'})" for lead in problem.lead_time[products]]
    text = f"The lead time of {_listed(names, notes)} keeps parts from arriving for the earliest demand."
    return Cause("lead time", names, text)


def _no_source(problem: Problem, parts: Ints) -> Cause:
    names = tuple(problem.parts[part] for part in parts)
    text = f"No product yields {_listed(names, joint='or')}, and stock does not cover the demand."
    return Cause("no source", names, text)


def _costs(share: float, sure: bool) -> str:
    points = "under 0.1" if share < _VISIBLE else f"{'' if sure else 'up to '}{100 * share:.1f}"
    return f"That costs {points} points of service."


def _listed(names: Sequence[str], notes: Sequence[str] = (), joint: str = "and") -> str:
    items = [f'"{name}"{notes[k] if notes else ""}' for k, name in enumerate(names[: _MOST_NAMED + 1])]
    if len(names) > _MOST_NAMED + 1:
        items[_MOST_NAMED] = f"{len(names) - _MOST_NAMED:,} more"
    return f" {joint} ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))
