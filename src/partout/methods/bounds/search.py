"""Sharing the effort between the levels of a front, so that the bounds are useful whenever the search stops.

Work goes in batches that are chosen, and then recorded, in a fixed order. Threads only compute, so their number has no
effect on the result.
"""

from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from partout.methods.bounds.ascent import Point
from partout.methods.bounds.pricer import Pricer, Proof
from partout.methods.bounds.splits import Split, choose_splits, limits_of, setup_stakes
from partout.methods.bounds.trees import Branch, Grove, Tree
from partout.methods.run import Run
from partout.model.arrays import Floats

_STAGE = "proving bounds"

_BATCH = 8
"""Rounds chosen at a time, and so the most threads that can work. More would be chosen on stale gaps."""

_MEMORY = 256 << 20
"""Bytes of points kept to start later rounds from."""

_WARM_UP_GAP, _WARM_UP_ROUNDS = 0.03, 12
"""A level's first prices prove little, so it goes first until its gap is this small or it has had this many rounds."""

_FIRST_ROUNDS = 4
"""About what a level needs to find its prices. Effort is then shared in proportion to the gaps."""

_SIMILAR_SLOPE = 3
"""Another level's point is a better start than none if the front's slope there is within this factor."""

_GROVE_GAP = 0.5
"""A gap of less than this share of a setup's stake is mostly the fraction of a setup, which a grove cannot mend."""

_SMALLEST_SIZE = 1e-3
"""Where profit passes through 0, a gap is measured against this share of the front's largest figure."""

_GROVE = -1
"""In place of a branch's number, the key of a grove's point."""


class _Task(NamedTuple):
    place: int
    """Which level."""
    branches: list[Branch]
    grove: Grove | None
    start: Point


