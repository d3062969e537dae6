"""Tables that the first release read rightly, and that only look like an export."""

import pytest
from exports import FLAT, beside
from shop import SHOP, shop_rows, write_book
from works import WORKS, read_aloud, read_works

LONG = "bowl,2027-03-10,5\nchuck,2027-03-19,2\nbowl,2027-03-27,8"


@pytest.mark.parametrize(
    "tables",
    [
        {"demand": "part,date,quantity,balance\n" + beside(LONG, 5, 7, 15)},
        {"demand": "part,date,quantity,state\n" + beside(LONG, "CA", "TX", "CA")},
        {"demand": "part,date,quantity,Stock qty,unit\n" + beside(LONG, "40,pcs", "9,pcs", "35,pcs")},
        {"demand": "part,date,forecast,open orders\n" + beside(LONG, 1, 1, 1)},
        {"demand": "flag\tpart\tdate\tquantity\n*\t" + LONG.replace(",", "\t").replace("\n", "\n\t")},
        {"demand": "Demand  plan\n------  ----\n" + WORKS["demand"]},
        {"yields": "product,part,quantity,Alternative\n" + beside(FLAT, "pot", "", "cog", "", "", "")},
        {"yields": "product,part,quantity,Default\n" + beside(FLAT, 1, 2, 3, 1, 0, 1)},
        {"yields": "product,part,quantity,Version\n" + beside(FLAT, *"123456")},
        {"Inventory": "part,quantity\nbowl,to be counted"},
        {"Sales orders": "item,due,qty\nbowl,2027-03-10,99"},
        {
            "periods": "period,start date\n2027-W10,2027-03-08\n2027-W11,2027-03-15\n2027-W12,2027-03-22",
            "demand": WORKS["demand"].replace("2027-W", "Week "),
        },
    ],
)
def test_read_as_before(tmp_path, tables):
    """A warning may be new, but not the problem."""
    assert read_works(tmp_path)[0] == read_works(tmp_path, **tables)[0]


def test_a_part_whose_name_ends_in_a_count(tmp_path):
    """It is no heading of a group, even above so many rows."""
    tables = {name: text.replace("bowl", "bowl (4)") for name, text in WORKS.items()}
    assert read_works(tmp_path, **tables)[0].parts[0] == "bowl (4)"


def test_a_hidden_table_beside_an_export(tmp_path):
    """The sheet that has the table's own name is still the one."""
    orders = {"Sales orders": shop_rows("demand")[:2]}
    assert read_aloud(write_book(tmp_path / "a.xlsx", lambda _, sheets: sheets["demand"].hide(), **orders))[0] == SHOP
