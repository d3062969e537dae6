"""Writing one service level's program as a file for another solver."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, compress, product
from numbers import Real
from pathlib import Path

from partout.analysis.forecasting import with_demand
from partout.methods import highs
from partout.methods.linear.formulation import cost_program
from partout.methods.linear.program import Block
from partout.methods.settings import ExactSettings, Formulation
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.writing.atomic import Location, check_file, write_file

_SUFFIXES = (".lp", ".mps")

_LONGEST_LABEL = 40
"""Four labels and a block's name must fit the 255 characters that CPLEX and Gurobi allow a name."""


def export(problem: Problem, path: Location, *, service: float, formulation: Formulation = "strong") -> None:
    """Write the mixed-integer program that minimises cost, less any revenue, at one service level.

    Args:
        problem: What to plan.
        path: The file to write. Its name ends in .lp or .mps, which sets the format.
        service: The level, as a fraction.
        formulation: "strong" or "paper". Both have the same optimum.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    if not (isinstance(service, Real) and 0 <= service <= 1):
        raise InputError(f"service must be one fraction from 0 to 1, such as 0.95 for 95%; got {service!r}.")
    suffix = Path(path).suffix.lower()
    if suffix not in _SUFFIXES:
        raise InputError(Fault("The name does not say which format to write.", "End it in .lp or .mps.", str(path)))
    settings = ExactSettings(formulation=formulation)
    check_file(path)

    problem = with_demand(problem)
    program = cost_program(problem, float(service), settings.formulation).program
    labels = _labels(problem.products + problem.parts + problem.periods + problem.centres)
    names = list(_names(program.column_blocks, labels)), list(_names(program.row_blocks, labels))
    write_file(path, highs.model_text(program, *names, suffix))


def _labels(names: Iterable[str]) -> dict[str, str]:
    """For each of the user's names, a distinct one of ASCII letters, digits, dots and underscores."""
    labels = {name: _plain(name) for name in names}
    taken = {name for name, label in labels.items() if name == label}
    copies: dict[str, int] = {}
    for name, label in labels.items():
        if name != label:
            while labels[name] in taken:
                copies[label] = copies.get(label, 1) + 1
                labels[name] = f"{label}_{copies[label]}"
            taken.add(labels[name])
    return labels


def _plain(name: str) -> str:
    """Accents are dropped, and letters of other scripts become their Unicode numbers."""
    letters = (letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    spelt = "".join(
        f"u{ord(letter):04x}" if letter.isalnum() and not letter.isascii() else letter for letter in letters
    )
    return re.sub(r"[^A-Za-z0-9._]+", "_", spelt)[:_LONGEST_LABEL] or "_"


def _names(blocks: list[Block], labels: dict[str, str]) -> Iterator[str]:
    for block in blocks:
        axes = [
            [[labels[name] for name in ([item] if isinstance(item, str) else item)] for item in axis]
            for axis in block.axes
        ]
        for place in compress(product(*axes), block.exists.flat):
            yield f"{block.name}({','.join(chain(*place))})" if place else block.name
