"""Bills of several levels, versions, units and stock, as ERP systems export them. All data is made up."""

import pytest
from exports import BILLS, STOCK, beside
from works import WORKS, assert_said, read_works, refusal, yields_of

YIELDS = {
    ("mixer", "bowl"): 1,
    ("mixer", "gearbox"): 2,
    ("gearbox", "gear"): 3,
    ("gearbox", "axle"): 1,
    ("drill", "chuck"): 1,
    ("drill", "gearbox"): 1,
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


def test_versions_under_any_heading(tmp_path):
    """Two lists of the same parts are not added up without a word."""
    _, said = read_works(
        tmp_path, yields="product,part,qty,Ref\nmixer,bowl,1,a\nmixer,gear,1,a\nmixer,bowl,1,b\nmixer,gear,2,b"
    )
    assert '"a" and "b" have parts in common' in said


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


@pytest.mark.parametrize(("name", "stock", "words"), STOCK)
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
