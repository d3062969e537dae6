"""The default method's plans, for the exact method to start from and to fall back on."""

import time
from dataclasses import replace

from partout.methods import decomposition
from partout.methods.run import Options, Run
from partout.model.plan import Plan
from partout.model.problem import Problem


def starting_plans(problem: Problem, levels: list[float], run: Run) -> list[Plan]:
    """The engine's usual effort. It is not told of a time limit, since it would spend all of one."""
    return _plans(problem, replace(run.options, service=tuple(levels), time_limit=None), run)


def better_plans(problem: Problem, levels: list[float], run: Run, seconds: float) -> list[Plan]:
    """The best that the engine finds in `seconds`, on seeds that the start did not use."""
    deadline, seed = time.monotonic() + seconds, run.options.seed
    plans: list[Plan] = []
    while (left := min(deadline - time.monotonic(), run.remaining)) > 0:
        seed = (seed + 1) % 2**63
        plans += _plans(problem, replace(run.options, service=tuple(levels), time_limit=left, seed=seed), run)
    return plans


class _InnerRun(Run):
    """A run with its own options, which also stops when the run around it does."""

    def __init__(self, options: Options, outer: Run) -> None:
        super().__init__(options, outer.report)
        self._outer = outer

    @property
    def remaining(self) -> float:
        return 0.0 if self._outer.stopping else super().remaining


def _plans(problem: Problem, options: Options, run: Run) -> list[Plan]:
    inner = _InnerRun(options, run)
    with inner.watched():
        return list(decomposition.solve(problem, inner))
