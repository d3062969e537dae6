"""How close the exact method comes to the reference optima, and how many levels it proves.

python benchmarks/exact.py PROBLEMS [PATTERN ...] [--seconds 10] [--formulation strong]

PROBLEMS holds one folder per problem, each with a reference.csv of service (in percent) and cost.
"""

import argparse
import time
from pathlib import Path

from commands import reference

import partout


def measure(folder: Path, settings: partout.ExactSettings) -> list[str]:
    optima = reference(folder)
    problem = partout.read(folder)
    started = time.perf_counter()
    front = partout.solve(problem, method="exact", service=list(optima), settings=settings)
    seconds = time.perf_counter() - started
    plans = [front.at(level) for level in optima]
    above = [(plan.cost - cost) / max(cost, 1) for plan, cost in zip(plans, optima.values(), strict=True) if plan]
    gaps = [1.0 if plan.gap is None else plan.gap for plan in plans if plan]
    proven = sum(plan.status == "optimal" for plan in plans if plan)
    counts = [f"{count} of {len(optima)}" for count in (len(above), proven)]
    return [folder.name, *counts, f"{max(above, default=0):z.3%}", f"{max(gaps, default=1):.2%}", f"{seconds:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path)
    parser.add_argument("patterns", nargs="*", default=["tiny-*", "paper-10-low-10-*"])
    parser.add_argument("--seconds", type=float, default=10, help="for each level")
    parser.add_argument("--formulation", choices=["strong", "paper"], default="strong")
    arguments = parser.parse_args()
    folders = [folder for pattern in arguments.patterns for folder in sorted(arguments.problems.glob(pattern))]
    if not folders:
        parser.error("no problem matches")
    settings = partout.ExactSettings(formulation=arguments.formulation, level_time_limit=arguments.seconds)
    print("| problem | levels reached | proven optimal | above the reference, worst | proven gap, worst | seconds |")
    print("|---|--:|--:|--:|--:|--:|")
    for folder in folders:
        print("|", " | ".join(measure(folder, settings)), "|", flush=True)


if __name__ == "__main__":
    main()
