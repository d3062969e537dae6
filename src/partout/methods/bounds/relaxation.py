"""The relaxation whose prices prove the bounds. At each level it holds the cheapest plan, at no more than its cost.

    minimise  constant + cost @ x + scrapping @ flows    over  lower <= x <= upper,  matrix @ x <= right

A route's *flow* goes from a lot to the demand of the same or a later period. Flows are too many for the matrix:

    a trace's row:   sales[u] <= the flows into period u
    for each route:  the flows from a lot <= quantity * lot,   each flow <= demand[u] * setup
    for each lot:    smallest lot * setup <= lot <= largest lot * setup

The columns are lots, setups (each by source, then period), sales, overtime and stock. The first rows are the traces',
by period and then trace.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from partout.methods.bounds.routes import Routes, find_routes
from partout.methods.bounds.scales import typical_sizes
from partout.methods.bounds.stock import Stock, settle
from partout.methods.linear.big_m import cost_lot_limits
from partout.methods.linear.lot_limits import allowed_below
from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE
from partout.model.families import families
from partout.model.problem import Problem


class Limits(NamedTuple):
    """What a service level and a branch decide. Only lots and setups have a `lower` and an `upper` of their own."""

    lower: Floats
    upper: Floats
    right: Floats


class Relaxation(NamedTuple):
    cost: Floats
    """Per column, like the next three."""
    upper: Floats
    size: Floats
    """A typical value. Like `price_size`, it scales the steps of the search and has no bearing on validity."""
    column_family: Ints
    right: Floats
    """Per row, like the next five."""
    lowest: Floats
    """With `highest`, the prices that can be: unlimited overtime caps one, a disposal cost floors one."""
    highest: Floats
    price_size: Floats
    slack: Floats
    """What a plan may overdraw as rounding error."""
    row_family: Ints
    row: Ints
    """With `column` and `value`, the entries of the matrix."""
    column: Ints
    value: Floats
    constant: float
    holding: Floats
    """Shape (consumed parts, periods), like their stock, the last columns, and their balances, the last rows."""
    shared: int
    """The number after the last family's, for capacity and service, which tie the families together."""
    service_row: int
    """Followed, per source, by a row for the most setups; then by one for the fewest."""
    fixed_sales: float
    firm: Floats
    """Per lot, like the next two: its firm size, or 0."""
    smallest: Floats
    multiple: Floats


class _Blocks:
    """Columns, rows or entries, added a block at a time. Each field is broadcast to the block's shape."""

    def __init__(self) -> None:
        self._blocks: list[list[Floats]] = []
        self._length = 0

    def add(self, *fields: ArrayLike) -> Ints:
        """Returns the positions of the new block, in its shape."""
        block = np.broadcast_arrays(*(np.asarray(field, dtype=np.float64) for field in fields))
        self._blocks.append([field.ravel() for field in block])
        self._length += block[0].size
        return np.arange(self._length - block[0].size, self._length).reshape(block[0].shape)

    def fields(self, *whole: int) -> list[Floats | Ints]:
        """One array for each field. Those at the positions `whole` are integers."""
        joined = (np.concatenate(field) for field in zip(*self._blocks, strict=True))
        return [field.astype(np.int64) if k in whole else field for k, field in enumerate(joined)]


