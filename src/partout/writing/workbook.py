"""One plan as a workbook. `reading.schedule` reads its Schedule and Disposals sheets back, edited or not."""

import io
import math
from typing import Any

import numpy as np
import xlsxwriter

from partout.analysis.shortages import Explanation
from partout.analysis.tables import has_fractions, load_table, whole_disposals
from partout.model.arrays import Floats
from partout.model.plan import Plan, rounded_down
from partout.reading.schedule import EXACT_DISPOSALS
from partout.wording.numbers import percent
from partout.wording.phrases import (
    centre_names,
    counted,
    guarantee,
    headline,
    service_name,
    unit_share,
    weighted,
    weights_note,
)
from partout.writing.cells import sheet_text
from partout.writing.labels import cost_labels
from partout.writing.sheets import INK, MUTED, PERCENT, RULE, WARM, WHOLE, Sheet, number_format

_SURPLUS_IN_SUMMARY = 5
_CHART_ROWS = 17
_LINE = 80
"""Characters of the headline that fit across the summary."""


def workbook_bytes(explanation: Explanation, *, interrupted: bool = False) -> bytes:
    """The workbook of the plan that is explained."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        plan = explanation.plan
        book.set_properties(
            {"title": f"Disassembly plan for {percent(plan.service_level)} {service_name(plan.problem)}"}
        )
        _summary(book, explanation, interrupted)
        _schedule(book, plan)
        _load(book, explanation)
        _stock(book, explanation)
        _shortages(book, explanation)
        _disposals(book, plan, whole_disposals(plan), "Disposals", "Units to dispose of")
        _surplus(book, explanation)
        if plan.problem.priced:
            _revenue(book, explanation)
        if has_fractions(plan):
            _disposals(book, plan, plan.disposals, EXACT_DISPOSALS, "Disposals before rounding to whole units")
    return file.getvalue()


def _summary(book: Any, explanation: Explanation, interrupted: bool) -> None:
    plan, problem = explanation.plan, explanation.plan.problem
    sheet = Sheet(book, "Summary")
    sheet.grid.hide_gridlines(2)
    sheet.grid.set_row(0, 26)
    sheet.grid.set_row(1, 18)
    sheet.grid.set_column(0, 0, 44)
    sheet.grid.set_column(1, 2, 20)
    sheet.put(0, 0, "Disassembly plan", bold=True, font_size=16, font_color=INK)
    sentence = f"{headline(plan)}."
    sheet.put(1, 0, sentence, font_size=12)
    if len(sentence) > _LINE:
        sheet.grid.set_row(1, 18 * math.ceil(len(sentence) / _LINE))
        sheet.grid.merge_range(1, 0, 1, 2, sentence, sheet.style(font_size=12, text_wrap=True))
    span = f"{counted(len(problem.periods), 'period')}, {problem.periods[0]} to {problem.periods[-1]}"
    firm = " Firm lots are boxed in the Schedule sheet." * bool(np.isfinite(problem.firm).any())
    sheet.put(2, 0, f"{counted(int(np.count_nonzero(plan.lots)), 'lot')} over {span}.{firm}", font_color=MUTED)
    if interrupted:
        sheet.put(3, 0, "The search was interrupted: a full search may find a better plan.", bold=True, font_color=WARM)

    costs = {name: cost for kind, name in cost_labels(problem).items() if (cost := getattr(plan.costs, kind))}
    paid = sum(cost for cost in costs.values() if cost > 0)
    lost = {cause.capitalize(): units for cause, units in explanation.totals.items() if units}
    surplus = [(left.part, left.units, left.holding_cost) for left in explanation.surplus(_SURPLUS_IN_SUMMARY)]
    blocks: dict[tuple[str, str, str], list[tuple[str, Any, Any]]] = {
        ("The plan", "", ""): _key_figures(explanation),
        ("What it costs", "Cost", "Share"): [
            (name, cost, _Share(cost / paid) if cost > 0 else "earned") for name, cost in costs.items()
        ],
        ("Work centres", "Load", "Overtime"): _by_centre(explanation) if problem.centres else [],
        ("Why demand is lost", "Units", "Share"): [
            (cause, units, _Share(units / plan.lost_sales)) for cause, units in lost.items()
        ],
        ("Dearest surplus: find a buyer or a bin", "Units left", "Holding cost"): [row for row in surplus if row[2]],
    }
    row = 4
    for labels, lines in blocks.items():
        if not lines:
            continue
        sheet.header(row, labels)
        columns = [np.array([line[k] for line in lines if type(line[k]) is float]) for k in range(3)]
        for line in lines:
            row += 1
            for column, value in enumerate(line):
                look = {"bottom": 1, "bottom_color": RULE, "align": "right" if column else "left"}
                if isinstance(value, float | int):
                    look["num_format"] = (
                        PERCENT if isinstance(value, _Share) else number_format(columns[column] if labels[1] else value)
                    )
                sheet.put(row, column, value, **look)
        row += 2
    notes = [
        "To use a change, edit the Schedule or Disposals sheet and run: partout pick RESULT --schedule THIS-FILE",
        weights_note(problem),
        f"Disposals are rounded down to whole units. Costs and stock follow the sheet {EXACT_DISPOSALS}."
        * has_fractions(plan),
    ]
    for line_number, note in enumerate(filter(None, notes), row):
        sheet.put(line_number, 0, note, italic=True, font_size=9, font_color=MUTED)


class _Share(float):
    """A number shown as a percentage."""


def _level(service: float) -> _Share:
    """In full, unless Excel would show it rounded up, to a level that the plan does not reach."""
    return _Share(service if service - rounded_down(service) < 0.00049 else rounded_down(service))


def _by_centre(explanation: Explanation) -> list[tuple[str, Any, Any]]:
    tables = explanation.outcome.load_by_centre, explanation.outcome.overtime_by_centre
    load, overtime = (table.sum(axis=1).tolist() for table in tables)
    return list(zip(centre_names(explanation.plan.problem), load, overtime, strict=True))


def _key_figures(explanation: Explanation) -> list[tuple[str, Any, Any]]:
    plan, outcome = explanation.plan, explanation.outcome
    problem = plan.problem
    service = f"{service_name(problem)} level"
    figures: dict[str, Any] = {service.capitalize(): _level(plan.service_level)}
    if weighted(problem):
        figures["Share of units served"] = _level(unit_share(problem, plan.lost_sales))
    money = (
        {"revenue": plan.revenue, "cost": plan.cost, "profit": plan.profit} if problem.priced else {"cost": plan.cost}
    )
    figures |= {name.capitalize(): value for name, value in money.items()}
    if plan.expected_service_level is not None:
        figures[f"Expected {service}"] = _level(plan.expected_service_level)
        figures |= {f"Expected {name}": getattr(plan, f"expected_{name}") for name in money}
    bound, claim = (plan.profit_bound, "earns more") if problem.priced else (plan.lower_bound, "costs less")
    if guarantee(plan) and bound is not None:
        figures[f"No plan for {percent(plan.service_target)} service {claim} than"] = bound
    figures |= {
        "Units wanted": float(plan.problem.demand.sum()),
        "Units sold": float(outcome.sold.sum()),
        "Units lost": plan.lost_sales,
        "Units taken apart": float(plan.lots.sum()),
        "Units disposed of": float(whole_disposals(plan).sum()),
        "Overtime used": float(outcome.overtime_by_centre.sum()),
    }
    return [(name, value, None) for name, value in figures.items()]


def _names(names: tuple[str, ...], rows: Any = None) -> list[str]:
    return [sheet_text(names[k]) for k in (range(len(names)) if rows is None else rows)]


def _schedule(book: Any, plan: Plan) -> None:
    problem = plan.problem
    sheet = Sheet(book, "Schedule", "Units to take apart")
    sheet.table({"Product": _names(problem.products)}, _names(problem.periods), plan.lots)
    for r, t in np.argwhere(np.isfinite(problem.firm)).tolist():
        sheet.put(
            1 + r, 1 + t, int(plan.lots[r, t]), num_format=WHOLE, align="right", bold=True, border=2, border_color=INK
        )
    sheet.totals(problem.periods, plan.lots)
    sheet.rules(len(problem.products), len(problem.periods) + 2)


def _disposals(book: Any, plan: Plan, units: Floats, name: str, title: str) -> None:
    problem = plan.problem
    rows = np.flatnonzero(units.any(axis=1))
    sheet = Sheet(book, name, title)
    sheet.table({"Part": _names(problem.parts, rows)}, _names(problem.periods), units[rows])
    sheet.totals(problem.periods, units[rows])
    sheet.rules(len(rows), len(problem.periods) + 2)
    if not rows.size:
        what = "no whole unit" if plan.disposals.any() else "nothing"
        sheet.note(f"This plan disposes of {what}." if problem.disposable.any() else "No part has a disposal cost.")


def _load(book: Any, explanation: Explanation) -> None:
    header, *rows = load_table(explanation.plan, explanation.outcome)
    labels = [name.replace("_", " ").capitalize() for name in header]
    sheet = Sheet(book, "Load", "Load against capacity")
    texts = range(header.index("period") + 1)
    sheet.header(0, labels, left=texts)
    sheet.grid.freeze_panes(1, 0)
    sheet.grid.set_landscape()
    for column, (label, *values) in enumerate(zip(labels, *rows, strict=True)):
        numbers = np.array([value for value in values if isinstance(value, float)])
        look = {"align": "left" if column in texts else "right", "num_format": number_format(numbers)}
        sheet.fit(column, [label, *values] if column in texts else [label, f"{numbers.sum():,.2f}", "unlimited"])
        for row, value in enumerate(values, 1):
            sheet.put(row, column, "unlimited" if value is None else value, **look)
    overtime = header.index("overtime")
    rule = {"type": "cell", "criteria": ">", "value": 0, "format": book.add_format({"bg_color": "#FDE6C8"})}
    sheet.grid.conditional_format(1, overtime, len(rows), overtime, rule)
    sheet.rules(len(rows), len(header))
    problem = explanation.plan.problem
    for c, name in enumerate(centre_names(problem)):
        first, limited = 1 + c * len(problem.periods), np.isfinite(problem.work_centres.capacity[c]).all()
        chart = _load_chart(book, header, first, first + len(problem.periods) - 1, bool(limited))
        chart.set_title({"name": f"Load at {name}" if problem.centres else "Load by period", "name_font": {"size": 12}})
        sheet.grid.insert_chart(1 + _CHART_ROWS * c, len(header) + 1, chart)


def _load_chart(book: Any, header: list[str], first: int, last: int, limited: bool) -> Any:
    """Of the rows `first` to `last` of the Load sheet."""

    def series(name: str, **look: Any) -> dict[str, Any]:
        periods, values = (["Load", first, k, last, k] for k in (header.index("period"), header.index(name)))
        return {"name": name.capitalize(), "categories": periods, "values": values, **look}

    chart = book.add_chart({"type": "column"})
    chart.add_series(series("load", fill={"color": "#4C7FB8"}, gap=60))
    if limited:
        line = book.add_chart({"type": "line"})
        line.add_series(series("capacity", line={"color": WARM, "width": 2}))
        chart.combine(line)
    chart.set_y_axis({"num_format": "#,##0", "min": 0, "major_gridlines": {"visible": True, "line": {"color": RULE}}})
    chart.set_legend({"position": "bottom"})
    chart.set_size({"width": 620, "height": 320})
    return chart


def _stock(book: Any, explanation: Explanation) -> None:
    problem, stock = explanation.plan.problem, explanation.outcome.stock
    sheet = Sheet(book, "Stock", "Stock at the end of each period")
    values = np.column_stack([problem.initial_stock, stock])
    sheet.table({"Part": problem.parts}, ["At the start", *problem.periods], values)
    sheet.rules(len(problem.parts), len(problem.periods) + 2)


def _shortages(book: Any, explanation: Explanation) -> None:
    periods, shortages = explanation.plan.problem.periods, explanation.shortages()
    sheet = Sheet(book, "Shortages", "Demand that is not served")
    values = np.array([(short.units, *short.by_period) for short in shortages]).reshape(-1, len(periods) + 1)
    texts: dict[str, list[str]] = {
        "Part": [short.part for short in shortages],
        "Cause": [short.cause for short in shortages],
        "Why": [short.reason for short in shortages],
    }
    sheet.table(texts, ["Units lost", *periods], values)
    sheet.rules(len(shortages), len(periods) + 4)
    if shortages:
        sheet.grid.autofilter(0, 0, len(shortages), len(periods) + 3)
    else:
        sheet.note("All demand is served.")


def _surplus(book: Any, explanation: Explanation) -> None:
    surplus = explanation.surplus()
    sheet = Sheet(book, "Surplus", "Parts that are never sold or used")
    values = np.array([(left.units, left.holding_cost) for left in surplus]).reshape(-1, 2)
    sheet.table({"Part": [left.part for left in surplus]}, ["Units left", "Holding cost"], values, alike=False)
    sheet.grid.set_portrait()
    sheet.rules(len(surplus), 3)
    if not surplus:
        sheet.note("Nothing is left over.")


def _revenue(book: Any, explanation: Explanation) -> None:
    problem, outcome = explanation.plan.problem, explanation.outcome
    price, sold, lost = problem.sale_price, outcome.sold.sum(axis=1), outcome.lost.sum(axis=1)
    rows = [k for k in np.argsort(-price * sold, kind="stable").tolist() if sold[k] + lost[k]]
    columns = {
        "Sale price": price,
        "Units sold": sold,
        "Revenue": price * sold,
        "Units lost": lost,
        "Revenue missed": price * lost,
    }
    sheet = Sheet(book, "Revenue", "What each part earns")
    values = np.column_stack(list(columns.values()))[rows]
    sheet.table({"Part": [problem.parts[k] for k in rows]}, list(columns), values, alike=False)
    sheet.rules(len(rows), 1 + len(columns))
