"""What a stress test finds."""

from dataclasses import dataclass

from partout.model.costing import Costs
from partout.model.plan import Plan, rounded_down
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
    """Service levels are those of the period's own demand. Overtime is that of all work centres."""

    period: str
    planned_service_level: float
    expected_service_level: float
    extra_lost: float
    """Weighted demand lost beyond the plan's, on average."""
    planned_overtime: float
    expected_overtime: float
    chance_lot_cut: float


@dataclass(frozen=True, kw_only=True)
class CentreRisk:
    """Overtime is over all periods. The main centre's name is empty."""

    centre: str
    planned_overtime: float
    expected_overtime: float
    chance_lot_cut: float
    """The chance that it has too little time for some lot."""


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
    centres: tuple[CentreRisk, ...]
    """Every work centre, the main one first."""
    revenue: Distribution | None
    """None without sale prices, like `profit`."""
    profit: Distribution | None

    @property
    def expected_cost(self) -> float:
        return self.cost.mean

    @property
    def expected_revenue(self) -> float | None:
        return self.revenue.mean if self.revenue else None

    @property
    def expected_profit(self) -> float | None:
        return self.profit.mean if self.profit else None

    def __repr__(self) -> str:
        money = f"profit {self.profit.mean:,.2f}" if self.profit else f"cost {self.expected_cost:,.2f}"
        return (
            f"<StressResult: expected service {rounded_down(self.expected_service_level, 2):.2%}, "
            f"expected {money}, {self.chance_of_target:.1%} chance of {self.target:.1%}>"
        )
