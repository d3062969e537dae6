"""What the commands say of money, weights, centres and rules, on fronts that are costed on paper."""

import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from plants import plant, pumps

import partout
from partout.cli import front_view
from partout.model.front import assemble

BENCH = {
    "centres": ("bench",),
    "centre_capacity": [[4, 2]],
    "centre_overtime_cost": 7,
    "centre_max_overtime": [[2, 0]],
    "centre_operation_time": [[2]],
}


def front_of(problem, *schedules):
    return assemble(problem, "exact", [partout.Plan.of(problem, [lots]) for lots in schedules], None, keep_all=True)


def test_with_prices_the_most_profitable_plan_is_recommended(run):
    """Three pumps earn 36, less a setup and 2 seals held. A fourth adds 9.1 points: it earns 2 and costs 5 to hold."""
    priced = pumps(sale_price={"seal": 5, "shaft": 2})
    status, text = run("solve p.json --out out", priced)
    assert status == 0
    assert re.search(r"\*81\.8% +24 +36 +12 ", text)
    assert "The recommended plan: 81.8% service at a profit of 24 (revenue 36, cost 12)." in text
    assert "Each point up to 90.9% gives up 0.33 of profit" in text
    text = run("pick out")[1]
    assert re.search(r"total cost +12\s+revenue +36\s+profit +24", text)
    Path("mine.csv").write_text("product,W1,W2\npump,3,2\n")
    text = run("evaluate out mine.csv")[1]
    assert "a profit of 14 (revenue 40, cost 26)" in text
    assert "It earns 4 more (28.6%)." in text


def test_without_prices_nothing_is_recommended(run):
    """The knee knows nothing of what a sale earns."""
    for text in run("solve p.json --out out", pumps())[1], run("pick out")[1]:
        assert ("recommend" in text, "knee" in text, "give the parts a sale_price" in text) == (False, True, True)


def test_weights_are_said_with_the_share_of_units(run, capsys):
    """Three pumps serve all 6 seals, which weigh 3 each, and 3 of 5 shafts: 21 of 23 by weight, 9 of 11 units."""
    front = front_of(pumps(weight={"seal": 3, "shaft": 1}), [0, 0], [3, 0], [5, 0])
    partout.save(front, "out")
    Path("mine.csv").write_text("product,W1,W2\npump,3,0\n")
    for line in "pick out --service 90", "evaluate out mine.csv":
        assert "91.3% weighted service (81.8% of units)" in run(line)[1]
    assert re.search(r"Weighted service.*90% +81\.8% +81\.8%", run("compare out out --service 90")[1], re.DOTALL)
    front_view.show_front(front, front[0])
    assert re.search(r"weighted.*91\.3% +81\.8%", capsys.readouterr().out, re.DOTALL)


def test_every_level_shown_can_be_asked_for(run, capsys):
    """The top is 94.46%, which ordinary rounding would show as 94.5%."""
    front = front_of(plant({"a": {"x": 1}}, {"x": [10_000]}, unit_cost=1), [1999], [6667], [9446])
    partout.save(front, "out")
    front_view.show_front(front, front[0])
    shown = re.findall(r"([\d.]+)%", capsys.readouterr().out)
    assert shown == ["19.9", "66.6", "94.4"]
    for number, level in enumerate(shown, 1):
        assert f"Plan {number} of 3: {level}%" in run(f"pick out --service {level}")[1]


@pytest.mark.parametrize("line", ["pick out", "stress out --demand-cv 0.2 --scenarios 100", "compare out out"])
def test_every_reader_of_an_interrupted_result_says_so(run, line):
    """And where the finished one went."""
    front = front_of(pumps(), [0, 0], [5, 0])
    partout.save(front, "out")
    assert "interrupted" not in run(line)[1]
    partout.save(replace(front, plans=front.plans[1:], stopped="interrupted"), "out")
    status, text = run(line)
    assert (status, "was interrupted" in text, f"kept in {Path('out/last-finished')}" in text) == (0, True, True)
    assert "interrupted" in repr(partout.load("out"))


