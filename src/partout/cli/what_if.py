"""`partout what-if`."""

from pathlib import Path
from typing import Annotated

import typer

from partout.cli import options
from partout.cli.options import flag
from partout.cli.problem_input import read_problem
from partout.cli.screen import say, show_table
from partout.cli.study_view import conclude, watching_study
from partout.studies.cases import what_if
from partout.studies.cases_report import comparison, finding
from partout.studies.jobs import REPORT, SUMMARY


def command(
    problem: options.ProblemPath,
    cases: Annotated[Path, typer.Argument(metavar="CASES", help="A CSV file or a workbook with the table of cases.")],
    out: Annotated[Path, flag("DIR", "Gets a result folder for each case, summary.csv and report.html.")],
    service: options.Service = None,
    time_limit: options.TimeLimit = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    method: options.Method = "decomposition",
    bounds: options.Bounds = False,
    demand_cv: options.DemandCv = None,
    time_cv: options.TimeCv = None,
    yield_cv: options.YieldCv = None,
    uncertain: options.Uncertain = False,
) -> None:
    """Solve a problem under several cases, and compare their fronts.

    Each row of CASES is one change, and rows with the same name make one case:

    \b
      case,          change,       item,   multiply, set
      demand +20%,   demand,       ,       1.2,
      second shift,  capacity,     ,       2,
      no overtime,   max_overtime, ,       ,         0
      fewer laptops, supply,       laptop, 0.5,

    Further columns: add, subtract, first_period and last_period. Exit status 3 means that some case missed a
    requested level.
    """
    arguments = options.solve_arguments(**locals())
    base = read_problem(problem)
    with watching_study() as progress:
        results = what_if(base, cases, out, progress=progress, **arguments)
    show_table(["case", "what changes"], [[result.name, result.about] for result in results[1:]], left=[0, 1])
    say()
    table = comparison(results, arguments["service"])
    show_table(table.header, ([str(cell) for cell in row] for row in table.rows), left=[0])
    say(f"\n{finding(results, arguments['service'])}", "bold")
    conclude(results, out, [SUMMARY, REPORT])
