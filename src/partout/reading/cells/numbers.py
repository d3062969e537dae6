"""Numbers as people type them: 1.234,50 €, 80%, (3), 1:30, 45 min."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from partout.reading.cells.grid import Cell, Unreadable, cell_text
from partout.reading.cells.text import GUARD, quoted

SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600}
_UNIT_WORDS = {
    "seconds": "s sec secs second seconds",
    "minutes": "m mn min mins minute minutes",
    "hours": "h hr hrs hour hours std",
    "days": "d day days",
    "weeks": "w wk wks week weeks",
    "months": "mo month months",
    "years": "yr year years annual annum",
    "periods": "period periods",
    "pieces": "x pc pcs piece pieces ea each unit units nos stk lot setup",
    "money": "usd eur gbp chf jpy cny rmb inr cad aud nzd sek nok dkk pln czk huf brl mxn zar try rub krw sgd hkd aed "
    "mad kr zł kč ft rs fr r rp rm lei ron tl 元 円 원 euro euros dollar dollars",
    "percent": "% pct percent",
}
UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}

TWO_FACED = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,eE])")
"""1.234 and 1,234 are each a little over one in some countries, and over a thousand in others."""

IN_THOUSANDS = re.compile(
    r"[(\[] ?(in )?(thousands?|['$€£]{0,2} ?(1,?)?000s?|x ?1,?000|[kt] ?([$€£]|eur|usd|gbp|chf)|[$€£] ?k) ?[)\]]",
    re.IGNORECASE,
)
"""In a heading, as in "Setup cost (k€)"."""

_LONGEST = 100
"""No number takes more characters, and the patterns below need not be quick on more."""
_DRESSED = re.compile(r"([^\d.,]*)([\d.,](?:[\d.,' ]*\d)?[.,]?(?:e[-+]?\d{1,3})?)(\D*)")
_GROUPED = r"[1-9]\d{{0,2}}(?:{0}\d{{3}})+|[1-9]\d?(?:{0}\d\d)+{0}\d{{3}}"
_SHAPES = {
    mark: re.compile(
        rf"(\d*|{'|'.join(_GROUPED.format(re.escape(gap)) for gap in gaps)})(?:{re.escape(mark)}(\d*))?(e[-+]?\d+)?"
    )
    for mark, gaps in ((".", ", '"), (",", ". '"))
}
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?(?:h|hrs?|hours?))?")
_TIME_OF_DAY = re.compile(r"(1[0-2]|0?[1-9])(:.*) ([ap])m")
"""How a spreadsheet in the United States shows a duration that it took for a time of day."""
_SPELT_OUT = re.compile(r"(?:pt)?(?:(\d+) ?h[a-z]*,?)? ?(?:(\d+) ?m[a-z]*,?)? ?(?:(\d+) ?s[a-z]*)?")
_HOURS_MINUTES = re.compile(r"(\d+) ?h ?([0-5]\d)")
_SIGNS = str.maketrans({"\u2212": "-", "\u2013": "-", "\u2014": "-", "\u2019": "'"})
_SHEET_EPOCH = datetime(1899, 12, 31)


class Number(NamedTuple):
    value: float
    unit: str = ""
    """One of the values of `UNITS`, or "" for a bare number."""


class TwoFaced(NamedTuple):
    """A number that depends on which decimal mark its writer uses."""

    with_point: Number
    with_comma: Number
    mark: str
    """The one that it has."""


DASH = Number(0.0, "dash")
"""What the accounting format shows for 0, and what people type for "does not apply"."""


def parse_number(cell: Cell) -> Number | TwoFaced | Unreadable | None:
    """The number in a cell; None for an empty one."""
    if isinstance(cell, int | float) and not isinstance(cell, bool):
        return Number(float(cell))
    if isinstance(cell, time):
        cell = datetime.combine(_SHEET_EPOCH, cell.replace(tzinfo=None))
    if isinstance(cell, date) and cell.year <= 1900 and cell.month in (12, 1, 2):
        # A duration of a day or more in a cell formatted as a time of day. 24:00 comes as a bare date.
        cell = datetime.combine(cell, cell.time() if isinstance(cell, datetime) else time()) - _SHEET_EPOCH
    if isinstance(cell, timedelta):
        return Number(cell.total_seconds(), "seconds")
    text = cell_text(cell)
    if isinstance(text, Unreadable):
        return text
    if not isinstance(cell, str | bool):
        return Unreadable(f"This is the date {text}, not a number.", "Format the cell as a number and type it again.")
    if not text:
        return None
    plain = _plain(text)
    found = (_duration(plain) or _dressed(plain)) if len(plain) <= _LONGEST else None
    return found or Unreadable(f"{quoted(text)} is not a number.", "")


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove: "," for 1,5 or 1.234.567, and "." for 1.5 or 1,234,567."""
    marks = set()
    for cell in cells:
        if isinstance(cell, str) and ("." in cell or "," in cell) and len(cell) <= _LONGEST:
            match = _DRESSED.fullmatch(_plain(cell))
            if match and _dressed(match[0]):
                fits = [mark for mark in _SHAPES if _value(match[2], mark) is not None]
                marks.update(fits if len(fits) == 1 else [])
    return marks


