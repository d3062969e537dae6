"""Each of the eight steps, as a planner does it. Figures on the page are checked against the API's."""

import numpy as np
import pytest
from pages import csv_rows, number, settled, show_plan, shown
from python_calamine import CalamineWorkbook
from yard import VAN, YARD, write_yard

import partout
from partout.app.jobs import Job

expect = pytest.importorskip("playwright.sync_api", reason="browser tests need Playwright").expect
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def problem(tmp_path_factory):
    return partout.read(write_yard(tmp_path_factory.mktemp("yard"))[0].parent)


@pytest.fixture
def solved(page, server, plant):
    """The page is on the yard, which has been solved. Gives the folder of its first week."""
    page.goto(f"{page.url.split('#')[0]}#/{plant}/check")
    return server.work.folder / plant / "week-1"


def press(page, name):
    page.get_by_role("button", name=name).first.click()


def go(page, step):
    page.get_by_role("navigation").get_by_role("link", name=step).click()
    expect(page.locator("#steps [aria-current]")).to_contain_text(step)


def title(page):
    return expect(page.locator("h1"))


def cell(page, row, period):
    return page.locator(".tabulator-row").nth(row).locator(f"[tabulator-field=t{period}]")


def lots(page):
    texts = page.locator(".tabulator-cell[tabulator-field^=t]").all_text_contents()
    return np.reshape([number(text) for text in texts], (2, 4))


def fact(page, name):
    """The figure above the grid, once the last change has been costed."""
    expect(page.locator(".facts")).not_to_have_attribute("aria-busy", "true")
    return page.locator(".facts > div", has_text=name).locator("dd").evaluate("dd => dd.firstChild.textContent")


def type_into(page, row, period, text):
    cell(page, row, period).click()
    page.keyboard.type(f"{text}\n")


def paste(page, text):
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("ControlOrMeta+v")


def downloaded(page, name):
    with page.expect_download() as started:
        press(page, name)
    return started.value.path()


def test_start_from_the_template_an_example_dropped_files_or_a_recent_plant(page, tmp_path):
    (tmp_path / "photo.png").write_text("x")
    page.locator("[type=file]").set_input_files(tmp_path / "photo.png")
    expect(page.get_by_role("alert").filter(has_text="photo.png")).to_contain_text("not a workbook or a CSV file")
    starts = {
        "plant.xlsx": lambda: press(page, "Start from the template"),
        "supply.csv": lambda: press(page, "Dismantler"),
        "2 products, 3 parts": lambda: page.locator("[type=file]").set_input_files(write_yard(tmp_path / "own")),
    }
    for seen, start in starts.items():
        start()
        title(page).to_have_text("Your data is ready")
        expect(page.locator("main")).to_contain_text(seen)
        page.locator("#home").click()
        title(page).to_contain_text("What should you take apart")
    page.get_by_role("link", name="Dismantler example").click()
    go(page, "Edit")
    expect(page.locator(".empty")).to_contain_text("No plan yet")


def test_check_places_each_error_and_keeps_a_chosen_column_for_the_next_export(page, tmp_path):
    parts = YARD["parts"].replace("holding_cost", "Lagerwert")
    files = write_yard(tmp_path / "own", parts=parts, demand=YARD["demand"].replace("8,6", "8,six"))
    page.locator("[type=file]").set_input_files(files)
    title(page).to_have_text("Your data needs mending")
    page.get_by_label("Which column is the holding cost?").select_option("Lagerwert")
    press(page, "Use this")
    expect(page.locator(".findings.error .place")).to_have_text(["demand.csv, row 3, column “W2”"])
    page.locator("[type=file]").set_input_files(write_yard(tmp_path / "mended")[3])
    title(page).to_have_text("Your data is ready")

    page.locator("#home").click()
    title(page).to_contain_text("What should you take apart")
    page.locator("[type=file]").set_input_files(write_yard(tmp_path / "next", parts=parts))
    title(page).to_have_text("Your data is ready")
    expect(page.locator("main")).to_contain_text("holding cost is “Lagerwert”")


