"""CSV in which users' text stays text: no spreadsheet runs it, and Partout reads it back unchanged."""

import codecs
import csv
import io
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

from partout.reading.cells.text import FORMULA_STARTS, GUARD, is_fragile

Rows = list[list[Any]]
"""A header, then the rows. None is a blank cell."""


class Verbatim(str):
    """Text that needs its guard whatever it looks like, such as a part that is really called "Total"."""


def csv_text(rows: Iterable[Iterable[object]], *, quoted: bool = False) -> str:
    """The rows, header first, as the text of a CSV file. Encode it with `csv_bytes`, or write it with newline=""."""
    text = io.StringIO()
    plain = csv.writer(text, lineterminator="\n")
    quoting = csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL)
    for row in rows:
        cells = [csv_cell(value) for value in row]
        (quoting if quoted or needs_quotes("".join(cells)) else plain).writerow(cells)
    return text.getvalue()


def needs_quotes(text: str) -> bool:
    """Whether a spreadsheet set up for another separator would split a row with this text, unless all is quoted."""
    return ";" in text or "\t" in text or "\r" in text


def csv_bytes(rows: Iterable[Iterable[object]]) -> bytes:
    return encoded([csv_text(rows)])


def encoded(texts: list[str]) -> bytes:
    """The pieces of a CSV file in UTF-8, with the byte-order mark that Excel needs where there is more than ASCII."""
    mark = b"" if all(map(str.isascii, texts)) else codecs.BOM_UTF8
    return b"".join([mark, *(text.encode(errors="backslashreplace") for text in texts)])


def csv_cell(value: object) -> str:
    """None is blank, a number keeps every digit, and text that could be taken for a formula gets an apostrophe."""
    if isinstance(value, str):
        return GUARD + value if isinstance(value, Verbatim) else _guarded(value)
    if isinstance(value, float):
        return repr(float(value) + 0.0).removesuffix(".0")
    return "" if value is None else str(value)


def sheet_text(text: str) -> str:
    """For `write_string` in a sheet that Partout will read again. A formula sign is harmless there."""
    return GUARD + text if isinstance(text, Verbatim) or is_fragile(text) else text


@lru_cache(maxsize=4096)
def _guarded(text: str) -> str:
    return GUARD + text if text.startswith(FORMULA_STARTS) or is_fragile(text) else text
