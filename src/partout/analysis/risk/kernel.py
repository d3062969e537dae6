"""Running one plan through scenarios, period by period, never knowing more than the plan about what is to come.

Within a period, lots run parents first and otherwise in the order of the products. A lot that lacks stock or time is
cut to the largest that fits and that its lot-size rules allow, and is not made up later. Firm lots know no such rules,
and free lots leave them their planned stock and time. Disposals follow, cut to what is in stock. Sales come last, and
leave the stock that later lots and disposals would need if all else went to plan.
"""

from typing import NamedTuple

import numpy as np

from partout.analysis.risk.distributions import Spread, drawn
from partout.jit import inlined, lean_kernel, step
from partout.jit.chance import random_bits
from partout.model.arrays import Bools, Floats, Ints

SETUP, UNIT, HOLDING, OVERTIME, DISPOSAL, LOST_SALE = range(6)
"""The columns of `Record.costs`, in the order of `Costs`."""

WANTED, LOST, EXTRA_TIME, UNITS_CUT = range(4)
"""The rows of `Record.periods`. Demand wanted and lost is weighted; extra time is that of all centres."""

CENTRE_EXTRA_TIME, CENTRE_CUTS = range(2)
"""The rows of `Record.centres`: overtime, and how many lots the centre had too little time for."""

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
    operation_time: Floats
    """Shape (products, centres), like `setup_time`."""
    setup_time: Floats
    smallest_lot: Floats
    lot_multiple: Ints
    firm: Bools
    """Shape (periods, products)."""
    first_yield: Ints
    """Shape (products + 1,): where each product's entries of `yield_part` begin."""
    yield_part: Ints
    yield_quantity: Floats
    initial_stock: Floats
    holding_cost: Floats
    disposal_cost: Floats
    lost_sale_cost: Floats
    sale_price: Floats
    weight: Floats
    supply: Floats
    capacity: Floats
    """Shape (periods, centres), like the two below."""
    time_allowed: Floats
    overtime_cost: Floats


class Schedule(NamedTuple):
    """Shapes (periods, products), (periods, parts) twice, (periods, products) and (periods, products, centres)."""

    lots: Floats
    disposals: Floats
    reserved: Floats
    """The stock that sales must leave."""
    stock_for_firm: Floats
    """With `time_for_firm`, what a lot must leave for the firm lots that come after it."""
    time_for_firm: Floats


class Chance(NamedTuple):
    """What is uncertain, with shapes (layers, periods, items). Only demand has more than one layer."""

    demand: Spread
    time: Spread
    """Per lot, the factor on its operation times. A slow lot is slow at every centre."""
    output: Spread
    """Per entry of the yields, for the planned lot."""


class Record(NamedTuple):
    """What happened, by scenario. After that axis the shapes are (6,), (4, periods), (parts,), () and (2, centres)."""

    costs: Floats
    periods: Floats
    lost: Floats
    revenue: Floats
    centres: Floats


class Scratch(NamedTuple):
    """Shapes (6, parts), (periods, products) and (centres,)."""

    parts: Floats
    ran: Floats
    load: Floats


_STOCK, _HELD, _DISPOSED, _DEMAND, _SHORT, _SOLD = range(6)


@lean_kernel
def replay(
    plant: Plant, schedule: Schedule, chance: Chance, key: np.uint64, first: int, record: Record, scratch: Scratch
) -> None:
    """Fill the zeroed `record` with the scenarios numbered from `first`. A scenario is the same for every plan."""
    periods, parts = plant.supply.shape
    stock, held, disposed = scratch.parts[_STOCK], scratch.parts[_HELD], scratch.parts[_DISPOSED]
    demand, short, sold = scratch.parts[_DEMAND], scratch.parts[_SHORT], scratch.parts[_SOLD]
    for k in range(len(record.costs)):
        scenario = random_bits(key, first + k)
        costs, by_period, lost = record.costs[k], record.periods[k], record.lost[k]
        for i in range(parts):
            stock[i], held[i], disposed[i], sold[i] = plant.initial_stock[i], 0.0, 0.0, 0.0
        for t in range(periods):
            for i in range(parts):
                stock[i] += plant.supply[t, i]
            _run_lots(plant, schedule, chance, scenario, t, scratch, record, k)
            layer = (first + k) % len(chance.demand.mean)
            _draw_demand(chance.demand, layer, t, random_bits(scenario, 3 * t), demand)
            _dispose(stock, schedule.disposals[t], disposed)
            _sell(stock, schedule.reserved[t], demand, short)
            for i in range(parts):
                held[i] += stock[i]
                lost[i] += short[i]
                sold[i] += demand[i] - short[i]
            by_period[WANTED, t] = _dot(plant.weight, demand)
            by_period[LOST, t] = _dot(plant.weight, short)
        costs[HOLDING] = _dot(plant.holding_cost, held)
        costs[DISPOSAL] = _dot(plant.disposal_cost, disposed)
        costs[LOST_SALE] = _dot(plant.lost_sale_cost, lost)
        record.revenue[k] = _dot(plant.sale_price, sold)


@inlined
def _run_lots(
    plant: Plant, schedule: Schedule, chance: Chance, key: np.uint64, t: int, scratch: Scratch, record: Record, k: int
) -> None:
    time, output = chance.time, chance.output
    time_key, output_key = random_bits(key, 3 * t + 1), random_bits(key, 3 * t + 2)
    stock, ran, load = scratch.parts[_STOCK], scratch.ran, scratch.load
    costs, by_period, by_centre = record.costs[k], record.periods[k], record.centres[k]
    for c in range(len(load)):
        load[c] = 0.0
    for r in plant.order:
        lot, source, pace = schedule.lots[t, r], plant.stock_part[r], 1.0
        if lot > 0:
            if source >= 0:
                lot = min(lot, np.floor(stock[source] * _RELATIVE + _TOLERANCE - schedule.stock_for_firm[t, r]))
            pace = drawn(1.0, time.scale[0, t, r], False, time.deviations, time.table[r], random_bits(time_key, r))
            in_stock = lot
            for c in range(len(load)):
                each, once = pace * plant.operation_time[r, c], plant.setup_time[r, c]
                left = plant.time_allowed[t, c] * _RELATIVE + _TOLERANCE - load[c] - schedule.time_for_firm[t, r, c]
                if in_stock > 0 and once + in_stock * each > max(left, 0.0):
                    lot = min(lot, np.floor((left - once) / each) if left > once else 0.0)
                    by_centre[CENTRE_CUTS, c] += 1
            if not plant.firm[t, r]:
                lot = np.floor(lot / plant.lot_multiple[r]) * plant.lot_multiple[r]
                lot = lot if lot >= plant.smallest_lot[r] else 0.0
            by_period[UNITS_CUT, t] += schedule.lots[t, r] - lot
        ran[t, r] = lot
        if lot > 0:
            for c in range(len(load)):
                load[c] += plant.setup_time[r, c] + lot * pace * plant.operation_time[r, c]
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
    for c in range(len(load)):
        extra = load[c] - plant.capacity[t, c]
        if extra > _TOLERANCE:
            by_period[EXTRA_TIME, t] += extra
            by_centre[CENTRE_EXTRA_TIME, c] += extra
            costs[OVERTIME] += plant.overtime_cost[t, c] * extra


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
