"""The plot of the peers' benchmark: each method's front on one problem, and the time that it took."""

from collections.abc import Mapping
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from partout.model.front import Front

_STYLES = [("#0072B2", ""), ("#E69F00", "o"), ("#CC79A7", "x"), ("#D55E00", "^"), ("#000000", "D")]
"""Colours that colour-blind readers can tell apart, with shapes for print. The first method is drawn as a line."""


def plot(title: str, runs: Mapping[str, tuple[Front, float]], path: Path) -> None:
    """`runs` gives each method's front and seconds."""
    figure = Figure(figsize=(10, 4.2), dpi=130, layout="constrained")
    fronts, times = figure.subplots(1, 2, width_ratios=[3, 2])
    for k, (name, (front, seconds)) in enumerate(runs.items()):
        colour, marker = _STYLES[k % len(_STYLES)]
        points = [plan.service_level for plan in front], [plan.cost for plan in front]
        size = 7 if len(front) < 20 else 3.5
        fronts.plot(*points, marker or "-", color=colour, markersize=size, markerfacecolor="none", label=name)
        times.bar_label(times.barh(name, seconds, 0.6, color=colour), [f"{seconds:.1f} s"], padding=3)
    fronts.set(yscale="log", xlabel="Service level", ylabel="Cost (log scale; lower is better)", title=title)
    fronts.xaxis.set_major_formatter(PercentFormatter(1))
    fronts.grid(alpha=0.25)
    fronts.legend(frameon=False, loc="lower right")
    times.set(title="Whole command", xlabel="Seconds")
    times.margins(x=0.2)
    times.invert_yaxis()
    for axes in (fronts, times):
        axes.spines[["top", "right"]].set_visible(False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
