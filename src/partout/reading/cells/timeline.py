"""The days that each period holds, so that any date falls into one, before them all or after them all."""

import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from partout.reading import limits
from partout.reading.cells.calendars import Calendar, calendars
from partout.reading.cells.dates import STYLES, Moment, Unit, moments
from partout.reading.cells.periods import Matching, Periods
from partout.reading.cells.text import quoted

BEFORE, AFTER = -2, -3
"""Stand for the period of a date outside the horizon."""

_STARTS = re.compile(r"\bw/?[cb]\b|week of|commenc|start|begin|\d.* (-|\u2013|to) .*\d", re.IGNORECASE)
_ENDS = re.compile(r"\bw/?e\b|(?<![a-z])end", re.IGNORECASE)
_TIME = re.compile(r"(?<=\d)[ T]\d\d?:\d\d[\d:.,+\- APMZUTCapm]*$")
_TWO_DIGITS_EACH = re.compile(r"(\d\d)([-/.])(\d\d)\2(\d\d)")
_ISO_WEEK = re.compile(r"\d{4}-?W\d\d")
_MONTHS = {"months": 1, "quarters": 3}
_DAY = timedelta(1)
_YEARS_TRIED = 5
"""For periods that name no year: the commonest years among the dates."""


class Spans(NamedTuple):
    """One way of reading the periods as days."""

    first: list[date]
    last: list[date]
    unit: Unit
    """What the labels name."""
    step: Unit
    by_end: bool = False
    assumed: bool = False
    """Nothing says that the labels are first days, but they are all Mondays."""

    def find(self, day: date) -> int | None:
        """None for a day in a gap between two periods."""
        period = bisect_right(self.first, day) - 1
        if period < 0:
            return BEFORE
        return period if day <= self.last[period] else AFTER if day > self.last[-1] else None


class Placing(NamedTuple):
    matching: Matching
    days: dict[str, date]
    """Of the labels that were placed as dates."""


