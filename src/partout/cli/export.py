"""`partout export`."""

from pathlib import Path
from typing import Annotated, Any

from partout.cli import options
from partout.cli.problem_input import read_problem
from partout.cli.screen import say
from partout.writing.export import export


def command(
    problem: options.ProblemPath,
    service: Annotated[str, options.flag("PERCENT", "The service level to reach, such as 95.")],
    out: Annotated[Path, options.flag("FILE", "The file to write. Its name ends in .lp or .mps.")],
    formulation: Annotated[str, options.flag("NAME", "strong (the default) or paper.")] = "strong",
) -> None:
    """Write one service level's model for CPLEX, Gurobi or another solver."""
    level = options.level(service)
    chosen: Any = formulation.strip().lower()
    plant = read_problem(problem)
    export(plant, out, service=level, formulation=chosen)
    goal = "least cost less revenue" if plant.priced else "least cost"
    say(f"Wrote {out}: the {goal} at a service level of {100 * level:g}%, in the {chosen} formulation.")
