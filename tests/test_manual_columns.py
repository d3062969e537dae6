"""The table of columns in docs/input.md is that of the model. Run with PARTOUT_REWRITE=1 to write it again."""

import os
import re
from pathlib import Path

from partout.model.columns import LAYOUTS

PAGE = Path(__file__).parents[1] / "docs" / "input.md"
HEADER = "| table | column | meaning | blank or absent |\n|---|---|---|---|\n"


def rows():
    for name, layout in LAYOUTS.items():
        yield f"| **`{name}`**{' (optional)' * layout.optional} | | {layout.about} | |\n"
        for column in layout.columns[:-2] if layout.by_period else layout.columns:
            heading = f"**`{column.name}`**" if column.blank is None else f"`{column.name}`"
            yield f"| | {heading} | {column.about} | {column.blank_means} |\n"
        if layout.by_period:
            yield f"| | by period | {layout.columns[-1].about} | {layout.columns[-1].blank_means} |\n"


def test_the_manual_lists_the_models_columns():
    before, _, rest = PAGE.read_text("utf-8").partition(HEADER)
    expected = before + HEADER + "".join(rows()) + re.sub(r"\A(\|.*\n)*", "", rest)
    if os.environ.get("PARTOUT_REWRITE"):
        PAGE.write_text(expected, "utf-8")
    assert PAGE.read_text("utf-8") == expected
