"""`advance`: from a plan and what really happened, the problem of the periods to come."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np

from partout.analysis.forecasting import without_forecast
from partout.model.arrays import Floats
from partout.model.costing import Outcome, simulate
from partout.model.errors import Fault, InputError
from partout.model.plan import Plan
from partout.model.problem import Problem
from partout.planning.replanning.horizon import extended, moved_on, within
from partout.reading.actuals import read_lots, read_sales, read_stock
from partout.reading.findings import Findings
from partout.wording.numbers import percent
from partout.wording.phrases import listed


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Advance:
    """The next problem, and the periods that passed, as planned and as they were."""

    problem: Problem
    periods: tuple[str, ...]
    planned: Outcome
    """Over just those periods, like `actual`."""
    actual: Outcome
    """Its stock is that of the books. Where stock was counted, `problem.initial_stock` has the count."""
    planned_lots: Floats
    """Shape (products, periods), like `actual_lots`."""
    actual_lots: Floats
    notes: tuple[str, ...]
    """What was assumed of the periods that were added."""

    def __repr__(self) -> str:
        return f"<Advance: past {listed(self.periods)}, service {percent(self.actual.service_level)}>"


def advance(
    plan: Plan, sales: Any, *, periods: int | None = None, lots: Any = None, stock: Any = None, freeze: int = 0
) -> Advance:
    """Move a plant on by one period or more. The next problem has as many periods as the plan's.

    Args:
        plan: The plan that was chosen.
        sales: What was wanted of each part, with the requests that could not be met. Like `lots` and `stock`, it is
            a file, a data frame, a list of rows, an array, or a mapping from each name to a number or a row.
        periods: How many have passed. By default, as many as `sales` covers.
        lots: The lots that were run, if not those of the plan. A product that is not named was not opened.
        stock: The stock counted at the end. A part that is not named keeps the stock of the books.
        freeze: Make the plan's lots firm in so many of the next periods.
    """
    if not isinstance(plan, Plan):
        raise InputError(f"Expected a Plan, not {type(plan).__name__}. Choose one with partout.pick.")
    problem, findings = plan.problem, Findings()
    horizon = len(problem.periods)
    if periods is not None and not (isinstance(periods, Integral) and 1 <= periods <= horizon):
        raise InputError(f"The periods to move on by must be a whole number from 1 to {horizon}; got {periods!r}.")
    wanted = read_sales(sales, problem, periods, findings)
    count = wanted.shape[1]
    if not (isinstance(freeze, Integral) and 0 <= freeze <= horizon - count):
        raise InputError(f"The periods to freeze must be a whole number from 0 to {horizon - count}; got {freeze!r}.")
    planned = plan.lots.astype(np.float64)
    run, scrapped = (None, None) if lots is None else read_lots(lots, problem, count, findings)
    counted = None if stock is None else read_stock(stock, problem, findings)
    findings.raise_faults()

    later = planned[:, count:] if run is None else np.zeros((len(planned), 0))
    run = planned[:, :count] if run is None else run
    actual = carried_out(problem, run, later, plan.disposals[:, :count] if scrapped is None else scrapped, wanted)
    for breach in actual.breaches:
        if breach.rule == "whole lots":
            findings.fault(Fault(str(breach), "Correct the lots that were run."))
        elif breach.rule == "stock":
            findings.doubt(Fault(str(breach), "Its stock is taken as 0. Check the lots, or count the stock."))

    bare = without_forecast(problem)
    following = moved_on(extended(bare, count), run, actual, wanted)
    if counted is not None:
        following = replace(following, initial_stock=np.where(np.isnan(counted), following.initial_stock, counted))
    following = _frozen(following, planned[:, count : count + freeze], findings)
    findings.settle()
    return Advance(
        problem=following,
        periods=problem.periods[:count],
        planned=carried_out(problem, planned[:, :count], planned[:, count:], plan.disposals[:, :count], None),
        actual=actual,
        planned_lots=planned[:, :count],
        actual_lots=run,
        notes=_notes(bare, following.periods[-count:]),
    )


def carried_out(problem: Problem, lots: Floats, later: Floats, disposals: Floats, wanted: Floats | None) -> Outcome:
    """The first periods, which `lots` cover. What was `wanted` in them is served before anything is disposed of.

    Without `wanted`, the problem's own demand is served from what the disposals leave. Sales leave the stock that the
    `later` lots need.
    """
    count = lots.shape[1]
    demand = problem.demand[:, :count] if wanted is None else wanted
    if later.any() and (problem.stock_part >= 0).any():
        ahead = [(0, 0), (0, later.shape[1])]
        whole = within(problem, 0, count + later.shape[1], demand=np.pad(demand, ahead))
        outcome = simulate(whole, np.hstack([lots, later]), np.pad(disposals * (wanted is None), ahead))
        servable, spare = outcome.sold[:, :count], outcome.stock
    else:
        servable = demand
        spare = simulate(within(problem, 0, count, demand=demand), lots).stock
    if wanted is not None:
        spare = np.minimum.accumulate(spare[:, ::-1], axis=1)[:, ::-1][:, :count]
        disposals = np.diff(np.minimum(disposals.cumsum(axis=1), spare), axis=1, prepend=0)
    now = within(problem, 0, count, demand=servable)
    done = simulate(now, lots, disposals)
    lost, total = demand - done.sold, float(problem.weight @ demand.sum(axis=1))
    return replace(
        done,
        lost=lost,
        costs=replace(done.costs, lost_sale=float(problem.lost_sale_cost @ lost.sum(axis=1))),
        service_level=done.service_level * now.weighted_demand / total if total else 1.0,
    )


def _frozen(problem: Problem, lots: Floats, findings: Findings) -> Problem:
    """With `lots` firm in the first periods, but for those that the stock no longer allows."""
    count, firm = lots.shape[1], problem.firm.copy()
    firm[:, :count] = lots
    while count:
        short = [
            b for b in simulate(within(problem, 0, count), np.nan_to_num(firm[:, :count])).breaches if b.rule == "stock"
        ]
        loose = np.zeros(firm.shape, np.bool_)
        for breach in short:
            takers = problem.stock_part == problem.parts.index(breach.name)
            loose[takers, problem.periods.index(breach.period) : count] = True
        if not (loose := loose & (firm > 0)).any():
            break
        firm[loose] = np.nan
        names = listed([f'"{problem.products[k]}"' for k in np.flatnonzero(loose.any(axis=1))])
        findings.doubt(Fault(f"Some lots of {names} are not frozen, since too little is now in stock to run them."))
    return replace(problem, firm=firm)


def _notes(problem: Problem, added: tuple[str, ...]) -> tuple[str, ...]:
    new = listed(added, 3)
    notes = [f"Added {new}, with the usual hours."]
    if problem.demand.any():
        notes.append(f"Demand in {new} is each part's recent average: put in your own figures.")
    else:
        notes.append("Demand is left blank, so that it is forecast anew from the longer history.")
    if problem.supply.any():
        notes.append(f"Nothing is known to arrive in {new}: add the supply that you expect.")
    return tuple(notes)
