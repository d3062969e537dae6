"""What Partout raises. Anything else that escapes is a bug."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Choice(NamedTuple):
    """A question that a row of the mapping table settles: which heading is this column of this table?"""

    table: str
    column: str
    """Empty where the question is which file or sheet holds the table, and "ignore" where it is whether to use one."""
    headings: tuple[str, ...]
    """The candidates, the likeliest first."""


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input, or doubtful in it: where it is and how to mend it."""

    message: str
    fix: str = ""
    source: str = ""
    """The file, and the sheet or table."""
    row: int | None = None
    """As a spreadsheet numbers it, from 1."""
    column: str = ""
    item: str = field(default="", compare=False, repr=False)
    """The product, part or centre at fault, by which a reader finds the row."""
    choice: Choice | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        place = [self.source, f"row {self.row}" if self.row else "", f'column "{self.column}"' if self.column else ""]
        where = ", ".join(filter(None, place))
        return " ".join(filter(None, [f"{where}:" if where else "", self.message, self.fix]))


class InputError(ValueError):
    """Bad input or a wrong call. `faults` lists everything that was found."""

    def __init__(self, *faults: Fault | str) -> None:
        super().__init__(*faults)
        self.faults = tuple(Fault(fault) if isinstance(fault, str) else fault for fault in faults)

    def __str__(self) -> str:
        return "\n".join(map(str, self.faults))
