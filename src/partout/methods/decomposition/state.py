"""What one search changes as it goes. Kernels allocate nothing, so all their scratch space is here too."""

from typing import NamedTuple

import numpy as np

from partout.jit.lanes import lane_table
from partout.jit.records import Records, record
from partout.methods.decomposition.network import Network
from partout.model.arrays import Floats, Ints

TOTALS = record(
    # Of the current lots; `cost` is without overtime, `lost` is weighted, and `short` is stock used but not there.
    "cost lost short "
    # The same three for the parts of the product in focus.
    "own_cost own_lost own_short "
    # The charge for lost sales beyond the allowance, and for missing stock.
    "allowance price stiffness give short_price "
    # Natural sizes, from which stiffness and temperature are scaled.
    "lot_cost lot_service least_price least_cost demand least_lost slack slight",
    "work offer_work random logged queue_head queue_tail level disposes landed summed guided",
)
TIME = record("load lot_load price stiffness give limit_price limit_stiffness limit_give")
MOVE = record("change cost lost reduced first_closes second_closes", "product first second")
MATCH = record("ratio quantity", "part period")

DIRECTIONS = 2
"""Per lot: change it alone, or trade units with the next lot."""

GUIDES = 6
"""How many other good plans a search borrows from."""

OTHER_COST_SHARE = 0.02
"""A lot's natural cost is its setup plus this share of other costs, so it has one even where setups are free."""

SHORTLIST = 64
"""How many of the most promising unit moves are tried in pairs."""


class State(NamedTuple):
    """One search's plan, prices and scratch space."""

    totals: Records
    """One record."""
    time: Records
    """Per resource, its load and the charge for it."""
    lots: Floats
    """(products, periods)."""
    guides: Floats
    """(GUIDES, products, periods): other good plans, whose lots are worth trying."""
    unsold: Floats
    """(linked parts, periods): the stock if nothing were sold or disposed of."""
    window: Ints
    """Per linked part, for how many periods a unit is worth keeping for a sale; -1 if scrap pays better."""
    rows: Floats
    """(ROWS, periods): the trial lots of the product in focus, and sums of them."""
    focus: Floats
    """(blocks + 1, 2 * periods + 2, lanes): that product's linked parts without it."""
    sums: Floats
    """(blocks, 2, lanes): for that product's plain parts, the running sums up to `totals.summed`."""
    by_release: Floats
    """(3, periods, lanes): for working out its slopes."""
    bend: Floats
    """(products, periods, DIRECTIONS): by how much a move of one unit last cost more than its slope promised."""
    dirty: Ints
    """(products, periods + 2): the lots to look at again; then whether the product is queued, and whether logged."""
    queue: Ints
    """(2, products): the ring of products to look at, and the products in the undo log."""
    undo: Floats
    """(products, periods)."""
    by_family: Floats
    """(2, families + 1): cost and lost sales."""
    moves: Records
    shortlist: Ints
    matches: Records
    stop: Ints


ROW, RELEASED_SO_FAR, TAKEN_SO_FAR, PROPOSAL, PILE, COST_SLOPE, LOST_SLOPE, ROWS = range(8)


class Archive(NamedTuple):
    """The cheapest lots seen for each level, in rising order of service."""

    allowance: Floats
    """The weighted lost sales that each level allows."""
    bar: Floats
    """The cost to beat. It never falls from one level to the next."""
    found: Floats
    """The cost of `lots` at that level; infinite where this search has stored none."""
    lots: Floats
    """(levels, products, periods)."""


def new_state(network: Network, stop: Ints) -> State:
    products, horizon = network.upper.shape
    real = network.products
    disposable = int(np.isfinite(network.parts["disposal_cost"]).sum())
    state = State(
        totals=np.zeros(1, TOTALS),
        time=np.zeros(len(network.resources), TIME),
        lots=np.zeros((products, horizon)),
        guides=np.zeros((GUIDES, products, horizon)),
        unsold=network.given.copy(),
        window=np.zeros(len(network.parts), np.int64),
        rows=np.zeros((ROWS, horizon)),
        focus=lane_table((real["linked_end"] - real["linked"]).max() + 1, 2 * horizon + 2),
        sums=lane_table((real["plain_end"] - real["plain"]).max(), 2),
        by_release=lane_table(3, horizon),
        bend=np.zeros((products, horizon, DIRECTIONS)),
        dirty=np.zeros((products, horizon + 2), np.int64),
        queue=np.zeros((2, products + 1), np.int64),
        undo=np.zeros((products, horizon)),
        by_family=np.zeros((2, len(network.family_start))),
        moves=np.zeros(products * (2 * DIRECTIONS * horizon + 1), MOVE),
        shortlist=np.zeros(SHORTLIST + 1, np.int64),
        matches=np.zeros(disposable * 3 * horizon, MATCH),
        stop=stop,
    )
    state.totals["disposes"] = disposable > 0
    return state
