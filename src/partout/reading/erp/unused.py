"""What an export holds that would change the plan, and is not used, or is used for something else."""

import re
from collections import Counter
from collections.abc import Iterator

from partout.reading.cells.mapping import IGNORE
from partout.reading.cells.numbers import Number, parse_number
from partout.reading.cells.text import key, quoted
from partout.reading.erp.fields import candidates, counted, counts, is_no, words
from partout.reading.erp.statuses import STATUS, standing
from partout.reading.erp.stock import UNUSABLE
from partout.reading.erp.units import is_mass
from partout.reading.tables.exported import OPEN, TO_SHIP, export_rank
from partout.reading.tables.table import Table
from partout.reading.tables.totals import size_of

_FILTER = "Say which rows to keep in the mapping table"
_UNUSED = (
    (
        "(safety|buffer|min|minimum)(stock|inventory)(qty|quantity|level|days)?,reorder(point|level),eisbe,"
        "safety(stock.*|qty|quantity),(sicherheits|mindest|melde)bestand,"
        "stock de (securite|seguridad),veiligheidsvoorraad",
        "Safety stock is not planned for",
        "To hold stock against a wrong forecast, give demand_cv and plan for uncertainty with --uncertain",
    ),
    (
        ".*shelf life.*,(expiry|expiration|best before|use by|removal)(date|time|calculation)?,sled(bbd)?,"
        "mhd,.*haltbarkeit.*",
        "Shelf life is not planned for: stock keeps for ever",
        "Raise holding_cost for parts that spoil",
    ),
    (
        "disabled,blocked,obsolete,discontinued,archived,optional,alt(ernative)? item group,is alternative",
        "Rows that are marked here count like any other",
        _FILTER,
    ),
    (
        "valid (to|until),(ending|expiry|effective end|effective to) date,effective end",
        "Lines count whatever their dates",
        _FILTER,
    ),
    (
        "usage prob(ability)?",
        "Quantities count in full, whatever their probability",
        "Put it into the quantities",
    ),
)
_SIZES = {
    "yields": "per,for,(batch|lot|bom|output)(size|qty|quantity)",
    **dict.fromkeys(("demand", "supply", "stock"), "(pack|box|case)(size|qty),(units|qty|pcs) per (pack|box|case)"),
}
"""Headings of numbers that the quantity may have to be divided or multiplied by."""
_GONE_OUT = "(pct|percent|per)?(delivered|shipped|received)(pct|percent|on|date)?,date (delivered|shipped|received)"
_ENDED = "(cancell?ed|closed|completed)"
_OF_ORDERS = (
    (f"{_ENDED}(on|at|date),date {_ENDED}", "Lines count even where it has a date"),
    ("probability", "Lines count in full, whatever their probability"),
)
_NO_ORDER = re.compile(
    r"\b(cancel+ed|storniert|annul(é|ée|lato)|(anul|cancel)ad[oa]|geannuleerd)\b"
    r"|^(void(ed)?|lost|rejected|declined|deleted|quot(e|ation)|estimate|draft|credit (note|memo))$",
    re.IGNORECASE | re.MULTILINE,
)
_NO_MORE = r"|^(closed|completed?|done|delivered|shipped|erledigt|(sales )?returns?)$"
_TELLING = {
    "history": _NO_ORDER,
    "supply": _NO_ORDER,
    "demand": re.compile(_NO_ORDER.pattern + _NO_MORE, _NO_ORDER.flags),
    "yields": re.compile(r"^(obsolete|superseded|inactive|deleted|cancel+ed)$", _NO_ORDER.flags),
    "stock": re.compile(rf"\b({UNUSABLE.pattern})\w*", re.IGNORECASE),
}
"""Words that put a row in doubt, under whatever heading they stand."""
_BESIDE_A_MASS = (
    "volume,(gross|net) weight,weight (uom|unit(of measure)?)(label)?,length,width,height,barcode,"
    "internal reference,default code,item group,material (type|group)"
)


