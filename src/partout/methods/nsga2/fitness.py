"""A chromosome's violation, lost sales and cost. It follows `model.costing`, one family at a time."""

from partout.jit import inlined, step
from partout.methods.nsga2.encoding import Plant
from partout.methods.nsga2.population import Population, Scratch
from partout.model.arrays import Floats, Ints

VIOLATION, LOST, COST = 0, 1, 2
"""The columns of a score. The violation is the time over a hard capacity plus the units taken that are not there."""

_NOISE = 1e-8
"""A violation below this is rounding. It is stricter than the model's tolerance, so the model accepts what we do."""


@step
def cost_family(plant: Plant, scratch: Scratch, family: int, lots: Ints, score: Floats) -> None:
    """Write one family's share of the score, shape (3,), given a plan's `lots`, shape (products, periods)."""
    start, stocked, end = plant.first_part[family], plant.first_stocked[family], plant.first_part[family + 1]
    stock, held, lost = scratch.stock[start:end], scratch.held[start:end], scratch.lost[start:end]
    initial = plant.initial_stock[start:end]
    for i in range(end - start):
        stock[i], held[i], lost[i] = initial[i], 0.0, 0.0

    cost = 0.0
    for t in range(lots.shape[1]):
        for product in range(plant.first_product[family], plant.first_product[family + 1]):
            if lots[product, t]:
                cost += plant.setup_cost[product] + plant.unit_cost[product] * lots[product, t]
                if plant.stock_part[product] >= 0:
                    scratch.stock[plant.stock_part[product]] -= lots[product, t]
            begun = t - plant.lead_time[product]
            if begun >= 0 and lots[product, begun]:
                _release(plant, scratch.stock, product, float(lots[product, begun]))
        inflow = plant.inflow[t, start:stocked]
        for i in range(stocked - start):
            balance = stock[i] + inflow[i]
            left = balance if balance > 0.0 else 0.0
            stock[i] = left
            held[i] += left
            lost[i] += left - balance
        for part in range(stocked, end):
            scratch.stock[part] += plant.inflow[t, part] + plant.demand[t, part]
            scratch.unsold[part - stocked, t] = scratch.stock[part]

    violation = 0.0
    for part in range(stocked, end):
        violation += _sell_what_is_free(plant, scratch, part, scratch.unsold[part - stocked])
    holding_cost, lost_sale_cost = plant.holding_cost[start:end], plant.lost_sale_cost[start:end]
    weight = plant.weight[start:end]
    share = 0.0
    for i in range(end - start):
        cost += holding_cost[i] * held[i] + lost_sale_cost[i] * lost[i]
        share += weight[i] * lost[i]
    score[VIOLATION], score[LOST], score[COST] = violation, share, cost


@step
def add_up(plant: Plant, population: Population, scratch: Scratch, slot: int) -> None:
    """Write a plan's score, from its families' shares and the overtime that they cause together."""
    lots, shares, load = population.lots[slot], population.by_family[slot], scratch.load
    violation, lost, cost = 0.0, plant.fixed_lost, plant.fixed_cost
    for family in range(len(shares)):
        violation += shares[family, VIOLATION]
        lost += shares[family, LOST]
        cost += shares[family, COST]
    for t in range(len(load)):
        load[t] = 0.0
    for product in range(len(lots)):
        operation_time, setup_time = plant.operation_time[product], plant.setup_time[product]
        for t in range(len(load)):
            load[t] += operation_time * lots[product, t] + (setup_time if lots[product, t] else 0.0)
    for t in range(len(load)):
        overtime = max(load[t] - plant.capacity[t], 0.0)
        cost += plant.overtime_cost[t] * overtime
        if overtime > plant.max_overtime[t] + _NOISE:
            violation += overtime - plant.max_overtime[t]
    score = population.score[slot]
    score[VIOLATION], score[LOST], score[COST] = violation, lost, cost


@inlined
def _release(plant: Plant, stock: Floats, product: int, lot: float) -> None:
    first, end = plant.first_yield[product], plant.first_yield[product + 1]
    quantity, parts = plant.yield_quantity[first:end], plant.yield_part[first:end]
    if plant.contiguous[product] and end > first:
        own = stock[parts[0] :]
        for k in range(end - first):
            own[k] += quantity[k] * lot
    else:
        for k in range(end - first):
            stock[parts[k]] += quantity[k] * lot


@inlined
def _sell_what_is_free(plant: Plant, scratch: Scratch, part: int, unsold: Floats) -> float:
    """Sell a stocked part without taking what a later lot needs, and return how many units the lots lack."""
    least = unsold[-1]
    for t in range(len(unsold) - 1, -1, -1):
        least = min(least, unsold[t])
        scratch.free[t] = max(least, 0.0)
    sold = missing = 0.0
    for t in range(len(unsold)):
        sale = min(plant.demand[t, part], scratch.free[t] - sold)
        sold += sale
        scratch.lost[part] += plant.demand[t, part] - sale
        scratch.held[part] += max(unsold[t] - sold, 0.0)
        if unsold[t] < -_NOISE:
            missing -= unsold[t]
    return missing
