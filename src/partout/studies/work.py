"""One job where it runs: solve, and render the result's files, so that the client has only to write them."""

import pickle
import tempfile
import time
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from partout.jit import watching_compiler
from partout.methods.run import Progress
from partout.model.errors import InputError
from partout.model.plan import standing
from partout.model.problem import Problem
from partout.planning.solver import solve
from partout.studies.jobs import own_version
from partout.writing.result import FILES, save_result


class Solved(NamedTuple):
    files: dict[str, bytes]
    points: list[tuple[float, float]]
    unreached: tuple[float, ...]
    seconds: float


def task(problem: Problem, options: Mapping[str, Any]) -> bytes:
    """What is sent to a worker. The version is read first, as another one may not understand the rest."""
    return f"{own_version()}\n".encode() + pickle.dumps((problem, dict(options)))


def answer(task: bytes) -> bytes:
    """A pickled `Solved`, or `InputError`."""
    wanted, _, content = task.partition(b"\n")
    if wanted.decode() != own_version():
        raise RuntimeError(f"The worker has Partout {own_version()}. Install {wanted.decode()} on every worker.")
    problem, options = pickle.loads(content)
    # Unpickled arrays are writable, and the kernels are compiled for read-only ones.
    return pickle.dumps(attempt(replace(problem), options))


def attempt(problem: Problem, options: Mapping[str, Any], progress: Progress | None = None) -> Solved | InputError:
    starts: list[float] = []
    ends: list[float] = []
    try:
        with watching_compiler(lambda: ends.append(time.monotonic()), lambda: starts.append(time.monotonic())):
            starts.append(time.monotonic())
            front = solve(problem, **options, progress=progress)
            ends.append(time.monotonic())
    except InputError as error:
        return error
    if front.stopped == "interrupted":
        raise KeyboardInterrupt
    with tempfile.TemporaryDirectory(prefix="partout-") as scratch:
        save_result(front, scratch)
        files = {name: Path(scratch, name).read_bytes() for name in FILES}
    seconds = sum(max(end - start, 0.0) for start, end in zip(starts, ends, strict=False))
    return Solved(files, [standing(plan) for plan in front], front.unreached, seconds)
