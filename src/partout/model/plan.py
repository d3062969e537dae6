"""A schedule that can be run, with its cost and service level."""

import math
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from partout.model.arrays import Floats, Ints, frozen
from partout.model.costing import Costs, Outcome, simulate
from partout.model.errors import InputError
from partout.model.problem import Problem

SERVICE_TOLERANCE = 1e-10
"""A plan this close below a level meets it."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Plan:
    """Lots and disposals that break no rule. Service levels are fractions, from 0 to 1."""

    problem: Problem = field(repr=False)
    lots: Ints
    """Units taken apart, shape (products, periods)."""
    disposals: Floats
    """Units disposed of, shape (parts, periods)."""
    costs: Costs
    service_level: float
    lost_sales: float
    """Units of demand lost."""
    service_target: float
    """The highest asked-for level that the plan meets; for an end of the front, its own level."""
    lower_bound: float | None = None
    """Proven: no plan that reaches `service_target` costs less. With sale prices, see `profit_bound`."""
    status: Literal["feasible", "optimal", "limit"] = "feasible"
    """"optimal" only when proven; "limit" when the exact method ran out of time."""
    expected_cost: float | None = None
    """With `expected_service_level`, set when planning for uncertainty; `service_target` then refers to the latter."""
    expected_service_level: float | None = None
    revenue: float = 0.0
    """What the sales earn at their sale prices. What scrap earns lowers the cost instead."""
    profit_bound: float | None = None
    """With sale prices, proven: no plan that reaches `service_target` earns more."""
    expected_revenue: float | None = None
    """Set when planning for uncertainty with sale prices."""

    @classmethod
    def of(cls, problem: Problem, lots: ArrayLike, disposals: ArrayLike | None = None) -> "Plan":
        """Cost a schedule. Raises `InputError` if it breaks a rule."""
        outcome = simulate(problem, lots, disposals)
        if outcome.breaches:
            raise InputError(*map(str, outcome.breaches))
        disposes = disposals is not None and np.any(disposals)
        return cls(
            problem=problem,
            lots=frozen(np.broadcast_to(lots, (len(problem.products), len(problem.periods))), np.int64),
            # A broadcast zero takes no memory, which matters with a hundred plans of many thousand parts.
            disposals=np.broadcast_to(frozen(disposals if disposes else 0, np.float64), problem.demand.shape),  # type: ignore[arg-type]
            costs=outcome.costs,
            service_level=outcome.service_level,
            lost_sales=float(outcome.lost.sum()),
            service_target=outcome.service_level,
            revenue=outcome.revenue,
        )

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def profit(self) -> float:
        return self.revenue - self.cost

    @property
    def expected_profit(self) -> float | None:
        return None if self.expected_cost is None else (self.expected_revenue or 0.0) - self.expected_cost

    @property
    def gap(self) -> float | None:
        """What a better plan could gain at most, as a share of the cost or profit, or of its bound if larger."""
        if (bound := net_bound(self)) is None:
            return None
        return max(net_cost(self) - bound, 0.0) / (max(abs(net_cost(self)), abs(bound)) or 1.0)

    def outcome(self) -> Outcome:
        """Sales, lost demand, stock, load and overtime, period by period."""
        return simulate(self.problem, self.lots, self.disposals)

    def __repr__(self) -> str:
        profit = f", profit {self.profit:,.2f}" if self.problem.priced else ""
        return f"<Plan: service {rounded_down(self.service_level, 2):.2%}, cost {self.cost:,.2f}{profit}>"


def net_cost(plan: Plan) -> float:
    """Cost less revenue, which every method lowers. It can be negative."""
    return plan.cost - plan.revenue


def net_bound(plan: Plan) -> float | None:
    """The proven lower bound on the `net_cost` of any plan that reaches this one's target."""
    return plan.lower_bound if plan.profit_bound is None else -plan.profit_bound


def with_net_bound(plan: Plan, bound: float | None) -> Plan:
    """Record a lower bound on net cost, as `profit_bound` if there are sale prices and else as `lower_bound`."""
    if plan.problem.priced:
        return replace(plan, profit_bound=None if bound is None else 0.0 - bound)
    return replace(plan, lower_bound=bound)


def standing(plan: Plan) -> tuple[float, float]:
    """The service level and net cost by which a plan is ranked: the expected ones, if it has them."""
    if plan.expected_service_level is None or plan.expected_cost is None:
        return plan.service_level, net_cost(plan)
    return plan.expected_service_level, plan.expected_cost - (plan.expected_revenue or 0.0)


def rounded_down(fraction: float, places: int = 1) -> float:
    """To `places` decimals of a percent, so that a service level that is shown can be asked for and is then met."""
    steps: int = 10 ** (places + 2)
    return math.trunc(steps * (fraction + math.copysign(1e-11, fraction))) / steps


def meets(plan: Plan, level: float) -> bool:
    return standing(plan)[0] >= level - SERVICE_TOLERANCE
