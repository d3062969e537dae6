"""How much work a search gets. Work is counted, never timed, so a seed gives the same plans on any machine load."""

from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.network import Network

_SMALL_SIZE, _SMALL_WORK, _GROWTH, _LINKED_GROWTH = 3600, 5e8, 0.6, 0.5
"""Ten products of a few parts over ten periods get this work. Larger problems get more, but less for their size."""

_LINKED_FACTOR, _LINKED_MOST = 4, 3e9
_LIMITED_FACTOR, _LIMITED_MOST = 6, 6e9
"""Linked parts, or else hard capacity, make a rougher landscape. It gets this multiple, up to this much."""

_LEVELS_FACTOR = 4
"""Several levels get this multiple on top: a move there pays only when parents and children follow."""

_FEW_LOTS, _LEAST_POWER = 100, 0.3
"""With fewer products x periods than this, those multiples shrink, at most to this power."""

_LEAST_WORK, _MOST_WORK = 2e8, 3e10

_MOST_FOR_SCENARIOS, _LEAST_PASSES = 3e9, 3000
"""A sample of scenarios errs by more than a longer search would gain. Only a large one gets more, for its passes."""

_LEAST_SHARE = 0.3
"""A few service levels get this share of the work for a whole front."""


class Effort(NamedTuple):
    """Amounts of work, in the network's unit."""

    total: float
    """For the whole search, unless there is a time limit."""
    one_pass: int
    """To try one move on every lot."""
    products: int
    limited: bool
    """Whether some period has a hard limit on its load."""
    chained: bool
    """Whether some product is a part of another."""

    @property
    def descent(self) -> int:
        """The most that one descent may take: a guard, rarely reached."""
        return 3000 * self.one_pass


def effort_for(network: Network, levels: int, copies: int = 1, factor: float = 1.0) -> Effort:
    """`copies` is how many demand scenarios the network holds."""
    products = network.products[: network.family_start[-1]]
    size = max(int(products["work"].sum()) * network.upper.shape[1], 1)
    linked = np.any(products["linked"] < products["linked_end"])
    total = max(_SMALL_WORK * (size / _SMALL_SIZE) ** (_LINKED_GROWTH if linked else _GROWTH), _LEAST_WORK)
    limited = bool(network.resources["limited"].any())
    chained = bool(np.any(products["parents"] < products["parents_end"]))
    power = min(max(network.upper.size / _FEW_LOTS, _LEAST_POWER), 1)
    if linked:
        total = max(total, min(total * _LINKED_FACTOR**power, _LINKED_MOST))
    elif limited:
        total = max(total, min(total * _LIMITED_FACTOR**power, _LIMITED_MOST))
    if chained:
        total *= _LEVELS_FACTOR**power
    total = min(total, _MOST_WORK if copies == 1 else min(max(_MOST_FOR_SCENARIOS, _LEAST_PASSES * size), _MOST_WORK))
    return Effort(factor * total * max(_LEAST_SHARE, min(levels / 101, 1)), size, len(products), limited, chained)