class Timeline(Periods):
    """The periods of a problem, which also hold the dates between their labels."""

    def __init__(self, labels: Iterable[str], heading: str = "", dates: Sequence[str] = ()) -> None:
        """`dates` are the first or last days of the periods, where the labels are not; `heading` is that of either."""
        super().__init__(labels)
        self._own_column = bool(dates)
        self._labels = list(dates or self.names.names)
        said = [heading, *self._labels[:1]]
        self._by_end = any(map(_ENDS.search, said)) and not any(map(_STARTS.search, self._labels[:1]))
        self._says = self._by_end or any(map(_STARTS.search, said))

    @property
    def has_days(self) -> bool:
        return any(self._spans([]))

    def match(self, labels: Iterable[str]) -> Matching:
        matching = self.place(labels).matching
        outside = {label: self._complaint(label, [], suggest=False) for label, t in matching.found.items() if t < 0}
        found = {label: t for label, t in matching.found.items() if t >= 0}
        return Matching(found, matching.complaints | outside, matching.doubt)

    def _week_doubt(self, found: dict[str, int]) -> str:
        """2027-W01 is ISO's own spelling, so only dates that are all Sundays leave a doubt."""
        weekdays = {day.weekday() for label in found if (day := _day(label, STYLES[0]))}
        return "" if weekdays - {6} and _ISO_WEEK.fullmatch(self._labels[0]) else super()._week_doubt(found)

    def without_times(self, labels: list[str]) -> list[str]:
        """Dates without their time of day, which would make each of a long list a label of its own."""
        timed = {label for label in set(labels) if ":" in label and len(label) < 60} - self.names.exact.keys()
        if not timed or any(":" in name for name in self.names.names):
            return labels
        days = {label: _TIME.sub("", label) for label in timed}
        return [days.get(label, label) for label in labels]

    def place(self, labels: Iterable[str], *, any_label: bool = False) -> Placing:
        """The period of each label, which for a date may be `BEFORE` or `AFTER`; with `any_label`, for a week too."""
        labels = list(dict.fromkeys(labels))
        matching = super().match(labels)
        if not matching.complaints and not self._own_column:
            return Placing(matching, {})
        own = self.names.exact
        readings = _readings([label for label in labels if label not in own], partly=True)
        if any_label:
            outside = {label: day for label in matching.complaints if (day := _first_day(label))}
            readings = [outside | reading for reading in readings or [{}]]
        ways = [
            (spans, reading, {label: t for label, day in reading.items() if (t := spans.find(day)) is not None})
            for reading in readings
            for spans in self._spans(reading.values())
        ]
        fits = [sum(t >= 0 for t in found.values()) for _, _, found in ways]
        ways = [way for way, fit in zip(ways, fits, strict=True) if fit == max(fits)]
        if not ways:
            return Placing(self._advised(matching, readings), {})
        if not matching.complaints and any(found and found.items() <= matching.found.items() for _, _, found in ways):
            return Placing(matching._replace(doubt=""), {})
        spans, days, placed = ways[0]
        agreed = {label: t for label, t in placed.items() if all(found.get(label) == t for _, _, found in ways)}
        complaints = {label: why for label, why in matching.complaints.items() if label not in agreed}
        for label in placed.keys() - agreed.keys():
            complaints[label] = f"{quoted(label)} could be read as more than one date.", "Write it as 2027-01-31."
        found = {label: t for label, t in matching.found.items() if label not in complaints} | agreed
        doubt = "" if self._own_column or spans.unit == "days" else self._week_doubt(matching.found)
        if spans.assumed and any(t >= 0 and days[label] != spans.first[t] for label, t in agreed.items()):
            doubt = f"Each period is taken to start on its date, such as {quoted(self._labels[0])}."
        return Placing(Matching(found, complaints, doubt), days)

    def past(self, labels: Iterable[str]) -> tuple[list[str], dict[str, int]]:
        """The periods that lead up to the first, back to the earliest of these dates, and the one that holds each.

        A date from the first period on is `AFTER`. Where there is no telling, a ValueError has the reason and the fix.
        """
        ways = [
            (spans, reading)
            for reading in _readings(list(dict.fromkeys(labels)))
            for spans in self._spans([max(reading.values()) + k * 366 * _DAY for k in (0, 1)], anywhere=True)
        ]
        if not ways:
            fix = 'Name them as 2027-W01, 2027-01 or "w/c 4 Jan 2027", or give them a column "start date".'
            raise ValueError("These dates cannot be added up, since the periods do not say which days they are.", fix)
        # Of several ways to read the dates, the right one ends close to the plan.
        spans, days = min(ways, key=lambda way: _distance(way[0].first[0], way[1].values()))
        for other in (reading for those, reading in ways if those == spans and reading != days):
            if max(other.values()) < spans.first[0] <= max(other.values()) + 31 * _DAY:
                label = next(label for label in days if days[label] != other[label])
                raise ValueError(f"{quoted(label)} could be read as more than one date.", "Write it as 2027-01-31.")
        starts, earliest = [spans.first[0]], min(days.values())
        while starts[-1] > earliest and len(starts) <= limits.PERIODS + 1:
            if (start := _one_earlier(starts[-1], spans)) is None:
                fix = "Give the history by period."
                raise ValueError("These dates cannot be added up, since the periods differ in length.", fix)
            starts.append(start)
        starts.reverse()
        names = [self._name(start, following - _DAY, spans) for start, following in pairwise(starts)]
        found = {label: max(bisect_right(starts, day) - 1, 0) for label, day in days.items()}
        return names, {label: t if t < len(names) else AFTER for label, t in found.items()}

    def _name(self, first: date, last: date, spans: Spans) -> str:
        if spans.unit == "weeks":
            return f"{first.isocalendar().year}-W{first.isocalendar().week:02}"
        if spans.unit in _MONTHS:
            return f"{first:%Y-%m}" if spans.unit == "months" else f"{first.year}-Q{(first.month + 2) // 3}"
        words = re.match(r"(w/?[cbe]|week [a-z]+) ", self._labels[0], re.IGNORECASE)
        return f"{words[0] if words else ''}{last if spans.by_end else first}"

    def _spans(self, days: Collection[date], *, anywhere: bool = False) -> Iterator[Spans]:
        """Periods that name no year get those in which they hold one of the days, or lie `anywhere` near them."""
        common = [year for year, _ in Counter(day.year for day in days).most_common(_YEARS_TRIED)]
        found = [calendar for calendar in calendars(self._labels) if len(calendar.periods) == len(self._labels)]
        for reading in _readings(self._labels)[1:] if found and found[0].unit == "days" else []:
            periods = (Moment("days", day.year, day.month, day.day) for day in reading.values())
            found.append(Calendar(dict(enumerate(periods)), "days"))
        for calendar in [calendar for calendar in found if calendar.step != "number"] or found:
            dated = all(moment.year for moment in calendar.periods.values())
            for year in [0] if dated else sorted({*common, *(year - 1 for year in common)}):
                with suppress(ValueError, OverflowError):
                    spans = self._as_days(calendar, year)
                    if spans and (dated or anywhere or any(spans.first[0] <= day <= spans.last[-1] for day in days)):
                        yield spans

    def _as_days(self, calendar: Calendar, year: int) -> Spans | None:
        """`year` is that of the first period, where the labels name none. A day that it lacks raises ValueError."""
        unit, step = calendar.unit, calendar.step
        if unit == "number":
            return None
        days: list[date] = []
        for moment in calendar.periods.values():
            day = _start(moment._replace(year=moment.year or year))
            if not moment.year and days and day <= days[-1]:
                year += 1
                day = _start(moment._replace(year=year))
            days.append(day)
        if any(a >= b for a, b in pairwise(days)):
            return None
        if unit != "days" or step == "days":
            return Spans(days, [_moved(day, step, 1) - _DAY for day in days], unit, step)
        month_ends = step in _MONTHS and all((day + _DAY).day == 1 for day in days)
        by_end = self._by_end or (month_ends and not self._says)
        assumed = not (self._says or by_end or (step in _MONTHS and all(day.day == 1 for day in days)))
        if assumed and (len(days) < 2 or any(day.weekday() for day in days)):
            return None
        edges = [day + _DAY * by_end for day in days]
        if step == "weeks" or len(edges) == 1:
            other = [_moved(day, "weeks", -1 if by_end else 1) for day in edges]
        elif by_end:
            other = [_moved(edges[0], step, -1, edges[1] - edges[0]), *edges[:-1]]
        else:
            other = [*edges[1:], _moved(edges[-1], step, 1, edges[-1] - edges[-2])]
        first, following = (other, edges) if by_end else (edges, other)
        return Spans(first, [day - _DAY for day in following], unit, step, by_end, assumed)

    def _advised(self, matching: Matching, readings: list[dict[str, date]]) -> Matching:
        """Where the periods are bare dates, the fix for another date is to say what they are."""
        if self._says or not _readings(self._labels):
            return matching
        fix = 'If the periods are spans of days, name their column "start date" or "end date".'
        dates = readings[0] if readings else {}
        advised = {label: (why[0], fix) for label, why in matching.complaints.items() if label in dates}
        return matching._replace(complaints=matching.complaints | advised)


