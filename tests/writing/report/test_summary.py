"""The sentences of the report. A manager acts on them, so each claim is checked against figures worked out by hand."""

from dataclasses import replace

import pytest
from plants import pumps

from partout.analysis.choice import pick
from partout.model.front import Cause, Ceiling, assemble
from partout.model.plan import Plan
from partout.writing.report.summary import summarise

PUMPS = pumps()
# Of 11 units wanted: none for 0; 6 for one setup; all for one setup and 6 + 2 + 4 held; all for two and 2 + 4 held.
NONE, SOME, ONE_LOT, LOT_FOR_LOT = (Plan.of(PUMPS, [lots]) for lots in ([0, 0], [2, 0], [5, 0], [3, 2]))


def words(plans, recommended, rule=None, **changes):
    front = replace(assemble(PUMPS, "decomposition", plans, None), **changes)
    summary = summarise(front, front[recommended], rule)
    texts = [summary.headline, *summary.reasons, *summary.warnings, summary.top_end, *summary.causes]
    return " ".join(filter(None, texts))


def test_the_knee_is_set_against_the_fullest_plan_and_reverse_mrp():
    """The saving is that of the plan with the rule's service, not that of the knee, which serves less."""
    assert words([NONE, SOME, ONE_LOT], 1, LOT_FOR_LOT) == (
        "The knee of the curve gives 54.5% service at a cost of 10. Going on to 100.0% would cost 2.2 times as much. "
        "Reverse MRP, the lot-for-lot rule, serves 100.0% for 26; a plan here serves as much for 15.3% less. "
        "Beyond the knee, a point of service costs more than the average point. "
        "Whether it pays is not known: give the parts a sale_price to get the most profitable plan."
    )


@pytest.mark.parametrize(
    ("plans", "rule", "ending"),
    [
        ([SOME], LOT_FOR_LOT, "no plan here serves as much."),
        ([LOT_FOR_LOT], LOT_FOR_LOT, "as much for the same cost."),
        ([LOT_FOR_LOT], ONE_LOT, "the nearest plan here serves 100.0% for 26."),
        ([ONE_LOT], NONE, "the nearest plan here serves 100.0% for 22."),
    ],
)
def test_no_saving_is_claimed_without_one(plans, rule, ending):
    """A cheaper plan with less service is no saving, and neither is a dearer one."""
    assert words(plans, 0, rule).endswith(ending)


@pytest.mark.parametrize(
    ("upper_bound", "claim"),
    [
        (6 / 11, "54.54%, and it is proven that no plan serves more."),
        (0.6004, "54.54%. That limit is not proven, but no plan serves more than 60.1%."),
        (1.0, "54.54%. That limit is not proven."),
    ],
)
def test_top_end_says_what_is_proven(upper_bound, claim):
    """A limit is called proven only if it is, and a bound is rounded so that it stays true."""
    ceiling = Ceiling(6 / 11, upper_bound, (Cause("supply", ("pump",), "Too few pumps."),))
    text = words([SOME], 0, ceiling=ceiling, unreached=(0.9, 0.995))
    assert "No plan here reaches 90% and 99.5% service." in text
    assert text.endswith(f"The highest service found is {claim} Too few pumps.")


def test_interruption_and_proof_are_stated_only_when_they_apply():
    """A reader who was not at the terminal has no other way to know."""
    assert "interrupted" in words([SOME], 0, stopped="interrupted")
    assert "It is at most 25.0% above optimal." in words([replace(SOME, lower_bound=8.0)], 0)
    assert words([SOME], 0) == "This plan gives 54.5% service at a cost of 10."


def test_with_prices_the_most_profitable_plan_is_recommended():
    """At 1 a seal and 2 a shaft, 2 pumps earn 8 for a setup of 3, and 5 earn 16 for that and 12 of holding."""
    plans = [Plan.of(pumps(sale_price=[1, 2], setup_cost=3), [lots]) for lots in ([2, 0], [5, 0])]
    front = assemble(plans[0].problem, "decomposition", plans, None)
    summary = summarise(front, pick(front), None)
    assert summary.headline == "The recommended plan earns 5 at 54.5% service."
    assert summary.reasons == ("Revenue is 8 and cost 3.", "Going on to 100.0% gives up 4 of profit.")


def test_a_promise_is_told_from_the_service_that_it_takes_now():
    """Catching up on the past can take more than the level that was asked for."""
    front = replace(assemble(PUMPS, "decomposition", [SOME], [0.4]), settings={"rolling": True})
    assert summarise(front, front[0], None).reasons == ("It is planned to keep to 40% over time.",)


def test_gain_from_planning_for_uncertainty():
    """Expected figures lead, and the gain is taken at equal expected service: 12 against 16, halfway from 8 to 24."""
    plan = replace(SOME, expected_service_level=0.5, expected_cost=12.0)
    text = words([plan], 0, forecast_only=((0.4, 8.0), (0.6, 24.0)))
    assert text.startswith("This plan gives 50.0% expected service at an expected cost of 12. It costs 25.0% less")
