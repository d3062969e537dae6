"""A result folder holds the whole front, and gives it back."""

import codecs
import csv
import json
import shutil
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pytest
from pages import csv_rows
from plants import awkward, plant, pumps, some_front
from problems import ADDITIONS, random_problem

import partout
from partout.analysis.tables import schedules_table
from partout.model.errors import InputError
from partout.model.front import Cause, Ceiling, assemble
from partout.writing.cells import csv_bytes
from partout.writing.result import result_json, save_result
from partout.writing.schedules import schedules_csv

VERSION_1 = Path(__file__).parent / "fixtures" / "result-1"


def full_front():
    """Every field has a value other than its default."""
    front = some_front(random_problem(3, ADDITIONS))
    plans = [
        replace(
            plan, lower_bound=plan.cost / 2, status="limit", expected_cost=plan.cost + 1, expected_service_level=k / 9
        )
        for k, plan in enumerate(front)
    ]
    return replace(
        front,
        plans=tuple(plans),
        unreached=(0.99,),
        ceiling=Ceiling(0.5, np.float64(0.6), (Cause("supply", ("product 0",), "Too few."),)),
        stopped="interrupted",
        settings={"seed": np.int64(4), "service": [0.99]},
        forecast_only=((0.1, 2.5),),
    )


@pytest.mark.parametrize("make", [full_front, lambda: some_front(awkward()), lambda: some_front(awkward(True))])
def test_a_front_comes_back_whole(tmp_path, make):
    """Field by field, so that one added to the model and forgotten here shows up."""
    front = make()
    partout.save(front, tmp_path / "out")
    again = partout.load(tmp_path / "out")
    assert len(again) == len(front) > 1
    for field in fields(front):
        assert field.name == "plans" or getattr(again, field.name) == getattr(front, field.name)
    for plan, other in zip(front, again, strict=True):
        for field in fields(plan):
            assert np.array_equal(getattr(plan, field.name), getattr(other, field.name)), field.name
    assert result_json(again) == (tmp_path / "out" / "result.json").read_text()


def test_the_files_say_what_the_plan_does(tmp_path):
    """Worked out on paper: 3 and 2 pumps cost two setups and 2 + 4 seals held."""
    partout.save(some_front(pumps()), tmp_path)
    data = json.loads((tmp_path / "result.json").read_text())
    assert (data["format_version"], data["periods"]) == (1, ["W1", "W2"])
    top = {"cost": 26, "service_level": 1, "service_target": 1, "lost_sales": 0, "lower_bound": None, "dispose": {}}
    assert data["plans"][-1].items() >= (top | {"disassemble": {"pump": [3, 2]}}).items()
    *_, below, last = csv.DictReader((tmp_path / "front.csv").read_text().splitlines())
    assert (last["cost"], last["setup_cost"], last["holding_cost"], last["cost_of_next_percent"]) == (
        "26",
        "20",
        "6",
        "",
    )
    points = 100 * (1 - float(below["service_level"]))
    assert float(below["cost_of_next_percent"]) == pytest.approx((26 - float(below["cost"])) / points)
    lines = (tmp_path / "schedules.csv").read_text().splitlines()
    assert lines[-2:] == [f"{last['plan']},W1,disassemble,pump,3", f"{last['plan']},W2,disassemble,pump,2"]


@pytest.mark.parametrize("problem", [awkward(), random_problem(3, ADDITIONS), pumps()])
def test_schedules_file_is_the_table(problem):
    """The file has a quicker writer than other tables, which must keep their guards, their digits and their order."""
    front = some_front(problem)
    fast, plain = schedules_csv(front), csv_bytes(schedules_table(front))
    assert csv_rows(fast) == csv_rows(plain)
    assert fast == plain or (b";" in fast and fast.startswith(codecs.BOM_UTF8 + b'"plan"'))


def test_whole_units_lost_are_written_whole(tmp_path):
    """Tenths do not add up exactly in binary."""
    problem = plant({"laptop": {"screen": 0.1}}, {"screen": [1] * 10})
    plan = partout.Plan.of(problem, [[3] * 10])
    assert plan.lost_sales == pytest.approx(7)
    partout.save(assemble(problem, "exact", [replace(plan, lost_sales=7 - 1e-14)], None), tmp_path)
    assert '"lost_sales": 7,' in (tmp_path / "result.json").read_text()
    assert next(csv.DictReader((tmp_path / "front.csv").read_text().splitlines()))["lost_sales"] == "7"


def test_format_version_1_still_loads():
    """Saved results must stay readable."""
    front = partout.load(VERSION_1 / "result.json")
    assert front.problem == pumps(disposal_cost={"seal": 0.5})
    assert (front[-1].lots.tolist(), front[-1].disposals.tolist(), front[-1].cost) == ([[3, 2]], [[0, 4], [0, 0]], 24)


