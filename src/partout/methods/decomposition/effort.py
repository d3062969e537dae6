"""How much work a search gets. Work is counted, never timed, so a seed gives the same plans on any machine load."""

from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.network import Layout
from partout.model.arrays import Floats

_SMALL_SIZE, _SMALL_WORK, _GROWTH = 3600, 3.4e8, 0.7
"""Ten products of a few parts over ten periods get this work. Larger problems get more, but less for their size."""

_ROUGH_WORK, _FEW_LOTS = 3e9, 60
"""Linked parts or hard limits make a rougher landscape, which gets this much; less with fewer products x periods."""

_MIXED_FACTOR, _MIXED_SIZE, _MIXED_REACH = 2, 80_000, 3
"""Several levels, or a mix within reach of the linear program, get this multiple of that; and more beyond this size."""

_SIZING_WORK, _SMALL_LOT, _SMALL_LOT_FACTOR = 10, 2, 30
"""Three sweeps over setups take about this per term of the program and lot of a plan. Lots of one or two leave a
linear program so little to say that it must be this much easier to afford."""

_STARTING_LOTS = 0.05
"""Per term. Solving from nothing takes about a pivot for each row, and a pivot takes longer with more terms."""

_MOST_SIZED = 1000
"""Lots in one plan. The linear program's memory grows with their square."""

_SMOOTH_WORK, _SMOOTH_SHARE = 100, 0.05
"""Of a product that is searched by its slopes, the work for a move counts up to this, and this share of the rest."""

_TINY = 20
"""With no more products x periods, local search does well alone, and the linear program is not worth compiling."""

_LEAST_WORK, _MOST_WORK = 2e8, 1e10

_MOST_FOR_SCENARIOS, _LEAST_PASSES = 3e9, 3000
"""A sample of scenarios errs by more than a longer search would gain. Only a large one gets more, for its passes."""

_DESCENT_PASSES, _DESCENT_WORK = 30, 20_000_000
"""One descent takes at most so many passes, and this work."""

_LEAST_SHARE = 0.3
"""A few service levels get this share of the work for a whole front, unless its lots are a mix."""


class Effort(NamedTuple):
    """Amounts of work, in the network's unit."""

    total: float
    """For the whole search, unless there is a time limit."""
    one_pass: int
    """To try one move on every lot."""
    products: int
    rough: bool
    """Whether parts are linked, or load is limited."""
    shared: bool
    """Whether some products yield or take the same parts."""
    chained: bool
    """Whether some product is a part of another."""
    sizing: float
    """Per lot of all the plans, the work from which it pays to search over setups too; infinite if it never does."""
    starting_lots: float
    """The first solves of the linear program take as much as so many more lots."""

    @property
    def descent(self) -> int:
        """The most that one descent may take. It binds only in large problems, where the next round goes on."""
        return _DESCENT_PASSES * self.one_pass + _DESCENT_WORK

    def affords_sizing(self, plans: Floats, spent: float = 0.0) -> bool:
        """Whether these lots (plans, products, periods) are worth a search over setups, once so much work is spent."""
        lots = np.count_nonzero(plans, axis=(1, 2))
        work = self.sizing * (lots.sum() + self.starting_lots)
        return bool(lots.max(initial=0) <= _MOST_SIZED and work <= max(self.total, spent))


def effort_for(layout: Layout, levels: int, factor: float = 1.0) -> Effort:
    network, problem = layout.network, layout.problem
    products = network.products[: network.family_start[-1]]
    horizon = network.upper.shape[1]
    size = max(int(products["work"].sum()) * horizon, 1)
    linked = np.any(products["linked"] < products["linked_end"])
    limited = bool(network.resources["limited"].any())
    chained = bool(np.any(products["parents"] < products["parents_end"]))
    shared = len(network.relatives) > 0
    mixed = shared or (limited and len(products) > 1)

    terms = (len(problem.yield_part) + 4 * len(problem.parts)) * horizon
    sizing = float(_SIZING_WORK * terms)
    if not mixed or network.upper.size <= _TINY or layout.copies > 1 or network.resources["spread"].any():
        sizing = np.inf

    spared = (1 - _SMOOTH_SHARE) * np.maximum(products["work"] - _SMOOTH_WORK, 0) @ products["smooth"]
    searched = horizon * float(products["work"].sum() - spared)
    total = _SMALL_WORK * (searched / _SMALL_SIZE) ** _GROWTH
    if linked or limited:
        rough = _ROUGH_WORK * min(network.upper.size / _FEW_LOTS, 1) ** 1.5
        if chained or sizing * network.upper.size * levels < _MIXED_REACH * rough:
            rough *= _MIXED_FACTOR * max(size / _MIXED_SIZE, 1) ** _GROWTH
        total = max(total, rough)
    if len(products) and np.median(products["usual_lot"]) < _SMALL_LOT:
        sizing *= _SMALL_LOT_FACTOR
    most = _MOST_WORK if layout.copies == 1 else min(max(_MOST_FOR_SCENARIOS, _LEAST_PASSES * size), _MOST_WORK)
    total = factor * min(max(total, _LEAST_WORK), most) * (1 if mixed else max(_LEAST_SHARE, min(levels / 101, 1)))
    starting_lots = 1 + _STARTING_LOTS * terms
    return Effort(total, size, len(products), bool(linked or limited), shared, chained, sizing, starting_lots)
