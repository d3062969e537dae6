"""The other names that the model's tables and columns go by."""

import re
from collections.abc import Sequence
from dataclasses import replace
from math import nan
from unicodedata import normalize

from partout.model.columns import LAYOUTS
from partout.model.columns import Column as Column
from partout.reading.cells.text import key

FORMAT_VERSION = 2
"""The latest that is read. A file is written with the earliest that gives its meaning."""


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

_WANTED = f"demand,demand qty,forecast,forecast qty,{_QUANTITY},sales,orders,value"

_ALIASES = {
    "product": f"{_PRODUCT},{_ANY_ITEM},model,name,id",
    "part": f"{_PART},{_ANY_ITEM},product,name,id",
    "item": f"{_ANY_ITEM},{_PRODUCT},{_PART},model,name,id",
    "scenario": f"{_numbered('scenario')},case",
    "period": f"{_numbered('period', 'week', 'month')},time period,date,wk,cw,kw,calendar week,week starting,"
    "week start,week commencing,week ending,start date,due date,delivery date,day,quarter,bucket,t",
    "setup_cost": "setup costs,changeover cost,fixed cost,cost per setup,cost per lot,setup",
    "operation_time": "op time,operating time,disassembly time,dismantling time,processing time,process time,"
    "cycle time,run time,unit time,time per unit,hours per unit,minutes per unit,time",
    "setup_time": "changeover time,setup hours,setup minutes",
    "unit_cost": "cost per unit,purchase cost,purchase price,variable cost,disassembly cost,acquisition cost",
    "lead_time": "lead,lt",
    "time_cv": "operation time cv",
    "holding_cost": "holding costs,inventory holding cost,carrying cost,storage cost,inventory cost,holding",
    "initial_stock": "initial inventory,opening stock,opening inventory,starting stock,starting inventory,"
    "beginning inventory,on hand,qty on hand,quantity on hand,on hand qty,on hand quantity,stock on hand,"
    "on hand stock,in stock,current stock,stock qty,qty available,stock,inventory,qoh,soh",
    "lost_sale_cost": "lost sales cost,lost sale penalty,shortage cost,stockout cost,penalty cost,penalty",
    "weight": "service weight,priority weight,importance",
    "disposal_cost": "scrap cost,scrapping cost,disposal fee,disposal",
    "demand_cv": "forecast cv,cv",
    "capacity": "available capacity,regular capacity,available time,available hours,hours available,"
    "available minutes,regular hours,hours,cap",
    "overtime_cost": "overtime rate,ot cost,ot rate,overtime price,cost of overtime",
    "max_overtime": "maximum overtime,overtime limit,overtime max,overtime cap,max ot,ot limit",
    "yield_product": f"{_PRODUCT},model,{_ANY_ITEM}",
    "yield_part": f"{_PART},{_ANY_ITEM}",
    "yield_quantity": "yield,yields,yield qty,yield quantity,qty per,quantity per,qty per parent,qty per product,"
    + _QUANTITY,
    "demand": _WANTED,
    "scenario_demand": _WANTED,
    "history": f"{_WANTED},sold",
    "supply": f"supply,arrivals,returns,receipts,{_QUANTITY},value",
    "firm": f"lot,lot size,{_QUANTITY}",
    "served_demand": "",
    "quantity": "qty,on hand,actual qty,balance qty,in stock,stock,initial stock,quantities,pieces,pcs,count",
}
"""By field, or else by column. What format 2 added has none, so that a file which had it by chance reads as it did."""
_HINTS = {
    "initial_stock": "qty,quantity,available,balance",
    "weight": "priority",
    "sale_price": "price,selling price,sell price,list price,unit price,retail price,public price,"
    "standard selling rate",
    "min_lot": "moq,min qty,minimum qty,minimum quantity,min order qty,minimum order qty,minimum order quantity,"
    "minimum lot,minimum lot size,min batch,minimum batch,minimum batch size,lot size,batch size",
    "lot_multiple": "order multiple,qty multiple,multiple quantity,batch multiple,rounding value,pack size",
    "max_lot": "max qty,maximum qty,maximum quantity,max order qty,maximum order qty,maximum order quantity,"
    "maximum lot,maximum lot size,max batch,maximum batch,maximum batch size",
    "takes": "consumes,uses,taken from,takes from,source item,input item",
    "centre": "center,work centre,work center,workstation,resource",
}


def _named(column: Column) -> Column:
    aliases = _ALIASES.get(column.field, _ALIASES.get(column.name, ""))
    return replace(column, aliases=aliases, hints=tuple(filter(None, map(key, _HINTS.get(column.name, "").split(",")))))


YEAR = Column("year", "yr", "name", nan)
QUANTITY = Column("quantity", _QUANTITY, blank=0)
TABLES = {
    name: (*map(_named, layout.columns), *[YEAR] * (layout.by_period or name == "periods"))
    for name, layout in LAYOUTS.items()
}
PRODUCTS, PARTS, YIELDS, PERIODS = (TABLES[name] for name in ("products", "parts", "yields", "periods"))
PRODUCT, PART, PERIOD = PRODUCTS[0], PARTS[0], PERIODS[0]
OPTIONAL_TABLES = tuple(name for name, layout in LAYOUTS.items() if layout.optional)
LATER_TABLES = tuple(name for name, layout in LAYOUTS.items() if layout.version > 1)
"""A file or sheet may have one of these names by chance, from before the name meant anything."""
TABLE_ALIASES = {
    "products": "product,roots,root,root items,used products",
    "parts": "part,leaves,leafs,leaf,leaf items,components,component",
    "yields": "yield,bom,boms,bill of materials,bills of materials,bill of material,mrp bom,bill of material mrp bom",
    "demand": "demands,forecast,forecasts",
    "periods": "period,calendar,capacity,capacities,weeks,months",
    "supply": "supplies,arrivals,returns",
    "scenarios": "scenario,demand scenarios",
}
EXPORT_NAMES = {
    "demand": "sales order,sales orders,sales order lines,sales order analysis,sales lines,sale order,sale order line,"
    "open orders,open sales orders,customer orders",
    "yields": "bom explorer,production bom,production bom lines,bom lines,mrp bom line,bom items,operation materials",
    "stock": "stocks,inventory,on hand,stock on hand,inventory on hand,on hand stock,stock balance,stock levels,"
    "stock items,stock quant,quants,stock projected qty,bin,bins,bin contents,buffers,warehouse stock,opening stock",
}
"""What ERP systems call their exports. These give way to all other names."""
TABLE_HINTS = {
    "firm": "firm lots,firm orders,firm planned orders,firmed,fixed lots,frozen lots",
    "centres": "centre,center,centers,work centre,work centres,work center,work centers,workstations",
    "routing": "routings",
    "history": "sales history,demand history,order history,past demand,past sales",
}
"""Names that are not taken for one of the later tables, but earn a warning when it is absent."""
