"""Descent: improve one product's lots at a time, until no lot that was disturbed can be bettered.

With setups fixed, cost is convex along every move, so a line search finds the best size of each.
"""

import numpy as np

from partout.jit import inlined, step
from partout.methods.decomposition.evaluator import assess, cost_row, focus_on, put_row
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.penalties import overloaded, period_charge, service_charge
from partout.methods.decomposition.slopes import find_slopes
from partout.methods.decomposition.state import COST_SLOPE, DIRECTIONS, LOST_SLOPE, PROPOSAL, ROW, State

CLEAN, LOOK, OPEN = range(3)
"""What `dirty` asks for a period: nothing; a look at its lot; or that, even if it means a new setup."""

QUEUED, LOGGED = -2, -1

_SPECK = 1e-9
"""A lot that pays for its setup and nothing else."""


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


@step
def _line_search(
    net: Network, state: State, product: int, first: int, second: int, direction: int, fresh: bool
) -> float:
    """Change the lot in `first` by the best amount, taking it from `second` unless that is -1. Returns the gain."""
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
        least = start - state.bend[product, first, direction]
        for unit in range(-1, 2, 2):
            value = cost + unit * cost_slope + service_charge(state, totals.lost + unit * lost_slope)
            value += _lot_charge(net, state, product, first, lot + unit)
            if second >= 0:
                value += _lot_charge(net, state, product, second, other - unit)
            if value < least:
                least, stride, turned = value, 1.0 * unit, True
        totals.work += 20
        if not turned:
            state.bend[product, first, direction] *= 0.95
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
                state.bend[product, first, direction], fresh = 0.9 * bend, False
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
        _own(state, cost, lost, short)
    return float(start - best) if chosen != 0 else 0.0


@inlined
def _own(state: State, cost: float, lost: float, short: float) -> None:
    totals = state.totals[0]
    totals.cost += cost - totals.own_cost
    totals.lost += lost - totals.own_lost
    totals.short += short - totals.own_short
    totals.own_cost, totals.own_lost, totals.own_short = cost, lost, short


@inlined
def next_lot(state: State, t: int) -> int:
    """The first period after `t` with a lot in `rows[ROW]`, or -1."""
    for later in range(t + 1, state.rows.shape[1]):
        if state.rows[ROW, later] > 0:
            return later
    return -1


@step
def _disturb(state: State, product: int, t: int) -> None:
    """Ask for another look at the lot in `t`, and at the two beside it."""
    dirty = state.dirty
    dirty[product, t] = max(dirty[product, t], LOOK)
    later = next_lot(state, t)
    if later >= 0:
        dirty[product, later] = max(dirty[product, later], LOOK)
    for earlier in range(t - 1, -1, -1):
        if state.rows[ROW, earlier] > 0:
            dirty[product, earlier] = max(dirty[product, earlier], LOOK)
            break


@inlined
def enqueue(state: State, product: int) -> None:
    totals = state.totals[0]
    if not state.dirty[product, QUEUED]:
        state.dirty[product, QUEUED] = 1
        state.queue[0, totals.queue_tail] = product
        totals.queue_tail = totals.queue_tail + 1 if totals.queue_tail < len(state.lots) else 0


@step
def _commit(net: Network, state: State, product: int) -> None:
    """Keep `rows[ROW]`, log the lots it replaces, and wake the children and parents that the change concerns."""
    totals, about, horizon = state.totals[0], net.products[product], state.rows.shape[1]
    if not state.dirty[product, LOGGED]:
        state.dirty[product, LOGGED] = 1
        state.queue[1, totals.logged] = product
        totals.logged += 1
        for t in range(horizon):
            state.undo[product, t] = state.lots[product, t]
    put_row(net, state, product)
    for k in range(about.children, about.parents_end):
        relative = net.relatives[k]
        shift = about.lead if k < about.parents else -net.products[relative].lead
        for t in range(horizon):
            change = state.rows[ROW, t]
            if change == 0:
                continue
            at = min(max(t + shift, 0), horizon - 1)
            if k < about.parents and change > 0:
                state.dirty[relative, at] = OPEN
                enqueue(state, relative)
            # A child's lots from then on draw on what changed; a parent's lots up to then feed it.
            for u in range(at, horizon) if k < about.parents else range(at + 1):
                if state.lots[relative, u] > 0:
                    state.dirty[relative, u] = max(state.dirty[relative, u], LOOK)
                    enqueue(state, relative)
        totals.work += horizon


