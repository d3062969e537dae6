"""Finding the header of a table among titles and notes, and which column is which."""

import re
from collections.abc import Sequence
from difflib import SequenceMatcher
from typing import NamedTuple

from partout.reading import limits
from partout.reading.cells.grid import Cell, Grid, cell_text
from partout.reading.cells.mapping import TableMapping
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import key
from partout.reading.tables.exported import EXPORTED, export_keys, export_rank
from partout.reading.tables.schema import Column, heading_keys

SEARCHED_ROWS = 100
"""No title block is longer."""
_WIDEST_TITLE = 2
"""A title such as "Spare parts, 2027" passes for a header, so one this narrow gives way to a wider one below it."""
_MASS = re.compile(r"\b(kgs?|g|lbs?|oz|t|grams?|pounds?|tonnes?)\b", re.IGNORECASE)
"""A part's mass is not its weight in the service level."""
_LOOKALIKE = 0.8
"""One slip in a word of five letters, or two in "setup_cost"."""
_EXPORT_RANK = 1000
"""Behind every one of the usual names."""


class Header(NamedTuple):
    row: int
    """Among the rows of the grid, from 0."""
    headings: list[str]
    position: dict[str, int]
    """Of each known column that is there."""
    rivals: list[tuple[str, int]]
    """Further columns with just as good a claim to one of those names."""
    complete: bool = False


def find_header(
    grid: Grid, columns: Sequence[Column], required: Sequence[str], periods: Periods | None = None
) -> Header | None:
    """The first row that has the required columns, or else the one that comes nearest. None if the grid is empty."""
    plain = _search(grid, columns, required, periods, export=False)
    if plain is None or not grid.mapping.table or (plain.complete and (not plain.row or periods is None)):
        return plain
    other = _search(grid, columns, required, periods, export=True) or plain
    if plain.complete:
        # A line with the type "Item" and a date passes for a header, though an order list's own stands above it.
        return other if other.row < plain.row and {"period", "quantity"} <= other.position.keys() else plain
    # Under a header in an unknown language, a line with the status "Open" and a date comes nearest to one.
    is_line = other.row > plain.row and any(map(str.isdigit, other.headings))
    return other if other.complete or (len(other.position) > len(plain.position) and not is_line) else plain


def place_of(heading: str, headings: Sequence[str]) -> int | None:
    """Where a heading that the mapping table names stands."""
    if heading in headings:
        return headings.index(heading)
    wanted = key(heading)
    return next((k for k, text in enumerate(headings) if text and wanted and key(text) == wanted), None)


def could_be(heading: str, column: Column) -> bool:
    """Whether a heading is one of the column's usual names, or one that an export gives it."""
    return bool(_claims(heading, [column], export=True))


def _search(
    grid: Grid, columns: Sequence[Column], required: Sequence[str], periods: Periods | None, *, export: bool
) -> Header | None:
    best, best_score = None, -1
    complete: Header | None = None
    above: list[str] = []
    for index, row in enumerate(grid.rows[: 1 if grid.literal else SEARCHED_ROWS]):
        if complete and _width(row) <= _width(complete.headings):
            above = []
            continue
        limits.enforce(len(row), limits.COLUMNS, "columns", grid.source, "Remove those that are not needed.")
        own = _headings(row, grid.literal)
        if not any(own):
            above = []
            continue
        # In a header of two rows, a heading may stand above an empty cell.
        upper = [text if _claims(text, columns) else "" for text in above]
        headings = [text or (upper[k] if k < len(upper) else "") for k, text in enumerate(own)]
        above = own
        header = _assign(index, headings, columns, periods, required, grid.mapping, export)
        others = [text for k, text in enumerate(headings) if text and k not in header.position.values()]
        dated = periods is not None and any(map(periods.resembles, others))
        if dated and periods and required and not headings[0] and not header.position:
            # A cross-table often has nothing in its corner.
            header.position.update({required[-1]: 0} if len(periods.match(others).found) == len(periods) else {})
        score = len(header.position) + (dated and bool(header.position))
        laid_out = periods is None or dated or {"period", "quantity"} <= set(header.position)
        if score >= 2 and laid_out and all(name in header.position for name in required):
            header = header._replace(complete=True)
            if complete or _width(own) > _WIDEST_TITLE:
                return header
            complete = header
        # A title such as "Periods" looks like a header of one column, and the real one follows it.
        if score > best_score or score == best_score == 1:
            best, best_score = header, score
    return complete or best


