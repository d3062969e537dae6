"""Running one plan through scenarios, period by period, never knowing more than the plan about what is to come.

Within a period, lots run parents first and otherwise in the order of the products. A lot that lacks stock or time is
cut to the whole units that fit, and is not made up later. Disposals follow, cut to what is in stock. Sales come last,
and leave the stock that later lots and disposals would need if all else went to plan.
"""

from typing import NamedTuple

import numpy as np

from partout.analysis.risk.distributions import Spread, drawn, random_bits
from partout.jit import inlined, lean_kernel, step
from partout.model.arrays import Floats, Ints

SETUP, UNIT, HOLDING, OVERTIME, DISPOSAL, LOST_SALE = range(6)
"""The columns of `Record.costs`, in the order of `Costs`."""

WANTED, LOST, EXTRA_TIME, UNITS_CUT = range(4)
"""The rows of `Record.periods`. Demand wanted and lost is weighted."""

_TOLERANCE = 2e-7
_RELATIVE = 1 + 1e-12
"""Slightly more forgiving than the costing, so that no plan it accepts is cut by a rounding error."""


class Plant(NamedTuple):
    """The problem. Tables over parts have periods first, so that one period's parts lie side by side."""

    order: Ints
    stock_part: Ints
    lead_time: Ints
    setup_cost: Floats
    unit_cost: Floats
    setup_time: Floats
    first_yield: Ints
    """Shape (products + 1,): where each product's entries of `yield_part` begin."""
    yield_part: Ints
    yield_quantity: Floats
    initial_stock: Floats
    holding_cost: Floats
    disposal_cost: Floats
    lost_sale_cost: Floats
    weight: Floats
    supply: Floats
    capacity: Floats
    time_allowed: Floats
    overtime_cost: Floats


class Schedule(NamedTuple):
    """Shapes (periods, products), (periods, parts) and (periods, parts)."""

    lots: Floats
    disposals: Floats
    reserved: Floats
    """The stock that sales must leave."""


class Chance(NamedTuple):
    """What is uncertain, with shapes (layers, periods, items). Only demand has more than one layer."""

    demand: Spread
    time: Spread
    """Per unit of each product."""
    output: Spread
    """Per entry of the yields, for the planned lot."""


class Record(NamedTuple):
    """What happened, by scenario: shapes (scenarios, 6), (scenarios, 4, periods) and (scenarios, parts)."""

    costs: Floats
    periods: Floats
    lost: Floats


class Scratch(NamedTuple):
    """Shapes (5, parts) and (periods, products)."""

    parts: Floats
    ran: Floats


_STOCK, _HELD, _DISPOSED, _DEMAND, _SHORT = range(5)


@lean_kernel
def replay(
    plant: Plant, schedule: Schedule, chance: Chance, key: np.uint64, first: int, record: Record, scratch: Scratch
) -> None:
    """Fill the zeroed `record` with the scenarios numbered from `first`. A scenario is the same for every plan."""
    periods, parts = plant.supply.shape
    stock, held, disposed = scratch.parts[_STOCK], scratch.parts[_HELD], scratch.parts[_DISPOSED]
    demand, short = scratch.parts[_DEMAND], scratch.parts[_SHORT]
    for k in range(len(record.costs)):
        scenario = random_bits(key, first + k)
        costs, by_period, lost = record.costs[k], record.periods[k], record.lost[k]
        for i in range(parts):
            stock[i], held[i], disposed[i] = plant.initial_stock[i], 0.0, 0.0
        for t in range(periods):
            for i in range(parts):
                stock[i] += plant.supply[t, i]
            _run_lots(plant, schedule.lots, chance, scenario, t, stock, scratch.ran, costs, by_period)
            layer = (first + k) % len(chance.demand.mean)
            _draw_demand(chance.demand, layer, t, random_bits(scenario, 3 * t), demand)
            _dispose(stock, schedule.disposals[t], disposed)
            _sell(stock, schedule.reserved[t], demand, short)
            for i in range(parts):
                held[i] += stock[i]
                lost[i] += short[i]
            by_period[WANTED, t] = _dot(plant.weight, demand)
            by_period[LOST, t] = _dot(plant.weight, short)
        costs[HOLDING] = _dot(plant.holding_cost, held)
        costs[DISPOSAL] = _dot(plant.disposal_cost, disposed)
        costs[LOST_SALE] = _dot(plant.lost_sale_cost, lost)


