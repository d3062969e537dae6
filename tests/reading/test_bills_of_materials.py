"""Exports from Odoo and ERPNext as the yields table."""

import pytest
from shop import CLEAN, SHOP, faults_of, places, write_shop
from works import assert_said, read_aloud

import partout

pytestmark = pytest.mark.filterwarnings("error")

ODOO = "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\n"
LINES = "[P-1] pump,5.00,[seal] Lip seal,10.00\n,,[S-9] shaft,4.00\nmotor,1.00,[007] Rotor,1.00\n"


@pytest.mark.parametrize(
    "yields",
    [
        ODOO + LINES,
        "product_tmpl_id,product_qty,bom_line_ids/product_id,bom_line_ids/product_qty\n" + LINES,
        "Item,Quantity,Item Code (Items),Qty (Items)\npump,5,seal,10\n,,shaft,4\nmotor,1,007,1\n",
        ODOO + "pump,5,seal,10\npump,5,shaft,4\nmotor,2,007,2\n",
        ODOO + "pump,5,seal,10\npump,,shaft,4\nmotor,,007,1\n",
        "Product,BoM Lines/Component,BoM Lines/Quantity\npump,seal,2\n,shaft,0.8\nmotor,007,1\n",
        "ID,Item,Is Active,Is Default,Quantity,Item Code (Items),Qty (Items),"
        "Item Code (Scrap Items),Qty (Scrap Items)\n"
        "BOM-1,pump,1,0,1,seal,7,,\nBOM-2,pump,1,1,5,seal,10,swarf,3\n,,,,,shaft,4,oil,1\n,,,,,,,dust,1\n"
        "BOM-3,motor,1,1,1,007,1,,\nBOM-4,old,0,0,1,gone,1,,\n",
    ],
)
def test_exports(tmp_path, yields):
    """The parent's quantity divides the line's, and only active, default bills count, which is told."""
    problem, said = read_aloud(write_shop(tmp_path, yields=yields))
    assert problem == SHOP
    assert_said(said, "the default or certified one is used" * ("Is Default" in yields))


def test_display_names_in_the_lists(tmp_path):
    """The parts table may have "[CODE] Name" while demand has the code alone."""
    problem = partout.read(write_shop(tmp_path, parts=CLEAN["parts"].replace("seal", "[seal] Lip seal")))
    assert problem.demand[0].tolist() == [4, 0, 2500]


@pytest.mark.parametrize(
    ("yields", "place"),
    [
        (ODOO + LINES + "pump,1,seal,3\n", ("yields", 5, "Product")),
        (ODOO + "pump,1,seal,3\n,,shaft,1\n[P-1] pump,1,seal,3\n", ("yields", 4, "Product")),
        (ODOO + "pump,0,seal,3\n", ("yields", 2, "Quantity")),
        (ODOO + ",,seal,3\n", ("yields", 2, "Product")),
        ("Product,Quantity,BoM Lines/Component\npump,1,seal\n", ("yields", 1, "")),
    ],
)
def test_faulty_exports(tmp_path, yields, place):
    """Two bills for one product are not added up, and the parent's quantity is never taken for the line's."""
    assert places(faults_of(write_shop(tmp_path, yields=yields))) == [place]
