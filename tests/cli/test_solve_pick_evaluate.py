"""The commands as a planner runs them: what they print, what they write, and how they exit."""

import json
import os
import re
import signal
from dataclasses import fields, replace
from pathlib import Path

import pytest
from plants import plant, pumps, some_front
from problems import ADDITIONS, random_problem

import partout
from partout.cli import front_view
from partout.model.costing import Costs
from partout.writing import result


def test_from_problem_to_work_orders_and_back(run, tmp_path):
    """The result folder is enough by itself, and the schedule picked from it evaluates to the same cost."""
    status, text = run("solve p.json --out out", pumps())
    assert status == 0
    assert re.search(r"100\.0% +22 +10 +12", text)
    assert "overtime" not in text
    (tmp_path / "p.json").unlink()
    (tmp_path / "out").rename("moved")
    status, text = run("pick moved --service 100")
    assert (status, "100.0% service at a cost of 22" in text) == (0, True)
    assert (tmp_path / "moved/plan-100-work-orders.csv").read_text().splitlines()[1:] == [
        "1,W1,disassemble,pump,5,W1,5"
    ]
    status, text = run("evaluate moved moved/plan-100.xlsx")
    assert (status, "at a cost of 22" in text, "No cheaper plan" in text) == (0, True, True)


def test_the_same_seed_gives_the_same_bytes(run, tmp_path):
    """On any number of threads, and over an earlier result."""
    run("solve p.json --out out --threads 1 --service 60,90", random_problem(1))
    first = {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()}
    assert run("solve p.json --out out --threads 2 --service 90% --service 60")[0] == 0
    assert {path.name: path.read_bytes() for path in (tmp_path / "out").iterdir()} == first


@pytest.mark.parametrize(("writing", "least", "most"), [(400, 500, 600), (2000, 300, 300)])
def test_a_time_limit_leaves_room_for_writing(run, tmp_path, monkeypatch, writing, least, most):
    """But never the whole of it; and the result records the limit that was given."""
    limits = []

    def solve(problem, time_limit, **_):
        limits.append(time_limit)
        return some_front(problem)

    monkeypatch.setattr("partout.cli.solve.solve", solve)
    monkeypatch.setattr("partout.cli.solve.writing_seconds", lambda *_: writing)
    assert run("solve p.json --out out --time-limit 1000", pumps())[0] == 0
    assert least <= limits[0] <= most
    assert partout.load(tmp_path / "out").settings["time_limit"] == 1000


def test_a_level_out_of_reach_exits_3_with_its_cause(run, tmp_path):
    """6 gearboxes for 9 housings. The reachable level is still written, and by default the top is no error."""
    problem = plant({"gearbox": {"housing": 1}}, {"housing": [9]}, supply={"gearbox": [6]}, capacity=7, unit_cost=5)
    status, text = run("solve p.json --out out --service 30,90", problem)
    assert status == 3
    assert all(words in text for words in ("Not reached: 90%", "66.66%", "is proven", 'supply of "gearbox"'))
    assert "apacity" not in text
    plans = json.loads((tmp_path / "out/result.json").read_text())["plans"]
    assert [plan["disassemble"] for plan in plans] == [{"gearbox": [3]}, {"gearbox": [6]}]
    assert run("pick out --service 66.66")[0] == 0
    status, text = run("pick out --service 67")
    assert (status, "is proven" in text, "66.7%" in text) == (3, True, False)
    assert run("pick out --budget 5")[0] == 3
    assert run("solve p.json --out out")[0] == 0


def test_without_a_ceiling_nothing_is_called_proven():
    """Some methods prove nothing. The top plan's own shortages then give the cause."""
    text = "\n".join(front_view.top_end(some_front(pumps(lead_time=1))))
    assert "not proven" in text
    assert "7 units are lost to lead time" in text


def test_uncertainty_is_named_when_it_alone_holds_the_top_down():
    """The forecast is served in full, so no limit of the plant is to blame."""
    front = some_front(pumps())
    top = replace(front[-1], expected_service_level=0.98, expected_cost=30)
    assert "scenarios that turn out worse" in front_view.top_end(replace(front, plans=(top,)))[1]


def test_only_a_real_knee_is_called_one(run):
    """On a straight line the fullest plan is taken, and nothing lies beyond it."""
    partout.save(some_front(plant({"a": {"x": 1}}, {"x": [4]}, setup_cost=0, unit_cost=1)), "straight")
    assert "knee" not in run("pick straight")[1]
    assert "is the knee" not in Path("straight/report.html").read_text(encoding="utf-8")
    run("solve p.json --out bent", pumps())
    assert "knee" in run("pick bent")[1]


def test_foreign_files_are_refused_before_the_search(run, tmp_path, monkeypatch):
    """Nobody should wait minutes to be told."""
    monkeypatch.setattr("partout.cli.solve.solve", lambda *_, **__: pytest.fail("It searched."))
    (tmp_path / "front.csv").write_text("mine")
    status, text = run("solve p.json --out .", pumps())
    assert (status, "front.csv" in text, (tmp_path / "front.csv").read_text()) == (2, True, "mine")


def test_an_edited_pick_is_not_overwritten(run, tmp_path):
    """Picking again must not undo an afternoon's work; nor may solving again remove it."""
    run("solve p.json --out out --method reverse-mrp", pumps())
    assert run("pick out")[0] == run("pick out")[0] == 0
    (tmp_path / "out/plan-100-work-orders.csv").write_text("edited")
    assert run("pick out")[0] == 2
    status, text = run("solve p.json --out out --method reverse-mrp")
    assert (status, "Not updated: plan-100.xlsx" in text) == (0, True)
    assert (tmp_path / "out/plan-100-work-orders.csv").read_text() == "edited"


