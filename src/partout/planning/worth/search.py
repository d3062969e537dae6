"""The best profit of every variant, searched together so that their differences are not noise.

A worth is a small difference between two large profits, and two searches of one problem differ by more than that. So
no variant is searched by itself. A few good and different plans of the base are bred first. Each variant is then
spliced with those and with its product's other variants, and takes the best pieces of all that any search has found.
What it finds goes back to the base. At the end the plans with and without the units are tried on each other.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import partial

import numpy as np

from partout.methods import decomposition
from partout.methods.decomposition.improvement import Improver
from partout.methods.firm import runnable_lots
from partout.methods.run import Run
from partout.model.arrays import Bools, Ints
from partout.model.errors import InputError
from partout.model.plan import Plan, meets
from partout.model.problem import Problem
from partout.planning.worth.candidates import Candidate, costed
from partout.planning.worth.recombination import GenePool
from partout.planning.worth.variants import BASE, Variant

_BATCH = 4
"""So many tasks see the same plans, however many threads there are, so that threads change no result."""

_ELITE, _SPREAD = 20, 0.1
"""The plans of the base that are bred from. Those that differ in less than this share of units compete for a place."""

_CHILDREN, _GENERATIONS = 4, 10
"""Children in a task, and the most batches of tasks. A plant of few products gets half as many as it has products."""

_ROUNDS, _MOST_ROUNDS = 3, 12
"""How often each variant is searched; more often when only a few of the products are asked for."""

_SETTLING_ROUNDS = 4
"""After those, each takes up the others' finds; and again, up to so often, while the base keeps improving."""

_LEVELLING_PASSES = 12
"""Mending a plan for another variant may better it, and it must then be handed back. This ends that."""

_FREED = 30
"""The products that a variant's search may change. With more, too few of its moves would fall near its own product."""

_FRESH_EFFORT, _CHILD_EFFORT, _MENDING_EFFORT = 3, 0.5, 0.1
"""Of a usual short search: for one from nothing, from two plans spliced, and from lots that are nearly right."""

_SOLVE_EFFORT, _FAR = 0.2, 10
"""A variant gets this share of a whole solve if short searches find no plan, or its lot is so far from any plan's."""


class _Task:
    """The searches of one thread, which keep their finds to themselves until the batch is done."""

    def __init__(self, search: "JointSearch", seed: tuple[int, ...]) -> None:
        self._search, self._seed, self.rng = search, seed, np.random.default_rng(seed)
        self._improvers: dict[Variant, Improver] = {}
        self.best = search.best.copy()
        self.finds: list[tuple[Variant, Candidate]] = []

    def improver(self, variant: Variant) -> Improver:
        if variant not in self._improvers:
            self._improvers[variant] = self.improver_of(variant.of(self._search.problem))
        return self._improvers[variant]

    def improver_of(self, problem: Problem) -> Improver:
        return Improver(problem, self._search.level, self._search.run.stop, (int(self.rng.integers(2**62)),))

    def attempt(
        self, variant: Variant, lots: Ints, guide: Candidate | None, effort: float, narrowed: Improver | None = None
    ) -> None:
        """Search from `lots` at the prices of `guide`; if `narrowed` is given, only among the lots that it frees."""
        improver = narrowed or self.improver(variant)
        best, last, prices = improver.improve(lots, guide.prices if guide else None, effort)
        prices = guide.prices if guide and effort <= _MENDING_EFFORT else prices
        known = [self.best[variant].lots] if variant in self.best else []
        for found in best, last:
            if found is not None and not any(np.array_equal(found, other) for other in known):
                known.append(found)
                if candidate := costed(improver, found, prices, self._search.level):
                    self.finds.append((variant, candidate))
                    if candidate.beats(self.best.get(variant)):
                        self.best[variant] = candidate


