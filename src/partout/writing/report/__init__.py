"""Offline pages: `render` gives report.html, and `page.figures_page` the page of every other study."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from partout.model.front import Front


def render(front: "Front") -> str:
    """The report on a front, as one HTML file that needs no network."""
    from partout.writing.report.page import Curve, Section, figures_page, fronts_figure

    return figures_page(
        "Disassembly plans", [Section("Cost and service", figures=[fronts_figure([Curve.of(front.method, front)])])]
    )
