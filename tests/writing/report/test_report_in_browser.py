"""report.html in Chromium, on a plant with every addition to the paper's model."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pages import cells, csv_rows, download, fits_width, number, settled, show_plan, shown, traces
from problems import ADDITIONS, random_problem

from partout.analysis.choice import pick
from partout.analysis.shortages import explain
from partout.analysis.tables import orders_table, whole_disposals
from partout.methods import reverse_mrp
from partout.model.front import assemble
from partout.model.plan import Plan
from partout.planning.evaluation import evaluate
from partout.wording.numbers import amount, percent
from partout.writing.cells import csv_bytes
from partout.writing.report import render


@pytest.fixture(scope="module")
def front():
    additions = [name for name in ADDITIONS if name != "no_overtime"]
    problem = random_problem(3, additions, products=5, parts_each=3, periods=16)
    problem = replace(problem, lost_sale_cost=0.01, capacity=problem.capacity * 0.8)
    plans = []
    for share in np.linspace(0, 1, 9):
        lots = reverse_mrp.plan(replace(problem, demand=problem.demand * share)).lots
        disposals = np.zeros(problem.demand.shape)
        disposals[:, -1] = Plan.of(problem, lots).outcome().stock[:, -1] * problem.disposable / 3
        plan = Plan.of(problem, lots, disposals)
        plans.append(replace(plan, lower_bound=plan.cost / 1.0075))
    front = assemble(problem, "decomposition", plans, None)
    assert len(front) >= 6
    assert pick(front) not in (front[0], front[-1])
    return front


@pytest.fixture(scope="module")
def report(opened, front):
    with opened(render(front)) as page:
        yield page, page.locator("#readout").inner_text()


@pytest.fixture
def page(report, front):
    """One page serves all these tests, since opening it is what takes the time."""
    page, _ = report
    page.select_option("#compare", "")
    show_plan(page, front.plans.index(pick(front)))
    return page


def test_opens_on_the_knee_and_does_not_recommend_it(report, front):
    """A manager reads only the top of the page, which must agree with the plan under it."""
    page, first_readout = report
    plan = pick(front)
    units = percent(1 - plan.lost_sales / front.problem.demand.sum())
    service = f"{percent(plan.service_level)} weighted service ({units} of units)"
    assert page.inner_text("h1") == f"The knee of the curve gives {service} at a cost of {amount(plan.cost)}."
    assert f"{percent(plan.service_level)} weighted for {amount(plan.cost)}" in first_readout
    assert "recommend" not in page.inner_text("body").lower()


def test_front_shows_plans_bounds_and_reverse_mrp(page, front):
    """Each mark on the plot stands for a real figure, and a bound at the level that it was proven for."""
    drawn, rule = traces(page, "#front"), reverse_mrp.plan(front.problem)
    assert drawn["Plans"]["y"] == [plan.cost for plan in front]
    assert drawn["Proven lower bound"]["x"] == [plan.service_target for plan in front]
    assert drawn["Proven lower bound"]["y"] == [plan.lower_bound for plan in front]
    assert (drawn["Reverse MRP"]["x"], drawn["Reverse MRP"]["y"]) == ([rule.service_level], [rule.cost])
    assert "at most 0.8% above optimal" in page.inner_text("#facts")


def test_every_panel_agrees_with_the_model(page, front):
    """The page unpacks its own copy of the figures, and none may differ from the plan's."""
    problem = front.problem
    for index in 0, len(front) // 2, len(front) - 1:
        plan, outcome = front[index], front[index].outcome()
        show_plan(page, index)
        costs = {row[0]: number(row[1]) for row in cells(page, "#costs")}
        assert (costs["Holding"], costs["Total"]) == (shown(plan.costs.holding, beside=plan.cost), shown(plan.cost))
        for table, names, units in (
            ("#schedule", problem.products, plan.lots),
            ("#disposals", problem.parts, whole_disposals(plan)),
        ):
            rows = {row[0]: [number(cell) for cell in row[1:-1]] for row in cells(page, table)}
            assert rows == {name: list(map(shown, row)) for name, row in zip(names, units, strict=True) if row.any()}
        served = problem.weight @ outcome.sold / (problem.weight @ problem.demand)
        assert traces(page, "#service")["Weighted service"]["y"] == pytest.approx(served)
        assert traces(page, "#service")["So far"]["y"][-1] == pytest.approx(plan.service_level)
        load = traces(page, "#load")
        assert np.add(load["Load"]["y"], load.get("Overtime", {"y": 0})["y"]) == pytest.approx(outcome.load)
        assert load["Capacity"]["y"][::2] == list(problem.capacity)
        assert [number(row[1]) for row in cells(page, "#stock-table")] == list(map(shown, outcome.stock.sum(axis=0)))
        surplus = [(row[0], number(row[2])) for row in cells(page, "#surplus")]
        dear = [left for left in explain(plan).surplus(8) if left.holding_cost > plan.cost / 100 / len(problem.parts)]
        assert surplus == [(left.part, shown(left.holding_cost, beside=dear[0].holding_cost)) for left in dear]


