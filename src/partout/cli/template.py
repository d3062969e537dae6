"""`partout template`: a workbook to fill in."""

from pathlib import Path
from typing import Annotated

import typer

from partout.cli.problem_input import typed
from partout.cli.screen import say
from partout.writing.template import template


def command(file: Annotated[Path, typer.Argument(metavar="FILE.xlsx", help="The workbook to write.")]) -> None:
    """Write a filled-in workbook that explains each column and solves as it is."""
    template(file)
    say(f"Wrote {file}. Its first sheet explains the others; replace the made-up rows with your own.")
    say(f"Next: partout check {typed(file)}")
