"""NSGA-II on cost and lost sales, as in Cherkaoui, Godichaud and Amodeo (2015)."""

from typing import TYPE_CHECKING

from partout.methods.settings import Nsga2Settings

if TYPE_CHECKING:
    from partout.methods.run import Run
    from partout.model.front import Front
    from partout.model.problem import Problem


def solve(problem: "Problem", run: "Run", settings: Nsga2Settings | None = None) -> "Front":
    """The efficient plans of the last generation."""
    # Imported here so that the settings can be had without Numba.
    from partout.methods.nsga2.search import search

    return search(problem, run, settings or Nsga2Settings())
