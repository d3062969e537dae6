"""Order lists as demand, supply and history, with the headings that ERP systems write. All data is made up."""

import pytest
from works import WORKS, assert_said, read_works, refusal

WANTED = [[5, 0, 8], [0, 2, 0], [0, 0, 0], [0, 0, 0], [0, 0, 0]]
LINES = "bowl,2027-03-10,5\nchuck,2027-03-19,2\nbowl,2027-03-28,8"
LISTS = {
    "plain": ("part,due date,quantity\n" + LINES, ""),
    "order date beside due date": (
        "Order Date,Item,Required By,Qty\n2027-03-08,bowl,2027-03-10,5\n2027-03-08,chuck,2027-03-19,2\n"
        "2027-03-09,bowl,2027-03-28,8",
        "",
    ),
    "ERPNext report": (
        "Date,Sales Order,Status,Item Code,Qty,Delivered Qty,Qty to Deliver,Amount,Delivery Date\n"
        "01-03-2027,SO-1,To Deliver and Bill,bowl,9,4,5,90,10-03-2027\n"
        "01-03-2027,SO-2,To Deliver,chuck,2,0,2,9,19-03-2027\n"
        "02-03-2027,SO-3,To Bill,bowl,7,7,0,70,11-03-2027\n02-03-2027,SO-4,To Deliver,bowl,8,0,8,80,28-03-2027\n"
        "Total,,,,26,11,15,249,",
        '"Date" could be',
    ),
    "ERPNext export": (
        "ID,Date,Delivery Date,Status,Item Code (Items),Delivery Date (Items),Quantity (Items),UOM (Items),"
        "Qty as per Stock UOM (Items),Delivered Qty (Items)\n"
        "SO-1,2027-03-01,2027-03-28,To Deliver,bowl,2027-03-10,5,Nos,5,0\n,,,,chuck,2027-03-19,2,Nos,2,0\n"
        ",,,,bowl,,3,Set,12,1\nSO-2,2027-03-01,2027-03-10,Cancelled,bowl,2027-03-10,5,Nos,5,0\n"
        ",,,,gear,2027-03-10,1,Nos,1,0",
        '2 "Cancelled"',
    ),
    "Odoo orders": (
        "Order Reference,Order Date,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity,"
        "Order Lines/Delivery Quantity\n"
        "S1,2027-03-01 08:00:00,2027-03-10 09:00:00,Sales Order,,0.00,0.00\n,,,,[bowl] Steel bowl,6.00,1.00\n"
        ",,,,Freight,1.00,0.00\nS2,2027-03-01 08:00:00,2027-03-19 23:30:00,Sales Order,[chuck] Chuck,2.00,0.00\n"
        "S3,2027-03-02 08:00:00,,Quotation,[gear] Gear,9.00,0.00\n,,,,[axle] Axle,9.00,0.00\n"
        "S4,2027-03-02 08:00:00,2027-03-28 10:00:00,Sales Order,[bowl] Steel bowl,8.00,0.00\n,,,,[gear] Gear,1.00,3.00",
        '"Freight"',
    ),
    "Odoo technical names": (
        "id,commitment_date,expected_date,state,order_line/product_id,order_line/product_uom_qty,"
        "order_line/qty_delivered\n"
        "a,2027-03-10,2027-03-10,sale,bowl,5,0\nb,,2027-03-19,done,chuck,2,0\nc,2027-03-28,2027-03-28,sale,bowl,6,0\n"
        ",,,,bowl,2,0\nd,2027-03-28,2027-03-28,cancel,bowl,6,0\n,,,,gear,6,0",
        "status",
    ),
    "Odoo grouped": (
        "Order Reference,Product,Delivery Date,Quantity\nAcme (2),,,7\nS1,bowl,2027-03-10,5\nS1,chuck,2027-03-19,2\n"
        "Bolt Ltd (1),,,8\nS2,bowl,2027-03-28,8",
        "",
    ),
    "Business Central": (
        "Document Type,Document No.,Type,No.,Description,Quantity,Qty. to Ship,Unit of Measure Code,Shipment Date,"
        "Outstanding Quantity\nOrder,1,Item,bowl,Bowl,9,0,PCS,3/10/2027,5\nOrder,1,,,Call first,0,0,,,0\n"
        "Order,1,G/L Account,gear,Freight,1,1,,3/10/2027,1\nOrder,2,Item,chuck,Chuck,2,2,PCS,3/19/2027,2\n"
        "Quote,3,Item,gear,Gear,4,4,PCS,3/19/2027,4\nOrder,4,Item,bowl,Bowl,8,1,PCS,3/28/2027,8",
        '"Quote"',
    ),
    "SAP": (
        "Open orders\n" + "-" * 70 + "\n|Sales Doc.|Item|Doc. Date |Material|Deliv.date|Order Qty|Open qty|SU|\n"
        "|"
        + "-"
        * 68
        + "|\n|4001|10|01.03.2027|bowl    |10.03.2027|   9|   5|PC|\n|4001|20|01.03.2027|chuck|19.03.2027|2|2|PC|\n"
        "|*   |  |          |     |          |11|7|PC|\n" + "-" * 70 + "\n08.03.2027  List display  2\n"
        "|Sales Doc.|Item|Doc. Date |Material|Deliv.date|Order Qty|Open qty|SU|\n"
        "|4002|10|02.03.2027|bowl|28.03.2027|8|8|PC|\n" + "-" * 70,
        '"Order Qty" could be',
    ),
    "SAP rejections": (
        "Sales Document,Material,Delivery Date,Order Quantity,Reason for Rejection,Overall Status\n"
        "1,gear,10.03.2027,3,02,A\n1,bowl,10.03.2027,5,,A\n2,chuck,19.03.2027,2,,B\n3,bowl,28.03.2027,8,,A\n"
        "4,axle,28.03.2027,8,,C",
        '1 "02"',
    ),
    "InvenTree": (
        "ID,Order,Part,Part Name,Quantity,Shipped,Target Date\n1,SO-1,17,bowl,6,1,2027-03-10\n"
        "2,SO-1,18,chuck,2,0,2027-03-19\n"
        "3,SO-2,17,bowl,8,0,2027-03-28",
        "",
    ),
    "frePPLe": (
        "name,item,location,due,quantity,status\nd1,bowl,shop,2027-03-10 00:00:00,5,open\n"
        "d2,chuck,shop,2027-03-19 00:00:00,2,open\n"
        "d3,bowl,shop,2027-03-28 00:00:00,8,open\nd4,bowl,shop,2026-01-05 00:00:00,8,closed",
        '1 "closed"',
    ),
    "overdue and distant": (
        "part,date,qty\nbowl,2026-11-02,2\nbowl,2027-03-10,3\nchuck,2027-03-19,2\nbowl,2027-03-28,8\n"
        "gear,2027-03-29,1\n"
        "gear,2028-01-04,4",
        "2 lines for a quantity of 5 (2027-03-29 to 2028-01-04) are due after",
    ),
    "year first": ("part,due,qty\n" + LINES.replace("2027", "27"), ""),
    "under item headings": (
        "Order,Due,Qty\nItem: bowl\n1,2027-03-10,5\n2,2027-03-28,8\nTotal,,13\nItem: chuck\n3,2027-03-19,2",
        "",
    ),
    "under names": ("Item,Due date,Qty\nbowl,,\n,2027-03-10,5\n,2027-03-28,8\n,,13\nchuck,,\n,2027-03-19,2", ""),
    "under dates": ("Item,Qty\n2027-W10\nbowl,5\n2027-W11\nchuck,2\n2027-W12\nbowl,8", ""),
    "under customers": (
        "Item,Due date,Qty\nCustomer: Acme\nbowl,2027-03-10,5\nCustomer: Bolt\nchuck,2027-03-19,2\nbowl,2027-03-28,8",
        "",
    ),
    "under order rows": (
        "Order,Due date,Status,Item,Qty\n1,2027-03-10,Open,,\n,,,bowl,5\n2,2027-03-10,Closed,,\n,,,gear,5\n"
        "3,2027-03-19,Open,,\n,,,chuck,2\n4,2027-03-28,Open,,\n,,,bowl,3\n,,,bowl,5",
        '1 "Closed"',
    ),
    "ruled columns": (
        "Item   Due date    Open qty\n------ ----------- --------\nbowl   2027-03-10         5\n"
        "chuck  2027-03-19         2\n"
        "bowl   2027-03-28         8\n\n(3 rows affected)",
        "",
    ),
    "one rule": (
        "Open orders, March\n\nItem     Due date      Qty\n==========================\nbowl     10 Mar 2027     5\n"
        "chuck    19 Mar 2027     2\nbowl     28 Mar 2027     8",
        "",
    ),
    "boxed": (
        "+--+--+--+\n| part | due | qty |\n+--+--+--+\n| "
        + LINES.replace(",", " | ").replace("\n", " |\n| ")
        + " |\n+--+--+--+",
        "",
    ),
    "past due": ("part,Overdue,2027-W10,2027-W11,2027-W12\nbowl,2,3,0,8\nchuck,0,0,2,0", "past due"),
    "periods down": (
        "Forecast\nWeek,bowl,chuck,Total,Note\n2027-W10,5,,5,x\n2027-W11,0,2,2,\n2027-W12,8,0,8,\nTotal,13,2,15,",
        "",
    ),
    "wide under headings": ("part,2027-W10,2027-W11,2027-W12\nKitchen,,,\nbowl,5,0,8\nTools,,,\nchuck,0,2,0", ""),
    "only drafts": ("part,period,qty,status\nbowl,W10,5,draft\nchuck,W11,2,draft\nbowl,W12,8,draft", "are counted"),
    "forecast by week": ("part,week,quantity,open\nbowl,W10,5,90\nchuck,W11,2,90\nbowl,W12,8,85", '"open" could be'),
    "units of a company": ("part,week,quantity,unit\nbowl,W10,5,North\nchuck,W11,2,North\nbowl,W12,8,South", ""),
}


