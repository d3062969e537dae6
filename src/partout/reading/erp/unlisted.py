"""An export covers the whole company. Rows about other items are left out, but a typing slip must stay an error."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Sequence

from partout.reading.cells.names import Names
from partout.reading.cells.text import key
from partout.reading.erp.fields import counted, listed
from partout.reading.tables.table import Table

_LOOK_ALIKE = str.maketrans("oli", "011")
_WORD = re.compile(r"[^\W\d_]{3,}")
_LONGEST = 60
_NEIGHBOURS = 20
"""Compared with one name. Codes in a series have many more, and none of them is a slip."""


def slips(unknown: Iterable[str], known: Iterable[str], is_missed: Callable[[str], bool]) -> set[str]:
    """The unknown names that are one keystroke from a known one.

    P-1002 beside P-1001, or "Pump B" beside "Pump A", is another item, unless the known one `is_missed`.
    """
    index = defaultdict(list)
    for name in unknown:
        for shortened in _shortenings(name):
            index[shortened].append(name)
    found = set()
    for name in known if index else ():
        near = {other for shortened in _shortenings(name) for other in index.get(shortened, ())[:_NEIGHBOURS]}
        found |= {other for other in near if is_missed(name) or _is_misspelt(other, name)}
    return found


def unlisted(names: Iterable[str], known: Names, *, expect_all: bool = False) -> list[str]:
    """The names that are of other items. If none at all is known, the column is wrong, so there are none.

    `expect_all` says that each known name should be among them, which makes a slip for an absent one likelier.
    """
    matches = {name: known.matches(name) for name in dict.fromkeys(names) if name}
    present = {known.names[k] for found in matches.values() for k in found}
    unknown = [name for name, found in matches.items() if not found]
    if not present or not unknown:
        return []
    mistyped = slips(unknown, known.names, lambda name: expect_all and name not in present)
    return [name for name in unknown if name not in mistyped]


def leave_out(table: Table, column: str, names: Sequence[str], others: Collection[str], known: Names) -> None:
    """Drop the rows that name one of the `others`, with a warning."""
    gone = set(others)
    if gone:
        kept = [row for row, name in enumerate(names) if name not in gone]
        first = next(row for row, name in enumerate(names) if name in gone)
        rows = counted(len(names) - len(kept), "row")
        message = f"Left out {rows} of what is not in the {known.table} table: {listed(list(others))}."
        table.doubt(first, column, message, "Add there any that should be planned.")
        table.keep(kept)


def _shortenings(name: str) -> set[str]:
    plain = key(name[:_LONGEST])
    return {plain, *(plain[:k] + plain[k + 1 :] for k in range(len(plain)))} - {""}


def _is_misspelt(name: str, meant: str) -> bool:
    if key(name).translate(_LOOK_ALIKE) == key(meant).translate(_LOOK_ALIKE):
        return True
    return _WORD.findall(name.casefold()) != _WORD.findall(meant.casefold())
