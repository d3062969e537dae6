"""The headings that ERP systems write, as patterns. They count only where the usual names leave a column missing.

Each list is separated by commas, the most telling first, and is matched without case, spaces and punctuation.
"""

import re
from functools import lru_cache

from partout.reading.tables.schema import heading_keys

_LINE = re.compile(
    r"^((order|invoice|bom) lines?|lines|order_line|\w*line_ids|move_ids\w*|items|components|operations)[/.]"
    r"|\((items|components|[\w ]+ item)\)$",
    re.IGNORECASE,
)
QTY = "(qty|quantity|quantities|quan|units)"
_CODE = "(no|nr|num|number|code|id|ipn|name|displayname|internalreference|defaultcode)?"
_DATE = "(date|dt|dte|on|by)"
_SHIP = "(ship|shipment|shipping|dispatch|despatch)"
_ARRIVE = "(deliv|delivery|dlv|del|dely|receipt|arrival)"
_DUE_WORD = "(due|deliv|ship|need|requir|request|promis|want|sched|plan|expect|arriv|receipt|avail)"


def quantities(words: str) -> str:
    """The ways to name a quantity: "open qty", "quantity open", "open", and each "in stock UOM"."""
    return f"({QTY}?({words})|({words}){QTY})(in(stock|base)uom|base)?"


ITEM = (
    f"(component|comp|child|sub)(item|part|material)?{_CODE},"
    f"(item|part|product|material|matl|mat|article|stock){_CODE},"
    "product variant,ipn,idnrk,matnr,artikel(nummer|nr)?,materialnummer,produ[ik]t,"
    "producto,artic[uo]lo,komponente,member item,no,nr,number,(?!parent|assembly).*(sku|ipn|ed item)"
)
PARENT = (
    f"(parent|assembly|header|finished)(item|part|product|material|bom|good|assembly)?{_CODE},"
    f"(production)?bom(item)?{_CODE},bill of materials?,operation"
)
DUE = (
    f"(line)?due({_DATE}|week)?,(date)?deadline,(need|needed|required|requirements?|reqd|reqmts?)(by)?{_DATE},"
    f"target date,{_ARRIVE}({_DATE}|week),(planned|scheduled?)?{_SHIP}{_DATE},"
    f"(promised?|confirmed|committed|commitment|requested|request|req|reqd|wanted)({_SHIP}|{_ARRIVE})?{_DATE},"
    f"(?!.*(actual|last|pay|invoice|bill|discount|edtodate))(.*{_DUE_WORD}.*(date|dt)|date{_DUE_WORD}.*),"
    f"(expected|estimated){_ARRIVE},eta,(planned)?goods issue(date)?,edatu,eindt,(wunsch)?liefer(termin|datum),"
    "date de livraison,fecha de entrega,data(di)?consegna,leverdatum,warenausg(angs)?datum"
)
SOLD_ON = "(posting|pstng|invoice|billing|sales?|sold|effective) date,date (sold|invoice|of sale),sold on"
ORDERED_ON = (
    "(order|ordering|so|po|document|doc|transaction|creation|created?|confirmation|entry|issue) date,"
    "date order(ed)?,(created|ordered) on,creation,bestelldatum,auftragsdatum"
)
OPEN = (
    quantities(
        "outstanding|open|remaining(open)?|(deliver)?remainder|left|pending|backorder(ed)?|unshipped|undelivered|unfulfilled|balance"
    )
    + f",open (order|delivery) {QTY},{QTY} due,still to be delivered({QTY})?,os {QTY},to follow,"
    "offene menge,rest(auftrags|bestell)?menge"
)
TO_SHIP = quantities("to(be)?(deliver|ship|receive|fulfill?)(e?d|ped)?")
ORDERED = (
    f"{QTY},{quantities('ordered|requested|required|scheduled')},"
    f"(order|so|po|line|line item|sales|product|product uom) {QTY},"
    f"{QTY} in (sales|order) units?,demand,kwmeng,(auftrags|bestell)?menge,quantit[ea],cantidad,aantal"
)
DELIVERED = (
    quantities("(already)?(delivered|shipped|received|fulfill?ed(received)?|d[ie]spatched)(todate|sofar)?")
    + f",delivery {QTY},{QTY} sent,(menge)? geliefert(e menge)?,(quantite|qte) livree,cantidad entregada,geleverd"
)
SOLD = quantities("sold|invoiced|billed")
IN_STOCK_UNITS = f"stock {QTY},{QTY} (as per|in) (stock|base) (uom|units?),{QTY} base,base unit {QTY}"
ON_HAND = (
    f"{quantities('on ?hand|actual|balance|bal|closing|physical|remaining')},unrestricted(use)?(stock)?,labst,"
    f"(total|current|closing)? (stock|inventory)(on hand|level|{QTY})?,{QTY}? in stock,location on hand,"
    f"{QTY} base,{QTY},inventoried {QTY},"
    f"{quantities('available|free')},(lager)?bestand"
)
PER_PARENT = (
    f"{QTY} per(parent|assembly|unit)?,(component|comp|bom|line|required|member) {QTY},{IN_STOCK_UNITS},menge,usage"
)
PER_ROOT = f"(total|cumulative|cum|extended|ext) {QTY},{QTY} per top item"

EXPORTED = {
    **dict.fromkeys(("part", "item", "product", "yield_part"), ITEM),
    "yield_product": PARENT,
    "yield_quantity": f"{PER_PARENT},{PER_ROOT}",
    "period": f"{DUE},{SOLD_ON},{ORDERED_ON},datum",
    **dict.fromkeys(("demand", "supply"), f"{OPEN},{TO_SHIP},{ORDERED},{IN_STOCK_UNITS}"),
    "history": f"{ORDERED},{IN_STOCK_UNITS},{SOLD},{DELIVERED}",
    "quantity": ON_HAND,
}
"""By field, or else by column."""

_UNITS = ("unit", "stock_unit", "conversion_factor")
FIELDS = {
    **dict.fromkeys(("demand", "supply", "history"), ("status", "delivered", "order", *_UNITS)),
    "yields": ("level", "version", "status", "batch", "total_quantity", *_UNITS),
    "stock": ("status", *_UNITS),
    "parts": ("unit",),
    "products": ("unit",),
    "periods": ("start", "end"),
}
"""What the mapping table can name beside the columns of the model."""


def is_of_line(heading: str) -> bool:
    """Whether a heading is that of an order's line, as "Order Lines/Quantity" and "Qty (Items)" are."""
    return bool(_LINE.search(heading[:200]))


@lru_cache(maxsize=1 << 12)
def export_keys(heading: str) -> list[str]:
    """Its `heading_keys`, and those of the field alone where it is a path such as "Order Lines/Quantity"."""
    field = _LINE.sub("", heading[:200])
    last = field.rpartition("/")[2] if " /" not in field else field
    return list(dict.fromkeys(spelling for text in (heading, field, last) for spelling in heading_keys(text)))


def export_rank(heading: str, patterns: str) -> int | None:
    """Which of the patterns is the first to fit, if any."""
    fits = [
        match for spelling in export_keys(heading) if spelling and (match := _compiled(patterns).fullmatch(spelling))
    ]
    return min((int(str(match.lastgroup)[1:]) for match in fits), default=None)


@lru_cache(maxsize=128)
def _compiled(patterns: str) -> re.Pattern[str]:
    choices = patterns.replace(" ?", "").replace(" ", "").split(",")
    return re.compile("|".join(f"(?P<p{rank}>{choice})" for rank, choice in enumerate(choices)))
