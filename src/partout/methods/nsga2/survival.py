"""Who survives: non-dominated rank first, crowding distance second. With two objectives it takes O(n log n)."""

import math

import numpy as np

from partout.jit import inlined, step
from partout.jit.chance import uniform
from partout.methods.nsga2.fitness import COST, LOST, VIOLATION
from partout.methods.nsga2.population import Population, Scratch
from partout.model.arrays import Floats, Ints

RANK, CROWDING, TIE = 0, 1, 2
"""The columns of a standing."""

_BOX_NOISE = 1e-11
"""A plan this close to the edge of a box of lost sales is inside it."""


def box(lost: float, cost: float, epsilon: float) -> tuple[float, float]:
    """The epsilon-box of a plan: equal steps of lost sales, equal ratios of cost. Full service has a box to itself."""
    return np.ceil((lost - _BOX_NOISE) / epsilon), np.floor(math.log(max(cost, 1e-300)) / math.log1p(epsilon))


_box = inlined(box)


@step
def rank(population: Population, scratch: Scratch, count: int, epsilon: float) -> None:
    """Sort the first `count` slots of `population.order`, best first."""
    slots, key, standing = population.order[:count], scratch.key, population.standing
    for slot in slots:
        score = population.score[slot]
        key[slot, VIOLATION], key[slot, COST] = score[VIOLATION], score[COST]
        key[slot, LOST] = _box(score[LOST], score[COST], epsilon)[0] if epsilon else score[LOST]
        standing[slot, TIE] = uniform(population.chance[0])
    _sort(slots, key, scratch.spare)
    if epsilon:
        # Only now, so that the cheapest plan of each box comes first.
        for slot in slots:
            key[slot, COST] = _box(0.0, key[slot, COST], epsilon)[1]

    fronts = 0
    for slot in slots:
        if key[slot, VIOLATION] > 0:
            # Behind every feasible front, and among themselves by violation.
            standing[slot, RANK], standing[slot, CROWDING] = count, key[slot, VIOLATION]
            population.price[slot] = 0.0
            continue
        front = _front_of(scratch, fronts, slot, epsilon > 0)
        if front == fronts:
            scratch.first[front] = slot
            fronts += 1
        else:
            scratch.before[slot], scratch.after[scratch.last[front]] = scratch.last[front], slot
        scratch.last[front] = slot
        standing[slot, RANK] = front
    for slot in slots:
        if key[slot, VIOLATION] == 0:
            _measure_crowding(population, scratch, slot)
    _sort(slots, standing, scratch.spare)


@inlined
def _front_of(scratch: Scratch, fronts: int, slot: int, one_per_box: bool) -> int:
    """The first front that does not dominate a plan.

    Plans come in order of lost sales, so only a front's last, cheapest plan can dominate the next.
    """
    key = scratch.key
    low, high = 0, fronts
    while low < high:
        middle = (low + high) // 2
        last = scratch.last[middle]
        ahead = one_per_box or key[last, LOST] < key[slot, LOST]
        if key[last, COST] < key[slot, COST] or (key[last, COST] == key[slot, COST] and ahead):
            low = middle + 1
        else:
            high = middle
    return low


@inlined
def _measure_crowding(population: Population, scratch: Scratch, slot: int) -> None:
    """The gap between a plan's neighbours in its front, as a share of the front's extent, over both objectives."""
    score = population.score
    front = int(population.standing[slot, RANK])
    first, last = scratch.first[front], scratch.last[front]
    before = slot if slot == first else scratch.before[slot]
    after = slot if slot == last else scratch.after[slot]
    lost, cost = score[after, LOST] - score[before, LOST], score[before, COST] - score[after, COST]
    distance = 0.0
    if slot == first or slot == last:  # noqa: SIM109
        distance = math.inf
    elif lost > 0:
        distance = lost / (score[last, LOST] - score[first, LOST]) + cost / (score[first, COST] - score[last, COST])
    population.standing[slot, CROWDING] = -distance
    # The two ends care for one objective each, so that local search widens the front.
    if slot == last and slot != first:
        population.price[slot] = 0.0
    else:
        population.price[slot] = cost / lost if slot != first and lost > 0 else math.inf


@step
def _sort(slots: Ints, key: Floats, spare: Ints) -> None:
    """A stable merge sort of `slots` by the rows of `key`, shape (slots, 3). NumPy's sorts would allocate."""
    count, width = len(slots), 1
    while width < count:
        for k in range(count):
            spare[k] = slots[k]
        for start in range(0, count, 2 * width):
            middle, end = min(start + width, count), min(start + 2 * width, count)
            left, right = start, middle
            for k in range(start, end):
                if right < end and (left == middle or _precedes(key, spare[right], spare[left])):
                    slots[k] = spare[right]
                    right += 1
                else:
                    slots[k] = spare[left]
                    left += 1
        width *= 2


@inlined
def _precedes(key: Floats, one: int, other: int) -> bool:
    column = 0 if key[one, 0] != key[other, 0] else 1 if key[one, 1] != key[other, 1] else 2
    return bool(key[one, column] < key[other, column])
