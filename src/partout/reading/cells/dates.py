"""What the label of a period could mean: a number, a week, a month, a quarter or a day."""

import re
import unicodedata
from contextlib import suppress
from datetime import date, timedelta
from functools import lru_cache
from typing import Literal, NamedTuple

Unit = Literal["number", "days", "weeks", "months", "quarters"]
Style = Literal["day first", "month first"]
"""How to take 01/02/2027. With "day first", Jan-27 is a month, as Excel shows it; otherwise it is a day."""
STYLES: tuple[Style, ...] = ("day first", "month first")


class Moment(NamedTuple):
    unit: Unit
    year: int | None
    number: int
    """The week, month or quarter; for a day, its month."""
    day: int = 0

    @property
    def as_date(self) -> date | None:
        return date(self.year, self.number, self.day) if self.unit == "days" and self.year else None


_MONTH_NAMES = (
    "january januar janvier enero gennaio janeiro januari janner",
    "february februar fevrier febrero febbraio fevereiro februari",
    "march marz mrz maerz mars marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: month
    for month, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in (3, 4, None)
    if name[:length] != "jui"
}
_UNIT_WORDS: dict[Unit, str] = {
    "number": "p t per period periode periodo bucket day d",
    "weeks": "w wk week cw kw woche s sem semaine semana settimana v vecka uge",
    "months": "m mo month monat mois mes",
    "quarters": "q qtr quarter quartal",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split()}
_FILLER_WORDS = (
    "st nd rd th er of de no nr fy calendar demand forecast supply qty quantity mon tue tues wed thu thur thurs fri "
    "sat sun monday tuesday wednesday thursday friday saturday sunday"
)
_FILLERS = frozenset(_FILLER_WORDS.split())
_TIME_OF_DAY = re.compile(r"[ t]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([ap]m|z|utc|[-+]\d\d:?\d\d)?$")
_WEEK_OF = re.compile(r"^(w/?[cbe]|(week|wk) (of|commencing|starting|beginning|ending))\b")
_WEEKDAY = re.compile(
    r"^(mo|di|mi|do|fr|sa|so|lu|lun|ma|(mon|diens|donners|frei|sams|sonn)tag|mittwoch|(lun|mar|mercre|jeu|vendre|same)di"
    r"|dimanche|lunes|martes|miercoles|jueves|viernes|sabado|domingo|lunedi|maandag)\b[., ]+(?=\d+\W+\w)"
)
_JOINT = re.compile(r" [-\u2013\u2014] | to |[\u2013(),:\n]|(?<=-\d\d)/(?=\d{4}-)")
_LONGEST_RANGE = 31
"""Days. A longer range is more likely a column of sums than a period."""
_SERIALS = range(30_000, 80_000)
"""Spreadsheet day numbers from 1982 to 2119."""
_YEARS = range(1900, 2200)
_LONGEST = 60


@lru_cache(maxsize=1 << 16)
def moments(label: str, style: Style) -> tuple[Moment, ...]:
    """The meanings of a label, the likeliest first; none if it is only a name."""
    if len(label) > _LONGEST:
        return ()
    text = "".join(c for c in unicodedata.normalize("NFKD", label.casefold()) if not unicodedata.combining(c)).strip()
    return _single(text, style) or _single(_WEEKDAY.sub("", text), style) or _compound(text, style)


def _compound(text: str, style: Style) -> tuple[Moment, ...]:
    """A week with its date, as in "W1 (4 Jan)", or a range of days, which goes by its first."""
    pieces = [_single(piece.strip(), style) for piece in _JOINT.split(text) if piece.strip()]
    days = [moment for piece in pieces for moment in piece if moment.unit == "days"]
    if not all(pieces) or not days:
        return ()
    first, last = (date(2000, day.number, day.day) for day in (days[0], days[-1]))
    weeks = [piece[0] for piece in pieces if piece[0].unit == "weeks"]
    if (last - first).days % 366 > _LONGEST_RANGE or len(weeks) > 1 or len(weeks) + len(days) < len(pieces):
        return ()
    year = days[0].year or (days[-1].year and days[-1].year - (first > last))
    return tuple(filter(_exists, [days[0]._replace(year=year), *weeks]))