def test_solve_fills_in_the_curve_and_stop_keeps_the_plans(page, server, tmp_path, monkeypatch):
    """The search is held at its first plans, so that it cannot finish before Stop is pressed."""
    watch = Job.watch
    monkeypatch.setattr(Job, "watch", lambda job, points: (watch(job, points), points and job.stop.wait()))
    partout.save(partout.generate(products=3, periods=5, seed=1), tmp_path / "plant.json")
    page.locator("[type=file]").set_input_files(tmp_path / "plant.json")
    page.get_by_role("link", name="Next: solve").click()
    press(page, "Solve")
    page.wait_for_selector('.chart[data-plans]:not([data-plans="0"])')
    page.reload()
    press(page, "Stop and keep these")
    title(page).to_contain_text("Stopped with")
    front = partout.load(server.work.folder / "plant" / "week-1" / "result-1")
    assert front.stopped == "interrupted"
    title(page).to_have_text(f"Stopped with {len(front)} plans")


def test_choose_a_plan_on_the_curve_and_prove_it(page, solved, problem):
    go(page, "Choose")
    settled(page)
    expect(page.locator("#schedule")).to_contain_text(VAN)
    last = len(partout.load(solved / "result-1")) - 1
    assert last > 0
    show_plan(page, last)
    press(page, "Prove how good it is")
    expect(page.locator(".proof .tag")).to_be_visible()
    plan = partout.load(solved / "result-1")[last]
    optimum = partout.solve(problem, method="exact", service=plan.service_target)[0]
    assert plan.profit_bound >= optimum.profit - 1e-6
    go(page, "Edit")
    assert number(fact(page, "Profit")) == shown(plan.profit)


def test_edit_by_keyboard_and_by_paste_then_pin_replan_and_undo(page, solved, problem):
    go(page, "Edit")
    expect(page.locator(".tabulator-tableholder")).to_be_focused()
    expect(page.locator(".tabulator-row").nth(1)).to_contain_text(VAN)
    chosen = lots(page)
    for key in "1", "6", "Tab", "9", "Escape", "ArrowLeft", "ArrowDown":
        page.keyboard.press(key)
    assert lots(page)[0].tolist() == [16, *chosen[0, 1:]]
    assert fact(page, "Rules") == "1 broken"
    expect(page.locator(".gauge.over")).to_have_text([f"{round((64 + 6 * chosen[1, 0]) / 0.6)}%"])
    for key in "Escape", "Shift+Tab":
        page.keyboard.press(key)
    expect(page.get_by_role("button", name="Re-plan")).to_be_focused()
    for key in "Tab", "Escape", "Tab":
        page.keyboard.press(key)
    expect(page.locator(".broken button")).to_be_focused()
    type_into(page, 1, 0, 2.5)
    expect(page.locator(".toast")).to_contain_text("Use a whole number")

    paste(page, f"Product\tW1\tW2\tW3\tW4\r\n{VAN}\t1\t\t0\t2\r\nSedan\t8\t0\t0\t0\r\n")
    expect(cell(page, 0, 0)).to_have_text("8")
    assert fact(page, "Rules") == "All kept"
    assert lots(page).tolist() == [[8, 0, 0, 0], [1, 0, 0, 2]]
    pasted = partout.evaluate(problem, solved / "edit-2" / "schedule.csv", search=False)
    assert pasted.plan.lots.tolist() == lots(page).tolist()
    assert number(fact(page, "Profit")) == shown(pasted.profit)

    cell(page, 0, 0).click()
    cell(page, 1, 3).click(modifiers=["Shift"])
    press(page, "Unpin")
    cell(page, 0, 0).click()
    page.keyboard.press("p")
    expect(page.locator("[data-look~=pinned]")).to_have_count(1)
    press(page, "Re-plan around pins")
    expect(page.locator(".side")).to_contain_text("Re-planned around 1 pinned lot")
    replanned = lots(page)
    assert replanned[0, 0] == 8
    assert number(fact(page, "Profit")) > pasted.profit
    expect(page.locator("[data-look~=changed]")).to_have_count(int((replanned != pasted.plan.lots).sum()))

    page.reload()
    expect(page.locator("[data-look~=pinned]")).to_have_text("8")
    page.keyboard.press("ControlOrMeta+z")
    assert number(fact(page, "Profit")) == shown(pasted.profit)


def test_pasted_numbers_are_read_in_any_language_and_a_doubtful_one_is_refused(page):
    lots = {"1,200": 1200, "1 200": 1200, "1.200,00": 1200, "3,0": 3, "-": 0, "1.200": None, "-2": None, "2 cars": None}
    script = """async (texts) => {
        const { quantity } = await import("/static/scripts/cells.js");
        return texts.map((text) => (Number.isNaN(quantity(text, true)) ? null : quantity(text, true)));
    }"""
    assert page.evaluate(script, list(lots)) == list(lots.values())