def relax(problem: Problem) -> tuple[Relaxation, Routes]:
    """Of a problem without sale prices."""
    horizon, products = len(problem.periods), len(problem.products)
    stock = settle(problem)
    product_family, part_family, number = families(problem)
    # The parts that no product touches count as one more family.
    part_family, shared = np.where(part_family < 0, number, part_family), number + 1
    routes = find_routes(problem, stock, product_family, part_family)
    wanted, consumed = np.unique(routes.part), np.flatnonzero(stock.consumed)
    free = (0, len(routes.family) - products)
    firm, smallest, largest, multiple = (
        np.pad(size, (free, (0, 0)), constant_values=1) for size in _lot_sizes(problem)
    )
    typical = typical_sizes(problem, stock, routes, largest)
    setup_cost, source_family = np.pad(problem.setup_cost, free), routes.family[:, None]
    columns, rows, entries = _Blocks(), _Blocks(), _Blocks()

    lots = columns.add(np.pad(_lot_costs(problem, stock), (free, (0, 0))), largest, typical.lot[:, None], source_family)
    setups = columns.add(setup_cost[:, None], largest > 0, 1, source_family)
    refund, demand = stock.keeping[wanted].T + problem.lost_sale_cost[wanted], stock.demand[wanted].T
    sales = columns.add(-refund, demand, demand, part_family[wanted])
    centres = problem.work_centres
    limited, unlimited_overtime = np.isfinite(centres.capacity), np.isinf(centres.max_overtime)
    most_overtime = np.where(unlimited_overtime, 0, centres.max_overtime)
    overtime = columns.add(centres.overtime_cost, most_overtime, most_overtime, shared)
    holding, consumed_family = np.outer(problem.holding_cost[consumed], np.ones(horizon)), part_family[consumed, None]
    kept = columns.add(holding, np.inf, typical.stock[consumed, None], consumed_family)

    dearest = np.where(routes.demand > 0, np.inf, 0)
    traces = rows.add(0, 0, dearest, typical.part_price[routes.part], TOLERANCE, part_family[routes.part])
    entries.add(traces, sales[:, np.searchsorted(wanted, routes.part)], 1)

    dearest = np.where(limited, np.where(unlimited_overtime, centres.overtime_cost, np.inf), 0)
    capacity = np.where(limited, centres.capacity, 0)
    load = rows.add(capacity, 0, dearest, np.minimum(typical.time_price, dearest), TOLERANCE, shared)
    entries.add(load[:, None], lots[:products], centres.operation_time[:, :, None] * limited[:, None])
    entries.add(load[:, None], setups[:products], centres.setup_time[:, :, None] * limited[:, None])
    entries.add(load, overtime, -1.0 * limited)

    service = rows.add(0, 0, np.inf, typical.service_price, TOLERANCE * horizon * problem.weight.sum(), shared)
    entries.add(service, sales, -problem.weight[wanted])
    for sign, right in ((1, horizon), (-1, 0)):
        counts = rows.add(right, 0, np.inf, np.pad(typical.count_price, free), 0, routes.family)
        entries.add(counts[:, None], setups, sign)

    # A balance that is not met exactly is a disposal.
    floor, size = -problem.disposal_cost[consumed, None], typical.part_price[consumed, None]
    balance = rows.add(stock.spare[consumed], floor, np.inf, size, 2 * TOLERANCE, consumed_family)
    entries.add(balance, kept, 1)
    entries.add(balance[:, 1:], kept[:, :-1], -1)
    both = np.intersect1d(wanted, consumed)
    entries.add(balance[np.searchsorted(consumed, both)], sales.T[np.searchsorted(wanted, both)], 1)
    stocked = np.flatnonzero(problem.stock_part >= 0)
    entries.add(balance[np.searchsorted(consumed, problem.stock_part[stocked])], lots[stocked], 1)
    for entry in np.flatnonzero(stock.consumed[problem.yield_part]):
        product = problem.yield_product[entry]
        arriving = balance[np.searchsorted(consumed, problem.yield_part[entry]), problem.lead_time[product] :]
        entries.add(arriving, lots[product, : len(arriving)], -problem.yield_quantity[entry])

    matrix = entries.fields(0, 1)
    arrays = *columns.fields(3), *rows.fields(5), *(field[matrix[2] != 0] for field in matrix)
    sizes = firm, smallest, multiple
    rest = stock.fixed_cost, holding, shared, int(service), stock.fixed_sales, *(size.ravel() for size in sizes)
    return Relaxation._make([*arrays, *rest]), routes


def _lot_sizes(problem: Problem) -> tuple[Floats, Floats, Floats, Floats]:
    """Per product and period: the firm lot or 0, the smallest and the largest lot, and the step between sizes."""
    limits, free = cost_lot_limits(problem), np.isnan(problem.firm)
    smallest = np.where(free, problem.lot_range[0][:, None], np.maximum(limits.least, 1))
    largest = np.where(free, allowed_below(problem, np.minimum(limits.each, limits.so_far)), limits.least)
    return limits.least, smallest, largest, np.where(free, problem.lot_multiple[:, None], 1.0)


def _lot_costs(problem: Problem, stock: Stock) -> Floats:
    """Per product and period, the cost of a unit none of whose parts is sold."""
    horizon = len(problem.periods)
    unwanted = np.pad(stock.keeping - stock.scrapping, ((0, 0), (0, 1)))
    costs = np.outer(problem.unit_cost, np.ones(horizon))
    for t in range(horizon):
        arrival = np.minimum(t + problem.lead_time[problem.yield_product], horizon)
        each = problem.yield_quantity * unwanted[problem.yield_part, arrival]
        costs[:, t] += np.bincount(problem.yield_product, each, len(costs))
    return costs
