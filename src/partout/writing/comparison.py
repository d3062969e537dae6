"""A comparison of fronts as tables of text, for the terminal and the page alike, and as that page."""

import math
import os
from pathlib import Path

from partout.analysis.comparison import Comparison
from partout.wording.numbers import amount, percent
from partout.writing import atomic
from partout.writing.report.page import Curve, Section, Table, figures_page, fronts_figure

_SAME = 0.00005
"""An excess below this would be printed as 0.00%."""


def excess_text(excess: float | None) -> str:
    """How much dearer a plan is: a percentage, or a factor once it is more than twice the cost."""
    if excess is None:
        return "-"
    if excess == math.inf:
        return "cheapest is free"
    return f"{excess:+.{2 if abs(excess) < 0.1 else 0}%}" if excess < 1 else f"{excess + 1:,.1f}x"


def summary_table(comparison: Comparison) -> Table:
    rows = [
        [
            score.name,
            f"{len(score.points):,}",
            f"{percent(score.lowest_service)} to {percent(score.highest_service)}",
            f"{score.hypervolume:.4f}",
            f"{sum(cost is not None for cost in score.costs)} of {len(score.costs)}",
            excess_text(score.median_excess),
            excess_text(score.worst_excess),
        ]
        for score in comparison.scores
    ]
    return Table(["Result", "Plans", "Service covered", "Hypervolume", "Levels met", "Dearer, median", "Worst"], rows)


def cost_table(comparison: Comparison) -> Table:
    def cell(cost: float | None, excess: float | None) -> str:
        if cost is None or excess is None:
            return "not reached"
        return amount(cost) if excess < _SAME else f"{amount(cost)} ({excess_text(excess)})"

    scores = comparison.scores
    rows = [
        [f"{100 * level:.10g}%", *(cell(score.costs[k], score.excesses[k]) for score in scores)]
        for k, level in enumerate(comparison.levels)
    ]
    return Table(["Service", *(score.name for score in scores)], rows)


def cost_note(comparison: Comparison) -> str:
    kind = " Costs and service levels are expected ones." if comparison.expected else ""
    return f"Each result's cheapest plan that meets the level; in brackets, against the cheapest of all.{kind}"


def scaling_note(comparison: Comparison) -> str:
    return (
        "Hypervolume is the share that a result dominates of the box from 0 to 100% service and from 0 to "
        f"{amount(comparison.reference_cost)} in cost (1.1 times the dearest plan here). More is better. It favours "
        "a result with many plans, so cost at equal service is the fairer measure."
    )


def verdict(comparison: Comparison) -> str:
    wins = {score.name: sum(e is not None and e < _SAME for e in score.excesses) for score in comparison.scores}
    most, levels = max(wins.values()), len(comparison.levels)
    leaders = [f'"{name}"' for name, count in wins.items() if count == most]
    if not most:
        return "No result reaches any of the service levels compared."
    who = f"{leaders[0]} is" if len(leaders) == 1 else f"{', '.join(leaders[:-1])} and {leaders[-1]} are each"
    return f"{who} cheapest, or as cheap as any, at {most} of the {levels} service level{'s' * (levels > 1)} compared."


def page_path(path: Path) -> Path:
    """Where the page goes, given its own name or a folder. Raises `InputError` if it cannot go there."""
    is_file = atomic.file_ending(path, (".html",), "Give an .html file or a folder.")
    page = path if is_file else path / "comparison.html"
    atomic.check_file(page)
    return page


def save_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> None:
    page = page_path(Path(path))
    curves = [Curve(s.name, [x for x, _ in s.points], [y for _, y in s.points]) for s in comparison.scores]
    sections = [
        Section("The fronts", figures=[fronts_figure(curves)]),
        Section("Cost at equal service", cost_note(comparison), tables=[cost_table(comparison)]),
        Section("Range and hypervolume", scaling_note(comparison), tables=[summary_table(comparison)]),
    ]
    atomic.write_file(page, figures_page("Results compared", sections, lead=verdict(comparison)))
