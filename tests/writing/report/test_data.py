"""What goes into the report, and what writing it costs every solve."""

import json
import subprocess
import sys
from base64 import b64decode

import numpy as np
import pytest
from plants import pumps

import partout
from partout.model.front import Front
from partout.model.plan import Plan
from partout.writing.report import data, render
from partout.writing.report.packing import packed


@pytest.mark.parametrize("values", [[], [255], [256], [2**16], [2**32, 1], [0.1], [1e15 - 1], [1e30]])
@pytest.mark.filterwarnings("error")
def test_packing_loses_nothing(values):
    """Lots and disposals go from the page to the shop floor, so no size of number may wrap or round."""
    kind, text = packed(np.array(values, dtype=float)).split(":")
    assert np.frombuffer(b64decode(text), f"<{kind}").tolist() == values


def test_largest_class_stays_under_15_megabytes():
    """Each plan of the paper's largest class has half a million figures of stock, and as many of lost sales."""
    problem = partout.generate(products=30, parts="large", periods=30)
    plan = Plan.of(problem, np.full((30, 30), 45))
    other = Plan.of(problem, np.full((30, 30), 25))
    front = Front(problem=problem, method="decomposition", plans=(other, plan))
    hundred = Front(problem=problem, method="decomposition", plans=(other,) * 100)

    def size(shown, front, shares):
        return len(json.dumps(data.plan_detail(shown, data._allowance(front, shares)), separators=(",", ":")))

    # Costing a hundred plans would take longer than all the other tests, so one stands for them.
    assert len(render(front).encode()) - size(other, front, 1) + 100 * size(plan, hundred, 1) < 15e6


def test_causes_are_rationed_and_never_guessed(monkeypatch):
    """Where finding them for every plan would take too long, the others keep their units and claim no cause."""
    problem = pumps(capacity=2, max_overtime=0)
    plans = tuple(Plan.of(problem, [lots]) for lots in ([0, 0], [1, 0], [2, 0], [2, 2]))
    front = Front(problem=problem, method="exact", plans=plans)
    monkeypatch.setattr(data, "CAUSE_CELLS", 8)
    shorts = [plan["short"] for plan in data.page_data(front, front[0], None, front[0])["plans"]]
    assert [bool(short["reasons"]) for short in shorts] == [True, False, True, True]
    assert shorts[1]["totals"] == {"cause not worked out": 8}
    assert shorts[3]["totals"]["capacity"] == 1


def test_writing_a_result_imports_no_slow_library():
    """Plotly alone would use up the time of a small solve."""
    code = (
        "import sys, partout; from partout.writing.result import result_files;"
        "result_files(partout.solve(partout.generate(products=2), method='reverse-mrp'));"
        "assert not {'plotly', 'xlsxwriter', 'pandas'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
