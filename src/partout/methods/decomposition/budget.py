"""Which levels a sweep visits, with which search and for how long, and when the search is over."""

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

_RISE = 2
"""Higher levels have more lots to search, and the highest gets this many times the weight of the lowest."""

_TIGHT_WEIGHT = 6
"""Beside a weight of 1, what a level gets for a hard limit that binds in every period."""

_TOP_SHARES, _SMOOTH_TOP = np.array([0.03, 0.06, 0.12, 0.12]), 0.15
"""The least weights of the highest levels, against all others: they have little slack, and no neighbour whose setups
suit them. Hard limits that bind double them; without those, or linked parts, they shrink to this share."""

_POOLED_SHARE = 0.5
"""Levels that the cheapest plan of all meets are searched as one, with this share of their work."""

_SETUPS_FAVOUR = 2
"""A unit of work takes less time in the search over setups, and its gains open further ones to local search."""

_LEAST_TURN = 0.15
"""Each of the two searches gets at least this share of the work, so that it can show when it pays again."""

_QUIET_GAIN, _QUIET_SHARE = 5e-5, 0.1
"""Once it has had this share of its work, the search ends when its second half has gained less than this on average.
Few levels gain by rare leaps, and wait longer."""

_PATIENCE = 8
"""With a time limit, it ends early only at this multiple of the usual work, and of the work up to its last gain."""


class Visit(NamedTuple):
    level: int
    work: int


class Budget:
    """Shares out the work. It depends on counted work and on costs alone, never on the clock."""

    def __init__(self, effort: Effort, levels: int, run: Run) -> None:
        self._effort, self._total, self._run = effort, effort.total, run
        self._rng = np.random.default_rng([run.options.seed, 5])
        self._gains = np.zeros((2, levels))
        self._history: list[tuple[int, float]] = []
        self._spent, self._planned, self.sweeps = 0, 0.0, 0
        # For local search, and for the search over setups: its sweeps, their work, what the last one took beside its
        # kicks, and the recent gain for a unit of work.
        self._turns = np.zeros(2, [("sweeps", "i8"), ("work", "f8"), ("overhead", "f8"), ("rate", "f8")])
        self._turns["overhead"] = min(levels * VISIT_WORK, self._total / 2)
        self._turn = self._turns[0]
        self.over_setups = False

    @property
    def way(self) -> int:
        """Each search goes up the levels (1) and down again (-1) in turn."""
        return -1 if (self._turn["sweeps"] + self.over_setups) % 2 else 1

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
        if self._run.options.time_limit is not None:
            last_gain = max((spent for spent, gain in self._history if gain), default=0)
            return self._spent > _PATIENCE * max(last_gain, self._total)
        lately = sum(gain for spent, gain in self._history if spent > self._spent / 2)
        quiet = (
            self._spent > (_QUIET_SHARE + self._gains.shape[1] ** -0.5) * self._total
            and self.sweeps > 3
            and lately < _QUIET_GAIN
        )
        return quiet or bool(self._spent + self._turn["overhead"] >= 0.97 * self._total)

    def segments(self, bar: Floats, tightness: Floats) -> list[list[Visit]]:
        """The next sweep. Per level, `bar` is its cost, and `tightness` the share of its hard limits that bind."""
        overhead = self._turn["overhead"]
        growth = max(_GROWTH * min(self._spent, self._total), _LATE_GROWTH * self._spent)
        work = max(_FIRST_SHARE * self._total, growth, min(overhead, self._total))
        if self._run.options.time_limit is None:
            work = min(work, max(self._total - self._spent - overhead, 0.02 * self._total))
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
        gains = self._gains[int(self.over_setups)]
        weights = 1 + np.minimum(gains / (gains.mean() or 1), 10)
        weights *= (1 + _TIGHT_WEIGHT * tightness) * np.linspace(1, _RISE, len(weights))
        near = slice(-len(_TOP_SHARES), None)
        least = weights.sum() * _TOP_SHARES[-len(weights) :] * (1 if self._effort.rough else _SMOOTH_TOP)
        weights[near] = np.maximum(weights[near], least * (1 + tightness[near]))
        pooled = np.count_nonzero(bar == bar[0])
        weights[0] += _POOLED_SHARE * weights[1:pooled].sum()
        weights[1:pooled] = 0
        shares: Floats = weights / weights.sum()
        return shares

    def record(self, work: int, before: Floats, after: Floats, lots: int) -> None:
        """Note a sweep's work, each level's cost before and after it, and the plans' lots. Choose the next search."""
        with np.errstate(invalid="ignore"):
            gains = np.nan_to_num((before - after) / np.maximum(abs(before), abs(after)).clip(1e-300))
        if self.sweeps:
            self._gains[int(self.over_setups)] = gains + 0.5 * self._gains[int(self.over_setups)]
        self._spent += work
        self._history.append((self._spent, float(gains.mean())))
        self.sweeps += 1

        turn, turns = self._turn, self._turns
        # The first sweep gains much only because it is the first.
        turn["rate"] = gains.mean() / max(work, 1) / (1 if self.sweeps > 1 else 10) + turn["rate"] / 4
        turn["sweeps"], turn["work"] = turn["sweeps"] + 1, turn["work"] + work
        turn["overhead"] = max(work - self._planned, 0.0)
        if self._effort.sizing * max(lots, 1) <= max(self._total, self._spent):
            starved = turns["work"].min() < _LEAST_TURN * self._spent
            self.over_setups = bool(
                turns["work"].argmin() if starved else (turns["rate"] * (1, _SETUPS_FAVOUR)).argmax()
            )
            self._turn = turns[int(self.over_setups)]
