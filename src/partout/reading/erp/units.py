"""Units of measure: each quantity is converted to the unit in which its part is kept, or refused."""

import re
from collections.abc import Sequence
from functools import lru_cache
from math import isclose

import numpy as np

from partout.model.arrays import Floats, Ints
from partout.reading.cells.names import Names
from partout.reading.cells.text import key, quoted
from partout.reading.erp.fields import candidates, claim, counts, signed, words
from partout.reading.tables.exported import IN_STOCK_UNITS, is_of_line
from partout.reading.tables.table import Table

_UNIT = (
    "(product)? (units? of measure(ment)?(code)?|uom)(id|code|name)?,(component|comp|sales|order) (unit|uom),units?,"
    "um,un,cun,su,oun,meins,vrkme,(mengen)?einheit,me,"
    "unite(de mesure)?,unidad(de medida)?,unita(di misura)?,udm,eenheid"
)
_STOCK_UNIT = "(stock|base|default|inventory)(uom|unit(of measure)?),bun"
_OF_THE_PRODUCT = re.compile(r"(^|/)(product|component|product_id)/", re.IGNORECASE)
_FACTOR = "(uom)? conversion factor,qty per unit of measure"
_CONVERTED = re.compile(r"\bbase\)|stock[ _](uom|qty|quantity|units?)|base[ _](uom|units?)", re.IGNORECASE)

_SIZES: dict[str, dict[str, float]] = {
    "pieces": {
        "unit item pc pcs pce piece ea each no nr st stk stuck unite unidad unidade un pz stuks number": 1,
        "pair pr paar": 2,
        "dozen dz doz dzn": 12,
        "hundred": 100,
        "gross": 144,
        "thousand": 1000,
    },
    "mass": {
        "mg milligram": 0.001,
        "g gr gm grm gram gramm gramme": 1,
        "kg kgm kilo kilogram kilogramm kilogramme": 1000,
        "t to tonne metricton": 1e6,
        "oz ounce": 28.349523125,
        "lb pound": 453.59237,
    },
    "length": {
        "mm millimeter millimetre": 1,
        "cm centimeter centimetre": 10,
        "m mtr meter metre": 1000,
        "km kilometer kilometre": 1e6,
        "in inch inche": 25.4,
        "ft foot feet": 304.8,
        "yd yard": 914.4,
    },
    "volume": {"ml milliliter millilitre": 1, "cl": 10, "l ltr liter litre": 1000, "m3 cubicmeter": 1e6},
}
_UNITS = {
    word: (kind, size) for kind, sizes in _SIZES.items() for names, size in sizes.items() for word in names.split()
}
_USUAL = (("pieces", 1), ("mass", 1000), ("length", 1000), ("volume", 1000))
_PACK = re.compile(r"(?:pack|box|bag|set|case|carton)(?:of)?([1-9]\d{0,5})")
_CONTAINER = re.compile(r"dozen|pair|pack|box|set\b|case|carton|pallet|roll", re.IGNORECASE)
_IN_HEADING = re.compile(r"[(\[](?:in )?(\w+)[)\]]$")
_DIGITS = 12
"""A converted quantity is rounded to these, so that 400 g are exactly 0.4 kg."""


class Units:
    """The unit of each item: that of its list, or else the first that another table gives it."""

    def __init__(self) -> None:
        self._of: dict[str, str] = {}
        self._listed: set[str] = set()

    def learn(self, table: Table, names: Sequence[str]) -> None:
        """From the parts or the products table, with a name for each row."""
        if (place := claim(table, "unit", unit_columns(table, "unit", f"{_STOCK_UNIT},{_UNIT}"))) is not None:
            stated = {name: unit for name, unit in zip(names, words(table, place), strict=False) if unit}
            self._of = stated | self._of
            self._listed |= stated.keys()

    def of_lines(self, table: Table, owners: Ints, known: Names, basis: int | None = None) -> Floats:
        """What each row's quantity must be multiplied by. `basis` is the column that a stock quantity converts."""
        basis = table.position.get("quantity") if basis is None else basis
        heading = table.headings[table.place("quantity")] if table.has("quantity") else ""
        nested = is_of_line(heading)
        own, kept = (unit_columns(table, *role) for role in (("unit", _UNIT), ("stock_unit", _STOCK_UNIT)))
        own = [k for k in own if not nested or is_of_line(table.headings[k]) or "unit" in table.mapped]
        kept += [k for k in own if _OF_THE_PRODUCT.search(table.headings[k])]
        unit, stock_unit = claim(table, "unit", [k for k in own if k not in kept]), claim(table, "stock_unit", kept)
        place = unit if stock_unit is None and table.grid.mapping.table == "stock" else stock_unit
        for owner, text in (
            dict.fromkeys(zip(owners.tolist(), words(table, place), strict=True)) if place is not None else ()
        ):
            if owner >= 0 and text and self._of.setdefault(known.names[owner], text) == text:
                self._listed.add(known.names[owner])
        converted = is_converted(heading) and (table.grid.mapping.table != "stock" or "base" in heading.lower())
        stated = np.ones(len(table)) if converted else _stated_factors(table, basis, unit)
        if (place := stock_unit if stated is not None or unit is None else unit) is not None:
            return (1 if stated is None else stated) * self.factors(table, place, words(table, place), owners, known)
        match = _IN_HEADING.search(heading[:200])
        if stated is None and match and _measure(match[1])[0] in _SIZES:
            return self.factors(table, table.place("quantity"), [match[1]] * len(table), owners, known)
        return np.ones(len(table)) if stated is None else stated

    def factors(
        self, table: Table, place: int, units: Sequence[str], owners: Ints, known: Names, *, quiet: bool = False
    ) -> Floats:
        """From each row's unit to that of its item. `place` is the column to blame."""
        pairs = list(zip(owners.tolist(), units, strict=True))
        first = {pair: row for row, pair in zip(range(len(pairs) - 1, -1, -1), reversed(pairs), strict=True)}
        found = dict.fromkeys(first, 1.0)
        doubted = quiet
        for (owner, unit), row in sorted(first.items(), key=lambda entry: entry[1]):
            if owner < 0 or not unit:
                continue
            name = known.names[owner]
            own = self._of.setdefault(name, unit)
            (kind, size), (own_kind, own_size) = _measure(unit), _measure(own)
            if kind != own_kind:
                message = (
                    f"{quoted(name)} is in {quoted(unit)} here and in {quoted(own)} elsewhere, which do not convert."
                )
                table.fault(
                    row,
                    place,
                    message,
                    f'Give it in {quoted(own)}, or add a column "conversion factor".',
                    table.choice("ignore", [place]),
                )
                continue
            found[owner, unit] = size / own_size
            unusual = (kind, size) not in _USUAL if kind in _SIZES else _CONTAINER.match(unit)
            if name not in self._listed and (unusual or size != own_size) and not doubted:
                doubted = True
                message = f"No unit is listed for {quoted(name)}, so all its figures are taken as per {quoted(own)}."
                table.doubt(row, place, message, f'Give the {known.table} table a column "unit" to convert them.')
        return np.fromiter(map(found.__getitem__, pairs), np.float64, len(pairs))


