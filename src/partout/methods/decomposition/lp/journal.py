"""Taking a trial back. Few columns, and few rows of the inverse, change in one, so only those are copied."""

import numpy as np

from partout.jit import inlined, step
from partout.jit.lanes import WIDTH, load, store
from partout.methods.decomposition.lp.state import KEPT, RESIDUAL, SAVED, Simplex


@inlined
def note(lp: Simplex, column: int) -> None:
    """Call this before a column changes."""
    counts, at = lp.counts[0], np.uint64(column)
    lp.log[np.uint64(counts.logged)] = column
    counts.logged += not lp.changed[at]
    lp.changed[at] = True


@step
def save(lp: Simplex) -> None:
    """Remember a solved program, for `restore`."""
    counts = lp.counts[0]
    _copy(lp, 1)
    counts.saved_objective, counts.saved_updates, counts.saved_size = counts.objective, counts.updates, counts.size


@step
def restore(lp: Simplex) -> None:
    counts = lp.counts[0]
    for slot in range(counts.size):
        lp.vectors[RESIDUAL, slot] = 0.0
    _copy(lp, 0)
    counts.objective, counts.updates, counts.size = counts.saved_objective, counts.saved_updates, counts.saved_size


@step
def _copy(lp: Simplex, to: int) -> None:
    """To the saved copy (1), or from it (0)."""
    counts, columns, nodes, since = lp.counts[0], lp.columns, lp.nodes, 1 - to
    for k in range(counts.logged):
        column = np.uint64(lp.log[k])
        lp.changed[column] = False
        for kind in range(SAVED):
            columns[np.uint64(to * SAVED + kind), column] = columns[np.uint64(since * SAVED + kind), column]
    for kind in range(KEPT):
        for node in range(0, nodes.shape[1], WIDTH):
            store(nodes, to * KEPT + kind, node, load(nodes, since * KEPT + kind, node))
    old, new = lp.labels[since], lp.labels[to]
    for at in range(len(old)):
        new[at] = old[at]
    source, target = (lp.inverse, lp.saved_inverse) if to else (lp.saved_inverse, lp.inverse)
    size, rows = max(counts.size, counts.saved_size), 0
    for row in range(len(source)):
        if lp.changed_rows[row]:
            lp.changed_rows[row] = False
            rows += 1
            for slot in range(0, size, WIDTH):
                store(target, row, slot, load(source, row, slot))
    counts.work += 100 + 5 * counts.logged + 2 * nodes.shape[1] + rows * size // 4
    counts.logged = 0
