"""The ways in which a list of period labels can be read as a calendar."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise, product

from partout.reading.cells.dates import STYLES, Moment, Unit, moments

_UNITS: tuple[Unit, ...] = ("days", "months", "weeks", "quarters", "number")


class Calendar:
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
        step: Unit = next(fitting, "number")
        # Four-week periods are not months.
        return "number" if step == "months" and len(gaps) > 1 and set(gaps) == {28} else step

    def _aliases(self, moment: Moment) -> list[Moment]:
        if moment.unit != "days":
            return [moment]
        return [moment, *(span for span in spans(moment) if self.step == span.unit or len(self.periods) == 1)]

    @cached_property
    def backward_steps(self) -> list[int]:
        """The periods that come before the one listed above them, other than at the turn of a year."""
        return [
            later
            for (_, a), (later, b) in pairwise(self.periods.items())
            if (b.year or 0, b.number, b.day) < (a.year or 0, a.number, a.day) and not _is_new_year(a, b)
        ]

    def counts_from_one(self, count: int) -> bool:
        """Whether the periods are 1, 2, 3 or W1, W2, W3, which need not be weeks of the year."""
        return list(self.periods.values()) == [Moment(self.unit, None, number) for number in range(1, count + 1)]

    def find(self, meanings: Sequence[Moment]) -> list[int]:
        for moment in meanings:
            options = [moment]
            if moment.unit == "days":
                # A date does not say whether its week starts or ends on it, so it finds only a week by name.
                options += [span for span in spans(moment) if span.unit != "weeks" or self.unit == "weeks"]
            elif moment.unit == "number":
                options.append(Moment(self.step, None, moment.number))
            elif self.unit == "number" and moment.year is None:
                options.append(Moment("number", None, moment.number))
            for option in options:
                undated = self._index.get(option._replace(year=None), [])
                if found := self._index.get(option) or [t for t in undated if self.periods[t].year is None]:
                    return found
        return []


def calendars(labels: Sequence[str]) -> list[Calendar]:
    """The readings that explain most labels, and of those the ones most in time order."""
    found = readings(labels)
    fewest = min((len(calendar.backward_steps) for calendar in found), default=0)
    found = [calendar for calendar in found if len(calendar.backward_steps) == fewest]
    # 2027-01 is a month unless a later label, such as 2027-13, shows otherwise.
    if any(calendar.unit == "months" for calendar in found):
        return [calendar for calendar in found if calendar.unit != "weeks"]
    return found


def readings(labels: Sequence[str]) -> list[Calendar]:
    """The readings that explain most labels, whatever their order."""
    units: dict[tuple[tuple[int, Moment], ...], Unit] = {}
    for style, unit in product(STYLES, _UNITS):
        meanings = ((t, moment) for t, label in enumerate(labels) for moment in moments(label, style))
        if periods := tuple((t, moment) for t, moment in meanings if moment.unit == unit):
            units[periods] = unit
    most = max(map(len, units), default=0)
    return [Calendar(dict(periods), unit) for periods, unit in units.items() if len(periods) == most]


def spans(day: Moment) -> list[Moment]:
    """The month, quarter and ISO week that a day falls in."""
    found = [Moment("months", day.year, day.number), Moment("quarters", day.year, (day.number + 2) // 3)]
    if exact := day.as_date:
        found.append(Moment("weeks", exact.isocalendar().year, exact.isocalendar().week))
    return found


def _is_new_year(before: Moment, after: Moment) -> bool:
    last = {"weeks": (52, 53), "months": (12,), "days": (12,), "quarters": (4,), "number": (12, 52, 53)}[before.unit]
    return not (before.year and after.year) and before.number in last and after.number == 1
