"""How close the default method comes to reference costs, and the time and memory of the whole command.

python benchmarks/engine.py [PROBLEMS [PATTERN ...]] [--service 100] [--time-limit 30] [--seed 0]

PROBLEMS holds one folder per problem, each with a reference.csv of service (in percent) and cost, or profit. Without
it, a few problems are generated, and their references come from a run of 30 s with another seed.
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
_COSTS = """
import partout, sys
for plan in partout.load(sys.argv[1]):
    print(plan.service_level, plan.cost - (plan.revenue or 0), sep=",")
"""
_GENERATE = """
import partout, pathlib, sys
from plants import plant
problems = {f"plant-{seed}": plant(seed, rules=False) for seed in (22, 25)}
problems["paper-10-low-10"] = partout.generate(products=10, parts="low", periods=10, seed=1)
for name, problem in problems.items():
    partout.save(problem, folder := pathlib.Path(sys.argv[1], name))
    front = partout.solve(problem, seed=1, time_limit=30)
    rows = [f"{level},{plan.cost}" for level in range(10, 101, 10) if (plan := front.at(level / 100))]
    (folder / "reference.csv").write_text("\\n".join(["service,cost", *rows]))
"""


def measure(folder: Path, flags: list[str]) -> list[str]:
    with tempfile.TemporaryDirectory() as out:
        usage = timed("solve", folder, "--out", out, *flags)
        lines = subprocess.check_output([sys.executable, "-c", _COSTS, out], text=True).splitlines()
    plans = [(float(service), float(cost)) for service, cost in csv.reader(lines)]
    known, profit = reference(folder)
    gaps = [
        (min((cost for service, cost in plans if service >= level - 1e-9), default=math.inf) - best)
        / (profit or max(best, 1))
        for level, best in known.items()
    ]
    figures = f"{statistics.mean(gaps):z.2%}", f"{max(gaps):z.2%}", f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}"
    return [folder.name, str(len(plans)), *figures]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path, nargs="?")
    parser.add_argument("patterns", nargs="*", default=["*"])
    passed_on = ("--service", "--time-limit", "--seed")
    for flag in passed_on:
        parser.add_argument(flag, dest=flag, metavar="VALUE", help="as for partout solve")
    arguments = parser.parse_args()
    flags = [word for flag in passed_on if (value := vars(arguments)[flag]) for word in (flag, value)]
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory() as out:
        timed("solve", "example:refurbisher", "--time-limit", 3, "--out", out)  # Compiling is not to be timed.
        if not arguments.problems:
            subprocess.run([sys.executable, "-c", _GENERATE, scratch], cwd=Path(__file__).parent, check=True)
        root = arguments.problems or Path(scratch)
        folders = [folder for pattern in arguments.patterns for folder in sorted(root.glob(pattern))]
        if not folders:
            parser.error("no problem matches")
        print("| problem | plans | gap, mean | worst | seconds | MB |\n|---|--:|--:|--:|--:|--:|")
        for folder in folders:
            print("|", " | ".join(measure(folder, flags)), "|", flush=True)


if __name__ == "__main__":
    main()