class Search:
    """Bounds for rising `levels`, for which plans of these `costs` are known."""

    def __init__(self, pricer: Pricer, levels: Floats, costs: Floats, run: Run) -> None:
        self.bounds = np.full(len(levels), pricer.floor)
        self._sizes = np.maximum(np.abs(costs), _SMALLEST_SIZE * np.abs(costs).max()) + (not costs.any())
        self._pricer, self._levels, self._costs, self._run = pricer, levels, costs, run
        self._slopes = _guessed_slopes(levels, costs + pricer.revenue)
        self._trees = [Tree(cost, pricer.floor) for cost in costs.tolist()]
        self._groves: dict[int, Grove] = {}
        self._rounds = np.zeros(len(levels), dtype=np.int64)
        self._points: dict[tuple[int, int], Point] = {}
        """By level and branch, oldest first."""
        self._most_points = max(_MEMORY // sum(np.asarray(field).nbytes for field in pricer.start(0)), 1)
        self._batch = min(max(self._most_points // 3, 1), _BATCH)

    def tighten(self, rounds: float, enough: float) -> None:
        """Raise `bounds` for this many rounds, or until the run stops or no gap is above `enough`."""
        run, done, started = self._run, 0, self._run.elapsed
        with ThreadPoolExecutor(min(run.options.threads, self._batch)) as pool:
            while done < rounds and not run.stopping and (tasks := self._next_tasks(enough)):
                for task, result in zip(tasks, list(pool.map(self._round, tasks)), strict=True):
                    self._record(task, *result)
                # A plan that reaches a level reaches every lower one.
                lowest = [tree.leaves.lowest for tree in self._trees]
                self.bounds = np.maximum.accumulate(np.maximum(self.bounds, lowest))
                done += len(tasks)
                spent = run.elapsed - started
                run.report(_STAGE, min(max(done / rounds, spent / (spent + run.remaining or 1)), 1.0))

    def _next_tasks(self, enough: float) -> list[_Task]:
        gaps = np.minimum((self._costs - self.bounds) / self._sizes, 1)
        gaps[(gaps <= enough) | [tree.exhausted for tree in self._trees]] = 0
        rounds = self._rounds
        unsplit = np.array([tree.leaves.made == 1 for tree in self._trees])
        warming = unsplit & (rounds > 0) & (rounds < _WARM_UP_ROUNDS) & (gaps > _WARM_UP_GAP)
        tasks: list[_Task] = []
        while len(tasks) < self._batch and gaps.any():
            # A level's first prices also bound its neighbours, so one far from all begun levels counts for many.
            reach = np.ones(len(gaps))
            waiting, begun = np.flatnonzero(rounds == 0), np.flatnonzero(rounds)
            reach[waiting] = np.abs(waiting[:, None] - (begun if len(begun) else [-1, len(gaps)])).min(axis=1)
            place = int((np.where(warming, len(gaps), reach / (rounds + _FIRST_ROUNDS)) * gaps).argmax())
            leaves, grove = self._trees[place].leaves, self._groves.get(place)
            branches = grove.take() if grove else [leaves.take()]
            tasks.append(_Task(place, branches, grove, self._start(place, _GROVE if grove else branches[0].number)))
            rounds[place] += 1
            if grove or leaves.lowest >= self._costs[place] - enough * self._sizes[place]:
                gaps[place] = 0
        return tasks

    def _start(self, place: int, number: int) -> Point:
        """The branch's own point, or else the most similar one that is still kept."""
        if (own := self._points.pop((place, number), None)) is not None:
            return own
        if settled := [key for key in self._points if self._rounds[key[0]] >= _FIRST_ROUNDS]:
            near = min(settled, key=lambda key: (abs(key[0] - place), abs(key[1])))
            if 1 / _SIMILAR_SLOPE < (ratio := self._slopes[place] / self._slopes[near[0]]) < _SIMILAR_SLOPE:
                prices = self._points[near].prices.copy()
                prices[self._pricer.lp.service_row] *= ratio
                return self._points[near]._replace(prices=prices)
        return self._pricer.start(self._slopes[place])

    def _round(self, task: _Task) -> tuple[Proof, dict[int, Split]]:
        """Runs in a thread, and changes nothing that is shared. A round that is cut short proves nothing."""
        pricer, run, point = self._pricer, self._run, task.start
        splits = (split for branch in task.branches for split in branch.splits)
        limits = limits_of(pricer, self._levels[task.place], splits)
        # Single precision may overflow on extreme data, which costs tightness and nothing else.
        with np.errstate(all="ignore"):
            if not run.stopping:
                point = pricer.improve(point, limits, task.grove.held if task.grove else None, run.stop)
            if run.stopping:
                return Proof(point, np.full(pricer.lp.shared + 1, -np.inf), 0.0), {}
            return pricer.prove(point, limits), choose_splits(pricer, point, limits, by_family=bool(task.grove))

    def _record(self, task: _Task, proof: Proof, splits: dict[int, Split]) -> None:
        place, branches, grove, _ = task
        if grove:
            grove.put(branches, proof.terms, splits)
            self._add_line(place, grove.bound, grove.slope)
            self._points[place, _GROVE] = proof.point
            if grove.stalled:
                del self._groves[place], self._points[place, _GROVE]
        else:
            self._record_branch(place, branches[0], proof, splits.get(0))
        while len(self._points) > self._most_points:
            del self._points[next(iter(self._points))]

    def _record_branch(self, place: int, branch: Branch, proof: Proof, split: Split | None) -> None:
        bound, cost, pricer = float(proof.terms.sum()), self._costs[place], self._pricer
        if not branch.splits:
            self._add_line(place, bound, proof.slope)
            self._points[place, 0] = proof.point
            branch.bound = max(branch.bound, self.bounds[place])
        leaves = self._trees[place].put(branch, bound, split)
        self._points |= {(place, leaf.number): proof.point for leaf in leaves if leaf.bound < cost}
        first_split = not branch.splits and len(leaves) > 1
        several = pricer.routes.family[: pricer.products].any()
        if first_split and several and _GROVE_GAP * setup_stakes(pricer).mean() < cost - bound < cost - pricer.floor:
            self._groves[place] = Grove(cost, proof.point.prices[pricer.shared_rows], proof.terms, proof.slope)
            self._points[place, _GROVE] = proof.point

    def _add_line(self, place: int, bound: float, slope: float) -> None:
        """Record a bound for all plans of one level. With its slope it bounds every other level too."""
        self.bounds = np.maximum(self.bounds, bound + slope * (self._levels - self._levels[place]))


def _guessed_slopes(levels: Floats, costs: Floats) -> Floats:
    """Per level, a guess above 0 at the rise of cost per unit of service level."""
    # Fronts are steep for their cost at both ends: it starts near nothing, and the last percent is the dearest.
    slopes = np.where(costs != 0, np.abs(costs), 1) * (1.5 / np.maximum(levels, 0.01) + 1 / (1.02 - levels))
    places = np.arange(len(levels))
    low, high = np.maximum(places - 2, 0), np.minimum(places + 2, len(levels) - 1)
    width, rise = levels[high] - levels[low], costs[high] - costs[low]
    # Close neighbours give a better guess.
    return np.divide(rise, width, out=slopes, where=(width > 0) & (width < 0.25) & (rise > 0))
