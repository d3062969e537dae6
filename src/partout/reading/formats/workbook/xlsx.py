"""A survey of the sheets of an .xlsx file."""

import posixpath
import re
from collections.abc import Callable
from functools import reduce
from xml.etree.ElementTree import fromstring
from xml.parsers import expat
from zipfile import ZipFile

from partout.reading import limits
from partout.reading.formats.workbook.survey import Place, Survey

_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?(\d{1,10})")
_HIDDEN_ROW = re.compile(rb"""<(?:\w+:)?row [^<>]{0,400}?hidden=["'](?:1|true)["'][^<>]{0,400}""")
_ROW_NUMBER = re.compile(rb""" r=["'](\d{1,9})""")
_NEEDS_A_LOOK = [re.compile(start) for start in (rb"<f[ >/]", rb'"e"', rb"'e'", rb":c[ >]")]
"""A formula, an error or a prefix. Patterns that start with plain text are searched many times faster."""
_UNUSUAL = re.compile(rb"""<c(?:>|\s(?!r="[A-Z]{1,3}\d{1,7}"))""")
_FAR = re.compile(rb"""<c(?:>|\s(?!r="[A-Z]\d{1,6}"))""")
"""A cell beyond Z999999, up to which any sheet is within the limit."""


def survey_xlsx(archive: ZipFile, wanted: Callable[[str], object]) -> dict[str, Survey]:
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}
    main = next(name for name in members if posixpath.basename(name) == "workbook.xml")
    folder = posixpath.dirname(main)
    book = fromstring(archive.read(members[main]))
    links = fromstring(archive.read(members[posixpath.join(folder, "_rels/workbook.xml.rels")]))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    stale = any(calc.get("fullCalcOnLoad") in ("1", "true") for calc in book.iterfind("{*}calcPr"))
    surveys = {}
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        if wanted(name := sheet.get("name", "")):
            target = targets[next(value for key, value in sheet.items() if key.endswith("}id"))]
            path = posixpath.normpath(target if target.startswith(("/", "xl/")) else posixpath.join(folder, target))
            xml = archive.read(members[path.lstrip("/").lower()])
            surveys[name] = _quick(xml) or _Walk(stale).through(xml)
            if b"hidden=" in xml:
                hidden = (_ROW_NUMBER.search(row) for row in _HIDDEN_ROW.findall(xml))
                surveys[name].hidden_rows = [range(int(row[1]) - 1, int(row[1])) for row in hidden if row]
    return surveys


def _quick(xml: bytes) -> Survey | None:
    """The extent of a sheet that has only plain values, without parsing it."""
    if any(pattern.search(xml) for pattern in _NEEDS_A_LOOK):
        return None
    if not _FAR.search(xml):
        last = re.match(rb'<c r="[A-Z](\d+)', xml[xml.rfind(b'<c r="') :][:20])
        return Survey(int(last[1]), _column("Z") + 1) if last else Survey()
    if _UNUSUAL.search(xml):
        return None
    columns = max((_column(letters.decode()) for letters in set(re.findall(rb'<c r="([A-Z]+)', xml))), default=0)
    rows = max(map(int, set(re.findall(rb'<c r="[A-Z]+(\d+)', xml))), default=0)
    # Far cells that are only formatted do no harm, and the walk tells them apart.
    return Survey(rows, columns + 1) if rows * (columns + 1) <= limits.CELLS else None


def _column(letters: str) -> int:
    return reduce(lambda number, letter: 26 * number + ord(letter) - ord("A") + 1, letters.upper(), 0) - 1


class _Walk:
    def __init__(self, stale: bool) -> None:
        self.survey = Survey()
        self.stale = stale
        self.row = self.column = -1
        self.kind = self.value = ""
        self.formula = self.inline = self.in_value = False
        self.zeros: list[Place] = []
        self.calculated = False

    def through(self, xml: bytes) -> Survey:
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(xml, True)
        # Libraries that cannot calculate store 0 for every formula, and ask Excel to recalculate on opening.
        if self.stale and not self.calculated:
            for place in self.zeros:
                self.survey.uncalculated(*place)
        return self.survey

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            at = _REFERENCE.fullmatch(attributes.get("r", ""))
            self.row, self.column = (int(at[2]) - 1, _column(at[1])) if at else (self.row, self.column + 1)
            self.kind, self.value, self.formula, self.inline = attributes.get("t", "n"), "", False, False
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1
        self.formula |= tag == "f"
        self.inline |= tag == "is"
        self.in_value = tag == "v"

    def _text(self, text: str) -> None:
        if self.in_value:
            self.value += text

    def _end(self, tag: str) -> None:
        self.in_value = False
        if tag.rpartition(":")[2] != "c":
            return
        if self.kind == "e":
            self.survey.error(self.row, self.column, self.value)
        elif self.value or self.inline or self.kind == "str":
            self.survey.reach(self.row, self.column)
            if self.formula and self.value == "0":
                self.zeros.append((self.row, self.column))
            else:
                self.calculated |= self.formula
        elif self.formula:
            self.survey.uncalculated(self.row, self.column)
