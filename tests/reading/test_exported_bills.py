"""Bills of several levels, versions, units and stock, as ERP systems export them. All data is made up."""

import pytest
from works import WORKS, assert_said, read_works, refusal, yields_of

YIELDS = {
    ("mixer", "bowl"): 1,
    ("mixer", "gearbox"): 2,
    ("gearbox", "gear"): 3,
    ("gearbox", "axle"): 1,
    ("drill", "chuck"): 1,
    ("drill", "gearbox"): 1,
}
TREE = [(0, "mixer", 1), (1, "bowl", 1), (1, "gearbox", 2), (2, "gear", 3), (2, "axle", 1)]
TREE += [(0, "drill", 1), (1, "chuck", 1), (1, "gearbox", 1), (2, "gear", 3), (2, "axle", 1)]
FLAT = WORKS["yields"].partition("\n")[2]
TWICE = FLAT + "\ngearbox,gear,3\ngearbox,axle,1"


def tree(header, line):
    return "\n".join([header, *(line(*row) for row in TREE)])


def beside(text, *cells):
    return "\n".join(f"{line},{cell}" for line, cell in zip(text.split("\n"), cells, strict=True))


BILLS = {
    "levels": (tree("Level,Item,Qty per", lambda level, item, qty: f"{level},{item},{qty}"), ""),
    "levels from 1": (tree("Lvl,Part Number,Qty", lambda level, item, qty: f"{level + 1},{item},{qty}"), ""),
    "SAP's dots": (
        tree(
            "Explosion level,Item,Component number,Comp. Qty (CUn),Un",
            lambda k, item, qty: f"{'.' * k}{k},0010,{item},{qty},PC",
        ),
        "",
    ),
    "code and name": (
        tree("BOM Level,Item Code,Item Name,Qty", lambda k, item, qty: f"{k},{item},{item.title()},{qty}"),
        "",
    ),
    "spaces": (tree("Product,Quantity", lambda level, item, qty: f"{'    ' * level}{item},{qty}"), ""),
    "outline": (
        "Item No.,Part Number,Qty\n1,mixer,1\n1.1,bowl,1\n1.2,gearbox,2\n1.2.1,gear,3\n1.2.2,axle,1\n2,drill,1\n"
        "2.1,chuck,1\n2.2,gearbox,1",
        "read as that in one",
    ),
    "multiplied down": (
        tree("Level,Item,Qty", lambda *row: ",".join(map(str, row))).replace("gear,3\n2,axle,1", "gear,6\n2,axle,2", 1),
        "",
    ),
    "InvenTree": (
        "BOM Level,BOM Item ID,Parent ID,Parent IPN,Part ID,Part IPN,Quantity\n"
        + "\n".join(
            f"{level},{k},{k + 50},{line.split(',')[0]},{k + 70},{line.partition(',')[2]}"
            for k, (level, line) in enumerate(zip([1, 1, 2, 2, 1, 1, 2, 2], TWICE.split("\n"), strict=True))
        ),
        "",
    ),
    "top product on every line": (
        "Material,Level,Component,Qty per\nmixer,1,bowl,1\nmixer,1,gearbox,2\nmixer,2,gear,3\nmixer,2,axle,1\n"
        "drill,1,chuck,1\ndrill,1,gearbox,1\ndrill,2,gear,3\ndrill,2,axle,1",
        "By its level",
    ),
    "level by level": (
        "Level,Parent,Component,Qty per\n1,mixer,bowl,1\n1,mixer,gearbox,2\n1,drill,chuck,1\n1,drill,gearbox,1\n"
        + "2,gearbox,gear,3\n2,gearbox,axle,1\n" * 2,
        "",
    ),
    "repeated with no levels": ("parent,child,qty\n" + TWICE, "counted once"),
    "plain repeats": (
        WORKS["yields"].replace("gear,3", "gear,1\ngearbox,gear,2").replace("bowl,1", "bowl,0.5") + "\nmixer,bowl,0.5",
        "",
    ),
    "under headings": (
        "Component,Qty\nmixer\nbowl,1\ngearbox,2\nAssembly: gearbox\ngear,3\naxle,1\ndrill\nchuck,1\ngearbox,1",
        "",
    ),
    "under parents": (
        "Parent,Component,Qty\nmixer,,\n,bowl,1\n,gearbox,2\ngearbox,,\n,gear,3\n,axle,1\ndrill,,\n,chuck,1\n"
        ",gearbox,1",
        "",
    ),
    "whole company": (
        WORKS["yields"] + "\ntoaster,wire,x\ntoaster,gear,2",
        '2 rows of what is not in the products table: "toaster"',
    ),
    "Business Central": (
        "Production BOM No.,No.,Quantity per,Version Code,Status\n"
        + beside(FLAT + "\ndrill,chuck,5", *["B,Certified"] * 6, "A,Closed"),
        "certified one is used",
    ),
    "revisions of parts": ("product,part,quantity,Revision\n" + beside(FLAT, *"ABACAB"), ""),
    "base quantity": (
        "Material,Component,Quantity,Base quantity\n"
        + beside(FLAT.replace("chuck,1", "chuck,100"), 1, 1, 1, 1, 100, 1),
        "",
    ),
    "frePPLe": (
        "operation,item,quantity\nmake mixer,mixer,1\nmake mixer,bowl,-1\nmake mixer,gearbox,-2\nstrip,gearbox,-2\n"
        "strip,gear,6\n"
        "strip,axle,2\nmake drill,drill,1\nmake drill,chuck,-1\nmake drill,gearbox,-1",
        "",
    ),
}


