"""The master LP: mix known plans of each family to meet a level. Its duals price time and lost sales."""

from typing import NamedTuple

import highspy
import numpy as np

from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.walker import Prices, Start, Walker
from partout.model.arrays import Floats

_SERVICE_ROW = 1000.0
"""All demand counts as this much in the service row, whatever its units."""


class Column(NamedTuple):
    family: int
    lots: Floats


class Mix(NamedTuple):
    """The LP's answer: its cost, and its plan rounded to whole lots."""

    cost: float
    start: Start


class Master:
    """A row per family, a row per period, one row for lost sales; a column per known plan of a family."""

    def __init__(self, layout: Layout) -> None:
        network = self._network = layout.network
        self._families, horizon = len(network.family_start), len(network.periods)
        self._bounds = np.append(network.family_start, network.family_start[-1])
        self._scale = _SERVICE_ROW / (layout.weighted_demand or 1.0)
        self._columns: list[Column] = []
        self._known: set[tuple[int, float, float]] = set()
        self._lp = lp = highspy.Highs()
        lp.setOptionValue("output_flag", False)
        lp.setOptionValue("presolve", "off")
        periods = network.periods
        lower = np.concatenate([np.ones(self._families), np.full(horizon + 1, -np.inf)])
        upper = np.concatenate([np.ones(self._families), periods["capacity"], [0.0]])
        nothing = np.zeros(0, np.int32)
        lp.addRows(len(lower), lower, upper, 0, nothing, nothing, np.zeros(0))
        most = np.where(periods["limited"], periods["max_overtime"], np.inf)
        rows = np.arange(horizon, dtype=np.int32)
        cost = np.ascontiguousarray(periods["overtime_cost"])
        lp.addCols(horizon, cost, np.zeros(horizon), most, horizon, rows, rows + self._families, -np.ones(horizon))

    def add(self, walker: Walker) -> None:
        """Add the plan of each of the walker's families, as it last costed them."""
        if walker.totals["short"] > 0:
            return
        lots, products = walker.state.lots, self._network.products
        part = walker.products
        load = np.zeros((self._families, lots.shape[1] + 2))
        use = products["operation_time"][part, None] * lots[part] + products["setup_time"][part, None] * (
            lots[part] > 0
        )
        np.add.at(load[:, 1:-1], products["family"][part], use)
        cost, lost = walker.state.by_family
        load[:, 0], load[:, -1] = 1.0, lost * self._scale
        new = [f for f in walker.families if (f, cost[f], lost[f]) not in self._known]
        if not new:
            return
        self._known.update((f, cost[f], lost[f]) for f in new)
        self._columns += [Column(f, lots[self._bounds[f] : self._bounds[f + 1]].copy()) for f in new]
        column, entry = np.nonzero(load[new])
        rows = np.where(entry == 0, np.array(new)[column], entry + self._families - 1).astype(np.int32)
        starts = np.searchsorted(column, np.arange(len(new))).astype(np.int32)
        count, values = len(new), load[new][column, entry]
        self._lp.addCols(count, cost[new], np.zeros(count), np.full(count, np.inf), len(rows), starts, rows, values)

    def solve(self, allowance: float) -> Mix | None:
        """The best mix that loses at most `allowance`; None if the known plans cannot."""
        lp, periods = self._lp, self._network.periods
        horizon = len(periods)
        lp.changeRowBounds(self._families + horizon, -np.inf, allowance * self._scale)
        lp.run()
        if lp.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            lp.clearSolver()
            return None
        solution = lp.getSolution()
        duals = np.maximum(-np.array(solution.row_dual[self._families :]), 0)
        time = np.minimum(duals[:-1], periods["overtime_cost"])
        prices = Prices(duals[-1] * self._scale, time, (duals[:-1] - time) * periods["limited"])
        return Mix(lp.getObjectiveValue(), Start(self._rounded(np.array(solution.col_value[horizon:])), prices))

    def _rounded(self, shares: Floats) -> Floats:
        """Per family, mix the columns with the most used pattern of setups, and round the cumulative lots."""
        patterns: dict[tuple[int, bytes], list[int]] = {}
        for k in np.flatnonzero(shares > 1e-7):
            family, lots = self._columns[k]
            patterns.setdefault((family, (lots > 0).tobytes()), []).append(k)
        chosen = np.zeros((self._bounds[-1], len(self._network.periods)))
        for (family, _), used in sorted(patterns.items(), key=lambda item: sum(shares[k] for k in item[1])):
            mixed = sum(shares[k] * self._columns[k].lots for k in used) / sum(shares[k] for k in used)
            chosen[self._bounds[family] : self._bounds[family + 1]] = mixed
        return np.diff(np.rint(np.cumsum(chosen, axis=1)), axis=1, prepend=0)
