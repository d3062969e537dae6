"""Column generation: a first plan and a set of prices for every level.

At given prices the families are independent, so threads improve them side by side. The master LP mixes what they
find and answers with new prices.
"""

from concurrent.futures import Executor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition import phases
from partout.methods.decomposition.columns import Column, columns_of
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.local_search import ANY_PRICE, LocalSearch, Solution, no_prices
from partout.methods.decomposition.master import Master
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.methods.run import Run
from partout.model.arrays import Floats

_GROUPS = 4
"""Families are priced in this many groups, however many threads there are, so that threads change no result."""

_LADDER = 10 * 4.0 ** np.arange(9)
"""The first prices of a lost sale, in least prices: from too low to be worth a setup to high enough for nearly all."""

_ANCHORS = 13
"""Levels at which columns are generated. Those between are mixed from the same columns, and a time limit may
leave them at that, so it gets twice as many."""

_STEPS = 10
_PROGRESS = 1e-3
"""Pricing at a level ends after so many steps, or when the LP gains less than this share."""

_SHARE = 0.002
"""Of all the work, what one step of pricing spends on kicks."""

_LARGEST_GROUP = 0.3
"""The most of that for one group: a lone family cannot be shared out among threads, and sweeps serve it better."""


class WarmStart(NamedTuple):
    """Where the search of one level stands, and the plans of single families that are worth mixing there."""

    solution: Solution
    columns: list[Column]
    penalty: float = 0.0
    """What the search over setups charges for missing the level; 0 before its first visit."""
    margin: float = 0.0
    """The weighted sales beyond the level that it aims for."""


class ColumnGenerator:
    """Every plan on the way is offered to the archive, whose highest level is met by the lots `top`."""

    def __init__(self, layout: Layout, effort: Effort, run: Run, pool: Executor) -> None:
        self._layout, self._effort, self._run, self._pool = layout, effort, run, pool
        self._master, self._whole = Master(layout), LocalSearch(layout, run.stop, (run.options.seed, 1))
        families = len(layout.network.family_start)
        cuts = np.unique(np.linspace(0, families - 1, _GROUPS + 1).astype(int)[:-1]).tolist()
        groups = enumerate(range(*ends) for ends in pairwise([*cuts, families]))
        self._pricers = [LocalSearch(layout, run.stop, (run.options.seed, 2, k), group) for k, group in groups]
        self._starts: list[tuple[float, Floats]] = []

    def generate(self, archive: Archive, top: Floats) -> None:
        layout, run, lots = self._layout, self._run, np.zeros(top.shape)
        self._whole.archive = archive
        self._register(Solution(top, no_prices(layout, ANY_PRICE)))
        self._register(Solution(lots, no_prices(layout)))
        for given in map(layout.search_lots, run.options.starts):
            self._register(Solution(given, no_prices(layout, ANY_PRICE)))
            self._starts.append((float(self._whole.totals["lost"]), given))
        # When time is short, the prices that the master LP asks for are worth more than the rungs between.
        ladder = _LADDER if run.options.time_limit is None else _LADDER[1::3]
        for rung, price_of_sale in enumerate(ladder * layout.least_price):
            if run.stopping:
                break
            # The dearer a lost sale, the fuller the plant, and the likelier that time costs overtime.
            time = layout.network.resources["overtime_cost"] * min(rung / 3, 1)
            lots = self._price(Solution(lots, no_prices(layout, price_of_sale)._replace(time=time)))
            if self._whole.totals["lost"] <= archive.allowance[-1]:
                break
        count = _ANCHORS if run.options.time_limit is None else 2 * _ANCHORS - 1
        anchors = np.unique(np.linspace(0, len(archive.bar) - 1, count).round().astype(int))
        # Each step goes over the whole range, from coarse to fine, in case time runs out.
        costs = dict.fromkeys([*anchors[::4], *anchors[2::4], *anchors[1::2]], np.inf)
        for step in range(_STEPS):
            for level, before in list(costs.items()):
                run.report("pricing", max(step / _STEPS, 1 - len(costs) / len(anchors)))
                mix = None if run.stopping else self._master.solve(archive.allowance[level])
                if mix is None or mix.cost + _PROGRESS * abs(mix.cost) >= before:
                    del costs[level]
                else:
                    costs[level] = mix.cost
                    self._price(mix.solution)

    def warm_starts(self, archive: Archive, top: Floats) -> list[WarmStart]:
        """One for each level: the master LP's mix, or at its prices the given start that serves most nearly as much."""
        layout, whole, warm_starts = self._layout, self._whole, []
        whole.archive = archive
        self._register(Solution(top, no_prices(layout, ANY_PRICE)))
        for allowance in archive.allowance:
            mix = self._master.solve(allowance)
            start = mix.solution if mix else Solution(top, no_prices(layout, _LADDER[-1] * layout.least_price))
            whole.begin(start)
            whole.run(phases.evaluation())
            # Rounding may just miss the level. Aim as far beyond it, so that a search cut short has a plan for it too.
            if (miss := whole.totals["lost"] - allowance) > 0 and (safer := self._master.solve(allowance - 2 * miss)):
                whole.begin(safer.solution)
                whole.run(phases.evaluation())
            if self._starts:
                start = start._replace(lots=min(self._starts, key=lambda given: abs(given[0] - allowance))[1])
            warm_starts.append(WarmStart(start, mix.columns if mix else []))
        return warm_starts

    def _register(self, start: Solution) -> None:
        self._whole.begin(start)
        self._whole.run(phases.evaluation())
        self._master.add(columns_of(self._whole))

    def _price(self, start: Solution) -> Floats:
        def improve(search: LocalSearch) -> None:
            share = min((search.products.stop - search.products.start) / max(len(start.lots), 1), _LARGEST_GROUP)
            search.begin(start)
            search.run(phases.pricing(int(self._effort.total * _SHARE * share), self._effort))

        list(self._pool.map(improve, self._pricers))
        lots: Floats = np.sum([search.state.lots for search in self._pricers], axis=0)
        self._register(Solution(lots, start.prices))
        return lots
