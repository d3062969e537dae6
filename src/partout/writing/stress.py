"""A stress test as `stress.json`, as a page of plots, and in the words and tables that the terminal shares."""

import json
from dataclasses import asdict
from typing import Any

from partout.analysis.risk.findings import Distribution, PartRisk, PeriodRisk, Risk
from partout.model.problem import Problem
from partout.model.uncertainty import describe
from partout.wording.numbers import amount, amounts, percent
from partout.wording.phrases import centre_names, counted, service_name, unit_share, weighted
from partout.writing import atomic
from partout.writing.report.page import Figure, Section, Table, bars_figure, figures_page

FILES = ("stress.json", "stress.html")
FORMAT_VERSION = 1

_PARTS_ON_PAGE = 15
_NOTABLE = 0.005
"""Fewer extra units lost than this would be shown as none."""


def save_stress(result: Risk, folder: atomic.Location) -> None:
    lead, sections = stress_sections(result)
    page = figures_page("Stress test", sections, lead=lead)
    contents = json.dumps(stress_data(result), indent=1, allow_nan=False) + "\n", page
    atomic.write_folder(folder, dict(zip(FILES, contents, strict=True)), kind="stress")


def stress_data(result: Risk) -> dict[str, Any]:
    plan = result.plan
    data: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "scenarios": result.scenarios,
        "seed": result.seed,
        "uncertainty": asdict(result.uncertainty) | {"own_scenarios": len(plan.problem.scenarios)},
        "plan": {"cost": plan.cost, "service_level": plan.service_level, "service_target": plan.service_target},
        "target": result.target,
        "chance_of_target": result.chance_of_target,
        "expected_service_level": result.expected_service_level,
        "expected_cost": result.expected_cost,
        "expected_costs": asdict(result.expected_costs),
        "chance_lot_cut": result.chance_lot_cut,
        "service_level": asdict(result.service_level),
        "cost": asdict(result.cost),
        "periods": [asdict(period) for period in result.periods],
        "parts": [asdict(part) for part in result.parts],
    }
    if result.revenue and result.profit:
        data["plan"] |= {"revenue": plan.revenue, "profit": plan.profit}
        data |= {"expected_revenue": result.expected_revenue, "expected_profit": result.expected_profit}
        data |= {"revenue": asdict(result.revenue), "profit": asdict(result.profit)}
    if plan.problem.centres:
        data["centres"] = [asdict(centre) for centre in result.centres]
    return data


def finding(result: Risk) -> str:
    earns = ""
    if profit := result.profit:
        earns = f"Its profit is {amount(result.plan.profit)} on the forecast, and {amount(profit.mean)} expected. "
    return (
        f"The plan serves {percent(result.plan.service_level)} of the forecast"
        f"{', counted by weight' * weighted(result.plan.problem)}, and can be expected to serve "
        f"{percent(result.expected_service_level)}. {earns}"
        f"Its chance of meeting {percent(result.target)} is {_chance(result.chance_of_target)}."
    )


def conditions(result: Risk) -> list[str]:
    problem = result.plan.problem
    sentences = [f"{counted(result.scenarios, 'scenario')}: {describe(problem, result.uncertainty)}."]
    if weighted(problem):
        wanted = (problem.scenario_demand.mean(axis=0) if problem.scenarios else problem.demand).sum()
        expected = max(1 - sum(part.expected_lost for part in result.parts) / (wanted or 1), 0)
        sentences.append(
            f"Of the units, whatever their weight, it serves {percent(unit_share(problem, result.plan.lost_sales))} "
            f"as forecast, and can be expected to serve {percent(expected)}."
        )
    if result.chance_lot_cut:
        sentences.append(
            f"In {_chance(result.chance_lot_cut)} of them a lot lacks stock or time. "
            "It is cut to the largest lot that can run, and not made up later."
        )
    return sentences


def spread_table(result: Risk, *, extremes: bool = True) -> Table:
    shown = slice(None) if extremes else slice(1, -1)

    def row(planned: float, expected: float, spread: Distribution) -> list[float]:
        return [planned, expected, *[spread.minimum, spread.p5, spread.median, spread.p95, spread.maximum][shown]]

    service = row(result.plan.service_level, result.expected_service_level, result.service_level)
    rows = [[service_name(result.plan.problem), *map(percent, service)]]
    for name in "revenue", "cost", "profit":
        if spread := getattr(result, name):
            rows.append([name, *amounts(row(getattr(result.plan, name), spread.mean, spread))])
    header = ["", "planned", "expected", *["lowest", "5th percentile", "median", "95th percentile", "highest"][shown]]
    return Table(header, rows, "One scenario in twenty falls below the 5th percentile, and one above the 95th.")


def risky_centres(result: Risk) -> Table:
    """No rows unless there are several work centres."""
    rows = [
        [name, amount(c.planned_overtime), amount(c.expected_overtime), _chance(c.chance_lot_cut)]
        for name, c in zip(centre_names(result.plan.problem), result.centres, strict=True)
    ]
    return Table(["centre", "planned overtime", "expected overtime", "lot cut"], rows if len(rows) > 1 else [])


def risky_periods(result: Risk, most: int) -> Table:
    periods = [period for period in result.periods if _period_at_risk(period)][:most]
    header = ["period", "planned service", "expected service", "planned overtime", "expected overtime", "lot cut"]
    rows = [
        [
            p.period,
            percent(p.planned_service_level),
            percent(p.expected_service_level),
            amount(p.planned_overtime),
            amount(p.expected_overtime),
            _chance(p.chance_lot_cut),
        ]
        for p in periods
    ]
    return Table(header, rows)


