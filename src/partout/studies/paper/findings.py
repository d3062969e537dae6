"""Which of the paper's claims the measurements confirm. Every verdict is computed, by a rule that it states."""

from statistics import mean, median
from typing import Literal, NamedTuple

import numpy as np

from partout.analysis.indicators import Points, cost_at, excess, hypervolume
from partout.studies.paper import published
from partout.studies.paper.experiments import Measurements
from partout.wording.numbers import percent
from partout.writing.comparison import excess_text

_CLOSE_HYPERVOLUME = 0.01
"""About three times the gap that the paper reports, which allows for our problem not being theirs."""

_CLOSE_COST = 0.05
"""A plan within this share of the exact cost lies on the exact front as far as a figure can show."""

_SAME_LEVEL = 0.01
"""A front that starts this little above a level counts as starting at it."""

_MUCH = 10
"""The factor that counts as "much" faster or slower."""

_SAME_ORDER = 0.8
"""The rank correlation from which two tables order the classes alike."""

_FEWEST_CLASSES = 9
"""With fewer classes, a rank correlation is chance."""


class Finding(NamedTuple):
    claim: str
    verdict: Literal["confirmed", "not confirmed", "not tested"]
    evidence: str


def findings(measured: Measurements) -> list[Finding]:
    return [
        _same_cost(measured),
        _same_hypervolume(measured),
        _hard_in_the_middle(measured),
        _faster_than_exact(measured),
        _time_by_class(measured),
        Finding(
            "CPLEX 12.5 finds no solution from the medium classes with 30 periods upward (Table 3).",
            "not tested",
            f"That takes a full CPLEX licence and {published.CPLEX_LIMIT:,} s a level; the MIP here is run in HiGHS.",
        ),
    ]


def exact_points(measured: Measurements) -> dict[int, tuple[float, float]]:
    """By percentage lost, the cheaper plan of the two formulations; a level that neither reached is left out."""
    found = {
        lost: [point for levels in measured.exact.values() if (point := levels[lost].point)]
        for lost in published.CPLEX_SECONDS
    }
    return {lost: min(points, key=lambda point: point[1]) for lost, points in found.items() if points}


def covers(points: Points, level: float) -> bool:
    """Whether a level lies within a front's range. Below it, the front has only a plan meant for a higher level."""
    return min(points)[0] <= level + _SAME_LEVEL and cost_at(points, level) is not None


def proven(measured: Measurements, lost: int) -> bool:
    return any(levels[lost].status == "optimal" for levels in measured.exact.values())


def scaled_hypervolume(measured: Measurements, points: Points) -> float:
    """With the dearest exact plan as the reference cost, which puts it on the scale of the paper's Table 1."""
    return hypervolume(points, max(cost for _, cost in exact_points(measured).values()))


