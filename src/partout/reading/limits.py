"""The most that Partout will read. Each is far above real use, and stops a broken file from filling the memory."""

from partout.model.errors import Fault, InputError

FILE_BYTES = 200_000_000
UNPACKED_BYTES = 500_000_000
"""Of a workbook, which is a zip archive."""
CELLS = 30_000_000
"""Of one table, counting the empty ones between its first cell and its last."""
COLUMNS = 20_000
"""Of one table: more than a sheet has, and four times the periods."""
PRODUCTS = 100_000
PARTS = 1_000_000
PERIODS = 5_000
DEMAND_VALUES = 100_000_000
"""Parts times periods, times scenarios where there are any."""
NAME_LENGTH = 1_000


def enforce(amount: int, limit: int, what: str, source: str, fix: str = "Split the problem up.") -> None:
    if amount > limit:
        raise InputError(Fault(f"There are {amount:,} {what}, and the limit is {limit:,}.", fix, source))


def enforce_cells(rows: int, columns: int, source: str) -> None:
    fix = "Delete stray cells far below or beside the table, or split the problem up."
    enforce(rows * columns, CELLS, f"cells ({rows:,} rows by {columns:,} columns)", source, fix)


def too_large(parts: int, periods: int, source: str) -> Fault:
    """For a problem within the limits that this machine has no memory for."""
    message = (
        f"There is not enough memory for {parts:,} parts over {periods:,} periods: each table by part and period "
        f"takes {8e-9 * parts * periods:,.1f} GB, and several are held at once."
    )
    return Fault(
        message, "Plan fewer or longer periods, leave out parts that nobody wants, or split the plant.", source
    )
