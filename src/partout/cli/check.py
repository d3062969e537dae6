"""`partout check`: what was understood of a problem."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer


def command(
    problem: Annotated[
        str,
        typer.Argument(metavar="PROBLEM", help="A workbook, a folder of CSV files, a JSON file, or example:NAME."),
    ],
) -> None:
    """Say what was understood of a problem, and warn of likely mistakes.

    Exit status: 0 if it can be solved, with or without warnings; 2 if it has errors.
    """
    from partout.cli.screen import say
    from partout.reading.check import check

    found = check(problem)
    for line in found.summary:
        say(line)
    for source, notes in groupby(found.notes, key=lambda note: note.source):
        say()
        say(source.rpartition(", ")[2] if source.startswith(f"{Path(problem)}, ") else source, "bold")
        for note in notes:
            say(f"  {replace(note, source='')}")
    say()
    for doubt in found.warnings:
        say(f"Warning: {doubt}", "yellow")
    count = len(found.warnings)
    say(f"No errors, {count} warning{'' if count == 1 else 's'}." if count else "No errors and no warnings.")
