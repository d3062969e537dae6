"""The periods of a history, which no table lists: their order, and how they meet the periods of the plan."""

import re
from datetime import date
from itertools import pairwise
from typing import NamedTuple

from partout.reading.cells.calendars import Calendar, calendars
from partout.reading.cells.dates import Moment
from partout.reading.cells.periods import Periods

COUNTDOWN = re.compile(r"(?:[wtpm]|week|period|month)? ?(-\d{1,4}|0)", re.IGNORECASE)
"""As in W-2, W-1, W0."""
_IN_A_YEAR = {"weeks": 52, "months": 12, "quarters": 4}
_LONG_WEEKEND = 4
"""Days from one working day to the next, at most."""


class Past(NamedTuple):
    labels: list[str]
    """Those before the plan, in time order."""
    overlap: list[str]
    """Those that are not."""
    gaps: list[tuple[str, str]]
    """Neighbours between which a period is missing. The second may be the first of the plan."""
    length: str
    """As `Periods.length`."""


def arrange(labels: list[str], plan: Periods) -> Past:
    """Labels that tell no time stay in the order given."""
    first = plan.names.names[0]
    if all(map(COUNTDOWN.fullmatch, labels)) and not COUNTDOWN.fullmatch(first) and "-" in "".join(labels):
        counts = {label: int(re.sub(r"^[^-\d]+", "", label)) for label in labels}
        return Past(sorted(labels, key=counts.__getitem__), [], [], "")
    joint = _covering([*labels, *plan.names.names], len(labels) + 1)
    calendar = joint or _covering(labels, len(labels))
    if calendar is None:
        overlap = [label for label in labels if label in plan.names.exact]
        return Past([label for label in labels if label not in plan.names.exact], overlap, [], "")
    places = _places(calendar, len(labels), anchored=joint is not None)
    place = dict(zip(labels, places, strict=False))
    if joint is not None:
        undated = not calendar.periods[0].year and calendar.unit == "days"
        overlap = [label for label in labels if place[label] >= places[-1] or (undated and label in plan.names.exact)]
    else:
        matching = plan.match(labels)
        overlap = [] if matching.doubt.startswith("Periods are matched by") else list(matching.found)
        overlap = [label for label in labels if overlap and place[label] >= min(map(place.__getitem__, overlap))]
    past = sorted((label for label in labels if label not in overlap), key=place.__getitem__)
    steps = [(label, place[label]) for label in past] + [(first, places[-1])] * (joint is not None)
    regular = calendar.unit != "days" or calendar.step != "number"
    most = _LONG_WEEKEND if calendar.step == "days" else 1
    gaps = [(a, b) for (a, before), (b, after) in pairwise(steps) if regular and after - before > most]
    # Alone, 2027-01 is a month. Beside 2026-52 it is a week.
    weeks = joint is not None and joint.unit == "weeks" and not re.search(r"[^\W\d]", "".join([*labels, first]))
    return Past(past, overlap, gaps, plan.length if weeks else Periods(past).length)


def _covering(labels: list[str], count: int) -> Calendar | None:
    """A reading of the labels that explains the first `count` of them."""
    return next((found for found in calendars(labels) if all(k in found.periods for k in range(count))), None)


def _places(calendar: Calendar, count: int, *, anchored: bool) -> list[int]:
    """A number for each of `count` labels that rises by one a period; if `anchored`, then for the plan's first too."""
    moments = [calendar.periods[k] for k in range(count + anchored)]
    if all(moment.year for moment in moments):
        return [_ordinal(moment, calendar.step) for moment in moments]
    if calendar.unit == "days":
        return list(range(len(moments)))
    numbers = [moment.number for moment in moments]
    year = _IN_A_YEAR.get(calendar.unit, 0) + (calendar.unit == "weeks" and 53 in numbers)
    if not anchored or max(numbers) > year or min(numbers) < 1:
        return numbers if anchored or not year else list(range(count))
    # With no years, W52 comes before a plan that starts in W1. So does W1, in a history that runs up to W52.
    back = [(number - numbers[-1]) % year - year for number in numbers[:-1]]
    planned = max(calendar.periods) + 1 - count
    whole = back[-1] == -1
    return [step + year if step + year < planned and not whole else step for step in back] + [0]


def _ordinal(moment: Moment, step: str) -> int:
    year = moment.year or 0
    if moment.unit == "weeks":
        return date.fromisocalendar(year, 1, 1).toordinal() // 7 + moment.number
    if (day := moment.as_date) is None:
        return year * _IN_A_YEAR[moment.unit] + moment.number
    month = year * 12 + moment.number - 1
    return {"weeks": day.toordinal() // 7, "months": month, "quarters": month // 3}.get(step, day.toordinal())
