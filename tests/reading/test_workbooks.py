"""Workbooks, and what calamine alone would get wrong in them."""

import zipfile
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from shop import SHOP, faults_of, places, shop_rows, write_book, write_shop
from xlsxwriter import Workbook

import partout
from partout.reading import limits

pytestmark = pytest.mark.filterwarnings("error")

FIXTURES = Path(__file__).with_name("fixtures")
"""The workbooks here were saved by LibreOffice."""


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))
    return path


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_each_format(ending):
    """Titles, formulas, durations, dates, percentages, merged cells and an error in an unused column."""
    assert partout.read(FIXTURES / f"shop.{ending}") == SHOP


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_error_cells(ending):
    """Calamine gives them as empty, which would read as no demand or as unlimited capacity."""
    faults = faults_of(FIXTURES / f"errors.{ending}")
    assert sorted(places(faults)) == [("demand", 4, "W3"), ("periods", 2, "capacity")]
    assert sorted(fault.message for fault in faults) == [
        "Cell B2 holds the spreadsheet error #DIV/0!.",
        "Cell D4 holds the spreadsheet error #N/A.",
    ]


def test_formulas_never_calculated(tmp_path):
    """Libraries store no value for a formula, or 0."""
    path = write_book(tmp_path / "a.xlsx", lambda _, sheets: sheets["demand"].write_formula("B2", "=2+2"))
    assert "never calculated" in faults_of(path)[0].message
    assert "never calculated" in faults_of(rewrite(path, b"</f><v>0</v>", b"</f><v/>"))[0].message
    assert partout.read(rewrite(path, b"</f><v/>", b"</f><v>4</v>")) == SHOP


def test_numbers_and_dates_as_names(tmp_path):
    """Part 1001 is not "1001.0", and a period that is a date is named by it."""
    renamed = {"seal": 1001, "W1": date(2027, 1, 4), "W2": date(2027, 1, 11), "W3": date(2027, 1, 18)}
    tables = {name: [[renamed.get(c, c) for c in row] for row in shop_rows(name)] for name in ("parts", "periods")}
    tables |= {name: [["1001" if c == "seal" else c for c in row] for row in shop_rows(name)] for name in ("yields",)}
    tables["demand"] = [[{"seal": "01001", "007": 7}.get(c, c) for c in row] for row in shop_rows("demand")]
    expected = replace(SHOP, parts=["1001", "shaft", "007"], periods=["2027-01-04", "2027-01-11", "2027-01-18"])
    assert partout.read(write_book(tmp_path / "a.xlsx", **tables)) == expected


@pytest.mark.parametrize(("value", "words"), [(date(2027, 5, 1), "date"), (True, "not a number")])
def test_cells_of_the_wrong_type(tmp_path, value, words):
    """Excel turns a typed 1.5 into the first of May, which must not become 46508."""
    (fault,) = faults_of(write_book(tmp_path / "a.xlsx", lambda _, sheets: sheets["demand"].write("C2", value)))
    assert places([fault]) == [("demand", 2, "W2")]
    assert words in fault.message


def test_a_number_merged_across_periods(tmp_path):
    """It could be meant for each period or for all of them together."""
    path = write_book(tmp_path / "a.xlsx", lambda _, sheets: sheets["demand"].merge_range("B2:C2", 4))
    assert places(faults_of(path)) == [("demand", 2, "W2")]


def test_a_part_number_that_lost_its_zeros(tmp_path):
    """The parts sheet stores 007 as 7, and the yields still have it as it was."""
    assert partout.read(write_book(tmp_path / "shop.xlsx", lambda _, sheets: sheets["parts"].write(3, 0, 7))) == SHOP


