"""Descent: improve one product's lots at a time, until no lot that was disturbed can be bettered."""

from partout.jit import inlined, step
from partout.methods.decomposition.evaluator import assess, focus_on, put_row
from partout.methods.decomposition.line_search import line_search, set_own
from partout.methods.decomposition.network import Network
from partout.methods.decomposition.penalties import overloaded
from partout.methods.decomposition.slopes import find_slopes
from partout.methods.decomposition.state import DIRECTIONS, PROPOSAL, ROW, State

CLEAN, LOOK, OPEN = range(3)
"""What `dirty` asks for a period: nothing; a look at its lot; or that, even if it means a new setup."""

QUEUED, LOGGED = -2, -1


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
    set_own(state, cost, lost, short)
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
                    gain = line_search(net, state, product, t, second, direction, not stale)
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
