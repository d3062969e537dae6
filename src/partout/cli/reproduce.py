"""`partout reproduce`."""

from pathlib import Path
from typing import Annotated

from partout.cli.options import flag
from partout.cli.screen import say, showing_progress
from partout.studies.paper import experiments, write_up
from partout.studies.paper.findings import findings
from partout.writing import atomic

_KIND = "reproduction"


def command(
    out: Annotated[Path, flag("DIR", "For the page and the tables. Runs that are already here are not repeated.")],
    per_class: Annotated[int, flag("N", "Problems in each of the 27 classes; 10 runs all 270. Default: 2.")] = 2,
    level_time_limit: Annotated[
        float, flag("SECONDS", "For each of the 22 exact runs; the paper allowed 3000. Default: 30.")
    ] = 30,
    classes: Annotated[
        str, flag("PATTERNS", "Only these classes in Table 3, such as '10-low-10,*-medium-*'. Default: all.")
    ] = "*",
    workers: Annotated[int | None, flag("N", "Runs at once. Default: one per core.")] = None,
    scheduler: Annotated[str | None, flag("ADDRESS", "Run on this Dask scheduler's workers.")] = None,
) -> None:
    """Reproduce the paper's Figure 1 and Tables 1 to 3."""
    chosen = experiments.classes_like([pattern.strip().lower() for pattern in classes.split(",")])
    design = experiments.Design(per_class=per_class, level_time_limit=level_time_limit, classes=chosen)
    atomic.check_folder(out, write_up.FILES)
    try:
        with showing_progress() as progress:
            measured = experiments.measure(
                design, out / "runs", workers=workers, scheduler=scheduler, progress=progress
            )
    except KeyboardInterrupt:
        say("Interrupted. The finished runs are kept, and the same command resumes.", error=True)
        raise
    atomic.write_folder(out, write_up.files(measured), kind=_KIND)

    found = findings(measured)
    for finding in found:
        say(f"{finding.verdict.capitalize()}: {finding.claim}", "bold")
        say(f"  {finding.evidence}")
    say(f"\n{write_up.conclusion(found)}")
    say(f"Open {out / write_up.PAGE} for the figure and the tables; they are beside it as Markdown and CSV.")
