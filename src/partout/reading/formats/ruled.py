"""Lists printed as text, whose columns are told apart by dashes and spaces."""

import re
from itertools import pairwise

import numpy as np

from partout.reading import limits

_RULE = re.compile(r" *[-=]{2,}( +[-=]+)* *")
_GAP = re.compile(r"\S {2,}\S")
_SEPARATED = re.compile(r"[;|\t]|\D,\S")
_COUNT = re.compile(r"\(\d+ rows?\b")
_HEAD = 100
"""Lines in which the rule must stand."""
_SAMPLE = 2000
"""Lines that show where the gutters are."""
_WIDEST = 2000
BOX = str.maketrans(dict.fromkeys("│┃║", "|") | dict.fromkeys("─━═┌┐└┘├┤┬┴┼╔╗╚╝╠╣╦╩╬╞╡╪", "-"))


def ruled_rows(text: str, source: str) -> list[list[str]] | None:
    """The cells of a list that has a rule under its header and no separator in it; None for any other text."""
    head = text[: _HEAD * _WIDEST].splitlines()[:_HEAD]
    for k, (header, rule) in enumerate(pairwise(head)):
        if len(rule) > _WIDEST or not _RULE.fullmatch(rule) or _RULE.fullmatch(header) or re.search("[,;|\t]", header):
            continue
        # A title above a CSV table may be underlined too.
        if _SEPARATED.search(next(filter(str.strip, head[k + 2 :]), "")):
            continue
        starts = [run.start() for run in re.finditer(r"\S+", rule)]
        if (len(starts) > 1 and len(header.split()) > 1) or _GAP.search(header):
            lines = text.splitlines()
            if len(starts) < 2:
                starts = _after_gutters(lines[k : k + _SAMPLE])
            if len(starts) > 1:
                limits.enforce_cells(len(lines), len(starts), source)
                return [_cells(line, starts) for line in lines]
    return None


def _after_gutters(lines: list[str]) -> list[int]:
    """Where a column starts: after spaces that run down all the lines of data, with a heading before the next."""
    full = [line[:_WIDEST] for line in lines if _GAP.search(line) and not _RULE.fullmatch(line)]
    inked = np.zeros(_WIDEST, bool)
    for line in full:
        inked[: len(line)] |= np.array(list(line)) != " "
    runs = [run.start() for run in re.finditer(rb"\x01(?:\x00?\x01)*", inked.tobytes())]
    return [start for start, end in pairwise([*runs, _WIDEST]) if lines[0][start:end].strip()]


def _cells(line: str, starts: list[int]) -> list[str]:
    """A line whose words run across the columns, such as a title, stays one cell."""
    if _COUNT.match(line):
        return [line]
    if any(line[start - 1 : start].strip() and line[start : start + 1].strip() for start in starts[1:]):
        return [line.strip()]
    return [line[start:end].strip() for start, end in pairwise([0, *starts[1:], len(line)])]
