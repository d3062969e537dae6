"""The phases of a visit, each as rounds for `annealing.improve`."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from partout.methods.decomposition.annealing import LIST_AND_TRADE, ROUND, TRADE_ON
from partout.methods.decomposition.descent import CLEAN, LOOK, OPEN
from partout.methods.decomposition.effort import Effort
from partout.model.arrays import Floats

Rounds: TypeAlias = NDArray[np.void]

_HARD = 1e9
"""A stiffness at which limits are as good as hard."""

_TEMPERATURE = 0.04, 0.003
_STIFFNESS = {"time_stiffness": (0.3, 2), "limit_stiffness": (1, 30), "service_stiffness": (0.1, 1)}
"""The first and the last round of annealing."""

_LANDING = np.array([3, 9, 27, 81, 729, _HARD, _HARD])
"""Stiffness as a multiple of annealing's last. Prices follow for four rounds; then come two of trades, and a look."""

_LANDING_PASSES, _LANDING_WORK = (3, 15), 3_000_000
"""A round of landing takes no more than the annealing did, within so many passes, and this work on top. Against a stiff
limit a descent can zigzag for long, and gain nothing."""

_FEWEST_ROUNDS, _MOST_ROUNDS = 6, 60
"""Between these, annealing has the root of the passes that it can afford."""

_MANY_PRODUCTS = 12
"""With fewer, there is less of a plan to give way when one product takes more time, so time is stiffer."""

_CHAINED_SOFTNESS = 0.1
"""Limits are this much softer where one move is a chain of lots through several levels."""

_SLIGHT, _LANDING_SLIGHT = 0.05, 0.01
"""A gain below this share of a lot's cost is taken, but is no reason to look at the lots around it again."""

_RATE = 0.5
"""The share of the way that a price moves in a round."""


def evaluation() -> Rounds:
    """Change nothing, and offer the lots as they are."""
    return np.zeros(1, ROUND)


def greedy(effort: Effort) -> Rounds:
    """One descent that breaks no limit."""
    rounds = np.zeros(1, ROUND)
    rounds["asked"], rounds["limit_stiffness"], rounds["work"] = OPEN, _HARD, 100 * effort.descent
    return rounds


def pricing(work: int, effort: Effort) -> Rounds:
    """Improve each family by itself, at fixed prices."""
    rounds = np.zeros(2, ROUND)
    rounds["asked"], rounds["temperature"], rounds["slight"] = (OPEN, CLEAN), (_TEMPERATURE[0], 0), _SLIGHT
    rounds["kicking"], rounds["work"] = work // 2, effort.descent
    return rounds


def annealing(work: int, effort: Effort, heat: float) -> Rounds:
    """Kick and descend, while the search cools, the limits stiffen and the prices follow."""
    count = min(max(int(math.sqrt(work / effort.one_pass)), _FEWEST_ROUNDS), _MOST_ROUNDS)
    progress = np.arange(count) / (count - 1)
    rounds = _stiffened(progress, 1, effort)
    rounds["temperature"] = heat * _TEMPERATURE[0] * (_TEMPERATURE[1] / _TEMPERATURE[0]) ** progress
    rounds["kicking"], rounds["work"], rounds["slight"] = work // count, effort.descent, _SLIGHT
    rounds["asked"][0] = OPEN
    return rounds


def landing(annealed: int, effort: Effort) -> Rounds:
    """After so much work of annealing, stiffen the limits until they are hard, and trade units to just meet them."""
    rounds = _stiffened(np.ones(len(_LANDING)), _LANDING, effort)
    least, most = (passes * effort.one_pass for passes in _LANDING_PASSES)
    rounds["work"], rounds["slight"] = _LANDING_WORK + min(max(annealed, least), most), _LANDING_SLIGHT
    rounds["rate"][-3:], rounds["asked"][-3:-1], rounds["trading"][-3:-1] = 0, CLEAN, (LIST_AND_TRADE, TRADE_ON)
    return rounds


def _stiffened(progress: Floats, factor: Floats | float, effort: Effort) -> Rounds:
    rounds = np.zeros(len(progress), ROUND)
    time, limit = max(_MANY_PRODUCTS / max(effort.products, 1), 1), _CHAINED_SOFTNESS if effort.chained else 1
    for (name, (first, last)), own in zip(_STIFFNESS.items(), (time, limit, 1), strict=True):
        rounds[name] = np.minimum(own * first * (last / first) ** progress * factor, _HARD)
    rounds["asked"], rounds["rate"] = LOOK, _RATE
    return rounds
