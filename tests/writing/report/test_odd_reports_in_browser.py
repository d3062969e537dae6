"""report.html in Chromium on the results that are easy to get wrong."""

from dataclasses import replace

import numpy as np
import pytest
from pages import cells, csv_rows, download, fits_width, number, settled, show_plan, traces
from plants import AWKWARD_NAMES, plant, pumps

import partout
from partout.analysis.choice import pick
from partout.analysis.tables import orders_table
from partout.model.front import Cause, Ceiling, assemble
from partout.model.plan import Plan
from partout.planning.evaluation import evaluate
from partout.writing.cells import csv_bytes
from partout.writing.report import data, render

MARKUP = ("<b>x</b>", "%{y} &amp;", "<!--<script>", "$x^2$", "2027-01", "<img src=x onerror=alert(1)>", "__proto__")


def front_of(problem, *schedules):
    return assemble(problem, "decomposition", [Plan.of(problem, *schedule) for schedule in schedules], None)


def test_users_text_stays_text(opened, tmp_path):
    """No name may run, format itself or change on its way into a table, a plot, a sentence or the download."""
    names = (*AWKWARD_NAMES, *MARKUP, "x" * 200)
    yields = {name: {f"{name}!": 2} for name in names}
    problem = plant(yields, {f"{name}!": [1] * len(MARKUP) for name in names}, disposal_cost=0.5)
    problem = replace(problem, periods=MARKUP)
    disposals = np.zeros(problem.demand.shape)
    disposals[:, 0] = 1
    front = front_of(problem, (0,), (1, disposals))
    front = replace(front, ceiling=Ceiling(1, 1, (Cause("supply", (), " ".join(MARKUP)),)))
    with opened(render(front)) as page:
        assert page.text_content(".notice li") == " ".join(MARKUP)
        assert [row[0] for row in cells(page, "#schedule")] == list(names)
        assert [row[0] for row in cells(page, "#disposals")] == list(problem.parts)
        assert page.locator("#schedule thead th").all_text_contents()[1:-1] == list(MARKUP)
        assert page.locator("body img, body b").count() == 0
        ticks = page.locator("#load .xtick").all_text_contents()
        assert ticks
        assert all(any(name.startswith(tick.removesuffix("…")) for name in MARKUP) for tick in ticks)
        for t, period in enumerate(MARKUP):
            page.evaluate("t => Plotly.Fx.hover('load', [{ curveNumber: 0, pointNumber: t }])", t)
            page.wait_for_function(
                "p => document.querySelector('#load .hoverlayer').textContent.startsWith(p)", arg=period
            )
        download(page).save_as(path := tmp_path / "schedule.csv")
        page.set_viewport_size({"width": 375, "height": 700})
        show_plan(page, 0)
        assert fits_width(page)
    rows = csv_rows(path.read_bytes())
    assert rows == csv_rows(csv_bytes(orders_table(front[1])))
    assert not any(cell.startswith(tuple("=+-@")) for row in rows for cell in row)
    read = evaluate(problem, path, search=False).plan
    assert (read.lots == 1).all()
    assert (read.disposals == disposals).all()


def test_prices_shop_rules_and_a_notice_on_a_small_laptop(opened):
    """On paper: 3 pumps earn 90 for a setup, 2 seals held and 2 hours over at 4; 5 more earn 40 for 10 + 24 + 13."""
    problem = pumps(sale_price=[5, 20], firm=[[3, np.nan]], centres=("bench",), centre_capacity=4)
    problem = replace(problem, centre_operation_time=2, centre_overtime_cost=4, centre_max_overtime=9)
    problem = replace(problem, served_periods=("W0",), served_demand=[9], served_sales=[3])
    front = front_of(problem, ([[3, 0]],), ([[3, 5]],))
    front = replace(front, stopped="interrupted", ceiling=Ceiling(1, 1, (Cause("capacity", (), "Full. " * 60),) * 3))
    with opened(render(front), width=1366, height=657) as page:
        assert page.inner_text("h1") == "The recommended plan earns 70 at 81.8% service."
        assert "interrupted" in page.inner_text("header .notice")
        title = page.locator("#front .g-xtitle").bounding_box()
        assert title["y"] + title["height"] <= 657
        assert traces(page, "#front")["Plans"]["y"] == [70, 63]
        assert [row[:2] for row in cells(page, "#costs")[-3:]] == [["Cost", "20"], ["Revenue", "90"], ["Profit", "70"]]
        assert page.locator("#schedule .firm").all_text_contents() == ["3"]
        assert cells(page, "#centres") == [["main", "3", "\N{EN DASH}", "0", "0"], ["bench", "6", "75%", "2", "8"]]
        assert traces(page, "#load")["Overtime"]["y"] == [2, 0]
        assert traces(page, "#service")["So far"]["y"] == pytest.approx([3 / 9, 10 / 16, 12 / 20])
        assert csv_rows(download(page).path().read_bytes()) == csv_rows(csv_bytes(orders_table(front[0])))


