"""`partout app`."""

import os
import threading
import webbrowser
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from partout.app.folder import WorkFolder
from partout.app.server import Server


def command(
    problem: Annotated[
        str | None,
        typer.Argument(
            metavar="[PROBLEM]", help="A workbook, a folder of CSV files, a JSON file or example:NAME to open."
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(min=0, max=65535, metavar="N", help="Default: a free one.", show_default=False)
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the link.")] = False,
    work: Annotated[Path, typer.Option(metavar="DIR", help="The folder in which work is kept.")] = Path("~/Partout"),
) -> None:
    """Do the whole weekly job in a browser, on this machine and with no network.

    The app works on copies: your own files are never changed. Ctrl-C closes it, and all finished work is kept.
    """
    server = Server(WorkFolder(work), port)
    if problem is not None:
        # The readers are loaded only now: without a problem, the first page does not wait for them.
        server.first_plant = import_module("partout.app.steps.start").open_path(server.work, problem)
    print(f"Partout is running at {server.link}")
    print(f"Work is kept in {server.work.folder}. Leave this window open; Ctrl-C closes the app.", flush=True)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=(server.link,), daemon=True).start()
    server.run()
    if server.loading.is_alive():
        os._exit(0)  # The compiler cannot be interrupted, and may crash if Python shuts down around it.
