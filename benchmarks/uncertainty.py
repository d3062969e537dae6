"""How fast a stress test is, whether stated expected figures hold, and what planning for uncertainty gains.

python benchmarks/uncertainty.py [PROBLEM ...] [--demand-cv 0.3]

By default the problems are generated. Times are of the whole command. Needs Linux, for the peak memory.
"""

import argparse
import tempfile
from pathlib import Path

import numpy as np
from commands import timed

import partout
from partout.writing.gain import USUAL_RANGE

CHECKING_SEED = 12345
CHECKING_SCENARIOS = 4000
"""Enough that the check's own error is a few hundredths of a point."""


def stress_rows(folder: Path, demand_cv: float, out: Path) -> None:
    timed("solve", folder, "--service", 95, "--out", out)
    command = "stress", out, "--service", 95, "--demand-cv", demand_cv, "--time-cv", 0.1, "--yield-cv", 0.1
    print("| stress on | scenarios | seconds | peak MB |\n|---|--:|--:|--:|")
    for count in 1000, 10_000, 100_000:
        seconds, megabytes = timed(*command, "--scenarios", count)
        print(f"| {folder.name} | {count:,} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


def planning_row(folder: Path, demand_cv: float, out: Path) -> list[str]:
    """Both fronts are measured again, on the same scenarios, which neither solve has seen."""
    seconds, _ = timed("solve", folder, "--demand-cv", demand_cv, "--out", out)
    front, uncertainty = partout.load(out), partout.Uncertainty(demand_cv=demand_cv)

    def measured(plan: partout.Plan) -> tuple[float, float]:
        found = partout.stress(plan, uncertainty, scenarios=CHECKING_SCENARIOS, seed=CHECKING_SEED)
        return found.expected_service_level, found.expected_cost

    ours = [measured(plan) for plan in front]
    rivals = sorted(measured(plan) for plan in partout.solve(front.problem))
    worst = max(abs(level - (plan.expected_service_level or 0)) for plan, (level, _) in zip(front, ours, strict=True))
    low, high = USUAL_RANGE
    compared = [point for plan, point in zip(front, ours, strict=True) if low <= plan.service_target <= high]
    savings = [1 - cost / rival for level, cost in compared if (rival := cheapest_mix(rivals, level))]
    gains = [f"{share:.1%}" for share in (sum(savings) / len(savings), min(savings), max(savings))] if savings else []
    reach = (f"{max(points)[0]:.1%}" for points in (ours, rivals))
    return [folder.name, f"{seconds:.1f}", f"{100 * worst:.2f}", *(gains or "---"), *reach]


def cheapest_mix(points: list[tuple[float, float]], level: float) -> float | None:
    """The cost at `level` on the line between the two efficient (service, cost) points round it, if there are two."""
    efficient = [point for k, point in enumerate(points) if all(point[1] < cost for _, cost in points[k + 1 :])]
    if not efficient[0][0] <= level <= efficient[-1][0]:
        return None
    return float(np.interp(level, *np.array(efficient).T))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path, nargs="*", help="the problems to plan; the first is also stressed")
    parser.add_argument("--demand-cv", type=float, default=0.3)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:

        def generated(parts: str, seed: int) -> Path:
            partout.save(partout.generate(parts=parts, seed=seed), folder := Path(scratch, f"10-{parts}-10-{seed}"))
            return folder

        out = Path(scratch, "result")
        timed("solve", "example:dismantler", "--demand-cv", 0.3, "--time-limit", 3, "--out", out)  # Compiles.
        stress_rows(given.problems[0] if given.problems else generated("medium", 1), given.demand_cv, out)
        print("\n| solve on | seconds | worst miss, points | saving, mean | least | most | top | forecast-only top |")
        print("|---|--:|--:|--:|--:|--:|--:|--:|")
        for folder in given.problems or [generated("low", 1), generated("low", 2)]:
            print(f"| {' | '.join(planning_row(folder, given.demand_cv, out))} |", flush=True)


if __name__ == "__main__":
    main()