@pytest.mark.parametrize("name", BILLS)
def test_bills(tmp_path, name):
    """Each is the same bill, in which the gearbox counts once though two products have it."""
    problem, said = read_works(tmp_path, yields=BILLS[name][0])
    assert yields_of(problem) == YIELDS
    assert_said(said, BILLS[name][1])


@pytest.mark.parametrize(
    ("yields", "words"),
    [
        (
            "Material: mixer\nExplosion level,Component number,Qty\n.1,bowl,1\n.1,gearbox,2\n..2,gear,6",
            "all that the line above",
        ),
        (
            "mixer\nItem Code,Item Name,BOM,Qty,BOM Level\nbowl,Bowl,,1,0\ngearbox,Box,B-1,2,0\ngear,Gear,,6,1",
            "all that the line above",
        ),
    ],
)
def test_an_explosion_of_one_product(tmp_path, yields, words):
    """SAP and ERPNext name the product above the list, and multiply the quantities down its levels."""
    problem, said = read_works(tmp_path, yields=yields)
    assert yields_of(problem) == {("mixer", "bowl"): 1, ("mixer", "gearbox"): 2, ("gearbox", "gear"): 3}
    assert words in said


@pytest.mark.parametrize(
    ("yields", "words"),
    [
        (WORKS["yields"] + "\nmixxer,gear,1", 'Did you mean "mixer"'),
        (WORKS["yields"] + "\nmixer,whisk,1", 'no part "whisk"'),
        ("Level,Item,Qty\n1,bowl,1\n1,gearbox,2\n2,gear,3", "which product"),
        (BILLS["levels"][0].replace("gear,3", "gear,4", 1), "differ from those in row 5"),
        (
            "Parent,Component,Qty,Alternative BOM\nmixer,bowl,1,1\nmixer,gear,1,2",
            'another version of its bill in row 2 ("1" and "2")',
        ),
        ("Parent,Version,Component,Qty\nmixer,1,bowl,1\n,,gear,1\nmixer,2,axle,1\n,,gear,2", "another version"),
        ("Parent,Component,Qty,Valid from\nmixer,bowl,1,2020-01-01\nmixer,bowl,2,2026-01-01", "another version"),
        (
            "Product,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Apply on Variants\nmixer,bowl,1,\n"
            ",gear,1,Size: L",
            "Size: L",
        ),
    ],
)
def test_refused_bills(tmp_path, yields, words):
    """A slip is no other product, and alternatives are not added up."""
    assert words in str(refusal(tmp_path, yields=yields))


PARTS = "part,holding_cost,Unit of Measure\nbowl,1,Units\nchuck,1,Nos\ngear,1,\naxle,1,m\ncopper,1,kg"


