"""Branch and bound for one service level, in two forms that mend the relaxation's two weaknesses.

At low service a few setups decide the cost, and the relaxation takes fractions of them: one `Tree` over the whole
problem mends that. Higher up each family is a little too cheap, and a single tree would need every combination of their
branches. A `Grove` holds the shared prices still, so that each family has its own tree and the gains add up.
"""

import heapq
import math
from dataclasses import dataclass, field

from partout.methods.bounds.splits import Split
from partout.model.arrays import Floats

_ROOT_STALL, _GROVE_STALL = (3, 0.05), (10, 0.02)
"""A bound has stalled when this many rounds closed less than this share of its gap. Only the root is waited for, since
every branch starts from its prices."""

_CAUGHT_UP = 0.3
"""A new branch's own prices start out poor. It is split once within this share of the gap of its parent's bound."""

_CATCHING_UP_ROUNDS = 10
"""Or after this many rounds, since the parent's bound may have come from a lucky neighbour."""

_MOST_ROUNDS = 40
"""A branch that has stalled and has nothing to split on is given up after this many rounds."""


@dataclass(order=True)
class Branch:
    """The plans that agree with `splits`. None of them that reaches the level costs less than `bound`."""

    bound: float
    number: int
    splits: tuple[Split, ...] = field(compare=False, default=())
    history: list[float] = field(compare=False, default_factory=list)
    """The best bound from its own prices, after each round."""


class Leaves:
    """Every plan is in exactly one leaf, so the lowest bound among them holds for all."""

    def __init__(self, bound: float) -> None:
        self._heap = [Branch(bound, 0)]
        self.made = 1

    @property
    def lowest(self) -> float:
        """A bound only while no leaf is taken."""
        return self._heap[0].bound if self._heap else math.inf

    def take(self) -> Branch:
        return heapq.heappop(self._heap)

    def put(self, branch: Branch, bound: float, split: Split | None) -> list[Branch]:
        """Take back a leaf with a new bound, as two leaves if there is a split. Returns what was put."""
        branch.bound = max(branch.bound, bound)
        leaves = [branch]
        if split:
            sides = enumerate((split, split._replace(above=True)), self.made)
            leaves = [Branch(branch.bound, number, (*branch.splits, side)) for number, side in sides]
            self.made += 2
        for leaf in leaves:
            heapq.heappush(self._heap, leaf)
        return leaves


class Tree:
    """One tree over the whole problem, with every price free. `cost` is that of a known plan."""

    def __init__(self, cost: float, floor: float) -> None:
        self.leaves = Leaves(floor)
        self.exhausted = False
        """Whether the lowest leaf can be neither raised nor split."""
        self._cost = cost

    def put(self, branch: Branch, bound: float, split: Split | None) -> list[Branch]:
        """Take back a leaf, and split it if its bound has stopped rising."""
        branch.history.append(max([bound, *branch.history[-1:]]))
        stalled = self._stalled(branch)
        self.exhausted |= stalled and not split and len(branch.history) >= _MOST_ROUNDS
        return self.leaves.put(branch, bound, split if stalled else None)

    def _stalled(self, branch: Branch) -> bool:
        (rounds, share), history = _ROOT_STALL, branch.history
        gap = self._cost - max(history[-1], branch.bound)
        caught_up = history[-1] >= branch.bound - _CAUGHT_UP * gap or len(history) >= _CATCHING_UP_ROUNDS
        if branch.splits:
            return caught_up
        return caught_up and len(history) > rounds and not history[-1] - history[-1 - rounds] >= share * gap


class Grove:
    """One tree for each family, all under the same `held` prices of capacity and service.

    Families do not touch each other's terms of the bound, so one round works on a leaf of every tree at once.
    """

    def __init__(self, cost: float, held: Floats, terms: Floats, slope: float) -> None:
        self.held, self.slope = held, slope
        self._cost, self._shared = cost, float(terms[-1])
        self._trees = [Leaves(term) for term in terms[:-1].tolist()]
        self._history = [self.bound]

    @property
    def bound(self) -> float:
        return math.fsum([self._shared, *(tree.lowest for tree in self._trees)])

    @property
    def stalled(self) -> bool:
        (rounds, share), history = _GROVE_STALL, self._history
        return len(history) > rounds and history[-1] - history[-1 - rounds] < share * (self._cost - history[-1])

    def take(self) -> list[Branch]:
        return [tree.take() for tree in self._trees]

    def put(self, branches: list[Branch], terms: Floats, splits: dict[int, Split]) -> None:
        # With the shared prices held, one round is enough to judge a leaf.
        for family, (tree, branch, term) in enumerate(zip(self._trees, branches, terms[:-1].tolist(), strict=True)):
            tree.put(branch, term, splits.get(family))
        self._history.append(self.bound)
