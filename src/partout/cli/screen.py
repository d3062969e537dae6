"""The terminal. Users' text is printed as it is: never as markup, and never as control codes."""

import re
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from traceback import walk_tb

from rich import box, progress
from rich.console import Console
from rich.table import Table
from rich.text import Text

from partout.methods.run import COMPILING, Progress
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.wording.phrases import counted

_CONTROLS = {code: repr(chr(code))[1:-1] for code in [*range(10), *range(11, 32), *range(127, 160)]}
_PIPE_WIDTH = 200
"""Columns for a table that goes to a file or a pipe, where nothing should be cut to fit."""


def say(text: str = "", style: str = "", *, error: bool = False) -> None:
    """Print lines. On a terminal they wrap between words and keep their indent; in a file or a pipe they stay whole."""
    console = _console(error)
    lines = text.translate(_CONTROLS).split("\n")
    if console.is_terminal:
        lines = [_wrapped(line, console.width) for line in lines]
    console.print(_plain("\n".join(lines), style), soft_wrap=True)


def _wrapped(line: str, width: int) -> str:
    """A command or a path is never broken, so that it can be copied."""
    if re.search(r": +partout ", line):
        return line
    indent = " " * (len(line) - len(line.lstrip(" -")))
    return textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)


def table_width() -> int:
    """The columns that a table should fit: those of a wide terminal, or else 80."""
    console = _console(False)
    return max(console.width, 80) if console.is_terminal else 80


def show_table(headers: Sequence[str], rows: Iterable[Sequence[str]], *, left: Sequence[int] = ()) -> None:
    """Print a table. The columns numbered in `left` hold text; the others hold numbers."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for k, header in enumerate(headers):
        table.add_column(_plain(header), justify="left" if k in left else "right", overflow="fold")
    for row in rows:
        table.add_row(*map(_plain, row))
    _console(False).print(table)


def show_error(error: Exception) -> None:
    if isinstance(error, InputError):
        lines = [str(fault) for fault in error.faults]
    elif isinstance(error, OSError) and error.filename:
        lines = [f"{error.filename}: {error.strerror}."]
    else:
        lines = [_too_large(error) if isinstance(error, MemoryError) else str(error)]
    if len(lines) == 1:
        say(f"Error: {lines[0]}", "red", error=True)
        return
    say(f"{len(lines)} errors:", "red", error=True)
    for line in lines:
        say(f"  - {line}", error=True)


def _too_large(error: MemoryError) -> str:
    """What did not fit. The problem is found among the calls that failed, so that this serves every command."""
    values = (value for frame, _ in walk_tb(error.__traceback__) for value in frame.f_locals.values())
    problem = next((value for value in values if isinstance(value, Problem)), None)
    if problem:
        parts, periods = len(problem.parts), len(problem.periods)
        what = (
            f"{counted(parts, 'part')} over {counted(periods, 'period')}. Each table of demand, supply or stock "
            f"takes {parts * periods * 8 / 1e6:,.1f} MB, and planning holds many of them"
        )
    else:
        what = "these files. The memory needed grows with parts times periods"
    ways = [
        "Plan fewer or longer periods, such as weeks in place of days.",
        "Split the plant into groups of products that share no parts or hours.",
        *["When solving, ask for one level with --service, and give --threads 1."] * bool(problem),
        "Use a machine with more memory.",
    ]
    return "\n  - ".join([f"There is not enough memory for {what}. What helps:", *ways])


@contextmanager
def showing_progress() -> Iterator[Progress]:
    """A progress bar on a terminal; elsewhere, a line for each stage."""
    console = _console(True)
    columns = progress.TextColumn("{task.description}", markup=False), progress.BarColumn()
    bar = progress.Progress(
        *columns, progress.TimeElapsedColumn(), console=console, transient=True, disable=not console.is_terminal
    )
    task = bar.add_task("starting")
    seen: set[str] = set()

    def report(stage: str, done: float) -> None:
        if stage == COMPILING and stage not in seen:
            console.print("Compiling for this machine. This happens once and takes up to half a minute.")
        elif not console.is_terminal and stage not in seen:
            console.print(_plain(f"{stage} ..."))
        seen.add(stage)
        bar.update(task, description=stage.translate(_CONTROLS), completed=100 * min(done, 0.999))

    if console.is_terminal:
        bar.start()
    try:
        yield report
    finally:
        if console.is_terminal:
            bar.stop()


def _plain(text: str, style: str = "") -> Text:
    encoding = sys.stdout.encoding or "utf-8"
    return Text(text.translate(_CONTROLS).encode(encoding, "backslashreplace").decode(encoding), style)


def _console(error: bool) -> Console:
    stream = sys.stderr if error else sys.stdout
    return Console(stderr=error, highlight=False, emoji=False, width=None if stream.isatty() else _PIPE_WIDTH)
