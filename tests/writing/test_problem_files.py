"""Problems saved as JSON, CSV and xlsx read back equal, and users' text stays text."""

import csv
import os
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from problems import RULES, random_additions, random_problem, random_rules
from shop import SHOP

import partout
from partout.writing.cells import csv_text
from partout.writing.problem import save_problem
from partout.writing.problem_tables import format_version

pytestmark = pytest.mark.filterwarnings("ignore::partout.reading.findings.InputWarning")

FORMS = ["folder", "problem.json", "problem.xlsx"]
AWKWARD = [
    *("=SUM(A1)", "'=SUM(A1)", "{=A1}", "+1", "-1", "@x", '="007"', "</script>", "[red]", "<r>x</r>", "_x000D_"),
    *("007", "7", "7.0", "'007", "'69 Mustang", "'", "1e5", "1,234", "TRUE", "nan", "#N/A", "# note", "-", "(h)"),
    *("Total", "total", "'Total", "Sum of all", "fan", "Fan", " fan", "fan ", "fan\u00a0", "e\u0301", "é", " ", "\t"),
    *("a,b", "a;b", "a|b", 'a"b', "a\nb", "a\r\nb", "a\rb", "\x01", "\0", "\ufeffx", "sep=;", "[A] b", "A", "b", "名"),
    *("part", "Part", "period", "quantity", "item", "year", "scenario", "id", "units", "capacity", "holding_cost"),
    *("1", "01", "W1", "w1", "Week 1", "2027-01", "2027-01-01", "01/02/2027", "Jan", "#ERROR"),
]
names = st.sampled_from(AWKWARD) | st.text(min_size=1, max_size=4)


def distinct(count):
    return st.lists(names, min_size=count, max_size=count, unique=True)


def saved_and_read(problem, path):
    save_problem(problem, path)
    return partout.read(path)


@pytest.mark.parametrize("form", FORMS)
def test_every_awkward_name(tmp_path, form):
    """Each as a product, a part, a period and a scenario."""
    count = len(AWKWARD)
    wide = [
        name for name in AWKWARD if name.lower() not in ("part", "period", "quantity", "item", "year", "id", "units")
    ]
    for periods in AWKWARD, [name for name in wide if name != "scenario"]:
        problem = partout.Problem(
            products=AWKWARD,
            parts=AWKWARD[::-1],
            periods=periods,
            setup_cost=np.arange(count),
            operation_time=1,
            holding_cost=np.arange(count) / 7,
            yield_product=range(1, count),
            yield_part=range(count - 1, 0, -1),
            yield_quantity=1.125,
            demand=np.eye(count, len(periods)) * 1.125,
        )
        assert saved_and_read(problem, tmp_path / form) == problem


@settings(max_examples=int(os.environ.get("PARTOUT_FUZZ_EXAMPLES", 40)))
@given(st.integers(0, 1000), distinct(7), distinct(3), distinct(2))
def test_any_problem(tmp_path, seed, things, periods, scenarios):
    """Every mix of features under any names, to the last digit."""
    problem = random_problem(seed, random_additions(seed), products=2, periods=3)
    renamed = dict(zip(dict.fromkeys(problem.products + problem.parts), things, strict=False))
    rng = np.random.default_rng(seed)
    problem = replace(
        problem,
        products=[renamed[name] for name in problem.products],
        parts=[renamed[name] for name in problem.parts],
        periods=periods,
        setup_cost=rng.random(2) * 10.0 ** rng.integers(-9, 9),
        capacity=rng.choice([np.inf, 0, 1.234], 3) if seed % 3 else np.inf,
        overtime_cost=rng.choice([0, 5], 3),
        max_overtime=rng.choice([np.inf, 0, 2], 3),
        time_cv=[np.nan, 0.1],
        scenarios=scenarios,
        scenario_demand=np.stack([problem.demand / 3, problem.demand * (seed % 2)]),
    )
    for form in FORMS:
        assert saved_and_read(problem, tmp_path / form) == problem, form


