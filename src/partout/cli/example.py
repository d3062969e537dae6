"""`partout example`: list the bundled problems, or copy one."""

from pathlib import Path
from typing import Annotated

import typer

from partout.cli.problem_input import typed
from partout.cli.screen import say
from partout.examples import EXAMPLES, example_folder
from partout.model.errors import InputError
from partout.writing.atomic import write_folder


def command(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="The example to copy. Omit it for a list.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="The folder to copy it to. Default: one of its name.")
    ] = None,
) -> None:
    """List the bundled example problems, or copy one as a folder of CSV files."""
    if name is None:
        if out is not None:
            raise InputError(f"Name the example to copy: {', '.join(EXAMPLES)}.")
        for example, about in EXAMPLES.items():
            say(f"{example:<13}{about}")
        say("\nAll their data is made up.")
        say("Solve one:  partout solve example:appliances --out plan")
        say("Copy one:   partout example appliances --out DIR")
        return
    files = sorted(path for path in example_folder(name.removeprefix("example:")).iterdir() if path.is_file())
    out = out or Path(files[0].parent.name)
    write_folder(out, {path.name: path.read_bytes() for path in files}, kind="problem")
    say(f"Copied the example to {out}. Its data is made up.")
    say(f"Next: partout solve {typed(out)} --out plan")
