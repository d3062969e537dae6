"""Costing the planner's own schedule, however it is laid out."""

import zipfile
from dataclasses import replace

import numpy as np
import pytest
import xlsxwriter
from plants import awkward, plant, pumps, some_front, some_plans
from problems import ADDITIONS, cheapest, every_plan, random_problem

import partout
from partout.model.errors import InputError
from partout.model.front import assemble
from partout.reading.findings import InputWarning

YARD = plant(
    {"pump": {"seal": 2}, "007": {"fan": 1}}, {"seal": [4, 2], "fan": [0, 1]}, disposal_cost={"seal": 1}, unit_cost=1
)
LOTS = [[3, 1], [0, 1200]]


def own(problem, schedule, **more):
    return partout.evaluate(problem, schedule, search=False, **more).plan


def saved(tmp_path, text, name="mine.csv"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


@pytest.mark.parametrize(
    "text",
    [
        "product,W1,W2\npump,3,1\n007,,1200\n",
        "Our schedule\n\nItem;Week 2;Week 1;Total\nPUMP;1;3;4\n7;1200;-;1200\nTotal;1201;3;1204\n",
        ",W1,W2\npump,3,1\n007,0,1200\n",
        "SKU,Week,Qty,Note\npump,1,2,rush\npump,1,1,\npump,2,1,\n007,2,1200,\n",
        "period,pump,007,total,note\nW1,3,,3,fine\nW2,1,1200,1201,\nTotal,4,1200,1204,\n",
        "action,item,W1,W2\nDisassemble,pump,3,1\ndisassemble,007,0,1200\nscrap,seal,0,0\n",
    ],
    ids=["wide", "as typed", "empty corner", "long", "periods down", "actions"],
)
def test_each_layout_gives_the_same_lots(tmp_path, text):
    """Planners have their own habits."""
    assert own(YARD, saved(tmp_path, text)).lots.tolist() == LOTS


@pytest.mark.parametrize(
    "schedule",
    [
        {"pump": [3, 1], "007": np.array([0, 1200])},
        {"pump": {"W1": 3, "W2": 1}, "007": {"W2": 1200}},
        {"product": ["pump", "007"], "W1": [3, None], "W2": [1, 1200]},
        [{"product": "007", "W2": 1200}, {"product": "pump", "W1": 3, "W2": 1}],
        np.array(LOTS),
        LOTS,
        partout.Plan.of(replace(YARD, products=YARD.products[::-1]), LOTS[::-1]),
    ],
)
def test_schedules_in_python(schedule):
    """A plan of another problem is matched by name, not by position."""
    plan = own(YARD, schedule, disposals={"seal": [2, 0]})
    assert (plan.lots.tolist(), plan.disposals.tolist()) == (LOTS, [[2, 0], [0, 0]])


@pytest.mark.parametrize("problem", [random_problem(5, ADDITIONS), awkward(), awkward(True)], ids=["all", "a", "b"])
def test_our_own_files_read_back_unchanged(tmp_path, problem):
    """With fractional disposals, and with names that look like formulas, numbers, errors and totals."""
    front = some_front(problem)
    assert front[-1].disposals.any()
    partout.save(front, tmp_path)
    for number in (1, len(front)):
        plan = front[number - 1]
        partout.save(plan, tmp_path)
        for name, more in ("plan.xlsx", {}), ("work-orders.csv", {}), ("schedules.csv", {"plan": number}):
            again = own(problem, tmp_path / name, **more)
            assert again.lots.tolist() == plan.lots.tolist()
            # All of these disposals are in the last period, so whole units for the floor are just rounded down.
            disposals = np.floor(plan.disposals + 1e-9) if name == "work-orders.csv" else plan.disposals
            np.testing.assert_allclose(again.disposals, disposals, rtol=1e-15)


def test_an_edit_in_the_workbook_counts(tmp_path):
    """The cell is read, not the total beside it or the figures in the summary."""
    partout.save(some_plans(pumps())[-1], tmp_path / "plan.xlsx")
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as old, zipfile.ZipFile(tmp_path / "edited.xlsx", "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b'<v>3</v></c><c r="C2"', b'<v>7</v></c><c r="C2"'))
    assert own(pumps(), tmp_path / "edited.xlsx").lots.tolist() == [[7, 2]]


def test_which_sheet_is_never_guessed(tmp_path):
    """One sheet is the schedule whatever its name; of two, neither is."""
    for names in ["Sheet1"], ["Notes", "Schedule"], ["March", "April"]:
        with xlsxwriter.Workbook(tmp_path / f"{names[0]}.xlsx") as book:
            for lot, name in enumerate(names, 1):
                sheet = book.add_worksheet(name)
                sheet.write_row(0, 0, ["product", "W1", "W2"])
                sheet.write_row(1, 0, ["pump", lot, 0])
    assert own(pumps(), tmp_path / "Sheet1.xlsx").lots.tolist() == [[1, 0]]
    assert own(pumps(), tmp_path / "Notes.xlsx").lots.tolist() == [[2, 0]]
    with pytest.raises(InputError, match='Name that sheet "Schedule"'):
        own(pumps(), tmp_path / "March.xlsx")


def test_every_fault_is_named_with_its_cell(tmp_path):
    """All at once, so that one round of mending is enough."""
    text = (
        "item,period,quantity,action\npmup,W1,1,lot\npump,W9,1,lot\npump,W1,#REF!,lot\npump,W1,-1,lot\npump,W1,1,sell\n"
    )
    with pytest.raises(InputError, match='Did you mean "pump"') as caught:
        own(YARD, saved(tmp_path, text))
    places = [(fault.row, fault.column) for fault in caught.value.faults]
    assert places == [(2, "item"), (3, "period"), (4, "quantity"), (5, "quantity"), (6, "action")]


def test_several_plans_are_never_added_up(tmp_path):
    """schedules.csv holds a whole front."""
    partout.save(some_front(pumps()), tmp_path)
    with pytest.raises(InputError, match="--plan"):
        own(pumps(), tmp_path / "schedules.csv")
    with pytest.raises(InputError, match="no plan 9"):
        own(pumps(), tmp_path / "schedules.csv", plan=9)


def test_a_plan_that_does_nothing_can_be_chosen_wherever_it_stands(tmp_path):
    """Binning the stock is cheaper than selling it, so here the idle plan is the last."""
    problem = pumps(initial_stock=6, disposal_cost=0)
    plans = [partout.Plan.of(problem, 0, [[2, 0], [3, 0]]), partout.Plan.of(problem, 0)]
    partout.save(assemble(problem, "exact", plans, None), tmp_path)
    assert [own(problem, tmp_path / "schedules.csv", plan=k).cost for k in (1, 2)] == [0, 6]


def test_plan_numbers_may_be_stored_as_decimals(tmp_path):
    """A data frame or a spreadsheet may write 2 as 2.0."""
    text = "plan,period,item,quantity\n1.0,W1,pump,1\n2.0,W1,pump,3\n2,W2,pump,2\n"
    assert own(pumps(), saved(tmp_path, text), plan=2).lots.tolist() == [[3, 2]]


def test_due_dates_earn_a_warning_where_there_are_lead_times(tmp_path):
    """An ERP lists orders by when they are due, and a schedule by when they start."""
    with pytest.warns(InputWarning, match="in which a lot starts"):
        own(pumps(lead_time=1), saved(tmp_path, "product,due date,qty\npump,W2,3\n"))


@pytest.mark.parametrize("schedule", [None, 3, {"pump": 3}, {"pump": [1]}, np.zeros((3, 3)), np.full((2, 2), np.nan)])
def test_what_is_no_schedule_is_refused(schedule):
    """With a message, not a traceback."""
    with pytest.raises(InputError):
        own(YARD, schedule)


def test_every_broken_rule_is_listed():
    """Half a pump, more than arrive, more than there is time for, and a part that has no bin."""
    problem = plant({"pump": {"seal": 2}}, {"seal": [4, 2]}, supply={"pump": [2, 0]}, capacity=[9, 1])
    evaluation = partout.evaluate(problem, {"pump": [0.5, 3]}, disposals={"seal": [0, 1]})
    found = {(breach.rule, breach.period, breach.amount) for breach in evaluation.breaches}
    assert found == {
        ("whole lots", "W1", 0.5),
        ("stock", "W2", 1.5),
        ("capacity", "W2", 2),
        ("not disposable", "W2", 1),
    }
    assert (evaluation.plan, evaluation.saving) == (None, None)


@pytest.mark.parametrize("lots", [[3, 2], [5, 0], [1, 1], [0, 0], [9, 9]])
def test_the_saving_is_that_of_the_optimum(lots):
    """Against brute force. An optimal schedule saves exactly 0."""
    evaluation = partout.evaluate(pumps(), {"pump": lots})
    optimum = cheapest(every_plan(pumps(), 6), evaluation.service_level)
    assert evaluation.saving == pytest.approx(evaluation.cost - optimum)
    assert evaluation.best.service_level >= evaluation.service_level
