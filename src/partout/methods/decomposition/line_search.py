"""One move: change a lot, or trade units between two, by the best amount.

With setups fixed, cost is convex along every move, so a walk of doubling and then halving strides finds that amount.
"""

import numpy as np

from partout.jit import inlined, step
from partout.methods.decomposition.evaluator import cost_row
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.penalties import period_charge, service_charge
from partout.methods.decomposition.state import COST_SLOPE, DIRECTIONS, LOST_SLOPE, ROW, State

_SPECK = 1e-9
"""A lot that pays for its setup and nothing else."""

_BEND_SHARE, _BEND_KEPT = 0.9, 0.95
"""A move must promise this share of its last bend, and less each time that it is passed over, so that it is retried."""


@inlined
def _lot_charge(net: Network, state: State, product: int, t: int, lot: float) -> float:
    """What a lot is charged apart from its parts, given the other products' load."""
    about, old = net.products[product], state.lots[product, t]
    time = period_charge(net, state, product, t, lot - old, 1.0 * (lot > 0) - (old > 0))
    return float(about.setup_cost * (lot > 0) + about.unit_cost * lot + time)


@step
def _past_gap(trial: float, position: float, lot: float, other: float, smallest: float) -> float:
    """The change nearest to `trial` that leaves neither lot between 0 and the smallest; else `position`."""
    if 0 < lot + trial < smallest:
        trial = -lot if lot + position == smallest else smallest - lot
    elif 0 < other - trial < smallest:
        trial = other if other - position == smallest else other - smallest
    return position if 0 < lot + trial < smallest or 0 < other - trial < smallest else trial


@inlined
def _promising_way(
    net: Network, state: State, product: int, first: int, second: int, cost_slope: float, lost_slope: float, bar: float
) -> float:
    """The change of one unit that the slopes bring lowest under `bar`; 0 if neither."""
    totals, rows, way = state.totals[0], state.rows, 0.0
    for unit in range(-1, 2, 2):
        value = totals.own_cost + unit * cost_slope + service_charge(state, totals.lost + unit * lost_slope)
        value += _lot_charge(net, state, product, first, rows[ROW, first] + unit)
        if second >= 0:
            value += _lot_charge(net, state, product, second, rows[ROW, second] - unit)
        if value < bar:
            bar, way = value, 1.0 * unit
    totals.work += 20
    return way


@step
def line_search(
    net: Network, state: State, product: int, first: int, second: int, direction: int, fresh: bool
) -> float:
    """Change the lot in `first` by the best amount, taking it from `second` unless that is -1. Returns the gain.

    A smooth product tries only what its slopes promise, and while those are `fresh`, learns how far they overstate.
    """
    totals, rows, about = state.totals[0], state.rows, net.products[product]
    lot = rows[ROW, first]
    other = rows[ROW, second] if second >= 0 else np.inf
    lowest = max(-lot, other - net.upper[product, second]) if second >= 0 else -lot
    highest = min(net.upper[product, first] - lot, other if second >= 0 else max(about.largest_lot - lot, 0.0))
    same = first if second < 0 else min(first, second)
    lost_elsewhere = totals.lost - totals.own_lost
    start = totals.own_cost + service_charge(state, totals.lost) + totals.short_price * totals.own_short
    here = _lot_charge(net, state, product, first, lot)
    there = _lot_charge(net, state, product, second, other) if second >= 0 else 0.0
    start += here + there
    noise = 1e-12 * (abs(start) + abs(totals.own_cost) + totals.lot_cost)

    # The walk climbs over a new setup as if it were already paid; `best` does not.
    walked, best = start, start - noise
    if lot == 0:
        walked += _lot_charge(net, state, product, first, _SPECK) - here
    elif other == 0 and second >= 0:
        walked += _lot_charge(net, state, product, second, _SPECK) - there
    position = chosen = cost_slope = lost_slope = 0.0
    cost, lost, short = totals.own_cost, totals.own_lost, totals.own_short
    stride, growing, turned = 1.0, True, False
    if about.smooth and direction < DIRECTIONS and min(lot, other) > about.smallest_lot:
        cost_slope = rows[COST_SLOPE, first] - (rows[COST_SLOPE, second] if second >= 0 else 0.0)
        lost_slope = rows[LOST_SLOPE, first] - (rows[LOST_SLOPE, second] if second >= 0 else 0.0)
        bar = start - state.bend[product, first, direction]
        stride, turned = _promising_way(net, state, product, first, second, cost_slope, lost_slope, bar), True
        if stride == 0:
            state.bend[product, first, direction] *= _BEND_KEPT
            return 0.0
    fresh &= turned
    while True:
        trial = min(max(position + stride, lowest), highest)
        if about.smallest_lot > 1:
            trial = _past_gap(trial, position, lot, other, about.smallest_lot)
        better = False
        if trial != position and lowest <= trial <= highest:
            rows[ROW, first] = lot + trial
            value = _lot_charge(net, state, product, first, lot + trial)
            if second >= 0:
                rows[ROW, second] = other - trial
                value += _lot_charge(net, state, product, second, other - trial)
            new_cost, new_lost, new_short = cost_row(net, state, product, about.linked_end, same)
            value += new_cost + service_charge(state, lost_elsewhere + new_lost) + totals.short_price * new_short
            if fresh:
                bend = new_cost - cost - trial * cost_slope + totals.price * (new_lost - lost - trial * lost_slope)
                state.bend[product, first, direction], fresh = _BEND_SHARE * bend, False
            if value < best:
                best, chosen, cost, lost, short = value - noise, trial, new_cost, new_lost, new_short
            better = value < walked - noise
            if better:
                position, walked = trial, value
        if better and growing:
            stride *= 2
        elif not better and not turned and (position == 0 or not growing):
            stride, turned = -stride, True
        elif abs(stride) > 1:
            stride, growing, turned = stride / 2, False, False
        else:
            break

    rows[ROW, first] = lot + chosen
    if second >= 0:
        rows[ROW, second] = other - chosen
    if chosen != 0:
        set_own(state, cost, lost, short)
    return float(start - best) if chosen != 0 else 0.0


@inlined
def set_own(state: State, cost: float, lost: float, short: float) -> None:
    """Note what the parts of the product in focus now come to."""
    totals = state.totals[0]
    totals.cost += cost - totals.own_cost
    totals.lost += lost - totals.own_lost
    totals.short += short - totals.own_short
    totals.own_cost, totals.own_lost, totals.own_short = cost, lost, short
