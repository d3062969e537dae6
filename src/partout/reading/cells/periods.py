"""Matching the periods of one table to those of the periods table, which may spell them another way.

A label alone is often ambiguous (01/02/2027), so the labels of a table are read together: every way of reading
them is tried, and those that fit best must agree.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import product
from typing import NamedTuple

from partout.reading.cells.calendars import Calendar, calendars, readings, spans
from partout.reading.cells.dates import STYLES, Style, moments
from partout.reading.cells.names import Names, loose
from partout.reading.cells.text import quoted
from partout.reading.findings import SHOWN_PER_SOURCE


class Matching(NamedTuple):
    found: dict[str, int]
    complaints: dict[str, tuple[str, str]]
    """For each label that was not found, why not and the fix."""
    doubt: str = ""
    """An assumption that the user should hear of."""


class Periods:
    """The periods of a problem."""

    def __init__(self, labels: Iterable[str]) -> None:
        self.names = Names(labels, "period")

    def __len__(self) -> int:
        return len(self.names)

    def resembles(self, label: str) -> bool:
        """Whether a heading is a period, be it one of these or not."""
        return bool(self.names.matches(label)) or any(moments(label, style) for style in STYLES)

    def spans_several(self, label: str) -> bool:
        """Whether a heading is a quarter or a year, and these periods are shorter."""
        year = len(label) == 4 and label.startswith("20") and label.isdigit()
        quarter = any(moment.unit == "quarters" for moment in moments(label, STYLES[0]))
        return (year or quarter) and self.length in ("days", "weeks", "months")

    @property
    def length(self) -> str:
        """How long a period is, such as "weeks", where the labels show it; or else empty."""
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
        ways = [self._read(labels, *way, alike) for way in product(self._calendars, STYLES)] or [alike]
        best = max(map(_fit, ways))
        ways = [way for way in ways if _fit(way) == best]
        if len(ways[0]) < len(labels) and (counted := self._counted(labels, ways[0]) or self._dated(labels)):
            first = min(counted, key=counted.__getitem__)
            doubt = f"Periods are matched by position: {quoted(first)} is {quoted(self.names.names[counted[first]])}."
            return Matching(counted, {}, doubt)
        found: dict[str, int] = {}
        complaints: dict[str, tuple[str, str]] = {}
        for label in labels:
            choices = sorted({way[label] for way in ways if label in way})
            if len(choices) == 1:
                found[label] = choices[0]
            else:
                complaints[label] = self._complaint(label, choices, suggest=len(complaints) < SHOWN_PER_SOURCE)
        complaints |= self._other_years(found)
        found = {label: period for label, period in found.items() if label not in complaints}
        return Matching(
            found, complaints, self._week_doubt(found) or self._number_doubt(found) or self._month_doubt(found)
        )

    def _spelt_alike(self, label: str) -> int | None:
        found = [t for t in self.names.matches(label) if loose(self.names.names[t]) == loose(label)]
        return found[0] if len(found) == 1 else None

    def _read(self, labels: list[str], calendar: Calendar, style: Style, alike: dict[str, int]) -> dict[str, int]:
        options = {label: calendar.find(moments(label, style)) for label in labels if label not in alike}
        return alike | {label: found[0] for label, found in options.items() if len(found) == 1}

    def _counted(self, labels: list[str], otherwise: dict[str, int]) -> dict[str, int]:
        """1, 2, 3 or W1, W2, W3 as the first, second and third period, where nothing speaks against it."""
        counted = {}
        for label in labels:
            first = next(iter(moments(label, STYLES[0])), None)
            if not first or first.year or first.unit == "days" or not 1 <= first.number <= len(self):
                return {}
            other_length = first.unit != "number" and any(c.step not in ("number", first.unit) for c in self._calendars)
            if other_length or not any(map(str.isdigit, label)):
                return {}
            if any(calendar.unit in ("number", first.unit) for calendar in self._calendars):
                return {}
            counted[label] = first.number - 1
        complete = set(counted.values()) == set(range(len(self)))
        dated = all(moment.year for calendar in self._calendars for moment in calendar.periods.values())
        by_day = all(calendar.unit != "weeks" for calendar in self._calendars)
        agreed = all(counted[label] == period for label, period in otherwise.items())
        return counted if agreed or (complete and dated and by_day) else {}

    def _dated(self, labels: list[str]) -> dict[str, int]:
        """Exactly as many dates as there are periods, in time order, where the periods are only counted from 1."""
        counts = [calendar for calendar in self._calendars if calendar.counts_from_one(len(self))]
        if not counts or len(labels) != len(self):
            return {}
        orders = set()
        for reading in readings(labels):
            dated = [(m.year, m.number, m.day, k) for k, m in reading.periods.items() if m.year]
            order = tuple(labels[k] for *_, k in sorted(dated))
            if len({entry[:3] for entry in dated}) == len(labels):
                in_order = Calendar(
                    {t: reading.periods[entry[3]] for t, entry in enumerate(sorted(dated))}, reading.unit
                )
                if in_order.step != "number" and counts[0].unit in ("number", in_order.step):
                    orders.add(order)
        return {label: t for t, label in enumerate(orders.pop())} if len(orders) == 1 else {}

    def _other_years(self, found: dict[str, int]) -> dict[str, tuple[str, str]]:
        """Where the periods table has no years, the same week of two years must not become one period."""
        complaints = {}
        first: dict[int, tuple[int, str]] = {}
        by_week = any(calendar.unit == "weeks" for calendar in self._calendars)
        for label, period in found.items():
            moment = next((moment for style in STYLES for moment in moments(label, style)), None)
            if moment and by_week and moment.unit == "days":
                moment = spans(moment)[-1]
            if moment and moment.year and not any(m.year for m in moments(self.names.names[period], STYLES[0])):
                year, other = first.setdefault(period, (moment.year, label))
                if year != moment.year:
                    message = f"{quoted(label)} and {quoted(other)} would be the same period."
                    complaints[label] = message, "Add the year to the periods table."
        return complaints

    def _number_doubt(self, found: dict[str, int]) -> str:
        """In a year that starts in July, period 1 may be July or January."""
        for place, (label, period) in enumerate(found.items()):
            name = self.names.names[period]
            months = any(moment.unit == "months" for moment in moments(label, STYLES[0]))
            if (loose(label) == "1" and period and len(self) == 12) or (loose(name) == "1" and place and months):
                return f"Periods are matched by their number, not by position: {quoted(label)} is {quoted(name)}."
        return ""

    def _month_doubt(self, found: dict[str, int]) -> str:
        """202701 is January or week 1, and dates that would all fit either way do not settle which."""
        labels = list(found) if any(calendar.unit == "months" for calendar in self._calendars) else []
        for weekly in (
            (calendar for calendar in readings(self.names.names) if calendar.unit == "weeks") if labels else ()
        ):
            ways = [way for style in STYLES if len(way := self._read(labels, weekly, style, {})) == len(labels)]
            if ways and found not in ways:
                return f"{quoted(self.names.names[0])} and the other periods are taken as months, not as weeks."
        return ""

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
    def _calendars(self) -> list[Calendar]:
        return calendars(self.names.names)


def _fit(reading: dict[str, int]) -> tuple[int, int]:
    """A reading is better if it finds more labels, and then if it keeps more of them apart."""
    return len(reading), len(set(reading.values()))
