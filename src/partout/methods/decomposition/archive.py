"""Keeping the cheapest lots for each level, with the disposals that suit the level best.

A unit that can be disposed of is best sold to the nearest demand after it. Keeping it that long may cost more than
disposing of it and losing the sale, so each such match buys service at its own price. The cheapest are bought first.
"""

import numpy as np

from partout.jit import step
from partout.methods.decomposition.network import Layout, Network
from partout.methods.decomposition.state import PILE, Archive, State
from partout.model.arrays import Floats

_OFFER_SHARE = 5
"""At most one part in this many of the work goes to working out disposals for plans that may not be kept."""

_LEVEL_TOLERANCE = 2e-11
"""Well inside the model's own, so that a plan that meets a level here also meets it when re-costed."""


def allowance_for(layout: Layout, levels: Floats) -> Floats:
    """The weighted lost sales that each service level allows."""
    return layout.weighted_demand * (1 - levels + _LEVEL_TOLERANCE)


def new_archive(layout: Layout, allowance: Floats, bar: Floats | None = None) -> Archive:
    """An archive with no lots in it, which takes only those that cost less than `bar`."""
    nothing = np.full(len(allowance), np.inf)
    lots = np.zeros((len(allowance), *layout.network.upper.shape))
    return Archive(allowance, (nothing if bar is None else bar).copy(), nothing, lots)


def merge(archive: Archive, other: Archive) -> None:
    better = other.found < archive.found
    archive.found[better], archive.lots[better] = other.found[better], other.lots[better]
    np.minimum(archive.bar, other.bar, out=archive.bar)


def carried_over(old: Archive, new: Archive) -> Archive:
    """`new`, with the lots of `old` at the levels that they meet more cheaply."""
    for level in np.argsort(-old.found):
        at = np.count_nonzero(new.allowance >= old.allowance[level]) - 1
        if at >= 0 and old.found[level] < new.bar[at]:
            new.found[at], new.lots[at] = old.found[level], old.lots[level]
            np.minimum(new.bar[: at + 1], old.found[level], out=new.bar[: at + 1])
    return new


def cheapest(level: int, *archives: Archive) -> Floats:
    """The cheapest lots stored at this level or a higher one."""
    archive = min(archives, key=lambda archive: archive.found[level:].min())
    lots: Floats = archive.lots[level + np.argmin(archive.found[level:])]
    return lots


@step
def list_matches(net: Network, state: State) -> tuple[int, float, float]:
    """List the units that could be disposed of on arrival, by what keeping them costs per weighted sale.

    Units that are never sold have an infinite ratio. Returns how many entries there are, and by how much cost falls and
    lost sales rise if all of them are disposed of, against the windows in force.
    """
    horizon, pile, matches = state.rows.shape[1], state.rows[PILE], state.matches
    count, saved, forgone = 0, 0.0, 0.0
    for part in range(len(net.parts)):
        about = net.parts[part]
        if about.disposal_cost == np.inf:
            continue
        free = np.inf
        for t in range(horizon - 1, -1, -1):
            free = pile[t] = max(min(free, state.unsold[part, t]), 0.0)
        for t in range(horizon - 1, 0, -1):
            pile[t] -= pile[t - 1]
        for due in range(horizon + 1):
            wanted = np.inf
            if due < horizon:
                wanted = net.wanted[part, due] - (net.wanted[part, due - 1] if due else 0.0)
            for t in range(min(due, horizon - 1), -1, -1):
                if wanted <= 0:
                    break
                quantity = min(pile[t], wanted)
                pile[t] -= quantity
                wanted -= quantity
                if quantity <= 0 or about.disposal_cost >= about.holding_cost * (horizon - t):
                    continue
                extra = about.holding_cost * (due - t) - about.disposal_cost - about.lost_sale_cost
                if due < horizon and due - t <= state.window[part] and extra > 0:
                    saved += extra * quantity
                    forgone += about.weight * quantity
                if due == horizon or extra > 0:
                    match = matches[count]
                    match.ratio = extra / about.weight if due < horizon else np.inf
                    match.quantity, match.part, match.period = quantity, part, t
                    count += 1
    state.totals[0].work += 12 * len(net.parts) * horizon
    return count, saved, forgone


@step
def _sort_matches(state: State, count: int) -> int:
    """Drop the matches that buy no service, and Shell-sort the rest by ratio. Returns how many are left."""
    matches, kept = state.matches, 0
    for k in range(count):
        if matches[k].ratio < np.inf:
            matches[kept] = matches[k]
            kept += 1
    gap = 1
    while gap < kept // 3:
        gap = 3 * gap + 1
    while gap > 0:
        for k in range(gap, kept):
            ratio, quantity, part = matches[k].ratio, matches[k].quantity, matches[k].part
            at = k
            while at >= gap and matches[at - gap].ratio > ratio:
                matches[at] = matches[at - gap]
                at -= gap
            matches[at].ratio, matches[at].quantity, matches[at].part = ratio, quantity, part
        state.totals[0].work += 12 * kept
        gap //= 3
    return kept


@step
def _keep(state: State, archive: Archive, level: int, cost: float) -> None:
    if cost + 1e-12 * abs(cost) < archive.bar[level]:
        archive.found[level] = cost
        for product in range(state.lots.shape[0]):
            for t in range(state.lots.shape[1]):
                archive.lots[level, product, t] = state.lots[product, t]
        while level >= 0 and archive.bar[level] > cost:
            archive.bar[level] = cost
            level -= 1


@step
def offer(net: Network, state: State, archive: Archive, cost: float, thorough: bool) -> None:
    """Store the current lots, which truly cost `cost`, for every level at which they are the cheapest yet."""
    totals, levels = state.totals[0], len(archive.bar)
    totals.landed = 0
    if cost == np.inf or levels == 0:
        return
    lost, count = totals.lost, 0
    if totals.disposes:
        # At the price in force the windows are optimal, so this line lies under the cost of these lots at any level.
        promising = cost + totals.price * (lost - totals.allowance) + 1e-12 * abs(cost) < archive.bar[totals.level]
        if thorough or (promising and _OFFER_SHARE * totals.offer_work < totals.work):
            before = totals.work
            count, saved, forgone = list_matches(net, state)
            count = _sort_matches(state, count)
            cost, lost = cost - saved, lost + forgone
            totals.offer_work += totals.work - before

    level = totals.level
    while level > 0 and archive.allowance[level] < lost:
        level -= 1
    while level < levels and archive.allowance[level] >= lost:
        level += 1
    if level > 0:
        _keep(state, archive, level - 1, cost)
    for k in range(count):
        match = state.matches[k]
        bought = match.quantity * net.parts[match.part].weight
        while level < levels and archive.allowance[level] >= lost - bought:
            _keep(state, archive, level, cost + match.ratio * (lost - archive.allowance[level]))
            level += 1
        cost, lost = cost + match.ratio * bought, lost - bought
    totals.landed = level > totals.level