@pytest.mark.parametrize(
    "yields",
    [
        "product,part,quantity,UoM\nmixer,copper,500,g\nmixer,bowl,2,Pairs\nmixer,axle,25,cm",
        "Item,Quantity,UOM,Item Code (Items),Qty (Items),UOM (Items),Stock Qty (Items),Stock UOM (Items)\n"
        "mixer,1,Nos,copper,500,Gram,0.5,Kg\n,,,bowl,1,Set,4,Nos\n,,,axle,0.25,Meter,0.25,Meter",
        "Item,Item Code (Items),UOM (Items),Stock Qty (Items)\nmixer,copper,Gram,0.5\n,bowl,Set,4\n,axle,Meter,0.25",
        "Item,Item Code (Items),Qty (Items),UOM (Items),Conversion Factor (Items)\n"
        "mixer,copper,500,Gram,0.001\n,bowl,1,Set,4\n,axle,0.25,Meter,1",
        "Product,Quantity,Unit of Measure,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Product Unit of Measure\n"
        "mixer,1,Dozens,copper,6000,g\n,,,bowl,4,Dozens\n,,,axle,3,m",
    ],
)
def test_units(tmp_path, yields):
    """Each quantity comes in the unit of its part, and one that is converted already is not converted again."""
    products = "product,setup_cost,operation_time,unit\nmixer,1,1,pcs"
    problem, said = read_works(tmp_path, products=products, parts=PARTS, yields=yields)
    assert yields_of(problem) == {("mixer", "copper"): 0.5, ("mixer", "bowl"): 4, ("mixer", "axle"): 0.25}
    assert not said


def test_units_of_demand_and_stock(tmp_path):
    """They convert in every table, or are refused."""
    tables = {"parts": PARTS + "\ngearbox,1,", "stock": "Item,Qty,UOM\ncopper,2,t\ncopper,500,g"}
    problem, _ = read_works(tmp_path, demand="part,unit,W10,W11,W12\ncopper,g,400,0,0", **tables)
    assert (problem.demand[4, 0], problem.initial_stock[4]) == (0.4, 2000.5)
    for unit in "kg", "Box":
        assert "do not convert" in str(
            refusal(tmp_path, demand=f"part,due,qty,uom\nbowl,2027-03-10,1,{unit}", **tables)
        )


@pytest.mark.parametrize(
    ("name", "stock", "words"),
    [
        (
            "Stock Balance",
            "Item,Warehouse,Opening Qty,In Qty,Balance Qty\nbowl,A,1,4,5\nbowl,B,0,2,2\ngear,A,9,0,1",
            "",
        ),
        (
            "Quants (stock.quant)",
            "Location,Product,Quantity,Available Quantity\nWH/Stock,[bowl] Bowl,7,2\n"
            "Partners/Customers,[bowl] Bowl,40,40\n"
            "Virtual Locations/Scrap,[gear] Gear,3,3\nWH/Stock,[gear] Gear,1,1",
            '"Available Quantity" could be',
        ),
        (
            "Inventory",
            "Material,Storage Location,Unrestricted,Blocked\nbowl,1,8,2\nbowl,2,-1,0\ngear,1,1,0\nink,1,5,0",
            '"ink"',
        ),
        ("Bin Contents", "Bin Code,Item No.,Quantity (Base)\nA,bowl,7\nB,gear,1", ""),
        ("buffers", "item,location,onhand\nbowl,shop,7\ngear,shop,1", ""),
        ("stock", "Part Name,Quantity,Status\nbowl,7,OK\nbowl,2,Destroyed\ngear,1,OK", '"Destroyed"'),
        ("stock", "Warehouse,Qty\nbowl\nMain,5\nAnnex,2\ngear\nMain,1", ""),
    ],
)
def test_stock(tmp_path, name, stock, words):
    """Under its usual names, all that is on hand adds up."""
    problem, said = read_works(tmp_path, **{name: stock})
    assert problem.initial_stock.tolist() == [7, 0, 1, 0, 0]
    assert_said(said, words)


@pytest.mark.parametrize(
    ("columns", "cells", "words", "weight"),
    [
        ("Safety Stock", "4", "--uncertain", 1),
        ("Safety Stock", "0", "", 1),
        ("Shelf Life In Days", "30", "Shelf life", 1),
        ("Status", "Obsolete", "whatever their status", 1),
        ("weight", "2", "", 2),
        ("Weight", "0.35", "looks like a mass", 0.35),
        ("Weight,Volume", "2,1", "looks like a mass", 2),
        ("Weight,Weight UOM", "2,Kg", "is a mass", 1),
    ],
)
def test_columns_that_would_change_the_plan(tmp_path, columns, cells, words, weight):
    """None is passed over, or misused, without a word."""
    problem, said = read_works(tmp_path, parts=beside(WORKS["parts"], columns, *[cells] * 5))
    assert problem.weight[0] == weight
    assert_said(said, words)
