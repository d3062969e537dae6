"""Sweeps: settle each level in turn, again and again, from its own best plan or from its neighbour's."""

from concurrent.futures import Executor
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition import scripts
from partout.methods.decomposition.book import cheapest, merge, new_book
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.methods.decomposition.walker import Start, Walker
from partout.methods.run import Run
from partout.model.arrays import Ints

_CHAINS = 8
"""A sweep is cut into this many runs of levels, however many threads there are, so that threads change no result."""

_SWEEPS = 8


class _Walked(NamedTuple):
    book: Archive
    ends: dict[int, Start]
    work: int


def sweep(layout: Layout, book: Archive, starts: list[Start], effort: Effort, run: Run, pool: Executor) -> None:
    """Improve `book` until the work is done or, given a time limit, until time is up or nothing more is found."""
    seed, levels = run.options.seed, len(starts)
    visits = np.repeat(np.arange(levels), -(-_CHAINS // levels))

    def walk(number: int, kicking: int, index: int, chain: Ints) -> _Walked:
        walker = Walker(layout, run.stop, (seed, 3, number, index))
        walker.archive = new_book(layout, book.allowance, book.bar)
        rng = np.random.default_rng([seed, 4, number, index])
        way = -1 if number % 2 else 1
        ends = {}
        for level in chain[::way].tolist():
            if run.stop[0]:
                break
            source = level if rng.random() < 0.3 else min(max(level - way, 0), levels - 1)
            lots = cheapest(source, book, walker.archive) if number else starts[level].lots
            walker.begin(Start(lots, starts[level].prices))
            walker.aim(level)
            walker.run(scripts.settling(kicking, effort.descent, rng))
            ends[level] = walker.position()
        return _Walked(walker.archive, ends, int(walker.totals["work"]))

    spent = last_gain = 0
    for number in count():
        run.report(
            "searching",
            min(
                spent / effort.total if run.options.time_limit is None else run.elapsed / (run.elapsed + run.remaining),
                1,
            ),
        )
        done = spent >= effort.total if run.options.time_limit is None else spent > 4 * max(last_gain, effort.total)
        if done or run.stopping:
            return
        kicking = int(max(effort.total, spent) / _SWEEPS / len(visits))
        shift = np.random.default_rng([seed, 5, number]).integers(len(visits) // _CHAINS)
        chains = np.array_split(np.roll(visits, -shift), _CHAINS)
        before = book.bar.copy()
        for walked in list(pool.map(partial(walk, number, kicking), count(), chains)):
            merge(book, walked.book)
            spent += walked.work + 1000
            for level, end in walked.ends.items():
                starts[level] = end
        if (book.bar < before).any():
            last_gain = spent