def test_load_overtime_and_shortages_are_shown_by_centre(run):
    """Three pumps take 6 hours of the bench's 4 in W1; one takes its 2 in W2, which leaves a shaft short."""
    partout.save(front_of(pumps(**BENCH), [3, 1]), "out")
    text = run("pick out")[1]
    assert re.search(r"^main +unlimited +4 +0 +0\s+bench +6 +8 +2 +14 +W1", text, re.MULTILINE)
    assert "Too little time is left, overtime included, at bench in W1 and W2." in text


def test_broken_lot_rules_are_listed_with_what_is_allowed(run):
    """No orders are written for a schedule that cannot be run."""
    problem = pumps(min_lot=3, lot_multiple=2, max_lot=9, firm=[[np.nan, 1]])
    Path("mine.csv").write_text("product,W1,W2\npump,5,0\n")
    status, text = run("pick p.json --schedule mine.csv", problem)
    assert status == 3
    assert re.search(r'"W1" the lot of "pump" is 5.* Allowed: 0, or a multiple of 2 from 4 to 8\.', text)
    assert 'In period "W2" the lot of "pump" differs from its firm lot of 1.' in text
    assert not list(Path().glob("*costed*"))


def test_your_own_schedule_gives_whole_work_orders_a_workbook_and_a_stress_test(run):
    """0.7 of a seal comes out in each week. Only in the second is a whole one there to scrap, and a second in W3."""
    problem = plant({"pump": {"seal": 0.7, "shaft": 1}}, {"shaft": [1, 1, 1]}, disposal_cost={"seal": 1})
    Path("mine.csv").write_text("item,action,W1,W2,W3\npump,disassemble,1,1,1\nseal,dispose,0.7,0.7,0.7\n")
    status, text = run("pick p.json --schedule mine.csv", problem)
    assert (status, "Your schedule: 100.0% service at a cost of 32.10." in text) == (0, True)
    orders = [line.split(",")[1:5] for line in Path("mine-costed-work-orders.csv").read_text().splitlines()]
    assert [order for order in orders if "dispose" in order] == [
        ["W2", "dispose", "seal", "1"],
        ["W3", "dispose", "seal", "1"],
    ]
    assert partout.evaluate(problem, "mine-costed.xlsx", search=False).cost == pytest.approx(32.1)
    assert run("stress p.json --schedule mine-costed.xlsx --demand-cv 0.2 --scenarios 100")[0] == 0


def test_disposals_can_be_fitted_to_a_lot_that_was_cut(run):
    """Only 2 seals are left over, and not until W2."""
    problem = plant({"pump": {"seal": 2}}, {"seal": [4, 2]}, disposal_cost=1)
    Path("mine.csv").write_text("item,action,W1,W2\npump,disassemble,2,2\nseal,dispose,5,0\n")
    status, text = run("pick p.json --schedule mine.csv", problem)
    assert (status, "add --fit-disposals" in text) == (3, True)
    status, text = run("pick p.json --schedule mine.csv --fit-disposals")
    assert (status, "2 units are scrapped in all, of 5" in text, "100.0% service at a cost of 22" in text) == (
        0,
        True,
        True,
    )


def test_running_out_of_memory_says_what_is_too_large(run, monkeypatch):
    """And what to do."""

    def solve(*_, **__):
        raise MemoryError

    monkeypatch.setattr("partout.cli.solve.solve", solve)
    status, text = run("solve p.json --out out", pumps())
    assert (status, "memory for 2 parts over 2 periods" in text, "fewer or longer periods" in text) == (2, True, True)


def test_help_loads_nothing_heavy():
    """That is what keeps it instant."""
    call = [sys.executable, "-X", "importtime", "-m", "partout", "--help"]
    imported = set(re.findall(r"\| +(\w+)", subprocess.run(call, capture_output=True, text=True, check=True).stderr))
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "highspy", "rich", "jinja2"}
