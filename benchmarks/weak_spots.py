"""Hunts for plants on which the default method is weak, by comparing it with the exact method at a few levels.

python benchmarks/weak_spots.py [--seeds 2000 2200] [--seconds 1] [--keep FILE] [--jobs 2]

The exact method starts from a search that gives each of those levels some thirty times the default's work, and HiGHS
then has --seconds for each. With prices, a gap is the profit forgone as a share of the highest profit.
"""

import argparse
import json
import math
import os
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from plants import plant

import partout
from partout.model.plan import net_cost

_LEAST_PROFIT = 0.2
"""A highest profit below this share of that plan's revenue counts as this much, or a gap of pennies would look huge."""


class Known(NamedTuple):
    level: float
    net_cost: float
    scale: float
    proven: bool


def exact_run(problem: partout.Problem, top: float, seconds: float) -> list[Known]:
    """The levels are the last whole percent under `top`, one well below it, and a low one or the most profitable."""
    levels = sorted({0 if problem.priced else math.floor(50 * top), math.floor(88 * top), math.floor(100 * top + 1e-7)})
    settings = partout.ExactSettings(level_time_limit=seconds)
    front = partout.solve(
        problem, method="exact", service=[level / 100 for level in levels], settings=settings, seed=1, threads=1
    )
    first = front[0]
    scale = max(-net_cost(first), _LEAST_PROFIT * max(first.revenue or 0, first.cost)) if problem.priced else 0
    plans = {level / 100: plan for level in levels if (plan := front.at(level / 100))}
    return [Known(k, net_cost(p), max(scale or p.cost, 1), p.status == "optimal") for k, p in plans.items()]


def measure(seed: int, seconds: float, known: list[Known] | None) -> tuple[list[Known], list[float], float]:
    """The references, the default's gap to each, and its seconds of processor time."""
    problem, started = plant(seed), time.process_time()
    front = partout.solve(problem, threads=1)
    spent = time.process_time() - started
    known = known or exact_run(problem, front[-1].service_level, seconds)
    gaps = [(net_cost(plan) - k.net_cost) / k.scale if (plan := front.at(k.level)) else math.inf for k in known]
    return known, gaps, spent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seeds", type=int, nargs=2, default=(2000, 2200), metavar=("FIRST", "END"))
    parser.add_argument("--seconds", type=float, default=1)
    parser.add_argument("--keep", type=Path, help="a file that keeps the exact method's figures between runs")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    kept = json.loads(arguments.keep.read_text()) if arguments.keep and arguments.keep.exists() else {}
    seeds, gaps, proven, spent = range(*arguments.seeds), {}, [], []
    with ProcessPoolExecutor(arguments.jobs) as pool:
        before = ([Known(*row) for row in kept.get(str(seed), [])] for seed in seeds)
        for seed, result in zip(seeds, pool.map(measure, seeds, [arguments.seconds] * len(seeds), before), strict=True):
            kept[str(seed)], gaps[seed] = result[0], np.maximum(result[1], 0)
            proven += [known.proven for known in result[0]]
            spent.append(result[2])
            levels = (f"{k.level:.0%}: {gap:z.2%}{'*' * k.proven}" for k, gap in zip(*result[:2], strict=True))
            print(f"{seed} {plant(seed)} {result[2]:.1f} s  ", "  ".join(levels), flush=True)
            if arguments.keep:
                arguments.keep.write_text(json.dumps(kept))
    every = np.concatenate(list(gaps.values()))
    print(f"\n{len(seeds)} plants, {len(every)} levels, {np.mean(proven):.0%} of them proven optimal (*).")
    print(f"Processor seconds: median {np.median(spent):.1f}, most {max(spent):.1f}.")
    quantiles = ", ".join(f"{q}% {np.percentile(every, q):.2%}" for q in (50, 75, 90, 95, 99))
    print(f"Gaps: mean {every.mean():.2%}; percentiles {quantiles}; {np.mean(every <= 0.01):.1%} within 1%.")
    worst = sorted(gaps, key=lambda seed: -gaps[seed].max())[:10]
    print("Worst:", ", ".join(f"seed {seed} {gaps[seed].max():.2%}" for seed in worst))


if __name__ == "__main__":
    main()