def typical_run(measured: Measurements) -> Points:
    """The NSGA-II run of median hypervolume."""
    return sorted(measured.nsga2, key=lambda points: scaled_hypervolume(measured, points))[len(measured.nsga2) // 2]


def hypervolume_gap(measured: Measurements, points: Points) -> float:
    """The share by which a front's hypervolume falls short of the exact plans'."""
    return 1 - scaled_hypervolume(measured, points) / scaled_hypervolume(measured, [*exact_points(measured).values()])


def gap_text(gap: float) -> str:
    return f"{abs(gap):.2%} {'below' if gap >= 0 else 'above'}"


def _verdict(holds: bool) -> Literal["confirmed", "not confirmed"]:
    return "confirmed" if holds else "not confirmed"


def _same_cost(measured: Measurements) -> Finding:
    run = typical_run(measured)
    costs = {100 - lost: (cost_at(run, 1 - lost / 100), best) for lost, (_, best) in exact_points(measured).items()}
    costs.pop(0, None)
    dearer = {level: excess(cost, best) for level, (cost, best) in costs.items() if cost is not None}
    close = sum(share <= _CLOSE_COST for share in dearer.values())
    evidence = (
        f"NSGA-II is within {_CLOSE_COST:.0%} of the exact cost at {close} of {len(costs)} levels; we ask for more "
        f"than half. Its plans cover {percent(min(run)[0])} to {percent(max(run)[0])} service."
    )
    if dearer := {level: share for level, share in dearer.items() if covers(run, level / 100)}:
        best, worst = min(dearer, key=dearer.__getitem__), max(dearer, key=dearer.__getitem__)
        evidence += (
            f" There its cost over the exact plans' ranges from {excess_text(dearer[best])} at {best}% service "
            f"to {excess_text(dearer[worst])} at {worst}%."
        )
    claim = "NSGA-II's plans come close to the exact front (Figure 1)."
    return Finding(claim, _verdict(2 * close > len(costs)), evidence)


def _same_hypervolume(measured: Measurements) -> Finding:
    gaps = [hypervolume_gap(measured, run) for run in measured.nsga2]
    theirs = 1 - published.NSGA2_HYPERVOLUME / published.EXACT_HYPERVOLUME
    return Finding(
        f"NSGA-II's hypervolume is {gap_text(theirs)} that of the 11 exact plans (Table 1).",
        _verdict(median(gaps) <= _CLOSE_HYPERVOLUME),
        f"Ours is {gap_text(median(gaps))} in the median of {len(gaps)} runs ({gap_text(min(gaps))} at best, "
        f"{gap_text(max(gaps))} at worst); we ask for {_CLOSE_HYPERVOLUME:.0%} below at most. The measure favours "
        f"many plans over 11: the default method's {len(measured.engine)} plans score "
        f"{gap_text(hypervolume_gap(measured, measured.engine))} the exact ones.",
    )


def _hard_in_the_middle(measured: Measurements) -> Finding:
    levels = measured.exact["paper"]
    ends = max(levels[0].seconds, levels[100].seconds)
    middle = [levels[lost] for lost in (30, 40, 50)]
    slowest = max(level.seconds for level in middle)
    stopped = sum(level.status == "limit" for level in levels.values())
    evidence = (
        f"In HiGHS the paper's MIP takes up to {slowest:,.1f} s at 30 to 50% lost and up to {ends:,.1f} s at the two "
        f"ends; we ask for a factor of {_MUCH}. {stopped} of {len(levels)} levels stopped unproven at the limit of "
        f"{measured.design.level_time_limit:g} s, where the paper allowed {published.CPLEX_LIMIT:,} s."
    )
    claim = "The MIP is far harder at 30 to 50% lost sales than at the two ends (Table 2)."
    holds = slowest >= _MUCH * ends and levels[0].status == levels[100].status == "optimal"
    if not holds and any(level.status == "limit" for level in middle):
        return Finding(claim, "not tested", f"{evidence} That limit is too short to tell.")
    return Finding(claim, _verdict(holds), evidence)


def _faster_than_exact(measured: Measurements) -> Finding:
    levels = measured.exact["paper"].values()
    total, stopped = sum(level.seconds for level in levels), any(level.status == "limit" for level in levels)
    claim = "NSGA-II is much faster than the MIP (Tables 2 and 3)."
    evidence = (
        f"NSGA-II takes {measured.nsga2_seconds:,.2f} s, and the paper's MIP {'more than ' * stopped}{total:,.1f} s "
        f"for its 11 levels; we ask for a factor of {_MUCH}."
    )
    holds = total >= _MUCH * measured.nsga2_seconds
    if stopped and not holds:
        return Finding(claim, "not tested", f"{evidence} The MIP's time limit is too short to tell.")
    return Finding(claim, _verdict(holds), evidence)


def _time_by_class(measured: Measurements) -> Finding:
    claim = "NSGA-II's time grows with the parts, products and periods (Table 3)."
    ours = np.array([mean(seconds) for seconds in measured.class_seconds.values()])
    theirs = np.array([published.NSGA2_SECONDS[kind] for kind in measured.class_seconds])
    if len(ours) < _FEWEST_CLASSES:
        return Finding(claim, "not tested", f"It takes {_FEWEST_CLASSES} classes to tell, and {len(ours)} were run.")
    correlation = float(np.corrcoef(ours.argsort().argsort(), theirs.argsort().argsort())[0, 1])
    factors = theirs / ours
    return Finding(
        claim,
        _verdict(correlation >= _SAME_ORDER),
        f"Over {len(ours)} classes the rank correlation of our times with the paper's is {correlation:.2f}; we ask for "
        f"{_SAME_ORDER}. The paper's times are {factors.min():,.1f} to {factors.max():,.1f} times ours, in another "
        "language on another machine.",
    )
