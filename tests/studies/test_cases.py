"""What-if: reading the cases, what they do to a problem, and what is said of them."""

import csv
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from plants import pumps
from shop import SHOP, write_book, write_shop

import partout
from partout.cli import main
from partout.reading.findings import InputWarning
from partout.studies.cases_report import _relative_figure, comparison, finding
from partout.studies.cases_table import read_cases
from partout.studies.jobs import JobResult

HEADER = "case,change,item,multiply,add,subtract,set,first_period,last_period\n"
PLANT = replace(SHOP, parts=["seal", "shaft", "motor"], yield_part=[0, 1, 0], supply=[[0] * 3, [0] * 3, [8, 0, 5]])
"""Pumps are bought without limit, and motors arrive."""


@pytest.fixture
def applied(tmp_path):
    def apply(text, problem=PLANT):
        (tmp_path / "cases.csv").write_bytes(text.encode() if isinstance(text, str) else text)
        with warnings.catch_warnings():
            warnings.simplefilter("error", InputWarning)
            return {case.name: case.applied(problem) for case in read_cases(tmp_path / "cases.csv")}

    return apply


@pytest.mark.parametrize(
    ("rows", "changed"),
    [
        ("x,demand,,1.2", {"demand": [[4.8, 0, 3000], [3.6, 1.2, 0], [0, 7.2, 8.4]]}),
        ("x,demand,shaft,,,2", {"demand": [[4, 0, 2500], [1, 0, 0], [0, 6, 7]]}),
        ("x,capacity,,2", {"capacity": [80, 0, 75]}),
        ("x,capacity,,,10,,,W2", {"capacity": [40, 10, 47.5]}),
        ("x,capacity,,,,,unlimited,,W1", {"capacity": [np.inf, 0, 37.5]}),
        ("x,overtime,,0", {"max_overtime": 0}),
        ("x,supply,motor,50%", {"supply": [[0] * 3, [0] * 3, [4, 0, 2.5]]}),
        ("x,yields,pump,0.5", {"yield_quantity": [1, 0.4, 1]}),
        ("x,lead time,pump,,0.5", {"lead_time": [1, 0]}),
        ("x,disposal_cost,seal,,,,3", {"disposal_cost": [3, np.inf, np.inf]}),
        ("x,disposal_cost,seal,,,,-3\n,disposal_cost,,,,1", {"disposal_cost": [-4, np.inf, np.inf]}),
        ("x,Sale Price,shaft,,,,8\n,sale_price,,1.5", {"sale_price": [0, 12, 0]}),
        ("x,min_lot,pump,,,,4\n,lot_multiple,,,,,2", {"min_lot": [4, 0], "lot_multiple": 2}),
        ("x,firm,pump,,,,3\n,firm,,2\n,firm,,,,,free,W2", {"firm": [[6, np.nan, np.nan], [np.nan] * 3]}),
        ("x,setup_cost,motor,,20\n,setup_cost,,2", {"setup_cost": [2401, 200]}),
    ],
)
def test_a_case_changes_just_what_it_names(applied, rows, changed):
    """Worked by hand; everything else must stay as it was."""
    assert applied(f"{HEADER}{rows}\n") == {"x": replace(PLANT, **changed)}


@pytest.mark.parametrize(
    "text",
    [
        "Cases for spring\n\nScenario;What;SKU;Factor;Note\nmär;Demand;SEAL;1,5;ask sales\n".encode("utf-16"),
        "case\tchange\titem\tmultiply\r\nbase\t\t\t\r\nmär\tdemand\tseal\t150%\r\n\r\nTotal\t\t\t1.5\r\n",
    ],
)
def test_cases_as_people_save_them(applied, text):
    """They must mean what the clean table does."""
    assert applied(text) == applied(f"{HEADER}mär,demand,seal,1.5\n")


def test_the_cases_may_be_a_sheet_of_the_problem(tmp_path):
    """The sheet is known by its columns, whatever it is called."""
    path = write_book(tmp_path / "shop.xlsx", ideas=[["case", "change", "multiply"], ["two shifts", "capacity", 2]])
    assert [case.applied(SHOP) for case in read_cases(path)] == [replace(SHOP, capacity=[80, 0, 75])]


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ("x,demnad,,2", "change", 'Did you mean "demand"'),
        ("x,demand,sael,2", "item", 'Did you mean "seal"'),
        ("x,demand,,+20%", "multiply", "1.2 for 20% more"),
        ("x,demand,,,20%", "add", "1.2 for 20% more"),
        ("x,demand,,2,1", "add", "Both multiply and add"),
        ("x,demand", "multiply", "by how much"),
        ("x,demand,,2,,,,W9", "first_period", "W9"),
        ("x,demand,,2,,,,W3,W1", "last_period", "before the first"),
        ("x,supply,pump,0.5", "item", "bought without limit"),
        ("x,capacity,pump,2", "item", "All products share"),
        ("x,capacity,bench,2", "centre", "no centre"),
        ("x,sale_price,seal,,,,-2", "set", "below 0"),
        ("x,disposal_cost,seal,,,,free", "set", "Only a firm lot"),
        ("x,max_overtime,,,,,5", "change", "has no cost"),
        ("base,demand,,2", "case", "another name"),
    ],
)
def test_a_bad_case_names_its_cell(applied, row, column, words):
    """None of these may be guessed at."""
    with pytest.raises(partout.InputError) as caught:
        applied(f"{HEADER}fine,demand,,2\n{row}\n")
    (fault,) = caught.value.faults
    assert (fault.row, fault.column) == (3, column)
    assert words in str(fault)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("case,change,itme,multiply\nx,demand,seal,2\n", 'If it is "item"'),
        ("case,change,Artikel,multiply\nx,demand,seal,2\n", "column is ignored"),
        ("case,change,multiply\nx,disposal_cost,0\n", "changes nothing"),
        ("case,change,multiply\nx,unit_cost,2\n", "changes nothing"),
    ],
)
def test_a_case_that_may_not_do_what_was_meant_is_warned_of(applied, text, words):
    """With its item under an unknown heading, a change applies to every part."""
    with pytest.raises(InputWarning, match=words):
        applied(text)


