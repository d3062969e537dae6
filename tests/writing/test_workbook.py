"""A plan's workbook, read by a library that did not write it."""

import csv
import zipfile

import pytest
from plants import AWKWARD_NAMES, awkward, pumps, some_plans
from python_calamine import CalamineWorkbook

import partout


def sheets(plan, path):
    partout.save(plan, path)
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_each_sheet_has_the_plan_s_figures(tmp_path):
    """Worked out on paper: 4 pumps release 8 seals and 4 shafts, for a demand of 4 + 2 and 3 + 2."""
    problem = pumps(capacity=[3, 0], overtime_cost=7, max_overtime=[1, 0], disposal_cost={"seal": 0.5})
    book = sheets(partout.Plan.of(problem, [[4, 0]], [[1, 0], [0, 0]]), tmp_path / "plan.xlsx")
    assert list(book) == ["Summary", "Schedule", "Load", "Stock", "Shortages", "Disposals", "Surplus"]
    summary = {row[0]: row[1] for row in book["Summary"]}
    assert summary["Service level"] == pytest.approx(10 / 11)
    assert [summary[name] for name in ("Cost", "Setups", "Holding", "Overtime", "Capacity")] == [22.5, 10, 5, 7, 1]
    assert book["Schedule"] == [["Product", "W1", "W2", "Total"], ["pump", 4, "", 4]]
    assert book["Load"][1:] == [["W1", 4, 3, 1, 1, 7], ["W2", 0, 0, 0, 0, 0]]
    assert book["Stock"][1:] == [["seal", "", 3, 1], ["shaft", "", 1, ""]]
    assert [row[:2] + row[3:] for row in book["Shortages"][1:]] == [["shaft", "capacity", 1, "", 1]]
    assert book["Disposals"][1:] == [["seal", 1, "", 1]]
    assert book["Surplus"][1:] == [["seal", 1, 2]]


@pytest.mark.parametrize("swapped", [False, True])
def test_names_stay_text(tmp_path, swapped):
    """No name becomes a formula, a link or a number, in the workbook or in the work orders."""
    problem = awkward(swapped)
    plan = some_plans(problem)[-1]
    book = sheets(plan, tmp_path / "plan.xlsx")
    assert [row[0] for row in book["Stock"][1:]] == list(problem.parts)
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as archive:
        xml = b"".join(archive.read(name) for name in archive.namelist() if "worksheets/sheet" in name)
    assert b"<f" not in xml.replace(b"<formula>", b"")
    assert b"hyperlink" not in xml

    partout.save(plan, tmp_path / "orders.csv")
    with (tmp_path / "orders.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert not [cell for row in rows for cell in row.values() if cell.startswith(("=", "+", "-", "@"))]
    assert {row["item"].removeprefix("'") for row in rows} == set(AWKWARD_NAMES)
