"""Cases beside their base: the table that the terminal shares, and the page."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from partout.model.front import Front
from partout.studies.jobs import JobResult, result_of
from partout.studies.summary import USUAL_LEVELS, best_profit, note, priced, weights_notes
from partout.wording.numbers import amount, percent
from partout.writing.report.page import Curve, Figure, Section, Table, figures_page, fronts_figure, literal

_NOISE = 0.01
"""The plans of two searches may differ by this share of cost, or of profit, on the same problem."""

_NAMED = 4
"""The largest changes get a sentence each; the table has the rest."""

_CAUTION = (
    f"Each case is searched by itself, so a difference below {_NOISE:.0%} may come from the search, not the case."
)


def comparison(results: Sequence[JobResult], levels: Sequence[float] | None) -> Table:
    """Each case's cost, or profit, at a few levels, with its change from the base, which comes first."""
    base, figure = results[0], "profit" if priced(results) else "cost"
    levels = levels or [*([0.0] if figure == "profit" else []), *_levels(base)]
    names = {x: f"{figure} at {100 * x:g}%" if x or figure == "cost" else "best profit" for x in levels}
    tops = any(result.top_service_level is not None or not result.ok for result in results)
    rows = []
    for result in results:
        cells = [(_profit if figure == "profit" else _cost)(result, base, x) if result.ok else "" for x in levels]
        top = "" if result.top_service_level is None else percent(result.top_service_level)
        rows.append([result.name, *cells, *[top if result.ok else result.status][:tops]])
    return Table(["case", *names.values(), *["top service"][:tops]], rows)


def finding(results: Sequence[JobResult], levels: Sequence[float] | None) -> str:
    """What the cases do to the best profit; or else at the highest compared level that the base reaches."""
    base, *cases = results
    level = max((x for x in levels or _levels(base) if base.cost_at(x) is not None), default=None)
    if level is None:
        return "The base reaches none of the levels that were asked for." if base.ok else "The base was not solved."
    earns, where = priced(results), f"At {100 * level:g}% service"
    if earns and best_profit(base) is not None:
        level, where = 0.0, "At its most profitable"
    profit = base.profit_at(level) or 0.0
    gains = {case.name: found - profit for case in cases if (found := case.profit_at(level)) is not None}
    sentences = [f"{where} the base {f'earns {amount(profit)}' if earns else f'costs {amount(0 - profit)}'}."]
    clear = {name: gain for name, gain in gains.items() if abs(gain) >= max(_NOISE * abs(profit), 0.005)}
    for name in sorted(clear, key=lambda name: -abs(clear[name]))[:_NAMED]:
        size = amount(abs(clear[name])) if earns or not profit else f"{abs(clear[name] / profit):.1%}"
        way = "more" if (clear[name] > 0) == earns else "less"
        sentences.append(f'"{name}" {"earns" if earns else "costs"} {size} {way}.')
    if alike := [name for name in gains if name not in clear]:
        sentences.append(f"The {'profit' if earns else 'cost'} stays within {_NOISE:.0%} with {_any_of(alike)}.")
    if short := [case.name for case in cases if case.ok and case.name not in gains]:
        sentences.append(f"That level is not reached with {_any_of(short)}.")
    return " ".join(sentences)


def _any_of(names: Sequence[str]) -> str:
    return " or ".join(f'"{name}"' for name in names) if len(names) <= _NAMED else f"{len(names)} of the cases"


def cases_page(groups: Sequence[Sequence[JobResult]], levels: Sequence[float] | None, *, expected: bool) -> str:
    """One page for several groups, each a base and then its cases."""
    sections = []
    for results in groups:
        text = [finding(results, levels)] if len(groups) > 1 else []
        text += ["All figures are the expected ones."] if expected else []
        rows = [[r.name, " ".join(filter(None, [r.about or "-", note(r)])), r.folder.name] for r in results]
        section = _section(results, levels)
        tables = [*section.tables, Table(["case", "what changes", "result folder"], rows)]
        title = results[0].name if len(groups) > 1 else section.title
        sections.append(replace(section, title=title, text=[*text, *section.text], tables=tables))
    return figures_page("What if", sections, lead=finding(groups[0], levels) if len(groups) == 1 else "")


