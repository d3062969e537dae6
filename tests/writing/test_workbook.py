"""A plan's workbook, read by a library that did not write it."""

import csv
import zipfile
from dataclasses import replace

import numpy as np
import pytest
from plants import AWKWARD_NAMES, awkward, plant, pumps, some_plans
from python_calamine import CalamineWorkbook

import partout
from partout.reading.schedule import ScheduleReader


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


def test_profit_weights_centres_and_firm_lots(tmp_path):
    """On paper: 3 pumps sell 6 seals at 5 and 3 shafts at 20, for a setup, 2 seals held and 2 hours over at 4."""
    problem = pumps(sale_price=[5, 20], weight=[1, 3], firm=[[3, np.nan]], centres=("bench",), centre_capacity=4)
    problem = replace(problem, centre_operation_time=2, centre_overtime_cost=4, centre_max_overtime=9)
    book = sheets(partout.Plan.of(problem, [[3, 0]]), tmp_path / "plan.xlsx")
    summary = {row[0]: row[1:] for row in book["Summary"]}
    assert [summary[name][0] for name in ("Revenue", "Cost", "Profit")] == [90, 20, 70]
    assert summary["Weighted service level"][0] == pytest.approx(15 / 21)
    assert summary["Share of units served"][0] == pytest.approx(9 / 11)
    assert (summary["main"], summary["bench"]) == ([3, 0], [6, 2])
    assert "Firm lots are boxed" in book["Summary"][2][0]
    assert book["Load"][3] == ["bench", "W1", 6, 4, 2, 9, 8]
    assert book["Revenue"][1:] == [["shaft", 20, 3, 60, 2, 40], ["seal", 5, 6, 30, "", ""]]


def test_a_level_is_never_shown_rounded_up(tmp_path):
    """Excel would show 2 of 3 as 66.7%, which no plan reaches."""
    plan = partout.Plan.of(plant({"pump": {"seal": 1}}, {"seal": [3]}), [[2]])
    assert ["Service level", 0.666, ""] in sheets(plan, tmp_path / "plan.xlsx")["Summary"]


@pytest.mark.parametrize(
    ("sheet", "old", "new", "read"),
    [
        (2, b"", b"", [0.7, 0.7, 0.7]),
        (6, b'"><v>1</v></c><c r="D2"', b'"><v>0</v></c><c r="D2"', [0, 0, 1]),
        (2, b'<v>1</v></c><c r="C2"', b'<v>0</v></c><c r="C2"', [0, 1, 1]),
    ],
    ids=["unedited", "disposal edited", "first lot cut"],
)
def test_the_floor_gets_whole_units_and_the_plan_reads_back(tmp_path, sheet, old, new, read):
    """0.7 pumps a week are 0, 1 and 1 to scrap. The fractions count again only while they still fit."""
    problem = plant({"washer": {"drum": 1, "pump": 0.7}}, {"drum": [1, 1, 1]}, disposal_cost={"pump": 1})
    book = sheets(partout.Plan.of(problem, 1, [[0] * 3, [0.7] * 3]), tmp_path / "plan.xlsx")
    assert book["Disposals"][1:] == [["pump", "", 1, 1, 2]]
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as saved, zipfile.ZipFile(tmp_path / "edited.xlsx", "w") as edited:
        for name in saved.namelist():
            edited.writestr(name, saved.read(name).replace(old, new, int(name.endswith(f"/sheet{sheet}.xml"))))
    reader = ScheduleReader(problem)
    reader.read(tmp_path / "edited.xlsx")
    assert reader.disposals[1].tolist() == read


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
