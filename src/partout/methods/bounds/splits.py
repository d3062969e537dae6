"""Splitting a set of plans in two where the relaxation's solution is least like a plan."""

import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from partout.methods.bounds.ascent import Point
from partout.methods.bounds.pricer import Pricer
from partout.methods.bounds.relaxation import Limits
from partout.model.arrays import Floats

Kind: TypeAlias = Literal["setups", "setup", "lot"]

_CLEARLY_OFF, _OFF, _BARELY_OFF = 0.1, 0.02, 1e-6
"""Distances from a whole number. The solution is approximate, so the small ones are more likely noise."""

_WHETHER = 0.5
"""The weight of whether a product is opened at all, against a single setup. More helps only with several levels."""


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
    """The most promising split of each family, or that of the whole problem under the key 0. There may be none."""
    lp, stake, family = pricer.lp, setup_stakes(pricer)[:, None], pricer.routes.family[: pricer.products]
    lots, setups = point.values[: 2 * pricer.lots].reshape(2, -1, pricer.horizon)[:, : pricer.products]
    size, multiple = (values[: lots.size].reshape(lots.shape) for values in (lp.size, lp.multiple))
    # A setup matters the more, the larger its lot, and the fewer lots before and beside it could take its place.
    beside = np.pad(setups, ((0, 0), (1, 1)))
    weight = np.sqrt(np.abs(lots) / size / np.arange(1, pricer.horizon + 1)) / (1 + beside[:, :-2] + beside[:, 2:])
    ranks = [
        [_Option("setup", setups, stake * weight, _OFF)],
        [_Option("lot", lots / multiple, stake, _OFF)],
        [_Option("setup", setups, stake, _BARELY_OFF)],
    ]
    if not by_family:
        most, fewest = _count_rows(pricer, limits.right)[:, : pricer.products]
        counts = np.clip(setups.sum(axis=1), -fewest, most)[:, None]
        # Just above the service that stock alone gives, slivers of setups are all that there is.
        least = _CLEARLY_OFF if counts.sum() >= 1 else _BARELY_OFF
        # Forbidding a setup of a product that has no rival just moves it by a period, so their number comes first.
        unrivalled = (np.bincount(family)[family][:, None] == 1) | (counts.sum() < 1)
        whether = _WHETHER * np.sqrt(np.abs(lots / size).sum(axis=1, keepdims=True)) * (counts < 1)
        ranks[0].append(_Option("setups", counts, stake * whether, least))
        ranks.insert(0, [_Option("setups", counts, stake * unrivalled, least)])
    group = (family * by_family).tolist()
    chosen: dict[int, Split] = {}
    for options in ranks:
        if len(chosen) < len(set(group)):
            for _, product, split in sorted(chain(*map(_best_splits, options)), reverse=True):
                chosen.setdefault(group[product], split)
    return chosen


class _Option(NamedTuple):
    kind: Kind
    values: Floats
    """A row for each product."""
    weight: Floats
    least: float
    """How far from a whole number a value must be."""


def _best_splits(option: _Option) -> Iterator[tuple[float, int, Split]]:
    """For each product that has one: the score, the product and the split."""
    off = np.abs(option.values - np.rint(option.values))
    score = off * (1 - off) * option.weight * (off > option.least)
    column, best = score.argmax(axis=1).tolist(), score.max(axis=1)
    for product in np.flatnonzero(best > 0).tolist():
        at = math.floor(option.values[product, column[product]])
        yield best[product], product, Split(option.kind, product * score.shape[1] + column[product], at)


def setup_stakes(pricer: Pricer) -> Floats:
    """Per product, about what one setup more or fewer changes the cost by."""
    return np.asarray(_count_rows(pricer, pricer.lp.price_size)[0, : pricer.products])


def _count_rows(pricer: Pricer, per_row: Floats) -> Floats:
    """A view of shape (2, sources): the rows for the most setups, and those for the fewest, which are negated."""
    sources = len(pricer.routes.family)
    return per_row[pricer.lp.service_row + 1 :][: 2 * sources].reshape(2, sources)
