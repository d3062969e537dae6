"""The inner loop: what a product's parts cost, and lose in sales, under a trial row of lots."""

import numpy as np

from partout.jit import inlined, step
from partout.jit.lanes import (
    WIDTH,
    lanes_below,
    larger,
    load,
    smaller,
    splat,
    store,
    total,
    where_below,
)
from partout.methods.decomposition.network import (
    DISPOSAL,
    HOLDING,
    LOST_SALE,
    NEED_SUM,
    RELEASED,
    TAKEN,
    WEIGHT,
    Network,
)
from partout.methods.decomposition.state import RELEASED_SO_FAR, ROW, TAKEN_SO_FAR, State

NOISE = 2e-8
"""Missing stock or time below this is rounding error. It is well inside the model's own tolerance."""


@inlined
def accumulate(net: Network, state: State, product: int) -> float:
    """Sum `rows[ROW]` into the units taken and released so far. Returns the sum of the latter over the periods."""
    rows, lead = state.rows, net.products[product].lead
    horizon = rows.shape[1]
    so_far = released = 0.0
    for t in range(lead):
        rows[RELEASED_SO_FAR, t] = 0.0
    for t in range(horizon):
        so_far += rows[ROW, t]
        rows[TAKEN_SO_FAR, t] = so_far
        if t + lead < horizon:
            rows[RELEASED_SO_FAR, np.uint64(t + lead)] = so_far
            released += so_far
    return released


@inlined
def cost_row(net: Network, state: State, product: int, linked_end: int, same: int) -> tuple[float, float, float]:
    """Cost, weighted lost sales and missing stock of the parts of the product in focus, under `rows[ROW]`.

    Linked blocks count up to `linked_end`. The lots before period `same` are no trial, so their sums are kept.
    """
    about, rows, plain, sums, totals = net.products[product], state.rows, net.plain, state.sums, state.totals[0]
    horizon = rows.shape[1]
    kept = min(same + about.lead, horizon) if same else 0
    start = totals.summed if totals.summed <= kept else 0
    totals.summed = kept
    totals.work += about.work - start * (about.plain_end - about.plain)
    released = splat(accumulate(net, state, product))
    zero = splat(0.0)
    cost = lost = short = zero

    for block in range(about.plain, about.plain_end):
        # The demand lost so far is the worst gap yet between need and release. Stock is that, less the present gap.
        seat = block - about.plain
        worst, worst_sum = (load(sums, seat, 0), load(sums, seat, 1)) if start else (zero, zero)
        if start < kept:
            for t in range(start, kept):
                worst = larger(load(plain, block, t) - splat(rows[RELEASED_SO_FAR, np.uint64(t)]), worst)
                worst_sum += worst
            store(sums, seat, 0, worst)
            store(sums, seat, 1, worst_sum)
        for t in range(kept, horizon):
            worst = larger(load(plain, block, t) - splat(rows[RELEASED_SO_FAR, np.uint64(t)]), worst)
            worst_sum += worst
        stock = worst_sum + (released - load(plain, block, horizon + NEED_SUM))
        cost += load(plain, block, horizon + HOLDING) * stock + load(plain, block, horizon + LOST_SALE) * worst
        lost += load(plain, block, horizon + WEIGHT) * worst

    linked, focus = net.linked, state.focus
    spare = focus.shape[0] - 1
    for block in range(about.linked, min(about.only_sold_end, linked_end)):
        seat, gives = block - about.linked, load(linked, block, horizon + RELEASED)
        worst = stock = zero
        for t in range(horizon):
            gap = load(linked, block, t) - load(focus, seat, t) - gives * splat(rows[RELEASED_SO_FAR, t])
            worst = larger(gap, worst)
            stock += worst - gap
        cost += load(linked, block, horizon + HOLDING) * stock + load(linked, block, horizon + LOST_SALE) * worst
        lost += load(linked, block, horizon + WEIGHT) * worst

    for block in range(about.only_sold_end, linked_end):
        seat = block - about.linked
        gives, takes = load(linked, block, horizon + RELEASED), load(linked, block, horizon + TAKEN)
        holding, disposal = load(linked, block, horizon + HOLDING), load(linked, block, horizon + DISPOSAL)

        # Backward: the stock that no later lot needs is free, and `ahead` is the worst gap still to come.
        free, ahead, stock = splat(np.inf), splat(-np.inf), zero
        for t in range(horizon - 1, -1, -1):
            at = np.uint64(t)
            unsold = load(focus, seat, t) + gives * splat(rows[RELEASED_SO_FAR, at])
            unsold -= takes * splat(rows[TAKEN_SO_FAR, at])
            short += larger(splat(-NOISE) - unsold, zero)
            unsold = larger(unsold, zero)
            free = smaller(unsold, free)
            stock += unsold - free
            ahead = larger(load(linked, block, t) - free, ahead)
            store(focus, spare, t, free)
            store(focus, spare, horizon + t, ahead)

        # Forward: sell, and dispose on arrival of whatever no gap within the part's window will need.
        shortest, longest = int(focus[seat, 2 * horizon, 0]), int(focus[seat, 2 * horizon, 1])
        worst = disposed = before = zero
        for t in range(horizon):
            free = load(focus, spare, t)
            gap = load(linked, block, t) - free
            worst = larger(gap + disposed, worst)
            if longest >= 0 and lanes_below(before, free) != 0:
                needed = load(focus, spare, horizon + t)
                if t + shortest < horizon - 1:
                    reach, needed = load(focus, seat, horizon + t), gap
                    for u in range(t + 1, min(t + longest + 1, horizon)):
                        needed = larger(smaller(load(linked, block, u), reach) - load(focus, spare, u), needed)
                surplus = larger(worst - needed - disposed, zero)
                disposed += where_below(disposal, holding * splat(horizon - t), surplus)
            stock += worst - gap - disposed
            before = free
        # Where scrap pays better than a sale, what would be sold on arrival is scrapped too.
        scrapped = load(focus, seat, 2 * horizon + 1) * (load(linked, block, horizon - 1) - worst)
        worst, disposed = worst + scrapped, disposed + scrapped
        cost += holding * stock + disposal * disposed + load(linked, block, horizon + LOST_SALE) * worst
        lost += load(linked, block, horizon + WEIGHT) * worst
    return total(cost), total(lost), total(short)