def _distance(start: date, days: Collection[date]) -> timedelta:
    return abs(start - max(days)) + abs(start - min(days)) / 2


def are_dates(labels: Sequence[str]) -> bool:
    return bool(_readings(labels))


def _readings(labels: Sequence[str], *, partly: bool = False) -> list[dict[str, date]]:
    """The different ways to read all the labels as dates; if `partly`, as many of them as can be."""
    ways = [{label: day for label in labels if (day := _day(label, style))} for style in (*STYLES, "year first")]
    most = max(map(len, ways))
    if not most or (most < len(set(labels)) and not partly):
        return []
    return [way for k, way in enumerate(ways) if len(way) == most and way not in ways[:k]]


def _day(label: str, style: str) -> date | None:
    if style == "year first":
        if not (match := _TWO_DIGITS_EACH.fullmatch(label)):
            return None
        label = f"20{match[1]}-{match[3]}-{match[4]}"
    # No country writes the month first with points.
    month_first = style == "month first" and label.count(".") != 2
    return next((day for moment in moments(label, STYLES[month_first]) if (day := moment.as_date)), None)


def _first_day(label: str) -> date | None:
    """Of a week, month or quarter that names its year."""
    with suppress(ValueError):
        return next((_start(moment) for moment in moments(label, STYLES[0])[:1] if moment.year), None)
    return None


def _start(moment: Moment) -> date:
    year = moment.year or 0
    if moment.unit == "weeks":
        return date.fromisocalendar(year, moment.number, 1)
    return date(year, 3 * moment.number - 2 if moment.unit == "quarters" else moment.number, moment.day or 1)


def _moved(day: date, step: Unit, count: int, otherwise: timedelta = _DAY) -> date:
    if step in _MONTHS and day.day <= 28:
        year, month = divmod(12 * day.year + day.month - 1 + count * _MONTHS[step], 12)
        return date(year, month + 1, day.day)
    return day + count * (7 * _DAY if step == "weeks" else otherwise)


def _one_earlier(start: date, spans: Spans) -> date | None:
    lengths = {last - first + _DAY for first, last in zip(spans.first, spans.last, strict=True)}
    return _moved(start, spans.step, -1, min(lengths)) if len(lengths) == 1 or spans.step in _MONTHS else None