@inlined
def _run_lots(
    plant: Plant,
    lots: Floats,
    chance: Chance,
    scenario: np.uint64,
    t: int,
    stock: Floats,
    ran: Floats,
    costs: Floats,
    by_period: Floats,
) -> None:
    time, output = chance.time, chance.output
    time_key, output_key = random_bits(scenario, 3 * t + 1), random_bits(scenario, 3 * t + 2)
    load = 0.0
    for r in plant.order:
        lot, source = lots[t, r], plant.stock_part[r]
        if lot > 0:
            if source >= 0:
                lot = min(lot, np.floor(stock[source] * _RELATIVE + _TOLERANCE))
            bits = random_bits(time_key, r)
            each = drawn(time.mean[0, t, r], time.scale[0, t, r], False, time.deviations, time.table[r], bits)
            left = plant.time_allowed[t] * _RELATIVE + _TOLERANCE - load - plant.setup_time[r]
            if lot * each > left:
                lot = np.floor(left / each) if left > 0 else 0.0
            by_period[UNITS_CUT, t] += lots[t, r] - lot
        ran[t, r] = lot
        if lot > 0:
            load += plant.setup_time[r] + lot * each
            costs[SETUP] += plant.setup_cost[r]
            costs[UNIT] += plant.unit_cost[r] * lot
            if source >= 0:
                stock[source] = max(stock[source] - lot, 0.0)
        begun = t - plant.lead_time[r]
        if begun >= 0 and ran[begun, r] > 0:
            for e in range(plant.first_yield[r], plant.first_yield[r + 1]):
                released, scale = ran[begun, r] * plant.yield_quantity[e], output.scale[0, begun, e]
                if scale > 0:
                    whole, bits = output.whole[0, begun, e], random_bits(output_key, e)
                    released = drawn(released, scale, whole, output.deviations, output.table[e], bits)
                stock[plant.yield_part[e]] += released
    if load - plant.capacity[t] > _TOLERANCE:
        by_period[EXTRA_TIME, t] = load - plant.capacity[t]
        costs[OVERTIME] += plant.overtime_cost[t] * by_period[EXTRA_TIME, t]


@inlined
def _draw_demand(spread: Spread, layer: int, t: int, key: np.uint64, demand: Floats) -> None:
    mean, scale, whole = spread.mean[layer, t], spread.scale[layer, t], spread.whole[layer, t]
    for i in range(len(demand)):
        demand[i] = drawn(mean[i], scale[i], whole[i], spread.deviations, spread.table[i], random_bits(key, i))


@inlined
def _dispose(stock: Floats, planned: Floats, disposed: Floats) -> None:
    for i in range(len(stock)):
        units = min(stock[i], planned[i])
        stock[i] -= units
        disposed[i] += units


@inlined
def _sell(stock: Floats, reserved: Floats, demand: Floats, short: Floats) -> None:
    for i in range(len(stock)):
        left = max(stock[i] - demand[i], min(stock[i], reserved[i]))
        missing = demand[i] - (stock[i] - left)
        short[i] = missing if missing > _TOLERANCE else 0.0
        stock[i] = left


@step
def _dot(a: Floats, b: Floats) -> float:
    """In four running sums, which the processor can add to at the same time."""
    s0 = s1 = s2 = s3 = 0.0
    fours = len(a) // 4
    for k in range(fours):
        s0 += a[4 * k] * b[4 * k]
        s1 += a[4 * k + 1] * b[4 * k + 1]
        s2 += a[4 * k + 2] * b[4 * k + 2]
        s3 += a[4 * k + 3] * b[4 * k + 3]
    for i in range(4 * fours, len(a)):
        s0 += a[i] * b[i]
    return (s0 + s1) + (s2 + s3)
