"""How small a gap `--bounds` proves, and how long the whole command takes.

python benchmarks/bounds.py [PROBLEM ...] [--service 80] [--time-limit SECONDS]

Without a PROBLEM (a folder or a file), it takes generated ones.
"""

import argparse
import statistics
import tempfile
from collections.abc import Iterator
from itertools import count, islice
from pathlib import Path

from commands import timed
from plants import plant

import partout

PLANTS = 4


def generated() -> Iterator[tuple[str, list[partout.Problem], list[str]]]:
    """For each row: its name, its problems and its flags."""
    for size in 10, 20:
        problem = partout.generate(products=size, parts="low", periods=size, seed=1)
        yield f"the paper's class low, {size} products and periods, whole front", [problem], []
    reaching = (each for each in map(plant, count(1)) if partout.solve(each, method="reverse-mrp").at(0.8))
    yield f"{PLANTS} varied plants, `--service 80`", list(islice(reaching, PLANTS)), ["--service", "80"]


def solved(problem: partout.Problem, flags: list[str]) -> tuple[list[float], float]:
    """The gaps and the seconds."""
    with tempfile.TemporaryDirectory() as scratch:
        path, out = Path(scratch, "problem.json"), Path(scratch, "out")
        partout.save(problem, path)
        seconds = timed("solve", path, "--bounds", "--out", out, *flags).seconds
        return [1.0 if plan.gap is None else plan.gap for plan in partout.load(out)], seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", nargs="*", type=Path)
    parser.add_argument("--service", metavar="PERCENTS", help="levels within reach; by default the whole front")
    parser.add_argument("--time-limit", metavar="SECONDS", help="for each problem")
    arguments = parser.parse_args()
    given = {"--service": arguments.service, "--time-limit": arguments.time_limit}
    flags = [word for flag, value in given.items() if value for word in (flag, value)]
    rows = [(path.name, [partout.read(path)], []) for path in arguments.problems] or generated()
    # Compiling is not to be timed.
    partout.solve(partout.generate(products=2, parts="low", periods=3, seed=1), bounds=True)
    print("| problems | proven gap, median | worst | seconds, longest |\n|---|--:|--:|--:|")
    for name, problems, own in rows:
        runs = [solved(problem, own + flags) for problem in problems]
        gaps, seconds = [gap for gaps, _ in runs for gap in gaps], max(seconds for _, seconds in runs)
        print(f"| {name} | {statistics.median(gaps):.2%} | {max(gaps):.2%} | {seconds:.1f} |", flush=True)


if __name__ == "__main__":
    main()
