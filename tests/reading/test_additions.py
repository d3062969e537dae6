"""Prices, shop rules, stock and history: what they read as, what is refused, and what stays ignored."""

import warnings
from dataclasses import replace

import numpy as np
import pytest
from shop import CLEAN, SHOP, faults_of, write_book, write_shop

import partout

nan, inf = np.nan, np.inf
CENTRES = "centre,period,capacity,overtime_cost\nbench,,8,\nbench,W2,4,30\n"
ROUTING = "product,centre,operation_time\nmotor,bench,0.5\n"
MONTHS = {"periods": "period\n2027-04\n2027-05\n", "demand": None}


def with_columns(table, header, *cells):
    lines = CLEAN[table].splitlines()
    return {table: "".join(f"{line},{more}\n" for line, more in zip(lines, [header, *cells], strict=True))}


def read(path):
    """The problem, and all its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return partout.read(path), "\n".join(str(warning.message) for warning in caught)


def test_every_addition_at_once(tmp_path):
    """The columns count in any case or spacing."""
    tables = with_columns("products", "Min Lot,LOT_MULTIPLE,max lot,Takes", "4,2,,crate", ",,9,")
    tables |= with_columns("parts", "Sale Price,disposal_cost", "12.5,-0.5", ",", "3,1")
    tables |= {"supply": "item,W1,W2,W3\ncrate,6,,\n", "firm": "product,W1,W2\nmotor,3,0\npump,,\n"}
    problem = partout.read(write_shop(tmp_path, **tables, centres=CENTRES, routing=ROUTING))
    assert problem.sale_price.tolist() == [12.5, 0, 3, 0]
    assert problem.disposal_cost.tolist() == [-0.5, inf, 1, inf]
    assert [limit.tolist() for limit in problem.lot_range] == [[4, 1], [inf, 9]]
    assert (problem.takes, problem.stock_part.tolist()) == (("crate", ""), [3, -1])
    np.testing.assert_equal(problem.firm, [[nan, nan, nan], [3, 0, nan]])
    assert (problem.centre_capacity.tolist(), problem.centre_max_overtime.tolist()) == ([[8, 4, 8]], [[0, inf, 0]])
    assert problem.centre_operation_time.tolist() == [[0, 0.5]]
    assert str(partout.check(problem)).startswith("2 products, 3 parts and 3 periods")


@pytest.mark.parametrize(
    ("tables", "place", "words"),
    [
        (with_columns("products", "min_lot,max_lot", ",", "9,5"), ("products", 3, "max_lot"), "above its max_lot"),
        (
            with_columns("products", "min_lot,lot_multiple,max_lot", "5,4,7", ",,"),
            ("products", 2, "max_lot"),
            "Raise max_lot to 8",
        ),
        (with_columns("products", "lot_multiple", "2.5", ""), ("products", 2, "lot_multiple"), "not a whole number"),
        (with_columns("products", "takes", "", "shatf"), ("products", 3, "takes"), 'Did you mean "shaft"'),
        (with_columns("parts", "sale_price", "1", "-2", ""), ("parts", 3, "sale_price"), "negative"),
        (with_columns("parts", "disposal_cost", "", "", "-9"), ("products", 3, ""), "earns without limit"),
        (
            {"centres": CENTRES, "routing": ROUTING.replace("bench", "bnech")},
            ("routing", 2, "centre"),
            'Did you mean "bench"',
        ),
        ({"routing": ROUTING}, ("routing", 2, "centre"), "Add it to the centres table"),
        ({"centres": CENTRES + "bench,W2,5,\n"}, ("centres", 4, "centre"), "already has a row"),
        ({"centres": CENTRES + "bench,W9,5,\n"}, ("centres", 4, "period"), 'no period "W9"'),
        ({"firm": "product,W1\npmup,3\n"}, ("firm", 2, "product"), 'Did you mean "pump"'),
        ({"firm": "product,W1\npump,2.5\n"}, ("firm", 2, "W1"), "not a whole number"),
        ({"firm": "product,W1,W2\nmotor,1,\npump,,3\n"}, ("firm", 3, "W2"), 'lot of 3 "pump" in period "W2" cannot'),
        (
            {"firm": "product,period,quantity\npump,W1,1\npump,W3,2\n", "supply": "item,W1,W2,W3\npump,2,,\n"},
            ("firm", 3, "quantity"),
            'the stock of "pump" is 1 short',
        ),
        (
            {"stock": "part,quantity\nseal,many\n", "parts": CLEAN["parts"].replace("0.5,3", "0.5,")},
            ("stock", 2, "quantity"),
            "many",
        ),
        (MONTHS | {"history": "part,2027-04\nseal,1\n"}, ("history", 1, "2027-04"), "overlaps the plan"),
        (MONTHS | {"history": "part,2027-03\nbolt,1\n"}, ("history", 2, "part"), "No row names a part"),
    ],
)
def test_a_fault_names_its_row_and_its_fix(tmp_path, tables, place, words):
    (fault,) = faults_of(write_shop(tmp_path, **tables))
    assert (fault.source, fault.row, fault.column) == (str(tmp_path / f"{place[0]}.csv"), *place[1:])
    assert fault.fix
    assert words in str(fault)


@pytest.mark.parametrize(
    ("tables", "hint"),
    [
        (with_columns("parts", "Sales Price", "1", "2", "3"), '"sale_price"'),
        (with_columns("parts", "Price", "1", "2", "3"), '"sale_price"'),
        (with_columns("products", "Minimum Order Qty", "5", "5"), '"min_lot"'),
        (with_columns("products", "Max Qty", "5", "5"), '"max_lot"'),
        ({"work centers": CENTRES}, "centres table"),
        ({"firm orders": "product,W1\npump,3\n"}, "firm table"),
        ({"sales history": "part,W0\nseal,3\n"}, "history table"),
    ],
)
def test_a_near_name_changes_nothing_and_earns_a_hint(tmp_path, tables, hint):
    """The first release ignored these, so a plan must not change because of them."""
    problem, warned = read(write_shop(tmp_path, **tables))
    assert problem == SHOP
    assert hint in warned


@pytest.mark.parametrize("name", ["History", "Firm", "Centres", "Routing", "Stock", "Served"])
@pytest.mark.parametrize(
    "rows",
    [
        [["Date", "Who", "Change"], ["2026-11-02", "planning", "Raised the setup cost"]],
        [["Version", "Part", "Note"], [3, "seal", "New supplier"]],
        [["Founded in 1987."]],
        [],
    ],
)
def test_an_unrelated_sheet_with_a_tables_name_stops_nothing(tmp_path, name, rows):
    assert read(write_book(tmp_path / "plant.xlsx", **{name: rows}))[0] == SHOP


def test_a_faulty_history_beside_demand_is_left_out(tmp_path):
    problem, warned = read(write_shop(tmp_path, history="part,period,quantity\nseal,W0,changed supplier\n"))
    assert problem == SHOP
    assert "history is ignored" in warned


@pytest.mark.parametrize(
    ("history", "past", "seal", "warning"),
    [
        ("part,2027-02,2027-03\nseal,1,2\n", ("2027-02", "2027-03"), [1, 2], ""),
        ("part,period,quantity\nseal,2027-03,2\nseal,2027-02,1\nseal,2027-03,3\n", ("2027-02", "2027-03"), [1, 5], ""),
        ("part,2027-01,2027-02,2027-03\nseal,,4,\n", ("2027-01", "2027-02", "2027-03"), [nan, 4, 0], ""),
        ("part,2027-01,2027-02,2027-03\nseal,1,?,2\n", ("2027-01", "2027-02", "2027-03"), [1, nan, 2], ""),
        ("part,2027-03,2027-04\nseal,1,2\n", ("2027-03",), [1], "overlaps the plan"),
        ("part,2027-01,2027-02\nseal,1,2\n", ("2027-01", "2027-02"), [1, 2], 'gap between "2027-02" and "2027-04"'),
        ("part,2027-03\nseal,1\nshatf,2\n", ("2027-03",), [1], 'Did you mean "shaft"'),
    ],
)
def test_history_in_place_of_demand(tmp_path, history, past, seal, warning):
    problem, warned = read(write_shop(tmp_path, **MONTHS, history=history))
    assert problem.past_periods == past
    np.testing.assert_equal(problem.history[0], seal)
    assert warning in warned if warning else not warned
    assert "to be forecast from the history" in str(partout.check(problem))


def test_stock_adds_up_and_the_parts_table_wins(tmp_path):
    stock = "part,bin,quantity\nseal,A,5\nseal,B,4\nseal,C,-2\nshaft,A,6\nbolt,A,1\n"
    parts = "part,holding_cost,initial_stock\nseal,0.5,\nshaft,2,0\n007,1.25,1500\n"
    problem, warned = read(write_shop(tmp_path, parts=parts, stock=stock))
    assert problem == replace(SHOP, initial_stock=[7, 0, 1500])
    assert 'row 5, column "quantity": The stock of "shaft" adds up to 6, but the 0 in the parts table' in warned
    assert 'row 6, column "part": There is no part "bolt"' in warned


def test_a_demand_table_that_lacks_the_last_period(tmp_path):
    """The usual slip when a plan is rolled forward."""
    assert 'no column for period "W3"' in read(write_shop(tmp_path, demand="part,W1,W2\nseal,1,2\n"))[1]


def test_check_catches_a_slip_in_a_centres_name(tmp_path):
    """It makes a second centre, and leaves the real one without its limit."""
    found = partout.check(write_shop(tmp_path, centres=CENTRES.replace("bench,,", "bnech,,"), routing=ROUTING))
    assert 'no product takes time: "bnech"' in str(found)
    assert 'unlimited in it: "bench"' in str(found)


def test_a_problem_too_large_for_the_memory_says_its_size(tmp_path, monkeypatch):
    def run_out(self):
        raise MemoryError

    monkeypatch.setattr(partout.Problem, "__post_init__", run_out)
    (fault,) = faults_of(write_shop(tmp_path))
    assert "not enough memory for 3 parts over 3 periods" in fault.message
