"""Users' text in a cell: what is tidied away, and the apostrophe that keeps a text exactly as it is."""

import re
import unicodedata

GUARD = "'"
"""As in a spreadsheet, it marks what follows as text, to be taken to the letter."""

SPREADSHEET_ERROR = re.compile(
    r"#(N/A|NV|N/B|N/D|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL|VALEUR)!|(NAME|NOM)\?|##+)|Err:\d{3}"
)
_TOTALS = r"(grand |sub[ -]?)?totals?|sum|summe|gesamt(summe|ergebnis)?|totale|totaal|totaux|somme|suma|average"
TOTAL_STEMS = ("tota", "sum", "gesamt", "somme", "average")
"""Every word for a total has one of these in it."""
TOTAL = re.compile(rf"({_TOTALS}|total général|total general)\s*:?", re.IGNORECASE)
SUBTOTAL = re.compile(rf"({_TOTALS})\b.*|.*\s({_TOTALS})\s*:?", re.IGNORECASE | re.DOTALL)
"""Anything that could head a row of sums, such as "Laptop total". A real name may look like it too."""
COMMENT = ("# ", "// ")
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\uff1d", "\uff0b", "\uff0d", "\uff20")

_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def tidy(text: str) -> str:
    """Without the padding and the invisible differences that typing and pasting leave."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE)).replace("\u00a0", " ")
    return text.strip()


def is_fragile(text: str) -> bool:
    """Whether a name written as it is would be read as something else."""
    special = text.startswith(COMMENT) or SPREADSHEET_ERROR.fullmatch(text) or _TEXT_FORMULA.fullmatch(text)
    return bool(special) or text != tidy(text) or is_guarded(text)


def is_guarded(text: str) -> bool:
    """Whether a leading apostrophe is a guard. That of "'69 Mustang" guards nothing, and is part of the name."""
    if not text.startswith(GUARD):
        return False
    core = text.lstrip(GUARD)
    return (
        core.startswith(FORMULA_STARTS)
        or core.isdigit()
        or bool(SUBTOTAL.fullmatch(core))
        or is_fragile(core)
        or text != tidy(text)
    )


def typed_text(text: str) -> str:
    """What was meant by the text of a cell in a CSV file or a sheet."""
    if is_guarded(text):
        return text[1:]
    text = tidy(text)
    formula = _TEXT_FORMULA.fullmatch(text) if text.startswith("=") else None
    return formula[1] if formula else text


def key(text: str) -> str:
    """What is left of the name of a file, sheet or column without case, accents, spaces and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text).casefold()))


def quoted(text: object) -> str:
    """For a message, where a runaway cell must not fill the screen."""
    text = str(text)
    return f'"{text}"' if len(text) <= 80 else f'"{text[:77]}..."'
