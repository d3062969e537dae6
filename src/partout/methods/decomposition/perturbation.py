"""Kicks: random changes of setups, from which descent may find a better plan than the one it left."""

import numpy as np

from partout.jit import step
from partout.jit.chance import between, uniform
from partout.jit.records import Records
from partout.methods.decomposition.descent import LOOK, OPEN, enqueue, impose
from partout.methods.decomposition.evaluator import NOISE
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.penalties import overloaded
from partout.methods.decomposition.state import PROPOSAL, ROW, State

_TRIES = 40
"""Draws spent on finding a period with a lot before any will do."""

_NEAR_OVERLOAD = 0.3
"""The share of kicks that are aimed at an overloaded period, while there is one."""

_PATIENCE = 0.9
"""A product that is improved at once tends to undo its kick. This share of them wait for the others to adapt."""

_COUPLING = 0.1
"""The chance that a kick goes on to an unrelated product, which competes only for time and for sales."""


@step
def _neighbour(row: np.ndarray, t: int, way: int) -> int:
    """The nearest period before (-1) or after (1) `t` with a lot; one past the horizon's edge if there is none."""
    t += way
    while 0 <= t < len(row) and row[t] == 0:
        t += way
    return t


@step
def _reshape(totals: Records, row: np.ndarray, t: int, usual: float) -> None:
    """Drop, move or resize the lot in `t`; or open one there."""
    horizon, lot, draw = len(row), row[t], uniform(totals)
    before, after = _neighbour(row, t, -1), _neighbour(row, t, 1)
    if lot == 0:
        if before >= 0 and draw < 0.55:
            row[t] = np.ceil(row[before] * (after - t) / (after - before))
            row[before] -= row[t]
        elif after < horizon and draw < 0.7:
            row[t] = np.ceil(row[after] * uniform(totals))
            row[after] -= row[t]
        else:
            row[t] = np.ceil(2 * usual * uniform(totals))
    elif draw < 0.3:
        row[t] = 0.0
        if before >= 0 and draw < 0.15:
            row[before] += lot
        elif after < horizon and draw < 0.2:
            row[after] += lot
    elif draw < 0.65:
        to = t + 2 * between(totals, 0, 2) - 1 if draw < 0.55 else between(totals, before + 1, after)
        row[t] = 0.0
        row[min(max(to, 0), horizon - 1)] += lot
    elif draw < 0.75:
        # Slide a run of lots by one period.
        last = between(totals, t, horizon)
        if draw < 0.7:
            for u in range(max(t, 1), last + 1):
                row[u - 1], row[u] = row[u - 1] + row[u], 0.0
        else:
            for u in range(min(last, horizon - 2), t - 1, -1):
                row[u + 1], row[u] = row[u + 1] + row[u], 0.0
    elif draw < 0.85:
        # Two lots become one between them, or one becomes two beside it.
        row[t] = 0.0
        if after < horizon and draw < 0.8:
            lot, row[after] = lot + row[after], 0.0
            row[between(totals, t, after + 1)] = lot
        else:
            row[max(t - 1, 0)] += np.floor(lot / 2)
            row[min(t + 1, horizon - 1)] += np.ceil(lot / 2)
    else:
        change = np.ceil(lot * uniform(totals) ** 2)
        row[t] += change if draw < 0.925 else -change


@step
def _make_room(net: Network, state: State, product: int) -> None:
    """Wake up to two other products in each period that the product has just pushed over its limit."""
    totals = state.totals[0]
    for t in range(state.rows.shape[1]):
        if state.rows[ROW, t] <= 0 or not overloaded(net, state, t):
            continue
        wanted = int(2 * uniform(totals) + 0.5)
        for _ in range(_TRIES):
            if wanted == 0:
                break
            other = between(totals, totals.first, totals.end)
            if other != product and state.lots[other, t] > 0:
                wanted -= 1
                for at in (t, max(_neighbour(state.lots[other], t, -1), 0)):
                    state.dirty[other, at] = max(state.dirty[other, at], LOOK)
                enqueue(state, other)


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
        product, t = between(totals, totals.first, totals.end), between(totals, 0, horizon)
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
    while True:
        about, before = net.products[product], state.lots[product, t]
        for u in range(horizon):
            row[u] = state.lots[product, u]
        if not on_lot and before > 0 and totals.logged:
            row[t] += np.ceil(before * uniform(totals))
        else:
            _reshape(totals, row, t, about.usual_lot)
        rose = row[t] > before
        impose(net, state, product)
        if uniform(totals) > _PATIENCE:
            enqueue(state, product)
        _make_room(net, state, product)
        kicked = product

        # What next: feed a child that lacks stock, or let another product take the place that this one left or took.
        draw = uniform(totals)
        if totals.short > NOISE and rose and about.parents < about.parents_end and draw < 0.7:
            product, on_lot = net.relatives[between(totals, about.parents, about.parents_end)], False
            t = max(t - net.products[product].lead, 0)
        elif about.peers < about.peers_end and draw < 0.4:
            reach = 1 + int((about.peers_end - about.peers) * uniform(totals))
            product, on_lot = net.relatives[between(totals, about.peers, about.peers + reach)], rose
            for _ in range(_TRIES):
                if not on_lot or state.lots[product, t] > 0:
                    break
                product = net.relatives[between(totals, about.peers, about.peers_end)]
        elif draw > 0.85:
            t, on_lot = min(max(t + between(totals, -3, 4), 0), horizon - 1), True
        elif draw > 0.85 - _COUPLING:
            anywhere = uniform(totals) < 0.5
            on_lot = rose or uniform(totals) < 0.5
            for _ in range(_TRIES):
                product = between(totals, totals.first, totals.end)
                t = between(totals, 0, horizon) if anywhere else t
                if (state.lots[product, t] > 0) == on_lot:
                    break
            if uniform(totals) < 0.5:
                state.dirty[product, t] = OPEN
                enqueue(state, product)
                product = -1
        else:
            product = -1
        enqueue(state, kicked)
        if product < 0:
            return
