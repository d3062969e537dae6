"""Why a plan leaves demand unserved, and which surplus it pays to hold."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeAlias, get_args

import numpy as np

from partout.analysis.headroom import first_release, has_lot_rules, headroom, lasting, levels, spare_time
from partout.analysis.reasons import Limits, Reasons
from partout.model.arrays import Floats, Ints
from partout.model.costing import TOLERANCE, Outcome
from partout.model.errors import InputError
from partout.model.plan import Plan
from partout.model.problem import Problem

ShortageCause: TypeAlias = Literal["not worth serving", "capacity", "supply", "lead time", "no source", "lot rules"]
CAUSES: tuple[ShortageCause, ...] = get_args(ShortageCause)


@dataclass(frozen=True, kw_only=True)
class Shortage:
    """The demand for one part that is lost for one cause."""

    part: str
    cause: ShortageCause
    units: float
    by_period: tuple[float, ...]
    names: tuple[str, ...]
    """The surplus parts that make it dear, the full periods, or the products that lack, are slow or have lot rules."""
    reason: str
    """The same as a sentence."""
    centres: tuple[str, ...] = ()
    """For capacity, where there are several work centres: those that are full."""


@dataclass(frozen=True, kw_only=True)
class Surplus:
    """Units of one part that are never sold, used or disposed of, and what holding them costs."""

    part: str
    units: float
    holding_cost: float


class Ranking(NamedTuple):
    """Every shortage as numbers, those that cost the most service first."""

    parts: Ints
    causes: Ints
    """Places in `CAUSES`."""
    units: Floats


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Explanation:
    """Every lost unit of a plan, by cause."""

    plan: Plan
    outcome: Outcome
    units: Mapping[ShortageCause, Floats]
    """Per cause, shape (parts, periods). Together they are `outcome.lost`. "lot rules" only if there are any."""
    _ranking: Ranking
    _reasons: Reasons

    @property
    def totals(self) -> dict[ShortageCause, float]:
        """Units lost per cause. Together they are `plan.lost_sales`."""
        _, causes, units = self._ranking
        return {cause: float(units[causes == k].sum()) for k, cause in enumerate(self.units)}

    def shortages(self, limit: int | None = None, *, cause: ShortageCause | None = None) -> list[Shortage]:
        """One per part and cause, those that cost the most service first: all, or the first `limit`, of one `cause`."""
        if cause not in (None, *CAUSES):
            raise InputError(f'There is no cause "{cause}". Use one of: {", ".join(CAUSES)}.')
        problem = self.plan.problem
        parts, causes, units = self._ranking
        found = []
        for k in np.flatnonzero(causes == (CAUSES.index(cause) if cause else causes))[:limit]:
            part, kind = int(parts[k]), CAUSES[causes[k]]
            short = self.units[kind][part]
            names, reason, centres = self._reasons.of(kind, part, short)
            found.append(
                Shortage(
                    part=problem.parts[part],
                    cause=kind,
                    units=float(units[k]),
                    by_period=tuple(short.tolist()),
                    names=names,
                    reason=reason,
                    centres=centres,
                )
            )
        return found

    def surplus(self, limit: int | None = None) -> list[Surplus]:
        """The parts left over at the end, dearest to hold first; only the first `limit` if given."""
        problem = self.plan.problem
        parts = np.flatnonzero(self.outcome.stock[:, -1])
        left = self.outcome.stock[parts, -1]

        def cost_of(some: Ints) -> Floats:
            cost: Floats = problem.holding_cost[some] * lasting(self.outcome.stock[some]).sum(axis=1)
            return cost

        if limit and limit < len(parts):
            # No surplus is held for longer than the horizon, which rules out most of many thousand parts at once.
            most = problem.holding_cost[parts] * left * len(problem.periods)
            near = most * (1 + TOLERANCE) >= cost_of(parts[np.argpartition(-most, limit)[:limit]]).min()
            parts, left = parts[near], left[near]
        cost = cost_of(parts)
        return [
            Surplus(part=problem.parts[parts[k]], units=float(left[k]), holding_cost=float(cost[k]))
            for k in np.lexsort((-left, -cost))[:limit]
        ]

    def __repr__(self) -> str:
        causes = ", ".join(f"{units:,.10g} {cause}" for cause, units in self.totals.items() if units)
        return f"<Explanation: {causes or 'nothing is short'}>"


def explain(plan: Plan) -> Explanation:
    """Give each lost unit of a plan its cause.

    A unit is "not worth serving" unless a limit rules it out while the plan's other sales stay as they are.
    Otherwise its cause is the first of capacity, lot rules, supply and lead time whose lifting, with those before
    it, would let it be served. What remains has "no source".
    """
    if not isinstance(plan, Plan):
        raise InputError(f"Expected a Plan, not {type(plan).__name__}. Choose one with partout.pick(front).")
    return explanation(plan, find_causes=True)


def is_limited(problem: Problem) -> bool:
    """Whether time, supply or lot rules can put a part out of reach. Causes then take several times as long to find."""
    centres = problem.work_centres
    timed = np.isfinite(centres.capacity + centres.max_overtime).any()
    return bool(timed or has_lot_rules(problem) or (problem.stock_part >= 0).any())


def explanation(plan: Plan, *, find_causes: bool) -> Explanation:
    """Without `find_causes`, every lost unit is left under the first cause, and reasons are not to be asked for."""
    problem, outcome = plan.problem, plan.outcome()
    order, spare = levels(problem), spare_time(plan, outcome)
    first = first_release(problem, order)
    rules, timed = has_lot_rules(problem), np.isfinite(spare).any()
    causes = CAUSES if rules else CAUSES[:-1]

    # With ample time and supply, a part that can be released at once is never out of reach. That is every part of
    # the largest problems, which are thereby spared the rest.
    rows = np.flatnonzero(find_causes & (is_limited(problem) | (first > 0)))
    rows = rows[outcome.lost[rows].any(axis=1)]
    units: dict[ShortageCause, Floats] = dict.fromkeys(causes, np.broadcast_to(0.0, outcome.lost.shape))
    units["not worth serving"] = outcome.lost
    limits = Limits(spare, *[np.full(plan.lots.shape, np.inf)] * 3)
    if rows.size:
        ample = np.full_like(spare, np.inf)
        unruled = headroom(plan, outcome, order, ample, rules=False)
        with_time = headroom(plan, outcome, order, ample, rules=True) if rules else unruled
        as_planned = headroom(plan, outcome, order, spare, rules=rules) if timed else with_time
        limits = Limits(spare, as_planned.lots, with_time.lots, unruled.lots)
        steps = [room.units[rows] for room in (as_planned, with_time, *[unruled] * rules)]
        for cause, short in zip(causes, _split(plan, rows, outcome.lost[rows], steps, first[rows]), strict=True):
            units[cause] = units[cause].copy()
            units[cause][rows] = short
    totals = np.zeros((len(problem.parts), len(CAUSES)))
    for k, cause in enumerate(causes if rows.size else CAUSES[:1]):
        totals[:, k] = np.einsum("pt->p", units[cause])
    reasons = Reasons(plan, outcome, limits)
    return Explanation(
        plan=plan, outcome=outcome, units=units, _ranking=_rank(totals, problem.weight), _reasons=reasons
    )


def _rank(totals: Floats, weight: Floats) -> Ranking:
    """From the units lost, shape (parts, causes)."""
    parts, causes = np.nonzero(totals)
    units = totals[parts, causes]
    order = np.lexsort((-units, -units * weight[parts]))
    return Ranking(parts[order], causes[order], units[order])


def _split(plan: Plan, rows: Ints, lost: Floats, steps: list[Floats], first: Floats) -> list[Floats]:
    """The lost demand of the parts in `rows`, in the order of `CAUSES`.

    `steps` has their headroom as planned, with ample time, and then if there are lot rules without those too.
    """
    problem, beyond, served = plan.problem, lost, []
    for available in steps:
        rest = _unmet(beyond, lasting(available - np.cumsum(lost - beyond, axis=1)))
        served.append(beyond - rest)
        beyond = rest
    yielded = np.isfinite(first)[:, None]
    arrives = (problem.supply[rows].any(axis=1) | np.isin(rows, problem.stock_part))[:, None]
    in_time = np.arange(len(problem.periods)) >= first[:, None]
    supply = np.where(yielded, in_time, arrives)
    return [*served[:2], beyond * supply, beyond * (yielded & ~supply), beyond * ~(yielded | supply), *served[2:]]


def _unmet(wanted: Floats, available: Floats) -> Floats:
    """What is left of `wanted` when it is served, as early as can be, from a cumulative `available`."""
    so_far = np.maximum.accumulate(np.maximum(np.cumsum(wanted, axis=1) - available, 0), axis=1)
    unmet = np.diff(so_far, axis=1, prepend=0)
    noise = 1e3 * TOLERANCE
    return np.where(unmet >= wanted - noise, wanted, unmet * (unmet > noise))
