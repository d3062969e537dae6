"""The one definition of a plan's sales, stock, load, overtime and cost. Every reported plan goes through it."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from partout.model.arrays import Floats, dot
from partout.model.errors import InputError
from partout.model.problem import Problem

TOLERANCE = 1e-7
"""Stock or time below this is rounding error, as in ten yields of 0.1."""


@dataclass(frozen=True)
class Costs:
    """A plan's cost, by kind."""

    setup: float
    unit: float
    holding: float
    overtime: float
    disposal: float
    lost_sale: float

    @property
    def total(self) -> float:
        return self.setup + self.unit + self.holding + self.overtime + self.disposal + self.lost_sale


@dataclass(frozen=True)
class Breach:
    """A rule that a schedule breaks, by `amount`, for the product, part or centre `name` (the main one is "")."""

    rule: Literal["whole lots", "negative disposal", "not disposable", "stock", "capacity", "lot size", "firm lot"]
    name: str
    period: str
    amount: float

    def __str__(self) -> str:
        centre = f' of "{self.name}"' if self.name else ""
        what = {
            "whole lots": f'the lot of "{self.name}" is {self.amount:g}; lots are whole numbers, 0 or more',
            "negative disposal": f'the disposal of "{self.name}" is {self.amount:g}; disposals are 0 or more',
            "not disposable": f'{self.amount:g} of "{self.name}" are disposed of, but it has no disposal cost',
            "stock": f'{self.amount:g} more of "{self.name}" are used than are in stock',
            "capacity": f"the load{centre} is {self.amount:g} over capacity and the overtime allowed",
            "lot size": f'the lot of "{self.name}" is {self.amount:g}, which its min_lot, lot_multiple or max_lot bars',
            "firm lot": f'the lot of "{self.name}" differs from its firm lot of {self.amount:g}',
        }
        return f'In period "{self.period}" {what[self.rule]}.'


@dataclass(frozen=True, eq=False)
class Outcome:
    """What happens when a schedule is run. The figures describe a real plan only if `breaches` is empty."""

    sold: Floats
    """Shape (parts, periods), like `lost` and `stock`."""
    lost: Floats
    stock: Floats
    """What is left at the end of each period."""
    load: Floats
    """Of the main centre. Shape (periods,), like `overtime`."""
    overtime: Floats
    costs: Costs
    service_level: float
    breaches: tuple[Breach, ...]
    revenue: float
    load_by_centre: Floats
    """Shape (1 + further centres, periods), the main one first; like `overtime_by_centre`."""
    overtime_by_centre: Floats


def simulate(problem: Problem, lots: ArrayLike, disposals: ArrayLike | None = None) -> Outcome:
    """Run `lots` (products, periods) and `disposals` (parts, periods)."""
    lots = _table(lots, "lots", (len(problem.products), len(problem.periods)))
    table = _table(0.0 if disposals is None else disposals, "disposals", problem.demand.shape)
    disposed = table if _stored(table).any() else None

    centres = problem.work_centres
    load = centres.load(lots)
    overtime = np.where(load - centres.capacity >= TOLERANCE, load - centres.capacity, 0.0)

    # The stock at the end of each period if nothing were sold.
    unsold = net_arrivals(problem, lots)
    if disposed is not None:
        unsold.T[:] -= disposed.T
    before = problem.initial_stock
    for now in unsold.T:
        before = np.add(now, before, out=now)
    lost, stock = _sell(problem, unsold)

    disposal_cost = np.where(problem.disposable, problem.disposal_cost, 0)
    costs = Costs(
        setup=dot(problem.setup_cost, (lots > 0).sum(axis=1)),
        unit=dot(problem.unit_cost, lots.sum(axis=1)),
        holding=dot(problem.holding_cost, stock.sum(axis=1)),
        overtime=dot(centres.overtime_cost, overtime),
        disposal=0.0 if disposed is None else dot(disposal_cost, disposed.sum(axis=1)),
        lost_sale=dot(problem.lost_sale_cost, lost.sum(axis=1)),
    )
    sold = problem._demand_by_period.T - lost
    total, sales = problem.weighted_demand, sold.sum(axis=1)
    service_level = dot(problem.weight, sales) / total if total else 1.0
    breaches = _breaches(problem, lots, disposed, unsold, overtime)
    revenue = dot(problem.sale_price, sales)
    return Outcome(sold, lost, stock, load[0], overtime[0], costs, service_level, breaches, revenue, load, overtime)


def without_prices(problem: Problem) -> tuple[Problem, float]:
    """The problem with each sale price turned into a cost of losing that sale, and the revenue of all demand.

    A plan's cost there, less that revenue, is its `net_cost` here. So a method that lowers cost raises profit.
    """
    if not problem.priced:
        return problem, 0.0
    unpriced = replace(problem, sale_price=np.zeros(1), lost_sale_cost=problem.lost_sale_cost + problem.sale_price)
    return unpriced, dot(problem.sale_price, problem.demand.sum(axis=1))


