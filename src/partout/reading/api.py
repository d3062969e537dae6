"""Problems from files and from plain data."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from partout.examples import example_folder
from partout.model.errors import InputError
from partout.model.problem import Problem
from partout.reading.assembly import assemble
from partout.reading.findings import Findings
from partout.reading.formats.sources import data_grids, path_grids

EXAMPLE_PREFIX = "example:"


def read(path: str | os.PathLike[str]) -> Problem:
    """The problem in a folder of CSV files, a workbook (xlsx, xls, ods) or a JSON file, or "example:NAME".

    Raises `InputError` with every fault that was found. What is readable but doubtful gives an `InputWarning`.
    """
    findings = Findings()
    problem = read_noting(path, findings)
    findings.settle()
    return problem


def example(name: str) -> Problem:
    """A bundled problem with made-up data, such as "appliances", "dismantler" or "refurbisher"."""
    return read(example_folder(name))


def from_tables(
    *,
    products: Any = None,
    parts: Any = None,
    yields: Any = None,
    demand: Any = None,
    periods: Any = None,
    supply: Any = None,
    scenarios: Any = None,
    firm: Any = None,
    centres: Any = None,
    routing: Any = None,
    stock: Any = None,
    history: Any = None,
    served: Any = None,
    mapping: Any = None,
) -> Problem:
    """The problem in these tables, which have the same columns as the files. Those after `periods` are optional.

    Each is a data frame, a list of rows (dicts), or a dict of columns (lists, or one value for every row).
    None is a blank cell, and so is NaN in a pandas frame. `periods` may also be just a list of names.
    """
    tables = {"products": products, "parts": parts, "yields": yields, "demand": demand, "periods": periods}
    tables |= {"supply": supply, "scenarios": scenarios, "firm": firm, "centres": centres, "routing": routing}
    tables |= {"stock": stock, "history": history, "served": served, "mapping": mapping}
    findings = Findings()
    problem = assemble(data_grids(tables, "", findings), findings)
    findings.settle()
    return problem


def from_json_data(data: Mapping[str, Any], source: str = "") -> Problem:
    """The problem that `problem_json` wrote. It was read once before, so nothing is warned of again."""
    findings = Findings()
    return assemble(data_grids(data, source, findings), findings, read_before=True)


def read_noting(path: str | os.PathLike[str], findings: Findings) -> Problem:
    """`read`, leaving its doubts and notes in `findings`."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path):
        raise InputError(f"Expected the path of a problem, not {path!r:.60}. For data in memory, use from_tables.")
    name = os.fspath(path)
    if name.startswith(EXAMPLE_PREFIX) and not os.path.lexists(name):
        path = example_folder(name.removeprefix(EXAMPLE_PREFIX))
    return assemble(path_grids(Path(os.path.expanduser(path)), findings), findings)  # noqa: PTH111 (never raises)
