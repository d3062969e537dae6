"""Which lines of an order list still count, by their status."""

import re
from collections import Counter
from typing import Literal

from partout.reading.cells.text import key, quoted
from partout.reading.erp.fields import candidates, counted, is_no, listed, words
from partout.reading.tables.table import Table

STATUS = (
    "(line|row|order|item|overall|document|doc|delivery|receipt|shipment|fulfill?ment|so|po|sales order|stock)?"
    "(status|state)(text|description)?,(overall|line) (delivery|processing) status,document type,"
    "flow status(code)?,(auftrags|beleg)status,belegart,statut,etat,estado,stato"
)
_CANCELLED_MARKS = (
    "(is)?cancell?ed,reason for rejection,rejection reason,deletion (indicator|flag),abgru,loekz,"
    "absagegrund,storniert,annulee?,(is)?(void(ed)?|deleted)"
)
_GONE_OUT = "shipped|received|delivered|d[ie]spatched|done|erledigt"
_CLOSED_MARKS = f"(is|line)?(closed|completed?),(completely|fully)?({_GONE_OUT}),delivery completed?"
KEEP = "To choose for yourself, say which rows to keep in the mapping table."

Standing = Literal["open", "closed", "draft", "void", "unknown"]
_STANDINGS: dict[Standing, re.Pattern[str]] = {
    "void": re.compile(
        r".*cancel+ed|cancel.*|void.*|(fully|completely)?rejected|deleted|storn.*|annul.*|anulad.*|returnorder"
        r"|creditmemo|expired|geannuleerd|abgesagt|gutschrift"
    ),
    "draft": re.compile(r"draft.*|quot.*|rfq.*|sent|inquiry|enquiry|blanketorder|proposed|devis.*|angebot.*|entwurf"),
    "closed": re.compile(
        r"(fully|completely)?(closed?|completed?|done|delivered|shipped|received|invoiced|billed|finished|fulfill?ed)"
        r"|(fully|completely)processed|full|tobill|pendingbilling|stopped|lost|returned|erledigt|(ab)?geschlossen"
        r"|geliefert|cloturee?|cerrado|chiuso|gesloten|livree?|entregado"
    ),
    "open": re.compile(
        r"|open.*|new|active|firm.*|confirmed|released|approved|submitted|issued|placed|ordered|order|sale|salesorder"
        r"|purchase|purchaseorder|locked|pending.*|waiting.*|ready|assigned|available|overdue|late|back.*|started"
        r"|in(progress|process|transit)|beingprocessed|part(ial|ly).*|not.*|un(fulfilled|shipped|delivered)"
        r"|to(deliver|receive|ship).*|forecast|planned|expected|invoice|posted|paid|unpaid|offen|auftrag"
        r"|awaiting.*|booked|ouverte?|bondecommande|abierto|pedidodeventa|aperto"
    ),
}
_DOCSTATUS: dict[str, Standing] = {"0": "draft", "1": "open", "2": "void"}
"""ERPNext's numbers."""
_LETTERS: dict[str, Standing] = {"": "open", "A": "open", "B": "open", "O": "open", "C": "closed"}
"""SAP's: not yet, partly and completely processed; or open."""
_NO_ITEM = re.compile(r"glaccount|resource|fixedasset|chargeitem|comment|allocationaccount")
"""Business Central's types of line."""


def status_columns(table: Table) -> list[int]:
    return candidates(table, "status", STATUS)


def settled_rows(table: Table, statuses: list[int], *, by_period: bool = False) -> set[int]:
    """The rows that their status leaves out, with a warning. In history, a closed line was wanted like any other.

    In a table `by_period` a row is no order, and its status may be the forecast's, so only cancelled rows go.
    """
    kind = table.grid.mapping.table
    marks: dict[int, Standing | None] = dict.fromkeys(statuses)
    marks |= dict.fromkeys(candidates(table, "", _CANCELLED_MARKS), "void")
    if not by_period:
        marks |= dict.fromkeys(candidates(table, "", _CLOSED_MARKS), "closed")
        marks |= dict.fromkeys(candidates(table, "", "(is)?open(line|order|release)?"), "open")
    gone: set[int] = set()
    for place, mark in marks.items():
        texts = words(table, place)
        tally = Counter(texts)
        if mark and _is_quantity(table.headings[place], tally):
            continue
        table.roles[place] = "status"
        if place in table.filtered:
            continue
        standings = {text: standing(text, table.headings[place], tally, mark, kind) for text in tally}
        left_out = {"void", *["closed"] * (kind != "history" and not by_period)}
        # A list of nothing but drafts is a forecast.
        left_out |= {"draft"} if set(standings.values()) - {"draft", "void"} and not by_period else set()
        if out := {text: tally[text] for text in tally if standings[text] in left_out}:
            rows = [row for row, text in enumerate(texts) if text in out]
            gone.update(rows)
            each = ", ".join(f"{count:,} {quoted(text)}" for text, count in list(out.items())[:8])
            table.doubt(rows[0], place, f"Left out {counted(len(rows), 'line')} by status: {each}.", KEEP)
        doubtful = {"unknown", "draft", *["closed"] * (kind != "history")}
        unsure = [text for text in tally if standings[text] in doubtful and text not in out]
        # A state may be that of an address.
        if unsure and (not key(table.headings[place]).endswith("state") or len(unsure) < len(tally.keys() - {""})):
            message = f"Lines with the status {listed(unsure)} are counted, though they may not be open orders."
            table.doubt(texts.index(unsure[0]), place, message, KEEP)
    return gone


def other_lines(table: Table) -> list[int]:
    """The rows that are for no item, such as freight and comments."""
    for place in candidates(table, "", "(line)?type"):
        texts = words(table, place)
        kinds = {text: key(text) for text in set(texts)}
        if "item" in kinds.values():
            return [row for row, text in enumerate(texts) if _NO_ITEM.fullmatch(kinds[text])]
    return []


def standing(text: str, heading: str, others: Counter[str], mark: Standing | None = None, kind: str = "") -> Standing:
    if mark == "open":
        return "closed" if text and is_no(text) else "open"
    if mark:
        return "open" if is_no(text) else mark
    if key(heading) in ("docstatus", "documentstatus") and text in _DOCSTATUS:
        return _DOCSTATUS[text]
    if others.keys() <= _LETTERS.keys() and others.keys() & {"A", "B", "O"}:
        return _LETTERS[text]
    # Up to Odoo 16, "done" is an order that is locked, delivered or not. What a supplier has shipped is yet to come.
    plain = key(text[:100])
    if (text == "done" and ("sale" in others or "purchase" in others)) or (kind, plain) == ("supply", "shipped"):
        return "open"
    return next((found for found, pattern in _STANDINGS.items() if pattern.fullmatch(plain)), "unknown")


def _is_quantity(heading: str, texts: Counter[str]) -> bool:
    """Whether "Shipped" or "Cancelled" heads figures, not ticks. A reason for rejection may be a number too."""
    figures = {text for text in texts if text[:1].isdigit()}
    if re.search("reason|abgru", key(heading)) or not figures:
        return False
    return bool(figures - {"0", "1"}) or bool(re.fullmatch(f"{_GONE_OUT}|open", key(heading)))
