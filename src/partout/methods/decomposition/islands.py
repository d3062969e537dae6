"""Starting afresh. A search that has stalled gains less from more work than from a second one that knows nothing of it.

So the search leaves for an *island*, with only the plans that it first had. When that stalls too, it comes back to the
best plans, and borrows from those of every island, its *rivals*.
"""

from partout.methods.decomposition.archive import merge
from partout.methods.decomposition.column_generation import WarmStart
from partout.methods.decomposition.state import Archive

_LAST_START, _LAST_RETURN = 0.7, 0.88
"""The shares of the whole search after which it leaves no more, and at which it comes back at the latest."""

_HEATS = (4.0, 2.0, 8.0, 1.0)
"""Of the islands in turn. From the same first plans and as cold, they would mostly end where the first search did."""

_MOST_RIVALS = 8


class Islands:
    """Sweeps work on `archive` and `warm_starts`, and may borrow from `rivals`."""

    def __init__(self, best: Archive, warm_starts: list[WarmStart]) -> None:
        self.best = self.archive = best
        self.warm_starts, self._first = warm_starts, (_copied(best), list(warm_starts))
        self._left: list[Archive] = []
        self._begun = -1

    @property
    def rivals(self) -> list[Archive]:
        return self._left if self.archive is self.best else []

    @property
    def heat(self) -> float:
        """Times local search's usual temperature."""
        return 1.0 if self.archive is self.best else _HEATS[self._begun % len(_HEATS)]

    def move(self, stalled: bool, done: float) -> bool:
        """Keep what a sweep found. Returns whether the next begins somewhere else."""
        if self.archive is not self.best:
            merge(self.best, self.archive)
            if not stalled and done < _LAST_RETURN:
                return False
            self._left, self.archive = [*self._left, self.archive][-_MOST_RIVALS:], self.best
        elif stalled and done < _LAST_START:
            self._left, self._begun = self._left or [_copied(self.best)], self._begun + 1
            self.archive, self.warm_starts = _copied(self._first[0]), list(self._first[1])
        else:
            return False
        return True


def _copied(archive: Archive) -> Archive:
    return Archive._make(field.copy() for field in archive)
