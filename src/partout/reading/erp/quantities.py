"""Which of an order list's quantities counts: what is still open, or for history what was wanted."""

from itertools import islice
from typing import NamedTuple

import numpy as np

from partout.model.arrays import Floats
from partout.reading.erp.fields import claim, counted, counts, signed, warn_of_rivals
from partout.reading.erp.units import is_converted
from partout.reading.tables import exported
from partout.reading.tables.table import Table
from partout.reading.tables.totals import size_of
from partout.reading.tables.values import numbers

_VAGUE = "amount,value,count,sales,orders"
"""Names of the quantity that give way to a plainer one."""
_SOME_QUANTITY = ".*(qty|qte|quantit|menge|cantidad|aantal|delivered|shipped|outstanding).*,done,sent,rest,offen"
_DIGITS = 9
_SAMPLE = 200


class Amounts(NamedTuple):
    """Columns beside the table's quantity."""

    ordered: int
    """That which a quantity in the unit of stock is the conversion of."""
    less: tuple[int, ...] = ()
    """What was delivered or cancelled."""
    is_open: bool = False


def choose_quantity(table: Table, *, past: bool, is_order_list: bool) -> Amounts:
    """Make the right column the table's quantity."""
    current = table.place("quantity")

    def fitting(patterns: str, role: str = "") -> list[int]:
        return sorted(counts(table, role, patterns, [current]), key=lambda k: is_converted(table.headings[k]))

    ordered = fitting(f"{exported.ORDERED},{exported.IN_STOCK_UNITS}")
    opens, to_ship = fitting(exported.OPEN), fitting(exported.TO_SHIP)
    delivered = fitting(exported.DELIVERED, "delivered")
    plain = [k for k in ordered if not is_converted(table.headings[k])]
    basis = (ordered or [current])[0]
    replaceable = (
        exported.export_rank(table.headings[current], _VAGUE) is not None
        or current in ordered + opens + to_ship + delivered
    )
    if "quantity" in table.mapped or "delivered" in table.mapped or not (is_order_list and replaceable):
        warn_of_rivals(table, "quantity", [] if past or "delivered" in table.mapped else opens + to_ship)
        if "delivered" in table.mapped and not past:
            return Amounts(current, (delivered[0],))
        if delivered and not past and current not in opens + to_ship + delivered and any(table.cells(delivered[0])):
            message = "What was delivered is not taken off the quantity."
            fix = 'Name it "delivered" in the mapping table if it should be, or else "ignore".'
            table.doubt(None, delivered[0], message, fix, table.choice("delivered", delivered))
        return Amounts(basis if current in opens + to_ship else current, is_open=current in opens + to_ship)
    if past:
        table.position["quantity"] = (ordered or fitting(exported.SOLD) or [current])[0]
        warn_of_rivals(table, "quantity", plain)
        return Amounts(basis)
    # A balance that exceeds its line is that of an account.
    doubtful = [k for k in opens if plain and not is_converted(table.headings[k]) and not _is_within(table, k, basis)]
    opens = [k for k in opens if k not in doubtful]
    # Business Central's "Qty. to Ship" is only that of the next shipment, so it is the last resort.
    if opens or (to_ship and not (delivered and ordered)):
        table.position["quantity"] = (opens + to_ship)[0]
        warn_of_rivals(table, "quantity", [*plain[:1], *(k for k in opens if not is_converted(table.headings[k]))])
        return Amounts(basis, is_open=True)
    table.position["quantity"] = basis
    warn_of_rivals(table, "quantity", plain + doubtful)
    less = claim(table, "delivered", delivered), claim(table, "cancelled", fitting(exported.quantities("cancell?ed")))
    table.roles |= dict.fromkeys(to_ship, "ignore")
    if not delivered:
        warn_of_rivals(table, "quantity", _smaller(table))
    return Amounts(basis, tuple(k for k in less if k is not None and k != basis))


def _smaller(table: Table) -> list[int]:
    """Quantities under unknown names that never exceed the line's own, and so may be what is open or delivered."""
    found = [k for k in counts(table, "", _SOME_QUANTITY) if not is_converted(table.headings[k])]
    found = [k for k in found if any(map(size_of, table.cells(k)[:_SAMPLE]))]
    return [k for k in found if _is_within(table, k, table.place("quantity"))]


def _is_within(table: Table, share: int, whole: int) -> bool:
    pairs = islice(zip(table.cells(share), table.cells(whole), strict=True), _SAMPLE)
    return all(size_of(own) <= max(size_of(other), 0) for own, other in pairs)


def open_quantity(table: Table, amounts: Amounts, *, returns: bool) -> Floats:
    """More than was ordered may have been delivered. Lines below 0 are errors, unless they may be `returns`."""
    place = table.place("quantity")
    has_minus = returns and any("-" in str(cell) or "(" in str(cell) for cell in set(table.cells(place)))
    quantity = signed(table, place) if amounts.is_open or has_minus else numbers(table, "quantity")
    if has_minus and (rows := np.flatnonzero(quantity < 0).tolist()):
        if not (quantity > 0).any():
            table.doubt(rows[0], place, "Every quantity is below 0, as in a ledger, so the sign is dropped.")
            return np.abs(quantity)
        message = f"Left out {counted(len(rows), 'line')} below 0: a return does not undo that a part was wanted."
        table.doubt(rows[0], place, message, "If these are the sales of a ledger, keep only them in the mapping table.")
    for other in amounts.less:
        quantity = np.round(quantity - signed(table, other), _DIGITS)
    return np.maximum(quantity, 0)
