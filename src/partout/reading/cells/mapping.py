"""What the planner's mapping table says about one table."""

from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from typing import NamedTuple

IGNORE = "ignore"
"""In place of a column, for a heading that is not to be used."""


class Filter(NamedTuple):
    heading: str
    values: list[str]
    """With * for any text."""
    keeps: bool
    """Whether the rows that have one of the values are the ones kept, or the ones dropped."""


@dataclass
class TableMapping:
    table: str = ""
    """Empty for a table that is no part of a problem, which cannot be mapped."""
    file: str = ""
    sheet: str = ""
    headings: dict[str, str] = field(default_factory=dict)
    """By the column, or the field of an export, that each stands for."""
    ignored: list[str] = field(default_factory=list)
    filters: list[Filter] = field(default_factory=list)

    def __bool__(self) -> bool:
        """Whether the planner has spoken of this table, which is then surely meant."""
        return bool(self.file or self.sheet or self.headings or self.filters)


def fits(text: str, patterns: list[str]) -> bool:
    """Whether a text is one of the patterns, in any case. Only * is special."""
    plain = (pattern.casefold().replace("[", "[[]").replace("?", "[?]") for pattern in patterns)
    return any(fnmatchcase(text.casefold(), pattern) for pattern in plain)
