"""Tiny seeded problems of any structure, made to find what a proof has overlooked."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from partout.methods.firm import runnable_lots
from partout.model.errors import InputError
from partout.model.problem import Problem


def tangled(seed):
    """Any product may yield any later product or part, and every cost, time and limit may be 0."""
    rng = np.random.default_rng([seed, 2])
    products, periods = (int(size) for size in rng.integers(1, 5, 2))
    names = [f"product {r}" for r in range(products)]
    stocked = np.flatnonzero(rng.random(products) < 0.6)
    depth = np.append(stocked, np.full(rng.integers(1, 4), products))
    parts = len(depth)

    def some(most, *shape):
        return rng.integers(0, most + 1, shape) * (rng.random(shape) < rng.choice([0, 0.6, 1], p=[0.2, 0.4, 0.4]))

    def or_unlimited(values):
        return np.where(rng.random(len(values)) < 0.5, values, np.inf)

    product, part = np.nonzero((np.arange(products)[:, None] < depth) & (rng.random((products, parts)) < 0.7))
    return Problem(
        products=names,
        parts=[names[r] if r < products else f"part {i}" for i, r in enumerate(depth)],
        periods=[f"W{t}" for t in range(periods)],
        setup_cost=some(40, products),
        operation_time=some(3, products),
        setup_time=some(4, products),
        unit_cost=some(4, products),
        lead_time=some(2, products) * (rng.random() < 0.5),
        holding_cost=some(12, parts),
        disposal_cost=or_unlimited(some(15, parts)),
        lost_sale_cost=some(20, parts),
        weight=0.5 * some(4, parts) + (rng.random() < 0.7),
        initial_stock=0.5 * some(12, parts),
        supply=some(4, parts, periods),
        demand=0.5 * rng.integers(0, 14, (parts, periods)) * (rng.random((parts, periods)) < 0.7),
        yield_product=product,
        yield_part=part,
        yield_quantity=rng.choice([0.3, 0.5, 1, 1, 1.5, 2, 3], len(part)),
        capacity=or_unlimited(some(20, periods)),
        overtime_cost=some(9, periods),
        max_overtime=or_unlimited(some(6, periods)),
    )


def tangled_shop(seed):
    """The same with any mix of prices and shop rules, each left out if it would make the problem unsound."""
    problem, rng = tangled(seed), np.random.default_rng([seed, 3])
    products, parts, periods = len(problem.products), len(problem.parts), len(problem.periods)

    def some(values, otherwise):
        return np.where(rng.random(np.shape(values)) < 0.5, values, otherwise)

    rules = [
        {"takes": some(rng.choice(problem.parts, products), "").tolist()},
        {"sale_price": rng.integers(0, 30, parts)},
        {"min_lot": some(rng.integers(2, 8, products), 0)},
        {"lot_multiple": some(rng.integers(2, 5, products), 1)},
        {"max_lot": some(rng.integers(4, 12, products), np.inf)},
        {
            "centres": ("saw", "bench"),
            "centre_capacity": some(rng.integers(0, 20, (2, periods)), 12),
            "centre_overtime_cost": rng.integers(0, 20, (2, periods)),
            "centre_max_overtime": some(rng.integers(0, 4, (2, periods)), np.inf),
            "centre_operation_time": rng.integers(0, 4, (2, products)) / 2,
            "centre_setup_time": some(rng.integers(0, 3, (2, products)), 0),
        },
        {"firm": some(some(rng.integers(0, 5, (products, periods)), np.nan), np.nan)},
        {"disposal_cost": some(-rng.integers(1, 9, parts), problem.disposal_cost)},
    ]
    for rule in rules:
        if rng.random() < 0.6:
            with suppress(InputError):
                ruled = replace(problem, **rule)
                runnable_lots(ruled)
                problem = ruled
    return problem
