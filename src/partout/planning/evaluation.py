"""The planner's own schedule: what it costs, which rules it breaks, and what the best plan saves."""

from dataclasses import dataclass
from typing import Any, Literal

from partout.analysis.forecasting import with_demand
from partout.methods.run import Progress, checked_options
from partout.model.costing import Breach, Outcome
from partout.model.errors import InputError
from partout.model.plan import Plan, net_cost, rounded_down
from partout.model.problem import Problem
from partout.planning.schedule import cost_schedule
from partout.planning.solver import solve


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Evaluation:
    """A schedule, costed. If it breaks a rule, its figures are those that it would have if it could be run."""

    outcome: Outcome
    plan: Plan | None
    """The schedule as a plan, to explain or to save; None if it breaks a rule."""
    best: Plan | None
    """The cheapest, or most profitable, plan found with at least the same service: `plan` itself if none is better.
    None if the schedule breaks a rule and no plan reaches its service, or if no search was asked for."""
    stopped: Literal["finished", "time limit", "interrupted"] = "finished"
    """How the search for `best` ended."""

    @property
    def cost(self) -> float:
        return self.outcome.costs.total

    @property
    def revenue(self) -> float:
        return self.outcome.revenue

    @property
    def profit(self) -> float:
        return self.revenue - self.cost

    @property
    def service_level(self) -> float:
        return self.outcome.service_level

    @property
    def breaches(self) -> tuple[Breach, ...]:
        return self.outcome.breaches

    @property
    def saving(self) -> float | None:
        """How much less `best` costs, or with sale prices how much more it earns; None without two plans."""
        return net_cost(self.plan) - net_cost(self.best) if self.plan and self.best else None

    def __repr__(self) -> str:
        saving = "" if self.saving is None else f", saving {self.saving:,.2f}"
        figures = f"service {rounded_down(self.service_level, 2):.2%}, cost {self.cost:,.2f}"
        figures += f", profit {self.profit:,.2f}" if self.revenue else ""
        return f"<Evaluation: {figures}, {len(self.breaches)} rules broken{saving}>"


def evaluate(
    problem: Problem,
    schedule: Any,
    *,
    disposals: Any = None,
    plan: int | None = None,
    fit_disposals: bool = False,
    search: bool = True,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Evaluation:
    """Cost a schedule, list the rules that it breaks, and look for a better plan with the same service.

    Args:
        problem: What the schedule is for.
        schedule: The path of a workbook or CSV file; a `Plan`, of this problem or one with the same names; a data
            frame or a list of rows; a mapping from product to its lots; or an array of shape (products, periods).
        disposals: Likewise, if the schedule does not hold them.
        plan: Which plan to take from a table of several, such as schedules.csv.
        fit_disposals: Cut the disposals to what the lots leave unsold, as is needed after a lot is cut or moved.
        search: Whether to look for the best plan. `time_limit`, `seed`, `threads` and `progress` are as in `solve`.
    """
    if not isinstance(problem, Problem):
        raise InputError(f"Expected a Problem, not {type(problem).__name__}. Read one with partout.read(path).")
    checked_options(None, time_limit, seed, threads)
    problem = with_demand(problem)
    outcome, own = cost_schedule(problem, schedule, disposals, plan, fit_disposals=fit_disposals)
    if not search:
        return Evaluation(outcome=outcome, plan=own, best=None)
    level = min(max(outcome.service_level, 0.0), 1.0)
    front = solve(
        problem, service=level, rolling=False, time_limit=time_limit, seed=seed, threads=threads, progress=progress
    )
    best = front.at(level)
    if own and not (best and net_cost(best) < net_cost(own) - 1e-9 * (abs(own.cost) + own.revenue)):
        best = own
    return Evaluation(outcome=outcome, plan=own, best=best, stopped=front.stopped)
