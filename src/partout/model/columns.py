"""The one list of the model's tables and columns.

It drives the checks of `Problem`, reading, saving, the template and the table in docs/input.md. A new number about a
product, part, period or centre needs an entry here and a field of `Problem`.
"""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from math import inf, nan
from typing import Literal

import numpy as np

from partout.model.arrays import Bools, Floats

LARGEST_VALUE = 1e15
"""Beyond this a float no longer counts single units."""

Kind = Literal["name", "number", "money", "time", "periods"]


@dataclass(frozen=True)
class Column:
    name: str
    aliases: str = ""
    """Other headings that are read as this column, separated by commas, the most telling first."""
    kind: Kind = "number"
    blank: float | None = None
    """What an empty cell or an absent column is read as; None where a value is required."""
    about: str = ""
    hints: tuple[str, ...] = ()
    """Headings that are not taken for this column, but earn a warning when it is absent."""
    _: KW_ONLY
    absent: str = ""
    """`blank` in words, where the number does not say it."""
    least: float = 0
    whole: bool = False
    field: str = ""
    """The field of `Problem` that holds it, where that has another name."""
    version: int = 1
    """The first format version that has it."""

    @cached_property
    def spellings(self) -> list[str]:
        names = filter(None, [self.name, *self.aliases.split(",")])
        return ["".join(filter(str.isalnum, name.casefold())) for name in names]

    @property
    def blank_means(self) -> str:
        return self.absent or ("" if self.blank is None else f"{self.blank:g}")


@dataclass(frozen=True)
class Layout:
    """A table of a problem."""

    about: str
    axes: tuple[str, ...]
    """Those of the arrays that hold its numbers; none if it only adds to another table."""
    columns: tuple[Column, ...]
    optional: bool = False
    version: int = 1

    @property
    def by_period(self) -> bool:
        """Whether it gives one quantity for each period, in a column per period or in a row per period."""
        return self.columns[-1].name == "quantity" and self.columns[-2] is _PERIOD


def is_blank(values: Floats, blank: float) -> Bools:
    found: Bools = np.isnan(values) if np.isnan(blank) else values == blank
    return found


def _name(name: str, about: str, absent: str = "") -> Column:
    return Column(name, kind="name", blank=nan if absent else None, about=about, absent=absent)


def _quantity(field: str, about: str, absent: str = "", blank: float = 0) -> Column:
    return Column("quantity", blank=blank, about=about, absent=absent, field=field)


def _cv(name: str, what: str) -> Column:
    return Column(name, blank=nan, about=f"How far {what}: standard deviation over mean, as 0.3.", absent="not given")


def _of_centres(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(c, field=f"centre_{c.name}", blank=0 if c.blank is None else c.blank) for c in columns)


_PERIOD = _name("period", "A week, month, date or number.")
_PRODUCT = _name("product", "A product of the products table.")
_PART = _name("part", "A part of the parts table.")
_TIMES = (
    Column("operation_time", kind="time", about="Time to take one unit apart, in the same unit as capacity."),
    Column("setup_time", kind="time", blank=0, about="Time used once per lot."),
)
_LIMITS = (
    Column("capacity", kind="time", blank=inf, about="Regular time. 0 is a closed period.", absent="unlimited"),
    Column(
        "overtime_cost",
        kind="money",
        blank=nan,
        about="Cost of one unit of time beyond capacity.",
        absent="no overtime is allowed",
    ),
    Column("max_overtime", kind="time", blank=inf, about="The most overtime allowed.", absent="unlimited"),
)
_PRODUCTS = (
    _name("product", "A thing that is taken apart."),
    Column("setup_cost", kind="money", about="Paid once in each period in which the product has a lot."),
    *_TIMES,
    Column("unit_cost", kind="money", blank=0, about="Purchase and labour for each unit taken apart."),
    Column("lead_time", kind="periods", blank=0, about="Whole periods from a lot until its parts arrive.", whole=True),
    Column("min_lot", blank=0, about="The smallest lot, other than none.", version=2),
    Column("lot_multiple", blank=1, about="Every lot is a multiple of this.", least=1, whole=True, version=2),
    Column("max_lot", blank=inf, about="The largest lot.", absent="unlimited", version=2),
    replace(_name("takes", "The item of parts or supply that one unit uses up.", "the product itself"), version=2),
    _cv("time_cv", "the operation time varies"),
    _cv("yield_cv", "the yields vary"),
)
_PARTS = (
    _name("part", "A thing that is sold or kept in stock."),
    Column("holding_cost", kind="money", about="Cost of one unit left in stock at the end of a period."),
    Column("sale_price", kind="money", blank=0, about="Earned for each unit sold.", version=2),
    Column("initial_stock", blank=0, about="Units in stock before the first period."),
    Column("lost_sale_cost", kind="money", blank=0, about="Cost of each unit not delivered, beyond its lost price."),
    Column("weight", blank=1, about="How much a unit counts in the service level (not its mass)."),
    Column(
        "disposal_cost",
        kind="money",
        blank=inf,
        about="Cost of scrapping one unit; below 0 if scrap earns money.",
        absent="it cannot be scrapped",
        least=-LARGEST_VALUE,
    ),
    _cv("demand_cv", "demand varies"),
)

