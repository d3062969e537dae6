"""Order lists as demand, supply and history, with the headings that ERP systems write. All data is made up."""

import pytest
from exports import LINES, LISTS, SALES
from works import WORKS, assert_said, read_works, refusal

WANTED = [[5, 0, 8], [0, 2, 0], [0, 0, 0], [0, 0, 0], [0, 0, 0]]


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
