"""What passes between the page and a step: the call, and what is answered."""

import math
import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias, TypeVar

from partout.app.folder import Plant, WorkFolder
from partout.app.jobs import Jobs
from partout.model.errors import Fault

Answer: TypeAlias = dict[str, Any]
_T = TypeVar("_T")


class BadCall(Exception):
    """The request is not one that the page makes."""


class Download(NamedTuple):
    name: str
    content: bytes


@dataclass(frozen=True)
class Call:
    """One request, with what every step needs to answer it."""

    work: WorkFolder
    jobs: Jobs
    values: dict[str, Any]

    @property
    def plant(self) -> Plant:
        return self.work.plant(self.get("plant", str))

    @property
    def revision(self) -> int:
        """That of the plant as the page last saw it."""
        return self.get("revision", int)

    def get(self, name: str, kind: type[_T], default: _T | None = None) -> _T:
        value = self.values.get(name, default)
        if type(value) is not kind:
            raise BadCall(f'"{name}" is missing or of the wrong kind.')
        return value

    def number(self, name: str) -> float | None:
        """None if it is left blank."""
        value = self.values.get(name)
        if value is not None and not is_number(value):
            raise BadCall(f'"{name}" is not a number.')
        return None if value is None else float(value)

    def rows(self, name: str, *checks: Callable[[Any], bool]) -> list[list[Any]]:
        """A list of rows, each with one value for each check."""
        rows = self.get(name, list)
        for row in rows:
            fits = isinstance(row, list) and len(row) == len(checks)
            if not (fits and all(check(value) for check, value in zip(checks, row, strict=True))):
                raise BadCall(f'A row of "{name}" is of the wrong kind.')
        return rows


def is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and -1e300 < value < 1e300


def is_text(value: object) -> bool:
    return isinstance(value, str)


def is_below(size: int) -> Callable[[object], bool]:
    return lambda value: type(value) is int and 0 <= value < size


def finite(values: Iterable[float]) -> list[float | None]:
    """JSON has no infinity."""
    return [value if math.isfinite(value) else None for value in map(float, values)]


def without_batch(text: str) -> str:
    """A text that begins with the path of an upload, with just the file's name in its place."""
    return re.sub(r"^.*?[/\\]batch-[0-9a-f-]+[/\\]", "", text)


def shown_faults(faults: Iterable[Fault], folder: Path | None = None) -> list[Answer]:
    """Faults for the page. The planner knows their files by name, not by the `folder` that holds the copies."""

    def short(text: str) -> str:
        return text.replace(f"{folder}{os.sep}", "").replace(str(folder), "") if folder else without_batch(text)

    return [
        {
            "source": short(fault.source),
            "row": fault.row,
            "column": fault.column,
            "message": short(fault.message),
            "fix": short(fault.fix),
        }
        for fault in faults
    ]
