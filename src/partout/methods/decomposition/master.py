"""The master LP: mix known plans of each family to meet a level. Its duals price time and lost sales."""

from collections.abc import Iterable
from typing import NamedTuple

import highspy
import numpy as np

from partout.methods import highs
from partout.methods.decomposition.columns import Column, distinct
from partout.methods.decomposition.local_search import Prices, Solution
from partout.methods.decomposition.network import Layout, whole_lots
from partout.model.arrays import Floats, Ints

_SERVICE_ROW = 1000.0
"""All demand counts as this much in the service row, whatever its units."""

_FEW_COLUMNS, _KEPT, _WORTH_LOADING = 600, 2, 1e-5
"""An LP with more columns keeps so many of each family. Another is loaded if it could gain this share of its cost."""


class Mix(NamedTuple):
    """The LP's answer: its cost, its plan rounded to whole lots, and the columns that it uses."""

    cost: float
    solution: Solution
    columns: list[Column]


class Master:
    """A row per family, a row per resource, one row for lost sales; a column per known plan of a family."""

    def __init__(self, layout: Layout) -> None:
        network = self._network = layout.network
        self._families, count = len(network.family_start), len(network.resources)
        self._bounds = np.append(network.family_start, network.family_start[-1])
        self._scale = _SERVICE_ROW / (layout.weighted_demand or 1.0)
        self._columns: list[Column] = []
        # Per column: its family; and its cost, load and lost sales. Then the columns in the LP, in its order.
        self._family, self._entries, self._loaded = (
            np.zeros(0, np.int64),
            np.zeros((0, count + 2)),
            np.zeros(0, np.int64),
        )
        self._known: set[tuple[object, ...]] = set()
        self._lp = lp = highspy.Highs()  # type: ignore[no-untyped-call]
        lp.setOptionValue("output_flag", False)
        lp.setOptionValue("presolve", "off")
        resources = network.resources
        lower = np.concatenate([np.ones(self._families), np.full(count + 1, -np.inf)])
        upper = np.concatenate([np.ones(self._families), resources["capacity"], [0.0]])
        nothing = np.zeros(0, np.int32)
        lp.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))
        most = np.where(resources["limited"], resources["max_overtime"], np.inf)
        rows = np.arange(count, dtype=np.int32)
        cost = np.ascontiguousarray(resources["overtime_cost"])
        lp.addCols(count, cost, np.zeros(count), most, count, rows, rows + self._families, -np.ones(count))

    def add(self, columns: Iterable[Column]) -> None:
        new = {key: column for key, column in distinct(columns).items() if key not in self._known}
        if not new:
            return
        self._known.update(new)
        self._columns += new.values()
        family, cost, lost, load, _ = zip(*new.values(), strict=True)
        entries = np.column_stack([cost, load, np.array(lost) * self._scale])
        self._family, self._entries = np.append(self._family, family), np.vstack([self._entries, entries])
        self._load(np.arange(len(self._columns) - len(new), len(self._columns)))

    def solve(self, allowance: float) -> Mix | None:
        """The best mix that loses at most `allowance`; None if the known plans cannot.

        A pivot's time grows with the columns. Of many, only those that the duals favour are in the LP (sifting).
        """
        lp, resources = self._lp, self._network.resources
        count = len(resources)
        lp.changeRowBounds(self._families + count, -np.inf, allowance * self._scale)
        while True:
            highs.finish(lp)
            if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                lp.clearSolver()
                if len(self._loaded) == len(self._columns):
                    return None
                self._load(np.setdiff1d(np.arange(len(self._columns)), self._loaded))
                continue
            solution, cost = lp.getSolution(), lp.getObjectiveValue()
            duals = np.array(solution.row_dual)
            reduced = self._entries @ np.append(1, -duals[self._families :]) - duals[self._family]
            if len(self._loaded) == len(self._columns):
                break
            best = self._least(reduced, 1)
            wanted = np.setdiff1d(best[reduced[best] < -_WORTH_LOADING * abs(cost) / self._families], self._loaded)
            if not len(wanted):
                break
            self._load(wanted)
        shares = np.array(solution.col_value[count:])
        used = [(float(shares[k]), self._columns[self._loaded[k]]) for k in np.flatnonzero(shares > 1e-7)]
        if len(self._loaded) > max(_FEW_COLUMNS, 2 * _KEPT * self._families):
            # Each family's plan that serves most stays too, so that a higher level remains within reach.
            kept = np.concatenate([self._least(reduced, _KEPT), self._least(self._entries[:, -1], 1)])
            dropped = ~np.isin(self._loaded, kept) & (
                reduced[self._loaded] > _WORTH_LOADING * abs(cost) / self._families
            )
            lp.deleteCols(int(dropped.sum()), (count + np.flatnonzero(dropped)).astype(np.int32))
            self._loaded = self._loaded[~dropped]
        duals = np.maximum(-duals[self._families :], 0)
        time = np.minimum(duals[:-1], resources["overtime_cost"])
        prices = Prices(duals[-1] * self._scale, time, (duals[:-1] - time) * resources["limited"])
        return Mix(cost, Solution(self._rounded(used), prices), [column for _, column in used])

    def _least(self, values: Floats, count: int) -> Ints:
        """Of each family, so many columns with the least values."""
        order = np.lexsort((values, self._family))
        family = self._family[order]
        return order[np.arange(len(order)) - np.searchsorted(family, family) < count]

    def _load(self, columns: Ints) -> None:
        count, entries = len(columns), self._entries[columns]
        cost, entries[:, 0] = entries[:, 0].copy(), 1
        column, entry = np.nonzero(entries)
        rows = np.where(entry == 0, self._family[columns][column], entry + self._families - 1).astype(np.int32)
        starts = np.searchsorted(column, np.arange(count)).astype(np.int32)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        self._lp.addCols(count, cost, lower, upper, len(rows), starts, rows, entries[column, entry])
        self._loaded = np.append(self._loaded, columns)

    def _rounded(self, used: list[tuple[float, Column]]) -> Floats:
        """Per family, mix the columns with the most used pattern of setups, and round the cumulative lots."""
        patterns: dict[tuple[int, bytes], tuple[float, Floats]] = {}
        for share, column in used:
            key = column.family, (column.lots > 0).tobytes()
            total, lots = patterns.get(key, (0.0, column.lots))
            patterns[key] = total + share, lots + (column.lots - lots) * (share / (total + share)) if total else lots
        chosen = np.zeros(self._network.upper.shape)
        for (family, _), (_, lots) in sorted(patterns.items(), key=lambda item: item[1][0]):
            chosen[self._bounds[family] : self._bounds[family + 1]] = lots
        return whole_lots(self._network, chosen)