def test_percentages_under_a_heading_with_a_percent_sign(tmp_path):
    """A cell that shows 80% holds 0.8, which must not be divided by a hundred again."""

    def book(seals, shafts):
        yields = [["product", "part", "Yield %"], ["pump", "seal", seals], ["pump", "shaft", shafts]]
        return write_book(tmp_path / "shop.xlsx", yields=yields)

    assert partout.read(book(100, 80)).yield_quantity.tolist() == [1, 0.8]
    with pytest.warns(UserWarning, match="read as 100%"):
        assert partout.read(book(1, 0.8)).yield_quantity.tolist() == [1, 0.8]
    assert "could be 200% or 2%" in faults_of(book(2, 0.8))[0].message


def test_far_cells(tmp_path):
    """A value in the last cell would make calamine ask for half a terabyte; mere formatting there is harmless."""
    far = write_book(tmp_path / "a.xlsx", lambda _, sheets: sheets["parts"].write("XFD1048576", 1))
    assert "limit" in faults_of(far)[0].message
    bold = write_book(far, lambda book, sheets: sheets["parts"].write("XFD1048576", "", book.add_format({"bold": 1})))
    assert partout.read(bold) == SHOP
    (tmp_path / "a.ods").write_bytes((FIXTURES / "shop.ods").read_bytes())
    row = b'<table:table-row table:number-rows-repeated="99999999"><table:table-cell office:value-type="float"/>'
    repeated = row + b"</table:table-row></table:table>"
    assert "limit" in faults_of(rewrite(tmp_path / "a.ods", b"</table:table>", repeated))[0].message


def test_unpacked_size(tmp_path, monkeypatch):
    """A small archive can hold an enormous sheet."""
    path = write_book(tmp_path / "a.xlsx")
    monkeypatch.setattr(limits, "UNPACKED_BYTES", path.stat().st_size)
    assert "unpacked" in faults_of(path)[0].message


def test_a_workbook_among_csv_files(tmp_path):
    """An export is often a workbook with one sheet of any name."""

    with Workbook(write_shop(tmp_path, yields=None) / "Bill of Material (mrp.bom).xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(shop_rows("yields")):
            sheet.write_row(number, 0, row)
    assert partout.read(tmp_path) == SHOP


def test_a_stray_space_far_away(tmp_path):
    """It cannot be seen, so it is no reason to refuse the workbook."""
    assert (
        partout.read(write_book(tmp_path / "a.xlsx", lambda _, sheets: sheets["parts"].write("AZ900000", " "))) == SHOP
    )
    (tmp_path / "a.ods").write_bytes((FIXTURES / "shop.ods").read_bytes())
    far = (
        b'<table:table-row table:number-rows-repeated="899000"><table:table-cell/></table:table-row><table:table-row>'
        b'<table:table-cell table:number-columns-repeated="51"/><table:table-cell office:value-type="string">'
        b"<text:p><text:s/></text:p></table:table-cell></table:table-row></table:table>"
    )
    assert partout.read(rewrite(tmp_path / "a.ods", b"</table:table>", far)) == SHOP


def test_a_whole_day_as_a_time(tmp_path):
    """24:00 in a cell formatted h:mm comes as the date 1900-01-01."""

    def edit(book, sheets):
        for row, hours in enumerate([24, 48, 37.5], 1):
            sheets["periods"].write(row, 1, hours / 24, book.add_format({"num_format": "h:mm"}))

    with pytest.warns(UserWarning, match="read as hours"):
        assert partout.read(write_book(tmp_path / "a.xlsx", edit)).capacity.tolist() == [24, 48, 37.5]


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda _, sheets: sheets["demand"].hide(), "sheet is hidden"),
        (lambda _, sheets: sheets["demand"].set_row(2, options={"hidden": True}), "row 3: .* hidden or filtered out"),
    ],
)
def test_what_is_hidden_counts_aloud(tmp_path, edit, words):
    """The planner who filtered a list may believe that only what shows is planned."""
    with pytest.warns(UserWarning, match=words):
        assert partout.read(write_book(tmp_path / "a.xlsx", edit)) == SHOP
