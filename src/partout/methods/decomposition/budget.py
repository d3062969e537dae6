"""Which levels a sweep visits, for how long, and when the search is over."""

from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.effort import Effort
from partout.methods.run import Run
from partout.model.arrays import Floats

VISIT_WORK = 300_000
"""What a visit takes outside the kernels."""

_SEGMENTS = 8
"""A sweep is cut into this many runs of levels, however many threads there are, so that threads change no result."""

_FIRST_SHARE, _GROWTH, _LATE_GROWTH = 0.04, 0.3, 0.1
"""A sweep kicks for a share of all the work, or of the work so far if that is more; less of it past the usual end."""

_GAIN_WEIGHT, _TIGHT_WEIGHT = 1, 6
"""Beside a weight of 1, what a level gets for the mean recent gain, and for a hard limit that binds in every period."""

_TOP_SHARE = 0.05
"""The least share of the highest level: it has no neighbour above to borrow from, and often no slack."""

_NEAR_TOP = 4
"""So many of the highest levels get up to twice that share where hard limits bind."""

_QUIET_SWEEPS, _QUIET_GAIN = 3, 1e-5
"""Without a time limit, the second half is cut short after this many sweeps that gain less than this share of cost."""

_PATIENCE = 8
"""With a time limit, it ends early only at this multiple of the usual work, and of the work up to its last gain."""


class Visit(NamedTuple):
    level: int
    work: int


class Budget:
    """Shares out the work. It depends on counted work and on costs alone, never on the clock."""

    def __init__(self, effort: Effort, levels: int, run: Run) -> None:
        self._total, self._run = effort.total, run
        self._rng = np.random.default_rng([run.options.seed, 5])
        self._gains = np.zeros(levels)
        self._spent = self._last_gain = self._quiet = 0
        # The kicks that the last sweep was given, and the work that it took beside them.
        self._planned, self._overhead = 0.0, float(min(levels * VISIT_WORK, self._total / 2))
        self.sweeps = 0

    def done(self, work: int) -> float:
        """The share of the search that is behind, with this much of the present sweep."""
        run = self._run
        if run.options.time_limit is None:
            return min((self._spent + work) / self._total, 1.0)
        return run.elapsed / (run.elapsed + run.remaining)

    @property
    def over(self) -> bool:
        if self._run.stopping:
            return True
        if self._run.options.time_limit is None:
            quiet = self._quiet >= _QUIET_SWEEPS and self._spent > self._total / 2
            return quiet or self._spent + self._overhead >= 0.97 * self._total
        return self._spent > _PATIENCE * max(self._last_gain, self._total)

    def segments(self, tightness: Floats) -> list[list[Visit]]:
        """The next sweep. `tightness` is, per level, the share of periods in which a hard limit binds."""
        growth = max(_GROWTH * min(self._spent, self._total), _LATE_GROWTH * self._spent)
        work = max(_FIRST_SHARE * self._total, growth, min(self._overhead, self._total))
        if self._run.options.time_limit is None:
            work = min(work, max(self._total - self._spent - self._overhead, 0.02 * self._total))
        self._planned = work
        shares = self._shares(tightness)
        # A level with a large share is visited more often as well as for longer, and never for longer than a segment.
        counts = (
            np.maximum(np.sqrt(shares * len(shares)).round(), np.ceil(shares * _SEGMENTS - 1e-9)).clip(1).astype(int)
        )
        levels, shares = np.repeat(np.arange(len(shares)), counts), np.repeat(shares / counts, counts)
        length = np.cumsum(shares * work + self._overhead / len(levels))
        middle = (length - np.diff(length, prepend=0) / 2) / length[-1]
        turned = (middle * _SEGMENTS + (self._rng.random() if len(levels) > 2 * _SEGMENTS else 0)).astype(int)
        visits = list(map(Visit, levels.tolist(), (shares * work).astype(int).tolist()))
        segments = [[visits[k] for k in np.flatnonzero(turned == segment)] for segment in np.unique(turned)]
        return sorted(segments, key=lambda segment: -sum(visit.work for visit in segment))

    def _shares(self, tightness: Floats) -> Floats:
        weights = 1 + _GAIN_WEIGHT * np.minimum(self._gains / (self._gains.mean() or 1), 10)
        weights *= 1 + _TIGHT_WEIGHT * tightness
        least = _TOP_SHARE * weights.sum()
        weights[-1] = max(weights[-1], least)
        weights[-_NEAR_TOP:] = np.maximum(weights[-_NEAR_TOP:], 2 * least * tightness[-_NEAR_TOP:])
        shares: Floats = weights / weights.sum()
        return shares

    def record(self, work: int, before: Floats, after: Floats) -> None:
        """Take note of a sweep's work, and of the cost at each level before and after it."""
        with np.errstate(invalid="ignore"):
            gains = np.nan_to_num((before - after) / np.maximum(abs(before), abs(after)).clip(1e-300))
        self._gains = gains + 0.5 * self._gains if self.sweeps else self._gains
        self._quiet = self._quiet + 1 if gains.mean() < _QUIET_GAIN else 0
        self._spent += work
        self._overhead = max(work - self._planned, 0.0)
        self._last_gain = self._spent if gains.any() else self._last_gain
        self.sweeps += 1
