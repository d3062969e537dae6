"""Sweeps: settle each level in turn, again and again, in chains that run side by side."""

from concurrent.futures import Executor
from itertools import count

import numpy as np

from partout.methods.decomposition.agenda import Agenda, Visit
from partout.methods.decomposition.book import merge
from partout.methods.decomposition.chain import Chain
from partout.methods.decomposition.effort import Effort
from partout.methods.decomposition.network import Layout
from partout.methods.decomposition.state import Archive
from partout.methods.decomposition.survey import Standing
from partout.methods.run import Run


def sweep(layout: Layout, book: Archive, standings: list[Standing], effort: Effort, run: Run, pool: Executor) -> None:
    """Improve `book` until the work is done or, given a time limit, until time is up or nothing more is found."""
    agenda = Agenda(effort, len(standings), run)

    def walk(index: int, visits: list[Visit]) -> Chain:
        chain = Chain(layout, book, standings, run.stop, (run.options.seed, 3, agenda.sweeps, index))
        chain.walk(visits, effort, agenda.sweeps)
        return chain

    while not agenda.over:
        tightness = np.array([(standing.start.prices.limit > 0).mean() for standing in standings])
        chains: list[Chain] = []
        run.report("searching", agenda.done(0))
        for chain in pool.map(walk, count(), agenda.chains(tightness)):
            chains.append(chain)
            run.report("searching", agenda.done(_work(chains)))
        before = book.bar.copy()
        for chain in chains:
            merge(book, chain.walker.archive)
            for level, end in chain.ends.items():
                standings[level] = end
        agenda.record(_work(chains), before, book.bar)


def _work(chains: list[Chain]) -> int:
    return sum(int(chain.walker.totals["work"]) for chain in chains)
