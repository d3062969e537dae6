"""What re-planning earns in scrap yards that see only their past, and how well their sales are forecast.

    python benchmarks/replay.py [--sales carparts.csv] [--yards 3-6] [--window 12]

Yards 1 and 2 were tuned on. Without --sales, the sales are made up too.
"""

import argparse
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from yards import HISTORY, made_up_sales, read_sales, yard

import partout
from partout.analysis.forecasting.selection import predict
from partout.methods import decomposition
from partout.methods.run import Options, Run
from partout.planning.replay import carry_out


def forecast_errors(sales: np.ndarray) -> None:
    print("| months known | RMSE | last month repeated | mean of the history | seconds |\n|--:|--:|--:|--:|--:|")
    for known in HISTORY, (HISTORY + sales.shape[1] - 12) // 2, sales.shape[1] - 12:
        past, actual = sales[:, :known], sales[:, known : known + 12]
        started = time.perf_counter()
        guesses = predict(past, 12).mean, past[:, -1:], past.mean(axis=1, keepdims=True)
        errors = " | ".join(f"{np.sqrt(np.mean((guess - actual) ** 2)):.3f}" for guess in guesses)
        print(f"| {known} | {errors} | {time.perf_counter() - started:.1f} |")


def on_the_mean(seen: partout.Problem, *_: object) -> partout.Plan:
    """The most profitable plan for smoothed sales taken as certain. It scraps what will not pay its keep."""
    weights = 0.88 ** np.arange(seen.history.shape[1])[::-1]
    rate = seen.history @ weights / weights.sum()
    lots = decomposition.search(replace(seen, demand=rate[:, None]), [0.0], Run(Options(effort=0.05)))[0].lots
    stock = seen.initial_stock + np.bincount(seen.yield_part, seen.yield_quantity * lots[seen.yield_product, 0])
    kept = np.floor(rate * (seen.sale_price + seen.disposal_cost) / seen.holding_cost)
    return partout.Plan.of(seen, lots, np.outer(np.maximum(stock - kept, 0), np.arange(lots.shape[1]) == 0))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sales", type=Path, help="a CSV file: a part a row, a month a column, 36 months or more")
    parser.add_argument("--yards", default="3-6", help="the seeds, first to last")
    parser.add_argument("--window", type=int, default=12)
    arguments = parser.parse_args()
    sales = read_sales(arguments.sales) if arguments.sales else made_up_sales()
    forecast_errors(sales)

    first, last = map(int, arguments.yards.split("-"))
    print(
        "\n| yard | Partout | simple rule | reverse MRP | hindsight | served | seconds |\n|--:|--:|--:|--:|--:|--:|--:|"
    )
    profits = []
    for seed in range(first, last + 1):
        problem, started = yard(sales, seed), time.perf_counter()
        result = partout.replay(problem, window=arguments.window)
        seconds = time.perf_counter() - started
        plans = result.plan, carry_out(problem, 6, on_the_mean), result.reverse_mrp, result.hindsight
        profits.append([plan.profit for plan in plans])
        figures = " | ".join(f"{profit:,.0f}" for profit in profits[-1])
        print(f"| {seed} | {figures} | {result.plan.service_level:.0%} | {seconds:.0f} |", flush=True)
    shares = np.array(profits) / np.array(profits)[:, -1:]
    print("| mean |", " | ".join(f"{profit:,.0f}" for profit in np.mean(profits, axis=0)), "| | |")
    print(
        "| share of hindsight |",
        " | ".join(f"{s.mean():.0%} ± {s.std(ddof=len(s) > 1):.0%}" for s in shares.T),
        "| | |",
    )


if __name__ == "__main__":
    main()