class JointSearch:
    """`best` holds the best plan of each variant that has one, and `barred` those whose firm lots cannot be run."""

    def __init__(self, problem: Problem, level: float, groups: Sequence[Sequence[Variant]], run: Run) -> None:
        """Each group holds the variants of one product, that of no units first."""
        self.problem, self.level, self.run, self._groups = problem, level, run, groups
        self.best: dict[Variant, Candidate] = {}
        self.barred: set[Variant] = set()
        self._firm = {variant for group in groups for variant in group if variant.kind == "firm"}
        self._elite: list[Candidate] = []
        self._tasks = 0

    def search(self, base: Plan, threads: Executor) -> None:
        starts = [base.lots, *[0 * base.lots] * (_ELITE - 1)]
        finds = self._do([partial(self._begin, lots) for lots in starts], threads)
        if self.run.stopping:
            return
        self._pool = GenePool(self.problem, [found for _, found in finds])
        self._take(finds)
        generations = min(len(self.problem.products) // 2 + 1, _GENERATIONS)
        for generation in range(generations):
            self.run.report("improving the plan", generation / generations)
            self._take(self._do([self._breed] * _BATCH, threads))
        settled: dict[int, float] = {}
        rounds = min(_ROUNDS * max(len(self.problem.products) // (2 * len(self._groups)), 1), _MOST_ROUNDS)
        for round_ in range(rounds + _SETTLING_ROUNDS):
            for first in range(0, len(self._groups), _BATCH):
                self.run.report("valuing the products", min((round_ + first / len(self._groups)) / (rounds + 0.5), 1))
                cost = self.best[BASE].net_cost
                due = [k for k in range(len(self._groups))[first : first + _BATCH] if settled.get(k) != cost]
                works: list[Callable[[_Task], None]]
                if round_ < rounds:
                    works = [self._breed, *(partial(self._explore, self._groups[k], not round_) for k in due)]
                else:
                    settled |= dict.fromkeys(due, cost)
                    works = [partial(self._settle, self._groups[k]) for k in due]
                self._take(self._do(works, threads))

    def plan(self, variant: Variant) -> Plan:
        improver = _Task(self, (0,)).improver(variant)
        return Plan.of(improver.problem, *improver.schedule(self.best[variant].lots))

    def _do(self, works: Sequence[Callable[[_Task], None]], threads: Executor) -> list[tuple[Variant, Candidate]]:
        tasks = [_Task(self, (self.run.options.seed, 7, self._tasks + k)) for k in range(len(works))]
        self._tasks += len(works)
        list(threads.map(lambda work, task: self.run.stopping or work(task), works, tasks))
        return [find for task in tasks for find in task.finds]

    def _take(self, finds: Sequence[tuple[Variant, Candidate]]) -> None:
        """A plan counts for every variant that it happens to fit."""
        for variant, found in finds:
            self._pool.add(variant, found)
            fits = [variant]
            if variant.narrows(self.problem):
                firsts = (Variant("firm", *lot) for lot in enumerate(found.lots[:, 0].tolist()))
                fits += [BASE, *filter(self._firm.__contains__, firsts)]
                if found.beats(None):
                    self._admit(found)
            for other in fits:
                if found.beats(self.best.get(other)):
                    self.best[other] = found
        self._pool.add(BASE, self.best[BASE])

    def _admit(self, found: Candidate) -> None:
        """A plan competes with one that is like it, or else with the worst, so that the elite stays varied."""
        distances = [abs(found.lots - other.lots).sum() for other in self._elite]
        if distances and min(distances) <= _SPREAD * found.lots.sum():
            rival = int(np.argmin(distances))
        elif len(self._elite) < _ELITE:
            self._elite.append(found)
            return
        else:
            rival = int(np.argmax([other.net_cost for other in self._elite]))
        if found.beats(self._elite[rival]):
            self._elite[rival] = found

    def _begin(self, lots: Ints, task: _Task) -> None:
        task.attempt(BASE, lots, None, _FRESH_EFFORT)

    def _breed(self, task: _Task) -> None:
        """A child has one parent's lots round a random product, and the other's elsewhere."""
        products = np.arange(len(self.problem.products))
        for _ in range(_CHILDREN):
            mother, father = (self._elite[k] for k in task.rng.integers(len(self._elite), size=2))
            near = self._near(products == task.rng.choice(products), task.rng.uniform(0.3, 0.7) * len(products), task)
            task.attempt(BASE, np.where(near, mother.lots, father.lots), mother, _CHILD_EFFORT)
        self._recombine(BASE, task)

    def _explore(self, group: Sequence[Variant], first: bool, task: _Task) -> None:
        base = self.best[BASE]
        for variant in group:
            if variant == BASE or variant in self.barred or task.best.get(variant) is base:
                continue
            problem = variant.of(self.problem)
            if first:
                self._start(variant, task.best.get(group[0], base), task)
            if variant not in task.best:
                continue
            self._recombine(variant, task)
            products, narrowed = variant.products(problem), None
            if not (free := self._near(products, _FREED, task)).all():
                firm = np.where(free, problem.firm, task.best[variant].lots)
                narrowed = task.improver_of(replace(problem, firm=firm))
            siblings = [task.best[other] for other in group if other in task.best]
            for donors in siblings, self._elite, self._elite:
                donor, own = donors[task.rng.integers(len(donors))], task.best[variant]
                near = self._near(products, task.rng.uniform(0.15, 0.5) * free.sum(), task)
                taken = near if donors is siblings or task.rng.random() < 0.5 else ~near
                task.attempt(variant, np.where(taken, donor.lots, own.lots), own, _CHILD_EFFORT, narrowed)

    def _near(self, products: Bools, count: float, task: _Task) -> Bools:
        """As a column, so many products that are nearest to these."""
        return np.argsort(self._pool.nearest(products, task.rng))[:, None] < count

    def _settle(self, group: Sequence[Variant], task: _Task) -> None:
        """Try the plans with and without the units on each other. The last pass only costs them, and so levels them."""
        for variant in filter(task.best.__contains__, group):
            self._recombine(variant, task)
        none, *some = group
        pairs = [*((variant, none) for variant in some), *((none, variant) for variant in some)]
        tried: dict[tuple[Variant, Variant, float], Candidate] = {}
        for effort in *[_MENDING_EFFORT] * _LEVELLING_PASSES, 0:
            for source, variant in pairs:
                found = task.best.get(source)
                if found and found is not tried.get((source, variant, effort)) and variant not in self.barred:
                    tried[source, variant, effort] = found
                    task.attempt(variant, found.lots, found, effort)

    def _recombine(self, variant: Variant, task: _Task) -> None:
        if (lots := self._pool.recombined(variant, task.best[variant])) is not None:
            task.attempt(variant, lots, task.best[variant], _MENDING_EFFORT if self.level else 0)

    def _start(self, variant: Variant, sibling: Candidate, task: _Task) -> None:
        """Give a variant its first plan, from the base's; or from the sibling's, if the base's lot is far off."""

        def distance(found: Candidate) -> int:
            return abs(int(found.lots[variant.item, 0]) - variant.units) if variant.kind == "firm" else 0

        problem, base = task.improver(variant).problem, self.best[BASE]
        base = sibling if distance(base) > max(distance(sibling), _FAR) else base
        task.attempt(variant, base.lots, base, _CHILD_EFFORT)
        if variant in task.best and distance(base) <= _FAR:
            return
        try:
            runnable_lots(problem)
        except InputError:
            self.barred.add(variant)
            return
        options = replace(self.run.options, threads=1, starts=(base.lots,), effort=_SOLVE_EFFORT)
        if meets(plan := decomposition.search(problem, [self.level], Run(options))[-1], self.level):
            task.attempt(variant, plan.lots, base, 1)