@pytest.mark.parametrize(
    ("file", "old", "new", "message"),
    [
        ("result.json", '"format_version": 1', '"format_version": 3', "newer Partout"),
        ("result.json", '"format_version": 1,', "", "format_version"),
        ("result.json", "\n  ]\n}", "", "not valid JSON"),
        ("result.json", '"pump": [3, 2]', '"pump": [4, 2]', "but its schedule gives"),
        ("result.json", '"pump": [3, 2]', '"pump": [3]', "one number for each period"),
        ("result.json", '"pump": [3, 2]', '"pump": [3, NaN]', "one number for each period"),
        ("result.json", '"pump": [3, 2]', '"pump": [3, 2.5]', "whole numbers"),
        ("result.json", '"pump": [3, 2]', '"fan": [3, 2]', "not in the problem"),
        ("result.json", '"lower_bound": null', '"lower_bound": 99', "above its cost"),
        ("result.json", '"plans"', '"things"', "not a result"),
        ("result.json", '"W2"', '"W3"', "periods"),
        ("problem.json", '"setup_cost":10', '"setup_cost":11', "but its schedule gives"),
        ("problem.json", '"setup_cost":10', '"setup_cost":-1', r"problem\.json"),
    ],
)
def test_damage_is_named(tmp_path, file, old, new, message):
    """A changed result must not pass for what Partout found."""
    shutil.copytree(VERSION_1, tmp_path, dirs_exist_ok=True)
    text = (tmp_path / file).read_text()
    assert old in text
    (tmp_path / file).write_text(text.replace(old, new))
    with pytest.raises(InputError, match=message):
        partout.load(tmp_path)


def places(data):
    for key, value in data.items() if isinstance(data, dict) else enumerate(data[:1]):
        yield data, key
        if isinstance(value, dict | list):
            yield from places(value)


def test_no_value_of_the_wrong_kind_gives_a_traceback(tmp_path):
    """Each value of the file in turn is replaced by each kind of JSON."""
    partout.save(full_front(), tmp_path)
    data, refused = json.loads((tmp_path / "result.json").read_text()), 0
    for holder, key in list(places(data)):
        right = holder[key]
        for holder[key] in (None, "x", [[]], {"a": {}}, 10**400):
            (tmp_path / "result.json").write_text(json.dumps(data))
            try:
                partout.load(tmp_path)
            except InputError:
                refused += 1
        holder[key] = right
    assert refused > 100


def test_missing_pieces_are_named(tmp_path):
    """The commonest slips: the wrong folder, and result.json mailed by itself."""
    with pytest.raises(InputError, match="no such result"):
        partout.load(tmp_path / "nothing")
    with pytest.raises(InputError, match=r"has no result\.json"):
        partout.load(tmp_path)
    shutil.copy(VERSION_1 / "result.json", tmp_path)
    with pytest.raises(InputError, match=r"problem\.json: This file is missing"):
        partout.load(tmp_path)


def test_a_name_that_looks_like_a_file_is_not_made_a_folder(tmp_path):
    """`save(front, "front.csv")` means something else."""
    front = some_front(pumps())
    for what, name in (front, "front.csv"), (front[0], "plan.ods"), (front.plans, "out"):
        with pytest.raises(InputError):
            partout.save(what, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_result_keeps_the_finished_one(tmp_path):
    """Through any number of interruptions, and until a finished result takes its place."""
    finished = some_front(pumps())
    early = replace(finished, plans=finished.plans[:1], stopped="interrupted")
    assert save_result(finished, tmp_path) is None
    for _ in range(2):
        assert save_result(early, tmp_path) == tmp_path / "last-finished"
        assert (len(partout.load(tmp_path)), len(partout.load(tmp_path / "last-finished"))) == (1, len(finished))
    assert "was interrupted" in (tmp_path / "report.html").read_text(encoding="utf-8")
    save_result(finished, tmp_path)
    assert not (tmp_path / "last-finished").exists()


def test_a_result_with_prices_and_shop_rules_comes_back(tmp_path):
    """The first release would cost it wrongly, so it has the next format version."""
    problem = pumps(sale_price=[5, 20], min_lot=2, firm=[[3, np.nan]])
    plans = [replace(partout.Plan.of(problem, [lots]), profit_bound=110.0) for lots in ([3, 0], [3, 2])]
    partout.save(assemble(problem, "exact", plans, None), tmp_path)
    data = json.loads((tmp_path / "result.json").read_text())
    top = {"cost": 26, "revenue": 130, "profit": 104, "profit_bound": 110, "lower_bound": None}
    assert data["format_version"] == 2
    assert data["plans"][-1].items() >= top.items()
    for folder in tmp_path, VERSION_1.with_name("result-2"):
        again = partout.load(folder)
        assert (again.problem, again[-1].profit, again[-1].profit_bound) == (problem, 104, 110)