@pytest.mark.parametrize("moment", ["partout.methods.reverse_mrp.assemble", "partout.writing.result.result_json"])
def test_ctrl_c_still_writes_a_result(run, monkeypatch, moment):
    """During the search, or just too late for it."""
    from partout.model.front import assemble

    real = assemble if "assemble" in moment else result.result_json
    monkeypatch.setattr(moment, lambda *given: (os.kill(os.getpid(), signal.SIGINT), real(*given))[1])
    handler = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        status, text = run("solve p.json --out out --method reverse-mrp", pumps())
    finally:
        signal.signal(signal.SIGINT, handler)
    assert (status, "Interrupted" in text, partout.load("out")[0].cost) == (0, real is assemble, 26)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve p.json --out out --service 0.95", "write 95 for 95%"),
        ("solve p.json --out out --service 95,", "percents"),
        ("solve p.json --out out --service nan", "percents"),
        ("solve p.json --out out --time-limit 0", "time limit"),
        ("solve p.json --out out --population 9", "--method nsga2"),
        ("solve p.json --out out --method nsga2 --formulation paper", "--method exact"),
        ("solve p.json --out out --method best", "no method"),
        ("solve p.json --out out --uncertain", "has none"),
        ("solve p.json --out out.xlsx", "folder"),
        ("pick p.json", "not a result"),
        ("pick out --budget 1,5", "--budget"),
        ("pick out --weights cost=1,cost=2", "--weights"),
        ("pick out --out plan.pdf", ".xlsx"),
        ("evaluate p.json nothing.csv", "no such file"),
    ],
)
def test_a_wrong_call_exits_2_and_writes_nothing(run, tmp_path, line, words):
    """Each with the way to mend it."""
    status, text = run(line, pumps())
    assert (status, words in text) == (2, True), text
    assert [path.name for path in tmp_path.glob("[!.]*")] == ["p.json"]


def test_every_setting_of_a_method_has_its_flag(run):
    """A field added to the settings must reach the command line."""
    text = run("solve --help")[1]
    for field in (*fields(partout.ExactSettings), *fields(partout.Nsga2Settings)):
        assert f"--{field.name.replace('_', '-')} " in text
    assert run("solve p.json --out out --method exact --formulation paper --service 100", pumps())[0] == 0
    assert partout.load("out").settings["formulation"] == "paper"


def test_what_is_ignored_or_doubtful_is_said(run, tmp_path):
    """Uncertainty in the file that is not planned for, and the reader's warnings without Python's clutter."""
    partout.save(pumps(demand_cv=0.3), "plant")
    products = tmp_path / "plant/products.csv"
    products.write_text("product,setup_cost,operation_time,lead_tmie\npump,10,1,1\n")
    text = run("solve plant --out out --method reverse-mrp")[1]
    assert "Add --uncertain" in text
    assert re.search(r"^Warning: .*lead_tmie", text, re.MULTILINE)
    assert ".py" not in text


@pytest.mark.parametrize("size", [1, 1e4, 1e11])
def test_the_table_fits_80_columns(capsys, size):
    """With every kind of cost and a bound, whatever the size of the numbers. 1/0.992 is 0.81% more."""
    front = some_front(random_problem(1, ADDITIONS))
    plans = [replace(front[0], service_level=k / 100, costs=Costs(*[size * 1.07**k] * 6)) for k in range(101)]
    front = replace(front, plans=tuple(replace(plan, lower_bound=0.992 * plan.cost) for plan in plans))
    front_view.show_front(front, front[83])
    lines = capsys.readouterr().out.splitlines()
    assert max(map(len, lines)) <= 80
    rows = [line.split() for line in lines if "." in line and line.endswith("%")]
    assert [row[0] for row in rows] == [*(f"{k}.0%" for k in range(0, 90, 10)), "*83.0%", "90.0%", "100.0%"]
    assert {row[-1] for row in rows} == {"0.9%"}


def test_names_are_legible_on_the_terminal(run):
    """Markup is not interpreted."""
    partout.save(some_front(plant({"[b]": {"[red]": 1, "[/]": 1}}, {"[red]": [2]})), "out")
    assert "Taking more [b] apart would leave a surplus of [/]." in run("pick out --budget 0")[1]
    assert re.search(r"^\[/\] +2 +2$", run("pick out --service 100")[1], re.MULTILINE)


def test_a_long_reason_is_wrapped_on_a_terminal(run, monkeypatch):
    """Between words, and under its part."""
    yields = {"Hatchback": {"Battery": 1, "Hatchback door": 1, "Hatchback engine": 1, "Hatchback gearbox": 1}}
    partout.save(some_front(plant(yields, {"Battery": [2]})), "out")
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    text = re.sub(r"\x1b\[\d*m", "", run("pick out --budget 0")[1])
    assert "surplus of Hatchback door,\n    Hatchback engine and Hatchback gearbox." in text


def test_evaluate_lists_broken_rules_and_writes_the_best_plan(run, tmp_path):
    """A script can tell by the exit status whether a schedule can be run."""
    (tmp_path / "mine.csv").write_text("product,W1,W2\npump,3,2\n")
    status, text = run("evaluate p.json mine.csv --out best.xlsx", pumps())
    assert (status, "saves 4 (15.4%)" in text) == (0, True)
    assert partout.evaluate(pumps(), "best.xlsx", search=False).cost == 22
    (tmp_path / "empty.csv").write_text("product,W1,W2\n")
    assert "takes nothing apart" in run("evaluate p.json empty.csv")[1]
    status, text = run("evaluate p.json mine.csv", pumps(capacity=[2, 9]))
    assert (status, 'In period "W1" the load is 1 over capacity' in text, "saves" in text) == (3, True, False)
