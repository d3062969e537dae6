"""An exported file is the same program, in any reader and whatever the user's names."""

import re
from dataclasses import replace

import highspy
import pytest
from plain_mip import least_cost
from plants import plant
from problems import ADDITIONS, RULES, random_problem

import partout
from partout.cli import main

AWKWARD = replace(
    random_problem(3, ("disposal",), periods=3),
    products=("a b", "a_b", "a-b"),
    parts=("Bremse ä", "=SUM(A1)", "电池", "x" * 300, "x" * 301, "e1: <= 5\n\\ end"),
    periods=("2027-01", "2027/01", "+"),
)
PROBLEMS = {
    "every addition": (random_problem(0, ADDITIONS, periods=3), 0.3),
    "prices and shop rules": (random_problem(3, ("supply", *RULES), periods=3), 0.3),
    "awkward names": (AWKWARD, 0.8),
    "empty rows": (replace(AWKWARD, demand=0, operation_time=0, max_overtime=0, disposal_cost=float("inf")), 1.0),
}


def read_by_highs(path):
    highs = highspy.Highs()
    highs.silent()
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    return highs.getObjectiveValue(), highs.getLp().col_names_ + highs.getLp().row_names_


def read_by_cplex(path):
    solver = pytest.importorskip("cplex", reason="CPLEX comes with the peers extra.").Cplex()
    solver.set_results_stream(None)
    solver.set_log_stream(None)
    solver.read(str(path))
    solver.parameters.mip.tolerances.mipgap.set(0)
    solver.solve()
    return solver.solution.get_objective_value(), solver.variables.get_names() + solver.linear_constraints.get_names()


@pytest.mark.parametrize("reader", [read_by_highs, read_by_cplex])
@pytest.mark.parametrize("case", PROBLEMS)
def test_both_formats_and_formulations_give_the_optimum(tmp_path, reader, case):
    """The objective is the plan's cost with nothing to add, and every name is legal and distinct."""
    problem, level = PROBLEMS[case]
    truth = least_cost(problem, level)
    for formulation in "strong", "paper":
        for suffix in "lp", "MPS":
            path = tmp_path / f"{formulation}.{suffix}"
            partout.export(problem, path, service=level, formulation=formulation)
            cost, names = reader(path.rename(path.with_suffix(path.suffix.lower())))
            assert cost == pytest.approx(truth)
            assert len(set(names)) == len(names)
            assert all(re.fullmatch(r"[a-z_]{3,}(\([\w.,]+\))?", name, re.ASCII) and len(name) < 256 for name in names)


def test_names_stay_readable(tmp_path):
    """A name that is legal as it is keeps its spelling, even when another would be spelt the same."""
    partout.export(AWKWARD, tmp_path / "m.lp", service=0.8, formulation="paper")
    _, names = read_by_highs(tmp_path / "m.lp")
    assert [name for name in names if name.startswith("lot")][::3] == [
        "lot(a_b_2,2027_01)",
        "lot(a_b,2027_01)",
        "lot(a_b_3,2027_01)",
    ]
    assert {"stock(Bremse_a,2027_01_2)", "balance(u7535u6c60,2027_01)", "service_level"} <= set(names)


@pytest.mark.parametrize(
    ("name", "options"),
    [("m.txt", {}), ("m.lp", {"service": 95}), ("m.lp", {"formulation": "weak"}), ("mine.lp", {})],
)
def test_a_wrong_call_writes_nothing(tmp_path, name, options):
    """Least of all over a file of the user's."""
    (tmp_path / "mine.lp").write_text("mine")
    with pytest.raises(partout.InputError):
        partout.export(AWKWARD, tmp_path / name, **{"service": 0.5, **options})
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("mine.lp", "mine")]


def test_the_command_takes_a_percent(tmp_path, capsys):
    """Half of four seals takes one pump."""
    source, out = tmp_path / "plant.json", tmp_path / "m.mps"
    partout.save(plant({"pump": {"seal": 2}}, {"seal": [4]}, unit_cost=3), source)
    with pytest.raises(SystemExit) as stop:
        main(["export", str(source), "--service", "50", "--out", str(out)])
    assert stop.value.code == 0
    assert "50%" in capsys.readouterr().out
    assert read_by_highs(out)[0] == pytest.approx(13)
