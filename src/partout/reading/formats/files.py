"""Any file of tables as grids: a CSV file, or the sheets of a workbook."""

import os
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from pathlib import Path

from partout.model.errors import Fault, InputError
from partout.reading import limits
from partout.reading.cells.grid import Grid
from partout.reading.findings import Findings
from partout.reading.formats.delimited import csv_grid
from partout.reading.formats.encodings import legacy_text, unicode_text
from partout.reading.formats.workbook import workbook_grids

TEXT_ENDINGS = (".csv", ".tsv", ".txt", ".tab")
WORKBOOK_ENDINGS = (".xlsx", ".xlsm", ".xls", ".ods", ".xlsb")
_WORKBOOK_STARTS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_grids(
    path: str | os.PathLike[str], findings: Findings, *, wanted: Callable[[str], object] = bool
) -> list[Grid]:
    """The one grid of a CSV file, or one for each sheet, empty unless its name is `wanted`. A bad file raises."""
    grids = read_together([Path(path)], findings, wanted=wanted)
    if not grids:
        findings.raise_faults()
    return grids.get(Path(path), [])


def read_together(
    paths: Sequence[Path], findings: Findings, *, wanted: Callable[[str], object] = bool
) -> dict[Path, list[Grid]]:
    """The grids of files that belong together. An unreadable one is reported and left out."""
    grids: dict[Path, list[Grid]] = {}
    texts: dict[Path, str] = {}
    legacy: dict[Path, bytes] = {}
    for path in paths:
        with findings.collecting():
            data = file_bytes(path)
            if is_workbook(data):
                grids[path] = workbook_grids(data, str(path), wanted)
            elif path.suffix.lower() in WORKBOOK_ENDINGS and (path.suffix.lower() != ".xls" or b"<" in data[:20]):
                raise InputError(Fault("This is not a workbook.", "Open it and save it as .xlsx.", str(path)))
            elif (text := unicode_text(data, str(path))) is None:
                legacy[path] = data
            else:
                texts[path] = text
    known = list(texts.values())
    for path, data in legacy.items():
        with findings.collecting():
            texts[path] = legacy_text(data, str(path), findings, alike=list(legacy.values()), known=known)
    for path, text in texts.items():
        with findings.collecting():
            grids[path] = [csv_grid(text, path.stem, str(path))]
    return grids


def is_workbook(data: bytes) -> bool:
    return data.startswith(_WORKBOOK_STARTS)


def file_bytes(path: Path) -> bytes:
    """The whole of a file that is within the limit."""
    try:
        if path.is_dir():
            raise InputError(Fault("This is a folder, where a file is needed.", "Name the file.", str(path)))
        if path.exists() and not path.is_file():
            raise InputError(Fault("This is not an ordinary file.", "Save the data in a file first.", str(path)))
        limits.enforce(path.stat().st_size, limits.FILE_BYTES, "bytes in this file", str(path))
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(Fault("There is no such file or folder.", _nearest_file(path), str(path))) from None
    except (OSError, ValueError) as error:
        if isinstance(error, InputError):
            raise
        reason = getattr(error, "strerror", None) or error
        raise InputError(Fault(f"This cannot be read: {reason}.", "Check its name and access.", str(path))) from None


def _nearest_file(path: Path) -> str:
    beside = [entry.name for entry in path.parent.glob("*")] if path.parent.is_dir() else []
    near = get_close_matches(path.name, [name for name in beside if name != path.name], 1, 0.7)
    return f'Did you mean "{path.with_name(near[0])}"?' if near else "Check the path."
