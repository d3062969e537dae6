"""A problem named on the command line, the reader's warnings, and a path as the user would type it."""

import os
import shlex
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from partout.cli.screen import say
from partout.model.problem import Problem
from partout.reading.api import read
from partout.reading.findings import InputWarning
from partout.reading.formats.sources import table_named
from partout.reading.result import PROBLEM_FILE, RESULT_FILE


def read_problem(path: Path) -> Problem:
    """Read a problem, or the one that a result folder keeps, and show what the reader warns of."""
    if (path / RESULT_FILE).is_file() and not any(table_named(file.stem) for file in path.iterdir()):
        path /= PROBLEM_FILE
    with showing_warnings():
        return read(path)


@contextmanager
def showing_warnings() -> Iterator[None]:
    """Print warnings about the input as plain lines, without Python's file names."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any, **more: Any) -> None:
        if issubclass(category, InputWarning):
            say(f"Warning: {message}", "yellow", error=True)
        else:
            usual(message, category, *where, **more)

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show
        yield


def typed(path: Path) -> str:
    if os.name == "nt":
        return f'"{path}"' if " " in str(path) else str(path)
    return shlex.quote(str(path))
