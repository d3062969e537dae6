"""The one compiled entry point: run rounds of annealing on a state."""

import numpy as np

from partout.jit import lean_kernel, step
from partout.jit.chance import uniform
from partout.jit.records import Records, record
from partout.jit.references import by_reference
from partout.methods.decomposition.archive import list_matches, offer
from partout.methods.decomposition.descent import CLEAN, descend, descend_all, forget, undo
from partout.methods.decomposition.evaluator import recount
from partout.methods.decomposition.exchange import trade
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.penalties import penalised_cost, reprice, stiffen
from partout.methods.decomposition.perturbation import borrow, kick
from partout.methods.decomposition.state import OTHER_COST_SHARE, Archive, State

ROUND = record("time_stiffness limit_stiffness service_stiffness temperature slight rate", "kicking asked trading work")
"""One round: set the stiffness; look at every lot as `asked`; kick for `kicking` work; trade; move the prices.

No single descent takes more than `work`. Temperature, like the `slight` gain that calls for no further
look, is a share of a lot's cost.
"""

_SPAN = 5
"""Near the top, the sales in play are this multiple of those that the level lets go."""

_MOST_LOTS = 60
"""Beyond this many lots, more do not make the charge for lost sales stiffer."""

_BORROWED = 0.15
"""The share of kicks that take lots from a guide."""

NO_TRADES, LIST_AND_TRADE, TRADE_ON = range(3)


@step
def _measure(net: Network, state: State) -> None:
    """Take the natural sizes from the lots as they are. Each product's usual lot adds a little, so none is ever 0."""
    totals = state.totals[0]
    count = cost = 1e-12
    horizon = state.lots.shape[1]
    for resource in range(0, len(state.time), horizon):
        state.time[resource].lot_load = 1e-12
    for product in range(len(state.lots)):
        about = net.products[product]
        lots, units = 0.05, 0.05 * about.usual_lot
        for t in range(horizon):
            lots += state.lots[product, t] > 0
            units += state.lots[product, t]
        count += lots
        cost += lots * about.setup_cost
        for centre in range(net.usage.shape[1]):
            usage = net.usage[product, centre]
            state.time[centre * horizon].lot_load += lots * usage.once + units * usage.each
    totals.lot_cost = (cost + OTHER_COST_SHARE * abs(totals.cost - cost)) / count + totals.least_cost
    for resource in range(len(state.time) - 1, -1, -1):
        state.time[resource].lot_load = state.time[resource - resource % horizon].lot_load / count
    span = min(totals.demand - totals.lost, _SPAN * (totals.allowance - totals.least_lost))
    totals.lot_service = max(span, 0.02 * totals.demand) / min(max(count, 1.0), _MOST_LOTS)


@step
def _anneal(net: Network, state: State, archive: Archive, round_: Records) -> None:
    """Kick and descend. A worse plan is kept with a chance that falls with how much worse it is."""
    totals = state.totals[0]
    end = totals.work + round_.kicking
    charged = penalised_cost(net, state)[0]
    while totals.work < end and not state.stop[0]:
        cost, lost, short = totals.cost, totals.lost, totals.short
        if not (totals.guided and uniform(totals) < _BORROWED and borrow(net, state)):
            kick(net, state)
        descend(net, state, totals.work + round_.work)
        trial, true = penalised_cost(net, state)
        offer(net, state, archive, true, totals.work < 0)  # Not a constant False, which would compile it twice.
        totals.work += 300
        if trial < charged - round_.temperature * totals.lot_cost * np.log(1 - uniform(totals)):
            charged = trial
            forget(state)
        else:
            undo(net, state, cost, lost, short)


@lean_kernel
def improve(network: Network, search: State, store: Archive, rounds: Records) -> int:
    """Run the `rounds`, offering `archive` what they find.

    With no rounds, it costs the lots, lists their possible disposals in `state.matches`, and returns how many.
    """
    net, state, archive = by_reference(network), by_reference(search), by_reference(store)
    totals = state.totals[0]
    recount(net, state)
    if len(rounds) == 0:
        return list_matches(net, state)[0]
    for k in range(len(rounds)):
        round_ = rounds[k]
        _measure(net, state)
        stiffen(net, state, round_)
        totals.slight = round_.slight * totals.lot_cost
        if round_.asked != CLEAN:
            descend_all(net, state, round_.asked, totals.work + round_.work)
        if round_.kicking and len(state.lots):
            _anneal(net, state, archive, round_)
        if round_.trading != NO_TRADES:
            trade(net, state, round_.trading == TRADE_ON, totals.work + round_.work)
        offer(net, state, archive, penalised_cost(net, state)[1], k == len(rounds) - 1)
        if state.stop[0]:
            break
        if round_.rate > 0:
            reprice(net, state, round_.rate)
            recount(net, state)
    recount(net, state)
    return 0
