"""`compare`: fronts of one problem side by side, with a page to save."""

import os
from collections.abc import Iterable, Sequence

from partout.analysis import comparison
from partout.model.front import Front
from partout.writing.comparison import save_comparison


class Comparison(comparison.Comparison):
    """Cost or profit at equal service, range covered and hypervolume, with a score for each front."""

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the tables and a plot of the fronts as one offline page: this .html file, or one in this folder."""
        save_comparison(self, path)


def compare(
    *fronts: Front, names: Sequence[str] | None = None, service: float | Iterable[float] | None = None
) -> Comparison:
    """Compare two or more fronts of the same problem.

    Args:
        fronts: From `solve` or `load`.
        names: One for each front; by default its method.
        service: The levels at which to compare cost or profit, as fractions. By default those that the fronts were
            solved for, or else every tenth.
    """
    return Comparison(**vars(comparison.compared(fronts, names, service)))
