"""The exact method: one mixed-integer program for each service level, solved by HiGHS."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from partout.methods.run import Run
    from partout.methods.settings import ExactSettings
    from partout.model.front import Front
    from partout.model.problem import Problem


def solve(problem: "Problem", run: "Run", settings: "ExactSettings | None" = None) -> "Front":
    """The cheapest plan for each level, each with a proven bound. HiGHS is loaded only now, not with the settings."""
    from partout.methods.exact.sweep import sweep
    from partout.methods.settings import ExactSettings

    return sweep(problem, run, settings or ExactSettings())
