"""Routes: the ways in which a lot can lead to the sale of a part.

A *trace* follows each sale of one part back by a fixed number of levels, and its routes are the places where that can
end. A part has one trace per level above it, so that every lot on the way, not just the last, needs its setup.
"""

from typing import NamedTuple

import numpy as np

from partout.methods.bounds.stock import Stock
from partout.model.arrays import Bools, Floats, Ints
from partout.model.problem import Problem

_MOST_ROUTES_PER_YIELD = 30
"""Deeper traces are left out past this many routes, which is valid, and keeps the work in step with the problem."""


class Routes(NamedTuple):
    """Sorted by source. The products come first, then each family's free stock as a lot of 1 in every period."""

    first: Ints
    """Shape (sources + 1,): where each source's routes start."""
    family: Ints
    """Per source."""
    trace: Ints
    """Shape (routes,), like `lead`."""
    lead: Ints
    quantity: Floats
    """Shape (periods, routes), by the period of the lot: units of the part per unit of the lot."""
    scrapping: Floats
    """Shape (periods, routes): the saving that a unit gives up by being sold."""
    part: Ints
    """Per trace."""
    demand: Floats
    """Shape (periods, traces)."""


class _Level(NamedTuple):
    """The routes from products of all traces of one depth."""

    product: Ints
    part: Ints
    lead: Ints
    quantity: Floats


def find_routes(problem: Problem, stock: Stock, product_family: Ints, part_family: Ints) -> Routes:
    horizon, products = len(problem.periods), len(problem.products)
    level = _Level(
        problem.yield_product, problem.yield_part, problem.lead_time[problem.yield_product], problem.yield_quantity
    )
    traced: Bools = np.asarray(stock.demand.any(axis=1))
    free = stock.spare.copy()
    pieces: list[tuple[Ints, Ints, Ints, Floats, Floats]] = []
    parts = np.zeros(0, dtype=np.int64)
    allowed = _MOST_ROUTES_PER_YIELD * len(problem.yield_part)
    while True:
        kept = traced[level.part] & (level.lead < horizon)
        level = _Level(level.product[kept], level.part[kept], level.lead[kept], level.quantity[kept])
        allowed -= len(level.part)
        if pieces and (allowed < 0 or not traced.any()):
            break
        stocked = np.flatnonzero(traced & free.any(axis=1))
        part = np.concatenate([level.part, stocked])
        lead = np.concatenate([level.lead, np.zeros_like(stocked)])
        # Only the first trace knows when the unit arrives, so it alone accounts for disposal.
        scrapping = stock.scrapping[part, np.minimum(np.arange(horizon)[:, None] + lead, horizon - 1)] * (not pieces)
        pieces.append(
            (
                np.concatenate([level.product, products + part_family[stocked]]),
                len(parts) + np.cumsum(traced)[part] - 1,
                lead,
                np.hstack([np.tile(level.quantity, (horizon, 1)), free[stocked].T]),
                scrapping,
            )
        )
        parts = np.concatenate([parts, np.flatnonzero(traced)])
        level, traced = _one_level_up(problem, stock, level, free)
    source, trace, lead, quantity, scrapping = (np.concatenate(piece, axis=-1) for piece in zip(*pieces, strict=True))
    sources = np.union1d(np.arange(products), source)
    order = np.argsort(source, kind="stable")
    return Routes(
        first=np.append(np.searchsorted(source[order], sources), len(source)),
        family=np.append(product_family, sources[products:] - products),
        trace=trace[order],
        lead=lead[order],
        quantity=np.ascontiguousarray(quantity[:, order]),
        scrapping=np.ascontiguousarray(scrapping[:, order]),
        part=parts,
        demand=np.ascontiguousarray(stock.demand[parts].T),
    )


def _one_level_up(problem: Problem, stock: Stock, level: _Level, free: Floats) -> tuple[_Level, Bools]:
    """Replace each stocked product by what yields it, and add its free stock to `free`. Also: which parts changed."""
    horizon = len(problem.periods)
    taken = problem.stock_part[level.product]
    changed = np.zeros(len(problem.parts), dtype=np.bool_)
    changed[level.part[np.isin(taken, problem.yield_part)]] = True
    found = [tuple(column[taken < 0] for column in level)]
    for item in np.unique(taken[taken >= 0]):
        below = np.flatnonzero(taken == item)
        for k in below if stock.spare[item].any() else ():
            delay = level.lead[k]
            free[level.part[k], delay:] += level.quantity[k] * stock.spare[item, : horizon - delay]
        route, entry = (grid.ravel() for grid in np.meshgrid(below, np.flatnonzero(problem.yield_part == item)))
        parent = problem.yield_product[entry]
        lead, quantity = level.lead[route] + problem.lead_time[parent], level.quantity[route]
        found.append((parent, level.part[route], lead, quantity * problem.yield_quantity[entry]))
    product, part, lead, quantity = (np.concatenate(column) for column in zip(*found, strict=True))
    width = max(len(problem.parts), 1)
    pairs, merged = np.unique(product * width + part, return_inverse=True)
    soonest = np.full(len(pairs), horizon)
    np.minimum.at(soonest, merged, lead)
    total = np.bincount(merged, quantity, len(pairs)).astype(np.float64)
    return _Level(pairs // width, pairs % width, soonest, total), changed
