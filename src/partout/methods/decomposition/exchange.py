"""Landing on a limit: when one product can gain only if another gives way, unit moves are tried in pairs."""

import numpy as np

from partout.jit import step
from partout.methods.decomposition.descent import descend, enqueue, forget, impose, next_lot, undo
from partout.methods.decomposition.evaluator import NOISE, assess, focus_on
from partout.methods.decomposition.network import Network, Records
from partout.methods.decomposition.penalties import penalised_cost, service_charge, time_charge
from partout.methods.decomposition.state import DIRECTIONS, PROPOSAL, ROW, SHORTLIST, State


@step
def _list_moves(net: Network, state: State, product: int) -> None:
    """Cost each move of one unit among the product's lots. A move with `first` -1 ends the product's list."""
    totals, about, rows, horizon = state.totals[0], net.products[product], state.rows, state.rows.shape[1]
    at = product * (2 * DIRECTIONS * horizon + 1)
    focus_on(net, state, product)
    for first in range(horizon):
        second = -1
        for direction in range(DIRECTIONS if rows[ROW, first] > 0 else 0):
            if direction:
                second = next_lot(state, max(second, first))
                if second < 0:
                    break
            for change in range(-1, 2, 2):
                move = state.moves[at]
                move.product, move.first, move.second, move.change = product, first, second, change
                rows[ROW, first] += change
                closes = rows[ROW, first] == 0
                move.first_load = about.operation_time * change - about.setup_time * closes
                move.cost, move.second_load = about.unit_cost * change - about.setup_cost * closes, 0.0
                if second >= 0:
                    rows[ROW, second] -= change
                    closes = rows[ROW, second] == 0
                    move.second_load = -about.operation_time * change - about.setup_time * closes
                    move.cost -= about.unit_cost * change + about.setup_cost * closes
                cost, lost, short = assess(net, state, product, about.linked_end)
                rows[ROW, first] -= change
                if second >= 0:
                    rows[ROW, second] += change
                move.cost += cost - totals.own_cost
                move.lost = lost - totals.own_lost
                move.reduced = move.cost + totals.price * move.lost
                move.reduced += (state.time[first].price + state.time[first].limit_price) * move.first_load
                move.reduced += (state.time[second].price + state.time[second].limit_price) * move.second_load
                at += short <= totals.own_short + NOISE
    state.moves[at].first = -1


@step
def _effect(net: Network, state: State, move: Records) -> float:
    """What a move would add to the charged cost."""
    lost = state.totals[0].lost
    effect = move.cost + service_charge(state, lost + move.lost) - service_charge(state, lost)
    for side in range(1 + (move.second >= 0)):
        t, extra = (move.second, move.second_load) if side else (move.first, move.first_load)
        load = state.time[t].load
        effect += time_charge(net, state, t, load + extra) - time_charge(net, state, t, load)
    return float(effect)


@step
def _best_trade(net: Network, state: State) -> tuple[int, int]:
    """The move, or the two moves of different products, that would gain most; -1 for none."""
    totals, moves, shortlist = state.totals[0], state.moves, state.shortlist
    best, one, two, listed = -1e-10 * (totals.cost + totals.lot_cost), -1, -1, 0
    for product in range(totals.first, totals.end):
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
        first_load, second_load = state.time[move.first].load, state.time[move.second].load
        totals.lost += move.lost
        state.time[move.first].load += move.first_load
        state.time[move.second].load += move.second_load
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
        state.time[move.first].load, state.time[move.second].load = first_load, second_load
    return one, two


@step
def trade(net: Network, state: State, listed: bool, work_limit: int) -> None:
    """Make the best trade while there is one. `listed` says that the moves are known for the present lots."""
    totals = state.totals[0]
    for product in range(totals.first, totals.first if listed else totals.end):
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
