"""Offline pages: `render` gives report.html, and `page.figures_page` the page of every other study."""

from typing import Any

from partout.analysis.choice import pick
from partout.methods import reverse_mrp
from partout.model.front import Front
from partout.model.plan import Plan
from partout.writing.report.data import page_data
from partout.writing.report.shell import document, fragment
from partout.writing.report.summary import summarise

_STYLES = ("page", "report", "report-narrow", "report-print")


def render(front: Front, shown: Plan | None = None) -> str:
    """The report on a front, as one HTML file that needs no network. The same front always gives the same text."""
    html, data = report_fragment(front, shown)
    return document("Disassembly plans", html, data, styles=_STYLES, script="controls", mount="mountReport")


def report_fragment(front: Front, shown: Plan | None = None) -> tuple[str, dict[str, Any]]:
    """The report as HTML for any page, and the data from which `mountReport` in controls.js fills it in.

    It opens on `shown`, which is one of the front's plans or a planner's own; by default on the one that `pick` gives.
    """
    recommended = pick(front)
    # Reverse MRP has no expected figures, so it has no place beside plans that are ranked by them.
    comparable = front.method != "reverse-mrp" and recommended.expected_cost is None
    baseline = reverse_mrp.plan(front.problem) if comparable else None
    html = fragment(
        "report.html",
        summary=summarise(front, recommended, baseline, shown),
        plans=len(front),
        priced=front.problem.priced,
    )
    return html, page_data(front, recommended, baseline, shown or recommended)
