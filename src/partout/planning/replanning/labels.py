"""Names for the periods after a problem's last, in the style of those that it has."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, timedelta
from itertools import accumulate, count, pairwise
from statistics import mode

_DAY_FORMATS = (
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y%m%d",
    "%d/%m/%Y",
    "%m/%d/%Y",
    "%d.%m.%Y",
    "%d-%m-%Y",
    "%d/%m/%y",
    "%m/%d/%y",
)
_WORDY_FORMATS = ("%d.%m.%y", "%d %b %Y", "%d-%b-%Y", "%d-%b-%y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")
_MONTH_FORMATS = ("%Y-%m", "%Y/%m", "%Y%m", "%m/%Y", "%m.%Y", "%m-%Y", "%Y-M%m", "%YM%m", "%b %Y", "%B %Y", "%b-%Y")
_SHORT_FORMATS = ("%b-%y", "%b %y", "%Y %b", "%b", "%B")
_YEARLESS_FORMATS = ("%d %b", "%d-%b", "%b %d", "%d %B", "%B %d")
_WEEK_OF = re.compile(r"(w/?[cbe]|week \w+) ", re.IGNORECASE)
_LAST_NUMBER = re.compile(r"(.*?)(\d{1,9})(\D*)", re.DOTALL)
_YEAR_FIRST = re.compile(r"(?P<a>\D*)(?P<year>(?:19|20)\d\d)(?P<b>\D*)(?P<number>\d\d?)(?P<c>\D*)")
_YEAR_LAST = re.compile(r"(?P<a>\D*)(?P<number>\d\d?)(?P<b>\D+)(?P<year>(?:19|20)\d\d)(?P<c>\D*)")


def following(labels: Sequence[str], number: int, taken: Collection[str] = ()) -> tuple[str, ...]:
    """So many names to come after `labels`, which are in time order. None of them is among those, or `taken`."""
    used, found = {*labels, *taken}, list[str]()
    recent = labels[-14:]
    ways: tuple[Callable[[Sequence[str]], Iterator[str] | None], ...] = _dates, _within_years, _numbers
    names = next(filter(None, (way(recent) for way in ways)), (f"{labels[-1]} +{k}" for k in count(1)))
    for name, _ in zip(names, range(number), strict=False):
        # Without a year, a month comes round again.
        found.append(next(n for k in count(1) if (n := name if k == 1 else f"{name} ({k})") not in used))
        used.add(found[-1])
    return tuple(found)


def _dates(labels: Sequence[str]) -> Iterator[str] | None:
    """Of the formats that fit, the one with the most even steps: 01/02 and 01/03 are months as well as days."""
    fitting, words = [], _WEEK_OF.match(labels[-1])
    prefix = words[0] if words else ""
    for style in (*_DAY_FORMATS, *_WORDY_FORMATS, *_MONTH_FORMATS, *_SHORT_FORMATS, *_YEARLESS_FORMATS):
        with suppress(ValueError):
            texts = [re.sub(r" \(\d+\)$", "", label.removeprefix(prefix)) for label in labels]
            days = _read(texts, style)
            steps = [(b - a).days for a, b in pairwise(days)]
            if all(day.year >= 1900 for day in days) and (style in ("%b", "%B") or min(steps, default=1) > 0):
                fitting.append((max(steps, default=1) / max(min(steps, default=1), 1), style, days))
    if not fitting:
        return None
    _, style, days = min(fitting, key=lambda fit: round(fit[0]))
    ahead = (day.strftime(style) for day in _days_after(days, by_month="%d" not in style))
    padded = not any(re.search(r"\b\d\b", text) for text in texts)
    return (prefix + (text if padded else re.sub(r"\b0(?=\d\b)", "", text)) for text in ahead)


def _read(texts: list[str], style: str) -> list[date]:
    """Raises `ValueError` if they are not in this style."""
    if style == "%Y%m%d" and any(len(text) != 8 for text in texts):
        raise ValueError("202651 is a week, not the first of May.")
    if style not in _YEARLESS_FORMATS:
        return [datetime.strptime(text, style).date() for text in texts]
    # Any leap year reads 29 Feb. Without that day, the years are taken to have none.
    days = [datetime.strptime(f"{text} 2000", f"{style} %Y").date() for text in texts]
    years = list(accumulate((later < day for day, later in pairwise(days)), initial=0))
    leap = next((year for year, day in zip(years, days, strict=True) if (day.month, day.day) == (2, 29)), -1)
    return [day.replace(year=2000 + year - leap) for year, day in zip(years, days, strict=True)]


def _days_after(days: list[date], *, by_month: bool) -> Iterator[date]:
    last = days[-1]
    at_month_end = all((day + timedelta(1)).day == 1 for day in days)
    if by_month or (len(days) > 1 and (at_month_end or len({day.day for day in days}) == 1)):
        months = mode([(b.month - a.month) % 12 or 12 for a, b in pairwise(days)] or [1])
        for k in count(1):
            year, month = divmod(12 * last.year + last.month + k * months, 12)
            end = date(year, month + 1, 1) - timedelta(1)
            yield end if at_month_end else end.replace(day=min(last.day, end.day))
    step = mode([(b - a).days for a, b in pairwise(days)] or [7])
    # Days of the week that were skipped, such as Sundays, are skipped again.
    worked = {day.weekday() for day in days} if step == 1 and (last - days[0]).days >= 7 else range(7)
    yield from (day for k in count(1) if (day := last + timedelta(k * step)).weekday() in worked)


def _within_years(labels: Sequence[str]) -> Iterator[str] | None:
    """Such as 2027-W52, KW 3/2027 or Q4 2027."""
    match = _YEAR_FIRST.fullmatch(labels[-1]) or _YEAR_LAST.fullmatch(labels[-1])
    if not match:
        return None
    a, b, c = match["a"], match["b"], match["c"]
    letters = (a + b + c).lower()
    usual = 4 if "q" in letters else 12 if re.search(r"\bm|p", letters) else 0
    numbers = [found["number"] for label in labels if (found := match.re.fullmatch(label))]
    width = min(map(len, numbers))

    def names(year: int, number: int) -> Iterator[str]:
        while True:
            last = max(usual, *map(int, numbers)) if usual else date(year, 12, 28).isocalendar().week
            year, number = (year + 1, 1) if number >= last else (year, number + 1)
            first, second = (year, f"{number:0{width}}")[:: 1 if match.re is _YEAR_FIRST else -1]
            yield f"{a}{first}{b}{second}{c}"

    return names(int(match["year"]), int(match["number"]))


def _numbers(labels: Sequence[str]) -> Iterator[str] | None:
    if not (match := _LAST_NUMBER.fullmatch(labels[-1])):
        return None
    before, digits, after = match.groups()
    width = len(digits) if digits.startswith("0") else 1
    return (f"{before}{number:0{width}}{after}" for number in count(int(digits) + 1))
