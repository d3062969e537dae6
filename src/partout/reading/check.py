"""What was understood of a problem, and what in it is probably a mistake."""

import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from partout.model.arrays import Bools
from partout.model.errors import Fault
from partout.model.problem import Problem
from partout.reading.api import read_noting
from partout.reading.cells.names import loose
from partout.reading.cells.text import quoted
from partout.reading.findings import Findings
from partout.wording.numbers import amount

_NAMED = 5
"""Names listed in one warning."""
_SUSPECT_CV = 3
"""Deviations beyond three times the mean are rare even for slow movers, and common for a percentage typed as 30."""


@dataclass(frozen=True)
class Check:
    """The outcome of `check`. Print it to see all of it."""

    problem: Problem
    summary: tuple[str, ...]
    notes: tuple[Fault, ...]
    """How each table was read, and what was ignored."""
    warnings: tuple[Fault, ...]

    def __str__(self) -> str:
        return "\n".join([*self.summary, *map(str, self.notes), *(f"Warning: {doubt}" for doubt in self.warnings)])


def check(problem: Problem | str | os.PathLike[str]) -> Check:
    """Say what a problem, or the one at a path, was understood to be. One that cannot be read raises `InputError`."""
    findings = Findings()
    if not isinstance(problem, Problem):
        problem = read_noting(problem, findings)
    notes = sorted(findings.notes, key=lambda note: note.source)
    doubts = *findings.doubts, *_doubts_of_flow(problem), *_doubts_of_values(problem)
    return Check(problem, tuple(_summary(problem)), tuple(notes), doubts)


def _summary(problem: Problem) -> Iterator[str]:
    span = problem.periods[0] + (f" to {problem.periods[-1]}" if len(problem.periods) > 1 else "")
    # What is only kept until it is taken apart is not what a planner counts as a part.
    stocked = np.isin(np.arange(len(problem.parts)), problem.stock_part)
    stocked[problem.yield_part] = False
    stocked &= ~problem.demand.any(axis=1)
    sizes = _count(len(problem.products), "product"), _count(int((~stocked).sum()), "part")
    yield f"{sizes[0]}, {sizes[1]} and {_count(len(problem.periods), 'period')} ({span})."
    if problem.past_periods:
        known = _count(int((np.nan_to_num(problem.history) > 0).any(axis=1).sum()), "part")
        span = " to ".join(dict.fromkeys([problem.past_periods[0], problem.past_periods[-1]]))
        periods = _count(len(problem.past_periods), "period")
        yield f"History: {amount(np.nansum(problem.history))} units of {known} in {periods} ({span})."
    wanted = _count(int(problem.demand.any(axis=1).sum()), "part")
    stock = amount(problem.initial_stock.sum())
    forecast = problem.past_periods and not problem.demand.any()
    demand = "to be forecast from the history" if forecast else f"{amount(problem.demand.sum())} units of {wanted}"
    yield f"Demand: {demand}. Initial stock: {stock} units."
    limited = problem.capacity[np.isfinite(problem.capacity)]
    if len(limited):
        span = " to ".join(dict.fromkeys(map(amount, (limited.min(), limited.max()))))
        free = len(problem.periods) - len(limited)
        overtime = int((np.isfinite(problem.capacity) & (problem.max_overtime > 0)).sum())
        allowed = f"overtime in {_count(overtime, 'period')}" if overtime else "no overtime"
        yield f"Capacity: {span} a period{f', unlimited in {free}' if free else ''}; {allowed}."
    else:
        yield "Capacity: unlimited."
    features = {
        "sale prices": problem.priced,
        "setup times": problem.setup_time.any(),
        "unit costs": problem.unit_cost.any(),
        "lead times": problem.lead_time.any(),
        "fractional yields": (problem.yield_quantity % 1).any(),
        "shared parts": len(set(problem.yield_part.tolist())) < len(problem.yield_part),
        "subassemblies": np.isin(problem.yield_part, problem.stock_part).any(),
        "limited supply": problem.supply.any(),
        "disposal": problem.disposable.any(),
        "scrap that earns money": (problem.disposal_cost < 0).any(),
        "lot sizes": (problem.lot_range[0] > 1).any() or np.isfinite(problem.max_lot).any(),
        _count(int(np.isfinite(problem.firm).sum()), "firm lot"): np.isfinite(problem.firm).any(),
        "several ways of opening": bool(problem.takes),
        _count(len(problem.centres), "further work centre"): bool(problem.centres),
        "weights": (problem.weight != 1).any(),
        "lost-sale costs": problem.lost_sale_cost.any(),
        "uncertainty": not all(np.isnan(cv).all() for cv in (problem.demand_cv, problem.time_cv, problem.yield_cv)),
        _count(len(problem.scenarios), "demand scenario"): bool(problem.scenarios),
    }
    if any(features.values()):
        yield f"With {', '.join(name for name, used in features.items() if used)}."