@pytest.mark.parametrize("name", LISTS)
def test_demand(tmp_path, name):
    """Each has the same open quantities due in the same weeks, and any choice that was made is told."""
    problem, said = read_works(tmp_path, demand=LISTS[name][0])
    assert problem.demand.tolist() == WANTED
    assert_said(said, LISTS[name][1])


@pytest.mark.parametrize(
    ("periods", "words"),
    [
        ("period\nw/c 8 Mar 2027\nw/c 15 Mar 2027\nw/c 22 Mar 2027", ""),
        ("week ending\n2027-03-14\n2027-03-21\n2027-03-28", ""),
        ("week starting\n2027-03-10\n2027-03-17\n2027-03-24", ""),
        ("period,start date\nA,2027-03-01\nB,2027-03-13\nC,2027-03-25", ""),
        ("period\n8 Mar - 14 Mar 2027\n15 Mar - 21 Mar 2027\n22 Mar - 28 Mar 2027", ""),
        ("period\n2027-03-08\n2027-03-15\n2027-03-22", "taken to start"),
    ],
)
def test_dates_fall_into_the_period_that_holds_them(tmp_path, periods, words):
    """However the calendar says where its periods start."""
    problem, said = read_works(tmp_path, periods=periods, demand="part,date,quantity\n" + LINES)
    assert problem.demand.tolist() == WANTED
    assert_said(said, words)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"demand": "Item,Order Date,Qty\nbowl,2027-03-10,5"}, "when the goods are due"),
        ({"demand": "Order,Item,Due,Qty\n1,bowl,2027-03-10,5\n2,bowl,,5"}, 'row 3, column "Due": The date is missing'),
        ({"demand": "Item,Due,Qty\nbowl,2027-03-10,5\nbolw,2027-03-10,5"}, 'Did you mean "bowl"'),
        ({"demand": "part,period,quantity\nbowl,W10,5\nwhisk,W10,5"}, 'no part "whisk"'),
        ({"demand": "part,period,quantity\nbowl,2027-03-01,5"}, "no period"),
        ({"demand": "Item,Due,Qty\nbowl,2027-03-10,-5"}, "negative"),
        ({"demand": "Item,Due,Qty\nbowl,04/03/2027,5\nbowl,02/03/2027,5"}, "more than one date"),
        ({"demand": "week,bowl,chuk\n2027-W10,1,1\n2027-W11,1,1"}, 'row 1, column "chuk"'),
        ({"demand": "week,bowl,chuck\n2027-W10,1,1\n2027-W11,1,x"}, 'row 3, column "chuck": "x" is not'),
        ({"periods": "period\n2027-03-07\n2027-03-14", "demand": "part,date,qty\nbowl,2027-03-10,1"}, '"start date"'),
        ({"periods": "period\n1\n2", "demand": None, "history": "part,date,qty\n" + LINES}, "which days"),
        (
            {"demand": None, "history": "part,date,qty\nbowl,2026-10-01,1\nbowl,2026-11-01,1\nbowl,2026-12-01,1"},
            "in months",
        ),
    ],
)
def test_refusals(tmp_path, tables, words):
    """What has no sure reading is not given one."""
    assert words in str(refusal(tmp_path, **tables))