def heading_unit(heading: str) -> str:
    """The unit that a heading states, as in "Setup time (min)", "capacity_hours" or "Overtime cost, €/h"."""
    words = re.findall(r"[^\W\d_]+|%", unicodedata.normalize("NFKC", heading).casefold().replace("(s)", " sec "))
    units = [UNITS[word] for word in words if UNITS.get(word) not in (None, "money", "pieces")]
    # In "hours per week" the first word is the unit.
    return units[0] if units else ""


def _plain(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).casefold().split()).removeprefix(GUARD)


def _duration(text: str) -> Number | None:
    if match := _TIME_OF_DAY.fullmatch(text):
        text = f"{int(match[1]) % 12 + 12 * (match[3] == 'p')}{match[2]}"
    if match := _CLOCK.fullmatch(text):
        days, hours, minutes, seconds = (float((part or "0").replace(",", ".")) for part in match.groups())
        return Number(((days * 24 + hours) * 60 + minutes) * 60 + seconds, "seconds")
    if match := _HOURS_MINUTES.fullmatch(text):
        return Number(float(match[1]) * 3600 + float(match[2]) * 60, "seconds")
    match = _SPELT_OUT.fullmatch(text)
    if match and sum(map(bool, match.groups())) >= (1 if text.startswith("pt") else 2):
        hours, minutes, seconds = (float(part or 0) for part in match.groups())
        return Number((hours * 60 + minutes) * 60 + seconds, "seconds")
    return None


def _dressed(text: str) -> Number | TwoFaced | None:
    """Digits with a sign, a currency or a unit around them."""
    text = "".join(" eur " if unicodedata.category(char) == "Sc" else char for char in text)
    text = re.sub(r"\b(?:us|ca?|au?|nz|hk|s|r|mx) eur |\b(?:rs|fr|kr)\.", " eur ", text).strip()
    text = re.sub(r"(?<=\d)[.,]--?(?= |$)", "", text)
    if text.replace("eur", "").strip() in ("-", "--"):
        return DASH
    match = _DRESSED.fullmatch(text)
    if not match:
        return None
    before, digits, after = match.groups()
    negative = "-" in before + after or ("(" in before and ")" in after)
    words = re.sub(r"[-+()/]|\bper\b", " ", f"{before} {after.removesuffix('.')}").split()
    units = [UNITS.get(word) for word in words]
    if None in units or any(UNITS[word] != "money" for word in words if word in before.split() and word != "%"):
        return None
    stated = [unit for unit in units if unit and unit not in ("money", "pieces")]
    if len(stated) > 1 and units[0] not in SECONDS:
        return None
    unit = stated[0] if stated else units[0] if units else ""
    values = [_value(digits, mark) for mark in _SHAPES]
    found = [Number(-value if negative else value, unit or "") for value in values if value is not None]
    if len(found) == 2 and found[0] != found[1]:
        return TwoFaced(found[0], found[1], "." if "." in digits else ",")
    return found[0] if found else None


def _value(digits: str, mark: str) -> float | None:
    match = _SHAPES[mark].fullmatch(digits)
    if not match or not (match[1] or match[2]):
        return None
    whole = "".join(filter(str.isdigit, match[1]))
    return float(f"{whole or 0}.{match[2] or 0}{match[3] or ''}")