def _doubts_of_flow(problem: Problem) -> Iterator[Fault]:
    parts, products = np.arange(len(problem.parts)), np.arange(len(problem.products))
    yielded = np.isin(parts, problem.yield_part)
    at_hand = problem.initial_stock + problem.supply.sum(axis=1)
    wanted = problem.demand.sum(axis=1)
    if not wanted.any() and not problem.past_periods:
        yield Fault("There is no demand, so there is nothing to plan for.", "Fill in the demand table.")
    elif wanted.any() and not problem.weighted_demand:
        yield Fault("Every part with demand has weight 0, so any plan has full service.", "Leave weight blank for 1.")
    no_source = ~yielded & (wanted > at_hand)
    message = "Demand that no product yields, and stock and supply do not cover"
    yield from _about(problem.parts, no_source, message, "Add the part to the yields table.")
    barren = ~np.isin(products, problem.yield_product)
    yield from _about(problem.products, barren, "Products that yield nothing", "Add their rows to the yields table.")
    never_there = np.isin(problem.stock_part, parts[~yielded & (at_hand == 0)])
    message = "Products that are also parts, so come only from stock, but have no stock, supply or source"
    yield from _about(problem.products, never_there, message, "Give a supply, or remove them from parts to buy freely.")
    late = problem.lead_time >= len(problem.periods)
    message = "Products whose parts would arrive after the last period"
    yield from _about(problem.products, late, message, "lead_time counts periods, not days.")
    centres = problem.work_centres
    needed = centres.operation_time * problem.lot_range[0] + centres.setup_time
    too_slow = (needed > (centres.capacity + centres.max_overtime).max(axis=1, keepdims=True)).any(axis=0)
    smallest = "the smallest lot" if (problem.lot_range[0][too_slow] > 1).any() else "one unit"
    message = f"Products of which not even {smallest} fits in any period"
    yield from _about(problem.products, too_slow, message, "Are times and capacity in the same unit?")
    unpriced = problem.priced & (problem.sale_price == 0) & (wanted > 0)
    message = "Parts with demand but no sale_price, which earn nothing"
    yield from _about(problem.parts, unpriced, message, "Give each its price.")


def _doubts_of_values(problem: Problem) -> Iterator[Fault]:
    unlimited = np.isinf(problem.capacity)
    if not unlimited.all():
        message = "Periods with a blank capacity, which is unlimited"
        yield from _about(problem.periods, unlimited, message, "Enter 0 for a closed period.")
    elif problem.overtime_cost.any():
        yield Fault("Overtime has a cost, but capacity is unlimited, so there is never any.", "Give a capacity.")
    patchy = np.isinf(problem.centre_capacity).any(axis=1)
    message = "Centres that have no capacity for some period, and so are unlimited in it"
    yield from _about(problem.centres, patchy, message, "Give each a row with a capacity and a blank period.")
    closed = (problem.capacity == 0) & (problem.max_overtime > 0)
    message = "Periods with capacity 0 in which overtime is still allowed"
    yield from _about(problem.periods, closed, message, "To close them, leave overtime_cost blank there.")
    for names, column in (problem.parts, "demand_cv"), (problem.products, "time_cv"), (problem.products, "yield_cv"):
        high = getattr(problem, column) > _SUSPECT_CV
        yield from _about(names, high, f"A {column} above {_SUSPECT_CV}", "It is a fraction: enter 0.3 or 30% for 30%.")
    for names, what in (problem.products, "Products"), (problem.parts, "Parts"):
        spellings = defaultdict(list)
        for k, name in enumerate(names):
            spellings[loose(name)].append(k)
        twins = [k for group in spellings.values() if len(group) > 1 for k in group]
        message = f"{what} that differ only in case, spacing or leading zeros"
        yield from _about([names[k] for k in twins], np.ones(len(twins), bool), message, "Merge them if they are one.")


def _about(names: Sequence[str], chosen: Bools | np.bool_, message: str, fix: str) -> Iterator[Fault]:
    found = np.flatnonzero(chosen)
    if len(found):
        more = f" and {len(found) - _NAMED:,} more" if len(found) > _NAMED else ""
        yield Fault(f"{message}: {', '.join(quoted(names[k]) for k in found[:_NAMED])}{more}.", fix)


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"
