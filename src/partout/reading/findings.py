"""What reading turned up: faults, doubts and notes, kept so that all can be reported at once."""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from partout.model.errors import Fault, InputError

SHOWN_PER_SOURCE = 100
"""One wrong column can spoil every row of a long table, and the rest of that list teaches nothing."""


class InputWarning(UserWarning):
    """The input was read, but something in it is probably not what was meant."""


class Findings:
    """Faults stop the reading, doubts become warnings, and notes are shown only by `check`."""

    def __init__(self) -> None:
        self._faults: dict[Fault, None] = {}
        self._doubts: dict[Fault, None] = {}
        self._fault_count: Counter[str] = Counter()
        self._doubt_count: Counter[str] = Counter()
        self.notes: list[Fault] = []

    def fault(self, fault: Fault) -> None:
        _add(fault, self._faults, self._fault_count)

    def doubt(self, doubt: Fault) -> None:
        _add(doubt, self._doubts, self._doubt_count)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Keep the faults that the block raises, and go on after it."""
        try:
            yield
        except InputError as error:
            for fault in error.faults:
                self.fault(fault)

    @contextmanager
    def excusing(self, outcome: str) -> Iterator[None]:
        """Warn of the first fault that the block raises, and of its `outcome`, and go on after it."""
        try:
            yield
        except InputError as error:
            self.doubt(replace(error.faults[0], message=f"{error.faults[0].message} {outcome}"))

    def is_full(self, source: str) -> bool:
        """Whether further faults of this source are only counted, so that no work need go into their wording."""
        return self._fault_count[source] >= SHOWN_PER_SOURCE

    @property
    def faults(self) -> list[Fault]:
        return _listed(self._faults, self._fault_count, "errors")

    @property
    def doubts(self) -> list[Fault]:
        return _listed(self._doubts, self._doubt_count, "warnings")

    def raise_faults(self) -> None:
        if self._faults:
            raise InputError(*self.faults)

    def settle(self, stacklevel: int = 3) -> None:
        """Raise the faults, or else warn of the doubts."""
        self.raise_faults()
        for doubt in self.doubts:
            warnings.warn(str(doubt), InputWarning, stacklevel=stacklevel)


def _add(fault: Fault, kept: dict[Fault, None], count: Counter[str]) -> None:
    if fault not in kept:
        count[fault.source] += 1
        if count[fault.source] <= SHOWN_PER_SOURCE:
            kept[fault] = None


def _listed(kept: dict[Fault, None], count: Counter[str], what: str) -> list[Fault]:
    listed = []
    for source, total in count.items():
        listed += sorted((fault for fault in kept if fault.source == source), key=lambda fault: fault.row or 0)
        if total > SHOWN_PER_SOURCE:
            listed.append(Fault(f"There are {total - SHOWN_PER_SOURCE:,} more {what} here.", source=source))
    return listed
