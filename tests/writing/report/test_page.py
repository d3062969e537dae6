"""The page of figures that the studies share."""

import numpy as np
from pages import cells, fits_width

from partout.writing.report.page import Curve, Section, Table, figures_page, fronts_figure


def test_text_is_shown_as_it_is(opened):
    """Callers escape nothing, so the page must: in headings, tables, legends, ticks and hover labels alike."""
    name = "</script><b>%{x} &amp;"
    bars = {"data": [{"type": "bar", "x": ["007", "2027", name], "y": np.array([1, np.nan, 3])}]}
    fronts = fronts_figure(
        [Curve(name, [0, 0.5, 1], [0, 10, 5000]), Curve("other", [1], [6000], "markers")], title=name
    )
    table = Table([name, "cost"], [[name, 1234.6], ["none", None]], name)
    section = Section(name, name, facts=[(name, name)], figures=[fronts, bars], tables=[table])
    with opened(figures_page(name, [section], lead=name)) as page:
        assert page.locator("h1, .lead, h2, h2 + p, dt, dd, figcaption, h3").all_text_contents() == [name] * 8
        assert cells(page, "table") == [[name, "1,235"], ["none", "–"]]
        assert page.locator(".legendtext").all_text_contents() == [name, "other"]
        assert page.locator(".chart").last.locator(".xtick").all_text_contents() == ["007", "2027", name]
        page.evaluate("Plotly.Fx.hover(document.querySelector('.chart'), [{ curveNumber: 0, pointNumber: 0 }])")
        assert page.text_content(".hovertext") == f"{name}0.0% servicecost 0"
        page.set_viewport_size({"width": 375, "height": 700})
        page.wait_for_function("() => document.querySelector('.chart').layout.width < 375")
        assert fits_width(page)


def test_cost_axis_is_logarithmic_only_over_a_wide_span():
    """A log axis rescues cheap plans from the floor, but would only puzzle where costs are alike."""
    kinds = [
        fronts_figure([Curve("a", [0, 0.5, 1], cost)])["layout"]["yaxis"]["type"]
        for cost in ([0, 1, 900], [0, 1, 9], [0, 0, 0])
    ]
    assert kinds == ["log", "linear", "linear"]
