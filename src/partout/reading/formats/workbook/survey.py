"""What must be known of a sheet besides the values that calamine gives."""

from dataclasses import dataclass, field

from partout.reading.cells.grid import Unreadable, column_letters, spreadsheet_error

Place = tuple[int, int]
"""Row and column, from 0."""


@dataclass
class Survey:
    """Calamine reads error cells as empty, and sets memory aside for every cell up to the farthest."""

    rows: int = 0
    columns: int = 0
    unreadable: dict[Place, Unreadable] = field(default_factory=dict)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    """Only where calamine does not list them."""
    hidden_rows: list[range] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        self.rows, self.columns = max(self.rows, row + 1), max(self.columns, column + 1)

    def error(self, row: int, column: int, code: str) -> None:
        self.reach(row, column)
        self.unreadable[row, column] = spreadsheet_error(code[:20] or "#N/A", reference(row, column))

    def uncalculated(self, row: int, column: int) -> None:
        self.reach(row, column)
        message = f"Cell {reference(row, column)} holds a formula that was never calculated."
        self.unreadable[row, column] = Unreadable(message, "Open the workbook, recalculate it and save it.")


def reference(row: int, column: int) -> str:
    return f"{column_letters(column)}{row + 1}"
