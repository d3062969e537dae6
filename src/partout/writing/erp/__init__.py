"""A plan's orders as the files that an ERP system imports."""

from codecs import BOM_UTF8
from collections.abc import Callable
from typing import NamedTuple

from partout.model.errors import InputError
from partout.model.plan import Plan
from partout.writing.cells import csv_bytes, csv_cell
from partout.writing.erp.erpnext import erpnext_tables
from partout.writing.erp.odoo import odoo_tables
from partout.writing.erp.orders import Import, Release, release

SYSTEMS: dict[str, Callable[[Release], Import]] = {"odoo": odoo_tables, "erpnext": erpnext_tables}


class ErpFiles(NamedTuple):
    files: dict[str, bytes]
    """By name. One with no orders has only its header, so that it replaces that of an earlier plan."""
    notes: list[str]
    """Sentences for whoever imports them."""


def erp_files(plan: Plan, erp: str, periods: int = 1, warehouse: str = "") -> ErpFiles:
    """The orders of the first `periods`, for "odoo" or "erpnext". `warehouse` is where the goods are kept."""
    system = SYSTEMS.get(erp.strip().lower()) if isinstance(erp, str) else None
    if system is None:
        raise InputError(f"Orders can be written for {' or '.join(SYSTEMS)}, not for {erp!r:.60}.")
    count = len(plan.problem.periods)
    if not isinstance(periods, int) or not 1 <= periods <= count:
        raise InputError(f"Orders can be written for 1 to {count} periods, not for {periods!r:.60}.")
    tables, notes = system(release(plan, periods, warehouse.strip()))
    texts = (cell for rows in tables.values() for row in rows for cell in row if isinstance(cell, str))
    if guarded := next((text for text in texts if csv_cell(text) != text), None):
        notes.append(
            f'Names such as "{guarded}" could run as a formula, so they are written after an apostrophe. '
            "Take it out before importing."
        )
    files = {name: csv_bytes(rows) for name, rows in tables.items()}
    if system is erpnext_tables:
        # Its importer matches headings to the letter, and older ones leave a byte-order mark in the first.
        files = {name: data.removeprefix(BOM_UTF8) for name, data in files.items()}
    return ErpFiles(files, notes)