def test_the_command_solves_each_case_and_resumes(tmp_path, capsys):
    """With every cost doubled the same plans are optimal, at twice the cost."""
    write_shop(tmp_path)
    rows = [f"</script>[red]dear,{what},,2\n" for what in ("setup_cost", "holding_cost", "overtime_cost")]
    (tmp_path / "out").mkdir()
    (cases := tmp_path / "out" / "cases.csv").write_text("".join([HEADER, *rows, "shut,capacity,,0\n,overtime,,0\n"]))
    for status in ("solved", "unchanged"):
        with pytest.raises(SystemExit, match="3"):
            main(["what-if", str(tmp_path), str(cases), f"--out={cases.parent}", "--service=90", "--method=exact"])
        base, dear, shut = csv.DictReader((cases.parent / "summary.csv").read_text().splitlines())
        assert {row["status"] for row in (base, dear, shut)} == {status}
        assert float(dear["cost_at_90"]) == pytest.approx(2 * float(base["cost_at_90"]))
        assert (
            '"</script>[red]dear" costs 100.0% more. That level is not reached with "shut".' in capsys.readouterr().out
        )
    assert "</script>[red]" not in (cases.parent / "report.html").read_text("utf-8")
    assert partout.load(cases.parent / "shut").problem.capacity.tolist() == [0, 0, 0]


BENCH = replace(PLANT, centres=["test bench"], centre_capacity=10, centre_operation_time=[[1, 2]])


@pytest.mark.parametrize(
    ("row", "changed"),
    [
        ("capacity,Test Bench,,2", {"centre_capacity": 20}),
        ("capacity,,main,2", {"capacity": [80, 0, 75]}),
        ("capacity,,all,2", {"capacity": [80, 0, 75], "centre_capacity": 20}),
        ("operation_time,motor,test bench,2", {"centre_operation_time": [[1, 4]]}),
    ],
)
def test_a_case_changes_the_centre_that_it_names(applied, row, changed):
    assert applied(f"case,change,item,centre,multiply\nx,{row}\n", BENCH) == {"x": replace(BENCH, **changed)}


def test_with_several_centres_none_is_chosen_silently(applied):
    with pytest.raises(InputWarning, match="main centre only"):
        applied(f"{HEADER}x,capacity,,2\n", BENCH)


def summary(folder):
    return list(csv.DictReader((folder / "summary.csv").read_text().splitlines()))


def test_with_prices_cases_are_compared_by_profit(tmp_path):
    """One lot of 3 sells 6 seals and holds 2 of them for a period; a shaft earns nothing."""
    base = pumps(sale_price={"seal": 20})
    for _ in "solved", "read back":
        results = partout.what_if(base, {"dear": replace(base, sale_price=2 * base.sale_price)}, tmp_path, threads=1)
        assert [float(row["best_profit"]) for row in summary(tmp_path)] == [108, 228]
        assert (results[1].revenue_at(0), results[1].cost_at(0)) == (240, 12)
        assert finding(results, None) == 'At its most profitable the base earns 108. "dear" earns 120 more.'
        assert comparison(results, None).rows[1][1] == "228 (+120)"


def test_a_top_that_was_not_looked_for_is_blank(tmp_path):
    """With one pump in each period, 6 of the 11 units are the true top."""
    results = partout.what_if(pumps(), {"tight": pumps(capacity=1)}, tmp_path, service=0.8, threads=1)
    base, tight = summary(tmp_path)
    assert (base["top_service_level"], base["top_cost"]) == ("", "")
    assert float(tight["top_service_level"]) == pytest.approx(6 / 11)
    assert [row[-1] for row in comparison(results, [0.8]).rows] == ["", "54.5%"]


def solved(name, *points):
    return JobResult(name=name, folder=Path(name), status="solved", points=points)


def test_a_difference_within_the_searchs_precision_is_no_finding():
    """More capacity cannot cost more, whatever two searches happened to find."""
    results = [solved("base", (1, 1000)), solved("more capacity", (1, 1004)), solved("lean", (1, 900))]
    assert finding(results, [0.9]) == (
        'At 90% service the base costs 1,000. "lean" costs 10.0% less. The cost stays within 1% with "more capacity".'
    )


def test_cases_are_compared_where_the_base_reaches():
    """Three columns of "not reached" would say nothing."""
    table = comparison([solved("base", (0.6, 100), (0.72, 400)), solved("busy", (0.66, 150))], None)
    assert table.header[1:4] == ["cost at 55%", "cost at 65%", "cost at 70%"]
    assert table.rows[1] == ["busy", "150 (+50.0%)", "150 (-62.5%)", "not reached", "66.0%"]


def test_the_plot_of_changes_leaves_out_the_cheap_end():
    """A ratio to a base that costs next to nothing would flatten every line."""
    results = [solved("base", (0.05, 1), (1, 1000)), solved("busy", (0.04, 1), (0.06, 100), (1, 1200))]
    assert _relative_figure(results, None)["data"][1]["y"] == pytest.approx(0.2)
