"""Finding the fields of an export, such as a status or a unit, beside the columns of the model."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from partout.model.arrays import Floats
from partout.model.columns import LARGEST_VALUE, Column
from partout.reading.cells.grid import Unreadable
from partout.reading.cells.numbers import parse_number
from partout.reading.cells.text import key, quoted
from partout.reading.tables.exported import export_rank, is_of_line
from partout.reading.tables.table import Table
from partout.reading.tables.values import numbers_at

_SIGNED = Column("quantity", blank=0, least=-LARGEST_VALUE)
_NO = re.compile(r"0*|false|no?|none|nein|non|faux|falsch")
_NO_COUNT = re.compile(r"[%$€£]|\b(eur|usd|gbp|chf|lcy|pct|percent)\b", re.IGNORECASE)
_LISTED = 5
_SAMPLE = 200
_WIDEST = 500
"""No export has more fields. A wider table has periods."""


def candidates(table: Table, role: str, patterns: str, also: Iterable[int] = ()) -> list[int]:
    """The unused columns that fit the patterns, the likeliest first; or the one that the mapping gives the role."""
    if role in table.mapped:
        return [table.mapped[role]]
    ranks = {k: export_rank(table.headings[k], patterns) for k in (*also, *table.other_columns[:_WIDEST])}
    found = sorted((rank, not is_of_line(table.headings[k]), k) for k, rank in ranks.items() if rank is not None)
    return [place for *_, place in found]


def counts(table: Table, role: str, patterns: str, also: Iterable[int] = ()) -> list[int]:
    """The `candidates` that hold quantities. "Delivered" may also head dates, percentages or ticks."""
    found = candidates(table, role, patterns, also)
    return [
        k for k in found if role in table.mapped or (not _NO_COUNT.search(table.headings[k]) and _numeric(table, k))
    ]


def claim(table: Table, role: str, places: list[int]) -> int | None:
    """The first of these columns, which then counts as used."""
    table.roles |= dict.fromkeys(places[:1], role)
    return places[0] if places else None


def warn_of_rivals(table: Table, column: str, others: Iterable[int]) -> None:
    """Say so where other columns could serve, and would give something else."""
    used = table.place(column)
    others = [k for k in dict.fromkeys(others) if k != used and column not in table.mapped]
    rivals = [k for k in others if any(table.cells(k)) and table.cells(k) != table.cells(used)]
    table.roles |= dict.fromkeys(rivals, "ignore")
    if rivals:
        what = "date" if column == "period" else column
        message = f"This is taken as the {what}, though {listed([table.headings[k] for k in rivals], ' or ')} could be."
        fix = "Name the right one in the mapping table to settle it."
        table.doubt(None, used, message, fix, table.choice(column, [used, *rivals]))


def signed(table: Table, place: int) -> Floats:
    """A column of quantities that may be below 0."""
    return numbers_at(table, place, _SIGNED)


def words(table: Table, column: str | int) -> list[str]:
    """Each cell as text, be it an error."""
    return [text if isinstance(text, str) else "#" for text in table.texts(column)]


def is_no(text: str) -> bool:
    """Whether a cell is blank, 0 or a box that is not ticked."""
    return bool(_NO.fullmatch(key(text))) and text not in ("✓", "✔", "☑")


def listed(names: Sequence[object], joint: str = ", ") -> str:
    more = f" and {len(names) - _LISTED:,} more" if len(names) > _LISTED else ""
    return joint.join(map(quoted, names[:_LISTED])) + more


def counted(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'' if number == 1 else 's'}"


def _numeric(table: Table, place: int) -> bool:
    found = [parse_number(cell) for cell in islice((cell for cell in table.cells(place) if cell != ""), _SAMPLE)]
    return 2 * sum(number is not None and not isinstance(number, Unreadable) for number in found) > len(found)