def test_supply(tmp_path):
    """What a supplier has shipped is still to come, and what was received is in stock already."""
    supply = (
        "PO,Order Date,Item,Expected Arrival,Quantity,Received,Status\n1,2027-02-01,mixer,2027-03-02,9,5,Confirmed\n"
        "2,2027-02-01,mixer,2027-03-16,3,0,Shipped\n3,2027-02-01,mixer,2027-03-16,7,7,Done\n"
        "4,2027-02-01,paper,2027-03-16,7,0,New"
    )
    problem, said = read_works(tmp_path, supply=supply)
    assert problem.supply[problem.parts.index("mixer")].tolist() == [4, 3, 0]
    assert "overdue" in said and "paper" in said


SALES = (
    "Item,Delivery Date,Qty,Delivered Qty,Status\nbowl,2027-02-16,4,4,Completed\nbowl,2027-02-21,2,0,Closed\n"
    "bowl,2027-02-22,9,0,Cancelled\nchuck,2027-03-07,3,1,To Deliver\nchuck,2027-03-02,-1,0,Completed\n"
    "whisk,2020-01-01,1,1,Completed\nbowl,2027-03-08,5,0,To Deliver"
)


@pytest.mark.parametrize(
    ("periods", "past", "bowls", "chucks"),
    [
        (WORKS["periods"], ("2027-W07", "2027-W08", "2027-W09"), [6, 0, 0], [0, 0, 3]),
        ("period\nW10\nW11", ("2027-W07", "2027-W08", "2027-W09"), [6, 0, 0], [0, 0, 3]),
        (
            "period\nw/c 7 Mar 2027\nw/c 14 Mar 2027",
            ("w/c 2027-02-14", "w/c 2027-02-21", "w/c 2027-02-28"),
            [4, 2, 0],
            [0, 0, 0],
        ),
        ("period\nMar 2027\nApr 2027", ("2027-02",), [6], [0]),
    ],
)
def test_sales_lines_add_up_into_history(tmp_path, periods, past, bowls, chucks):
    """What was wanted counts, delivered or not; what was cancelled, returned or is yet to come does not."""
    problem, said = read_works(tmp_path, periods=periods, demand=None, history=SALES)
    assert (problem.past_periods, problem.history[:2].tolist()) == (past, [bowls, chucks])
    assert all(words in said for words in ("Cancelled", "below 0", "whisk", "overlaps"))


def test_invoices_as_history(tmp_path):
    """An invoice's due date is that of the payment, and a stretch with no line at all is likely a gap in the export."""
    lines = "".join(f"2027-02-{day},2027-04-01,bowl,1\n" for day in (15, 16, 17, 18, 19))
    problem, said = read_works(tmp_path, history="Posting Date,Due Date,Item,Qty\n" + lines)
    assert problem.history[0].tolist() == [5, 0, 0]
    assert 'gap: no line falls in "2027-W08" to "2027-W09"' in said
