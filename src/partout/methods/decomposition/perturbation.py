"""Kicks: changes of setups, from which descent may find a better plan than the one it left."""

import numpy as np

from partout.jit import step
from partout.jit.chance import between, span_around, uniform
from partout.jit.records import Records
from partout.methods.decomposition.descent import OPEN, enqueue, impose
from partout.methods.decomposition.evaluator import NOISE
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.penalties import overloaded
from partout.methods.decomposition.state import PROPOSAL, State

_TRIES = 40
"""Draws spent on finding a period with a lot before any will do."""

_NEAR_OVERLOAD = 0.3
"""The share of kicks that are aimed at an overloaded period, while there is one."""

_TO_PARENT, _TO_PEER, _TO_STRANGER = 0.7, 0.4, 0.1
"""The chances that a kick goes on to a product that supplies what it now lacks, to one with the same parts, or to one
that competes only for time and sales."""

_WITH_PEERS = 0.6
"""The share of borrowings that take the lots of a product's peers too."""


@step
def _neighbour(row: np.ndarray, t: int, way: int) -> int:
    """The nearest period before (-1) or after (1) `t` with a lot; one past the horizon's edge if there is none."""
    t += way
    while 0 <= t < len(row) and row[t] == 0:
        t += way
    return t


@step
def _reshape(totals: Records, row: np.ndarray, t: int, usual: float) -> None:
    """Drop, move, merge or split the lot in `t`; or open one there."""
    horizon, lot, draw = len(row), row[t], uniform(totals)
    before, after = _neighbour(row, t, -1), _neighbour(row, t, 1)
    row[t] = 0.0
    if lot == 0 and before >= 0 and draw < 0.55:
        row[t] = np.ceil(row[before] * (after - t) / (after - before))
        row[before] -= row[t]
    elif lot == 0:
        row[t] = np.ceil(2 * usual * uniform(totals))
    elif draw < 0.4:
        if before >= 0 and draw < 0.2:
            row[before] += lot
        elif after < horizon and draw < 0.27:
            row[after] += lot
    elif draw < 0.86:
        to = t + 2 * between(totals, 0, 2) - 1 if draw < 0.73 else between(totals, before + 1, after)
        row[min(max(to, 0), horizon - 1)] += lot
    elif after < horizon and draw < 0.93:
        lot, row[after] = lot + row[after], 0.0
        row[between(totals, t, after + 1)] = lot
    else:
        row[max(t - 1, 0)] += np.floor(lot / 2)
        row[min(t + 1, horizon - 1)] += np.ceil(lot / 2)


@step
def _first_target(net: Network, state: State, on_lot: bool) -> tuple[int, int]:
    """A random product and period, with a lot or without."""
    totals, horizon = state.totals[0], state.rows.shape[1]
    crowded = False
    for t in range(horizon):
        crowded |= overloaded(net, state, t)
    anywhere = not crowded or uniform(totals) >= _NEAR_OVERLOAD
    product = t = 0
    for _ in range(_TRIES):
        product, t = between(totals, 0, len(state.lots)), between(totals, 0, horizon)
        # A new lot relieves the period before it.
        if (state.lots[product, t] > 0) == on_lot and (anywhere or overloaded(net, state, max(t - 1 + on_lot, 0))):
            break
    return product, t


@step
def kick(net: Network, state: State) -> None:
    """Disturb one product, or a few that compete for time, parts or sales, and queue them for descent."""
    totals, horizon = state.totals[0], state.rows.shape[1]
    row = state.rows[PROPOSAL]
    on_lot = uniform(totals) < 0.75
    product, t = _first_target(net, state, on_lot)
    while product >= 0:
        about, before = net.products[product], state.lots[product, t]
        for u in range(horizon):
            row[u] = state.lots[product, u]
        if not on_lot and before > 0 and totals.logged:
            row[t] += np.ceil(before * uniform(totals))
        else:
            _reshape(totals, row, t, about.usual_lot)
        rose, kicked, draw = row[t] > before, product, uniform(totals)
        impose(net, state, product)

        # What next: feed a child that lacks stock, or let another product take the place that this one left or took.
        if totals.short > NOISE and rose and about.parents < about.parents_end and draw < _TO_PARENT:
            product, on_lot = net.relatives[between(totals, about.parents, about.parents_end)], False
            t = max(t - net.products[product].lead, 0)
        elif about.peers < about.peers_end and draw < _TO_PEER:
            reach = 1 + int((about.peers_end - about.peers) * uniform(totals))
            product, on_lot = net.relatives[between(totals, about.peers, about.peers + reach)], rose
            for _ in range(_TRIES):
                if not on_lot or state.lots[product, t] > 0:
                    break
                product = net.relatives[between(totals, about.peers, about.peers_end)]
        elif draw > 1 - _TO_STRANGER:
            anywhere = uniform(totals) < 0.5
            on_lot = rose or uniform(totals) < 0.5
            for _ in range(_TRIES):
                product = between(totals, 0, len(state.lots))
                t = between(totals, 0, horizon) if anywhere else t
                if (state.lots[product, t] > 0) == on_lot:
                    break
            if uniform(totals) < 0.5:
                state.dirty[product, t] = OPEN
                enqueue(state, product)
                product = -1
        else:
            product = -1
        # A product that is improved at once tends to undo its kick, so it waits for the others to adapt.
        enqueue(state, kicked)


@step
def borrow(net: Network, state: State) -> bool:
    """Take a guide's lots in a run of periods, for a product whose setups differ there and for its relatives.

    Returns whether there is such a product.
    """
    totals, horizon, row = state.totals[0], state.rows.shape[1], state.rows[PROPOSAL]
    guide = state.guides[between(totals, 0, len(state.guides))]
    product = t = 0
    for _ in range(_TRIES):
        product, t = between(totals, 0, len(state.lots)), between(totals, 0, horizon)
        if (guide[product, t] > 0) != (state.lots[product, t] > 0):
            break
    else:
        return False
    about = net.products[product]
    first, end = span_around(totals, t, horizon * (0.5 if about.children < about.peers_end else 1.5))
    for k in range(about.children - 1, about.peers_end if uniform(totals) < _WITH_PEERS else about.peers):
        other, differs = net.relatives[k] if k >= about.children else product, False
        for u in range(horizon):
            row[u] = guide[other, u] if first <= u < end else state.lots[other, u]
            differs |= row[u] != state.lots[other, u]
        totals.work += horizon
        if differs:
            impose(net, state, other)
            enqueue(state, other)
    return True
