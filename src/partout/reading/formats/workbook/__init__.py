"""The sheets of an xlsx, xls or ods workbook as grids."""

from collections.abc import Callable
from io import BytesIO
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from partout.model.errors import Fault, InputError
from partout.reading import limits
from partout.reading.cells.grid import Cell, Grid, Unreadable
from partout.reading.cells.numbers import Number, parse_number
from partout.reading.formats.workbook.ods import survey_ods
from partout.reading.formats.workbook.strays import without_spaces
from partout.reading.formats.workbook.survey import Survey, reference
from partout.reading.formats.workbook.xls import survey_xls
from partout.reading.formats.workbook.xlsx import survey_xlsx

_SPARSE = 1_000_000
"""Cells, beyond one for each byte of the file, that show a sheet to reach far past its table."""


def workbook_grids(data: bytes, source: str, wanted: Callable[[str], object]) -> list[Grid]:
    """A grid for each worksheet. One whose name is not `wanted` is not read, and has no rows."""
    try:
        return _grids(data, source, wanted)
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except (PasswordError, PermissionError):
        raise InputError(Fault("This workbook has a password.", "Save a copy without one.", source)) from None
    except BaseException as error:  # A panic in calamine is not an Exception.
        fix = "Open it in a spreadsheet program and save it again as .xlsx."
        raise InputError(Fault("This is not a workbook, or it is damaged.", fix, source)) from error


def _grids(data: bytes, source: str, wanted: Callable[[str], object]) -> list[Grid]:
    by_name = _survey_archive(data, source, wanted) if data.startswith(b"PK") else {}
    if any(survey.rows * survey.columns > _SPARSE + len(data) for survey in by_name.values()):
        data = without_spaces(data)
        by_name = _survey_archive(data, source, wanted)
    in_order = [] if data.startswith(b"PK") else survey_xls(data)
    for name, survey in [*by_name.items(), *(("", survey) for survey in in_order)]:
        limits.enforce_cells(survey.rows, survey.columns, _source(source, name) if name else source)
    grids = []
    with CalamineWorkbook.from_filelike(BytesIO(data)) as book:
        by_name |= dict(zip(book.sheet_names, in_order, strict=False))
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                rows = _rows(book.get_sheet_by_name(sheet.name), by_name[sheet.name]) if wanted(sheet.name) else []
                hidden = sheet.visible != SheetVisibleEnum.Visible
                spans = by_name[sheet.name].hidden_rows if rows else []
                unseen = frozenset(
                    row + 1 for span in spans for row in range(max(span.start, 0), min(span.stop, len(rows)))
                )
                grids.append(Grid(sheet.name, _source(source, sheet.name), rows, hidden=hidden, hidden_rows=unseen))
    return grids


def _source(file: str, sheet: str) -> str:
    return f'{file}, sheet "{sheet}"'


def _survey_archive(data: bytes, source: str, wanted: Callable[[str], object]) -> dict[str, Survey]:
    with ZipFile(BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.enforce(unpacked, limits.UNPACKED_BYTES, "bytes in this workbook when it is unpacked", source)
        # Calamine trusts neither the stated sizes nor any limit, so the sizes must be shown to be true.
        if archive.testzip():
            raise ValueError("a member does not match its checksum")
        names = archive.namelist()
        if "xl/workbook.bin" in names:
            raise InputError(Fault("Binary workbooks (.xlsb) are not read.", "Save it as .xlsx.", source))
        if "content.xml" not in names:
            return survey_xlsx(archive, wanted)
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise PermissionError
        return survey_ods(archive, source)


def _rows(sheet: CalamineSheet, survey: Survey) -> list[list[Cell]]:
    rows: list[list[Cell]] = sheet.to_python(skip_empty_area=False) if sheet.end else []  # type: ignore[assignment]
    for (row, column), cell in survey.unreadable.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = cell
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or survey.merged:
        if top < len(rows) and left < len(rows[top]):
            _unmerge(rows, top, left, min(bottom, len(rows) - 1), right)
    return rows


def _unmerge(rows: list[list[Cell]], top: int, left: int, bottom: int, right: int) -> None:
    """A cell merged downward holds for each row. A number merged across could be meant for each column or for all."""
    value = rows[top][left]
    spread = isinstance(parse_number(value), Number)
    message = f"This cell is merged with {reference(top, left)}, so it has no number of its own."
    for row in rows[top : bottom + 1]:
        if left < len(row):
            row[left] = value
        for column in range(left + 1, min(right + 1, len(row)) if spread else 0):
            row[column] = Unreadable(message, "Unmerge the cells and fill in each.")
