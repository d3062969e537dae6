"""`partout export`."""

from pathlib import Path
from typing import Annotated, Any

from partout.cli import options


def command(
    problem: options.ProblemPath,
    service: Annotated[str, options.flag("PERCENT", "The service level to reach, such as 95.")],
    out: Annotated[Path, options.flag("FILE", "The file to write. Its name ends in .lp or .mps.")],
    formulation: Annotated[str, options.flag("NAME", "strong (the default) or paper.")] = "strong",
) -> None:
    """Write one service level's model for CPLEX, Gurobi or another solver."""
    from partout.cli.screen import say
    from partout.reading.api import read
    from partout.writing.export import export

    level = options.level(service)
    chosen: Any = formulation.strip().lower()
    export(read(problem), out, service=level, formulation=chosen)
    say(f"Wrote {out}: the least cost at a service level of {100 * level:g}%, in the {chosen} formulation.")