def cases_sections(fronts: Mapping[str, Front]) -> tuple[str, list[Section]]:
    """The finding and the comparison for fronts by name, the base first."""
    results = [result_of(name, front) for name, front in fronts.items()]
    return finding(results, results[0].service), [_section(results, results[0].service)]


def _section(results: Sequence[JobResult], levels: Sequence[float] | None) -> Section:
    solved, earns = [result for result in results if result.points], priced(results)
    weighted = any(result.weighted for result in solved)
    figures = [fronts_figure(list(map(_curve, solved)), profit=earns, weighted=weighted)] if solved else []
    if len(solved) > 1 and len(results[0].points) > 1:
        figures.append(_relative_figure(solved, levels))
    table = replace(
        comparison(results, levels), caption=f"{'Profit' if earns else 'Cost'} at equal service. {_CAUTION}"
    )
    return Section("The cases side by side", weights_notes(results), figures=figures, tables=[table])


def _levels(base: JobResult) -> Sequence[float]:
    """The usual levels, moved down by fives until the base reaches them all."""
    top = base.points[-1][0] if base.points else 1.0
    down = max(math.ceil(20 * (USUAL_LEVELS[-1] - top) - 1e-9), 0) / 20
    return sorted({max(round(level - down, 2), 0.0) for level in USUAL_LEVELS})


def _cost(result: JobResult, base: JobResult, level: float) -> str:
    cost, base_cost = result.cost_at(level), base.cost_at(level)
    if cost is None:
        return "not reached"
    return (
        amount(cost)
        if result is base or not base_cost
        else f"{amount(cost)} ({(cost - base_cost) / abs(base_cost):+z.1%})"
    )


def _profit(result: JobResult, base: JobResult, level: float) -> str:
    profit, base_profit = result.profit_at(level), base.profit_at(level)
    if profit is None:
        return "not reached"
    if result is base or base_profit is None:
        return amount(profit)
    return f"{amount(profit)} ({'-' if profit < base_profit - 0.005 else '+'}{amount(abs(profit - base_profit))})"


def _curve(result: JobResult) -> Curve:
    levels = [level for level, _ in result.points]
    return Curve(result.name, levels, [0.0 - (result.profit_at(level) or 0.0) for level in levels])


def _relative_figure(results: Sequence[JobResult], asked: Sequence[float] | None) -> Figure:
    """The base is drawn too, as the line at zero, so that each case keeps its colour from the other figure."""
    # Toward its cheap end the base costs next to nothing, and a ratio to that would flatten all the rest.
    # Profit passes through 0 anywhere, so its changes are amounts.
    earns, lowest = priced(results), results[0].points[0][0]
    first = lowest if earns else (lowest + results[0].points[-1][0]) / 2
    levels = np.array(asked or [k / 100 for k in range(math.floor(100 * first), 101)])
    mode = "lines+markers" if len(levels) < 20 else "lines"
    profits = np.array([[result.profit_at(level) for level in levels] for result in results], np.float64)
    changes = profits - profits[0] if earns else (profits[0] - profits) / np.where(profits[0], abs(profits[0]), np.nan)
    figure, numbers = ("Profit", "+,.2~f") if earns else ("Cost", "+.1~%")
    data = []
    for result, change in zip(results, changes, strict=True):
        shown = np.isfinite(change)
        hover = f"{literal(result.name)}<br>%{{y:{numbers}}} at %{{x:.0%}} service<extra></extra>"
        data.append({"name": result.name, "x": levels[shown], "y": change[shown], "mode": mode, "hovertemplate": hover})
    layout = {
        "title": f"{figure} against the base, at equal service",
        "showlegend": True,
        "xaxis": {"title": {"text": "Service level"}, "tickformat": ".1~%"},
        "yaxis": {"title": {"text": f"Change in {figure.lower()}"}, "tickformat": numbers},
    }
    return {"data": data, "layout": layout}
