"""What every method is given beside the problem: the options, the clock, and a way to show progress."""

import math
import os
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, TypeAlias

import numpy as np

from partout.compiling import watching_compiler
from partout.model.arrays import Ints
from partout.model.errors import InputError

Progress: TypeAlias = Callable[[str, float], None]
"""Called with the name of the current stage and the share of it that is done."""

Watch: TypeAlias = Callable[[list[tuple[float, float]]], None]
"""Called now and then with the service level and the net cost of each of the best plans so far."""

COMPILING = "compiling"
"""The stage in which kernels are compiled. It does not count toward the time limit."""

_TICK = 0.01
"""Seconds between looks at the clock."""


@dataclass(frozen=True)
class Options:
    """The options that all methods share."""

    service: tuple[float, ...] | None = None
    time_limit: float | None = None
    seed: int = 0
    threads: int = 1
    starts: tuple[Ints, ...] = ()
    """Lots, shaped (products, periods), for the default method to go on from. They need not keep the rules."""
    effort: float = 1.0
    """The default method's work, as a multiple of the usual."""


def checked_options(
    service: float | Iterable[float] | None, time_limit: float | None, seed: int, threads: int | None
) -> Options:
    faults = []
    levels = None if service is None else list(service) if isinstance(service, Iterable) else [service]
    if levels is not None and not (levels and all(isinstance(x, Real) and 0 <= x <= 1 for x in levels)):
        faults.append(f"service must be one or more fractions from 0 to 1, such as 0.95 for 95%; got {service!r}.")
    if time_limit is not None and not (isinstance(time_limit, Real) and 0 < time_limit < math.inf):
        faults.append(f"The time limit must be a number of seconds above 0; got {time_limit!r}.")
    if not (isinstance(seed, Integral) and 0 <= seed < 2**63):
        faults.append(f"The seed must be a whole number from 0 to 2^63 - 1; got {seed!r}.")
    if threads is not None and not (isinstance(threads, Integral) and threads >= 1):
        faults.append(f"The number of threads must be a whole number, 1 or more; got {threads!r}.")
    if faults:
        raise InputError(*faults)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    wanted = None if levels is None else tuple(sorted({float(level) for level in levels}))
    return Options(wanted, time_limit, int(seed), int(threads or cores))


class Run:
    """One call of a method. Poll `stopping` in Python, and `stop[0]` in a kernel."""

    def __init__(
        self,
        options: Options,
        progress: Progress | None = None,
        watch: Watch | None = None,
        stop: threading.Event | None = None,
    ) -> None:
        """Setting `stop`, from any thread, does what Ctrl-C does."""
        self.options, self.watch, self._asked_to_stop = options, watch, stop
        self.stop = np.zeros(1, dtype=np.int64)
        self.stopped: Literal["finished", "time limit", "interrupted"] = "finished"
        self._progress = progress
        self._deadline = math.inf if options.time_limit is None else options.time_limit
        self._started = time.monotonic()
        self._paused_at: float | None = None
        self._lock = threading.Lock()

    @property
    def elapsed(self) -> float:
        """Seconds so far, without compilation."""
        return (self._paused_at or time.monotonic()) - self._started

    @property
    def remaining(self) -> float:
        """Seconds left: infinite without a limit, 0 once interrupted."""
        return 0.0 if self.stopped == "interrupted" else max(self._deadline - self.elapsed, 0.0)

    @property
    def stopping(self) -> bool:
        """Whether to stop now and return what there is."""
        with self._lock:
            if self._asked_to_stop and self._asked_to_stop.is_set():
                self.stopped = "interrupted"
            over = self.remaining == 0
            self.stop[0] = over
            if over and self.stopped == "finished":
                self.stopped = "time limit"
        return over

    def report(self, stage: str, done: float) -> None:
        if self._progress:
            self._progress(stage, done)

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Give the block only this fraction of the time that is left."""
        deadline = self._deadline
        self._deadline = min(deadline, self.elapsed + fraction * self.remaining)
        try:
            yield
        finally:
            self._deadline = deadline
            _ = self.stopping

    def sparing(self, seconds: float) -> AbstractContextManager[None]:
        """End the block so many seconds before the time is up, but give it at least half of what is left."""
        return self.share(max(1 - seconds / (self.remaining or 1), 0.5))

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Keep `stop` current, and turn the first Ctrl-C into a request to stop. A second one raises as usual."""
        done = threading.Event()

        def watch() -> None:
            while not done.wait(_TICK):
                _ = self.stopping

        def interrupt(*_: object) -> None:
            self.stopped = "interrupted"
            self.stop[0] = 1
            signal.signal(signal.SIGINT, signal.default_int_handler)

        ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if ours:
            signal.signal(signal.SIGINT, interrupt)
        threading.Thread(target=watch, daemon=True).start()
        try:
            with watching_compiler(self._pause, self._resume):
                yield
        finally:
            done.set()
            if ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    def _pause(self) -> None:
        with self._lock:
            self._paused_at = time.monotonic()
        self.report(COMPILING, 0.0)

    def _resume(self) -> None:
        with self._lock:
            self._started += time.monotonic() - (self._paused_at or time.monotonic())
            self._paused_at = None
