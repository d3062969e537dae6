"""How many of its eleven levels the exact method proves, and how wide the gaps of the others are.

python benchmarks/exact.py [PROBLEM ...] [--seconds 10] [--formulation strong]

Without a PROBLEM (a folder or a file), it takes generated ones.
"""

import argparse
import time
from pathlib import Path

from plants import plant

import partout


def generated() -> dict[str, partout.Problem]:
    paper = {"paper: 10 products, 10 periods": partout.generate(products=10, parts="low", periods=10, seed=1)}
    return paper | {f"plant {seed}": plant(seed) for seed in range(1, 5)}


def measure(problem: partout.Problem, settings: partout.ExactSettings) -> list[str]:
    started = time.perf_counter()
    front = partout.solve(problem, method="exact", settings=settings)
    seconds = time.perf_counter() - started
    proven = sum(plan.status == "optimal" for plan in front)
    gap = max(1.0 if plan.gap is None else plan.gap for plan in front)
    return [f"{proven} of {len(front)}", f"{gap:.2%}", f"{seconds:.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", nargs="*", type=Path)
    parser.add_argument("--seconds", type=float, default=10, help="for each level")
    parser.add_argument("--formulation", choices=["strong", "paper"], default="strong")
    arguments = parser.parse_args()
    problems = {path.name: partout.read(path) for path in arguments.problems} or generated()
    settings = partout.ExactSettings(formulation=arguments.formulation, level_time_limit=arguments.seconds)
    print("| problem | plans proven optimal | proven gap, worst | seconds |\n|---|--:|--:|--:|")
    for name, problem in problems.items():
        print("|", " | ".join([name, *measure(problem, settings)]), "|", flush=True)


if __name__ == "__main__":
    main()