def _single(text: str, style: Style) -> tuple[Moment, ...]:
    text = re.sub(r"^(\d+)[.,]0$", r"\1", _WEEK_OF.sub("", _TIME_OF_DAY.sub("", text)))
    text = re.sub("[年月日년월일]", " ", text)
    tokens = [token for token in re.findall(r"[0-9]+|[^\W0-9_]+", text) if token not in _FILLERS]
    words = [token for token in tokens if not token.isascii() or not token.isdigit()]
    digits = [token for token in tokens if token not in words]
    if not words:
        found = [] if text.startswith("-") else _from_digits(digits, style)
    elif len(words) == 1 and words[0] in _MONTHS:
        found = _with_month_name(_MONTHS[words[0]], digits, tokens[0] == words[0], style)
    elif len(words) == 1 and words[0] in _UNITS:
        found = _with_unit(_UNITS[words[0]], digits, tokens[0] == words[0])
    else:
        found = []
    return tuple(filter(_exists, found))


def _from_digits(digits: list[str], style: Style) -> list[Moment]:
    numbers = list(map(int, digits))
    lengths = list(map(len, digits))
    if len(digits) == 1:
        (number,) = numbers
        found = [Moment("number", None, number)]
        if number in _SERIALS:
            day = date(1899, 12, 30) + timedelta(number)
            found.append(Moment("days", day.year, day.month, day.day))
        if lengths == [6]:
            found += _from_digits([digits[0][:4], digits[0][4:]], style)
        if lengths == [8]:
            found.append(Moment("days", number // 10_000, number // 100 % 100, number % 100))
        return found
    if len(digits) == 2 and 4 in lengths:
        year, number = numbers if lengths[0] == 4 else numbers[::-1]
        return [Moment("months", year, number), Moment("weeks", year, number)]
    if len(digits) == 3 and lengths[0] == 4:
        return [Moment("days", numbers[0], numbers[1], numbers[2])]
    if len(digits) not in (2, 3):
        return []
    day_number, month = numbers[:2] if style == "day first" else numbers[1::-1]
    if len(digits) == 3:
        return [Moment("days", _year(digits[2]), month, day_number)]
    return [Moment("days", None, month, day_number), Moment("months", _year(digits[1]), numbers[0])]


def _with_month_name(month: int, digits: list[str], leads: bool, style: Style) -> list[Moment]:
    if not digits:
        return [Moment("months", None, month)]
    if len(digits) == 1:
        as_month, as_day = Moment("months", _year(digits[0]), month), Moment("days", None, month, int(digits[0]))
        return [as_month, as_day] if leads and style == "day first" else [as_day, as_month]
    day, year = digits[1::-1] if len(digits[0]) == 4 else digits[:2]
    return [Moment("days", _year(year), month, int(day))] if len(digits) == 2 else []


def _with_unit(unit: Unit, digits: list[str], leads: bool) -> list[Moment]:
    if len(digits) == 1:
        return [Moment(unit, None, int(digits[0]))]
    if len(digits) != 2 or unit == "number":
        return []
    year, number = digits if len(digits[0]) == 4 or (not leads and len(digits[0]) == 2) else digits[::-1]
    return [Moment(unit, _year(year), int(number))]


def _year(digits: str) -> int:
    """0, which no moment can have, for digits that are no year."""
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    return int(digits) if len(digits) == 4 else 0


def _exists(moment: Moment) -> bool:
    if moment.year is not None and moment.year not in _YEARS:
        return False
    if moment.unit == "days":
        with suppress(ValueError, OverflowError):
            return bool(date(moment.year or 2000, moment.number, moment.day))
        return False
    return moment.year is None or 1 <= moment.number <= {"weeks": 53, "months": 12, "quarters": 4}[moment.unit]
