"""`partout replay`."""

from pathlib import Path
from typing import Annotated

import typer

from partout.cli import options
from partout.cli.options import flag
from partout.cli.problem_input import read_problem, showing_warnings
from partout.cli.screen import say, showing_progress
from partout.cli.section_view import show_sections
from partout.cli.study_view import INTERRUPTED
from partout.planning.replay import replay
from partout.wording.phrases import sizes
from partout.writing.atomic import check_folder, file_ending
from partout.writing.replay import FILES, conditions, course_table, finding, save_replay, totals_table
from partout.writing.report.page import Section


def command(
    problem: options.ProblemPath,
    window: Annotated[int, flag("N", "How many periods each plan covers.")],
    out: Annotated[Path, flag("DIR", "The folder to write the result to.")],
    service: Annotated[str | None, flag("PERCENT", "The level to promise. Default: plan for profit.")] = None,
    schedule: Annotated[Path | None, flag("FILE", "The lots that you really ran, to compare with.")] = None,
    seed: Annotated[int, flag("N", "The same seed gives the same plans. Default: 0.")] = 0,
    threads: options.Threads = None,
) -> None:
    """Plan the past again, period by period, to see what Partout would have earned.

    The demand table is taken as what really happened. With a history table, each plan sees only the past; without
    one, it sees the true demand of its window. Writes replay.html, replay.csv and the plan that was carried out.
    """
    level = None if service is None else options.level(service)
    file_ending(out, (), "A replay is a folder of several files: give --out a folder.")
    check_folder(out, FILES)
    plant = read_problem(problem)
    say(f"{problem}: {sizes(plant)}")
    with showing_warnings(), showing_progress() as progress:
        try:
            result = replay(
                plant, window=window, service=level, schedule=schedule, seed=seed, threads=threads, progress=progress
            )
        except KeyboardInterrupt:
            say("Interrupted: nothing was written. For less work, give a shorter --window.", error=True)
            raise typer.Exit(INTERRUPTED) from None
        progress("writing", 0.0)
        save_replay(result, out)
    say(f"\n{finding(result)}", "bold")
    show_sections([Section("", conditions(result), tables=[totals_table(result), course_table(result)])])
    say(f"\nWrote {out}: {', '.join(FILES)}\nNext: open {out / 'replay.html'}")