@step
def impose(net: Network, state: State, product: int) -> None:
    """Give the product the lots in `rows[PROPOSAL]`, or the nearest that its rules allow, whatever they cost."""
    focus_on(net, state, product)
    for t in range(state.rows.shape[1]):
        lot, smallest = state.rows[PROPOSAL, t], net.products[product].smallest_lot
        state.rows[ROW, t] = min(max(lot, smallest) if lot > 0 else 0.0, net.upper[product, t])
    for t in range(state.rows.shape[1]):
        if state.rows[ROW, t] != state.lots[product, t]:
            _disturb(state, product, t)
    cost, lost, short = assess(net, state, product, net.products[product].linked_end, 0)
    _own(state, cost, lost, short)
    _commit(net, state, product)


@step
def descend(net: Network, state: State, work_limit: int) -> None:
    """Improve the products in the queue, and those that their changes wake. The queue is empty afterwards."""
    totals, horizon = state.totals[0], state.rows.shape[1]
    while totals.queue_head != totals.queue_tail:
        product = state.queue[0, totals.queue_head]
        totals.queue_head = totals.queue_head + 1 if totals.queue_head < len(state.lots) else 0
        state.dirty[product, QUEUED] = 0
        if totals.work < work_limit and not state.stop[0]:
            focus_on(net, state, product)
        changed, again, smooth = False, True, net.products[product].smooth
        while again:
            again = stale = False
            if smooth and totals.work < work_limit and not state.stop[0]:
                find_slopes(net, state, product)
            for t in range(horizon):
                asked = state.dirty[product, t]
                # A change leaves the slopes a little off, so the lots after it need another look too.
                state.dirty[product, t] = min(asked, LOOK) if smooth and again else CLEAN
                if asked == CLEAN or totals.work >= work_limit or state.stop[0]:
                    continue
                second = -1
                for direction in range(DIRECTIONS + (asked == OPEN) * 2):
                    if direction == DIRECTIONS:
                        second = t + 1 if t + 1 < horizon and state.rows[ROW, t + 1] == 0 else -1
                    elif direction > DIRECTIONS:
                        second = t - 1 if t > 0 and state.rows[ROW, t - 1] == 0 else -1
                    elif direction == 1:
                        second = next_lot(state, t)
                    if direction > 0 and second < 0:
                        continue
                    if state.rows[ROW, t] == 0 and (asked != OPEN or direction > 0):
                        break
                    gain = _line_search(net, state, product, t, second, direction, not stale)
                    changed, stale = changed or gain > 0, stale or gain > 0
                    if gain > totals.slight:
                        again = True
                        _disturb(state, product, t)
                        if second >= 0:
                            _disturb(state, product, second)
        if changed:
            _commit(net, state, product)


@step
def descend_all(net: Network, state: State, asked: int, work_limit: int) -> None:
    """Look at every lot, starting with a different product each time.

    A lot in an overloaded period may also hand units to a new setup beside it.
    """
    totals = state.totals[0]
    count = len(state.lots)
    for k in range(count):
        product = (k + totals.work) % count
        for t in range(state.rows.shape[1]):
            if asked == OPEN or state.lots[product, t] > 0:
                state.dirty[product, t] = OPEN if overloaded(net, state, t) else asked
                enqueue(state, product)
    descend(net, state, work_limit)
    forget(state)


@step
def forget(state: State) -> None:
    """Clear the undo log, keeping the lots as they are."""
    for k in range(state.totals[0].logged):
        state.dirty[state.queue[1, k], LOGGED] = 0
    state.totals[0].logged = 0


@step
def undo(net: Network, state: State, cost: float, lost: float, short: float) -> None:
    """Go back to the lots before the undo log began, which had these totals."""
    totals = state.totals[0]
    for k in range(totals.logged):
        product = state.queue[1, k]
        for t in range(state.rows.shape[1]):
            state.rows[ROW, t] = state.undo[product, t]
        put_row(net, state, product)
    totals.cost, totals.lost, totals.short = cost, lost, short
    forget(state)
