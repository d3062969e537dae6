"""The scripts that a walker runs."""

import numpy as np

from partout.methods.decomposition.descent import CLEAN, LOOK, OPEN
from partout.methods.decomposition.improve import LIST_AND_TRADE, ROUND, TRADE_ON
from partout.methods.decomposition.network import Records


_HARD = 1e9


def looking() -> Records:
    """Change nothing, and offer the lots as they are."""
    return np.zeros(1, ROUND)


def greedy(limit: int) -> Records:
    """One descent that breaks no limit."""
    script = np.zeros(1, ROUND)
    script["asked"], script["time_stiffness"], script["work"] = OPEN, _HARD, limit
    return script


def pricing(work: int, limit: int) -> Records:
    """Improve each family by itself, at fixed prices."""
    script = np.zeros(2, ROUND)
    script["asked"] = OPEN, CLEAN
    script["kicking"] = work // 2
    script["temperature"] = 0.05, 0.0
    script["work"] = limit
    return script


def settling(work: int, limit: int, rng: np.random.Generator) -> Records:
    """Anneal while the limits stiffen and the prices follow, then land."""
    n = int(8)
    soft = np.zeros(n, ROUND)
    j = 0.7
    soft["time_stiffness"] = np.geomspace(0.3, 2, n) * np.exp(rng.normal() * j)
    soft["service_stiffness"] = np.geomspace(0.1, 1, n) * np.exp(rng.normal() * j)
    soft["temperature"] = np.geomspace(0.05, 0.005, n) * np.exp(rng.normal() * j)
    soft["kicking"] = work // n
    soft["coupling"] = 0.25
    soft["rate"] = 0.5
    soft["asked"] = LOOK
    soft["asked"][0] = OPEN
    m = int(4)
    landing = np.zeros(m + 2, ROUND)
    for name in ("time_stiffness", "service_stiffness"):
        landing[name][:m] = soft[name][-1] * 3 ** np.arange(1, m + 1)
        landing[name][m:] = landing[name][m - 1] * 10, _HARD
    landing["rate"][:m] = 0.5
    landing["asked"] = [LOOK] * m + [CLEAN, CLEAN]
    landing["trading"][m:] = LIST_AND_TRADE, TRADE_ON
    script = np.concatenate([soft, landing, landing[-1:]])
    script["asked"][-1], script["trading"][-1] = LOOK, 0
    script["kicking"][-1] = work * 0.0
    script["coupling"][-1] = 0.5
    script["work"] = limit
    return script
