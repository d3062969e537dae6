"""One job where it runs: solve, and render the result's files, so that the client has only to write them."""

import pickle
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from partout.compiling import watching_compiler
from partout.methods.run import Progress
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.planning.solver import solve
from partout.studies.jobs import own_version, result_of
from partout.writing.result import result_files


class Solved(NamedTuple):
    files: Mapping[str, str | bytes]
    points: tuple[tuple[float, float], ...]
    revenues: tuple[float, ...]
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
    seconds = sum(max(end - start, 0.0) for start, end in zip(starts, ends, strict=False))
    result = result_of("", front)
    return Solved(result_files(front), result.points, result.revenues, front.unreached, seconds)