def unit_columns(table: Table, role: str, patterns: str = _UNIT) -> list[int]:
    """A bare "Unit" may also head numbers, or the units of a company."""
    found = []
    for place in candidates(table, role, patterns):
        texts = set(words(table, place))
        vague = len(key(table.headings[place])) <= len("units") and key(table.headings[place]) != "uom"
        real = (
            _measure(text)[0] in _SIZES or _CONTAINER.match(text) if vague else text[:1].isalpha() for text in texts
        )
        if role in table.mapped or any(real):
            found.append(place)
    return found


def is_converted(heading: str) -> bool:
    """Whether a quantity is in the unit of stock, as ERPNext's "Stock Qty" and Business Central's "(Base)" are."""
    return bool(_CONVERTED.search(heading[:200]))


def is_mass(unit: str) -> bool:
    return _measure(unit)[0] == "mass"


def _stated_factors(table: Table, basis: int | None, unit: int | None) -> Floats | None:
    """From a column of factors, or from the same quantity in the unit of stock."""
    place = claim(table, "conversion_factor", counts(table, "conversion_factor", _FACTOR))
    # With no unit in sight, "Stock qty" is what is on hand.
    others = [k for k in counts(table, "", IN_STOCK_UNITS) if k != basis and is_converted(table.headings[k])]
    others = [
        k for k in others if unit is not None or "stockq" not in key(table.headings[k]) or is_of_line(table.headings[k])
    ]
    if basis is not None and others and "conversion_factor" not in table.mapped:
        given = signed(table, basis)
        factors = np.divide(signed(table, others[0]), given, out=np.zeros(len(table)), where=given != 0)
        if ((factors > 0) | (given == 0)).all() and _are_steady(table, factors, unit):
            claim(table, "quantity in stock units", others)
            return factors
        if place is None:
            message = "This is not used, since it does not look like the quantity in another unit."
            table.doubt(
                None,
                others[0],
                message,
                "Name it in the mapping table if it is the quantity.",
                table.choice("quantity", [basis, *others]),
            )
    if place is None:
        return None
    factors = signed(table, place)
    return np.where(factors > 0, factors, 1.0)


def _are_steady(table: Table, factors: Floats, unit: int | None) -> bool:
    """Whether each item has one factor for each unit, give or take rounding, and 1 for pieces."""
    name = next(table.place(column) for column in ("part", "item") if table.has(column))
    first: dict[tuple[object, object], float] = {}
    rows = set(zip(table.cells(name), table.cells(name if unit is None else unit), factors.tolist(), strict=True))
    steady = (
        isclose(first.setdefault((item, own), factor), factor, rel_tol=0.05) for item, own, factor in rows if factor
    )
    pieces = (factor in (0, 1) for _, own, factor in rows if _measure(str(own)) == ("pieces", 1))
    return unit is None or is_of_line(table.headings[unit]) or (all(steady) and all(pieces))


def scaled(values: Floats, factors: Floats) -> Floats:
    result = values * factors
    changed = np.flatnonzero((factors != 1) & (result != np.rint(result)))
    distinct, which = np.unique(result[changed], return_inverse=True)
    result[changed] = np.array([float(f"{value:.{_DIGITS}g}") for value in distinct.tolist()])[which]
    return result


@lru_cache(maxsize=1024)
def _measure(unit: str) -> tuple[str, float]:
    """What a unit measures, and its size. An unknown one is a kind of its own."""
    plain = key(unit[:100].removesuffix("(s)"))
    if pack := _PACK.fullmatch(plain):
        return "pieces", int(pack[1])
    singular = re.sub(r"(?<=x)es$|(?<=..)s$", "", plain)
    return _UNITS.get(plain) or _UNITS.get(singular) or (f"1 {singular}", 1)
