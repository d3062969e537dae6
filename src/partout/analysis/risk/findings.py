"""What a stress test finds."""

from dataclasses import dataclass

from partout.model.costing import Costs
from partout.model.plan import Plan
from partout.model.uncertainty import Uncertainty


@dataclass(frozen=True, kw_only=True)
class Distribution:
    """How one figure is spread over the scenarios. `p5` is the 5th percentile, and so on."""

    mean: float
    standard_deviation: float
    minimum: float
    p5: float
    p25: float
    median: float
    p75: float
    p95: float
    maximum: float
    histogram: tuple[tuple[float, float, float], ...]
    """From, to, and the share of scenarios between."""


@dataclass(frozen=True, kw_only=True)
class PartRisk:
    """Lost demand is in units, over all periods."""

    part: str
    planned_lost: float
    expected_lost: float
    chance_worse: float
    """The chance of losing more than planned."""


@dataclass(frozen=True, kw_only=True)
class PeriodRisk:
    """Service levels are those of the period's own demand."""

    period: str
    planned_service_level: float
    expected_service_level: float
    extra_lost: float
    """Weighted demand lost beyond the plan's, on average."""
    planned_overtime: float
    expected_overtime: float
    chance_lot_cut: float


@dataclass(frozen=True, kw_only=True, repr=False)
class Risk:
    """One plan over many scenarios. Service levels and chances are fractions."""

    plan: Plan
    uncertainty: Uncertainty
    scenarios: int
    seed: int
    target: float
    chance_of_target: float
    expected_service_level: float
    """All that is sold over all that is wanted. `service_level.mean` gives each scenario the same weight instead."""
    service_level: Distribution
    cost: Distribution
    expected_costs: Costs
    chance_lot_cut: float
    """The chance that some lot cannot run in full."""
    parts: tuple[PartRisk, ...]
    """Every part, those that lose the most weighted demand beyond the plan's first."""
    periods: tuple[PeriodRisk, ...]
    """Every period, in the same kind of order; then by overtime beyond the plan's."""

    @property
    def expected_cost(self) -> float:
        return self.cost.mean

    def __repr__(self) -> str:
        return (
            f"<StressResult: expected service {self.expected_service_level:.2%}, "
            f"expected cost {self.expected_cost:,.2f}, {self.chance_of_target:.1%} chance of {self.target:.1%}>"
        )
