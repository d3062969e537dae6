"""`partout stress` and `partout solve --demand-cv`: what they print, write and refuse."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from plants import awkward, plant, pumps, some_front

import partout
from partout.cli import main
from partout.wording.numbers import percent


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs a line beside `result`, a front of the pumps; checks its exit status, and gives what it printed."""
    monkeypatch.chdir(tmp_path)
    partout.save(some_front(pumps()), "result")

    def printed(line, status=0):
        with pytest.raises(SystemExit, match=f"^{status}$"):
            main(line.split())
        return "".join(capsys.readouterr())

    return printed


def written(folder, name="stress.json"):
    return json.loads(Path(folder, name).read_text(encoding="utf-8"))


def test_stress_writes_what_the_api_finds(command):
    text = command("stress result --service 95 --demand-cv 0.3 --time-cv 0.1 --yield-cv 0.2 --seed 4 --out s")
    uncertainty = partout.Uncertainty(demand_cv=0.3, time_cv=0.1, yield_cv=0.2)
    found, data = partout.stress(partout.load("result")[-1], uncertainty, target=0.95, seed=4), written("s")
    assert (data["scenarios"], data["target"], data["plan"]["service_level"]) == (10_000, 0.95, 1)
    for name in "chance_of_target", "expected_service_level", "expected_cost":
        assert data[name] == getattr(found, name)
    assert [part["part"] for part in data["parts"]] == ["shaft", "seal"]
    assert sum(share for *_, share in data["cost"]["histogram"]) == pytest.approx(1)
    page = Path("s/stress.html").read_text(encoding="utf-8")
    for words in f"chance of meeting 95.0% is {percent(found.chance_of_target)}", "Periods most at risk", "shaft":
        assert words in text
        assert words in page


def test_without_uncertainty_it_says_so_and_leaves_the_result_whole(command):
    before = written("result", "result.json")
    assert "nothing is uncertain" in command("stress result --service 100")
    assert written("result")["expected_cost"] == before["plans"][-1]["cost"]
    assert written("result", "result.json") == before


def test_a_result_is_tested_on_what_it_was_planned_for(command):
    partout.save(plant({"pump": {"seal": 1}}, {"seal": [90, 70]}), "p.json")
    text = command("solve p.json --demand-cv 0.1 --service 97 --threads 1 --out robust")
    (plan,) = written("robust", "result.json")["plans"]
    assert "fresh scenarios" in text
    assert plan["service_target"] == 0.97 <= plan["expected_service_level"] < plan["service_level"]
    assert "demand varies by 10%" in command("stress robust")
    assert written("robust")["expected_service_level"] == pytest.approx(plan["expected_service_level"], abs=0.005)
    command("stress robust --demand-cv 0")
    assert written("robust")["expected_cost"] == plan["cost"]


def test_scenarios_can_come_from_a_later_copy_in_another_order(command):
    later = plant({"pump": {"shaft": 1, "seal": 2}}, {"shaft": [3, 2], "seal": [4, 2]})
    partout.save(replace(later, scenarios=["as is", "boom"], scenario_demand=[later.demand, [[8, 2], [4, 2]]]), "later")
    command("stress result --service 100 --uncertainty-from later")
    assert written("result")["chance_of_target"] == 0.5
    assert {part["part"]: part["expected_lost"] for part in written("result")["parts"]} == {"shaft": 2.5, "seal": 0}

    partout.save(plant({"pump": {"seal": 2}}, {"seal": [4, 2]}), "other")
    assert '"shaft" is missing' in command("stress result --uncertainty-from other", 2)


def test_awkward_names_stay_text_and_large_costs_fit_the_screen(command):
    partout.save(some_front(replace(awkward(), setup_cost=1e7)), "odd")
    text = command("stress odd --service 100 --demand-cv 0.5")
    assert "[b]" in text
    assert max(len(line) for line in text.splitlines() if line.startswith("cost")) <= 80
    assert "<r>x</r>" not in Path("odd/stress.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--demand-cv 30", "0.3 for 30%"),
        ("--target 0.9", "--target takes percents"),
        ("--service 101", "--service takes percents"),
        ("--scenarios 0", "number of scenarios"),
        ("--seed -1", "seed"),
    ],
)
def test_a_wrong_call_writes_nothing(command, flags, words):
    assert words in command(f"stress result --out s {flags}", 2)
    assert not Path("s").exists()


def test_a_level_that_the_result_lacks_exits_with_3(command):
    partout.save(some_front(pumps(capacity=1)), "low")
    assert "reaches 95%" in command("stress low --service 95 --demand-cv 0.3", 3)