def test_a_second_tab_is_brought_up_to_date_instead_of_overwriting(page, solved):
    go(page, "Edit")
    other = page.context.new_page()
    other.goto(page.url)
    untouched = cell(other, 1, 1).text_content()
    type_into(page, 0, 0, 7)
    expect(page.locator(".side")).to_contain_text("to 7")
    type_into(other, 1, 1, 5)
    expect(other.locator(".toast")).to_contain_text("changed in another tab")
    expect(cell(other, 0, 0)).to_have_text("7")
    expect(cell(other, 1, 1)).to_have_text(untouched)


def test_ask_what_if_and_see_the_bid_list_and_the_risk(page, solved, problem):
    go(page, "What if")
    page.get_by_label("Change").first.select_option("Sale prices")
    page.get_by_label("Of", exact=True).fill("Engin")
    press(page, "Compare with today")
    expect(page.locator(".faults")).to_contain_text('"Engine"')
    page.get_by_label("Of", exact=True).fill("Engine")
    press(page, "Compare with today")
    expect(page.locator(".finding")).to_contain_text("more")
    expect(page.locator(".results .chart").first.locator(".scatterlayer .trace")).to_have_count(2)
    assert partout.load(solved / "case-1").problem.sale_price.tolist() == [550, 40, 150]

    press(page, "Bid list")
    press(page, "Work out the bid list")
    expect(page.locator(".results")).to_contain_text(VAN)
    assert {row[0] for row in csv_rows(downloaded(page, "Download as CSV").read_bytes())[1:]} == {"Sedan", VAN}

    press(page, "Risk")
    press(page, "Test the plan")
    plan = partout.pick(partout.load(solved / "result-1"))
    risk = partout.stress(plan, partout.Uncertainty(demand_cv=0.3))
    expect(page.locator(".results")).to_contain_text(f"{risk.profit.mean:,.0f}")


def test_download_the_plan_as_edited(page, solved):
    go(page, "Edit")
    type_into(page, 0, 0, 30)
    go(page, "Download")
    page.get_by_role("link", name="Go to Edit").click()
    type_into(page, 0, 0, 7)
    profit = fact(page, "Profit")
    go(page, "Download")
    with downloaded(page, "Download the workbook").open("rb") as file:
        schedule = CalamineWorkbook.from_filelike(file).get_sheet_by_name("Schedule").to_python()
    assert ["Sedan", 7] in [row[:2] for row in schedule]
    assert profit in downloaded(page, "Download the report").read_text(encoding="utf-8").split("<script")[0]
    assert ["W1", "disassemble", "Sedan", "7"] in [
        row[1:5] for row in csv_rows(downloaded(page, "work orders").read_bytes())
    ]
    press(page, "Prepare the orders")
    assert any({"Sedan", "7"} <= set(row) for row in csv_rows(downloaded(page, "unbuild").read_bytes()))


def test_next_week_rolls_the_stock_and_shows_planned_against_actual(page, solved, tmp_path):
    go(page, "Edit")
    type_into(page, 0, 0, 5)
    cell(page, 1, 3).click()
    page.keyboard.press("p")
    go(page, "Next week")
    press(page, "Move on")
    expect(page.locator(".faults")).to_contain_text("No sales are given")
    cell(page, 0, 0).click()
    paste(page, "Door\t3\nEngine\t4\n")
    (tmp_path / "count.csv").write_text("part,counted\nDoor,15\n")
    page.get_by_label("Counted stock", exact=True).set_input_files(tmp_path / "count.csv")
    press(page, "Move on")
    title(page).to_have_text("How W1 went")
    expect(page.get_by_role("row", name="Wanted").first.locator("td")).to_have_text(["13", "7"])
    following = partout.read(solved.parent / "week-2" / "problem-1")
    assert following.periods == ("W2", "W3", "W4", "W5")
    assert following.initial_stock[:2].tolist() == [1, 15]
    assert np.isnan(following.firm).all()

    go(page, "Solve")
    press(page, "Solve")
    title(page).to_contain_text("Found")
    go(page, "Edit")
    expect(page.locator(".tabulator-header")).to_contain_text("W5")
