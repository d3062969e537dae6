"""The `partout` command. Each module here is one command: it parses, calls the API and prints.

Only the command that is called is imported, so that `--help` is instant.
"""

import atexit
import gc
import os
import sys
import threading
from importlib import import_module, metadata
from typing import Annotated

import typer

from partout.model.errors import InputError

COMMANDS = {
    "app": "Do the whole weekly job in a browser.",
    "template": "Write a workbook to fill in.",
    "example": "List the bundled problems, or copy one.",
    "check": "Show what was understood of a problem, and likely mistakes.",
    "forecast": "Fill in demand from sales history.",
    "solve": "Find the best plan for every service level.",
    "pick": "Choose one plan, and write its workbook and orders.",
    "evaluate": "Cost your own schedule, and see what the best plan gains.",
    "worth": "Say what each product is worth paying for.",
    "advance": "Move a plant on to the next period, from what really happened.",
    "replay": "Plan the past again, to see what Partout would have earned.",
    "stress": "Test a plan against a wrong forecast.",
    "what-if": "Solve a problem under several cases, side by side.",
    "batch": "Solve many problems, on this machine or a cluster.",
    "compare": "Set results of one problem side by side.",
    "generate": "Write a random problem by the paper's recipe.",
    "export": "Write one service level's model for another solver.",
    "reproduce": "Repeat the paper's experiments.",
}
"""Each is the function `command` of the module of its name."""


def _show_version(asked: bool) -> None:
    if asked:
        print(f"partout {metadata.version('partout')}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Plan disassembly: the whole trade-off between profit, or cost, and service level.

    Exit status: 0 success, 2 a wrong call or bad input, 3 a requested service level was not reached, or your own
    schedule breaks a rule.
    """


def main(arguments: list[str] | None = None) -> None:
    """Run one command and exit with its status."""
    # Partout does its own threading. NumPy's idle BLAS threads would spin on the same cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    whole_process = arguments is None
    if arguments is None:
        # Imports make many objects and no garbage. Looking for some, then and at exit, takes a fifth of a short run.
        gc.set_threshold(100_000)
        atexit.register(gc.freeze)
        arguments = sys.argv[1:]
    app = typer.Typer(add_completion=False, no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False)
    app.callback()(_options)
    called = next((word for word in arguments if not word.startswith("-")), None)
    for name, summary in COMMANDS.items():
        module = import_module(f"partout.cli.{name.replace('-', '_')}") if name == called else None
        app.command(name, short_help=summary)(module.command if module else lambda: None)
    try:
        app(arguments, prog_name="partout")
    except (InputError, OSError, MemoryError) as error:
        from partout.cli.screen import show_error  # noqa: PLC0415 - it loads NumPy, which --help does not need

        show_error(error)
        sys.exit(2)
    except SystemExit as ending:
        # HiGHS is deaf to Ctrl-C and the clock for a while. All is written, so the command need not wait for it.
        if whole_process and any(thread.name == "highs" for thread in threading.enumerate()):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(int(ending.code or 0))
        raise
