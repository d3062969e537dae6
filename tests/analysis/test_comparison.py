"""Comparing fronts, on a problem small enough to cost by hand."""

from dataclasses import replace

import pytest

import partout
from partout import InputError, Plan, Problem
from partout.cli import main
from partout.model.front import assemble

PROBLEM = Problem(
    products=["pump"],
    parts=["seal"],
    periods=["W1", "W2"],
    setup_cost=10,
    operation_time=1,
    unit_cost=1,
    holding_cost=4,
    yield_product=[0],
    yield_part=[0],
    yield_quantity=[1],
    demand=[[5, 5]],
)


def front(*schedules, problem=PROBLEM, method="exact"):
    return assemble(problem, method, [Plan.of(problem, [lots]) for lots in schedules], None, keep_all=True)


GOOD = front([0, 0], [5, 0], [5, 5])
"""0% for 0, 50% for 15 and 100% for 30."""
POOR = front([8, 0], method="nsga2")
"""80% for 30."""


def test_cost_range_and_hypervolume_are_right():
    """Worked by hand: the box is 1 by 33, and the fronts dominate rectangles of it."""
    comparison = partout.compare(GOOD, POOR, service=[0.5, 0.8, 1])
    good, poor = comparison.scores
    assert comparison.reference_cost == pytest.approx(33)
    assert good.hypervolume == pytest.approx((0.5 * 18 + 0.5 * 3) / 33)
    assert poor.hypervolume == pytest.approx(0.8 * 3 / 33)
    assert (good.name, good.costs, good.excesses) == ("exact", (15, 30, 30), (0, 0, 0))
    assert (poor.costs, poor.excesses, poor.worst_excess) == ((30, 30, None), (1, 0, None), 1)
    assert (poor.lowest_service, poor.highest_service) == (0.8, 0.8)


def test_with_prices_profits_are_compared(tmp_path):
    """At 5 a seal: 10 for half, and 20 for all; one lot of 8 earns 40 - 30, which is half of the best profit less."""
    priced = replace(PROBLEM, sale_price=5)
    comparison = partout.compare(
        front([5, 0], [5, 5], problem=priced), front([8, 0], problem=priced), names=["good", "poor"], service=[0.5, 1]
    )
    good, poor = comparison.scores
    assert (good.profits, good.costs, good.excesses) == ((20, 20), (30, 30), (0, 0))
    assert (poor.profits, poor.excesses) == ((10, None), (0.5, None))
    assert partout.compare(front([8, 0], problem=priced), front([9, 0], problem=priced)).levels == (0.8, 0.9)
    assert good.hypervolume > poor.hypervolume > 0
    comparison.save(tmp_path)
    page = (tmp_path / "comparison.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("Profit at equal service", "10 (-50%)", "50 - 30", "is most profitable"))


def test_levels_are_those_that_all_were_solved_for():
    """A front must not be judged at a level that it was never asked about."""
    one, other = replace(GOOD, settings={"service": [0.5, 0.75]}), replace(POOR, settings={"service": [0.75, 0.8]})
    assert partout.compare(one, other, GOOD).levels == (0.75,)
    assert len(partout.compare(GOOD, POOR).levels) == 10


def test_expected_figures_are_never_set_against_forecast_ones():
    """They measure different things, so they are used only when every front has them."""
    hedged = replace(POOR, plans=(replace(POOR[0], expected_cost=50.0, expected_service_level=0.7),))
    assert partout.compare(hedged, GOOD).scores[0].points == ((0.8, 30),)
    assert partout.compare(hedged, hedged).scores[0].points == ((0.7, 50),)


def test_free_plans_divide_by_nothing(tmp_path):
    """The cheapest plan of all often costs 0."""
    comparison = partout.compare(GOOD, POOR, service=0)
    assert [score.excesses for score in comparison.scores] == [(0,), (float("inf"),)]
    comparison.save(tmp_path / "page.html")
    assert partout.compare(front([0, 0]), front([0, 0])).scores[0].hypervolume == 0


@pytest.mark.parametrize(
    ("fronts", "names", "words"),
    [
        ([GOOD], None, "two or more"),
        ([GOOD, "folder"], None, "two or more"),
        ([GOOD, POOR], ["one"], "one name"),
        ([GOOD, front([5, 5], problem=replace(PROBLEM, demand=6))], None, "different problems: they differ in demand"),
        ([GOOD, front([5, 5], problem=replace(PROBLEM, parts=["o-ring"]))], None, "differ in the parts"),
    ],
)
def test_what_cannot_be_compared_is_refused(fronts, names, words):
    """Costs of different problems would give a confident, meaningless verdict."""
    with pytest.raises(InputError, match=words):
        partout.compare(*fronts, names=names)


@pytest.mark.parametrize(("out", "page"), [("page.html", "page.html"), ("plots", "plots/comparison.html")])
def test_the_command_prints_and_plots(tmp_path, capsys, out, page):
    """From result folders to the terminal and the page, with the folders' names as they are."""
    folders = [tmp_path / "[red]good", tmp_path / "poor"]
    for saved, folder in zip((GOOD, POOR), folders, strict=True):
        partout.save(saved, folder)
    with pytest.raises(SystemExit, match="0"):
        main(["compare", *map(str, folders), "--out", str(tmp_path / out)])
    for text in (capsys.readouterr().out, (tmp_path / page).read_text(encoding="utf-8")):
        assert all(words in text for words in ("[red]good", "0.3182", "30 (2.0x)", "not reached", "10 of the 10"))
