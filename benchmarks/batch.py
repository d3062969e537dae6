"""How much faster a batch of small problems is on two workers than on one, and whether its plans are the same.

python benchmarks/batch.py [PROBLEMS] [--count 20]

PROBLEMS holds one folder per problem. Without it, the problems are generated, of the class 10-low-10.
"""

import argparse
import tempfile
from collections.abc import Sequence
from pathlib import Path

from commands import timed

import partout


def seconds(problems: Sequence[Path], out: Path, workers: int) -> float:
    """Of the whole command, with starting and stopping the cluster."""
    return timed("batch", *problems, "--out", out, "--workers", workers).seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path, nargs="?")
    parser.add_argument("--count", type=int, default=8, help="the most problems to take")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = arguments.problems or Path(scratch, "problems")
        if not arguments.problems:
            for seed in range(1, arguments.count + 1):
                partout.save(partout.generate(seed=seed), folder / f"10-low-10-{seed}")
        problems = sorted(path for path in folder.iterdir() if path.is_dir())[: arguments.count]
        # Compiling is paid for once, so it is not timed.
        seconds(problems[:1], Path(scratch, "warm"), 1)
        one, two = Path(scratch, "one"), Path(scratch, "two")
        times = {"one worker": seconds(problems, one, 1), "two workers": seconds(problems, two, 2)}
        times["rerun, nothing changed"] = seconds(problems, two, 2)
        plans = [Path(problem.name, "result.json") for problem in problems]
        same = sum((one / path).read_bytes() == (two / path).read_bytes() for path in plans)
    print(f"| {len(problems)} problems | seconds | times as fast |\n|---|--:|--:|")
    for name, taken in times.items():
        print(f"| {name} | {taken:.1f} | {times['one worker'] / taken:.2f} |")
    print(f"\nThe plans are identical on {same} of {len(problems)} problems.")


if __name__ == "__main__":
    main()