def _width(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def lookalike(heading: str, columns: Sequence[Column], present: Sequence[str] = ()) -> Column | None:
    """The column that an unknown heading was probably meant to be. It takes more to resemble one that is `present`."""
    scores: dict[Column, float] = {}
    for column in (column for column in columns if not (column.name == "weight" and _MASS.search(heading))):
        for given in filter(None, heading_keys(heading[:100])):
            own = key(column.name)
            vague = column.kind != "name" and column.name not in present
            spellings = [s for s in column.spellings if s == given or (vague and len(s) > 4)]
            score = max(SequenceMatcher(None, given, spelling).ratio() for spelling in [own, *spellings])
            within = column.kind != "name" and (own in given or (len(given) > 4 and given in own))
            within |= sorted(given) == sorted(own) or (column.name not in present and given in column.hints)
            scores[column] = max(scores.get(column, 0.0), score, _LOOKALIKE if within else 0.0)
    best = max(scores, key=scores.__getitem__, default=None)
    return best if best and scores[best] >= _LOOKALIKE else None


def _headings(row: Sequence[Cell], literal: bool) -> list[str]:
    texts = (cell_text(cell, literal=literal) if cell != "" else "" for cell in row)
    return [text if isinstance(text, str) else "#ERROR" for text in texts]


def _claims(heading: str, columns: Sequence[Column], export: bool = False) -> list[tuple[int, str]]:
    """The columns that a heading could be, each with a rank: the lower, the surer."""
    if not heading or len(heading) > 200 or heading.isdigit():
        return []
    claims = [
        (2 * column.spellings.index(spelling) + stripped, column.name)
        for stripped, spelling in enumerate(heading_keys(heading))
        for column in columns
        if spelling in column.spellings
        and not (column.name == "weight" and _MASS.search(heading))
        # "Takes (min)" is a time.
        and not (column.name == "takes" and stripped)
    ]
    for column in columns if export else ():
        if patterns := EXPORTED.get(column.field or column.name):
            known = (column.spellings.index(text) for text in export_keys(heading) if text in column.spellings)
            if (rank := min(known, default=None)) is not None:
                claims.append((_EXPORT_RANK + rank, column.name))
            elif (rank := export_rank(heading, patterns)) is not None:
                claims.append((2 * _EXPORT_RANK + rank, column.name))
    return claims


def _assign(
    index: int,
    headings: list[str],
    columns: Sequence[Column],
    periods: Periods | None,
    required: Sequence[str],
    mapping: TableMapping,
    export: bool,
) -> Header:
    own_names = {column.name for column in columns}
    mapped = {name: place_of(heading, headings) for name, heading in mapping.headings.items()}
    spoken_for = {*mapped.values(), *(place_of(heading, headings) for heading in mapping.ignored)}
    free = [column for column in columns if column.name not in mapped]
    claims = sorted(
        (rank, name not in required, k, name)
        for k, heading in enumerate(headings)
        if k not in spoken_for and (heading in own_names or periods is None or heading not in periods.names.exact)
        for rank, name in _claims(heading, free, export)
    )
    if "total_quantity" in mapped:
        mapped.setdefault("quantity", mapped["total_quantity"])
    position = {name: k for name, k in mapped.items() if name in own_names and k is not None}
    ranks = {}
    for rank, _, k, name in claims:
        if name not in position and k not in position.values():
            position[name], ranks[name] = k, rank
    spare = (claim for claim in claims if claim[2] not in position.values() and claim[0] < _EXPORT_RANK)
    return Header(index, headings, position, [(name, k) for rank, _, k, name in spare if rank == ranks.get(name)])
