"""A problem named on the command line, and a path as the user would type it there."""

import os
import shlex
from pathlib import Path

from partout.model.problem import Problem
from partout.reading.api import read


def read_problem(path: Path) -> Problem:
    """Read a problem, and show what the reader warns of."""
    return read(path)


def typed(path: Path) -> str:
    return (
        f'"{path}"'
        if os.name == "nt" and " " in str(path)
        else str(path)
        if os.name == "nt"
        else shlex.quote(str(path))
    )
