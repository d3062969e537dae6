"""The one way that Partout writes: all or nothing, and never over a file that is not its own.

Each folder written to holds a hidden record of the checksums of what Partout wrote there. A file is Partout's own
only while it matches the record, so one that the user has since edited is as safe as any other of theirs.
"""

import hashlib
import json
import os
import secrets
import shutil
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple, TypeAlias

from partout.model.errors import Fault, InputError

if sys.platform != "win32":
    import fcntl

Location: TypeAlias = str | os.PathLike[str]
Content: TypeAlias = bytes | str | Callable[[Path], object]
"""Bytes, text (written as UTF-8, line ends untouched), or a function that writes the file at the path it is given."""

RECORD = ".partout"
_FORMAT_VERSION = 1
_FILE_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods", ".csv", ".tsv", ".txt", ".json", ".html", ".pdf")
"""A path that ends in one of these is meant as a file, so it is never made a folder."""


class _Entry(NamedTuple):
    kind: str
    """The set that the file belongs to; empty for a file written by itself."""
    checksums: list[str]
    """Two while the file is being replaced, so that either version is recognised after a power cut."""


def write_folder(folder: Location, files: Mapping[str, Content], *, kind: str) -> None:
    """Write a set of files, by plain name, into `folder`, which is made if need be.

    `kind` names the set, such as "result" or "problem". Unedited files of an earlier set of the same kind that are
    not in this one are removed. Everything else in the folder is left alone.
    """
    folder = Path(folder)
    check_folder(folder, files)
    made = [path for path in (folder, *folder.parents) if not path.exists()]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with _scratch_in(folder) as scratch:
            checksums = {name: _stage(scratch / "new" / name, content) for name, content in files.items()}
            with _locked(folder), _uninterrupted():
                _commit(folder, scratch, checksums, kind)
    except BaseException as error:
        for path in made:
            with suppress(OSError):
                path.rmdir()
        if isinstance(error, OSError):
            fix = "Check for free space, close any of its files that are open, or write somewhere else."
            raise InputError(Fault(f"Nothing was written: {error.strerror or error}.", fix, str(folder))) from error
        raise


def write_file(path: Location, content: Content) -> None:
    """Write one file, making its folder if need be."""
    path = Path(path)
    check_file(path)
    write_folder(path.parent, {path.name: content}, kind="")


def file_ending(path: Path, allowed: tuple[str, ...], fix: str) -> str:
    """The ending that makes `path` a file, or "" for a folder. Raises `InputError` for one that is not allowed."""
    ending = path.suffix.lower()
    if ending not in _FILE_ENDINGS or path.is_dir():
        return ""
    if ending not in allowed:
        raise InputError(Fault(f"This cannot be written as a {ending} file.", fix, str(path)))
    return ending


def check_folder(folder: Location, names: Iterable[str]) -> None:
    """Raise `InputError` now if `write_folder` would refuse these names. Call it before long work."""
    folder = Path(folder)
    nearest = next(path for path in (folder, *folder.absolute().parents) if os.path.lexists(path))
    if not nearest.is_dir():
        raise InputError(Fault("This is a file, where a folder is needed.", "Write somewhere else.", str(nearest)))
    if not os.access(nearest, os.W_OK | os.X_OK):
        raise InputError(Fault("This folder cannot be written to.", "Write somewhere else.", str(nearest)))
    record = _read_record(folder)
    faults = []
    for name in names:
        path = folder / name
        if path.name != name or name in ("..", RECORD):
            faults.append(Fault(f'"{name}" cannot be the name of a file.', "Choose another.", str(folder)))
        elif os.path.lexists(path) and not _is_own(path, record):
            why = "It has changed since Partout wrote it" if name in record else "Partout did not write it"
            faults.append(Fault(f"{why}, so it is not overwritten.", "Move it, or write somewhere else.", str(path)))
    if faults:
        raise InputError(*faults)


def check_file(path: Location) -> None:
    """Raise `InputError` now if `write_file` would refuse this path."""
    path = Path(path)
    if path.is_dir():
        raise InputError(Fault("This is a folder, where a file is needed.", "Add the name of the file.", str(path)))
    check_folder(path.parent, [path.name])


def is_intact(folder: Location, kind: str) -> bool:
    """Whether `folder` holds a set of this kind, whole and just as Partout wrote it."""
    record = _read_record(Path(folder))
    names = [name for name, entry in record.items() if entry.kind == kind]
    return bool(names) and all(len(record[n].checksums) == 1 and _is_own(Path(folder, n), record) for n in names)


