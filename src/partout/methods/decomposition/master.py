"""The master LP: mix known plans of each family to meet a level. Its duals price time and lost sales."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from partout.methods import highs
from partout.methods.decomposition.columns import Column, distinct, groups
from partout.methods.decomposition.local_search import Prices, Solution
from partout.methods.decomposition.network import Layout, whole_lots
from partout.model.arrays import Floats

_SERVICE_ROW = 1000.0
"""All demand counts as this much in the service row, whatever its units."""


class Mix(NamedTuple):
    """The LP's answer: its cost, its plan rounded to whole lots, and the columns that it uses."""

    cost: float
    solution: Solution
    columns: list[Column]


class Master:
    """A row per group of families, a row per resource, one row for lost sales; a column per known plan of a group."""

    def __init__(self, layout: Layout) -> None:
        network = self._network = layout.network
        first = [*network.family_start.tolist(), len(network.upper)]
        self._families = [first[a : b + 1] for a, b in pairwise([*groups(network), len(first) - 1])]
        """Per group, the first product of each family, and the end of the last."""
        self._scale = _SERVICE_ROW / (layout.weighted_demand or 1.0)
        self._columns: list[Column] = []
        self._known: set[tuple[object, ...]] = set()
        self._lp = lp = highspy.Highs()  # type: ignore[no-untyped-call]
        lp.setOptionValue("output_flag", False)
        lp.setOptionValue("presolve", "off")
        resources, ones = network.resources, np.ones(len(self._families))
        count, nothing = len(resources), np.zeros(0, np.int32)
        lower, upper = np.append(ones, np.full(count + 1, -np.inf)), np.concatenate([ones, resources["capacity"], [0]])
        lp.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))
        most = np.where(resources["limited"], resources["max_overtime"], np.inf)
        rows = np.arange(count, dtype=np.int32)
        cost = np.ascontiguousarray(resources["overtime_cost"])
        lp.addCols(count, cost, np.zeros(count), most, count, rows, rows + len(ones), -np.ones(count))

    def add(self, columns: Iterable[Column]) -> None:
        new = {key: column for key, column in distinct(columns).items() if key not in self._known}
        if not new:
            return
        self._known.update(new)
        self._columns += new.values()
        count, fields = len(new), zip(*(column[:4] for column in new.values()), strict=True)
        group, cost, lost, load = map(np.array, fields)
        entries = np.column_stack([np.ones(count), load, lost * self._scale])
        column, entry = np.nonzero(entries)
        rows = np.where(entry == 0, group[column], entry + len(self._families) - 1).astype(np.int32)
        starts = np.searchsorted(column, np.arange(count)).astype(np.int32)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(count, cost, lower, upper, len(rows), starts, rows, entries[column, entry])

    def solve(self, allowance: float) -> Mix | None:
        """The best mix that loses at most `allowance`; None if the known plans cannot."""
        lp, resources = self._lp, self._network.resources
        lp.changeRowBounds(len(self._families) + len(resources), -np.inf, allowance * self._scale)
        highs.finish(lp)
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            lp.clearSolver()
            return None
        solution = lp.getSolution()
        shares = np.array(solution.col_value[len(resources) :])
        used = [(float(shares[k]), self._columns[k]) for k in np.flatnonzero(shares > 1e-7)]
        duals = np.maximum(-np.array(solution.row_dual[len(self._families) :]), 0)
        time = np.minimum(duals[:-1], resources["overtime_cost"])
        prices = Prices(duals[-1] * self._scale, time, (duals[:-1] - time) * resources["limited"])
        return Mix(lp.getObjectiveValue(), Solution(self._rounded(used), prices), [column for _, column in used])

    def _rounded(self, used: list[tuple[float, Column]]) -> Floats:
        """Per family, mix the columns with the most used pattern of setups, and round the cumulative lots."""
        patterns: dict[tuple[int, int, bytes], tuple[float, Floats]] = {}
        for share, column in used:
            starts = self._families[column.group]
            for first, end in pairwise(starts):
                lots = column.lots[first - starts[0] : end - starts[0]]
                key = first, end, (lots > 0).tobytes()
                total, mixed = patterns.get(key, (0.0, lots))
                patterns[key] = total + share, mixed + (lots - mixed) * (share / (total + share)) if total else lots
        chosen = np.zeros(self._network.upper.shape)
        for (first, end, _), (_, lots) in sorted(patterns.items(), key=lambda item: item[1][0]):
            chosen[first:end] = lots
        return whole_lots(self._network, chosen)
