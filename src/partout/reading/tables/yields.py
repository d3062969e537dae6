"""The yields of a problem, and the cycles in them."""

from collections import defaultdict
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.reading.cells.names import Names
from partout.reading.cells.text import quoted
from partout.reading.tables.table import Table

_CYCLES_SHOWN = 20


class Yields(NamedTuple):
    product: Ints
    part: Ints
    quantity: Floats


def report_cycles(table: Table, yields: Yields, taken: list[str], parts: Names) -> None:
    """Report each way in which a thing comes out of itself, with its rows. Each product uses up the item `taken`."""
    parent = np.array([*(parts.exact.get(name, -1) for name in taken), -1])[yields.product]
    sources: dict[int, dict[int, int]] = defaultdict(dict)
    for row in np.flatnonzero((parent >= 0) & np.isin(yields.part, parent) & (yields.part >= 0)).tolist():
        if yields.quantity[row] > 0:
            sources[int(yields.part[row])].setdefault(int(parent[row]), row)
    for _ in range(_CYCLES_SHOWN):
        try:
            TopologicalSorter(sources).prepare()
            return
        except CycleError as error:
            cycle = error.args[1]
        rows = [sources[below].pop(above) for above, below in pairwise(cycle)]
        chain = " -> ".join(quoted(parts.names[part]) for part in cycle[:20])
        listed = ", ".join(str(table.row_numbers[row]) for row in rows[:20])
        message = f"The yields form a cycle: {chain} (row{'s' if len(rows) > 1 else ''} {listed})."
        table.fault(max(rows), "part", message, "Nothing can come out of itself, so remove or correct one row.")
