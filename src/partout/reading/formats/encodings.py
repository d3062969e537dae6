"""The text of a file, in whichever encoding it was saved."""

import codecs
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice, pairwise

from partout.model.errors import Fault, InputError
from partout.reading.cells.text import quoted
from partout.reading.findings import Findings

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("cp1252", "mac_roman", "cp850")
_CODE_PAGES = (
    *_WESTERN,
    *("cp1250", "cp1251", "cp932", "gb18030", "cp949", "big5", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp874", "cp866", "koi8_r", "iso8859_2", "iso8859_15", "euc_jp"),
)
"""What Excel and ERP systems save in, the commonest first."""
_LATIN = {
    "cp1252": "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ",
    "cp1250": "áäâăąćčçďéěęëíîĺľłńňóôöőŕřśšşťţúůüűýźżžđ",
    "cp1254": "âçğ\u0131İîöşüû",
    "mac_roman": "àáâãäåæçèéêëìíîïñòóôõöøùúûüßœ",
    "cp850": "àáâãäåæçèéêëìíîïñòóôõöøùúûüß",
}
"""Guessing by statistics fails on a few short names, so these are first tried against their alphabets."""
_SCRIPTS = {
    "cp1251": ("[\u0401-\u0491]", "cp1251"),
    "cp932": ("[\u3041-\u30fc\u4e00-\u9fff]", "shift_jis"),
    "cp949": ("[\uac00-\ud7a3]", "iso2022_kr"),
    "gb18030": ("[\u4e00-\u9fff]", "gb2312"),
}
"""And these against their script, and the older standard that holds only its everyday characters."""
_SIGNS = "€£¥°µ\u00d7½¼¾®™©§\u00a0\u2013\u2014\u2018\u2019\u201c\u201d\u201e…«»"
_SAMPLE_CELLS = 1000
_SAVE_AS_UTF8 = 'Save it as "CSV UTF-8".'


def unicode_text(data: bytes, source: str) -> str | None:
    """The text of a file in one of the Unicode encodings; None for one in a legacy code page."""
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) // 4:
        wide = "32" if head.count(0) > len(head) * 0.6 else "16"
        encoding = f"utf-{wide}-{'be' if head[::2].count(0) > head[1::2].count(0) or not head[0] else 'le'}"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None and b"\0" not in data and not _is_mostly_utf8(data):
            return None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(Fault(f"Line {line} is not readable text.", _SAVE_AS_UTF8, source)) from None
    text = text.lstrip("\ufeff").rstrip("\0\x1a")
    if "\0" in text and text.count("\0") > len(text) // 4:
        raise InputError(Fault("This is not a text file.", _SAVE_AS_UTF8, source))
    # Text copied from a chat or a README comes with its fence. Empty lines in its place keep the rows' numbers.
    fenced = text.startswith("```") and re.fullmatch(r"```\w*([\r\n].*)```\s*", text, re.DOTALL)
    return fenced[1] if fenced else text


def legacy_text(data: bytes, source: str, findings: Findings, *, alike: Sequence[bytes], known: Sequence[str]) -> str:
    """The text of a file that does not say its code page.

    `alike` are all such files of the problem, which must get the same one for their names to match. `known` are the
    texts of its other files, whose names can prove which it is.
    """
    sample = b"\n".join(map(_foreign_cells, alike))
    readings = {page: words for page in _CODE_PAGES if (words := _words(sample, page)) and _decodes(data, page)}
    if not readings:
        raise InputError(Fault("The encoding of this file is not recognised.", _SAVE_AS_UTF8, source))
    sure = {word for text in known if not text.isascii() for word in _foreign_words(text) if _has_letters(word)}
    page = max(readings, key=lambda page: len(sure.intersection(readings[page])))
    if sure.intersection(readings[page]):
        return data.decode(page).rstrip("\x1a")
    latin = (page for page in _LATIN if page in readings and _fits(readings[page], _LATIN[page]))
    others = (page for page in _SCRIPTS if page in readings and _is_in_script(readings[page], *_SCRIPTS[page]))
    page = next(latin, None) or next(others, None) or _by_statistics(sample, list(readings))
    if example := next(filter(_has_letters, _words(_foreign_cells(data), page)), None):
        message = f"This file is not UTF-8, and was read as {page}, which gives {quoted(example)}."
        findings.doubt(Fault(message, 'If that is misspelt, save the file as "CSV UTF-8".', source))
    return data.decode(page).rstrip("\x1a")


def _is_mostly_utf8(data: bytes) -> bool:
    """A UTF-8 file with a damaged or pasted-in byte, which no code page would read rightly."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 3 * bad


def _foreign_cells(data: bytes) -> bytes:
    """Enough of the cells that are not ASCII to judge by, one to a line."""
    lines = (line for line in data.splitlines() if not line.isascii())
    cells = (cell for line in lines for cell in re.split(rb"[,;\t]", line) if not cell.isascii() and len(cell) < 2000)
    return b"\n".join(islice(cells, _SAMPLE_CELLS))


def _foreign_words(text: str) -> list[str]:
    return [word for word in re.split(r"[ \t\r\n,;\"|]+", text) if not word.isascii()]


def _words(data: bytes, page: str) -> list[str]:
    with suppress(UnicodeDecodeError):
        return _foreign_words(data.decode(page))
    return []


def _decodes(data: bytes, page: str) -> bool:
    with suppress(UnicodeDecodeError):
        return bool(data.decode(page))
    return False


def _has_letters(word: str) -> bool:
    return any(char.isalpha() and not char.isascii() for char in word)


def _fits(words: list[str], alphabet: str) -> bool:
    """Whether these look like words of a language that adds this alphabet to a to z."""
    for word in words:
        foreign = [char for char in word if not char.isascii()]
        if any(char not in alphabet + alphabet.upper() + _SIGNS for char in foreign):
            return False
        inner_sign = re.search(rf"[^\W\d_][{_SIGNS[:12]}\u201a\u201e\u201c\u201d…«»][a-z]", word)
        inner_capital = any(a.islower() and b.isupper() and not b.isascii() for a, b in pairwise(word))
        if inner_sign or inner_capital or re.search(r"[^\x00-\x7f]{5}", word):
            return False
    # A letter on its own, as in "Ø12" or "à", says nothing.
    letters = "".join(run for word in words for run in re.findall(r"[^\W\d_]{2,}", word))
    return sum(not char.isascii() for char in letters) <= 0.7 * len(letters)


def _is_in_script(words: list[str], script: str, standard: str) -> bool:
    """Whether these look like words in a script other than the Latin one."""
    runs = [run for word in words for run in re.findall(r"[^\W\d_\x00-\x7f]+", word)]
    signs = {char for word in words for char in word if not char.isascii() and not char.isalpha()}
    foreign = "".join(runs)
    return (
        all(sign in "€№«»\u00a0\u2013" or sign >= "\u3000" for sign in signs)
        and bool(re.fullmatch(f"{script}+", foreign))
        and all(run in (run.upper(), run.lower(), run.capitalize()) for run in runs)
        and foreign.encode(standard, "ignore").decode(standard) == foreign
    )


def _by_statistics(sample: bytes, pages: list[str]) -> str:
    from charset_normalizer import from_bytes  # noqa: PLC0415

    # Digits and separators say nothing about the language, and would drown the few words.
    words = b" ".join(dict.fromkeys(word for word in re.split(rb"[\s,;\"]+", sample) if not word.isascii()))
    best = from_bytes(words, cp_isolation=pages).best()
    fitting = [page for page in pages if best and codecs.lookup(page).name == codecs.lookup(best.encoding).name]
    return (fitting or pages)[0]
