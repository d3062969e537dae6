"""The basis as sparse triangular factors, followed by one dense column for each pivot since.

Stock, sales and disposals form a path for each part, and cause no fill. They are eliminated first, and the lots then
follow in time order, as a band. A solve is one flat list of steps, with no branch to mispredict.
"""

from partout.jit import step
from partout.jit.records import Records
from partout.methods.decomposition.lp.state import COLUMN, SCALE, Matrix, Simplex
from partout.model.arrays import Floats

_TINY = 1e-11
_SINGULAR = 1e-8

_THRESHOLD = 0.05
"""A pivot is at least this share of the largest entry that could be one."""


@step
def _apply(steps: Records, count: int, vector: Floats) -> None:
    for k in range(count):
        entry = steps[k]
        vector[entry.target] -= entry.value * vector[entry.source]


@step
def solve_column(lp: Simplex, vector: Floats) -> None:
    """Replace `vector` by the basis's inverse times it."""
    counts, scale = lp.counts[0], lp.vectors[SCALE]
    _apply(lp.forward, counts.entries, vector)
    for row in range(len(vector)):
        vector[row] *= scale[row]
    for k in range(counts.updates):
        pivot, column = lp.update_row[k], lp.updates[k]
        if abs(vector[pivot]) > _TINY:
            times = vector[pivot] / column[pivot]
            for row in range(len(vector)):
                vector[row] -= times * column[row]
            vector[pivot] = times
    counts.work += counts.entries + len(vector) * (counts.updates + 2) // 12


@step
def solve_row(lp: Simplex, vector: Floats, only: int) -> None:
    """Replace `vector` by it times the basis's inverse. After any pivot, it may hold just one entry, at `only`."""
    counts, scale, filled = lp.counts[0], lp.vectors[SCALE], lp.scratch[0]
    filled[0], count = only, 1
    for k in range(counts.updates - 1, -1, -1):
        pivot, column = lp.update_row[k], lp.updates[k]
        total, new = vector[pivot], 1
        for j in range(count):
            if filled[j] == pivot:
                new = 0
            else:
                total -= column[filled[j]] * vector[filled[j]]
        vector[pivot] = total / column[pivot]
        filled[count] = pivot
        count += new * (total != 0)
    for row in range(len(vector)):
        vector[row] *= scale[row]
    _apply(lp.backward, counts.entries, vector)
    counts.work += counts.entries + count * counts.updates


@step
def factorise(matrix: Matrix, lp: Simplex) -> bool:
    """Factorise the basic columns, and give each its row. False if they are singular, or fill in too far."""
    counts, dense, forward, upper = lp.counts[0], lp.vectors[COLUMN], lp.forward, lp.backward
    filled, seen, rank, row_at, first = lp.scratch[0], lp.scratch[1], lp.scratch[2], lp.scratch[3], lp.scratch[4]
    rows = len(dense)
    for row in range(rows):
        dense[row], seen[row], rank[row] = 0.0, -1, -1
    done = lower_count = upper_count = first[0] = 0
    counts.updates, counts.factorings = 0, counts.factorings + 1
    for column in matrix.order:
        if lp.place[column] < 0:
            continue
        if done == rows or lower_count + upper_count + rows > len(forward):
            return False
        count, earliest = 0, done
        for k in range(matrix.column_start[column], matrix.column_start[column + 1]):
            row = matrix.by_column[k].target
            dense[row], seen[row], filled[count] = matrix.by_column[k].value, done, row
            count += 1
            if 0 <= rank[row] < earliest and first[rank[row]] < first[rank[row] + 1]:
                earliest = rank[row]
        for earlier in range(earliest, done):
            value = dense[row_at[earlier]]
            if value != 0:
                for at in range(first[earlier], first[earlier + 1]):
                    row = forward[at].target
                    dense[row] -= forward[at].value * value
                    filled[count] = row
                    count += seen[row] != done
                    seen[row] = done
                counts.work += 8 + 2 * (first[earlier + 1] - first[earlier])
        counts.work += 30 + done - earliest + 8 * count

        largest, best, pivot = 0.0, 0.0, -1
        for j in range(count):
            if rank[filled[j]] < 0 and abs(dense[filled[j]]) > largest:
                largest = abs(dense[filled[j]])
        if largest < _SINGULAR:
            return False
        for j in range(count):
            size = abs(dense[filled[j]])
            if rank[filled[j]] < 0 and size >= _THRESHOLD * largest and size > best * matrix.row_size[filled[j]]:
                best, pivot = size / matrix.row_size[filled[j]], filled[j]
        scale = lp.vectors[SCALE, pivot] = 1 / dense[pivot]
        for j in range(count):
            other = filled[j]
            if other != pivot and abs(dense[other]) > _TINY:
                below = rank[other] < 0
                entry = forward[lower_count] if below else upper[upper_count]
                entry.value, entry.target, entry.source = dense[other] * scale, other, pivot
                lower_count, upper_count = lower_count + below, upper_count + 1 - below
            dense[other] = 0.0
        rank[pivot], row_at[done], lp.basic[pivot], lp.place[column] = done, pivot, column, pivot
        done += 1
        first[done] = lower_count

    counts.entries = lower_count + upper_count
    for at in range(upper_count):
        forward[counts.entries - 1 - at] = upper[at]
    _transpose(lp, lower_count)
    counts.work += 6 * counts.entries + len(matrix.order)
    return done == rows


@step
def _transpose(lp: Simplex, lower_count: int) -> None:
    """Turn the steps round, and sort them so that those with one source stand together and can overlap."""
    rows, rank, start, entries = len(lp.basic), lp.scratch[2], lp.scratch[4], lp.counts[0].entries
    for key in range(2 * rows + 1):
        start[key] = 0
    for placing in range(2):
        for k in range(entries):
            entry = lp.forward[k]
            key = 2 * rows - 1 - rank[entry.target] if k < lower_count else rank[entry.target]
            if placing:
                turned = lp.backward[start[key]]
                turned.value, turned.target, turned.source = entry.value, entry.source, entry.target
            start[key + 1 - placing] += 1
        for key in range(0 if placing else 2 * rows):
            start[key + 1] += start[key]
