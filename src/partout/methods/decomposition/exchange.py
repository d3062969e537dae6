"""Landing on a limit: when one product can gain only if another gives way, unit moves are tried in pairs."""

import numpy as np

from partout.jit import inlined, step
from partout.jit.records import Records
from partout.methods.decomposition.descent import descend, enqueue, forget, impose, next_lot, undo
from partout.methods.decomposition.evaluator import NOISE, assess, focus_on
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.penalties import penalised_cost, period_charge, service_charge
from partout.methods.decomposition.state import DIRECTIONS, PROPOSAL, ROW, SHORTLIST, State


@inlined
def _side(move: Records, side: int) -> tuple[int, float, float]:
    """The period of the move's first or second lot, and its change of units and of setups."""
    return (move.second, -move.change, -move.second_closes) if side else (move.first, move.change, -move.first_closes)


@step
def _list_moves(net: Network, state: State, product: int) -> None:
    """Cost each move of one unit among the product's lots. A move with `first` -1 ends the product's list."""
    totals, about, rows, horizon = state.totals[0], net.products[product], state.rows, state.rows.shape[1]
    at = product * (2 * DIRECTIONS * horizon + 1)
    focus_on(net, state, product)
    for first in range(horizon):
        for direction in range(DIRECTIONS if rows[ROW, first] > 0 else 0):
            second = next_lot(state, first) if direction else -1
            if direction and second < 0:
                break
            for change in range(-1, 2, 2):
                lot, other = rows[ROW, first] + change, rows[ROW, second] - change if second >= 0 else 0.0
                if lot > net.upper[product, first] or other > net.upper[product, second]:
                    continue
                if 0 < lot < about.smallest_lot or 0 < other < about.smallest_lot:
                    continue
                move = state.moves[at]
                move.product, move.first, move.second, move.change = product, first, second, change
                move.first_closes, move.second_closes = lot == 0, second >= 0 and other == 0
                move.cost = -about.setup_cost * (move.first_closes + move.second_closes)
                rows[ROW, first] += change
                if second >= 0:
                    rows[ROW, second] -= change
                else:
                    move.cost += about.unit_cost * change
                cost, lost, short = assess(net, state, product, about.linked_end, first)
                rows[ROW, first] -= change
                if second >= 0:
                    rows[ROW, second] += change
                move.cost += cost - totals.own_cost
                move.lost = lost - totals.own_lost
                move.reduced = move.cost + totals.price * move.lost
                for side in range(1 + (second >= 0)):
                    t, units, setups = _side(move, side)
                    for centre in range(net.usage.shape[1]):
                        usage, time = net.usage[product, centre], state.time[centre * horizon + t]
                        move.reduced += (time.price + time.limit_price) * (usage.each * units + usage.once * setups)
                at += short <= totals.own_short + NOISE
    state.moves[at].first = -1


@step
def _effect(net: Network, state: State, move: Records) -> float:
    """What a move would add to the charged cost."""
    lost = state.totals[0].lost
    effect = move.cost + service_charge(state, lost + move.lost) - service_charge(state, lost)
    for side in range(1 + (move.second >= 0)):
        t, units, setups = _side(move, side)
        effect += period_charge(net, state, move.product, t, units, setups)
        effect -= period_charge(net, state, move.product, t, 0.0, 0.0)
    return float(effect)


@step
def _add_load(net: Network, state: State, move: Records, sign: float) -> None:
    for side in range(1 + (move.second >= 0)):
        t, units, setups = _side(move, side)
        for centre in range(net.usage.shape[1]):
            usage = net.usage[move.product, centre]
            state.time[centre * state.rows.shape[1] + t].load += sign * (usage.each * units + usage.once * setups)


@step
def _best_trade(net: Network, state: State) -> tuple[int, int]:
    """The move, or the two moves of different products, that would gain most; -1 for none."""
    totals, moves, shortlist = state.totals[0], state.moves, state.shortlist
    best, one, two, listed = -1e-10 * (abs(totals.cost) + totals.lot_cost), -1, -1, 0
    for product in range(len(state.lots)):
        at = product * (2 * DIRECTIONS * state.rows.shape[1] + 1)
        while moves[at].first >= 0:
            # No move can gain more than the slack in the limits, less its own reduced cost.
            if moves[at].reduced - totals.slack < best:
                effect = _effect(net, state, moves[at])
                totals.work += 15
                if effect < best:
                    best, one = effect, at
            place = listed
            while place > 0 and moves[shortlist[place - 1]].reduced > moves[at].reduced:
                shortlist[place] = shortlist[place - 1]
                place -= 1
            shortlist[place] = at
            totals.work += 5 + listed - place
            listed = min(listed + 1, SHORTLIST)
            at += 1
    if one >= 0:
        return one, -1

    for j in range(listed):
        move = moves[shortlist[j]]
        own, lost = _effect(net, state, move), totals.lost
        totals.lost += move.lost
        _add_load(net, state, move, 1.0)
        for k in range(j + 1, listed):
            partner = moves[shortlist[k]]
            if move.reduced + partner.reduced - totals.slack >= best:
                break
            if partner.product != move.product:
                effect = own + _effect(net, state, partner)
                totals.work += 15
                if effect < best:
                    best, one, two = effect, shortlist[j], shortlist[k]
        totals.lost = lost
        _add_load(net, state, move, -1.0)
    return one, two


@step
def trade(net: Network, state: State, listed: bool, work_limit: int) -> None:
    """Make the best trade while there is one. `listed` says that the moves are known for the present lots."""
    totals = state.totals[0]
    for product in range(0 if listed else len(state.lots)):
        _list_moves(net, state, product)
    while totals.work < work_limit and not state.stop[0]:
        before, cost, lost, short = penalised_cost(net, state)[0], totals.cost, totals.lost, totals.short
        one, two = _best_trade(net, state)
        if one < 0:
            return
        for side in range(1 + (two >= 0)):
            move = state.moves[two if side else one]
            for t in range(state.rows.shape[1]):
                state.rows[PROPOSAL, t] = state.lots[move.product, t]
            state.rows[PROPOSAL, move.first] += move.change
            if move.second >= 0:
                state.rows[PROPOSAL, move.second] -= move.change
            impose(net, state, move.product)
            enqueue(state, move.product)
        descend(net, state, totals.work)
        if penalised_cost(net, state)[0] < before:
            for k in range(totals.logged):
                _list_moves(net, state, state.queue[1, k])
            forget(state)
        else:
            # Products that share parts can spoil each other's moves.
            undo(net, state, cost, lost, short)
            state.moves[max(one, two)].cost = state.moves[max(one, two)].reduced = np.inf
