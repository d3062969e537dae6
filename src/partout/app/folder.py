"""The work folder: a folder for each plant, and in it one for each week's problem, results and schedules.

Files are written first and named in `plant.json` afterwards, so a server that is killed leaves no half-done step.
"""

import json
import os
import re
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import asdict, dataclass, field
from itertools import count
from pathlib import Path

from partout.model.errors import Fault, InputError

FORMAT_VERSION = 1
STATE_FILE = "plant.json"

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
"""Devices on Windows, in whichever folder."""
_PLAIN = re.compile(r'(?![. ])[^\x00-\x1f\x7f\ud800-\udfff<>:"/\\|?*]+(?<![. ])')
_LONGEST_NAME = 200
"""In bytes. File systems allow 255."""

_changing = threading.RLock()


class Outdated(InputError):
    """The page asked for a change to something that has changed since it looked."""


@dataclass
class Version:
    """One step of the undo history: a plan from the curve, with the planner's changes."""

    label: str
    result: str
    index: int
    """Of the plan in `result` that it began as."""
    level: float | None = None
    """The service to keep to, also in later rounds; None for the most profitable plan, whatever it serves."""
    schedule: str = ""
    """The file of its lots and disposals; empty while they are that plan's."""
    reference: str = ""
    """Likewise, the schedule whose disposals are trimmed to fit edited lots."""
    pins: list[list[int]] = field(default_factory=list)
    """Product and period, like `typed`."""
    typed: list[list[int]] = field(default_factory=list)

    @property
    def edited(self) -> bool:
        return bool(self.schedule or self.pins)


@dataclass
class Week:
    """One round of planning. Names of files and folders are within `folder`."""

    folder: str
    problem: str = ""
    period: str = ""
    """The first period, in a round that `advance` began."""
    solved: str = ""
    """The checksum of the problem's files when they were last solved."""
    versions: list[Version] = field(default_factory=list)
    position: int = 0
    """Of the current version. Those after it can be redone."""
    studies: dict[str, str] = field(default_factory=dict)
    """The folder of the last study of each kind."""

    def add(self, version: Version) -> None:
        self.versions = [*self.versions[: self.position + 1], version]
        self.position = len(self.versions) - 1


@dataclass
class State:
    name: str
    weeks: list[Week]
    revision: int = 0
    """Rises with each change to the data or the schedule."""
    changed: float = 0.0
    source: str = ""
    """The problem named on the command line, if the plant began as one; and the checksum of its files then."""
    source_checksum: str = ""
    erp: dict[str, str] = field(default_factory=dict)
    """The system and the warehouse for which orders were last written."""

    @property
    def week(self) -> Week:
        return self.weeks[-1]


@dataclass(frozen=True)
class Plant:
    folder: Path

    def read(self) -> State:
        path = inside(self.folder, STATE_FILE)
        try:
            with _changing:  # Windows cannot replace a file that is being read.
                data = json.loads(path.read_bytes())
            if data.pop("format_version") != FORMAT_VERSION:
                raise InputError(Fault("This plant was saved by a newer Partout.", "Upgrade Partout.", str(path)))
            weeks = [Week(**w | {"versions": [Version(**v) for v in w["versions"]]}) for w in data.pop("weeks")]
            _ = weeks[-1].versions and weeks[-1].versions[weeks[-1].position]
            return State(**data, weeks=weeks)
        except InputError:
            raise
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            fix = "Start a new plant from the problem files in its folder."
            raise InputError(Fault("The record of this plant cannot be read.", fix, str(path))) from None

    def write(self, state: State) -> None:
        state.changed = time.time()
        scratch = inside(self.folder, f"{STATE_FILE}.{os.getpid()}")
        with _changing:
            with scratch.open("w", encoding="utf-8") as file:
                file.write(json.dumps({"format_version": FORMAT_VERSION, **asdict(state)}))
                file.flush()
                os.fsync(file.fileno())
            scratch.replace(self.folder / STATE_FILE)

    @contextmanager
    def changing(self, revision: int | None = None, *, revise: bool = True) -> Iterator[State]:
        """The state, saved when the block ends well. It must be at `revision`, if one is given."""
        with _changing:
            state = self.read()
            require_current(state, revision)
            yield state
            state.revision += revise
            self.write(state)

    def path(self, week: Week, name: str) -> Path:
        return inside(self.folder, week.folder, name)

    def new_folder(self, week: Week, stem: str) -> Path:
        return numbered_folder(inside(self.folder, week.folder), stem)

    def new_week(self) -> Week:
        return Week(numbered_folder(self.folder, "week").name)


class WorkFolder:
    def __init__(self, folder: Path) -> None:
        self.folder = folder.expanduser().resolve()
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.folder).close()
        except OSError as error:
            message = f"Work cannot be kept here: {error.strerror}."
            raise InputError(Fault(message, "Give --work another folder.", str(folder))) from None

    def plant(self, key: str) -> Plant:
        if not (is_plain(key) and inside(self.folder, key, STATE_FILE).is_file()):
            raise InputError("This plant is not in the work folder. It may have been moved or renamed.")
        return Plant(self.folder / key)

    def recent(self) -> list[tuple[Plant, State]]:
        """The plants that can be read, the one last worked on first."""
        found = []
        for path in self.folder.glob(f"*/{STATE_FILE}"):
            with suppress(InputError):
                plant = self.plant(path.parent.name)
                found.append((plant, plant.read()))
        return sorted(found, key=lambda pair: -pair[1].changed)

    def new_plant(self, name: str) -> tuple[Plant, State]:
        """An empty plant. It is listed once its state is written."""
        taken = {state.name for _, state in self.recent()}
        name = next(text for k in count(1) if (text := name if k == 1 else f"{name} ({k})") not in taken)
        stem = "-".join(re.findall(r"[^\W_]+", name.lower()))[:40] or "plant"
        plant = Plant(numbered_folder(self.folder, stem, bare=is_plain(stem) and stem != _SCRATCH))
        return plant, State(name, [plant.new_week()])

    def scratch(self, name: str) -> Path:
        """A place for files on their way in or out."""
        return inside(self.folder, _SCRATCH, name)


_SCRATCH = "uploads"


def require_current(state: State, revision: int | None) -> None:
    if revision is not None and revision != state.revision:
        raise Outdated("This plant was changed in another tab, so that was not done. You now see the latest.")


def is_plain(name: str) -> bool:
    """Whether this is a name for one visible file or folder, on every system."""
    return bool(_PLAIN.fullmatch(name)) and not _RESERVED.fullmatch(name) and len(name.encode()) <= _LONGEST_NAME


def inside(folder: Path, *names: str) -> Path:
    """The path below `folder`. Raises `InputError` if a name, or a link on the way, leads out of it."""
    path = folder.joinpath(*names)
    if not all(map(is_plain, names)) or not path.resolve().is_relative_to(folder):
        raise InputError(Fault("This is not in the work folder.", "Use ordinary files, not links.", "/".join(names)))
    return path


def numbered_folder(parent: Path, stem: str, *, bare: bool = False) -> Path:
    """Make a folder that is new, whoever else is making one. With `bare` the first has no number."""
    number = 1
    while True:
        path = parent / (stem if bare and number == 1 else f"{stem}-{number}")
        with suppress(FileExistsError):
            path.mkdir()
            return path
        number += 1
