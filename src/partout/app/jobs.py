"""Long work, on threads of its own, so that the page stays alive. A plant has one job at a time."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from partout.model.errors import Fault, InputError

_log = logging.getLogger(__name__)


class Stopped(Exception):
    """Raised in a job that was stopped and has nothing to keep."""


@dataclass
class Job:
    kind: str
    title: str
    began: float = field(default_factory=time.time)
    stage: str = ""
    done: float = 0.0
    points: list[tuple[float, float]] = field(default_factory=list)
    """Service level and net cost of the best plans so far."""
    message: str = ""
    faults: tuple[Fault, ...] = ()
    stop: threading.Event = field(default_factory=threading.Event)
    ended: threading.Event = field(default_factory=threading.Event)

    def progress(self, stage: str, done: float) -> None:
        self.stage, self.done = stage, done

    def progress_or_stop(self, stage: str, done: float) -> None:
        """For work that cannot be told to stop, and whose partial figures would mislead."""
        if self.stop.is_set():
            raise Stopped
        self.progress(stage, done)

    def watch(self, points: list[tuple[float, float]]) -> None:
        self.points = points


class Jobs:
    def __init__(self) -> None:
        self._last: dict[Path, Job] = {}
        self._lock = threading.RLock()

    def last(self, plant: Path) -> Job | None:
        return self._last.get(plant)

    def require_idle(self, plant: Path) -> None:
        if (job := self.last(plant)) and not job.ended.is_set():
            raise InputError(Fault(f"Partout is still {job.title.lower()}.", "Wait for it, or stop it."))

    def start(self, plant: Path, kind: str, title: str, work: Callable[[Job], str]) -> None:
        """`work` saves what it finds, and returns a sentence for the planner."""
        with self._lock:
            self.require_idle(plant)
            job = self._last[plant] = Job(kind, title)
        threading.Thread(target=_run, args=(job, work), daemon=True).start()

    def close(self, patience: float) -> None:
        """Stop every job, and give them so many seconds to save what they have."""
        jobs, deadline = list(self._last.values()), time.monotonic() + patience
        for job in jobs:
            job.stop.set()
        for job in jobs:
            job.ended.wait(max(deadline - time.monotonic(), 0))


def _run(job: Job, work: Callable[[Job], str]) -> None:
    try:
        job.message = work(job)
    except Stopped:
        job.message = "Stopped. Nothing has changed."
    except Exception as error:
        job.faults = faults_of(error)
    finally:
        job.ended.set()


def faults_of(error: Exception) -> tuple[Fault, ...]:
    """What to tell the planner of any failure. One that is Partout's own fault is logged in full."""
    if isinstance(error, InputError):
        return error.faults
    if isinstance(error, MemoryError):
        return (Fault("There is not enough memory for this.", "Close other programs, or plan fewer periods."),)
    if isinstance(error, OSError):
        fix = "Check for free space, and close the file if it is open in another program."
        return (Fault(f"{error.strerror or error}.", fix, str(error.filename or "")),)
    _log.error("Partout failed. Please report this:", exc_info=error)
    return (Fault("Partout failed at this. Your work is safe.", "Please report what its terminal window shows."),)
