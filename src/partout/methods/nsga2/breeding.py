"""Tournament, crossover and mutation. A child inherits the figures of every family whose genes it inherits."""

from partout.jit import inlined, step
from partout.jit.chance import between
from partout.methods.nsga2.encoding import Plant
from partout.methods.nsga2.fitness import cost_family
from partout.methods.nsga2.population import Population, Scratch


@step
def tournament(population: Population) -> int:
    """The better of two different parents. They are kept in order of feasibility, rank and crowding distance."""
    size = len(population.order) // 2
    one = between(population.chance[0], 0, size)
    other = (one + 1 + between(population.chance[0], 0, size - 1)) % size
    return int(population.order[min(one, other)])


@step
def cross(plant: Plant, population: Population, scratch: Scratch, head: int, tail: int, cut: int, child: int) -> None:
    """Give `child` the genes of `head` before `cut`, and those of `tail` from there on."""
    lots, shares = population.lots, population.by_family
    periods = lots.shape[2]
    for family in range(shares.shape[1]):
        start, end = plant.first_product[family], plant.first_product[family + 1]
        if end * periods <= cut or start * periods >= cut:
            copy_family(plant, population, family, head if end * periods <= cut else tail, child)
            continue
        as_head = as_tail = True
        for product in range(start, end):
            for t in range(periods):
                lot = lots[head if product * periods + t < cut else tail, product, t]
                lots[child, product, t] = lot
                as_head &= lot == lots[head, product, t]
                as_tail &= lot == lots[tail, product, t]
        if as_head or as_tail:
            copy_family(plant, population, family, head if as_head else tail, child)
        else:
            cost_family(plant, scratch, family, lots[child], shares[child, family])


@step
def mutate(plant: Plant, population: Population, scratch: Scratch, child: int) -> None:
    """Set one gene, chosen at random, to a random value within its bounds."""
    lots = population.lots[child]
    product, t = between(population.chance[0], 0, lots.shape[0]), between(population.chance[0], 0, lots.shape[1])
    lots[product, t] = between(population.chance[0], 0, plant.largest_lot[product, t] + 1)
    cost_family(plant, scratch, plant.family[product], lots, population.by_family[child, plant.family[product]])


@inlined
def copy_family(plant: Plant, population: Population, family: int, source: int, target: int) -> None:
    for product in range(plant.first_product[family], plant.first_product[family + 1]):
        given, taken = population.lots[source, product], population.lots[target, product]
        for t in range(len(given)):
            taken[t] = given[t]
    for column in range(3):
        population.by_family[target, family, column] = population.by_family[source, family, column]