def net_arrivals(problem: Problem, lots: Floats) -> Floats:
    """Per part and period: supply, plus what lots release, less what lots take."""
    horizon = len(problem.periods)
    finished = np.zeros(lots.shape)
    for product, lead in enumerate(problem.lead_time):
        finished[product, lead:] = lots[product, : max(horizon - lead, 0)]
    arrivals = np.zeros(problem.supply.shape, order="F")  # With a period's parts side by side, all is much faster.
    arrivals[problem._supplied] = problem.supply[problem._supplied]
    entries = np.bincount(problem.yield_product, minlength=len(lots))
    for t in range(horizon):
        released = problem.yield_quantity * np.repeat(finished[:, t], entries)
        arrivals[:, t] += np.bincount(problem.yield_part, released, len(problem.parts))
    stocked = problem.stock_part >= 0
    np.subtract.at(arrivals, problem.stock_part[stocked], lots[stocked])
    return arrivals


def _sell(problem: Problem, unsold: Floats) -> tuple[Floats, Floats]:
    """The demand lost and the stock left in each period, when each part is sold as early as it can be."""
    stock = np.maximum(unsold, 0)
    # Sales may take only the stock that no later lot or disposal needs. `lost` holds that until its turn comes.
    lost = np.empty_like(stock)
    later = stock[:, -1]
    for now, free in zip(stock.T[::-1], lost.T[::-1], strict=True):
        later = np.minimum(now, later, out=free)

    sold_so_far = np.zeros(len(problem.parts))
    for wanted, free, left in zip(problem._demand_by_period, lost.T, stock.T, strict=True):
        unmet = sold_so_far + wanted
        np.minimum(unmet, free, out=sold_so_far)
        unmet -= sold_so_far
        unmet *= unmet >= TOLERANCE
        np.minimum(unmet, wanted, out=free)
        left -= sold_so_far
        left *= left >= TOLERANCE
    return lost, stock


def _stored(table: Floats) -> Floats:
    """The table, or if it is one number broadcast, just that."""
    return table if any(table.strides) else table.flat[:1]


def _table(values: ArrayLike, name: str, shape: tuple[int, ...]) -> Floats:
    try:
        table = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"The {name} must be numbers of shape {shape}.") from None
    if table.shape not in (shape, ()) or not np.isfinite(_stored(table)).all():
        raise InputError(f"The {name} must be finite numbers of shape {shape}; these have shape {table.shape}.")
    return np.broadcast_to(table, shape)


def _breaches(
    problem: Problem, lots: Floats, disposed: Floats | None, unsold: Floats, overtime: Floats
) -> tuple[Breach, ...]:
    found: list[Breach] = []
    periods, parts = problem.periods, problem.parts
    for r, t in np.argwhere((lots < 0) | (lots != np.rint(lots))):
        found.append(Breach("whole lots", problem.products[r], periods[t], float(lots[r, t])))
    free, (smallest, largest) = np.isnan(problem.firm), problem.lot_range
    barred = (lots < smallest[:, None]) | (lots > largest[:, None]) | (lots % problem.lot_multiple[:, None] > 0)
    for r, t in np.argwhere(barred & free & (lots > 0) & (lots == np.rint(lots))):
        found.append(Breach("lot size", problem.products[r], periods[t], float(lots[r, t])))
    for r, t in np.argwhere(~free & (lots != problem.firm)):
        found.append(Breach("firm lot", problem.products[r], periods[t], float(problem.firm[r, t])))
    if disposed is not None:
        for i, t in np.argwhere(disposed < -TOLERANCE):
            found.append(Breach("negative disposal", parts[i], periods[t], float(disposed[i, t])))
        for i, t in np.argwhere((disposed > TOLERANCE) & ~problem.disposable[:, None]):
            found.append(Breach("not disposable", parts[i], periods[t], float(disposed[i, t])))
    if unsold.min(initial=0) < -TOLERANCE:
        missing = np.diff(np.maximum.accumulate(np.maximum(-unsold, 0), axis=1), axis=1, prepend=0)
        for i, t in np.argwhere((missing > 0) & (unsold < -TOLERANCE)):
            found.append(Breach("stock", parts[i], periods[t], float(missing[i, t])))
    centres = problem.work_centres
    for c, t in np.argwhere(overtime > centres.max_overtime + TOLERANCE):
        found.append(
            Breach("capacity", centres.names[c], periods[t], float(overtime[c, t] - centres.max_overtime[c, t]))
        )
    return tuple(found)
