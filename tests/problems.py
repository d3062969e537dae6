"""Small, seeded problems for the tests, and the truth about them by brute force."""

import itertools

import numpy as np

from partout.model.costing import simulate
from partout.model.problem import Problem

ADDITIONS = (
    "setup_time",
    "unit_cost",
    "overtime_limit",
    "no_overtime",
    "lead_time",
    "fractional_yield",
    "weights",
    "lost_sale_cost",
    "disposal",
    "supply",
    "shared_parts",
    "levels",
)


def random_problem(seed, additions=(), *, products=3, parts_each=2, periods=4, demand=9):
    """The paper's model at a small size, with the named `additions`."""
    rng = np.random.default_rng(seed)
    product_names = [f"product {r}" for r in range(products)]
    part_names = [f"part {i}" for i in range(products * parts_each)]
    pairs = [(i // parts_each, i) for i in range(len(part_names))]
    if "shared_parts" in additions:
        pairs += [(r, int(rng.integers(len(part_names) - parts_each, len(part_names)))) for r in range(products - 1)]
    if "levels" in additions and products > 1:
        part_names[0] = product_names[-1]
    if "supply" in additions:
        part_names.append(product_names[0])
    parts = len(part_names)
    wanted = rng.integers(0, demand + 1, (parts, periods))
    supply = np.zeros((parts, periods))
    if "supply" in additions:
        wanted[-1] = 0
        supply[-1] = rng.integers(0, demand // 2 + 1, periods)
    columns = {
        "setup_time": {"setup_time": rng.integers(0, 4, products)},
        "unit_cost": {"unit_cost": rng.integers(0, 12, products)},
        "overtime_limit": {"max_overtime": rng.integers(0, 5, periods)},
        "no_overtime": {"max_overtime": 0},
        "lead_time": {"lead_time": rng.integers(0, 3, products)},
        "weights": {"weight": rng.integers(0, 6, parts)},
        "lost_sale_cost": {"lost_sale_cost": rng.integers(0, 20, parts)},
        "disposal": {"disposal_cost": np.where(rng.random(parts) < 0.75, rng.integers(0, 6, parts), np.inf)},
    }
    quantity = (
        rng.integers(3, 25, len(pairs)) / 10 if "fractional_yield" in additions else rng.integers(1, 4, len(pairs))
    )
    return Problem(
        products=product_names,
        parts=part_names,
        periods=[f"W{t + 1}" for t in range(periods)],
        setup_cost=rng.integers(10, 90, products),
        operation_time=rng.integers(1, 4, products),
        holding_cost=rng.integers(1, 6, parts),
        initial_stock=rng.integers(0, demand // 2 + 1, parts),
        yield_product=[r for r, _ in pairs],
        yield_part=[i for _, i in pairs],
        yield_quantity=quantity,
        demand=wanted,
        supply=supply,
        capacity=rng.integers(products * demand // 2, products * demand + 1, periods),
        overtime_cost=rng.integers(2, 12, periods),
        **{name: values for addition in additions for name, values in columns.get(addition, {}).items()},
    )


def random_additions(seed):
    """A random mix of the additions."""
    rng = np.random.default_rng([seed, 1])
    return tuple(addition for addition in ADDITIONS if rng.random() < 0.4)


def every_plan(problem, largest_lot):
    """(service level, cost) of every feasible plan with no disposals and no lot above `largest_lot`."""
    shape = len(problem.products), len(problem.periods)
    grid = itertools.product(range(largest_lot + 1), repeat=shape[0] * shape[1])
    outcomes = (simulate(problem, np.reshape(lots, shape)) for lots in grid)
    return [(outcome.service_level, outcome.costs.total) for outcome in outcomes if not outcome.breaches]


def cheapest(points, level):
    """The lowest cost among (service level, cost) points that reach `level`, or None."""
    return min((cost for service, cost in points if service >= level - 1e-10), default=None)
