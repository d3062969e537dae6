"""The offline page of sentences, figures and tables that every study writes.

All text is shown as it is, in figures too, so callers escape nothing. The one exception is a figure's
`hovertemplate` or `texttemplate`, which is Plotly's own language: put a user's text there through `literal`.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal, TypeAlias

import numpy as np

from partout.model.front import Front
from partout.model.plan import rounded_down, standing
from partout.wording.numbers import amount
from partout.writing.report.shell import document, fragment

Figure: TypeAlias = Mapping[str, Any]
"""Plotly's `{"data": [...], "layout": {...}}` as plain data or NumPy arrays. Leave colours and fonts to the page.

`layout.title` becomes the caption, and the figure's name for screen readers. An axis of text is an axis of categories.
"""


@dataclass(frozen=True)
class Table:
    """The first column names the rows. Numbers are shown as amounts, and None as a dash."""

    header: Sequence[str]
    rows: Sequence[Sequence[str | float | None]]
    caption: str = ""


@dataclass(frozen=True)
class Section:
    """A heading, then paragraphs, headline figures, plots and tables, in that order."""

    title: str
    text: str | Sequence[str] = ()
    _: KW_ONLY
    facts: Sequence[tuple[str, str]] = ()
    """Label and value of a few figures to show large."""
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()


@dataclass(frozen=True)
class Curve:
    """One front in `fronts_figure`. Service levels are fractions, and `cost` is cost less revenue."""

    name: str
    service: Sequence[float]
    cost: Sequence[float]
    style: Literal["lines+markers", "lines", "markers"] = "lines+markers"

    @classmethod
    def of(
        cls, name: str, front: Front, style: Literal["lines+markers", "lines", "markers"] = "lines+markers"
    ) -> "Curve":
        points = [standing(plan) for plan in front]
        return cls(name, [service for service, _ in points], [cost for _, cost in points], style)


def figures_page(title: str, sections: Sequence[Section], *, lead: str = "") -> str:
    """One HTML file that needs no network. `lead` is the finding, in a sentence under the title."""
    html, figures = sections_fragment(sections)
    return document(title, html, figures, styles=["page"], script="figures", mount="mountFigures", lead=lead)


def sections_fragment(sections: Sequence[Section]) -> tuple[str, list[Figure]]:
    """The sections as HTML for any page, and the figures that `mountFigures` in figures.js draws into it."""
    figures = [_plain(figure) for section in sections for figure in section.figures]
    for figure in figures:
        figure.setdefault("layout", {}).pop("title", None)
    return fragment("sections.html", sections=sections, caption=_caption, cell=_cell, numeric=_numeric_columns), figures


def fronts_figure(
    curves: Sequence[Curve], *, title: str = "", log: bool | None = None, profit: bool = False, weighted: bool = False
) -> Figure:
    """Several fronts on one pair of axes, as costs or as profits. By default a wide range of cost gets a log scale."""
    money, service = "Profit" if profit else "Cost", "weighted service" if weighted else "service"
    traces = [
        {
            "name": curve.name,
            "x": curve.service,
            "y": [0 - cost for cost in curve.cost] if profit else curve.cost,
            "customdata": [rounded_down(level) for level in curve.service],
            "mode": curve.style,
            "marker": {
                "size": 8 if curve.style == "markers" or len(curve.cost) < 20 else 5,
                "symbol": _SYMBOLS[k % len(_SYMBOLS)],
            },
            "hovertemplate": f"{literal(curve.name)}<br>%{{customdata:.1%}} {service}<br>"
            f"{money.lower()} %{{y:,.2~f}}<extra></extra>",
        }
        for k, curve in enumerate(curves)
    ]
    points = [point for curve in curves for point in zip(curve.service, curve.cost, strict=True)]
    has_logarithm = not profit and all(cost >= 0 for _, cost in points)
    log = has_logarithm and (spans_widely(points) if log is None else log)
    layout = {
        "title": title or f"{money} against {service} level",
        "height": 440,
        "showlegend": True,
        "xaxis": {"title": {"text": f"{service.capitalize()} level"}, "tickformat": ".1~%"},
        "yaxis": {"title": {"text": "Cost (log scale)" if log else money}, "type": "log" if log else "linear"},
    }
    return {"data": traces, "layout": layout}


def bars_figure(title: str, axis: str, names: Sequence[str], values: Sequence[float | None], **trace: Any) -> Figure:
    """A horizontal bar for each name, the first at the bottom."""
    bars = {"type": "bar", "orientation": "h", "y": names, "x": values, **trace}
    layout = {"title": title, "height": 110 + 24 * len(names), "xaxis": {"title": {"text": axis}}}
    return {"data": [bars], "layout": layout}


def spans_widely(points: Sequence[tuple[float, float]]) -> bool:
    """Whether a linear axis would flatten a quarter of the curve through these (service level, cost) points."""
    if any(cost < 0 for _, cost in points):
        return False
    top = max((cost for _, cost in points), default=0)
    flat = [service for service, cost in points if 0 < cost * _WIDE_SPAN < top]
    levels = [service for service, _ in points]
    return bool(flat) and 4 * (max(flat) - min(levels)) >= max(levels) - min(levels)


def literal(text: str) -> str:
    """`text` with nothing left that Plotly would read as a tag, an entity or a template."""
    return text.translate(_ENTITIES)


_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "{": "&#123;", "\n": "<br>"})
_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "triangle-down", "cross")
"""Fronts differ in shape as well as colour, for print and for colour-blind readers."""
_WIDE_SPAN = 30
"""A plan this many times cheaper than the dearest lies within ten pixels of a linear axis."""


def _plain(value: Any, key: str = "") -> Any:
    """A figure as JSON data, with its text made literal and gaps for what is not a number."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str):
        return value if key.endswith(("template", "format")) else literal(value)
    if isinstance(value, Mapping):
        return {name: _plain(item, name) for name, item in value.items()}
    if isinstance(value, Sequence):
        return [_plain(item, key) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _caption(figure: Figure) -> str:
    title = figure.get("layout", {}).get("title", "")
    return str(title.get("text", "") if isinstance(title, Mapping) else title)


def _cell(value: str | float | None) -> str:
    if isinstance(value, str):
        return value
    return "\N{EN DASH}" if value is None or not math.isfinite(value) else amount(value)


def _numeric_columns(table: Table) -> set[int]:
    """The columns to align on the right: after the first, those whose cells are mostly figures."""

    def is_figure(value: str | float | None) -> bool:
        return not isinstance(value, str) or sum(map(str.isalpha, value)) <= sum(map(str.isdigit, value))

    columns = range(1, len(table.header))
    return {k for k in columns if 2 * sum(is_figure(row[k]) for row in table.rows if k < len(row)) >= len(table.rows)}
