"""A forecast as a problem to edit, a table of each part's spread, and a page of plots."""

from collections import Counter
from pathlib import Path

import numpy as np

from partout.analysis.forecasting import Forecast
from partout.model.arrays import Floats
from partout.wording.phrases import counted
from partout.writing.atomic import check_file, write_file
from partout.writing.problem import save_problem
from partout.writing.report.page import Figure, Section, Table, figures_page

_PLOTTED, _LISTED = 8, 200


def page_path(out: Path) -> Path:
    """In the problem's folder, or beside its file."""
    is_file = out.suffix.lower() in (".xlsx", ".json") and not out.is_dir()
    return out.with_name(f"{out.stem}-forecast.html") if is_file else out / "forecast.html"


def save_forecast(result: Forecast, out: Path) -> None:
    page = figures_page("Forecast", forecast_sections(result), lead=result.summary)
    check_file(page_path(out))
    save_problem(result.problem, out)
    write_file(page_path(out), page)


def methods_table(result: Forecast) -> Table:
    parts = Counter(result.methods)
    demand = result.problem.demand.mean(axis=1)
    methods = np.array(result.methods)
    rows = [[name, f"{count:,}", f"{demand[methods == name].sum():,.1f}"] for name, count in parts.most_common()]
    return Table(["Forecast as", "Parts", "Units a period"], rows)


def parts_table(result: Forecast, most: int) -> Table:
    problem, order = result.problem, _ranked(result)
    rows = []
    for i in order[:most]:
        known = problem.history[i][~np.isnan(problem.history[i])]
        past = f"{known.mean():,.2f}" if len(known) else "-"
        figures = f"{problem.demand[i].mean():,.2f}", f"{result.spread[i]:,.2f}"
        rows.append([problem.parts[i], past, *figures, result.methods[i]])
    by = "revenue" if problem.priced else "demand"
    caption = f"The {most} of {len(order):,} parts with most {by}. Units a period." if len(order) > most else ""
    return Table(["Part", "Past average", "Forecast", "Spread", "Forecast as"], rows, caption or "Units a period.")


def forecast_sections(result: Forecast) -> list[Section]:
    problem, plotted = result.problem, _ranked(result)[:_PLOTTED]
    total = np.where(np.isnan(problem.history).all(axis=0), np.nan, np.nansum(problem.history, axis=0))
    whole = _figure(result, "All parts", total, problem.demand.sum(axis=0), None)
    each = [
        _figure(
            result, f"{problem.parts[i]}: {result.methods[i]}", problem.history[i], problem.demand[i], result.spread[i]
        )
        for i in plotted
    ]
    facts = []
    if result.error is not None and result.naive_error is not None:
        tested = f"on the last {counted(result.held_out, 'period')}"
        facts = [
            (f"Typical error {tested}", f"{result.error:,.2f}"),
            ("Repeating the last period", f"{result.naive_error:,.2f}"),
        ]
    band = "The band is the spread: one standard deviation of a period's demand, each way from the forecast."
    return [
        Section("The whole plant", facts=facts, figures=[whole], tables=[methods_table(result)]),
        Section("The parts that matter most", band, figures=each),
        Section("Part by part", tables=[parts_table(result, _LISTED)]),
    ]


def _ranked(result: Forecast) -> list[int]:
    problem = result.problem
    worth = problem.demand.sum(axis=1) * (problem.sale_price if problem.priced else problem.weight)
    return [int(i) for i in np.argsort(-worth, kind="stable") if result.methods[i] != "not for sale"]


def _figure(result: Forecast, title: str, history: Floats, mean: Floats, spread: float | None) -> Figure:
    past, ahead = result.problem.past_periods, result.problem.periods
    line = {"mode": "lines" if len(ahead) > 1 else "markers", "line": {"color": "#0b6e75", "dash": "solid"}}
    data = [{"name": "History", "type": "bar", "x": past, "y": history, "marker": {"color": "#aab6bc"}}]
    if spread is not None:
        width = spread * mean / (mean.mean() or 1)
        edge = np.append(mean + width, np.maximum(mean - width, 0)[::-1])
        fill = {"fill": "toself", "fillcolor": "rgba(11,110,117,0.15)", "mode": "none", "hoverinfo": "skip"}
        data.append({"name": "Spread", "x": ahead + ahead[::-1], "y": edge, **fill})
    data.append({"name": "Forecast", "x": ahead, "y": mean, **line})
    layout = {
        "title": title,
        "height": 340 if spread is None else 240,
        "showlegend": spread is None,
        "xaxis": {"nticks": 12},
        "yaxis": {"title": {"text": "Units wanted"}, "rangemode": "tozero"},
    }
    return {"data": data, "layout": layout}
