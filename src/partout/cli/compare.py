"""`partout compare`."""

from pathlib import Path
from typing import Annotated

import typer

from partout.cli import options
from partout.cli.plan_input import read_result
from partout.cli.screen import say, show_table
from partout.model.errors import InputError
from partout.studies.compare import compare
from partout.writing import comparison as text


def command(
    results: Annotated[
        list[Path], typer.Argument(metavar="RESULT RESULT...", help="Folders written by partout solve for one problem.")
    ],
    out: Annotated[Path | None, options.flag("PATH", "An .html file or a folder, for a plot of the fronts.")] = None,
    service: Annotated[
        list[str] | None,
        options.flag("PERCENTS", "Compare at these levels. Default: those solved for, or every tenth."),
    ] = None,
) -> None:
    """Compare results: cost or profit at equal service, range covered and hypervolume."""
    if len(results) < 2:
        raise InputError("Give two or more results of the same problem: partout compare RESULT RESULT...")
    out = out and text.page_path(out)
    levels = options.levels(service)
    comparison = compare(*map(read_result, results), names=_names(results), service=levels)
    if out:
        comparison.save(out)

    for section in text.sections(comparison):
        say(section.title, "bold")
        for table in section.tables:
            show_table(table.header, ([str(cell) for cell in row] for row in table.rows), left=[0])
        say(f"{section.text}\n" if section.text else "", "dim")
    say(text.verdict(comparison), "bold")
    say(f"Wrote {out}, with a plot of the fronts." if out else "Add --out FILE.html for a plot of the fronts.")


def _names(results: list[Path]) -> list[str]:
    """The folders' names, or the paths as given if those would be the same."""
    names = [(path.parent if path.name == "result.json" else path).absolute().name for path in results]
    return names if len(set(names)) == len(names) else [str(path) for path in results]
