"""`stress`: how a plan fares when demand, times and yields are not as forecast."""

from dataclasses import dataclass
from numbers import Integral, Real

from partout.analysis.risk.findings import Risk
from partout.analysis.risk.simulator import Simulator, Stream
from partout.analysis.risk.tally import Tally
from partout.compiling import watching_compiler
from partout.methods.run import COMPILING, Progress, checked_options
from partout.model.errors import InputError
from partout.model.plan import Plan
from partout.model.uncertainty import Uncertainty
from partout.writing.atomic import Location
from partout.writing.stress import save_stress

_MOST_SCENARIOS = 10**9
"""Hours of work for the smallest problem, so most likely a slip."""


@dataclass(frozen=True, kw_only=True, repr=False)
class StressResult(Risk):
    def save(self, folder: Location) -> None:
        """Write `stress.json` and the plots, `stress.html`."""
        save_stress(self, folder)


def stress(
    plan: Plan,
    uncertainty: Uncertainty | None = None,
    *,
    target: float | None = None,
    scenarios: int = 10_000,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> StressResult:
    """Replay a plan against seeded scenarios.

    Args:
        plan: The plan to test.
        uncertainty: Beside what the plan's problem states itself.
        target: The service level, as a fraction, whose chance is wanted. By default the plan's `service_target`.
        scenarios: How many. If nothing is drawn at random, each of the problem's own scenarios runs just once.
        seed: The same seed gives the same result on any number of threads.
        threads: By default, one per core.
        progress: Called with the name of the current stage and the share of it that is done.
    """
    _check(plan, uncertainty, target, scenarios)
    options = checked_options(None, None, seed, threads)
    uncertainty = uncertainty or Uncertainty()
    target = plan.service_target if target is None else float(target)
    report = progress or (lambda stage, done: None)
    simulator = Simulator(plan.problem, uncertainty)
    count = simulator.balanced(int(scenarios))
    with watching_compiler(lambda: report(COMPILING, 0.0), lambda: None):
        tally = Tally(plan, next(Simulator(plan.problem, None).records(plan, 1, 0, Stream.STRESS)), target)
    for record in simulator.records(plan, count, options.seed, Stream.STRESS, options.threads):
        tally.add(record)
        report("replaying scenarios", tally.count / count)
    return StressResult(**vars(tally.result(uncertainty, options.seed)))


def _check(plan: object, uncertainty: object, target: float | None, scenarios: int) -> None:
    faults = []
    if not isinstance(plan, Plan):
        faults.append(f"Expected a Plan, not {type(plan).__name__}. Choose one with partout.pick(front).")
    if not isinstance(uncertainty, Uncertainty | None):
        faults.append(f"Expected an Uncertainty, such as partout.Uncertainty(demand_cv=0.3); got {uncertainty!r}.")
    if target is not None and not (isinstance(target, Real) and 0 <= target <= 1):
        faults.append(f"The target must be a fraction from 0 to 1, such as 0.95 for 95%; got {target!r}.")
    if not (isinstance(scenarios, Integral) and 1 <= scenarios <= _MOST_SCENARIOS):
        faults.append(f"The number of scenarios must be a whole number, 1 to {_MOST_SCENARIOS:,}; got {scenarios!r}.")
    if faults:
        raise InputError(*faults)
