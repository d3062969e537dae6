"""The generations of NSGA-II, compiled."""

from typing import NamedTuple

from partout.jit import inlined, lean_kernel
from partout.jit.chance import between, uniform
from partout.methods.nsga2.breeding import cross, mutate, tournament
from partout.methods.nsga2.encoding import Plant
from partout.methods.nsga2.fitness import COST, LOST, VIOLATION, add_up, cost_family
from partout.methods.nsga2.local_search import improve
from partout.methods.nsga2.population import Population, Scratch
from partout.methods.nsga2.survival import rank
from partout.model.arrays import Ints

_RETRIES = 2
"""A child that only repeats a parent is bred again, up to this many times the population in a generation."""


class Rules(NamedTuple):
    """The settings that kernels need."""

    crossover: float
    mutation: float
    mutated_genes: int
    epsilon: float
    local_search: bool
    given: int
    """How many of the first slots already hold a plan to start from."""


@lean_kernel
def evolve(
    plant: Plant, population: Population, scratch: Scratch, rules: Rules, start: int, end: int, stop: Ints
) -> None:
    """Run the generations from `start` up to `end`, or until `stop[0]` is set. Generation 0 is the first population."""
    for generation in range(start, end):
        if generation == 0:
            count = _populate(plant, population, scratch, rules)
        elif stop[0]:
            return
        else:
            count = _breed(plant, population, scratch, rules, stop)
        rank(population, scratch, count, rules.epsilon)


@inlined
def _populate(plant: Plant, population: Population, scratch: Scratch, rules: Rules) -> int:
    size = len(population.order) // 2
    for slot in range(size):
        lots = population.lots[slot]
        if slot >= rules.given:
            for product in range(lots.shape[0]):
                for t in range(lots.shape[1]):
                    lots[product, t] = between(population.chance[0], 0, plant.largest_lot[product, t] + 1)
        for family in range(len(plant.first_stocked)):
            cost_family(plant, scratch, family, lots, population.by_family[slot, family])
        add_up(plant, population, scratch, slot)
    return size


@inlined
def _breed(plant: Plant, population: Population, scratch: Scratch, rules: Rules, stop: Ints) -> int:
    """Fill the children's slots, two from each pair of parents. Returns how many slots of `order` are in use."""
    size, genes, random = len(population.order) // 2, plant.largest_lot.size, population.chance[0]
    filled, retries = size, _RETRIES * size
    while filled < 2 * size and not stop[0]:
        head, tail = tournament(population), tournament(population)
        cut = 1 + between(random, 0, genes - 1) if uniform(random) < rules.crossover else genes
        for _ in range(min(2, 2 * size - filled)):
            child = population.order[filled]
            cross(plant, population, scratch, head, tail, cut, child)
            if uniform(random) < rules.mutation:
                for _ in range(min(rules.mutated_genes, genes)):
                    mutate(plant, population, scratch, child)
            add_up(plant, population, scratch, child)
            if rules.local_search:
                improve(plant, population, scratch, child, population.price[head if 2 * cut >= genes else tail])
            if retries and (_same_score(population, child, head) or _same_score(population, child, tail)):
                retries -= 1
            else:
                filled += 1
            head, tail = tail, head
    return filled


@inlined
def _same_score(population: Population, one: int, other: int) -> bool:
    a, b = population.score[one], population.score[other]
    return bool(a[COST] == b[COST] and a[LOST] == b[LOST] and a[VIOLATION] == b[VIOLATION])
