"""`partout check`: what was understood of a problem."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from partout.cli.screen import say
from partout.reading.check import check


def command(
    problem: Annotated[
        str,
        typer.Argument(metavar="PROBLEM", help="A workbook, a folder of CSV files, a JSON file, or example:NAME."),
    ],
) -> None:
    """Say what was understood of a problem, and warn of likely mistakes.

    Exit status: 0 if it can be solved, with or without warnings; 2 if it has errors.
    """
    found = check(problem)
    for line in found.summary:
        say(line)
    say()
    for note in found.notes:
        # The file, sheet or table is enough: the user has just typed the rest.
        place = note.source.removeprefix(f"{Path(problem)}, ")
        say(str(replace(note, source=Path(place).name if place == note.source else place)))
    say()
    for doubt in found.warnings:
        say(f"Warning: {doubt}", "yellow")
    count = len(found.warnings)
    say(f"No errors, {count} warning{'' if count == 1 else 's'}." if count else "No errors and no warnings.")
