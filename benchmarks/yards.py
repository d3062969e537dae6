"""Scrap yards for the weekly benchmarks: made-up cars, prices and hours round a table of monthly part sales."""

import csv
from pathlib import Path

import numpy as np

import partout

HISTORY = 24


def read_sales(path: Path) -> np.ndarray:
    """A CSV file with a heading, and then for each part its name and its sales month by month."""
    with path.open(newline="") as file:
        return np.array([row[1:] for row in list(csv.reader(file))[1:]], dtype=float)


def made_up_sales(seed: int = 0, parts: int = 2500, months: int = 51) -> np.ndarray:
    """Slow movers whose rates drift and fade, and which sometimes sell in pairs."""
    rng = np.random.default_rng(seed)
    drift = np.cumsum(rng.normal(-0.02, 0.13, (parts, months)), axis=1)
    orders = rng.poisson(rng.gamma(1.5, 0.3, (parts, 1)) * np.exp(drift))
    return (orders + rng.binomial(orders, 0.3)).astype(float)


def yard(sales: np.ndarray, seed: int, parts: int = 240, cars: int = 16) -> partout.Problem:
    """Parts that sold in the first two years, which are the history. The months after them are the demand."""
    rng = np.random.default_rng(seed)
    sales = sales[rng.choice(np.flatnonzero(sales[:, :HISTORY].sum(axis=1) >= 6), parts, replace=False)]
    price = np.round(rng.lognormal(np.log(65), 0.7, parts))
    fits = rng.random((cars, parts)) < 0.8 / cars
    fits[np.arange(parts) % cars, np.arange(parts)] = True
    car, part = np.nonzero(fits)
    quantity = 1 + (rng.random(len(car)) < 0.12)
    months = [f"{2000 + month // 12}-{month % 12 + 1:02}" for month in range(sales.shape[1])]
    return partout.Problem(
        products=tuple(f"car {k + 1}" for k in range(cars)),
        parts=tuple(f"part {k + 1}" for k in range(parts)),
        periods=tuple(months[HISTORY:]),
        past_periods=tuple(months[:HISTORY]),
        history=sales[:, :HISTORY],
        demand=sales[:, HISTORY:],
        setup_cost=10 * rng.integers(4, 13, cars),
        operation_time=rng.integers(5, 11, cars),
        setup_time=1,
        unit_cost=np.round(np.bincount(car, quantity * price[part]) * rng.uniform(0.25, 0.42, cars), -1),
        sale_price=price,
        holding_cost=np.round(0.4 + 0.015 * price, 2),
        disposal_cost=rng.integers(0, 4, parts),
        initial_stock=rng.integers(0, 2, parts),
        yield_product=car,
        yield_part=part,
        yield_quantity=quantity,
        capacity=4 * cars,
        overtime_cost=45,
        max_overtime=cars,
    )
