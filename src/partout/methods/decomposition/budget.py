"""Which levels a sweep visits, with which search and for how long, and when the search is over."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from partout.methods.decomposition.effort import Effort
from partout.methods.run import Run
from partout.model.arrays import Floats

VISIT_WORK, _VISIT_PASSES = 300_000, 10
"""What a visit takes outside the kernels; and until that is measured, inside them but for its kicks."""

_SEGMENTS = 8
"""A sweep is cut into this many runs of levels, however many threads there are, so that threads change no result."""

_FIRST_SHARE, _GROWTH, _LATE_GROWTH = 0.02, 0.3, 0.1
"""A sweep kicks for a share of all the work, or of the work so far if that is more; less of it past the usual end."""

_TIGHT_WEIGHT = 6
"""Beside a weight of 1, what a level gets for a hard limit that binds in every period."""

_TOP_SHARES, _SMOOTH_TOP = np.array([0.03, 0.06, 0.12, 0.12]), 0.15
"""The least weights of the highest levels, against all others: they have little slack, and no neighbour whose setups
suit them. Hard limits that bind double them; without those, or linked parts, they shrink to this share."""

_POOLED_SHARE = 0.5
"""Levels that the cheapest plan of all meets are searched as one, with this share of their work."""

_EVEN_LOT, _SETUPS_FAVOUR = 3, 1.5
"""With shared parts, larger lots than this favour the search over setups. Its unit of work is this much quicker."""

_LEAST_TURN = 0.1
"""Each of the two searches gets at least this share of the visits, so that it can show when it pays again."""

_LEAP = 0.01
"""A gain counts up to this share of a level's cost. A larger one is luck, or a level that costs next to nothing."""

_QUIET_GAIN, _QUIET_SHARE = 5e-5, 0.1
"""Once it has had this share of its work, the search ends when its second half has gained less than this on average.
Few levels gain by rare leaps, and wait longer."""

_PATIENCE = 8
"""With a time limit, it ends early only at this multiple of the usual work, and of the work up to its last gain."""


class Visit(NamedTuple):
    level: int
    work: int


def _gains(before: Floats, after: Floats) -> Floats:
    """By what share each level's cost fell."""
    with np.errstate(invalid="ignore"):
        shares: Floats = np.nan_to_num((before - after) / np.maximum(abs(before), abs(after)).clip(1e-300))
    return shares


def _is_quiet(history: list[tuple[float, float]], since: float) -> bool:
    return sum(gain for spent, gain in history if spent > since) < _QUIET_GAIN


@dataclass
class Tally:
    """What local search (0), and the search over setups (1), have spent and gained."""

    work: Floats = field(default_factory=lambda: np.zeros(2))
    gain: Floats = field(default_factory=lambda: np.zeros(2))

    def note(self, kind: int, work: int, before: Floats, after: Floats) -> None:
        self.work[kind] += work
        self.gain[kind] += np.minimum(_gains(before, after), _LEAP).sum()

    def add(self, other: "Tally", kept: float = 1.0) -> None:
        self.work, self.gain = kept * self.work + other.work, kept * self.gain + other.gain


