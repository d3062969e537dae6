"""How small a gap `--bounds` proves, and how long the whole command takes.

python benchmarks/bounds.py PROBLEMS [CASE ...] [--time-limit SECONDS]

PROBLEMS holds one folder per problem, each with a reference.csv of service (in percent) and the cost of a known plan.
A CASE is a folder's name or a pattern, for the whole front; or NAME@90 for one level.
"""

import argparse
import statistics
import sys
import tempfile
from pathlib import Path

from commands import reference, timed

import partout

CASES = ["paper-*-low-*", "paper-10-medium-10-1", "paper-30-large-30-1@90", "carparts-yard", "tiny-everything"]


def solved(problem: Path, flags: list[str]) -> tuple[partout.Front, float]:
    with tempfile.TemporaryDirectory() as out:
        seconds = timed("solve", problem, "--bounds", "--out", out, *flags).seconds
        return partout.load(out), seconds


def measure(folder: Path, service: str, flags: list[str]) -> list[str]:
    front, seconds = solved(folder, [*flags, "--service", service] if service else flags)
    for level, cost in reference(folder).items():
        below = [plan.lower_bound or 0 for plan in front if plan.service_target <= level]
        if max(below, default=0) > cost * (1 + 1e-6):
            sys.exit(f"{folder.name}: a bound is above the known cost at {level:.0%}.")
    gaps = [1.0 if plan.gap is None else plan.gap for plan in front]
    levels = f"{service}%" if service else f"{len(front)} plans"
    return [folder.name, levels, f"{statistics.mean(gaps):.2%}", f"{max(gaps):.2%}", f"{seconds:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path)
    parser.add_argument("cases", nargs="*", default=CASES)
    parser.add_argument("--time-limit", metavar="SECONDS", help="for each problem")
    arguments = parser.parse_args()
    patterns = [case.partition("@") for case in arguments.cases]
    cases = [(folder, level) for pattern, _, level in patterns for folder in sorted(arguments.problems.glob(pattern))]
    if not cases:
        parser.error("no problem matches")
    flags = ["--time-limit", arguments.time_limit] if arguments.time_limit else []
    # Compiling is not to be timed.
    partout.solve(partout.generate(products=2, parts="low", periods=3, seed=1), bounds=True)
    print("| problem | front | proven gap, mean | worst | seconds |")
    print("|---|---|--:|--:|--:|")
    for folder, level in cases:
        print("|", " | ".join(measure(folder, level, flags)), "|", flush=True)


if __name__ == "__main__":
    main()
