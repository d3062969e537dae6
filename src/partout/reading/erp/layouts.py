"""Grids that must be rearranged before their header can be read: periods down the rows, and lines under headings."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest

from partout.reading import limits
from partout.reading.cells.grid import Cell, Grid, Unreadable, cell_text, is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.numbers import parse_number
from partout.reading.cells.periods import Periods
from partout.reading.tables import schema
from partout.reading.tables.header import SEARCHED_ROWS, Header, find_header, place_of
from partout.reading.tables.schema import Column

_LEVEL = re.compile(r"(?:level|lvl|l) ?(\d\d?)", re.IGNORECASE)
_LOOKED_AT = 20
"""Rows below a header, or columns from the left, that show the layout."""


def rearranged(grid: Grid, columns: Sequence[Column], known: Names, periods: Periods | None) -> Grid:
    """The grid of a table that has one name in each row, as it is unless another layout explains it."""
    required = [columns[0].name, *(["quantity"] if periods is None else [])]
    header = find_header(grid, columns, required, periods)
    if header is None or header.complete:
        return grid
    turned = None if periods is None else _turned(grid, columns[0].name, known, periods)
    lacking = [name for name in (columns[0].name, *["period"] * (periods is not None)) if name not in header.position]
    return turned or (len(lacking) == 1 and with_column(grid, header, lacking[0])) or grid


def with_column(grid: Grid, header: Header, name: str) -> Grid | None:
    """With an empty column `name`, for the headings to fill, if the first line stands under one."""
    rows, top = list(grid.rows), header.row
    if grid.literal or "quantity" not in header.position or name in grid.mapping.headings:
        return None
    place = header.position["quantity"]

    def is_heading(row: Sequence[Cell]) -> bool:
        return any(map(str.isalnum, "".join(map(str, row)))) and all(map(is_blank, row[place : place + 1]))

    below = next((row for row in rows[top + 1 :] if any(map(str.isalnum, "".join(map(str, row))))), ())
    if not is_heading(below):
        # Where each group repeats the header, the first heading stands above it.
        if not top or not is_heading(rows[top - 1]) or rows[top] not in rows[top + 1 :]:
            return None
        rows[top - 1 : top + 1] = rows[top], rows[top - 1]
        top -= 1
    return widened(replace(grid, rows=rows), top, name)


def widened(grid: Grid, top: int, name: str) -> Grid:
    """With an empty column, headed `name` in row `top` and wherever that row is repeated."""
    rows, width = grid.rows, max(map(len, grid.rows))
    limits.enforce_cells(len(rows), width, grid.source)
    padded = [[*row, *[""] * (width - len(row)), name if row == rows[top] else ""] for row in rows]
    return replace(grid, rows=padded)


def with_levels(grid: Grid) -> Grid:
    """A bill that has a column for each level gets the columns "level" and "part"."""
    for top, row in enumerate(grid.rows[:SEARCHED_ROWS]):
        levels = {k: found[1] for k, cell in enumerate(row[:99]) if (found := _LEVEL.fullmatch(str(cell).strip()))}
        if len(levels) > 1:
            width = max(map(len, grid.rows))
            limits.enforce_cells(len(grid.rows), width, grid.source)
            rows = [[*cells, *[""] * (width - len(cells))] for cells in grid.rows]
            for cells in rows[top + 1 :]:
                cells += next(([levels[k], cells[k]] for k in reversed(levels) if not is_blank(cells[k])), ["", ""])
            rows[top] += ["level", "part"]
            return replace(grid, rows=rows)
    return grid


def _turned(grid: Grid, column: str, known: Names, periods: Periods) -> Grid | None:
    for top, row in enumerate(grid.rows[:SEARCHED_ROWS]):
        texts = [str(cell_text(cell, literal=grid.literal)) for cell in row[: limits.COLUMNS]]
        named = {k for k, text in enumerate(texts) if text and known.matches(text)}
        if not named or len(grid.rows) > limits.COLUMNS:
            continue
        body = [cells for cells in grid.rows[top + 1 : top + _LOOKED_AT] if any(cells)]
        mapped = (
            place_of(grid.mapping.headings.get("period", ""), texts) if grid.mapping.headings.get("period") else None
        )
        labelled = (k for k in range(min(named)) if not texts[k] or schema.is_heading(texts[k], [schema.PERIOD]))
        for place in [mapped] if mapped is not None else [*labelled, *range(min(named))][:_LOOKED_AT]:
            labels = [str(cell_text(cells[place])) for cells in body if place < len(cells)]
            counted = _has_numbers([cells[k] for cells in body for k in sorted(named)[:3] if k < len(cells)])
            if (
                counted
                and not periods.resembles(texts[place])
                and 2 * sum(map(periods.resembles, labels)) > len(labels)
            ):
                limits.enforce_cells(len(grid.rows), max(map(len, grid.rows)), grid.source)
                # The title rows become empty columns, so that each cell keeps its number.
                lines = [[*[""] * top, *cells] for cells in zip_longest(*grid.rows[top:], fillvalue="")]
                lines[place][top] = column
                data = [
                    line for k, line in enumerate(lines) if k in named or (k > place and _has_numbers(line[top + 1 :]))
                ]
                mapping = replace(grid.mapping, headings={})
                return replace(grid, rows=[lines[place], *data], turned=True, mapping=mapping, indents=())
    return None


def _has_numbers(cells: Sequence[Cell]) -> bool:
    return any(not isinstance(parse_number(cell), Unreadable | None) for cell in cells[:_LOOKED_AT])
