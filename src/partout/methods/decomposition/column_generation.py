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
"""Levels at which columns are generated. Those between are mixed from the same columns."""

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


def generate_columns(
    layout: Layout, archive: Archive, top: Floats, starts: list[Floats], effort: Effort, run: Run, pool: Executor
) -> list[WarmStart]:
    """A start for each level of `archive`, which is offered every plan on the way. `top` meets the highest one."""
    network, seed = layout.network, run.options.seed
    master = Master(layout)
    whole = LocalSearch(layout, run.stop, (seed, 1))
    whole.archive = archive
    cuts = np.unique(np.linspace(0, len(network.family_start) - 1, _GROUPS + 1).astype(int)[:-1]).tolist()
    groups = [range(*ends) for ends in pairwise([*cuts, len(network.family_start)])]
    pricers = [LocalSearch(layout, run.stop, (seed, 2, k), group) for k, group in enumerate(groups)]

    def register(start: Solution) -> None:
        whole.begin(start)
        whole.run(phases.evaluation())
        master.add(columns_of(whole))

    def price(start: Solution) -> Floats:
        def improve(search: LocalSearch) -> None:
            share = (search.products.stop - search.products.start) / max(len(top), 1)
            search.begin(start)
            search.run(phases.pricing(int(effort.total * _SHARE * min(share, _LARGEST_GROUP)), effort))

        list(pool.map(improve, pricers))
        lots: Floats = np.sum([search.state.lots for search in pricers], axis=0)
        register(Solution(lots, start.prices))
        return lots

    lots = np.zeros(top.shape)
    register(Solution(top, no_prices(layout, ANY_PRICE)))
    register(Solution(lots, no_prices(layout)))
    served = []
    for given in starts:
        register(Solution(given, no_prices(layout, ANY_PRICE)))
        served.append(float(whole.totals["lost"]))
    for rung, price_of_sale in enumerate(_LADDER * layout.least_price):
        if not run.stopping:
            # The dearer a lost sale, the fuller the plant, and the likelier that time costs overtime.
            time = network.resources["overtime_cost"] * min(rung / 3, 1)
            lots = price(Solution(lots, no_prices(layout, price_of_sale)._replace(time=time)))
    anchors = np.unique(np.linspace(0, len(archive.bar) - 1, _ANCHORS).round().astype(int))
    # A few across the whole range come first, in case time runs out.
    for done, level in enumerate([*anchors[::4], *np.delete(anchors, np.s_[::4])]):
        run.report("pricing", done / len(anchors))
        before = np.inf
        for _ in range(_STEPS):
            mix = None if run.stopping else master.solve(archive.allowance[level])
            if mix is None or mix.cost + _PROGRESS * abs(mix.cost) >= before:
                break
            before = mix.cost
            price(mix.solution)

    warm_starts = []
    for allowance in archive.allowance:
        mix = master.solve(allowance)
        start = mix.solution if mix else Solution(top, no_prices(layout, _LADDER[-1] * layout.least_price))
        whole.begin(start)
        whole.run(phases.evaluation())
        # Rounding may just miss the level. Aim as far beyond it, so that a search cut short has a plan for it too.
        if (miss := whole.totals["lost"] - allowance) > 0 and (safer := master.solve(allowance - 2 * miss)):
            whole.begin(safer.solution)
            whole.run(phases.evaluation())
        if starts:
            start = start._replace(lots=starts[np.argmin(abs(np.array(served) - allowance))])
        warm_starts.append(WarmStart(start, mix.columns if mix else []))
    return warm_starts