LAYOUTS = {
    "products": Layout("One row for each thing that you take apart.", ("products",), _PRODUCTS),
    "parts": Layout(
        "One row for each thing that you sell or stock. A product listed here too is taken only from its stock.",
        ("parts",),
        _PARTS,
    ),
    "yields": Layout(
        "What comes out of one unit of each product. Repeated rows add up.",
        ("yields",),
        (
            replace(_PRODUCT, field="yield_product", whole=True),
            replace(_PART, field="yield_part", whole=True),
            Column("quantity", about="Good units from one product, on average: 0.8 is fine.", field="yield_quantity"),
        ),
    ),
    "demand": Layout(
        "What customers want. Demand that is not met in its period is lost.",
        ("parts", "periods"),
        (_PART, _PERIOD, _quantity("demand", "Units wanted.")),
    ),
    "periods": Layout("The periods to plan, in time order.", ("periods",), (_PERIOD, *_LIMITS)),
    "supply": Layout(
        "What arrives. A product that is neither here nor in parts is bought without limit.",
        ("parts", "periods"),
        (_name("item", "A product or a part."), _PERIOD, _quantity("supply", "Units that arrive.")),
        optional=True,
    ),
    "scenarios": Layout(
        "Your own forecasts, all equally likely.",
        ("scenarios", "parts", "periods"),
        (_name("scenario", "The name of one forecast."), _PART, _PERIOD, _quantity("scenario_demand", "Units wanted.")),
        optional=True,
    ),
    "firm": Layout(
        "Lots that are already decided. Every plan has them as given, whatever the lot sizes say.",
        ("products", "periods"),
        (_PRODUCT, _PERIOD, replace(_quantity("firm", "The lot. 0 forbids one.", "the lot is free", nan), whole=True)),
        optional=True,
        version=2,
    ),
    "centres": Layout(
        "Work centres beside the main one, each with its own capacity.",
        ("centres", "periods"),
        (
            _name("centre", "A bench, line or crew."),
            _name("period", "The period that this row is for.", "every period with no row of its own"),
            *_of_centres(*_LIMITS),
        ),
        optional=True,
        version=2,
    ),
    "routing": Layout(
        "The time that a lot takes at those centres. Repeated rows add up.",
        ("centres", "products"),
        (_PRODUCT, _name("centre", "A centre of the centres table."), *_of_centres(*_TIMES)),
        optional=True,
        version=2,
    ),
    "stock": Layout(
        "Stock by warehouse or bin. A part's rows add up to its initial_stock, where that is blank in parts.",
        (),
        (_PART, Column("quantity", blank=0, about="Units in stock before the first period.", least=-LARGEST_VALUE)),
        optional=True,
        version=2,
    ),
    "history": Layout(
        "Demand before the first period, to forecast from. With it, demand may be left out.",
        ("parts", "past_periods"),
        (
            _PART,
            _PERIOD,
            _quantity("history", "Units wanted, sold or not.", "0, but unknown before a part's first number", nan),
        ),
        optional=True,
        version=2,
    ),
    "served": Layout(
        "The service so far, which partout advance keeps.",
        ("served_periods",),
        (
            _name("period", "A period that was carried out."),
            Column("demand", blank=0, about="Weighted units wanted, of all parts.", field="served_demand"),
            Column("sold", blank=0, about="Weighted units sold.", field="served_sales"),
        ),
        optional=True,
        version=2,
    ),
}

ARRAYS = {
    column.field or column.name: (layout.axes, column)
    for layout in LAYOUTS.values()
    for column in layout.columns
    if layout.axes and (column.field or column.kind != "name")
}
"""Each array of `Problem`, with its axes and its column."""
