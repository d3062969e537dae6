"""The `partout` command. Each module here is one command: it parses, calls the API and prints.

Commands import the rest of Partout inside their function, so that `--help` is instant.
"""

import atexit
import gc
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

COMMANDS = (
    "template",
    "example",
    "check",
    "solve",
    "pick",
    "evaluate",
    "stress",
    "what-if",
    "batch",
    "compare",
    "generate",
    "export",
    "reproduce",
)


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"partout {version('partout')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan disassembly: the whole trade-off between cost and service level.

    Exit status: 0 success, 2 a wrong call or bad input, 3 a requested service level was not reached, or an evaluated
    schedule breaks a rule.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit with its status."""
    # Partout does its own threading. NumPy's idle BLAS threads would spin on the same cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from partout.model.errors import InputError

    if arguments is None:
        # Imports make many objects and no garbage. Looking for some, then and at exit, takes a fifth of a short run.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        arguments = sys.argv[1:]
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_options)
    for name in [name for name in COMMANDS if [name] == arguments[:1]] or COMMANDS:
        app.command(name)(import_module(f"partout.cli.{name.replace('-', '_')}").command)
    try:
        app(arguments, prog_name="partout")
    except (InputError, OSError, MemoryError) as error:
        from partout.cli.screen import show_error

        show_error(error)
        sys.exit(2)
