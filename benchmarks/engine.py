"""How close the default method comes to reference costs, and the time and memory of the whole command.

python benchmarks/engine.py PROBLEMS [PATTERN ...] [--service 100] [--time-limit 30] [--seed 0]

PROBLEMS holds one folder per problem, each with a reference.csv of service (in percent) and cost.
"""

import argparse
import csv
import math
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from commands import reference, timed

# Results are read in a process of their own: a child's peak memory counts that of the parent it was forked from.
_COSTS = "import partout, sys; [print(plan.service_level, plan.cost, sep=',') for plan in partout.load(sys.argv[1])]"


def measure(folder: Path, flags: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as out:
        usage = timed("solve", folder, "--out", out, *flags)
        lines = subprocess.check_output([sys.executable, "-c", _COSTS, out], text=True).splitlines()
    plans = [(float(service), float(cost)) for service, cost in csv.reader(lines)]
    gaps = [
        (min((cost for service, cost in plans if service >= level - 1e-9), default=math.inf) - known) / max(known, 1)
        for level, known in reference(folder).items()
    ]
    figures = f"{statistics.mean(gaps):z.2%}", f"{max(gaps):z.2%}", f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"
    return [folder.name, str(len(plans)), *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path)
    parser.add_argument("patterns", nargs="*", default=["*"])
    passed_on = ("--service", "--time-limit", "--seed")
    for flag in passed_on:
        parser.add_argument(flag, dest=flag, metavar="VALUE", help="as for partout solve")
    arguments = parser.parse_args()
    folders = [folder for pattern in arguments.patterns for folder in sorted(arguments.problems.glob(pattern))]
    if not folders:
        parser.error("no problem matches")
    flags = [word for flag in passed_on if (value := vars(arguments)[flag]) for word in (flag, value)]
    with tempfile.TemporaryDirectory() as out:
        timed("solve", "example:appliances", "--out", out)  # Compiling is not to be timed.
    print("| problem | plans | gap, mean | worst | seconds | MB |\n|---|--:|--:|--:|--:|--:|")
    for folder in folders:
        print("|", " | ".join(measure(folder, flags)), "|", flush=True)


if __name__ == "__main__":
    main()
