"""Plans of single families, as the master LP sees them."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.local_search import LocalSearch
from partout.model.arrays import Floats


class Column(NamedTuple):
    """One family's lots, with their cost without overtime, their weighted lost sales, and their load per resource."""

    family: int
    cost: float
    lost: float
    load: Floats
    lots: Floats


def columns_of(search: LocalSearch) -> list[Column]:
    """Each family's plan, as a search over all of them last costed it; none if the lots use stock that is not there."""
    if search.totals["short"] > 0:
        return []
    lots, first = search.state.lots.copy(), search.network.family_start
    usage = search.network.usage[:, :, None]
    # The last family holds the parts that no product yields, and has no lots.
    use = np.zeros((len(lots) + 1, len(search.network.resources)))
    use[:-1] = (usage["each"] * lots[:, None] + usage["once"] * (lots[:, None] > 0)).reshape(use[:-1].shape)
    rows = [lots[start:end] for start, end in pairwise([*first.tolist(), len(lots)])]
    return list(map(Column, range(len(rows)), *search.state.by_family.tolist(), np.add.reduceat(use, first), rows))


def distinct(columns: Iterable[Column]) -> dict[tuple[object, ...], Column]:
    """Plans of one family that cost and lose exactly the same are taken for the same plan."""
    return {column[:3]: column for column in columns}
