"""The phases of a visit, each as rounds for `annealing.improve`."""

import math
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from partout.methods.decomposition.annealing import LIST_AND_TRADE, ROUND, TRADE_ON
from partout.methods.decomposition.descent import CLEAN, LOOK, OPEN
from partout.methods.decomposition.effort import Effort

Rounds: TypeAlias = NDArray[np.void]

_HARD = 1e9
"""A stiffness at which limits are as good as hard."""

_STIFFNESSES = ("time_stiffness", "limit_stiffness", "service_stiffness")

_SCHEDULE = {
    "time_stiffness": (0.3, 2),
    "limit_stiffness": (1, 30),
    "service_stiffness": (0.1, 1),
    "temperature": (0.04, 0.003),
}
"""The first and the last round of annealing."""

_JITTER = 0.7
"""Each visit scales each schedule by its own log-normal factor of this spread, as no one setting suits all plants."""

_LANDING_ROUNDS = 4
"""Rounds in which stiffness trebles while prices still follow."""

_LANDING_PASSES, _LANDING_WORK = 15, 3_000_000
"""The most that a round of landing takes. Against a stiff limit a descent can zigzag for long, and gain nothing."""

_REPAIR_SHARE = 0.1
"""The work for kicks under hard limits when landing fails, as a share of the annealing's."""

_ROUNDS, _LIMITED_ROUNDS, _FEWEST_ROUNDS, _MOST_ROUNDS = 1, 2, 6, 60
"""Rounds per root of the passes that a visit can afford. The prices of hard limits need more to settle."""

_MANY_PRODUCTS = 12
"""With fewer, there is less of a plan to give way when one product takes more time, so time is stiffer."""

_CHAINED_SOFTNESS = 0.1
"""Limits are this much softer where one move is a chain of lots through several levels."""

_RATE = 0.5
"""The share of the way that a price moves in a round."""

_LIMIT_STEP = 5
"""The most that rate times stiffness may be for a hard limit. More sends its price far past the mark."""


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
    rounds["asked"] = OPEN, CLEAN
    rounds["temperature"] = 0.05, 0.0
    rounds["kicking"], rounds["work"] = work // 2, effort.descent
    return rounds


def annealing(work: int, effort: Effort, rng: np.random.Generator) -> Rounds:
    """Kick and descend, while the search cools, the limits stiffen and the prices follow."""
    count = int((_LIMITED_ROUNDS if effort.limited else _ROUNDS) * math.sqrt(work / effort.one_pass))
    count = min(max(count, _FEWEST_ROUNDS), _MOST_ROUNDS)
    rounds = np.zeros(count, ROUND)
    progress = np.arange(count) / (count - 1)
    for name, (first, last) in _SCHEDULE.items():
        rounds[name] = first * rng.lognormal(0, _JITTER) * (last / first) ** progress
    rounds["time_stiffness"] *= max(_MANY_PRODUCTS / max(effort.products, 1), 1)
    rounds["limit_stiffness"] *= _CHAINED_SOFTNESS if effort.chained else 1
    rounds["kicking"], rounds["work"] = work // count, effort.descent
    rounds["rate"], rounds["limit_rate"] = _RATE, np.minimum(_RATE, _LIMIT_STEP / rounds["limit_stiffness"])
    rounds["asked"] = LOOK
    rounds["asked"][0] = OPEN
    return rounds


def landing(annealing: Rounds, effort: Effort) -> Rounds:
    """Stiffen the limits from where `annealing` left them until they are hard, and trade units to just meet them."""
    rounds = np.zeros(_LANDING_ROUNDS + 3, ROUND)
    factors = 3.0 ** np.arange(1, len(rounds) + 1)
    factors[_LANDING_ROUNDS:] *= 3, _HARD, _HARD / 3
    for name in _STIFFNESSES:
        rounds[name] = np.minimum(annealing[name][-1] * factors, _HARD)
    rounds["rate"][:_LANDING_ROUNDS] = rounds["limit_rate"][:_LANDING_ROUNDS] = _RATE
    rounds["asked"], rounds["work"] = LOOK, _LANDING_PASSES * effort.one_pass + _LANDING_WORK
    rounds["asked"][-3:-1], rounds["trading"][-3:-1] = CLEAN, (LIST_AND_TRADE, TRADE_ON)
    return rounds


def repair(annealing: Rounds, effort: Effort) -> Rounds:
    """Change setups under hard limits, for a plan that other lot sizes could not land."""
    rounds = annealing[-1:].repeat(2)
    for name in _STIFFNESSES:
        rounds[name] = rounds[name][0] * 30, _HARD
    rounds["asked"], rounds["rate"], rounds["limit_rate"] = OPEN, 0, 0
    rounds["work"] = _LANDING_PASSES * effort.one_pass + _LANDING_WORK
    rounds["kicking"] = _REPAIR_SHARE * annealing["kicking"].sum() / 2
    return rounds