class Budget:
    """Shares out the work. It depends on counted work and on costs alone, never on the clock."""

    def __init__(self, effort: Effort, levels: int, run: Run) -> None:
        self._effort, self._total, self._run = effort, effort.total, run
        self._rng = np.random.default_rng([run.options.seed, 5])
        self._gains, self._recent = np.zeros(levels), Tally()
        self._history: list[tuple[float, float]] = []
        """Per sweep: the work up to its end, and what it took off the best plans' costs. `_phase` holds the same for
        the sweeps since the last restart, and their own plans."""
        self._phase: list[tuple[float, float]] = []
        self._best = np.full(levels, np.inf)
        self._spent = self._planned = self._restarted = 0.0
        self._overhead = min(levels * (VISIT_WORK + _VISIT_PASSES * effort.one_pass), self._total / 3)
        """What the last sweep took beside its kicks."""
        self.setups_share = 0.0
        """Of the visits, those that search over setups."""

    @property
    def sweeps(self) -> int:
        return len(self._history)

    @property
    def way(self) -> int:
        """Sweeps go up the levels (1) and down again (-1) in turn."""
        return -1 if self.sweeps % 2 else 1

    @property
    def begun(self) -> bool:
        return bool(self._phase)

    @property
    def stalled(self) -> bool:
        return len(self._phase) > 1 and _is_quiet(self._phase, 0.4 * self._restarted + 0.6 * self._spent)

    def restart(self) -> None:
        self._restarted, self._phase = self._spent, []

    def done(self, tally: Tally) -> float:
        """The share of the search that is behind, with this much of the present sweep."""
        run = self._run
        if run.options.time_limit is None:
            return min(float(self._spent + tally.work.sum()) / self._total, 1.0)
        return run.elapsed / (run.elapsed + run.remaining)

    @property
    def over(self) -> bool:
        if self._run.stopping:
            return True
        if self._run.options.time_limit is not None:
            last_gain = max((spent for spent, gain in self._history if gain), default=0)
            return self._spent > _PATIENCE * max(last_gain, self._total)
        waited = self._spent > (_QUIET_SHARE + len(self._gains) ** -0.5) * self._total and self.sweeps > 3
        quiet = waited and _is_quiet(self._history, self._spent / 2)
        return quiet or self._spent + self._overhead >= 0.97 * self._total

    def segments(self, bar: Floats, tightness: Floats) -> list[list[Visit]]:
        """The next sweep. Per level, `bar` is its cost, and `tightness` the share of its hard limits that bind."""
        overhead, since = self._overhead, self._spent - self._restarted
        growth = max(_GROWTH * min(since, self._total), _LATE_GROWTH * since)
        work = max(_FIRST_SHARE * self._total, growth, min(overhead, self._total))
        if self._run.options.time_limit is None:
            work = min(work, max(self._total - self._spent - overhead, 0.02 * self._total))
        elif not self.sweeps:
            work = _FIRST_SHARE * self._total  # Time may run out, so every level is first met.
        self._planned = work
        shares = self._shares(bar, tightness)
        # A level with a large share is visited more often as well as for longer, and never for longer than a segment.
        counts = np.maximum(np.sqrt(shares * np.count_nonzero(shares)).round(), np.ceil(shares * _SEGMENTS - 1e-9))
        levels = np.repeat(np.arange(len(shares)), counts.astype(int))
        shares = shares[levels] / counts[levels]
        length = np.cumsum(shares * work + overhead / len(levels))
        middle = (length - np.diff(length, prepend=0) / 2) / length[-1]
        turned = (middle * _SEGMENTS + (self._rng.random() if len(levels) > 2 * _SEGMENTS else 0)).astype(int)
        visits = list(map(Visit, levels.tolist(), (shares * work).astype(int).tolist()))
        segments = [[visits[k] for k in np.flatnonzero(turned == segment)] for segment in np.unique(turned)]
        return sorted(segments, key=lambda segment: -sum(visit.work for visit in segment))

    def _shares(self, bar: Floats, tightness: Floats) -> Floats:
        weights = (1 + np.minimum(self._gains / (self._gains.mean() or 1), 10)) * (1 + _TIGHT_WEIGHT * tightness)
        near = slice(-len(_TOP_SHARES), None)
        least = weights.sum() * _TOP_SHARES[-len(weights) :] * (1 if self._effort.rough else _SMOOTH_TOP)
        weights[near] = np.maximum(weights[near], least * (1 + tightness[near]))
        pooled = np.count_nonzero(bar == bar[0])
        weights[0] += _POOLED_SHARE * weights[1:pooled].sum()
        weights[1:pooled] = 0
        shares: Floats = weights / weights.sum()
        return shares

    def record(self, tally: Tally, before: Floats, after: Floats, plans: Floats) -> None:
        """Note what a sweep did, each level's cost before and after it, and the lots of the best plans."""
        gained, work, lots = _gains(before, after), float(tally.work.sum()), max(int(np.count_nonzero(plans)), 1)
        # The first sweep gains much only because it is the first.
        if self._phase:
            self._gains = gained + 0.5 * self._gains
            self._recent.add(tally, kept=0.5)
        self._spent += work
        self._phase.append((self._spent, float(gained.mean())))
        self._history.append((self._spent, float(_gains(self._best, after).clip(0).mean()) if self.sweeps else 1.0))
        self._best = np.minimum(self._best, after)
        self._overhead = max(work - self._planned, 0.0)
        if self.setups_share or self._effort.affords_sizing(plans, self._spent):
            odds = self._odds_by_gain() * ((plans.sum() / lots / _EVEN_LOT) ** 0.5 if self._effort.shared else 1)
            self.setups_share = min(max(odds / (1 + odds), _LEAST_TURN), 1 - _LEAST_TURN)

    def _odds_by_gain(self) -> float:
        """For the search over setups. Both are credited with a little gain, so that they draw level without any."""
        work, gain = self._recent.work, self._recent.gain
        if not work.all():
            return 1.0
        local, setups = gain / work + (0.1 * gain.sum() + _QUIET_GAIN * len(self._gains)) / work.sum()
        return float((_SETUPS_FAVOUR * setups / local) ** 1.5)