@step
def assess(net: Network, state: State, product: int, linked_end: int, same: int) -> tuple[float, float, float]:
    """`cost_row`, for the places where a call is cheap enough."""
    return cost_row(net, state, product, linked_end, same)


@step
def focus_on(net: Network, state: State, product: int) -> None:
    """Copy the product's lots to `rows[ROW]`, gather its linked parts as they would be without it, and cost it."""
    about, rows, focus = net.products[product], state.rows, state.focus
    horizon = rows.shape[1]
    for t in range(horizon):
        rows[ROW, t] = state.lots[product, t] if product < state.lots.shape[0] else 0.0
    if about.linked < about.linked_end:
        accumulate(net, state, product)
    for block in range(about.linked, about.linked_end):
        seat = block - about.linked
        shortest, longest = horizon, -1
        for lane in range(WIDTH):
            part = net.lane_part[block, lane]
            gives, takes = net.linked[block, horizon + RELEASED, lane], net.linked[block, horizon + TAKEN, lane]
            window = max(state.window[part], 0)
            focus[seat, 2 * horizon + 1, lane] = state.window[part] < 0
            if net.parts[part].disposal_cost < np.inf:
                shortest, longest = min(shortest, window), max(longest, window)
            for t in range(horizon):
                own = gives * rows[RELEASED_SO_FAR, t] - takes * rows[TAKEN_SO_FAR, t]
                focus[seat, t, lane] = state.unsold[part, t] - own
                focus[seat, horizon + t, lane] = net.wanted[part, min(t + window, horizon - 1)]
        focus[seat, 2 * horizon, 0], focus[seat, 2 * horizon, 1] = shortest, longest
        state.totals[0].work += 12 * horizon
    totals = state.totals[0]
    totals.own_cost, totals.own_lost, totals.own_short = assess(net, state, product, about.linked_end, 0)


@step
def put_row(net: Network, state: State, product: int) -> None:
    """Make `rows[ROW]` the product's lots, and update load and stock. It leaves the change in `rows[ROW]`."""
    about, rows = net.products[product], state.rows
    horizon = rows.shape[1]
    for t in range(horizon):
        old, new = state.lots[product, t], rows[ROW, t]
        setups = int(new > 0) - int(old > 0)
        for centre in range(net.usage.shape[1]):
            usage = net.usage[product, centre]
            state.time[centre * horizon + t].load += usage.each * (new - old) + usage.once * setups
        state.totals[0].cost += about.unit_cost * (new - old) + about.setup_cost * setups
        state.lots[product, t], rows[ROW, t] = new, new - old
    if about.linked < about.linked_end:
        accumulate(net, state, product)
    for block in range(about.linked, about.linked_end):
        for lane in range(WIDTH):
            part = net.lane_part[block, lane]
            gives, takes = net.linked[block, horizon + RELEASED, lane], net.linked[block, horizon + TAKEN, lane]
            for t in range(horizon):
                state.unsold[part, t] += gives * rows[RELEASED_SO_FAR, t] - takes * rows[TAKEN_SO_FAR, t]
    state.totals[0].work += horizon * (2 + 6 * (about.linked_end - about.linked))


@step
def recount(net: Network, state: State) -> None:
    """Work out load, stock and totals from the lots alone, which sheds rounding error."""
    totals, horizon = state.totals[0], state.rows.shape[1]
    for part in range(len(net.parts)):
        about = net.parts[part]
        worth = about.lost_sale_cost + totals.price * about.weight + about.disposal_cost
        state.window[part] = int(worth / about.holding_cost) if 0 <= worth < about.holding_cost * horizon else horizon
        if worth < 0:
            state.window[part] = -1
        for t in range(horizon):
            state.unsold[part, t] = net.given[part, t]
    totals.work += len(net.parts) * horizon // 2
    for resource in range(len(state.time)):
        state.time[resource].load = 0.0
    cost = lost = short = 0.0
    products = state.lots.shape[0]
    for family in range(len(net.family_start)):
        totals.cost = family_lost = 0.0
        # Each product answers for its plain parts. Linked ones are counted once, by the family's stand-in.
        for product in range(net.family_start[family], net.family_start[min(family + 1, len(net.family_start) - 1)]):
            for t in range(horizon):
                state.rows[ROW, t], state.lots[product, t] = state.lots[product, t], 0.0
            put_row(net, state, product)
            plain_cost, plain_lost, _ = assess(net, state, product, net.products[product].linked, 0)
            totals.cost += plain_cost
            family_lost += plain_lost
        focus_on(net, state, products + family)
        state.by_family[0, family] = totals.cost + totals.own_cost
        state.by_family[1, family] = family_lost + totals.own_lost
        cost += state.by_family[0, family]
        lost += state.by_family[1, family]
        short += totals.own_short
    totals.cost, totals.lost, totals.short = cost, lost, short
