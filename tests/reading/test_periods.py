"""Periods spelt one way in the periods table and another way elsewhere."""

import pytest
from shop import write_shop

import partout
from partout.reading.cells.periods import Periods

MONDAYS = "2027-01-04|2027-01-11|2027-01-18"
FIRSTS = "2027-01-01|2027-02-01|2027-03-01"


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("1|2|3", "W1|Week 2|wk 03"),
        ("1|2|3", "P1|period 2|3.0"),
        ("W52|W53|W1", "52|53|1"),
        ("2027-W01|2027-W02|2027-W03", "W1|KW 2/2027|Week 3, 2027"),
        ("2027-W01|2027-W02|2027-W03", "202701|202702|2027-03"),
        ("2027-W01|2027-W02|2027-W03", "04/01/2027|11/01/2027|18/01/2027"),
        ("W1|W2|W3", MONDAYS),
        (MONDAYS, "W1|W2|W3"),
        (MONDAYS, "1/4/27|1/11/27|1/18/27"),
        (MONDAYS, "4 Jan 2027|January 11th, 2027|Mon 18-Jan-27"),
        (MONDAYS, "4-Jan|Jan 11|w/c 18.01.2027"),
        (MONDAYS, "46391|20270111|2027-01-18T00:00:00Z"),
        (MONDAYS, "Mo 04.01.2027|lundi 11 janvier 2027|Montag, 18. Januar 2027"),
        (MONDAYS, "W1 (4 Jan)|11 Jan - 17 Jan|2027-01-18/2027-01-24"),
        ("W1 (4 Jan)|W2 (11 Jan)|W3 (18 Jan)", "Week 1|Week 2|Week 3"),
        ("28 Dec - 3 Jan 2027|4 Jan - 10 Jan 2027", "2026-12-28|2027-01-04"),
        ("04.01.2027|11.01.2027|18.01.2027", MONDAYS),
        ("01/02/2027|01/03/2027|01/04/2027", "Feb 2027|Mar 2027|Apr 2027"),
        (FIRSTS, "Jan-27|Feb-27|Mar-27"),
        (FIRSTS, "31/01/2027|28/02/2027|31/03/2027"),
        ("2027-01|2027-02|2027-03", "01/01/2027|01/02/2027|01/03/2027"),
        ("2027-01|2027-02|2027-03", "1/1/2027|2/1/2027|3/1/2027"),
        ("2027-01|2027-02|2027-03", "janvier|Februar 2027|3/2027"),
        ("Jan|Feb|Mar", FIRSTS),
        ("Jan-27|Feb-27|Mar-27", FIRSTS),
        ("2027-01|2027-02|2027-03", "1|2|3"),
        ("Q4 2026|Q1 2027|Q2 2027", "2026-Q4|2027Q1|Q2"),
        ("early|middle|late", "EARLY|Middle|late"),
    ],
)
def test_same_periods(own, other):
    """Every usual spelling finds its period, in whatever order the labels come."""
    labels = other.split("|")
    matching = Periods(own.split("|")).match(reversed(labels))
    assert matching == ({label: k for k, label in enumerate(labels)}, {}, "")


@pytest.mark.parametrize(
    ("own", "other", "words"),
    [
        ("2027-01-02|2027-02-01", "01/02/2027", "could be"),
        ("2026-01|2026-02|2027-01", "Jan", "could be"),
        ("2027-W01|2027-W02", "2028-W01", "no period"),
        (MONDAYS, "2027-01-05", "no period"),
        (FIRSTS, "1 Jan - 31 Mar", "no period"),
        ("W2|W3|W4", "1|2|3", "no period"),
        ("10|11|12", "1|2|3", "no period"),
        ("W1|W2", "Jan|Feb", "no period"),
    ],
)
def test_periods_are_never_guessed(own, other, words):
    """A label that fits two periods, or none, must not land in one of them."""
    labels = other.split("|")
    assert words in Periods(own.split("|")).match(labels).complaints[labels[0]][0]


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("2027-06-07|2027-06-14|2027-06-21", "1|2|3"),
        ("2027-06-07|2027-06-14|2027-06-21", "W1|W2|W3"),
        ("2027-01-11|2027-01-18|2027-01-25", "1|2|3"),
        ("1|2|3", "2027-06-07|2027-06-14|2027-06-21"),
        ("W1|W2|W3", "2027-06-07|2027-06-14|2027-06-21"),
        ("1|2|3", "Jun 2027|Jul 2027|Aug 2027"),
    ],
)
def test_counting_from_one(own, other):
    """Numbers against dates can only mean positions, and the user is told so."""
    labels = other.split("|")
    matching = Periods(own.split("|")).match(reversed(labels))
    assert matching.found == {label: k for k, label in enumerate(labels)}
    assert "position" in matching.doubt


def test_a_year_that_starts_in_july():
    """Period 1 could be January or July, so the choice is stated."""
    months = ["Jul", "Aug", "Sep", "Oct", "Nov", "Dec", "Jan", "Feb", "Mar", "Apr", "May", "Jun"]
    numbers = [str(number) for number in range(1, 13)]
    assert '"1" is "Jan"' in Periods(months).match(numbers).doubt
    assert '"Jan" is "1"' in Periods(numbers).match(months).doubt


def test_months_that_could_be_weeks():
    """Three Mondays of January fit 202701 as a month, and 202701 to 202703 as weeks."""
    periods = Periods(["202701", "202702", "202703"])
    assert "not as weeks" in periods.match(MONDAYS.split("|")).doubt
    assert not periods.match(FIRSTS.split("|")).doubt


def test_order_dates_add_up_into_months(tmp_path):
    """Order lines fall in their month, and results keep the periods table's own spelling."""
    demand = "part,date,qty\nseal,2027-01-05,1\nseal,2027-01-29,2\nseal,2027-02-01,4\n"
    problem = partout.read(write_shop(tmp_path, periods="month\nJan 2027\nFeb 2027\n", demand=demand))
    assert problem.periods == ("Jan 2027", "Feb 2027")
    assert problem.demand[0].tolist() == [3, 4]


def test_years_in_a_column_of_their_own(tmp_path):
    """Week 1 of another year must not be added to this year's."""
    demand = "part,year,week,qty\nseal,2026,53,1\nseal,2027,1,2\n"
    periods = "period\n2026-W53\n2027-W01\n"
    assert partout.read(write_shop(tmp_path, periods=periods, demand=demand)).demand[0].tolist() == [1, 2]
    with pytest.raises(partout.InputError, match="2028-W01"):
        partout.read(write_shop(tmp_path, periods=periods, demand=demand + "seal,2028,1,5\n"))
    with pytest.raises(partout.InputError, match="year"):
        partout.read(write_shop(tmp_path, periods="period\nW53\nW1\n", demand=demand + "seal,2028,1,5\n"))
