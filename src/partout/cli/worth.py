"""`partout worth`."""

from pathlib import Path
from typing import Annotated

import typer

from partout.analysis.choice import OutOfReach
from partout.cli import options
from partout.cli.options import flag
from partout.cli.problem_input import read_problem
from partout.cli.screen import say, show_error, show_table, showing_progress
from partout.cli.study_view import INTERRUPTED
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.planning.worth import worth
from partout.writing import worth as words
from partout.writing.atomic import check_folder, file_ending


def command(
    problem: options.ProblemPath,
    out: Annotated[Path, flag("DIR", "Gets worth.csv and worth.html.")],
    product: Annotated[
        list[str] | None,
        typer.Option(
            "--product", "--products", metavar="NAMES", help="Only these, such as Van,SUV.", show_default=False
        ),
    ] = None,
    units: Annotated[str, flag("N", "From 1 up to N units, or just those listed, as in 10,50. Default: 3.")] = "3",
    service: Annotated[
        str | None, flag("PERCENT", "Keep this service level. Default: whatever is most profitable.")
    ] = None,
    seed: Annotated[int, flag("N", "The same seed gives the same figures. Default: 0.")] = 0,
    threads: options.Threads = None,
) -> None:
    """Say the most to pay for one, two or three of each product now, ranked by margin over today's price.

    Exit status 3 means that no plan reaches --service.
    """
    level, counts = None if service is None else options.level(service), _counts(units)
    file_ending(out, (), "A bid list is two files: give --out a folder.")
    check_folder(out, words.FILES)
    plant = read_problem(problem)
    chosen = [name for text in product for name in _names(text, plant)] if product else None
    try:
        with showing_progress() as progress:
            found = worth(
                plant, products=chosen, units=counts, service=level, seed=seed, threads=threads, progress=progress
            )
    except OutOfReach as error:
        show_error(error)
        raise typer.Exit(3) from None
    if found.stopped == "interrupted":
        say("Interrupted: nothing was written. For less work, give --product or --units 1.", error=True)
        raise typer.Exit(INTERRUPTED)
    words.save_worth(found, out)
    table = words.bid_table(found)
    header = [name.replace(" ", "\n", 1) for name in table.header]
    show_table(header, ([str(cell) for cell in row] for row in table.rows), left=[0, len(header) - 1])
    say(f"\n{words.finding(found)}", "bold")
    say("\n".join(words.notes(found)))
    say(f"\nWrote {out}: {', '.join(words.FILES)}")


def _counts(text: str) -> int | list[int]:
    try:
        return [int(word) for word in text.rstrip(", ").split(",")] if "," in text else int(text)
    except ValueError:
        raise InputError(f'--units takes a whole number, or several such as 10,50; got "{text}".') from None


def _names(text: str, problem: Problem) -> list[str]:
    """A comma parts two names, unless it belongs to one."""
    return [text] if text in problem.products + problem.takes else [name.strip() for name in text.split(",")]
