"""Rough sizes of a problem's quantities and prices. They make the search for prices indifferent to units."""

from typing import NamedTuple

import numpy as np

from partout.methods.bounds.routes import Routes
from partout.methods.bounds.stock import Stock
from partout.model.arrays import Floats
from partout.model.problem import Problem

_COUNT_PRICE = 0.3
"""Forcing one setup more or fewer on a product costs about this share of a setup, since other costs make up for it."""

_LEAST_PRICE = 0.1
"""A part that costs nothing can still be worth something, so it is given this share of the average price."""


class Sizes(NamedTuple):
    lot: Floats
    """Per source."""
    stock: Floats
    """Per part, like `part_price`."""
    part_price: Floats
    count_price: Floats
    """Per product."""
    time_price: float
    service_price: float


def typical_sizes(problem: Problem, stock: Stock, routes: Routes, largest: Floats) -> Sizes:
    """The sizes while service is cheap. The search adds the prices it has reached."""
    products, parts = len(problem.products), len(problem.parts)
    lot = _lot_sizes(routes, largest)
    per_unit = problem.unit_cost + problem.setup_cost / lot[:products]
    released = np.bincount(problem.yield_product, problem.yield_quantity, products)
    making = np.bincount(problem.yield_part, per_unit[problem.yield_product] / released[problem.yield_product], parts)
    price = problem.holding_cost + making / np.maximum(np.bincount(problem.yield_part, minlength=parts), 1)
    average = float(price.mean()) if price.any() else 1.0
    time = float(problem.operation_time.sum() + (problem.setup_time / lot[:products]).sum())
    time_price = float(average * released.sum() + per_unit.sum()) / (2 * time or 1)

    held = stock.spare.mean(axis=1)
    stocked = np.flatnonzero(problem.stock_part >= 0)
    np.maximum.at(held, problem.stock_part[stocked], lot[stocked])
    setup = problem.setup_cost + problem.setup_time * time_price
    return Sizes(
        lot=lot,
        stock=held,
        part_price=np.maximum(price, _LEAST_PRICE * average),
        count_price=_COUNT_PRICE * np.maximum(setup, _LEAST_PRICE * average),
        time_price=time_price,
        service_price=average / float(problem.weight[routes.part].mean()) if problem.weight[routes.part].any() else 0,
    )


def _lot_sizes(routes: Routes, largest: Floats) -> Floats:
    """Per source, about what covers one period's demand for an average part."""
    source = np.repeat(np.arange(len(largest)), np.diff(routes.first))
    demand = routes.demand.sum(axis=0) / np.maximum((routes.demand > 0).sum(axis=0), 1)
    wanted = np.bincount(source, demand[routes.trace], len(largest))
    released = np.bincount(source, routes.quantity.max(axis=0), len(largest))
    size: Floats = np.maximum(np.minimum(wanted / np.where(released > 0, released, 1), largest.max(axis=1)), 1)
    return size
