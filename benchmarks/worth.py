"""How long `partout worth` takes, and how far two seeds disagree.

python benchmarks/worth.py [PROBLEM ...] [--yards 2]

By default the problems are generated yards of 30 cars. A problem's folder may hold a reference-worth.csv with the
true figures. Times are of the whole command. Needs Linux, for the peak memory.
"""

import argparse
import csv
import tempfile
from pathlib import Path

import numpy as np
from commands import timed

import partout

TOLERANCE = 0.05
"""Of a product's price."""


def yard(seed: int, cars: int = 30, parts: int = 400, months: int = 12) -> partout.Problem:
    """Made up: slow-moving parts that fit one to three similar cars, and too few hours in the first months."""
    rng = np.random.default_rng([seed, 11])
    part = np.repeat(np.arange(parts), rng.choice([1, 2, 3], parts, p=[0.5, 0.25, 0.25]))
    car = (rng.integers(cars, size=parts)[part] + rng.integers(4, size=len(part))) % cars
    price = rng.lognormal(4.2, 0.8, parts).round()
    return partout.Problem(
        products=[f"car {r + 1}" for r in range(cars)],
        parts=[f"part {i + 1}" for i in range(parts)],
        periods=[f"month {t + 1}" for t in range(months)],
        setup_cost=10 * rng.integers(4, 13, cars),
        operation_time=rng.integers(5, 11, cars),
        setup_time=1,
        unit_cost=(np.bincount(car, price[part], cars) * rng.uniform(0.25, 0.45, cars)).round(-1),
        holding_cost=(0.02 * price).round(2),
        initial_stock=rng.integers(0, 2, parts),
        disposal_cost=rng.integers(0, 4, parts),
        sale_price=price,
        yield_product=car,
        yield_part=part,
        yield_quantity=np.ones(len(part)),
        demand=rng.poisson(rng.gamma(1.5, 0.5, (parts, 1)) * rng.gamma(2, 0.5, (parts, months))),
        capacity=4 * cars,
        overtime_cost=45,
        max_overtime=cars,
    )


def figures(path: Path, problem: partout.Problem) -> np.ndarray:
    """Shape (products, units); NaN for a blank."""
    with path.open(newline="", encoding="utf-8-sig") as file:
        worths = [float(row["worth"] or "nan") for row in csv.DictReader(file)]
    return np.reshape(worths, (len(problem.products), -1))


def row(path: Path, out: Path) -> list[str]:
    problem, seconds, found = partout.read(path), [], []
    for seed in 0, 1:
        seconds.append(timed("worth", path, "--seed", seed, "--out", out).seconds)
        found.append(figures(out / "worth.csv", problem))
    apart = np.nan_to_num(abs(found[0] - found[1]))
    close = apart <= TOLERANCE * problem.unit_cost[:, None] + 1e-6
    counts = [f"{agree.sum()} of {len(agree)}" for agree in (close[:, 0], close.all(axis=1))]
    reference = path / "reference-worth.csv"
    error = f"{np.nanmax(abs(np.array(found) - figures(reference, problem))):.2f}" if reference.is_file() else "-"
    return [path.name, *counts, f"{np.median(apart):,.0f}", f"{apart.max():,.0f}", error, f"{np.mean(seconds):.1f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("problems", type=Path, nargs="*")
    parser.add_argument("--yards", type=int, default=2, help="how many to generate")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        out, problems = Path(scratch, "worth"), given.problems
        for seed in [] if problems else range(1, given.yards + 1):
            problems.append(Path(scratch, f"yard-{seed}"))
            partout.save(yard(seed), problems[-1])
        timed("solve", "example:dismantler", "--service", 0, "--out", Path(scratch, "warm"))  # Compiles.
        print("| problem | seeds agree on one | on one, two and three | apart, median | most | worst error | seconds |")
        print("|---|--:|--:|--:|--:|--:|--:|")
        for path in problems:
            print(f"| {' | '.join(row(path, out))} |", flush=True)


if __name__ == "__main__":
    main()
