"""What the commands that run many jobs share: their flags, their progress and their ending."""

import warnings
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import typer

from partout.cli.screen import say, showing_progress
from partout.methods.run import Progress
from partout.reading.findings import InputWarning
from partout.studies.jobs import JobResult
from partout.studies.summary import note, weights_notes

INTERRUPTED = 130
"""What shells report for a command ended by Ctrl-C."""


@contextmanager
def watching_study() -> Iterator[Progress]:
    """Show progress and the readers' warnings, and say what Ctrl-C has left behind."""
    try:
        with warnings.catch_warnings(), showing_progress() as progress:
            warnings.simplefilter("default", InputWarning)
            warnings.showwarning = lambda message, *_: say(f"Warning: {message}", "yellow", error=True)
            yield progress
    except KeyboardInterrupt:
        say("Interrupted. What is finished is kept: run the same command again to do the rest.", error=True)
        raise typer.Exit(INTERRUPTED) from None


def conclude(results: Sequence[JobResult], out: Path, files: Sequence[str]) -> None:
    """Say what was written and what went wrong, and exit with the status of the worst."""
    for sentence in weights_notes(results):
        say(sentence)
    counts = Counter(result.status for result in results)
    say(f"\n{', '.join(f'{count:,} {status}' for status, count in counts.items())}.")
    say(f"Wrote {out}: {', '.join(files)}, and a result folder for each that is solved.")
    for result in filter(note, results):
        lines = note(result).splitlines()
        gap = " " if len(lines) == 1 else "\n  - "
        say(gap.join([f"{result.name}:", *lines]), "red", error=True)
    missed = any(result.unreached for result in results)
    raise typer.Exit(2 if counts["bad input"] else 1 if counts["failed"] else 3 if missed else 0)
