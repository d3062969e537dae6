"""Column generation: a first plan and a set of prices for every level.

At given prices the families are independent, so threads improve them side by side. The master LP mixes what they
find and answers with new prices.
"""

from concurrent.futures import Executor
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition import scripts
from partout.methods.decomposition.columns import Column, columns_of
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.master import Master
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.methods.decomposition.walker import ANY_PRICE, Start, Walker, no_prices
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


class Standing(NamedTuple):
    """Where the search of one level stands, and the plans of single families that are worth mixing there."""

    start: Start
    columns: list[Column]


def survey(layout: Layout, book: Archive, top: Floats, effort: Effort, run: Run, pool: Executor) -> list[Standing]:
    """A start for each level of `book`, which is offered every plan met on the way. `top` meets the highest level."""
    network, seed = layout.network, run.options.seed
    master = Master(layout)
    whole = Walker(layout, run.stop, (seed, 1))
    whole.archive = book
    cuts = np.unique(np.linspace(0, len(network.family_start) - 1, _GROUPS + 1).astype(int)[:-1]).tolist()
    groups = [range(*ends) for ends in pairwise([*cuts, len(network.family_start)])]
    pricers = [Walker(layout, run.stop, (seed, 2, k), group) for k, group in enumerate(groups)]

    def register(start: Start) -> None:
        whole.begin(start)
        whole.run(scripts.looking())
        master.add(columns_of(whole))

    def price(start: Start) -> Floats:
        def improve(walker: Walker) -> None:
            share = (walker.products.stop - walker.products.start) / max(len(top), 1)
            walker.begin(start)
            walker.run(scripts.pricing(int(effort.total * _SHARE * min(share, _LARGEST_GROUP)), effort))

        list(pool.map(improve, pricers))
        lots: Floats = np.sum([walker.state.lots for walker in pricers], axis=0)
        register(Start(lots, start.prices))
        return lots

    lots = np.zeros(top.shape)
    register(Start(top, no_prices(layout, ANY_PRICE)))
    register(Start(lots, no_prices(layout)))
    for rung, price_of_sale in enumerate(_LADDER * layout.least_price):
        if not run.stopping:
            # The dearer a lost sale, the fuller the plant, and the likelier that time costs overtime.
            time = network.periods["overtime_cost"] * min(rung / 3, 1)
            lots = price(Start(lots, no_prices(layout, price_of_sale)._replace(time=time)))
    anchors = np.unique(np.linspace(0, len(book.bar) - 1, _ANCHORS).round().astype(int))
    # A few across the whole range come first, in case time runs out.
    for done, level in enumerate([*anchors[::4], *np.delete(anchors, np.s_[::4])]):
        run.report("pricing", done / len(anchors))
        before = np.inf
        for _ in range(_STEPS):
            mix = None if run.stopping else master.solve(book.allowance[level])
            if mix is None or mix.cost >= before * (1 - _PROGRESS):
                break
            before = mix.cost
            price(mix.start)

    standings = []
    for allowance in book.allowance:
        mix = master.solve(allowance)
        start = mix.start if mix else Start(top, no_prices(layout, _LADDER[-1] * layout.least_price))
        whole.begin(start)
        whole.run(scripts.looking())
        # Rounding may just miss the level. Aim as far beyond it, so that a search cut short has a plan for it too.
        if (miss := whole.totals["lost"] - allowance) > 0 and (safer := master.solve(allowance - 2 * miss)):
            whole.begin(safer.start)
            whole.run(scripts.looking())
        standings.append(Standing(start, mix.columns if mix else []))
    return standings