def remove_set(folder: Path, kind: str) -> None:
    """Delete the unedited files of a set, and the folder if that leaves nothing in it."""
    if any(entry.kind == kind for entry in _read_record(folder).values()):
        write_folder(folder, {}, kind=kind)
        if list(folder.iterdir()) == [folder / RECORD]:
            (folder / RECORD).unlink()
            folder.rmdir()


@contextmanager
def _scratch_in(folder: Path) -> Iterator[Path]:
    """A hidden folder with ordinary access. On Windows, a file moved out of one of `tempfile`'s stays owner-only."""
    scratch = folder / f"{RECORD}-{secrets.token_hex(6)}"
    scratch.mkdir()
    try:
        yield scratch
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _stage(path: Path, content: Content) -> str:
    path.parent.mkdir(exist_ok=True)
    if callable(content):
        content(path)
    else:
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    with path.open("rb+") as file:
        os.fsync(file.fileno())
    return _checksum(path)


def _commit(folder: Path, scratch: Path, checksums: dict[str, str], kind: str) -> None:
    """Move the staged files into place, or put everything back as it was."""
    # Staging can take long enough for the user to save something here.
    check_folder(folder, checksums)
    before = _read_record(folder)
    dropped = [name for name, entry in before.items() if kind and entry.kind == kind and name not in checksums]
    stale = [name for name in dropped if _is_own(folder / name, before)]
    after = {name: entry for name, entry in before.items() if name not in dropped}
    after |= {name: _Entry(kind, [checksum]) for name, checksum in checksums.items()}
    during = before | {
        name: _Entry(kind, [checksum, *before.get(name, after[name]).checksums]) for name, checksum in checksums.items()
    }

    new, old = scratch / "new", scratch / "old"
    _stage(scratch / "during", _record_text(during))
    _stage(scratch / "after", _record_text(after))
    old.mkdir()
    for name in [RECORD, *checksums, *stale]:
        if (folder / name).exists():
            try:
                os.link(folder / name, old / name)
            except OSError:
                shutil.copy2(folder / name, old / name)

    changed = []
    try:
        for source, name in [(scratch / "during", RECORD), *((new / name, name) for name in checksums)]:
            source.replace(folder / name)
            changed.append(name)
        for name in stale:
            (folder / name).unlink()
            changed.append(name)
        (scratch / "after").replace(folder / RECORD)
    except BaseException:
        for name in reversed(changed):
            if (old / name).exists():
                (old / name).replace(folder / name)
            else:
                (folder / name).unlink()
        raise


def _is_own(path: Path, record: Mapping[str, _Entry]) -> bool:
    if path.name not in record or path.is_symlink() or not path.is_file():
        return False
    return _checksum(path) in record[path.name].checksums


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _read_record(folder: Path) -> dict[str, _Entry]:
    path = folder / RECORD
    if not os.path.lexists(path):
        return {}
    with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
        data = json.loads(path.read_bytes())
        if data["format_version"] == _FORMAT_VERSION:
            return {
                name: _Entry(entry["kind"], list(entry["sha256"]))
                for name, entry in data["written_by_partout"].items()
                if Path(name).name == name
            }
    message = "Partout lists the files it wrote under this name, but cannot read this list."
    raise InputError(Fault(message, "Move it away, or write somewhere else.", str(path)))


def _record_text(record: Mapping[str, _Entry]) -> str:
    files = {name: {"kind": entry.kind, "sha256": entry.checksums} for name, entry in sorted(record.items())}
    return json.dumps({"format_version": _FORMAT_VERSION, "written_by_partout": files}, indent=1) + "\n"


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """Let one writer at a time change the folder, on systems that can lock one."""
    if sys.platform == "win32":
        yield
        return
    handle = os.open(folder, os.O_RDONLY)
    try:
        with suppress(OSError):  # Some network drives have no locks.
            fcntl.flock(handle, fcntl.LOCK_EX)
        yield
    finally:
        os.close(handle)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block is done."""
    held: list[int] = []
    on_main_thread = threading.current_thread() is threading.main_thread()
    numbers = [n for n in (signal.SIGINT, signal.SIGTERM) if on_main_thread and signal.getsignal(n) is not None]
    handlers = {number: signal.signal(number, lambda number, _: held.append(number)) for number in numbers}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for caught in held[:1]:
            signal.raise_signal(caught)
