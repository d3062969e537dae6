"""The best profit of every variant, searched together so that their differences are not noise.

A worth is a small difference between two large profits, and two searches of one problem differ by more than that. So
no variant is searched by itself. A few good and different plans of the base are bred first. Each variant then keeps
its own lots near the product in question and takes the rest from those plans. Whatever one variant finds is tried on
the product's other variants and on the base, and counts for every variant that it happens to fit.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from partout.methods import decomposition
from partout.methods.decomposition.improvement import Found, Improver
from partout.methods.firm import runnable_lots
from partout.methods.run import Run
from partout.model.arrays import Floats, Ints
from partout.model.errors import InputError
from partout.model.plan import Plan, meets, net_cost
from partout.model.problem import Problem
from partout.planning.worth.variants import BASE, Variant

_BATCH = 4
"""So many tasks see the same plans, however many threads there are, so that threads change no result."""

_ELITE, _FRESH_EFFORT = 12, 4
"""The plans of the base that are bred from, and the effort of the search from nothing that gives each."""

_CHILDREN, _GENERATIONS = 4, 14
"""Children in a task, and the most batches of tasks. A plant of few products gets half as many as it has products."""

_SPREAD = 0.14
"""At first, plans that differ in less than this share of their units compete for one place. It falls as they breed."""

_ROUNDS, _SETTLING_ROUNDS = 3, 3
"""Every variant is searched so often; and at most so much oftener while its base keeps improving."""

_PASSING_EFFORT = 0.1
"""For trying a plan on a neighbouring variant, where it needs only mending."""

_RESCUE_EFFORT = 0.1
"""Of a whole solve, for a variant in which no short search has found a plan."""

Finds = list[tuple[Variant, Found]]


class JointSearch:
    """`best` holds the best plan of each variant that has one."""

    def __init__(self, problem: Problem, level: float, groups: Sequence[Sequence[Variant]], run: Run) -> None:
        """Each group holds the variants of one product, that of no units first."""
        self._problem, self._level, self._groups, self._run = problem, level, groups, run
        self._firm = [variant for group in groups for variant in group if variant.kind == "firm"]
        self._elite: list[Found] = []
        self._spread, self._tasks = _SPREAD, 0
        self._seen: dict[int, float] = {}
        self.best: dict[Variant, Found] = {}
        self.barred: set[Variant] = set()
        """Those whose firm lots cannot be run."""

    def search(self, base: Plan, pool: Executor) -> None:
        self._offer(BASE, Found(base.lots, net_cost(base)))
        generations = min(len(self._problem.products) // 2 + 1, _GENERATIONS)
        self._do([self._seed] * _ELITE, pool)
        for generation in range(generations):
            self._run.report("improving the plan", generation / generations)
            self._spread = _SPREAD * (1 - generation / generations)
            self._do([self._breed] * _BATCH, pool)
        for round_ in range(_ROUNDS + _SETTLING_ROUNDS):
            for first in range(0, len(self._groups), _BATCH):
                self._run.report("valuing the products", min((round_ + first / len(self._groups)) / _ROUNDS, 1))
                due = range(first, min(first + _BATCH, len(self._groups)))
                cost = self.best[BASE].net_cost
                due_now = [k for k in due if round_ < _ROUNDS or self._seen[k] > cost]
                self._seen |= dict.fromkeys(due_now, cost)
                self._do([partial(self._value, self._groups[k], round_) for k in due_now], pool)

    def improver(self, variant: Variant, seed: tuple[int, ...] = (0,)) -> Improver:
        return Improver(variant.of(self._problem), self._level, self._run.stop, seed)

    def _do(self, tasks: Sequence[Callable[[tuple[int, ...]], Finds]], pool: Executor) -> None:
        """Tasks only read this object, and what they find is taken in afterwards, in their order."""
        seeds = [(self._run.options.seed, 7, self._tasks + k) for k in range(len(tasks))]
        self._tasks += len(tasks)
        for finds in list(pool.map(lambda task, seed: [] if self._run.stopping else task(seed), tasks, seeds)):
            for variant, found in finds:
                self._offer(variant, found)

    def _offer(self, variant: Variant, found: Found) -> None:
        fits = [variant]
        if variant.narrows(self._problem):
            fits += [BASE, *(other for other in self._firm if found.lots[other.item, 0] == other.units)]
            self._admit(found)
        for other in fits:
            if _better(found, self.best.get(other)):
                self.best[other] = found

    def _admit(self, found: Found) -> None:
        """A plan competes with one that is like it, or else with the worst, so that the elite stays varied."""
        distances = [abs(found.lots - other.lots).sum() for other in self._elite]
        if distances and min(distances) <= self._spread * found.lots.sum():
            rival = int(np.argmin(distances))
        elif len(self._elite) < _ELITE:
            self._elite.append(found)
            return
        else:
            rival = int(np.argmax([other.net_cost for other in self._elite]))
        if _better(found, self._elite[rival]):
            self._elite[rival] = found

    def _seed(self, seed: tuple[int, ...]) -> Finds:
        found = self.improver(BASE, seed).improve(0 * self.best[BASE].lots, None, _FRESH_EFFORT)
        return [(BASE, found)] if found else []

    def _breed(self, seed: tuple[int, ...]) -> Finds:
        improver, rng, finds = self.improver(BASE, seed), np.random.default_rng(seed), []
        for _ in range(_CHILDREN):
            mother, father = self._one_of_elite(rng), self._one_of_elite(rng)
            lots = _spliced(mother.lots, father.lots, self._nearness(None, rng), rng.uniform(0.3, 0.7))
            finds.append(improver.improve(lots, mother.prices or father.prices))
        return [(BASE, found) for found in finds if found]

    def _value(self, group: Sequence[Variant], round_: int, seed: tuple[int, ...]) -> Finds:
        rng, base = np.random.default_rng(seed), self.best[BASE]
        variants = [variant for variant in dict.fromkeys([*group, BASE]) if variant not in self.barred]
        improvers = {variant: self.improver(variant, (*seed, k)) for k, variant in enumerate(variants)}
        best = {variant: self.best[variant] for variant in variants if variant in self.best}
        finds: Finds = []

        def attempt(variant: Variant, lots: Ints, guide: Found, effort: float = 1.0) -> None:
            if found := improvers[variant].improve(lots, guide.prices, effort):
                finds.append((variant, found))
                if _better(found, best.get(variant)):
                    best[variant] = found

        for variant in variants:
            before = best.get(variant)
            if variant == BASE or (before is base and variant.narrows(self._problem)):
                continue
            own, near = before or base, self._nearness(variant, rng)
            if round_ >= _ROUNDS:
                attempt(variant, _spliced(own.lots, base.lots, near, rng.uniform(0.15, 0.5)), own, _PASSING_EFFORT)
            else:
                attempt(variant, _spliced(own.lots, base.lots, near, rng.uniform(0.15, 0.5) * bool(round_)), own)
                own, donor = best.get(variant, base), self._one_of_elite(rng)
                attempt(variant, _spliced(own.lots, donor.lots, self._nearness(None, rng), rng.uniform(0.4, 0.8)), own)
            if variant not in best and not round_ and (rescued := self._rescue(variant, improvers[variant].problem)):
                attempt(variant, rescued.lots, base)
            if best.get(variant) is not before:
                for other in variants:
                    if other != variant and (other == BASE or best.get(other) is not base):
                        attempt(other, best[variant].lots, best[variant], _PASSING_EFFORT)
        return finds

    def _rescue(self, variant: Variant, problem: Problem) -> Plan | None:
        try:
            runnable_lots(problem)
        except InputError:
            self.barred.add(variant)
            return None
        options = replace(self._run.options, threads=1, starts=(self.best[BASE].lots,), effort=_RESCUE_EFFORT)
        plan = decomposition.search(problem, [self._level], Run(options))[-1]
        return plan if meets(plan, self._level) else None

    def _one_of_elite(self, rng: np.random.Generator) -> Found:
        return self._elite[rng.integers(len(self._elite))]

    def _nearness(self, variant: Variant | None, rng: np.random.Generator) -> Floats:
        """Per product, how closely shared parts tie it to the variant's product, or to a random one."""
        problem, stocked = self._problem, np.flatnonzero(self._problem.stock_part >= 0)
        products = np.concatenate([problem.yield_product, stocked])
        parts = np.concatenate([problem.yield_part, problem.stock_part[stocked]])
        near = np.zeros(len(problem.products))
        if variant and variant.kind == "arrival":
            near[problem.stock_part == variant.item] = 1
        else:
            near[variant.item if variant else rng.integers(len(near))] = 1
        for _ in range(8):
            spread = np.bincount(products, np.bincount(parts, near[products])[parts], len(near))
            near += spread / (2 * spread.max() or 1)
        return near + 1e-12 * rng.random(len(near))


def _spliced(own: Ints, other: Ints, nearness: Floats, share: float) -> Ints:
    """The lots of `own` for that share of the products which are nearest, and those of `other` for the rest."""
    rank = np.argsort(np.argsort(-nearness))
    return np.where(rank[:, None] < share * len(rank), own, other)


def _better(found: Found, than: Found | None) -> bool:
    return than is None or found.net_cost < than.net_cost - 1e-12 * abs(than.net_cost)
