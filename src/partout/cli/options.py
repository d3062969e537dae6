"""The flags that several commands share, and their translation into arguments of the API.

A command declares `service: options.Service = None`, and so on, and calls `solve_arguments(**context.params)`.
"""

from pathlib import Path
from typing import Annotated, Any

import typer

from partout.model.errors import InputError
from partout.model.uncertainty import Uncertainty


def flag(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text, show_default=False)


ProblemPath = Annotated[
    Path, typer.Argument(metavar="PROBLEM", help="A workbook, a folder of CSV files or a JSON file.")
]
ResultPath = Annotated[Path, typer.Argument(metavar="RESULT", help="A folder written by partout solve.")]

Service = Annotated[
    list[str] | None, flag("PERCENTS", "Only these service levels, such as 95,98. Default: every whole percent.")
]
TimeLimit = Annotated[float | None, flag("SECONDS", "Finish in about this long. More time buys better plans.")]
Seed = Annotated[int, flag("N", "Without a time limit, the same seed gives the same plans. Default: 0.")]
Threads = Annotated[int | None, flag("N", "Default: one per core.")]
Method = Annotated[str, flag("NAME", "decomposition (the default), exact, nsga2 or reverse-mrp.")]
Bounds = Annotated[bool, typer.Option("--bounds", help="Prove how far from optimal each plan is at most.")]
DemandCv = Annotated[float | None, flag("CV", "Uncertainty of demand: its standard deviation over its mean, as 0.3.")]
TimeCv = Annotated[float | None, flag("CV", "Uncertainty of operation times, likewise.")]
YieldCv = Annotated[float | None, flag("CV", "Uncertainty of yields, likewise.")]
Uncertain = Annotated[
    bool, typer.Option("--uncertain", help="Plan for the scenarios and cv columns in the problem itself.")
]
Schedule = Annotated[
    Path | None, flag("FILE", "Take your own schedule, such as an edited workbook. RESULT may then be a problem.")
]
FitDisposals = Annotated[
    bool, typer.Option("--fit-disposals", help="Cut your schedule's disposals to what its lots leave unsold.")
]


def solve_arguments(**flags: Any) -> dict[str, Any]:
    """The keyword arguments of `partout.solve` that the flags above stand for. Other flags are passed over."""
    cvs = {name: flags[name] for name in ("demand_cv", "time_cv", "yield_cv") if flags.get(name) is not None}
    return {
        "method": flags.get("method", "decomposition").strip().lower().replace("_", "-"),
        "service": levels(flags.get("service") or None),
        "time_limit": flags.get("time_limit"),
        "seed": flags.get("seed", 0),
        "threads": flags.get("threads"),
        "bounds": flags.get("bounds", False),
        "uncertainty": Uncertainty(**cvs) if cvs or flags.get("uncertain") else None,
    }


def levels(texts: list[str] | str | None) -> list[float] | None:
    """The fractions that `--service 95,98` stands for."""
    if texts is None:
        return None
    words = (texts if isinstance(texts, str) else ",".join(texts)).replace(";", ",").split(",")
    return [level(word) for word in words]


def level(text: str) -> float:
    """The fraction that `--service 95` stands for."""
    word = text.strip()
    try:
        percent = float(word.removesuffix("%"))
    except ValueError:
        percent = -1
    if not 0 <= percent <= 100:
        raise InputError(f'--service takes percents from 0 to 100, such as 95 or 97.5; got "{word}".')
    if 0 < percent < 1 and not word.endswith("%"):
        raise InputError(
            f"--service takes percents: write {100 * percent:g} for {100 * percent:g}%, or {word}% if meant."
        )
    # 99.9 / 100 is not the float nearest to 0.999, which the API's caller would pass.
    return round(abs(percent) / 100, 14)