def test_shortages_add_up_and_can_be_searched(page, front):
    """The first rows and the rest make the plan's lost sales, and every row has its cause, periods and reason."""
    plan = pick(front)
    shortages = explain(plan).shortages()
    assert len({short.cause for short in shortages}) > 1
    *rows, total = cells(page, "#short-table")
    assert rows[-1][0] == f"{len(shortages) - 8} more"
    assert sum(number(row[1]) for row in rows) == pytest.approx(plan.lost_sales, abs=0.06)
    assert number(total[1]) == shown(plan.lost_sales)

    page.click("#short-more")
    settled(page)
    rows = {(row[0], row[4]): row for row in cells(page, "#short-table")[:-1]}
    assert len(rows) == len(shortages)
    for short in shortages:
        _, units, _, when, _ = rows[short.part, f"{short.cause.capitalize()}|{short.reason}"]
        periods = [period for period, lost in zip(front.problem.periods, short.by_period, strict=True) if lost]
        named = [word.strip(",") for word in when.strip("|").split() if word.startswith("W")]
        assert (number(units), named[0], named[-1]) == (shown(short.units), periods[0], periods[-1])

    page.fill("#find", "PART 7")
    settled(page)
    assert {row[0] for row in cells(page, "#short-table")} == {"part 7"}
    page.fill("#find", "")


def test_stock_of_one_part(page, front):
    """A total over all parts hides the one that fills the shelves."""
    stock = pick(front).outcome().stock
    part = int(stock.sum(axis=1).argmax())
    page.select_option("#stock-part", label=front.problem.parts[part])
    settled(page)
    assert next(iter(traces(page, "#stock").values()))["y"] == pytest.approx(stock[part], abs=0.005)
    page.select_option("#stock-part", "")


def test_clicking_points_shows_and_compares_plans(page, front):
    """A click shows a plan, and a shift-click sets the plan to compare it with."""
    page.locator("#front").scroll_into_view_if_needed()
    points = page.locator("#front .scatterlayer .trace:has(.point)").first.locator(".point")
    for index, modifiers in (len(front) - 2, []), (1, ["Shift"]):
        points.nth(index).hover(force=True)
        page.wait_for_function(
            "text => document.querySelector('#front .hoverlayer').textContent.includes(text)",
            arg=percent(front[index].service_level),
        )
        points.nth(index).click(force=True, modifiers=modifiers)
        page.wait_for_function(
            f"() => document.getElementById('{'compare' if modifiers else 'slider'}').value === '{index}'"
        )
    settled(page)
    plan, other = front[-2], front[1]
    total = [number(cell) for cell in cells(page, "#costs")[-1][1:]]
    assert total == [shown(cost, beside=plan.cost) for cost in (plan.cost, other.cost, plan.cost - other.cost)]
    for name, *row, _ in cells(page, "#schedule"):
        r = front.problem.products.index(name)
        pairs = zip(plan.lots[r], other.lots[r], strict=True)
        assert row == [f"{mine or ''}{f'|vs {theirs}' * int(mine != theirs)}" for mine, theirs in pairs]


def test_keyboard_alone_works_the_page(page, front):
    """Tab reaches each control, the arrow keys step through the plans, and a screen reader hears which is shown."""
    page.focus("#previous")
    for key in "Tab", "End", "ArrowLeft":
        page.keyboard.press(key)
    assert page.get_attribute("#slider", "aria-valuetext").startswith(f"{percent(front[-2].service_level)} weighted")
    for key in "Tab", "Enter", "Enter":
        page.keyboard.press(key)
    assert page.input_value("#slider") == str(len(front) - 1)
    for key in "Tab", "Space", "Tab", "ArrowDown":
        page.keyboard.press(key)
    settled(page)
    assert page.text_content("#announcement").endswith("knee of the curve")
    assert traces(page, "#front")["Compared"]["y"] == [front[0].cost]
    assert page.get_by_role("img", name=re.compile("^(Cost a|Load a|Stock a|Service in)")).count() == 4
    for role in "button", "slider", "combobox", "checkbox", "searchbox":
        assert page.get_by_role(role).count() > 0
        assert f"- {role}\n" not in page.locator("main").aria_snapshot() + "\n"


def test_download_is_the_work_orders_and_reads_back(page, front, tmp_path):
    """The page writes its own CSV, which must be the file of `partout pick` and read back in `evaluate`."""
    plan = front[-1]
    assert plan.disposals.any()
    show_plan(page, len(front) - 1)
    file = download(page)
    file.save_as(path := tmp_path / file.suggested_filename)
    assert csv_rows(path.read_bytes()) == csv_rows(csv_bytes(orders_table(plan)))
    assert (
        evaluate(front.problem, path, search=False).cost
        == Plan.of(front.problem, plan.lots, whole_disposals(plan)).cost
    )


def test_narrow_screen_needs_no_sideways_scrolling(page):
    """On a phone the plots shrink, and wide tables scroll inside their own frames."""
    page.select_option("#compare", "0")
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function("() => [...document.querySelectorAll('.chart')].every(plot => plot.layout.width < 375)")
    assert fits_width(page)
    page.set_viewport_size({"width": 1280, "height": 900})
    page.wait_for_function("() => document.getElementById('front').layout.width > 375")


def test_print_fits_the_paper(page, front):
    """Paper cannot scroll, so plots are redrawn and a long schedule is cut into tables that lose no period."""
    page.evaluate(
        """addEventListener("beforeprint", () => { window.printed = {
            right: Math.max(...[...document.querySelectorAll(".main-svg, .scroll table")]
                .map(each => each.getBoundingClientRect().right)) - document.body.getBoundingClientRect().left,
            periods: [...document.querySelectorAll("#schedule thead th")].map(each => each.textContent),
            controls: document.querySelector(".controls").offsetHeight,
        } })"""
    )
    assert page.pdf(format="A4").startswith(b"%PDF")
    printed = page.evaluate("printed")
    a4_inside_margins = (210 - 2 * 13) / 25.4 * 96
    assert printed["right"] <= a4_inside_margins
    assert printed["controls"] == 0
    assert printed["periods"].count("Product") == 2
    assert [name for name in printed["periods"] if name.startswith("W")] == list(front.problem.periods)
    assert page.locator("#schedule table").count() == 1
