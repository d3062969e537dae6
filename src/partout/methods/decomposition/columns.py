"""Plans of single families, as the master LP sees them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.local_search import LocalSearch
from partout.methods.decomposition.network import Network
from partout.model.arrays import Floats, Ints

_MOST_GROUPS = 32
"""The LP's time grows with the square of its rows, so further families share one."""


class Column(NamedTuple):
    """One group's lots, with their cost without overtime, their weighted lost sales, and their load per resource."""

    group: int
    cost: float
    lost: float
    load: Floats
    lots: Floats


def groups(network: Network) -> Ints:
    """The first family of each group. The last family holds the parts that no product yields, and has no lots."""
    families = len(network.family_start)
    return np.arange(count := min(families, _MOST_GROUPS)) * families // count


def columns_of(search: LocalSearch) -> list[Column]:
    """Each group's plan, as a search over all of them last costed it; none if the lots use stock that is not there."""
    if search.totals["short"] > 0:
        return []
    network, lots = search.network, search.state.lots.copy()
    first, usage = network.family_start[families := groups(network)], network.usage[:, :, None]
    use = np.zeros((len(lots) + 1, len(network.resources)))
    use[:-1] = (usage["each"] * lots[:, None] + usage["once"] * (lots[:, None] > 0)).reshape(use[:-1].shape)
    rows = [lots[start:end] for start, end in pairwise([*first.tolist(), len(lots)])]
    cost, lost = np.add.reduceat(search.state.by_family, families, axis=1).tolist()
    return list(map(Column, range(len(rows)), cost, lost, np.add.reduceat(use, first), rows))


def distinct(columns: Iterable[Column]) -> dict[tuple[object, ...], Column]:
    """Plans of one group that cost and lose exactly the same are taken for the same plan."""
    return {column[:3]: column for column in columns}