def risky_parts(result: Risk, most: int) -> Table:
    problem, parts = result.plan.problem, _parts_at_risk(result)[:most]
    header = ["part", "planned lost", "expected lost", "chance of losing more"]
    rows = [[p.part, amount(p.planned_lost), amount(p.expected_lost), _chance(p.chance_worse)] for p in parts]
    if (problem.weight != 1).any():
        header.append("weight")
        for row, part in zip(rows, parts, strict=True):
            row.append(amount(_weight(problem, part)))
    return Table(header, rows)


def _weight(problem: Problem, part: PartRisk) -> float:
    return float(problem.weight[problem.parts.index(part.part)])


def _period_at_risk(period: PeriodRisk) -> bool:
    more_overtime = period.expected_overtime - period.planned_overtime
    return max(period.extra_lost, more_overtime) > _NOTABLE or period.chance_lot_cut > 0


def _parts_at_risk(result: Risk) -> list[PartRisk]:
    return [part for part in result.parts if part.expected_lost - part.planned_lost > _NOTABLE]


def _chance(share: float) -> str:
    return "under 0.1%" if 0 < share < 0.001 else percent(share)


def stress_sections(result: Risk) -> tuple[str, list[Section]]:
    facts = [
        (f"Chance of meeting {percent(result.target)}", _chance(result.chance_of_target)),
        (f"Expected {service_name(result.plan.problem)}", percent(result.expected_service_level)),
        ("Expected cost", amount(result.expected_cost)),
    ]
    figures = [
        _histogram(result.service_level, "Service level", ".2~%", "target", result.target),
        _histogram(result.cost, "Cost", ",.2~f", "planned", result.plan.cost),
    ]
    if result.revenue and result.profit:
        facts += [("Expected revenue", amount(result.revenue.mean)), ("Expected profit", amount(result.profit.mean))]
        figures[1] = _histogram(result.profit, "Profit", ",.2~f", "planned", result.plan.profit)
    planned, expected = asdict(result.plan.costs), asdict(result.expected_costs)
    paid = [kind for kind in planned if planned[kind] or expected[kind]]
    kinds = [[kind.replace("_", " "), planned[kind], expected[kind]] for kind in paid]
    tables = [spread_table(result), Table(["kind of cost", "planned", "expected"], kinds)]
    title = f"Service and {'profit' if result.profit else 'cost'}"
    sections = [Section(title, conditions(result), facts=facts, figures=figures, tables=tables)]
    if (centres := risky_centres(result)).rows:
        sections.append(Section("Work centres", "Overtime is over all periods.", tables=[centres]))
    periods, parts = risky_periods(result, len(result.periods)), risky_parts(result, _PARTS_ON_PAGE)
    order = "Those that cost the most service beyond the plan come first."
    if periods.rows:
        sections.append(Section("Periods most at risk", order, figures=[_periods_figure(result)], tables=[periods]))
    if parts.rows:
        sections.append(Section("Parts most at risk", order, figures=[_parts_figure(result)], tables=[parts]))
    return finding(result), sections


def _histogram(spread: Distribution, name: str, numbers: str, mark: str, at: float) -> Figure:
    # A figure that never varies has one bar of no width, which would leave Plotly without a scale.
    least_width = (max(abs(spread.mean - at), abs(at) / 10) or 0.1) / 20
    ends = min(spread.mean, at) - 10 * least_width, max(spread.mean, at) + least_width
    bars = {
        "type": "bar",
        "x": [(low + high) / 2 for low, high, _ in spread.histogram],
        "y": [share for *_, share in spread.histogram],
        "width": [
            0.92 * (high - low) if len(spread.histogram) > 1 else least_width for low, high, _ in spread.histogram
        ],
        "name": "scenarios",
        "hovertemplate": f"%{{y:.1%}} of scenarios near %{{x:{numbers}}}<extra></extra>",
    }
    top = 1.05 * max(share for *_, share in spread.histogram)
    line = {
        "x": [at, at],
        "y": [0, top],
        "mode": "lines",
        "name": mark,
        "line": {"dash": "dash"},
        "hovertemplate": f"{mark} %{{x:{numbers}}}<extra></extra>",
    }
    layout = {
        "title": f"{name} over the scenarios",
        "showlegend": True,
        "xaxis": {"title": {"text": name}, "tickformat": numbers, "range": None if len(spread.histogram) > 1 else ends},
        "yaxis": {"title": {"text": "Share of scenarios"}, "tickformat": ".1~%"},
    }
    return {"data": [bars, line], "layout": layout}


def _periods_figure(result: Risk) -> Figure:
    by_name = {period.period: period for period in result.periods}
    periods = [by_name[name] for name in result.plan.problem.periods]
    levels = {
        "expected": [period.expected_service_level for period in periods],
        "planned": [period.planned_service_level for period in periods],
    }
    data = [{"x": list(result.plan.problem.periods), "y": y, "name": name} for name, y in levels.items()]
    layout = {
        "title": "Service level by period",
        "showlegend": True,
        "yaxis": {"title": {"text": "Service level"}, "tickformat": ".1~%"},
    }
    return {"data": data, "layout": layout}


def _parts_figure(result: Risk) -> Figure:
    problem, parts = result.plan.problem, _parts_at_risk(result)[:_PARTS_ON_PAGE][::-1]
    points = 100 / (problem.weighted_demand or 1)
    return bars_figure(
        "Service lost beyond the plan's, on average",
        "Points of service level",
        [part.part for part in parts],
        [points * _weight(problem, part) * (part.expected_lost - part.planned_lost) for part in parts],
        hovertemplate="%{y}: %{x:.3~r} points<extra></extra>",
    )
