"""A survey of the sheets of an .ods file."""

from itertools import product
from xml.parsers import expat
from zipfile import ZipFile

from partout.reading import limits
from partout.reading.cells.text import SPREADSHEET_ERROR
from partout.reading.formats.workbook.survey import Survey

_CELLS = ("table:table-cell", "table:covered-table-cell")
_REPEATED_ERRORS = 100
"""Marked along each side of a block of equal error cells, which is enough to stop the reading."""


def survey_ods(archive: ZipFile, source: str) -> dict[str, Survey]:
    """Of every sheet, since calamine loads them all."""
    walk = _Walk()
    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
    parser.CharacterDataHandler = walk.add_text
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    limits.enforce(walk.spaces, limits.UNPACKED_BYTES, "spaces in its cells", source, "Remove them.")
    return walk.surveys


class _Walk:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey()
        self.row = self.column = self.spaces = 0
        self.rows = 1
        self.cell: dict[str, str] = {}
        self.text = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag in _CELLS:
            self.cell, self.text = attributes, ""
        elif tag == "table:table-row":
            self.column, self.rows = 0, int(attributes.get("table:number-rows-repeated", 1))
            if attributes.get("table:visibility") in ("filter", "collapse"):
                self.survey.hidden_rows.append(range(self.row, self.row + self.rows))
        elif tag == "table:table":
            self.survey = self.surveys[attributes.get("table:name", "")] = Survey()
            self.row = 0
        elif tag == "text:s":
            self.spaces += abs(int(attributes.get("text:c", 1)))

    def add_text(self, text: str) -> None:
        self.text = (self.text + text)[:20]

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.rows
        elif tag in _CELLS:
            columns = int(self.cell.get("table:number-columns-repeated", 1))
            self._record(columns)
            self.column += columns

    def _record(self, columns: int) -> None:
        cell, row, column = self.cell, self.row, self.column
        formula = "table:formula" in cell
        if cell.get("calcext:value-type") == "error" or (formula and SPREADSHEET_ERROR.fullmatch(self.text.strip())):
            down, across = min(self.rows, _REPEATED_ERRORS), min(columns, _REPEATED_ERRORS)
            for place in product(range(row, row + down), range(column, column + across)):
                self.survey.error(*place, self.text.strip())
        if formula or self.text.strip() or "office:value-type" in cell:
            self.survey.reach(row + self.rows - 1, column + columns - 1)
        down, across = (int(cell.get(f"table:number-{way}-spanned", 1)) for way in ("rows", "columns"))
        if down * across > 1:
            self.survey.merged.append(((row, column), (row + down - 1, column + across - 1)))
