"""What a batch writes, skips and survives. The tasks run in this process."""

import csv
import shutil
from dataclasses import replace

import pytest

import partout
from partout.cli import main
from partout.studies import cluster, work
from partout.studies.jobs import folder_name, jobs_of

pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("solved_here")

QUICK = {"method": "reverse-mrp"}


def run(*arguments):
    with pytest.raises(SystemExit) as ended:
        main(["batch", *map(str, arguments), "--method", "reverse-mrp"])
    return ended.value.code


def summary(out):
    return list(csv.DictReader((out / "summary.csv").read_text("utf-8-sig").splitlines()))


def statuses(*arguments, **options):
    return [result.status for result in partout.batch(*arguments, **QUICK | options)]


def test_a_bad_problem_fails_alone(sites, tmp_path, capsys):
    """The others get their usual folders, and the summary has each one's own figures or its fault."""
    (sites[1] / "products.csv").write_text("product,setup_cost,operation_time\nR1,-5,1\nR2,5,1\n")
    out = tmp_path / "out"
    assert run(*sites[:3], tmp_path / "nowhere", "--out", out) == 2
    rows = summary(out)
    assert [row["status"] for row in rows] == ["solved", "bad input", "solved", "bad input"]
    assert 'row 2, column "setup_cost"' in rows[1]["message"]
    assert 'row 2, column "setup_cost"' in capsys.readouterr().err
    assert sorted(path.name for path in out.iterdir() if path.is_dir()) == ["site-0", "site-2"]
    for k in (0, 2):
        front = partout.load(out / sites[k].name)
        assert front.problem == partout.read(sites[k])
        assert float(rows[k]["cost_at_90"]) == front.at(0.9).cost
        assert (out / sites[k].name / "report.html").exists()


def test_a_rerun_solves_only_what_changed(sites, tmp_path):
    """It goes by content: saving a problem again changes nothing, and a damaged result is not finished."""
    out = tmp_path / "out"
    assert statuses(sites[:5], out) == ["solved"] * 5
    partout.save(partout.read(sites[0]), sites[0])
    partout.save(replace(partout.read(sites[1]), setup_cost=7), sites[1])
    (out / "site-2" / "front.csv").unlink()
    partout.save(partout.load(out / "site-4"), out / "site-3")
    assert statuses(sites, out, threads=2) == ["unchanged", "solved", "solved", "solved", "unchanged", "solved"]
    assert partout.load(out / "site-1").problem.setup_cost.tolist() == [7, 7]
    assert all(row["top_cost"] for row in summary(out))


@pytest.mark.parametrize("option", [{"seed": 1}, {"service": 0.5}, {"time_limit": 9}, {"method": "nsga2"}])
def test_another_option_is_another_result(sites, tmp_path, option):
    """A result must never be passed off as that of other options."""
    statuses(sites[:1], tmp_path / "out")
    assert statuses(sites[:1], tmp_path / "out", **option) == ["solved"]


def test_earlier_and_foreign_files_are_safe(sites, tmp_path):
    """Neither a problem gone bad nor a folder of the user's may cost a file."""
    out = tmp_path / "out"
    statuses(sites[:1], out)
    before = (out / "site-0" / "result.json").read_bytes()
    shutil.rmtree(sites[0])
    (out / "site-1").mkdir()
    (out / "site-1" / "front.csv").write_text("mine")
    assert statuses(sites[:3], out) == ["bad input", "bad input", "solved"]
    assert (out / "site-0" / "result.json").read_bytes() == before
    assert (out / "site-1" / "front.csv").read_text() == "mine"


def test_results_may_go_beside_the_tables(sites):
    """With the problems' own parent as the folder, each must still be readable for the rerun."""
    assert statuses(sites[:1], sites[0].parent) == ["solved"]
    assert statuses(sites[:1], sites[0].parent) == ["unchanged"]


def test_a_crash_fails_alone_and_is_tried_again(sites, tmp_path, monkeypatch):
    """It is not the input's fault, so it has an exit status of its own."""
    with monkeypatch.context() as patch:
        patch.setattr(cluster, "on_dask", lambda tasks, **_: ((k, work.answer(t) if k else "Died.") for k, t in tasks))
        assert run(*sites[:2], "--out", tmp_path / "out") == 1
    assert [(row["status"], row["message"]) for row in summary(tmp_path / "out")] == [
        ("failed", "Died."),
        ("solved", ""),
    ]
    assert statuses(sites[:2], tmp_path / "out") == ["solved", "unchanged"]


def test_a_missed_level_is_status_3_on_a_rerun_too(sites, tmp_path):
    """Skipping a problem must not hide that its level was out of reach."""
    partout.save(replace(partout.read(sites[0]), capacity=0, max_overtime=0), sites[0])
    for status in ("solved", "unchanged"):
        assert run(sites[0], "--service", "99", "--out", tmp_path / "out") == 3
        (row,) = summary(tmp_path / "out")
        assert (row["status"], row["cost_at_99"], row["message"]) == (status, "", "Not reached: 99%.")


@pytest.mark.parametrize(
    ("paths", "names"),
    [
        (["a/north.xlsx", "a/south.json", "a/north.xlsx"], ["north", "south"]),
        (["a/plant.xlsx", "b/Plant.xlsx"], ["a-plant", "b-Plant"]),
        (["a/plant.xlsx", "a/plant.json"], ["plant-xlsx", "plant-json"]),
    ],
)
def test_namesakes_get_folders_of_their_own(tmp_path, paths, names):
    """One would otherwise overwrite the other."""
    assert [job.name for job in jobs_of([tmp_path / path for path in paths])] == names


@pytest.mark.parametrize(
    ("name", "folder"), [("../up", "_up"), ("..", "_"), ("summary.csv", "_summary.csv"), ("CON", "_CON"), ("é", "é")]
)
def test_a_name_stays_inside_the_folder(name, folder):
    """Names of cases are the user's text."""
    assert folder_name(name) == folder


@pytest.mark.parametrize("flags", [["--workers", "0"], ["--scheduler", " "], ["--seed", "-1"], ["--bounds"]])
def test_a_wrong_call_solves_nothing(sites, tmp_path, flags):
    """It is one error, not one for each problem."""
    assert run(*sites, "--out", tmp_path / "out", *flags) == 2
    assert not (tmp_path / "out").exists()


def test_without_dask_the_error_says_how_to_get_it(sites, tmp_path, monkeypatch, capsys):
    """It is an optional extra."""
    monkeypatch.setattr(cluster, "find_spec", lambda _: None)
    assert run(*sites, "--out", tmp_path / "out") == 2
    assert 'pip install ".[batch]"' in capsys.readouterr().err


def test_cases_apply_to_each_problem(sites, tmp_path):
    """A case that names a product which one site lacks fails only there."""
    partout.save(partout.generate(products=1, parts=2, periods=3), sites[1])
    (tmp_path / "cases.csv").write_text("case,change,item,set\nfree,setup_cost,R2,0\n")
    results = partout.batch(sites[:2], tmp_path / "out", cases=tmp_path / "cases.csv", **QUICK)
    assert {result.name: result.status for result in results} == {
        "site-0": "solved",
        "site-0 - free": "solved",
        "site-1": "solved",
        "site-1 - free": "bad input",
    }
    assert partout.load(results[1].folder).problem.setup_cost[1] == 0
    assert "site-0 - free" in (tmp_path / "out" / "report.html").read_text("utf-8")