def warn_of_unused(table: Table) -> None:
    """Each warning can be switched off in the mapping table."""

    kind, told = table.grid.mapping.table, set(table.filtered)

    def warn(place: int, what: str, fix: str) -> None:
        if place not in told:
            told.add(place)
            fix = f'{fix}. To hear no more of it, name it "{IGNORE}" in the mapping table.'
            table.doubt(None, place, f"This column is not used. {what}.", fix, table.choice(IGNORE, [place]))

    if table.grid.hidden:
        table.doubt(
            None, None, "This sheet is hidden, and is used all the same.", "Show it, or delete it if it is old."
        )
    if not table.grid.turned and (hidden := table.grid.hidden_rows.intersection(table.row_numbers)):
        message = f"{counted(len(hidden), 'row')} that {'is' if len(hidden) == 1 else 'are'} hidden or filtered out"
        table.doubt(
            table.row_numbers.index(min(hidden)), None, f"{message} still counts.", f"{_FILTER}, or delete them."
        )
    if kind == "periods":
        return
    least = [("min(imum)?(qty|quantity)", *_UNUSED[0][1:])] if kind in ("parts", "stock") else []
    for patterns, what, fix in (*_UNUSED, *least):
        for place in candidates(table, "", patterns):
            if not all(map(is_no, set(words(table, place)))):
                warn(place, what, fix)
    for place in candidates(table, "", "(is)?(active|enabled)"):
        if any(text and is_no(text) for text in set(words(table, place))):
            warn(place, "Rows that are not active count like any other", _FILTER)
    for place in candidates(table, "", STATUS):
        texts, heading = Counter(words(table, place)), table.headings[place]
        standings = {standing(text, heading, texts) for text in texts if key(text) not in ("ok", "certified")}
        if standings - {"open", *["unknown"] * key(heading).endswith("state")}:
            warn(place, "Rows count whatever their status", _FILTER)
    for place, what, fix in _hints(table, kind):
        warn(place, what, fix)


def _hints(table: Table, kind: str) -> Iterator[tuple[int, str, str]]:
    """Columns that may well change what a row counts for, but are too vague to act on."""
    for place in counts(table, "", _SIZES[kind]) if kind in _SIZES else ():
        if set(map(size_of, set(table.cells(place)))) - {0, 1}:
            role, verb = ("batch", "divided") if kind == "yields" else ("conversion_factor", "multiplied")
            yield place, f"Quantities are not {verb} by it", f'If they should be, name it "{role}" in the mapping table'
    if kind in ("demand", "supply") and table.has("quantity") and "delivered" not in table.roles.values():
        dates = [k for k, role in table.roles.items() if role == "date"]
        is_net = export_rank(table.headings[table.place("quantity")], f"{OPEN},{TO_SHIP}") is not None
        for place in () if is_net else candidates(table, "", _GONE_OUT, dates):
            if not all(map(is_no, set(words(table, place)))):
                yield place, "Lines count in full, though it shows that some were delivered", _FILTER
    for patterns, what in _OF_ORDERS if kind in ("demand", "supply") else ():
        yield from ((place, what, _FILTER) for place in candidates(table, "", patterns) if any(table.cells(place)))
    for place in table.other_columns[:200] if kind in _TELLING else ():
        texts = "\n".join(cell for cell in dict.fromkeys(table.cells(place)) if isinstance(cell, str))
        if found := _TELLING[kind].search(texts):
            yield place, f"Rows count even where it says {quoted(found[0])}", _FILTER


def doubt_weight(parts: Table) -> None:
    """In an ERP, a weight is a mass. Here it is how much a part counts in the service level."""
    if not parts.has("weight") or "weight" in parts.mapped:
        return
    place = parts.place("weight")
    heading = parts.headings[place]
    numbers = [number.value for cell in set(parts.cells(place)) if isinstance(number := parse_number(cell), Number)]
    beside = candidates(parts, "", _BESIDE_A_MASS, [parts.place("part")])
    fractions = heading != "weight" and not all(value.is_integer() for value in numbers)
    if (
        not key(heading).startswith("weight")
        or not (beside or fractions or key(heading) != "weight")
        or set(numbers) <= {1}
    ):
        return
    fix = f'In the mapping table, name it "{IGNORE}" if it is a mass, or else "weight".'
    if any("weight" in key(parts.headings[k]) and any(map(is_mass, set(words(parts, k)))) for k in beside):
        del parts.position["weight"]
        parts.roles[place] = IGNORE
        message = "This weight is a mass, so it is not used as the part's weight in the service level."
    else:
        message = (
            "This looks like a mass, but is read as the part's weight in the service level, where 0 counts for nothing."
        )
    parts.doubt(None, place, message, fix, parts.choice(IGNORE, [place]))
