"""Bettering a plan with pieces of all the plans seen so far (partition crossover).

The products in which two plans differ fall into pieces that share no part. Each piece changes the cost by a known
amount whatever the others do, but for time. So a good piece counts even where the plan that it came in was poor, and
what is left is to choose pieces whose hours fit together.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from partout.jit import kernel
from partout.model.arrays import Bools, Floats, Ints
from partout.model.costing import TOLERANCE
from partout.model.problem import Problem
from partout.planning.worth.candidates import Candidate
from partout.planning.worth.variants import Variant

_MOST_CELLS, _MOST_DONORS, _FEWEST_DONORS = 8_000_000, 4000, 16
"""The oldest plans are forgotten beyond these, so that memory and the time of a look at them all stay small."""

_PIECES, _BEAM, _DEPTH = 240, 60, 8
"""The most promising pieces are combined by a beam search of this width, up to so many at once."""


class _Plant(NamedTuple):
    linked: Bools
    """Shape (products, products): whether two release or take a common part."""
    first_part: Ints
    """Shape (products + 1,): where each product's entries of `parts` begin."""
    parts: Ints
    operation_time: Floats
    """Shape (centres, products), like `setup_time`."""
    setup_time: Floats


class GenePool:
    """Any number of threads may recombine at once, while none adds."""

    def __init__(self, problem: Problem, guides: Sequence[Candidate]) -> None:
        """Pieces are judged at the mean prices of the `guides`, for time and for service."""
        self._problem, centres, products = problem, problem.work_centres, len(problem.products)
        touches = np.zeros((products, len(problem.parts)), np.float32)
        touches[problem.yield_product, problem.yield_part] = 1
        touches[problem.stock_part >= 0, problem.stock_part[problem.stock_part >= 0]] = 1
        self._shared = touches @ touches.T + np.eye(products, dtype=np.float32)
        owner, parts = (np.array(axis) for axis in np.nonzero(touches))
        first = np.searchsorted(owner, np.arange(products + 1))
        self._plant = _Plant(self._shared > 0, first, parts, centres.operation_time, centres.setup_time)
        self._service_price = float(np.mean([guide.prices.service for guide in guides]))
        self._time_price = np.mean([guide.prices.time + guide.prices.limit for guide in guides], axis=0)
        cells = problem.firm.size * len(centres.names) + products + len(problem.parts)
        room = min(max(_MOST_CELLS // cells, _FEWEST_DONORS), _MOST_DONORS)
        self._lots = np.zeros((room, *problem.firm.shape), np.int64)
        self._costs = np.zeros((room, products + len(problem.parts)))
        self._slots: dict[tuple[Variant | None, bytes], int] = {}

    def nearest(self, products: Bools, rng: np.random.Generator) -> Ints:
        """All products, those first that shared parts tie most closely to these."""
        near = products.astype(np.float64)
        for _ in range(8):
            spread = self._shared @ near
            near += spread / (2 * spread.max())
        return np.argsort(-(near + 1e-12 * rng.random(len(near))) - 1e3 * products)

    def add(self, variant: Variant, found: Candidate) -> None:
        own = None if variant.narrows(self._problem) else variant
        if (key := (own, found.lots.tobytes())) not in self._slots:
            full = len(self._slots) == len(self._lots)
            self._slots[key] = slot = self._slots.pop(next(iter(self._slots))) if full else len(self._slots)
            self._lots[slot], self._costs[slot] = found.lots, self._priced(found)
            if own:  # What only this variant allows is handed to no other.
                self._costs[slot, self._place(own)] = np.inf

    def recombined(self, variant: Variant, own: Candidate) -> Ints | None:
        """Lots that promise to cost less than `own`, if there are any."""
        count, costs = len(self._slots), self._priced(own)
        if variant.kind == "arrival":
            costs[self._place(variant)] = -np.inf
        pinned = variant.item if variant.kind == "firm" else -1
        donor, members, change, load = _pieces(
            self._plant, np.array(own.lots), costs, pinned, self._lots[:count], self._costs[:count]
        )
        before = self._problem.work_centres.load(own.lots).ravel()
        # The same piece comes in many plans. Its members tell it from another of the same cost.
        mark = (change + load @ self._time_price).round(6) + 1e-7 * members.argmax(axis=1) / members.shape[1]
        kept = np.unique(mark, return_index=True)[1]
        kept = kept[np.argsort(self._judged(before, change[kept], load[kept])[1], kind="stable")[:_PIECES]]
        lots = own.lots.copy()
        chosen = kept[self._best_together(before, members[kept], change[kept], load[kept])]
        for piece in chosen:
            lots[members[piece]] = self._lots[donor[piece], members[piece]]
        return lots if len(chosen) else None

    def _best_together(self, before: Floats, members: Bools, change: Floats, load: Floats) -> Ints:
        """Pieces that share no part, and that together save most."""
        clash = members.astype(np.float32) @ self._shared @ members.T > 0
        best, least = np.zeros(0, np.int64), -1e-6
        taken, free = np.zeros((1, 0), np.int64), np.ones((1, len(change)), np.bool_)
        for _ in range(_DEPTH):
            state, piece = np.nonzero(free)
            if not len(state):
                break
            changes, loads = change[taken].sum(axis=1), load[taken].sum(axis=1)
            exact, promise = self._judged(before, changes[state] + change[piece], loads[state] + load[piece])
            if exact.min() < least:
                k = exact.argmin()
                best, least = np.append(taken[state[k]], piece[k]), exact[k] - 1e-6
            beam = np.unique(promise.round(6), return_index=True)[1][:_BEAM]
            taken, free = np.column_stack([taken[state[beam]], piece[beam]]), free[state[beam]] & ~clash[piece[beam]]
        return best

    def _judged(self, before: Floats, change: Floats, load: Floats) -> tuple[Floats, Floats]:
        """The true change in cost; and what it promises, given that further pieces may fill or free the time."""
        _, _, _, capacity, overtime_cost, max_overtime = self._problem.work_centres
        overtime = np.maximum(load + (before - capacity.ravel()), 0)
        paid = (overtime - np.maximum(before - capacity.ravel(), 0)) @ overtime_cost.ravel()
        beyond = np.maximum(overtime - (max_overtime.ravel() + TOLERANCE), 0)
        priced = load @ self._time_price
        promise = change + 0.75 * priced + 0.25 * (paid + beyond @ (2 * self._time_price))
        return np.where(beyond.any(axis=1), np.inf, change + paid), promise

    def _priced(self, found: Candidate) -> Floats:
        return found.item_costs + np.pad(self._service_price * found.lost, (len(found.lots), 0))

    def _place(self, variant: Variant) -> int:
        return variant.item + (len(self._problem.products) if variant.kind == "arrival" else 0)


@kernel
def _pieces(
    plant: _Plant, own: Ints, own_costs: Floats, pinned: int, donors: Ints, donor_costs: Floats
) -> tuple[Ints, Bools, Floats, Floats]:
    """For each piece: its donor, its products, its change in cost, and in load by centre and period.

    None changes the first lot of the product `pinned`, or has an infinite cost.
    """
    (products, horizon), centres = own.shape, len(plant.operation_time)
    most = len(donors) * products
    donor, members = np.empty(most, np.int64), np.empty((most, products), np.bool_)
    change, load = np.empty(most), np.empty((most, centres * horizon))
    differs, stack = np.empty(products, np.bool_), np.empty(products, np.int64)
    counted, count = np.full(len(own_costs), -1), 0
    for k in range(len(donors)):
        for product in range(products):
            differs[product] = False
            for t in range(horizon):
                differs[product] |= donors[k, product, t] != own[product, t]
        for root in range(products):
            if not differs[root]:
                continue
            donor[count], change[count], members[count], load[count] = k, 0.0, False, 0.0
            stack[0], differs[root], depth = root, False, 1
            while depth:
                depth -= 1
                product = stack[depth]
                members[count, product] = True
                change[count] += donor_costs[k, product] - own_costs[product]
                if product == pinned and donors[k, product, 0] != own[product, 0]:
                    change[count] = np.inf
                for entry in range(plant.first_part[product], plant.first_part[product + 1]):
                    item = products + plant.parts[entry]
                    if counted[item] != k:
                        counted[item] = k
                        change[count] += donor_costs[k, item] - own_costs[item]
                for centre in range(centres):
                    each, once = plant.operation_time[centre, product], plant.setup_time[centre, product]
                    for t in range(horizon):
                        new, old = donors[k, product, t], own[product, t]
                        load[count, centre * horizon + t] += each * (new - old) + once * (int(new > 0) - int(old > 0))
                for other in range(products):
                    if differs[other] and plant.linked[product, other]:
                        stack[depth], differs[other] = other, False
                        depth += 1
            count += change[count] < np.inf
    return donor[:count], members[:count], change[:count], load[:count]
