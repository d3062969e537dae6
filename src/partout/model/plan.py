"""A schedule that can be run, with its cost and service level."""

from dataclasses import dataclass, field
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
    """Proven: no plan that reaches `service_target` costs less."""
    status: Literal["feasible", "optimal", "limit"] = "feasible"
    """"optimal" only when proven; "limit" when the exact method ran out of time."""
    expected_cost: float | None = None
    """With `expected_service_level`, set when planning for uncertainty; `service_target` then refers to the latter."""
    expected_service_level: float | None = None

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
        )

    @property
    def cost(self) -> float:
        return self.costs.total

    @property
    def gap(self) -> float | None:
        """`(cost - lower_bound) / cost`: the share of the cost that a better plan could save at most."""
        if self.lower_bound is None:
            return None
        return max(self.cost - self.lower_bound, 0.0) / self.cost if self.cost else 0.0

    def outcome(self) -> Outcome:
        """Sales, lost demand, stock, load and overtime, period by period."""
        return simulate(self.problem, self.lots, self.disposals)

    def __repr__(self) -> str:
        return f"<Plan: service {self.service_level:.2%}, cost {self.cost:,.2f}>"


def standing(plan: Plan) -> tuple[float, float]:
    """The service level and cost by which a plan is ranked: the expected ones, if it has them."""
    if plan.expected_service_level is None or plan.expected_cost is None:
        return plan.service_level, plan.cost
    return plan.expected_service_level, plan.expected_cost


def meets(plan: Plan, level: float) -> bool:
    return standing(plan)[0] >= level - SERVICE_TOLERANCE
