"""Offline pages: `render` gives report.html, and `page.figures_page` the page of every other study."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from partout.model.front import Front


def render(front: "Front") -> str:
    """The report on a front, as one HTML file that needs no network. The same front always gives the same text."""
    # Imported here so that a page of figures does not load the analysis of plans.
    from partout.analysis.choice import pick
    from partout.methods import reverse_mrp
    from partout.writing.report.data import page_data
    from partout.writing.report.shell import document
    from partout.writing.report.summary import summarise

    recommended = pick(front)
    # Reverse MRP has no expected figures, so it has no place beside plans that are ranked by them.
    comparable = front.method != "reverse-mrp" and recommended.expected_cost is None
    baseline = reverse_mrp.plan(front.problem) if comparable else None
    summary = summarise(front, recommended, baseline)
    return document(
        "report.html",
        page_data(front, recommended, baseline),
        styles=["page", "report", "report-narrow", "report-print"],
        scripts=["numbers", "plots", "elements", "plans", "front", "costs", "schedule", "periods", "parts", "controls"],
        title="Disassembly plans",
        summary=summary,
        plans=len(front),
    )
