"""Orders for Odoo and ERPNext."""

import csv
import io
from dataclasses import replace

import numpy as np
import pytest

import partout
from partout.model.plan import Plan
from partout.writing.erp import erp_files

PROBLEM = partout.from_tables(
    products={"product": ["pump", "fan"], "setup_cost": 1, "operation_time": 1, "unit_cost": [30, 5]},
    parts={"part": ["seal", "shaft", "rotor"], "holding_cost": 1, "disposal_cost": 0},
    yields={"product": ["pump", "pump", "fan"], "part": ["seal", "shaft", "rotor"], "quantity": [2, 0.7, 1]},
    demand=[{"part": "seal", "W1": 1}],
    periods=["W1", "W2"],
)
LOTS, DISPOSALS = np.array([[2, 1], [3, 0]]), np.array([[3.0, 0], [0, 0], [0, 0]])


def tables(erp, problem=PROBLEM, **options):
    files, notes = erp_files(Plan.of(problem, LOTS, DISPOSALS), erp, **options)
    return {name: lines(data) for name, data in files.items()}, " ".join(notes)


def lines(data):
    return [",".join(row) for row in csv.reader(io.StringIO(data.decode("utf-8-sig")))]


def test_odoo_gets_teardowns_and_scrap_apart():
    """In one file, a disposal would be imported as an unbuild order."""
    assert tables("odoo")[0] == {
        "odoo-unbuild-orders.csv": ["product_id,product_qty", "pump,2", "fan,3"],
        "odoo-scrap-orders.csv": ["product_id,scrap_qty,origin", "seal,3,Partout W1"],
    }


def test_odoo_gets_files_for_each_period():
    """An unbuild order has no date to tell the periods apart."""
    found, notes = tables("odoo", periods=2, warehouse="WH/Stock")
    assert found["odoo-unbuild-orders-2.csv"][1:] == ["pump,1,WH/Stock,WH/Stock"]
    assert found["odoo-scrap-orders-2.csv"] == ["product_id,scrap_qty,origin,location_id"]
    assert "odoo-scrap-orders-2.csv has no orders" in notes


def test_erpnext_entries_have_their_item_rows():
    """0.7 shafts a pump are 1 from two pumps and 1 from the third, and the rates add up to what the pumps cost."""
    found, notes = tables("erpnext", replace(PROBLEM, sale_price=[1, 6, 0]), periods=2, warehouse="Yard - P")
    assert found["erpnext-stock-entries.csv"][1:] == [
        "Repack,Partout W1: take apart pump,pump,2,Yard - P,,,",
        ",,seal,4,,Yard - P,1,6",
        ",,shaft,1,,Yard - P,1,36",
        "Repack,Partout W1: take apart fan,fan,3,Yard - P,,,",
        ",,rotor,3,,Yard - P,,",
        "Material Issue,Partout W1: scrap,seal,3,Yard - P,,,",
        "Repack,Partout W2: take apart pump,pump,1,Yard - P,,,",
        ",,seal,2,,Yard - P,1,3.75",
        ",,shaft,1,,Yard - P,1,22.5",
    ]
    assert "No warehouse" not in notes
    assert "No warehouse" in tables("erpnext")[1]


def test_a_way_of_opening_takes_the_item_that_the_erp_knows():
    problem = replace(PROBLEM, takes=("", "shaft"), initial_stock=[0, 9, 0])
    found, notes = tables("odoo", problem)
    assert "shaft,3" in found["odoo-unbuild-orders.csv"]
    assert '"shaft" stands for "fan"' in notes


@pytest.mark.parametrize("options", [{"erp": "sap"}, {"erp": "odoo", "periods": 0}, {"erp": "odoo", "periods": 3}])
def test_wrong_calls(options):
    with pytest.raises(partout.InputError, match="Orders can be written for"):
        tables(**options)


def test_erpnext_gets_no_byte_order_mark():
    """It would become part of the first heading."""
    plan = Plan.of(replace(PROBLEM, products=["Kühler", "fan"]), LOTS, DISPOSALS)
    assert erp_files(plan, "erpnext").files["erpnext-stock-entries.csv"].startswith(b"stock_entry_type")
