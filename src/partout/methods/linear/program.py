"""A linear or mixed-integer program, built from named blocks of columns and rows. It always minimises."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from partout.model.arrays import Bools, Floats, Ints

ABSENT = -1
"""Stands in a block for a column or row that does not exist. Terms on it are left out."""

LARGEST_WHOLE = 1e9
"""The largest whole column for which a solver's tolerances can still tell one unit from none."""

Axis: TypeAlias = Sequence[str] | Sequence[tuple[str, ...]]


class Block(NamedTuple):
    """Columns or rows of one kind. `exists` and `axes` have the block's shape; the rest is flat."""

    name: str
    axes: tuple[Axis, ...]
    exists: Bools
    lower: Floats
    upper: Floats


class Program:
    """Blocks come back as arrays of indices, shaped like their axes, to be combined in `add_terms`."""

    def __init__(self) -> None:
        self.column_blocks: list[Block] = []
        self.row_blocks: list[Block] = []
        self.cost: Floats = np.zeros(0)
        self.whole: Bools = np.zeros(0, dtype=np.bool_)
        self._terms: list[tuple[Ints, Ints, Floats]] = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))]

    def add_columns(
        self,
        name: str,
        *axes: Axis,
        where: ArrayLike = True,
        cost: ArrayLike = 0,
        lower: ArrayLike = 0,
        upper: ArrayLike = np.inf,
        whole: bool = False,
    ) -> Ints:
        indices = _add_block(self.column_blocks, name, axes, where, lower, upper)
        exists = self.column_blocks[-1].exists
        self.cost = np.append(self.cost, _picked(cost, exists))
        self.whole = np.append(self.whole, np.full(exists.sum(), whole))
        return indices

    def add_constant(self, name: str, cost: float) -> None:
        """A fixed column, since not every solver reads a constant in the objective."""
        self.add_columns(name, cost=np.sign(cost), lower=abs(cost), upper=abs(cost))

    def add_rows(
        self, name: str, *axes: Axis, where: ArrayLike = True, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        return _add_block(self.row_blocks, name, axes, where, lower, upper)

    def add_terms(self, rows: ArrayLike, columns: ArrayLike, factors: ArrayLike = 1) -> None:
        """Add factor x column to each row. The three broadcast together, and terms on the same pair add up."""
        row, column, factor = np.broadcast_arrays(rows, columns, factors)
        kept = (row != ABSENT) & (column != ABSENT) & (factor != 0)
        self._terms.append((row[kept], column[kept], factor[kept].astype(np.float64)))

    @property
    def size(self) -> int:
        """Rows plus terms: a measure of the work in one pass over the program."""
        return sum(len(block.lower) for block in self.row_blocks) + sum(len(rows) for rows, _, _ in self._terms)

    def matrix(self) -> tuple[Ints, Ints, Floats]:
        """The terms by column: where each column starts, then the rows and the factors."""
        rows, columns, factors = map(np.concatenate, zip(*self._terms, strict=True))
        return compressed(columns, rows, factors, len(self.cost))


def compressed(lines: Ints, places: Ints, factors: Floats, count: int) -> tuple[Ints, Ints, Floats]:
    """A sparse matrix of `count` lines: where each line starts, then the places and the factors, equal cells added."""
    length = int(places.max(initial=0)) + 1
    cells, cell = np.unique(lines * length + places, return_inverse=True)
    starts = np.searchsorted(cells // length, np.arange(count + 1))
    return starts, cells % length, np.bincount(cell, factors, len(cells)).astype(np.float64)


def limits(blocks: list[Block]) -> tuple[Floats, Floats]:
    """The lower and the upper limits of all columns, or of all rows."""
    return np.concatenate([[], *(b.lower for b in blocks)]), np.concatenate([[], *(b.upper for b in blocks)])


def values_of(block: Ints, solution: Floats) -> Floats:
    """A block's values in a solution, with 0 where it has no column."""
    return np.append(solution, 0.0)[block]


def delayed(block: Ints, by: Ints | int = 1) -> Ints:
    """A (items, periods) block in which each period holds the column of `by` periods earlier."""
    earlier = np.broadcast_to(np.arange(block.shape[1]) - np.reshape(by, (-1, 1)), block.shape)
    return np.where(earlier >= 0, np.take_along_axis(block, np.maximum(earlier, 0), axis=1), ABSENT)


def _add_block(
    blocks: list[Block], name: str, axes: tuple[Axis, ...], where: ArrayLike, lower: ArrayLike, upper: ArrayLike
) -> Ints:
    exists = np.broadcast_to(np.asarray(where, dtype=np.bool_), tuple(map(len, axes)))
    indices = np.full(exists.shape, ABSENT)
    indices[exists] = sum(len(block.lower) for block in blocks) + np.arange(exists.sum())
    blocks.append(Block(name, axes, exists, _picked(lower, exists), _picked(upper, exists)))
    return indices


def _picked(values: ArrayLike, exists: Bools) -> Floats:
    return np.broadcast_to(np.asarray(values, dtype=np.float64), exists.shape)[exists]