def test_single_plan_with_no_demand(opened):
    """With nothing to choose, serve or limit, the page still says something true in every panel."""
    problem = plant({"pump": {"seal": 1}}, {"seal": [0]})
    with opened(render(front_of(problem, (0,)))) as page:
        text = page.inner_text("body")
        assert page.is_hidden("#slider")
        assert all(phrase in text for phrase in ["no demand", "Nothing is taken apart", "Nothing goes short"])
        assert not any(word in text for word in ["NaN", "undefined", "Infinity", "null", "false"])


def test_expected_figures_and_zero_cost_on_a_log_axis(opened):
    """Plans for uncertainty are placed by expected figures; a cost of 0 has no logarithm but must stay on the plot."""
    front = front_of(pumps(), (0,), ([[2, 0]],), ([[3, 2]],))
    expected = [(0.0, 0.0), (0.5, 12.0), (0.9, 9000.0)]
    plans = [
        replace(plan, expected_service_level=service, expected_cost=cost)
        for plan, (service, cost) in zip(front, expected, strict=True)
    ]
    front = replace(front, plans=tuple(plans), forecast_only=((0.0, 0.0), (0.5, 16.0)))
    with opened(render(front)) as page:
        drawn = traces(page, "#front")
        assert drawn["Plans"]["x"] == [0, 0.5, 0.9]
        assert drawn["Planned on the forecast alone"]["x"] == [0, 0.5]
        assert "Reverse MRP" not in drawn
        assert "Expected cost (log scale)" in page.text_content("#front")
        assert page.locator("#front .ytick").first.text_content() == "0"
        assert page.locator("#front .scatterlayer .trace:has(.point)").first.locator(".point").count() == 3
        assert "54.5% if the forecast holds" in page.inner_text("#facts")
        assert "Capacity is unlimited" in page.inner_text("#load-note")
        page.uncheck("#log")
        settled(page)
        assert traces(page, "#front")["Plans"]["y"] == [0, 12, 9000]


def test_a_full_page_says_what_it_leaves_out(opened, monkeypatch):
    """Past its allowance the page keeps totals whole, offers no partial download and names the command for the rest."""
    for allowance in "_SHORTAGES", "_STOCK_FIGURES", "_DISPOSALS", "_REASONS":
        monkeypatch.setattr(data, allowance, 1)
    parts = [f"part {i}" for i in range(30)]
    problem = plant(
        {"pump": dict.fromkeys(parts, 1)}, {part: [10 + i] for i, part in enumerate(parts)}, disposal_cost=0
    )
    surplus = [(lot, np.maximum(lot - problem.demand, 0) / 2) for lot in (0, 15, 25, 39)]
    front = front_of(problem, *surplus)
    index = next(k for k in (1, 2) if front[k] is not pick(front))
    plan = front[index]
    with opened(render(front)) as page:
        assert page.is_enabled("#download")
        show_plan(page, index)
        assert page.is_disabled("#download")
        assert f"Dispose of {np.floor(plan.disposals).sum():g}" in page.inner_text("#disposal-note")
        level = float(page.inner_text("#short-note code").removeprefix("partout pick RESULT --service "))
        assert pick(front, service=level / 100) is plan
        *rows, _ = cells(page, "#short-table")
        assert [row[0] for row in rows[:-1]] == parts[:-9:-1]
        assert sum(number(row[1]) for row in rows) == pytest.approx(plan.lost_sales)


def test_a_long_schedule_is_drawn_whole_after_its_first_rows(opened):
    front = partout.solve(partout.generate(products=60, parts=2, periods=3), method="reverse-mrp")
    opened_products = [name for name, lots in zip(front.problem.products, front[0].lots, strict=True) if lots.any()]
    assert len(opened_products) > 40
    with opened(render(front)) as page:
        page.wait_for_selector("#schedule tbody tr:nth-child(41)", state="attached")
        assert [row[0] for row in cells(page, "#schedule")] == opened_products
