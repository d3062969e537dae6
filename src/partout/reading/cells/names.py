"""Finding a name among the known ones, however it was typed or stored."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterable
from difflib import SequenceMatcher
from functools import cached_property

from partout.reading.cells.text import GUARD, quoted, tidy

_STORED_AS_NUMBER = re.compile(r"0*(\d+?)(?:[.,]0+)?")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?:[,. ]\d{3})+")
_CODE_AND_NAME = re.compile(r"\[([^\]]+)\]\s*(.*)|([^:]+): (.*)", re.DOTALL)
_CANDIDATES = 25
"""Names compared letter by letter for a suggestion, after a quick count of shared pairs of letters."""
_NEAR = 0.6
"""The similarity below which a suggestion would puzzle more than help."""


def loose(name: str) -> str:
    """The same for names that differ in case, spacing or leading zeros, or as 1001 does from 1001.0."""
    if not name.isascii():
        name = unicodedata.normalize("NFKC", tidy(name))
    name = " ".join(name.casefold().split()).removeprefix(GUARD)
    number = _STORED_AS_NUMBER.fullmatch(name) if name[:1].isdigit() and len(name) < 40 else None
    return number[1] if number else name


class Names:
    """The products or the parts. An exact spelling always wins, so "Fan" and "fan" can be two parts."""

    def __init__(self, names: Iterable[str], what: str, table: str = "") -> None:
        self.names = list(names)
        self.what = what
        self.table = table or f"{what}s"
        self.exact = {name: k for k, name in enumerate(self.names)}

    def __len__(self) -> int:
        return len(self.names)

    def matches(self, name: str) -> list[int]:
        """The names that this could be: one if all is well."""
        if name in self.exact:
            return [self.exact[name]]
        found = self._loose.get(loose(name))
        if not found and _GROUPED_NUMBER.fullmatch(name):
            found = self._loose.get("".join(filter(str.isdigit, name)))
        for piece in _pieces(name):
            found = found or ([self.exact[piece]] if piece in self.exact else self._loose.get(loose(piece)))
        return found or self._by_piece.get(loose(name)) or []

    def find(self, name: str) -> int | None:
        found = self.matches(name)
        return found[0] if len(found) == 1 else None

    def complaint(self, name: str) -> tuple[str, str]:
        """Why `find` gave nothing, and the fix."""
        if found := self.matches(name):
            choices = " or ".join(quoted(self.names[k]) for k in found[:5])
            return f"{quoted(name)} could be {self.what} {choices}.", "Spell it exactly as one of them."
        message = f"There is no {self.what} {quoted(name)}."
        if re.fullmatch(r"\d([.,]\d+)?E\+\d+", name):
            return message, "A spreadsheet has rounded a long number. Format the column as text and enter it again."
        if near := self.nearest(name):
            return message, f"Did you mean {quoted(near)}? If not, add it to the {self.table} table."
        return message, f"Add it to the {self.table} table, or correct the name."

    def nearest(self, name: str, similarity: float = _NEAR) -> str | None:
        wanted = loose(name)[:100]
        candidates: Iterable[int] = range(len(self))
        if len(self) > _CANDIDATES:
            shared = Counter(k for pair in _pairs(wanted) for k in self._by_pair.get(pair, ()))
            candidates = [k for k, _ in shared.most_common(_CANDIDATES)]
        scores = {k: SequenceMatcher(None, wanted, loose(self.names[k])[:100]).ratio() for k in candidates}
        best = max(scores, key=scores.__getitem__, default=None)
        return self.names[best] if best is not None and scores[best] >= similarity else None

    @cached_property
    def _loose(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for k, name in enumerate(self.names):
            index[loose(name)].append(k)
        return index

    @cached_property
    def _by_piece(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for k, name in enumerate(self.names):
            for piece in set(map(loose, _pieces(name))) if name.startswith("[") else ():
                index[piece].append(k)
        return index

    @cached_property
    def _by_pair(self) -> dict[str, list[int]]:
        index = defaultdict(list)
        for k, name in enumerate(self.names):
            for pair in _pairs(name[:100].casefold()):
                index[pair].append(k)
        return index


def _pieces(name: str) -> list[str]:
    """The code and the name in Odoo's "[CODE] Name" and ERPNext's "CODE: Name"."""
    match = _CODE_AND_NAME.fullmatch(name)
    # Odoo names a bill "REF: [CODE] Name".
    inner = _CODE_AND_NAME.fullmatch(match[4]) if match and match[4] and match[4].startswith("[") else None
    return [piece for found in (inner, match) if found for piece in found.groups() if piece]


def _pairs(name: str) -> list[str]:
    padded = f" {name} "
    return list(dict.fromkeys(padded[k : k + 2] for k in range(len(padded) - 1)))
