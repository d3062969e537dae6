"""`partout batch`."""

from pathlib import Path
from typing import Annotated

import typer

from partout.cli import options
from partout.cli.options import flag
from partout.cli.screen import show_table
from partout.cli.study_view import conclude, watching_study
from partout.studies.jobs import REPORT, SUMMARY
from partout.studies.runner import batch
from partout.studies.summary import summary_table


def command(
    problems: Annotated[
        list[Path], typer.Argument(metavar="PROBLEM...", help="Workbooks, folders of CSV files or JSON files.")
    ],
    out: Annotated[Path, flag("DIR", "Gets a result folder for each problem, and summary.csv.")],
    cases: Annotated[Path | None, flag("FILE", "Also solve each problem under these what-if cases.")] = None,
    workers: Annotated[int | None, flag("N", "Processes of the local cluster. Default: one per core.")] = None,
    scheduler: Annotated[str | None, flag("ADDRESS", "Use this Dask scheduler instead of a local cluster.")] = None,
    service: options.Service = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    threads: Annotated[int | None, flag("N", "For each problem. Default: 1.")] = None,
    method: options.Method = "decomposition",
    bounds: options.Bounds = False,
    demand_cv: options.DemandCv = None,
    time_cv: options.TimeCv = None,
    yield_cv: options.YieldCv = None,
    uncertain: options.Uncertain = False,
) -> None:
    """Solve many problems at once, on this machine or on a Dask cluster.

    A problem that fails does not stop the others, and a rerun skips what is finished and unchanged. Exit status: 2 if
    some problem was bad input, else 1 if one failed otherwise, else 3 if one missed a requested level.
    """
    arguments = options.solve_arguments(**locals())
    with watching_study() as progress:
        results = batch(
            problems, out, cases=cases, workers=workers, scheduler=scheduler, progress=progress, **arguments
        )
    show_table(*summary_table(results, arguments["service"]), left=[0, 1])
    conclude(results, out, [SUMMARY, REPORT] if cases else [SUMMARY])
