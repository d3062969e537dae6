"""Cases beside their base: the table that the terminal shares, and the page."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from partout.studies.jobs import JobResult
from partout.studies.summary import USUAL_LEVELS, note
from partout.wording.numbers import amount, percent
from partout.writing.report.page import Curve, Figure, Section, Table, figures_page, fronts_figure, literal

_NOISE = 0.01
"""The plans of two searches may differ by this share of cost on the same problem."""

_NAMED = 4
"""The largest changes get a sentence each; the table has the rest."""

_CAUTION = (
    f"Each case is searched by itself, so a difference below {_NOISE:.0%} may come from the search, not the case."
)


def comparison(results: Sequence[JobResult], levels: Sequence[float] | None) -> Table:
    """Each case's cost at a few levels, with its change from the base, which comes first."""
    base = results[0]
    levels = levels or _levels(base)
    rows = []
    for result in results:
        costs = [_cost(result, base, level) if result.ok else "" for level in levels]
        rows.append([result.name, *costs, percent(result.points[-1][0]) if result.points else result.status])
    return Table(["case", *(f"cost at {100 * level:g}%" for level in levels), "top service"], rows)


def finding(results: Sequence[JobResult], levels: Sequence[float] | None) -> str:
    """What the cases do at the highest compared level that the base reaches."""
    base, *cases = results
    level = max((x for x in levels or _levels(base) if base.cost_at(x) is not None), default=None)
    if level is None:
        return "The base reaches none of the levels that were asked for." if base.ok else "The base was not solved."
    cost = base.cost_at(level) or 0.0
    costs = {case.name: found for case in cases if (found := case.cost_at(level)) is not None}
    sentences = [f"At {100 * level:g}% service the base costs {amount(cost)}."]
    changes = {name: found / cost - 1 for name, found in costs.items() if cost}
    clear = {name: change for name, change in changes.items() if abs(change) >= _NOISE}
    for name in sorted(clear, key=lambda name: -abs(clear[name]))[:_NAMED]:
        sentences.append(f'"{name}" costs {abs(clear[name]):.1%} {"more" if clear[name] > 0 else "less"}.')
    if alike := [name for name in changes if name not in clear]:
        sentences.append(f"The cost stays within {_NOISE:.0%} with {_any_of(alike)}.")
    if short := [case.name for case in cases if case.ok and case.name not in costs]:
        sentences.append(f"That level is not reached with {_any_of(short)}.")
    return " ".join(sentences)


def _any_of(names: Sequence[str]) -> str:
    return " or ".join(f'"{name}"' for name in names) if len(names) <= _NAMED else f"{len(names)} of the cases"


def cases_page(groups: Sequence[Sequence[JobResult]], levels: Sequence[float] | None, *, expected: bool) -> str:
    """One page for several groups, each a base and then its cases."""
    sections = []
    for results in groups:
        solved = [result for result in results if result.points]
        curves = [Curve(r.name, [level for level, _ in r.points], [cost for _, cost in r.points]) for r in solved]
        figures = [fronts_figure(curves)] if curves else []
        if len(solved) > 1 and len(results[0].points) > 1:
            figures.append(_relative_figure(solved, levels))
        rows = [[r.name, " ".join(filter(None, [r.about or "-", note(r)])), r.folder.name] for r in results]
        text = [finding(results, levels)] if len(groups) > 1 else []
        text += ["Costs and service levels are the expected ones."] if expected else []
        costs = replace(comparison(results, levels), caption=f"Cost at equal service. {_CAUTION}")
        about = Table(["case", "what changes", "result folder"], rows)
        title = results[0].name if len(groups) > 1 else "The cases side by side"
        sections.append(Section(title, text, figures=figures, tables=[costs, about]))
    return figures_page("What if", sections, lead=finding(groups[0], levels) if len(groups) == 1 else "")


def _levels(base: JobResult) -> Sequence[float]:
    """The usual levels, moved down by fives until the base reaches them all."""
    top = base.points[-1][0] if base.points else 1.0
    down = max(math.ceil(20 * (USUAL_LEVELS[-1] - top) - 1e-9), 0) / 20
    return sorted({max(round(level - down, 2), 0.0) for level in USUAL_LEVELS})


def _cost(result: JobResult, base: JobResult, level: float) -> str:
    cost, base_cost = result.cost_at(level), base.cost_at(level)
    if cost is None:
        return "not reached"
    return amount(cost) if result is base or not base_cost else f"{amount(cost)} ({cost / base_cost - 1:+z.1%})"


def _relative_figure(results: Sequence[JobResult], asked: Sequence[float] | None) -> Figure:
    """The base is drawn too, as the line at zero, so that each case keeps its colour from the other figure."""
    # Toward its cheap end the base costs next to nothing, and a ratio to that would flatten all the rest.
    middle = (results[0].points[0][0] + results[0].points[-1][0]) / 2
    levels = np.array(asked or [k / 100 for k in range(math.floor(100 * middle), 101)])
    mode = "lines+markers" if len(levels) < 20 else "lines"
    base = np.array([results[0].cost_at(level) or np.nan for level in levels])
    data = []
    for result in results:
        change = np.array([np.nan if (cost := result.cost_at(x)) is None else cost for x in levels]) / base - 1
        shown = np.isfinite(change)
        hover = f"{literal(result.name)}<br>%{{y:+.1%}} at %{{x:.0%}} service<extra></extra>"
        data.append({"name": result.name, "x": levels[shown], "y": change[shown], "mode": mode, "hovertemplate": hover})
    layout = {
        "title": "Cost against the base, at equal service",
        "showlegend": True,
        "xaxis": {"title": {"text": "Service level"}, "tickformat": ".1~%"},
        "yaxis": {"title": {"text": "Change in cost"}, "tickformat": "+.1~%"},
    }
    return {"data": data, "layout": layout}
