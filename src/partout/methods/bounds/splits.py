"""Splitting a set of plans in two where the relaxation's solution is least like a plan."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from partout.methods.bounds.ascent import Point
from partout.methods.bounds.pricer import Pricer
from partout.methods.bounds.relaxation import Limits
from partout.model.arrays import Floats

Kind: TypeAlias = Literal["setups", "setup", "lot"]

_CLEARLY_OFF, _OFF, _BARELY_OFF = 0.1, 0.02, 1e-6
"""Distances from a whole number. The solution is approximate, so the small ones are more likely noise."""


class Split(NamedTuple):
    """One side of "at most `at`, or at least `at + 1`", which loses no plan since all kinds are whole numbers."""

    kind: Kind
    place: int
    """The product, for its number of setups; otherwise the lot, as product * periods + period."""
    at: int
    """A lot is counted in its multiples."""
    above: bool = False


def limits_of(pricer: Pricer, level: float, splits: Iterable[Split]) -> Limits:
    lower, upper, right = limits = pricer.limits(level)
    most, fewest = _count_rows(pricer, right)
    multiple, smallest = pricer.lp.multiple, pricer.lp.smallest
    for kind, place, at, above in splits:
        setup = pricer.lots + place
        if kind == "setups" and above:
            fewest[place] = min(fewest[place], -(at + 1))
        elif kind == "setups":
            most[place] = min(most[place], at)
            if at == 0:
                upper.reshape(2, -1, pricer.horizon)[:, place] = 0
        elif above:
            lower[place], lower[setup] = max(lower[place], (at + 1) * multiple[place]), 1
        else:
            upper[place] = min(upper[place], at * multiple[place]) * (at * multiple[place] >= smallest[place])
            upper[setup] = min(upper[setup], upper[place])
    return limits


def choose_splits(pricer: Pricer, point: Point, limits: Limits, by_family: bool) -> dict[int, Split]:
    """The most promising split of each family, or that of the whole problem under the key 0. There may be none.

    For the whole problem the number of a product's setups comes first. With few setups, forbidding one just moves it
    by a period.
    """
    lots, setups = point.values[: 2 * pricer.lots].reshape(2, -1, pricer.horizon)[:, : pricer.products]
    options: list[tuple[Kind, Floats, float]] = [
        ("setup", setups, _OFF),
        ("lot", lots / pricer.lp.multiple[: lots.size].reshape(lots.shape), _OFF),
        ("setup", setups, _BARELY_OFF),
    ]
    if not by_family:
        most, fewest = _count_rows(pricer, limits.right)[:, : pricer.products]
        counts = np.clip(setups.sum(axis=1), -fewest, most)[:, None]
        # Just above the service that stock alone gives, slivers of setups are all that there is.
        options.insert(0, ("setups", counts, _CLEARLY_OFF if counts.sum() >= 1 else _BARELY_OFF))
    group = (pricer.routes.family[: pricer.products] * by_family).tolist()
    stake, groups = setup_stakes(pricer), len(set(group))
    chosen: dict[int, Split] = {}
    for kind, values, least in options:
        if len(chosen) == groups:
            break
        off = np.abs(values - np.rint(values))
        period, worst = off.argmax(axis=1), off.max(axis=1)
        found = np.flatnonzero(worst > least)
        for product in found[np.argsort(-(worst * stake)[found], kind="stable")].tolist():
            if group[product] not in chosen:
                place = product * values.shape[1] + int(period[product])
                chosen[group[product]] = Split(kind, place, math.floor(values[product, period[product]]))
    return chosen


def setup_stakes(pricer: Pricer) -> Floats:
    """Per product, about what one setup more or fewer changes the cost by."""
    return np.asarray(_count_rows(pricer, pricer.lp.price_size)[0, : pricer.products])


def _count_rows(pricer: Pricer, per_row: Floats) -> Floats:
    """A view of shape (2, sources): the rows for the most setups, and those for the fewest, which are negated."""
    sources = len(pricer.routes.family)
    return per_row[pricer.lp.service_row + 1 :][: 2 * sources].reshape(2, sources)
