"""The chromosome: one gene per product and period, family by family, and the arrays that it takes to cost it."""

from typing import NamedTuple

import numpy as np

from partout.methods.nsga2.gene_bounds import largest_lots
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import simulate
from partout.model.families import families
from partout.model.problem import Problem


class Plant(NamedTuple):
    """The problem for kernels. Products and parts are in family order; a family's stocked parts come last in it.

    A part that no product touches costs every plan the same, so it counts only in `fixed_cost` and `fixed_lost`.
    """

    first_product: Ints
    """Shape (families + 1,), like `first_part`: family f has the products from [f] up to [f + 1]."""
    first_part: Ints
    first_stocked: Ints
    """Shape (families,)."""
    family: Ints
    """Shape (products,), like the next seven."""
    setup_cost: Floats
    unit_cost: Floats
    setup_time: Floats
    operation_time: Floats
    lead_time: Ints
    stock_part: Ints
    contiguous: Bools
    """Whether the product's parts follow one another, so that their loop can be vectorised."""
    first_yield: Ints
    """Shape (products + 1,): where each product starts in `yield_part` and `yield_quantity`."""
    yield_part: Ints
    yield_quantity: Floats
    initial_stock: Floats
    """Shape (parts,), like the next three."""
    holding_cost: Floats
    lost_sale_cost: Floats
    weight: Floats
    """The share of the service level that one unit is worth."""
    inflow: Floats
    """Shape (periods, parts): supply less demand."""
    demand: Floats
    """Shape (periods, parts)."""
    capacity: Floats
    """Shape (periods,), like the next two."""
    overtime_cost: Floats
    max_overtime: Floats
    largest_lot: Ints
    """Shape (products, periods)."""
    fixed_cost: float
    fixed_lost: float


def encode(problem: Problem, lot_cover: int | None) -> tuple[Plant, Ints]:
    """The plant, and the problem's number for each of its products."""
    of_product, of_part, number = families(problem)
    stocked = np.isin(np.arange(len(problem.parts)), problem.stock_part)
    products = np.argsort(of_product, kind="stable")
    place = 2 * of_part + stocked
    parts = np.argsort(place, kind="stable")[np.count_nonzero(of_part < 0) :]
    # The spare last entry maps "no part", -1, to itself.
    new_part = np.full(len(problem.parts) + 1, -1)
    new_part[parts] = np.arange(len(parts))

    source, target = np.argsort(products)[problem.yield_product], new_part[problem.yield_part]
    entries = np.lexsort((target, source))
    source, target = source[entries], target[entries]
    gapped = source[1:][(np.diff(source) == 0) & (np.diff(target) != 1)]
    weight = problem.weight / (problem.weighted_demand or 1.0)

    fixed_cost = fixed_lost = 0.0
    if (untouched := of_part < 0).any():
        idle = simulate(problem, 0)
        lost = idle.lost.sum(axis=1) * untouched
        fixed_cost = float(problem.holding_cost @ (idle.stock.sum(axis=1) * untouched) + problem.lost_sale_cost @ lost)
        fixed_lost = float(weight @ lost)

    plant = Plant(
        first_product=np.searchsorted(of_product[products], np.arange(number + 1)),
        first_part=np.searchsorted(place[parts], 2 * np.arange(number + 1)),
        first_stocked=np.searchsorted(place[parts], 2 * np.arange(number) + 1),
        family=of_product[products],
        setup_cost=problem.setup_cost[products],
        unit_cost=problem.unit_cost[products],
        setup_time=problem.setup_time[products],
        operation_time=problem.operation_time[products],
        lead_time=problem.lead_time[products],
        stock_part=new_part[problem.stock_part[products]],
        contiguous=~np.isin(np.arange(len(products)), gapped),
        first_yield=np.searchsorted(source, np.arange(len(products) + 1)),
        yield_part=target,
        yield_quantity=problem.yield_quantity[entries],
        initial_stock=problem.initial_stock[parts],
        holding_cost=problem.holding_cost[parts],
        lost_sale_cost=problem.lost_sale_cost[parts],
        weight=weight[parts],
        inflow=np.ascontiguousarray((problem.supply - problem.demand)[parts].T),
        demand=np.ascontiguousarray(problem.demand[parts].T),
        capacity=problem.capacity.copy(),
        overtime_cost=problem.overtime_cost.copy(),
        max_overtime=problem.max_overtime.copy(),
        largest_lot=largest_lots(problem, lot_cover)[products],
        fixed_cost=fixed_cost,
        fixed_lost=fixed_lost,
    )
    return plant, products
