"""Planned against actual, as tables for the terminal and for pages."""

import numpy as np

from partout.model.arrays import Floats
from partout.model.costing import Outcome
from partout.planning.advance import Advance
from partout.wording.numbers import amount, percent
from partout.wording.phrases import counted, listed, service_name
from partout.writing.report.page import Section, Table

_MOST_ROWS = 8


def advance_sections(step: Advance) -> tuple[str, list[Section]]:
    """The finding in a sentence or two, and the tables that have something to show."""
    problem, planned, actual = step.problem, step.planned, step.actual
    lead = (
        f"In {listed(step.periods, 3)}, {service_name(problem)} was {percent(actual.service_level)}, against "
        f"{percent(planned.service_level)} planned."
    )
    if len(problem.served_periods) > len(step.periods) and problem.served_demand.any():
        running = problem.served_sales.sum() / problem.served_demand.sum()
        lead += f" Over the {counted(len(problem.served_periods), 'period')} so far it is {percent(running)}."
    figures = _figures(step, planned, step.planned_lots), _figures(step, actual, step.actual_lots)
    rows = [[name, *(column[name] for column in figures)] for name in figures[0]]
    wanted = [(outcome.sold + outcome.lost).sum(axis=1) for outcome in (planned, actual)]
    lots = step.planned_lots.sum(axis=1), step.actual_lots.sum(axis=1)
    differences = {
        "Demand that strayed most": _largest(["Part", "Expected", "Wanted"], problem.parts, *wanted),
        "Lots that differed": _largest(["Product", "Planned", "Run"], problem.products, *lots),
        "Counts that differed": _largest(
            ["Part", "On the books", "Counted"], problem.parts, actual.stock[:, -1], problem.initial_stock
        ),
    }
    sections = [Section("Planned against actual", tables=[Table(["", "Planned", "Actual"], rows)])]
    sections += [Section(title, tables=[table]) for title, table in differences.items() if table.rows]
    return lead, [*sections, Section("The next problem", step.notes)]


def _figures(step: Advance, outcome: Outcome, lots: Floats) -> dict[str, str]:
    stock = step.problem.initial_stock if outcome is step.actual else outcome.stock[:, -1]
    units = {
        "Taken apart": lots,
        "Wanted": outcome.sold + outcome.lost,
        "Sold": outcome.sold,
        "Stock at the end": stock,
    }
    figures = {name: amount(round(float(values.sum()), 1)) for name, values in units.items()}
    figures |= {
        service_name(step.problem).capitalize(): percent(outcome.service_level),
        "Cost": amount(outcome.costs.total),
    }
    if step.problem.priced:
        figures |= {"Revenue": amount(outcome.revenue), "Profit": amount(outcome.revenue - outcome.costs.total)}
    return figures


def _largest(header: list[str], names: tuple[str, ...], before: Floats, after: Floats) -> Table:
    change = abs(after - before)
    order = np.argsort(-change, kind="stable")[: int((change > 0.005).sum())]
    caption = f"The {_MOST_ROWS} largest of {len(order):,}." if len(order) > _MOST_ROWS else ""
    return Table(header, [[names[k], amount(before[k]), amount(after[k])] for k in order[:_MOST_ROWS]], caption)
