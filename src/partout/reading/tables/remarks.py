"""What stands among the rows of data and is none: units, comments, rules, repeated headers and footers."""

import re
from collections.abc import Iterable, Sequence

from partout.reading.cells.grid import Cell, is_blank
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import COMMENT

_UNITS_LABEL = re.compile(r"|-|units?|uom|[(\[].*[)\]]", re.IGNORECASE)
_RULE = re.compile(r"-{3,}|={3,}")
_SIGN_OFF = re.compile(
    r"(source|notes?): |(exported|printed|generated|created) (by|on|at|from)\b"
    r"|page \d+ of \d+$|\(?\d+ (rows|records)\b",
    re.IGNORECASE,
)


def units_row(row: Sequence[Cell], key: int, other_names: Iterable[int]) -> list[str]:
    """The texts of a first row that gives units, or else nothing. `key` is the column that names the rows."""
    texts = [str(cell).strip() for cell in row]
    labelled = _UNITS_LABEL.fullmatch(texts[key]) and not any(texts[k] for k in other_names)
    return texts if labelled and not _has_number(row) and any(texts[:key] + texts[key + 1 :]) else []


def remarks(rows: Sequence[Sequence[Cell]], header: Sequence[Cell], key: int) -> list[int]:
    """The comments, the repeats of the header, and the rows of spaces or of dashes."""
    return [
        k
        for k, row in enumerate(rows)
        if (row[key] == header[key] and sum(map(bool, header)) > 1 and list(row[: len(header)]) == list(header))
        or (isinstance(start := row[0], str) and start.startswith(COMMENT) and not _has_number(row[1:]))
        or (isinstance(name := row[key], str) and not name.strip() and all(map(is_blank, row)))
        or (isinstance(name, str) and name[:3] in ("---", "===") and all(map(_is_rule, row)))
    ]


def footer(rows: Sequence[Sequence[Cell]], row_numbers: Sequence[int]) -> range:
    """Sentences, each alone in its row, that an empty row or their wording sets apart from the data."""
    start = top = len(rows)
    while top > 1:
        filled = [cell for cell in rows[top - 1] if not is_blank(cell)]
        text = filled[0] if len(filled) == 1 and isinstance(filled[0], str) else ""
        signs_off = _SIGN_OFF.match(text)
        if not (signs_off or text.count(" ") >= 2 or ":" in text) or Periods([]).resembles(text):
            break
        top -= 1
        if signs_off or row_numbers[top] - row_numbers[top - 1] > 1:
            start = top
    return range(start, len(rows))


def _is_rule(cell: Cell) -> bool:
    return is_blank(cell) or bool(_RULE.fullmatch(str(cell).strip()))


def _has_number(cells: Iterable[Cell]) -> bool:
    return any(not isinstance(cell, str) or re.match(r"\W{0,3}\d", cell) for cell in cells)
