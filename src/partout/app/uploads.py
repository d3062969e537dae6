"""Files from the page. Each comes as a request's body and waits in a batch until a step takes it."""

import re
import shutil
import time
from collections.abc import AsyncIterator, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from partout.app.calls import BadCall
from partout.app.folder import WorkFolder, inside, is_plain
from partout.model.errors import Fault, InputError
from partout.reading import limits

MOST_FILES = 100
"""In one batch. A problem has about a dozen tables."""
_KEPT_SECONDS = 24 * 3600
"""A batch this old was abandoned."""


class TooLarge(InputError):
    """The upload is over a limit."""


async def receive(work: WorkFolder, batch: str, name: str, size: int, body: AsyncIterator[bytes]) -> None:
    """Store one file. `size` is what the sender announced, and is not relied on."""
    if not is_plain(name):
        raise BadCall("This cannot be the name of a file. Rename it.")
    folder = _folder(work, batch)
    _enforce(size, limits.FILE_BYTES, "bytes in this file", name)
    _enforce(len(list(folder.glob("*"))) + 1, MOST_FILES, "files", name)
    folder.mkdir(parents=True, exist_ok=True)
    path = inside(folder, name)
    try:
        with path.open("wb") as file:
            async for chunk in body:
                _enforce(file.tell() + len(chunk), limits.FILE_BYTES, "bytes in this file", name)
                file.write(chunk)
    except BaseException:
        path.unlink(missing_ok=True)
        raise


@contextmanager
def taken(work: WorkFolder, batch: str) -> Iterator[list[Path]]:
    """The files of a batch, which is removed afterwards."""
    folder = _folder(work, batch)
    try:
        if not (files := [inside(folder, path.name) for path in sorted(folder.glob("*"))]):
            raise InputError(Fault("No file arrived.", "Drop it again."))
        yield files
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def clear_abandoned(work: WorkFolder) -> None:
    with suppress(OSError, InputError):
        for folder in work.scratch("batch").parent.glob("batch-*"):
            if time.time() - folder.stat().st_mtime > _KEPT_SECONDS:
                shutil.rmtree(folder)


def _folder(work: WorkFolder, batch: str) -> Path:
    if not re.fullmatch(r"[0-9a-f-]{8,40}", batch):
        raise BadCall("This is not a batch of files.")
    return work.scratch(f"batch-{batch}")


def _enforce(amount: int, limit: int, what: str, name: str) -> None:
    try:
        limits.enforce(amount, limit, what, name)
    except InputError as error:
        raise TooLarge(*error.faults) from None
