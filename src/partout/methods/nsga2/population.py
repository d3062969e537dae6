"""The state of a search, as arrays for kernels."""

from typing import NamedTuple

import numpy as np

from partout.jit.records import Records
from partout.methods.nsga2.encoding import Plant
from partout.model.arrays import Floats, Ints


class Population(NamedTuple):
    """Slots for the parents and for as many children. A plan never leaves its slot; only `order` changes.

    One more slot, the last, holds the trial moves of the local search.
    """

    lots: Ints
    """Shape (slots, products, periods)."""
    by_family: Floats
    """Shape (slots, families, 3): each family's share of `score`, which a child inherits with the family's genes."""
    score: Floats
    """Shape (slots, 3): the violation, the share of demand lost, and the cost."""
    standing: Floats
    """Shape (slots, 3): the rank, minus the crowding distance, and a random number to break ties."""
    price: Floats
    """Shape (slots,): the slope of the front at a plan, as cost per share of demand."""
    order: Ints
    """Shape (2 * size,): the parents' slots, best first, and then the children's."""
    chance: Records
    """One record: the state of the random numbers."""


class Scratch(NamedTuple):
    """Working space, so that kernels need not allocate."""

    stock: Floats
    """Shape (parts,), like `held` and `lost`."""
    held: Floats
    lost: Floats
    unsold: Floats
    """Shape (products, periods), for the stocked parts of one family."""
    free: Floats
    """Shape (periods,), like `load`."""
    load: Floats
    key: Floats
    """Shape (slots, 3): what dominance is judged on."""
    spare: Ints
    """Shape (slots,), like the rest."""
    first: Ints
    """The first plan of each front, and in `last` the last; `before` and `after` link those between."""
    last: Ints
    before: Ints
    after: Ints


def empty_population(plant: Plant, size: int, seed: int) -> tuple[Population, Scratch]:
    slots = 2 * size + 1
    products, periods = plant.largest_lot.shape
    population = Population(
        lots=np.zeros((slots, products, periods), np.int64),
        by_family=np.zeros((slots, len(plant.first_stocked), 3)),
        score=np.zeros((slots, 3)),
        standing=np.zeros((slots, 3)),
        price=np.zeros(slots),
        order=np.arange(2 * size),
        chance=np.array([(seed,)], [("random", "u8")]),
    )
    stock, held, lost = np.zeros((3, len(plant.weight)))
    free, load = np.zeros((2, periods))
    links = np.zeros((5, slots), np.int64)
    return population, Scratch(
        stock, held, lost, np.zeros((products, periods)), free, load, np.zeros((slots, 3)), *links
    )
