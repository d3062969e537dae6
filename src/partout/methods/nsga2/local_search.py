"""The hybrid's local search: a few random moves on a child, each kept if it pays at the slope of the front."""

import math

from partout.jit import inlined, step
from partout.jit.chance import between, uniform
from partout.methods.nsga2.breeding import copy_family
from partout.methods.nsga2.encoding import Plant
from partout.methods.nsga2.fitness import COST, LOST, VIOLATION, add_up, cost_family
from partout.methods.nsga2.population import Population, Scratch
from partout.model.arrays import Floats

_MOVES = 4
"""Moves tried on each child. Each costs as much as a child does, and more of them add little."""


@step
def improve(plant: Plant, population: Population, scratch: Scratch, child: int, price: float) -> None:
    """Lower a scored child's violation, or else its cost plus `price` times its lost sales."""
    saved = len(population.score) - 1
    score, before = population.score[child], population.score[saved]
    for _ in range(_MOVES):
        product = between(population.chance[0], 0, population.lots.shape[1])
        family = plant.family[product]
        copy_family(plant, population, family, child, saved)
        if not _move(plant, population, child, product):
            continue
        for column in range(3):
            before[column] = score[column]
        cost_family(plant, scratch, family, population.lots[child], population.by_family[child, family])
        add_up(plant, population, scratch, child)
        if not _better(score, before, price):
            copy_family(plant, population, family, saved, child)
            for column in range(3):
                score[column] = before[column]


@inlined
def _move(plant: Plant, population: Population, child: int, product: int) -> bool:
    """Drop, grow or shrink one lot, or move some or all of it by a period. Returns whether that changed it."""
    lots, random = population.lots[child, product], population.chance[0]
    t = between(random, 0, len(lots))
    lot = lots[t]
    # Steps of every order of magnitude are equally likely.
    units = int((max(plant.largest_lot[product, t], lot) + 1.0) ** uniform(random))
    kind = between(random, 0, 5)
    if kind == 0:
        lots[t] = 0
    elif kind == 1:
        lots[t] += units if plant.largest_lot[product, t] else 0
    elif kind == 2:
        lots[t] -= min(units, lot)
    else:
        other = t + 2 * between(random, 0, 2) - 1
        if 0 <= other < len(lots):
            moved = lot if kind == 3 else min(units, lot)
            lots[t] -= moved
            lots[other] += moved
    return bool(lots[t] != lot)


@inlined
def _better(new: Floats, old: Floats, price: float) -> bool:
    if new[VIOLATION] != old[VIOLATION]:
        return bool(new[VIOLATION] < old[VIOLATION])
    if new[LOST] == old[LOST]:
        return bool(new[COST] < old[COST])
    if price == math.inf:
        return bool(new[LOST] < old[LOST])
    return bool(new[COST] + price * new[LOST] < old[COST] + price * old[LOST])
