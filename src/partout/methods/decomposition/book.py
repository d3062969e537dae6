"""The cheapest lots known for each level, gathered from all searches."""

import numpy as np

from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.model.arrays import Floats

_LEVEL_TOLERANCE = 2e-11
"""Well inside the model's own, so that a plan that meets a level here also meets it when re-costed."""


def allowance_for(layout: Layout, levels: Floats) -> Floats:
    """The weighted lost sales that each service level allows."""
    return layout.weighted_demand * (1 - levels + _LEVEL_TOLERANCE)


def new_book(layout: Layout, allowance: Floats, bar: Floats | None = None) -> Archive:
    """An archive with no lots in it, which takes only those that cost less than `bar`."""
    nothing = np.full(len(allowance), np.inf)
    lots = np.zeros((len(allowance), layout.network.family_start[-1], len(layout.network.periods)))
    return Archive(allowance, (nothing if bar is None else bar).copy(), nothing, lots)


def merge(book: Archive, other: Archive) -> None:
    better = other.found < book.found
    book.found[better], book.lots[better] = other.found[better], other.lots[better]
    np.minimum(book.bar, other.bar, out=book.bar)


def cheapest(level: int, *books: Archive) -> Floats:
    """The cheapest lots stored at this level or a higher one."""
    book = min(books, key=lambda book: book.found[level:].min())
    lots: Floats = book.lots[level + np.argmin(book.found[level:])]
    return lots
