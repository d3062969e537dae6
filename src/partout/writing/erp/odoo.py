"""Unbuild orders (mrp.unbuild) and scrap orders (stock.scrap) for Odoo.

The headings are the fields' technical names, which its importer matches in any language. Odoo fills in the other
required fields: the company, the unit, the bill of materials and the locations.
"""

from partout.writing.cells import Rows
from partout.writing.erp.orders import Import, Release, holding

_UNBUILD = "Import it under Manufacturing > Operations > Unbuild Orders."
_SCRAP = "Import it under Inventory > Operations > Scrap."


def odoo_tables(release: Release) -> Import:
    """Neither kind of order has a planned date, so each period has files of its own."""
    tables: dict[str, Rows] = {}
    notes = []
    place = [release.warehouse] if release.warehouse else []
    source, target = (["location_id"], ["location_dest_id"]) if place else ([], [])
    for number, period in enumerate(release.periods, 1):
        orders = [order for order in release.orders if order.period == period]
        lots = [[order.item, order.quantity, *place, *place] for order in orders if order.product is not None]
        scrap = [[order.item, order.quantity, f"Partout {period}", *place] for order in orders if order.product is None]
        ending = f"-{number}.csv" if number > 1 else ".csv"
        for name, header, rows, how in (
            (f"odoo-unbuild-orders{ending}", ["product_id", "product_qty", *source, *target], lots, _UNBUILD),
            (f"odoo-scrap-orders{ending}", ["product_id", "scrap_qty", "origin", *source], scrap, _SCRAP),
        ):
            tables[name] = [header, *rows]
            notes.append(holding(name, len(rows), f"order{'s' * (len(rows) != 1)} for {period}", how))
    products = release.problem.products
    for order in release.orders:
        if order.product is not None and (way := products[order.product]) != order.item:
            notes.append(f'An unbuild order of "{order.item}" stands for "{way}": give it that bill of materials.')
    return Import(tables, list(dict.fromkeys(notes)))
