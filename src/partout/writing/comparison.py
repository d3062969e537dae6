"""A comparison of fronts as tables of text, for the terminal and the page alike, and as that page."""

import math
import os
from collections.abc import Callable
from pathlib import Path

from partout.analysis.comparison import Comparison, FrontScore
from partout.wording.numbers import amount, percent
from partout.wording.phrases import WEIGHTS_NOTE, counted, listed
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


def sections(comparison: Comparison) -> list[Section]:
    """Each has a note and one table."""
    money, best = ("Profit", "most profitable") if comparison.priced else ("Cost", "cheapest")
    note = f"Each result's {best} plan that meets the level; in brackets, against the {best} of all"
    note += ", as a share of the highest profit at any level." if comparison.priced else "."
    note += " The figures are expected ones." * comparison.expected + f" {WEIGHTS_NOTE}" * comparison.weighted
    found = [Section(f"{money} at equal service", note, tables=[_by_level(comparison, _money_cell)])]
    if comparison.priced:
        found.append(Section("Revenue less cost of those plans", tables=[_by_level(comparison, _revenue_cell)]))
    if comparison.weighted:
        title = "Share of units that those plans serve" + ", if as forecast" * comparison.expected
        found.append(Section(title, tables=[_by_level(comparison, lambda s, k: percent(s.unit_shares[k] or 0))]))
    return [*found, Section("Range and hypervolume", _scaling_note(comparison), tables=[_summary(comparison)])]


def _by_level(comparison: Comparison, cell: Callable[[FrontScore, int], str]) -> Table:
    scores = comparison.scores
    rows = [
        [f"{100 * level:.10g}%", *("not reached" if score.costs[k] is None else cell(score, k) for score in scores)]
        for k, level in enumerate(comparison.levels)
    ]
    return Table([_service(comparison), *map(_name, scores)], rows)


def _service(comparison: Comparison) -> str:
    return "Weighted service" if comparison.weighted else "Service"


def _name(score: FrontScore) -> str:
    return score.name + " (interrupted)" * score.interrupted


def _money_cell(score: FrontScore, k: int) -> str:
    money, excess = amount((score.profits or score.costs)[k] or 0), score.excesses[k] or 0
    return money if excess < _SAME else f"{money} ({_behind(score, excess)})"


def _revenue_cell(score: FrontScore, k: int) -> str:
    cost = score.costs[k] or 0
    return f"{amount((score.profits[k] or 0) + cost)} {'+' if cost < 0 else '-'} {amount(abs(cost))}"


def _behind(score: FrontScore, excess: float | None) -> str:
    if excess is None or not score.profits:
        return excess_text(excess)
    return "less" if excess == math.inf else f"{-excess:z,.{2 if excess < 0.1 else 0}%}"


def _summary(comparison: Comparison) -> Table:
    rows = [
        [
            _name(score),
            f"{len(score.points):,}",
            f"{percent(score.lowest_service)} to {percent(score.highest_service)}",
            f"{score.hypervolume:.4f}",
            f"{sum(cost is not None for cost in score.costs)} of {len(score.costs)}",
            _behind(score, score.median_excess),
            _behind(score, score.worst_excess),
        ]
        for score in comparison.scores
    ]
    median = "Profit, median" if comparison.priced else "Dearer, median"
    header = ["Result", "Plans", f"{_service(comparison)} covered", "Hypervolume", "Levels met", median, "Worst"]
    return Table(header, rows)


def _scaling_note(comparison: Comparison) -> str:
    low, high, money = comparison.floor_cost, comparison.reference_cost, "cost"
    if comparison.priced:
        low, high, money = -high, -low, "profit"
    return (
        f"Hypervolume is the share that a result dominates of the box from 0 to 100% service and from {amount(low)} "
        f"to {amount(high)} in {money}. More is better. It favours a result with many plans, so {money} at equal "
        "service is the fairer measure."
    )


def verdict(comparison: Comparison) -> str:
    wins = {score.name: sum(e is not None and e < _SAME for e in score.excesses) for score in comparison.scores}
    most, levels = max(wins.values()), counted(len(comparison.levels), "service level")
    leaders = [f'"{name}"' for name, count in wins.items() if count == most]
    if not most:
        return "No result reaches any of the service levels compared."
    who = f"{listed(leaders, len(leaders))} {'is' if len(leaders) == 1 else 'are each'}"
    best = "most profitable, or as profitable as any" if comparison.priced else "cheapest, or as cheap as any"
    return f"{who} {best}, at {most} of the {levels} compared."


def page_path(path: Path) -> Path:
    """Where the page goes, given its own name or a folder. Raises `InputError` if it cannot go there."""
    is_file = atomic.file_ending(path, (".html",), "Give an .html file or a folder.")
    page = path if is_file else path / "comparison.html"
    atomic.check_file(page)
    return page


def save_comparison(comparison: Comparison, path: str | os.PathLike[str]) -> None:
    page = page_path(Path(path))
    curves = [
        Curve(_name(s), [x for x, _ in s.points], [y - r for (_, y), r in zip(s.points, s.revenues, strict=True)])
        for s in comparison.scores
    ]
    figure = fronts_figure(curves, profit=comparison.priced, weighted=comparison.weighted)
    body = [Section("The fronts", figures=[figure]), *sections(comparison)]
    atomic.write_file(page, figures_page("Results compared", body, lead=verdict(comparison)))