@settings(max_examples=int(os.environ.get("PARTOUT_FUZZ_EXAMPLES", 12)))
@given(st.integers(0, 1000), distinct(1), distinct(3))
def test_prices_rules_and_the_past(tmp_path, seed, centres, past):
    rng = np.random.default_rng(seed)
    problem = random_problem(seed, random_rules(seed), products=2, periods=3)
    history = rng.choice([np.nan, 0, 2.5], (len(problem.parts), 3))
    history[:, 1] = 1
    problem = replace(
        problem,
        periods=["2031-04", "2031-05", "2031-06"],
        centres=centres[: len(problem.centres)],
        past_periods=["2031-01", "2031-02", "2031-03"] if seed % 2 else ["first", "second", "third"],
        history=history,
        served_periods=past,
        served_demand=[3, 0, 1 / 3],
        served_sales=[2, 0, 0],
    )
    for form in FORMS:
        assert saved_and_read(problem, tmp_path / form) == problem, form


def test_format_2_is_only_for_what_format_1_would_misread():
    plain = random_problem(1, ["supply"])
    assert [format_version(random_problem(1, ["supply", rule])) for rule in RULES] == [2] * len(RULES)
    with_history = replace(plain, past_periods=["W0"], history=1)
    assert [format_version(p) for p in (plain, with_history, replace(with_history, demand=0))] == [1, 1, 2]


def test_a_file_of_format_2_opens_whole(tmp_path):
    fixture = Path(__file__).with_name("fixtures") / "problem-2.json"
    problem = partout.read(fixture)
    assert (problem.takes, problem.sale_price.tolist(), problem.firm[0, 0]) == (("car", "car"), [420, 70, 0], 3)
    assert (problem.centre_capacity.tolist(), problem.served_sales.tolist()) == ([[8, 4]], [7])
    np.testing.assert_equal(problem.history[:2], [[1, np.nan, 2], [np.nan, 0, 6]])
    save_problem(problem, tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == fixture.read_text()


@pytest.mark.parametrize("form", FORMS)
def test_an_empty_problem(tmp_path, form):
    """Tables with no rows are still tables."""
    nothing = dict.fromkeys(["products", "parts", "yield_product", "yield_part", "yield_quantity"], ())
    problem = partout.Problem(periods=["1"], setup_cost=0, operation_time=0, holding_cost=0, demand=0, **nothing)
    assert saved_and_read(problem, tmp_path / form) == problem


def test_no_cell_can_run_as_a_formula(tmp_path):
    """Not in CSV, whichever separator the spreadsheet expects, and not in a workbook."""
    hostile = ["=SUM(A1)", "+1", "-1", "@x", "\t=1", " =1", "a;=1", "{=A1}"]
    text = csv_text([[name] for name in hostile])
    for separator in ",;\t":
        cells = [cell for row in csv.reader(text.splitlines(), delimiter=separator) for cell in row]
        assert len(cells) == len(hostile)
        assert not any(cell.startswith(tuple("=+-@\t ")) for cell in cells)
    assert csv_text([["007", -1.5, 2.0, None]]) == "007,-1.5,2,\n"
    save_problem(replace(SHOP, parts=["=SUM(A1)", "{=A1}", "+1"]), tmp_path / "a.xlsx")
    with zipfile.ZipFile(tmp_path / "a.xlsx") as archive:
        assert not any(b"<f" in archive.read(name) for name in archive.namelist() if "worksheets" in name)


def test_saving_over_a_folder(tmp_path):
    """An old table of ours goes; a table of the user's, which would change the problem, stops the saving."""
    save_problem(replace(SHOP, supply=1), tmp_path)
    assert saved_and_read(SHOP, tmp_path) == SHOP
    (tmp_path / "Supply.csv").write_text("item,W1\npump,1\n")
    with pytest.raises(partout.InputError, match=r"Supply\.csv"):
        save_problem(SHOP, tmp_path)
