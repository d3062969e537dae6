"""The reproduction of the paper: what it runs, and that its verdicts follow the measurements."""

import csv
from dataclasses import replace

import pytest

import partout
from partout.cli import main
from partout.studies.paper import experiments, published, write_up
from partout.studies.paper.experiments import Design, ExactLevel, Measurements
from partout.studies.paper.findings import findings

EXACT = {lost: (1 - lost / 100, 1000 * (1 - lost / 100) ** 4) for lost in published.CPLEX_SECONDS}
LEVELS = {lost: ExactLevel(seconds, "optimal", EXACT[lost], 0.0) for lost, seconds in published.CPLEX_SECONDS.items()}
AS_PUBLISHED = Measurements(
    design=Design(per_class=2, level_time_limit=3000),
    exact={"paper": LEVELS, "strong": LEVELS},
    nsga2=[[(service, 1.01 * cost) for service, cost in EXACT.values()]],
    nsga2_seconds=4,
    hybrid=list(EXACT.values()),
    engine=list(EXACT.values()),
    class_seconds={kind: [seconds / 10, seconds / 30] for kind, seconds in published.NSGA2_SECONDS.items()},
)
"""Made-up measurements that agree with the paper."""

CUT_SHORT = {lost: level._replace(seconds=1, status="limit") for lost, level in LEVELS.items()}


@pytest.mark.parametrize(
    ("change", "verdicts"),
    [
        ({}, "yyyyy-"),
        ({"nsga2": [[(0.8, 600), (0.99, 990)]]}, "nnyyy-"),
        ({"exact": {"paper": {lost: level._replace(seconds=1) for lost, level in LEVELS.items()}}}, "yynny-"),
        ({"exact": {"paper": CUT_SHORT}}, "yy--y-"),
        ({"class_seconds": {kind: [1 / seconds] for kind, seconds in published.NSGA2_SECONDS.items()}}, "yyyyn-"),
        ({"class_seconds": {published.FIGURE_CLASS: [1]}}, "yyyy--"),
    ],
)
def test_verdicts_follow_the_measurements(change, verdicts):
    """Each verdict must be able to go either way, and a short time limit must not count against the paper."""
    marks = {"confirmed": "y", "not confirmed": "n", "not tested": "-"}
    assert "".join(marks[finding.verdict] for finding in findings(replace(AS_PUBLISHED, **change))) == verdicts


def test_a_front_is_compared_only_where_it_has_plans():
    """Its plan for 80% must not be called thousands of times dearer than the exact plan for 10%."""
    high = replace(AS_PUBLISHED, nsga2=[[(0.8, 1.5 * EXACT[20][1]), (0.9, 1.1 * EXACT[10][1])]])
    assert findings(high)[0].evidence.endswith("from +10% at 90% service to +50% at 80%.")
    assert "| 10% | 0.10 | yes | not covered | +0.00% | +0.00% |" in write_up.files(high)["paper.md"]


def test_the_published_tables_add_up():
    """The paper states these totals, which catches a slip in copying its figures."""
    assert sum(published.CPLEX_SECONDS.values()) == pytest.approx(3652.69)
    assert round(1 - published.NSGA2_HYPERVOLUME / published.EXACT_HYPERVOLUME, 4) == 0.0036
    assert len(published.NSGA2_SECONDS) == 27


def test_the_tables_set_the_papers_figures_beside_ours():
    """A figure in the wrong cell would misquote the paper."""
    files = write_up.files(AS_PUBLISHED)
    assert "| 30 products, large | 973 | 64.9 | 2,278 | 151.9 | 3,317 | 221.1 |" in files["paper.md"]
    assert "mean of 2 problems per class" in files["paper.html"]
    exact = next(csv.DictReader(files["table-1.csv"].decode().splitlines()))
    assert float(exact["paper_hypervolume"]) == 0.829
    assert float(exact["hypervolume"]) == pytest.approx(1 - sum(k**4 for k in range(11)) / 10**5)


def test_ten_per_class_is_all_270(monkeypatch):
    """Each job must be its own class and seed."""
    monkeypatch.setattr(experiments, "generate", lambda **size: tuple(size.values()))
    jobs = [job for job in experiments.jobs(Design(per_class=10, level_time_limit=1)) if "figure" not in job.name]
    assert len({job.get_problem() for job in jobs}) == 270
    assert all(job.name == "-".join(map(str, job.get_problem())) for job in jobs)


def test_the_command_runs_and_resumes(tmp_path, monkeypatch, capsys, solved_here):
    """End to end through the batch runner, on tiny problems and in this process; a second run solves nothing."""
    pytest.importorskip("distributed")
    monkeypatch.setattr(experiments, "generate", lambda seed, **_: partout.generate(products=1, periods=2, seed=seed))
    for _ in range(2):
        with pytest.raises(SystemExit, match="0"):
            main(["reproduce", "--out", str(tmp_path), "--classes", "10-low-10", "--per-class", "1"])
        assert len(solved_here) == 22 + 5 + 2 + 1
    assert "Of 6 claims of the paper" in capsys.readouterr().out
    rows = list(csv.DictReader((tmp_path / "table-2.csv").read_text().splitlines()))
    assert {row["status"] for row in rows} == {"optimal"}
    assert [float(row["cost"]) for row in rows[:11]] == pytest.approx([float(row["cost"]) for row in rows[11:]])


@pytest.mark.parametrize("flags", [["--per-class", "11"], ["--classes", "40-low-10"], ["--level-time-limit", "0"]])
def test_a_wrong_call_runs_nothing(tmp_path, flags):
    """It must fail before minutes of solving, not after."""
    with pytest.raises(SystemExit, match="2"):
        main(["reproduce", "--out", str(tmp_path / "out"), *flags])
    assert not (tmp_path / "out").exists()
