"""Matching the periods of one table to those of the periods table, which may spell them another way.

A label alone is often ambiguous (01/02/2027), so the labels of a table are read together: every way of reading
them is tried, and those that fit best must agree.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

from partout.reading.dates import STYLES, Moment, Style, Unit, moments
from partout.reading.names import Names, loose
from partout.reading.text import quoted

_UNITS: tuple[Unit, ...] = ("days", "months", "weeks", "quarters", "number")


class Matching(NamedTuple):
    found: dict[str, int]
    complaints: dict[str, tuple[str, str]]
    """For each label that was not found, why not and the fix."""
    doubt: str = ""
    """An assumption that the user should hear of."""


class _Calendar:
    """One way of reading the periods table."""

    def __init__(self, periods: dict[int, Moment], unit: Unit) -> None:
        self.periods, self.unit = periods, unit
        self.step = self._step()
        self._index: dict[Moment, list[int]] = defaultdict(list)
        for period, moment in periods.items():
            for alias in self._aliases(moment):
                self._index[alias].append(period)
                if alias.year is not None:
                    self._index[alias._replace(year=None)].append(period)

    def _step(self) -> Unit:
        """How long a period is; "number" if there is no telling."""
        days = [moment.as_date for moment in self.periods.values()]
        if self.unit != "days":
            return self.unit
        gaps = [abs((b - a).days) for a, b in pairwise(days) if a and b]
        lengths: dict[Unit, range] = {
            "days": range(1, 2),
            "weeks": range(6, 9),
            "months": range(27, 34),
            "quarters": range(88, 95),
        }
        fitting = (unit for unit, length in lengths.items() if gaps and min(gaps) in length)
        step = next(fitting, "number")
        # Four-week periods are not months.
        return "number" if step == "months" and len(gaps) > 1 and set(gaps) == {28} else step

    def _aliases(self, moment: Moment) -> list[Moment]:
        if moment.unit != "days":
            return [moment]
        return [moment, *(span for span in _spans(moment) if self.step == span.unit or len(self.periods) == 1)]

    @cached_property
    def backward_steps(self) -> list[int]:
        """The periods that come before the one listed above them, other than at the turn of a year."""
        return [
            later
            for (_, a), (later, b) in pairwise(self.periods.items())
            if (b.year or 0, b.number, b.day) < (a.year or 0, a.number, a.day) and not _is_new_year(a, b)
        ]

    def find(self, meanings: Sequence[Moment]) -> list[int]:
        for moment in meanings:
            options = [moment]
            if moment.unit == "days":
                # A date does not say whether its week starts or ends on it, so it finds only a week by name.
                options += [span for span in _spans(moment) if span.unit != "weeks" or self.unit == "weeks"]
            elif moment.unit == "number":
                options.append(Moment(self.step, None, moment.number))
            elif self.unit == "number" and moment.year is None:
                options.append(Moment("number", None, moment.number))
            for option in options:
                undated = self._index.get(option._replace(year=None), [])
                if found := self._index.get(option) or [t for t in undated if self.periods[t].year is None]:
                    return found
        return []


class Periods:
    """The periods of a problem."""

    def __init__(self, labels: Iterable[str]) -> None:
        self.names = Names(labels, "period")

    def __len__(self) -> int:
        return len(self.names)

    def resembles(self, label: str) -> bool:
        """Whether a heading is a period, be it one of these or not."""
        return bool(self.names.matches(label)) or any(moments(label, style) for style in STYLES)

    @property
    def length(self) -> str:
        """ "days", "weeks", "months" or "quarters" where the labels show it, or else ""."""
        steps = {calendar.step for calendar in self._calendars} - {"number"}
        return steps.pop() if len(steps) == 1 else ""

    @property
    def out_of_order(self) -> int | None:
        """The first period that is earlier than the one before it."""
        backward = [calendar.backward_steps for calendar in self._calendars]
        return backward[0][0] if backward and all(backward) else None

    def match(self, labels: Iterable[str]) -> Matching:
        """Find each label. Give all those of one table together."""
        labels = list(dict.fromkeys(labels))
        exact = {label: self.names.exact[label] for label in labels if label in self.names.exact}
        if len(exact) == len(labels):
            return Matching(exact, {})
        alike = {label: t for label in labels if (t := self._spelt_alike(label)) is not None}
        if len(alike) == len(labels):
            return Matching(alike, {})
        readings = [self._read(labels, *way, alike) for way in product(self._calendars, STYLES)] or [alike]
        best = max(map(_fit, readings))
        readings = [reading for reading in readings if _fit(reading) == best]
        if len(readings[0]) < len(labels) and (counted := self._by_position(labels, readings[0])):
            first = next(iter(counted))
            doubt = f"Periods are matched by position: {quoted(first)} is {quoted(self.names.names[counted[first]])}."
            return Matching(counted, {}, doubt)
        found, complaints = {}, {}
        for label in labels:
            choices = sorted({reading[label] for reading in readings if label in reading})
            if len(choices) == 1:
                found[label] = choices[0]
            else:
                complaints[label] = self._complaint(label, choices, suggest=len(complaints) < 100)
        return Matching(found, complaints, self._week_doubt(found))

    def _spelt_alike(self, label: str) -> int | None:
        found = [t for t in self.names.matches(label) if loose(self.names.names[t]) == loose(label)]
        return found[0] if len(found) == 1 else None

    def _read(self, labels: list[str], calendar: _Calendar, style: Style, alike: dict[str, int]) -> dict[str, int]:
        options = {label: calendar.find(moments(label, style)) for label in labels if label not in alike}
        return alike | {label: found[0] for label, found in options.items() if len(found) == 1}

    def _by_position(self, labels: list[str], otherwise: dict[str, int]) -> dict[str, int]:
        """1, 2, 3 or W1, W2, W3 as the first, second and third period, where nothing speaks against it."""
        counted = {}
        for label in labels:
            first = next(iter(moments(label, STYLES[0])), None)
            if not first or first.year or first.unit == "days" or not 1 <= first.number <= len(self):
                return {}
            comparable = ("number", first.unit)
            if any(c.unit in comparable or (first.unit != "number" and c.step != "number") for c in self._calendars):
                return {}
            if not any(map(str.isdigit, label)):
                return {}
            counted[label] = first.number - 1
        complete = set(counted.values()) == set(range(len(self)))
        dated = all(calendar.unit == "days" for calendar in self._calendars)
        return counted if (complete and dated) or all(counted[label] == t for label, t in otherwise.items()) else {}

    def _week_doubt(self, found: dict[str, int]) -> str:
        """Sunday ends an ISO week and starts an American one."""
        for label, period in found.items():
            pair = [moment for text in (label, self.names.names[period]) for moment in moments(text, STYLES[0])[:1]]
            days = [moment.as_date for moment in pair]
            if any(moment.unit == "weeks" for moment in pair) and any(day and day.weekday() == 6 for day in days):
                name = quoted(self.names.names[period])
                return f"{quoted(label)} is taken as {name}, by ISO weeks, which run from Monday to Sunday."
        return ""

    def _complaint(self, label: str, choices: list[int], *, suggest: bool) -> tuple[str, str]:
        names = self.names.names
        for calendar in self._calendars if not choices else []:
            choices = choices or calendar.find(moments(label, STYLES[0]))
        if len(choices) > 1:
            either = " or ".join(quoted(names[t]) for t in choices[:4])
            return f"{quoted(label)} could be period {either}.", "Spell it as the periods table does, or as 2027-01-31."
        near = self.names.nearest(label) if suggest and not self.resembles(label) else None
        span = f", which runs from {quoted(names[0])} to {quoted(names[-1])}" if names else ""
        fix = f"Did you mean {quoted(near)}?" if near else "Add it there, spell it as it is spelt there, or remove it."
        return f"There is no period {quoted(label)} in the periods table{span}.", fix

    @cached_property
    def _calendars(self) -> list[_Calendar]:
        """The readings of the periods table that explain most labels, and of those the ones most in time order."""
        readings: dict[tuple[tuple[int, Moment], ...], Unit] = {}
        for style, unit in product(STYLES, _UNITS):
            meanings = ((t, m) for t, name in enumerate(self.names.names) for m in moments(name, style))
            if periods := tuple((t, moment) for t, moment in meanings if moment.unit == unit):
                readings[periods] = unit
        most = max(map(len, readings), default=0)
        calendars = [_Calendar(dict(periods), unit) for periods, unit in readings.items() if len(periods) == most]
        fewest = min((len(calendar.backward_steps) for calendar in calendars), default=0)
        calendars = [calendar for calendar in calendars if len(calendar.backward_steps) == fewest]
        # 2027-01 is a month unless a later label, such as 2027-13, shows otherwise.
        if any(calendar.unit == "months" for calendar in calendars):
            return [calendar for calendar in calendars if calendar.unit != "weeks"]
        return calendars


def _spans(day: Moment) -> list[Moment]:
    """The month, quarter and ISO week that a day falls in."""
    spans = [Moment("months", day.year, day.number), Moment("quarters", day.year, (day.number + 2) // 3)]
    if exact := day.as_date:
        spans.append(Moment("weeks", exact.isocalendar().year, exact.isocalendar().week))
    return spans


def _is_new_year(before: Moment, after: Moment) -> bool:
    last = {"weeks": (52, 53), "months": (12,), "days": (12,), "quarters": (4,), "number": (12, 52, 53)}[before.unit]
    return not (before.year and after.year) and before.number in last and after.number == 1


def _fit(reading: dict[str, int]) -> tuple[int, int]:
    """A reading is better if it finds more labels, and then if it keeps more of them apart."""
    return len(reading), len(Counter(reading.values()))
