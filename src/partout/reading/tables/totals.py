"""Rows of sums, which are no data, as against parts that are really called "Total"."""

from collections.abc import Callable, Mapping, Sequence
from math import isclose

from partout.reading.cells.grid import Cell, cell_text, is_blank
from partout.reading.cells.numbers import Number, TwoFaced, parse_number
from partout.reading.cells.text import SUBTOTAL, TOTAL, TOTAL_STEMS, is_guarded, quoted
from partout.reading.tables.table import Table

_MOST_WEIGHED = 300_000
"""Cells added up in one table, which bounds the work where many names look like totals."""


def drop_totals(table: Table, real: Mapping[str, Callable[[str], object]], *, defining: bool = False) -> None:
    """Leave out the rows of sums. `real` tells, for each column of names, whether other tables know a name.

    In a `defining` table a name need not be known elsewhere, so a total that does not add up earns a warning.
    """
    places = {table.position[column]: is_real for column, is_real in real.items() if table.has(column)}
    labels: dict[int, tuple[int, str]] = {}
    for place, is_real in places.items():
        cells, joined = table.cells(place), table.joined(place)
        if joined is not None and not any(map(joined.lower().__contains__, TOTAL_STEMS)):
            continue
        suspects = {cell for cell in set(cells) if _is_label(cell) and not is_real(str(cell_text(cell)))}
        labels |= {row: (place, str(cell).strip()) for row, cell in enumerate(cells) if cell in suspects}
    # Where the names are not in the first column, the label often is.
    nameless = [row for row, cell in enumerate(table.cells(next(iter(places)))) if cell == ""] if places else []
    totals = {
        row for row in nameless if any(_is_label(cell) for k, cell in enumerate(table.rows[row]) if k not in places)
    }
    sums = _Sums(table, set(places), totals | set(labels))
    for row, (place, label) in sorted(labels.items()):
        if table.grid.literal and defining:
            if TOTAL.fullmatch(label) and row > 1 and sums.adds_up(row):
                table.doubt(
                    row, place, f"{quoted(label)} is taken as a name, but looks like a sum.", "Remove it if so."
                )
        elif TOTAL.fullmatch(label):
            totals.add(row)
            if defining and not sums.adds_up(row, any):
                fix = f"If it is a name, type it as '{label} with the apostrophe."
                table.doubt(row, place, f"{quoted(label)} is skipped as a row of sums, though it does not add up.", fix)
        elif (defining and _is_alone(table.rows[row])) or (
            sums.adds_up(row) and (not defining or row == len(table) - 1 > 1 or sums.run > 1)
        ):
            totals.add(row)
    # A row of sums may have no label at all.
    bare = [row for row in nameless if len(places) > 1 and all(is_blank(table.rows[row][k]) for k in places)]
    sums.suspects |= set(bare)
    totals |= {row for row in bare if row not in totals and sums.adds_up(row)}
    last = len(table) - 1
    if last > 1 and all(is_blank(table.rows[last][place]) for place in places) and sums.adds_up(last) and sums.run > 1:
        totals.add(last)
    table.drop(totals, "totals")


def _is_alone(row: Sequence[Cell]) -> bool:
    """Whether a label has only empty cells beside it, as "Total: 36 parts" does."""
    return len(row) > 1 and sum(not is_blank(cell) for cell in row) == 1


def _is_label(cell: Cell) -> bool:
    return isinstance(cell, str) and len(cell) < 200 and bool(SUBTOTAL.fullmatch(cell.strip())) and not is_guarded(cell)


class _Sums:
    def __init__(self, table: Table, names: set[int], suspects: set[int]) -> None:
        self.table, self.names, self.suspects = table, names, suspects
        self.budget = _MOST_WEIGHED
        self.run = 0
        """How many rows the last successful check added up."""

    def adds_up(self, row: int, enough: Callable[[list[bool]], bool] = all) -> bool:
        """Whether the row's numbers are the sums or means of rows just above. One with none passes only `any`."""
        stated = {k: v for k, cell in enumerate(self.table.rows[row]) if k not in self.names and (v := size_of(cell))}
        stated = dict(list(stated.items())[:3])
        if not stated:
            return enough is any
        running = dict.fromkeys(stated, 0.0)
        mean = any("average" in str(self.table.rows[row][k]).lower() for k in self.names)
        self.run = 0
        for above in range(row - 1, -1, -1):
            if above in self.suspects:
                continue
            self.budget -= len(stated)
            if self.budget < 0:
                break
            self.run += 1
            for k in stated:
                running[k] += size_of(self.table.rows[above][k])
            if enough([isclose(running[k] / (self.run if mean else 1), stated[k], rel_tol=1e-4) for k in stated]):
                return True
        return False


def size_of(cell: Cell) -> float:
    """The number in a cell, the larger if it has two meanings, or else 0."""
    if isinstance(cell, str) and cell.isascii() and cell.isdigit():
        return float(cell)
    number = parse_number(cell)
    if isinstance(number, TwoFaced):
        return max(number.with_point.value, number.with_comma.value)
    return number.value / (100 if number.unit == "percent" else 1) if isinstance(number, Number) else 0.0
