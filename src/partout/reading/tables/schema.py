"""The tables of a problem and their columns, with every name that they go by."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf, nan
from typing import Literal
from unicodedata import normalize

from partout.reading.cells.text import key

FORMAT_VERSION = 1

Kind = Literal["name", "number", "money", "time", "periods"]


@dataclass(frozen=True)
class Column:
    name: str
    aliases: str = ""
    """Separated by commas, the most telling first."""
    kind: Kind = "number"
    blank: float | None = None
    """What an empty cell or an absent column means; None where a value is required."""
    about: str = ""
    hints: tuple[str, ...] = ()
    """Headings too vague to be taken for this column, which earn a warning when it is absent."""

    @cached_property
    def spellings(self) -> list[str]:
        return list(filter(None, map(key, [self.name, *self.aliases.split(",")])))


def heading_keys(heading: str) -> list[str]:
    """A heading as it is, and without its unit: "Setup cost (EUR)", "setup_cost_eur", "Time in min"."""
    return list(dict.fromkeys([key(heading), key(_UNIT.sub("", _BRACKETS.sub("", normalize("NFKC", heading[:200]))))]))


def is_heading(text: str, columns: Sequence[Column]) -> bool:
    return any(spelling in column.spellings for spelling in heading_keys(text) for column in columns)


_BRACKETS = re.compile(r"\([^()]{0,40}\)|\[[^\[\]]{0,40}\]")
_UNIT = re.compile(
    r"([ _/,]+(in|per|eur|usd|gbp|chf|h|hrs?|hours?|mins?|minutes?|s|secs?|seconds?|days?|weeks?|months?|periods?"
    r"|units?|pcs|pieces?|each|lot|pct|percent)){1,5}\W{0,4}$",
    re.IGNORECASE,
)


def _numbered(*words: str) -> str:
    endings = "", " number", " no", " nr", " num", " code", " id", " ref", " name", "s"
    return ",".join(word + ending for word in words for ending in endings)


_ANY_ITEM = (
    f"{_numbered('sku', 'item', 'material', 'article')},code,internal reference,default code,reference,row labels"
)
_PRODUCT = _numbered("product", "root", "root item", "parent", "parent item", "used product", "assembly", "core")
_PART = _numbered("part", "leaf", "leaf item", "component", "child", "child item", "spare part") + ",leaves,pn"
_QUANTITY = "qty,quantities,units,amount,count,pieces,pcs"

PRODUCT = Column("product", f"{_PRODUCT},{_ANY_ITEM},model,name,id", "name", about="A thing that is taken apart.")
PART = Column("part", f"{_PART},{_ANY_ITEM},product,name,id", "name", about="A thing that is sold or kept in stock.")
PERIOD = Column(
    "period",
    f"{_numbered('period', 'week', 'month')},time period,date,wk,cw,kw,calendar week,week starting,week start,"
    "week commencing,week ending,start date,due date,delivery date,day,quarter,bucket,t",
    "name",
    about="A week, month, date or number. List the periods in time order.",
)
YEAR = Column("year", "yr", "name")
QUANTITY = Column("quantity", _QUANTITY, blank=0, about="Units in that period.")

PRODUCTS = (
    PRODUCT,
    Column(
        "setup_cost",
        "setup costs,changeover cost,fixed cost,cost per setup,cost per lot,setup",
        "money",
        about="Paid once in each period in which this product is taken apart.",
    ),
    Column(
        "operation_time",
        "op time,operating time,disassembly time,dismantling time,processing time,process time,cycle time,run time,"
        "unit time,time per unit,hours per unit,minutes per unit,time",
        "time",
        about="Time to take one unit apart, in the same unit as capacity.",
    ),
    Column("setup_time", "changeover time,setup hours,setup minutes", "time", 0, "Time used once per lot. Blank: 0."),
    Column(
        "unit_cost",
        "cost per unit,purchase cost,purchase price,variable cost,disassembly cost,acquisition cost",
        "money",
        0,
        "Purchase and labour for each unit taken apart. Blank: 0.",
    ),
    Column("lead_time", "lead,lt", "periods", 0, "Whole periods from a lot until its parts arrive. Blank: 0."),
    Column("time_cv", "operation time cv", blank=nan, about="How far operation time varies: deviation over mean."),
    Column("yield_cv", blank=nan, about="How far the yields vary: standard deviation over mean."),
)
PARTS = (
    PART,
    Column(
        "holding_cost",
        "holding costs,inventory holding cost,carrying cost,storage cost,inventory cost,holding",
        "money",
        about="Cost of one unit left in stock at the end of a period.",
    ),
    Column(
        "initial_stock",
        "initial inventory,opening stock,opening inventory,starting stock,starting inventory,beginning inventory,"
        "on hand,qty on hand,quantity on hand,on hand qty,on hand quantity,stock on hand,on hand stock,in stock,"
        "current stock,stock qty,qty available,stock,inventory,qoh,soh",
        blank=0,
        about="Units in stock before the first period. Blank: 0.",
        hints=("qty", "quantity", "available", "balance"),
    ),
    Column(
        "lost_sale_cost",
        "lost sales cost,lost sale penalty,shortage cost,stockout cost,penalty cost,penalty",
        "money",
        0,
        "Cost of each unit of demand that is not met. Blank: 0.",
    ),
    Column(
        "weight",
        "service weight,priority weight,importance",
        blank=1,
        about="How much a unit of this part counts in the service level (not its mass). Blank: 1.",
        hints=("priority",),
    ),
    Column(
        "disposal_cost",
        "scrap cost,scrapping cost,disposal fee,disposal",
        "money",
        inf,
        "Cost of scrapping one unit; 0 is free. Blank: it cannot be scrapped.",
    ),
    Column("demand_cv", "forecast cv,cv", blank=nan, about="How far demand varies: deviation over mean, as 0.3."),
)
YIELDS = (
    Column("product", f"{_PRODUCT},model,{_ANY_ITEM}", "name", about="A product of the products table."),
    Column("part", f"{_PART},{_ANY_ITEM}", "name", about="A part of the parts table."),
    Column(
        "quantity",
        f"yield,yields,yield qty,yield quantity,qty per,quantity per,qty per parent,qty per product,{_QUANTITY}",
        about="Good units from one product. An average such as 0.8 is fine.",
    ),
)
PERIODS = (
    PERIOD,
    Column(
        "capacity",
        "available capacity,regular capacity,available time,available hours,hours available,available minutes,"
        "regular hours,hours,cap",
        "time",
        inf,
        "Regular time available. 0 is a closed period. Blank: unlimited.",
    ),
    Column(
        "overtime_cost",
        "overtime rate,ot cost,ot rate,overtime price,cost of overtime",
        "money",
        nan,
        "Cost of one unit of time beyond capacity. Blank: no overtime is allowed.",
    ),
    Column(
        "max_overtime",
        "maximum overtime,overtime limit,overtime max,overtime cap,max ot,ot limit",
        "time",
        inf,
        "The most overtime allowed. Blank: unlimited.",
    ),
    YEAR,
)
_WANTED = Column("quantity", f"demand,demand qty,forecast,forecast qty,{_QUANTITY},sales,orders,value", blank=0)
DEMAND = (PART, PERIOD, _WANTED, YEAR)
SUPPLY = (
    Column("item", f"{_ANY_ITEM},{_PRODUCT},{_PART},model,name,id", "name", about="A product or a part that arrives."),
    PERIOD,
    Column("quantity", f"supply,arrivals,returns,receipts,{_QUANTITY},value", blank=0),
    YEAR,
)
SCENARIOS = (Column("scenario", f"{_numbered('scenario')},case", "name", about="The name of one forecast."), *DEMAND)

TABLES: dict[str, tuple[Column, ...]] = {
    "products": PRODUCTS,
    "parts": PARTS,
    "yields": YIELDS,
    "demand": DEMAND,
    "periods": PERIODS,
    "supply": SUPPLY,
    "scenarios": SCENARIOS,
}
OPTIONAL_TABLES = ("supply", "scenarios")
TABLE_ALIASES = {
    "products": "product,roots,root,root items,used products",
    "parts": "part,leaves,leafs,leaf,leaf items,components,component",
    "yields": "yield,bom,boms,bill of materials,bills of materials,bill of material,mrp bom,bill of material mrp bom",
    "demand": "demands,forecast,forecasts",
    "periods": "period,calendar,capacity,capacities,weeks,months",
    "supply": "supplies,arrivals,returns",
    "scenarios": "scenario,demand scenarios",
}
