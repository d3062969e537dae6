"""CSV text as a grid, whichever separator it has."""

import csv
import io
import re
from collections import Counter
from contextlib import suppress
from itertools import islice

from partout.model.errors import Fault, InputError
from partout.reading import limits
from partout.reading.cells.grid import Grid
from partout.reading.formats.ruled import BOX, ruled_rows
from partout.reading.tables.header import SEARCHED_ROWS
from partout.reading.tables.schema import TABLES, heading_keys

_SEPARATORS = ("\t", ";", ",", "|")
"""A tab or a semicolon is seldom there by chance, so each wins a tie with the comma."""
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[,;\t]*(\r\n|\r|\n)', re.IGNORECASE)
_SAMPLE = 100_000
_LARGE = 2_000_000
"""Characters. In a longer text, equal cells share one string, which saves most of the memory."""
_INDENT = re.compile(r"^ *", re.MULTILINE)
_KNOWN = {spelling for columns in TABLES.values() for column in columns for spelling in column.spellings}


def csv_grid(text: str, name: str, source: str) -> Grid:
    declared = _DECLARED.match(text)
    text = text[declared.end() :] if declared else text
    text = text.translate(BOX) if re.search("[│┃║─━═]{5}|[│┃║]\r?\n", text[:_SAMPLE]) else text
    separator = declared[1] if declared else _separator(text[:_SAMPLE])
    lines = max(text.count("\n"), text.count("\r"))
    limits.enforce(lines + text.count(separator), limits.CELLS, "cells", source)
    if not declared and (ruled := ruled_rows(text, source)):
        return Grid(name, source, ruled, indents=_indents(text, len(ruled)))
    try:
        rows = _rows(text, separator, source, strict=True)
    except csv.Error:
        # Text after a closing quotation mark, as in "5" disk, loses nothing if it is let through.
        rows = _rows(text, separator, source, strict=False)
    has_commas = separator != "," or '"' in text
    return Grid(name, source, rows, separator, has_commas=has_commas, indents=_indents(text, len(rows)))


def _indents(text: str, rows: int) -> list[int]:
    indents = list(map(len, _INDENT.findall(text.removesuffix("\n")))) if "\n " in text else []
    return indents if len(indents) == rows else []


def _rows(text: str, separator: str, source: str, *, strict: bool) -> list[list[str]]:
    rows: list[list[str]] = []
    # A StringIO would take four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="surrogatepass")), "utf-8", "surrogatepass", newline="")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    seen: dict[str, str] = {}
    try:
        rows.extend(reader if len(text) < _LARGE else ([*map(seen.setdefault, row, row)] for row in reader))
    except csv.Error as error:
        if strict and "expected after" in str(error):
            raise
        message = "A quotation mark is opened here and never closed, or a cell is far too long."
        raise InputError(Fault(message, 'Remove the mark, or write it twice ("").', source, len(rows) + 1)) from None
    if not strict:
        for number, row in enumerate(rows, 1):
            if any(separator in cell and ("\n" in cell or "\r" in cell) for cell in row):
                message = "A quotation mark here swallows the rows after it."
                raise InputError(Fault(message, 'Remove the mark, or write it twice ("").', source, number))
    return rows


def _separator(sample: str) -> str:
    """The one that brings out the most known headings, and then the most rows of one length."""
    present = [separator for separator in _SEPARATORS if separator in sample]
    if len(present) < 2 and "|" not in present:
        return present[0] if present else ","
    scores = {}
    for separator in present:
        rows: list[list[str]] = []
        with suppress(csv.Error):
            reader = csv.reader(io.StringIO(sample, newline=""), delimiter=separator, skipinitialspace=True)
            rows.extend(row for row in islice(reader, SEARCHED_ROWS) if len(row) > 1)
        known = (
            sum(not _KNOWN.isdisjoint(heading_keys(cell)) for cell in row[:20] if not cell.isdigit()) for row in rows
        )
        scores[separator] = max(known, default=0), max(Counter(map(len, rows)).values(), default=0)
    best = max(scores, key=scores.__getitem__)
    framed = re.search(r"^ *\|.*\|.*\| *\r?$", sample[:5000], re.MULTILINE)
    return "," if best == "|" and not scores[best][0] and not framed else best
