"""A week's problem: copies of the planner's files, and beside them the table of their choices of columns."""

import hashlib
import shutil
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path

from partout.app.choices import COLUMNS, Row, file_row, for_files, merged, role, table_of
from partout.app.folder import Plant, Week, inside, is_plain
from partout.model.errors import Fault, InputError
from partout.reading import limits
from partout.reading.cells.grid import cell_text
from partout.reading.check import Check, check
from partout.reading.findings import Findings
from partout.reading.formats.files import TEXT_ENDINGS, WORKBOOK_ENDINGS, read_grids
from partout.reading.formats.naming import table_named
from partout.writing.cells import csv_bytes

ENDINGS = (*TEXT_ENDINGS, *WORKBOOK_ENDINGS, ".json")
MAPPING = "mapping.csv"

_Stamp = tuple[tuple[str, int, int], ...]


class ProblemFiles:
    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @classmethod
    def of(cls, plant: Plant, week: Week) -> "ProblemFiles":
        return cls(plant.path(week, week.problem))

    def listed(self) -> list[Path]:
        return [inside(self.folder, path.name) for path in table_files(self.folder) if is_plain(path.name)]

    def tables(self) -> list[Path]:
        return [path for path in self.listed() if not _is_mapping(path)]

    @property
    def path(self) -> Path:
        """What to give to a command: the one workbook that holds the plant, or else the folder."""
        tables = self.tables()
        whole = [path for path in tables if path.suffix.lower() not in TEXT_ENDINGS]
        if len(tables) > 1:
            whole = [path for path in whole if path.suffix.lower() != ".json" and _is_whole_problem(path)]
        return whole[0] if len(whole) == 1 else self.folder

    @property
    def checksum(self) -> str:
        return _checksum(self.folder, self._stamp())

    def checked(self) -> Check | InputError:
        """It is read again only if a file has changed, as when the planner edits the copy."""
        return _checked(self.path, self._stamp())

    def _stamp(self) -> _Stamp:
        return tuple((path.name, path.stat().st_size, path.stat().st_mtime_ns) for path in self.listed())

    @property
    def _mapping(self) -> Path:
        return inside(self.folder, MAPPING if self.path == self.folder else f"{self.path.stem}.{MAPPING}")

    def choices(self) -> list[Row]:
        found = [path for path in self.listed() if _is_mapping(path)]
        try:
            grid = read_grids(found[0], Findings())[0]
        except (IndexError, InputError):
            return []
        rows = ([str(cell_text(cell)).strip() for cell in row] for row in grid.rows if any(row))
        header = next((names for row in rows if "table" in (names := [name.lower() for name in row])), [])
        return [dict(zip(header, row, strict=False)) for row in rows]

    def keep_choices(self, choices: Sequence[Row]) -> None:
        columns = list(dict.fromkeys([*COLUMNS, *(name for row in choices for name in row)]))
        path, scratch = self._mapping, self.folder / ".mapping"
        if choices:
            scratch.unlink(missing_ok=True)
            scratch.write_bytes(csv_bytes([columns, *([row.get(name, "") for name in columns] for row in choices)]))
            scratch.replace(path)
        for other in self.listed():
            if _is_mapping(other) and not (choices and other == path):
                other.unlink()

    def fill(self, files: Sequence[Path], choices: Sequence[Row] = (), earlier: Sequence[Row] = ()) -> None:
        """Copy `files` in. `choices` are kept unless the files bring their own.

        So are `earlier` ones, which were made for other exports, unless these files read better without them.
        """
        for path in files:
            if path.suffix.lower() not in ENDINGS or not is_plain(path.name):
                raise InputError(Fault("Partout cannot read this file.", "Give CSV files or a workbook.", path.name))
            limits.enforce(path.stat().st_size, limits.FILE_BYTES, "bytes in this file", path.name)
            shutil.copyfile(path, self.folder / path.name)
        if (own := [path for path in self.listed() if _is_mapping(path)]) == [self._mapping]:
            return
        tables = self.tables()
        # A file beside a workbook is read only if the mapping names it.
        beside = [path for path in tables if self.path not in (self.folder, path) and table_of(path, ())]
        named = [file_row(table_of(path, ()), path.name, tables) for path in beside]
        self.keep_choices(kept := merged([*named, *(self.choices() if own else for_files(choices, tables))]))
        if more := for_files(earlier, tables):
            errors = self._errors()
            self.keep_choices(merged([*more, *kept]))
            if self._errors() > errors:
                self.keep_choices(kept)

    def _errors(self) -> int:
        return len(checked.faults) if isinstance(checked := self.checked(), InputError) else 0

    def kept_beside(self, new: Sequence[Path], choices: Sequence[Row]) -> list[Path]:
        """The files that `new` ones do not replace."""
        replaced = {role(path, choices) for path in new}
        if self.path.suffix.lower() == ".json" or any(map(_is_whole_problem, new)):
            if "products" in replaced or any(map(_is_whole_problem, new)):
                return []
            raise InputError(Fault("This plant is one JSON file.", "Give all its tables at once, or a whole workbook."))
        return [path for path in self.tables() if role(path, choices) not in replaced]


def table_files(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.glob("*") if path.suffix.lower() in ENDINGS and path.is_file())
    return [path for path in paths if not path.name.startswith((".", "~$"))]


def checksum(files: Sequence[Path]) -> str:
    total = hashlib.sha256()
    for path in files:
        with path.open("rb") as file:
            total.update(path.name.encode(errors="replace") + hashlib.file_digest(file, "sha256").digest())
    return total.hexdigest()


def _is_mapping(path: Path) -> bool:
    return path.name.lower() == MAPPING or path.name.lower().endswith(f".{MAPPING}")


def _is_whole_problem(path: Path) -> bool:
    if path.suffix.lower() not in WORKBOOK_ENDINGS:
        return path.suffix.lower() == ".json"
    return _has_several_tables(path, path.stat().st_mtime_ns)


@lru_cache(maxsize=64)
def _has_several_tables(path: Path, written: int) -> bool:
    try:
        sheets = read_grids(path, Findings(), wanted=lambda _: False)
    except InputError:
        return False
    return sum(table_named(sheet.name) is not None for sheet in sheets) > 2


@lru_cache(maxsize=16)
def _checksum(folder: Path, stamp: _Stamp) -> str:
    return checksum([folder / name for name, *_ in stamp])


@lru_cache(maxsize=2)
def _checked(path: Path, stamp: _Stamp) -> Check | InputError:
    try:
        return check(path)
    except InputError as error:
        return InputError(*error.faults)
