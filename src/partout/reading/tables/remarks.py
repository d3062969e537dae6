"""What stands among the rows of data and is none: units, comments, rules, repeated headers and footers."""

import re
from collections.abc import Iterable, Sequence

from partout.reading.cells.grid import Cell, is_blank
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import COMMENT

_UNITS_LABEL = re.compile(r"|-|units?|uom|[(\[].*[)\]]", re.IGNORECASE)
_RULE = re.compile(r"[+:| ]*+(--|==|__)[-=_+:| ]*+")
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
    names, starts = ({row[k] for row in rows} for k in (key, 0))
    rules = {cell for cell in names | starts if isinstance(cell, str) and (is_blank(cell) or _RULE.match(cell))}
    comments = {cell for cell in starts if isinstance(cell, str) and cell.startswith(COMMENT)}
    repeats = header[key] in names and sum(map(bool, header)) > 1
    return [
        k
        for k, row in enumerate(rows if rules or comments or repeats else ())
        if (repeats and row[key] == header[key] and list(row[: len(header)]) == list(header))
        or (row[0] in comments and not _has_number(row[1:]))
        or (row[key] in rules and all(map(_is_rule, row)))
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
