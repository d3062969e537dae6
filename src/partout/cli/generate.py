"""`partout generate`."""

from pathlib import Path
from typing import Annotated

from partout.cli.options import flag
from partout.cli.screen import say
from partout.generator import generate
from partout.wording.phrases import sizes
from partout.writing.api import save


def command(
    out: Annotated[Path, flag("DIR", "A folder for CSV files, or an .xlsx or .json file.")],
    products: Annotated[int, flag("N", "The paper has 10, 20 or 30. Default: 10.")] = 10,
    parts: Annotated[
        str,
        flag(
            "CLASS",
            "Parts per product: low (1-10, the default), medium (10-100), large (100-1000), "
            "one number, or a range such as 5-50.",
        ),
    ] = "low",
    periods: Annotated[int, flag("N", "The paper has 10, 20 or 30. Default: 10.")] = 10,
    seed: Annotated[int, flag("N", "The same flags always give the same problem. Default: 1.")] = 1,
) -> None:
    """Write a random test problem by the paper's recipe."""
    problem = generate(products=products, parts=parts, periods=periods, seed=seed)
    save(problem, out)
    say(f"Wrote {out}: {sizes(problem)}.")
