"""Small, seeded problems for the tests, and the truth about them by brute force."""

import itertools
from dataclasses import replace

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

RULES = ("prices", "scrap_revenue", "lot_sizes", "firm", "takes", "centres")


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
    problem = Problem(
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
    return _with_rules(problem, np.random.default_rng([seed, 2]), additions, demand)


def _with_rules(problem, rng, rules, demand):
    products, parts, periods = len(problem.products), len(problem.parts), len(problem.periods)
    if "takes" in rules and (problem.stock_part >= 0).any():
        # A second, quicker way to open a stocked product, which yields only its first part.
        own = int(np.argmax(problem.stock_part >= 0))
        entry = np.flatnonzero(problem.yield_product == own)[0]
        copied = ("setup_time", "unit_cost", "lead_time")
        problem = replace(
            problem,
            products=(*problem.products, "quick way"),
            takes=("",) * products + (problem.products[own],),
            setup_cost=np.append(problem.setup_cost, rng.integers(5, 30)),
            operation_time=np.append(problem.operation_time, 1),
            yield_product=np.append(problem.yield_product, products),
            yield_part=np.append(problem.yield_part, problem.yield_part[entry]),
            yield_quantity=np.append(problem.yield_quantity, problem.yield_quantity[entry]),
            **{name: np.append(getattr(problem, name), getattr(problem, name)[own]) for name in copied},
        )
        products += 1
    columns = {}
    if "prices" in rules:
        columns["sale_price"] = rng.integers(0, 30, parts)
    if "lot_sizes" in rules:
        columns["min_lot"], columns["lot_multiple"] = rng.integers(0, 4, products), rng.integers(1, 4, products)
        columns["max_lot"] = np.where(rng.random(products) < 0.5, rng.integers(4, 5 + demand, products), np.inf)
    if "scrap_revenue" in rules:
        columns["disposal_cost"] = np.where(rng.random(parts) < 0.5, -rng.integers(1, 9, parts), problem.disposal_cost)
        columns["max_overtime"] = np.minimum(problem.max_overtime, 6)
    if "centres" in rules:
        columns |= {
            "centres": ("test bench",),
            "centre_capacity": rng.integers(demand // 2 + 2, products * demand // 2 + 3, (1, periods)),
            "centre_overtime_cost": rng.integers(2, 12, (1, periods)),
            "centre_max_overtime": rng.choice([0, 3, np.inf], (1, periods)),
            "centre_operation_time": rng.integers(0, 5, (1, products)) / 2,
            "centre_setup_time": rng.integers(0, 2, (1, products)),
        }
    problem = replace(problem, **columns)
    for _ in range(3 if "firm" in rules else 0):
        firm = problem.firm.copy()
        firm[rng.integers(products), rng.integers(periods)] = rng.integers(0, 4)
        firmer = replace(problem, firm=firm)
        problem = problem if simulate(firmer, np.nan_to_num(firm)).breaches else firmer
    return problem


def random_rules(seed):
    """A random mix of the additions, and of prices and shop rules."""
    rng = np.random.default_rng([seed, 3])
    return (*random_additions(seed), *(rule for rule in RULES if rng.random() < 0.5))


def random_additions(seed):
    """A random mix of the additions."""
    rng = np.random.default_rng([seed, 1])
    return tuple(addition for addition in ADDITIONS if rng.random() < 0.4)


def every_plan(problem, largest_lot):
    """(service level, net cost) of every feasible plan with no disposals and no lot above `largest_lot`."""
    shape = len(problem.products), len(problem.periods)
    grid = itertools.product(range(largest_lot + 1), repeat=shape[0] * shape[1])
    outcomes = (simulate(problem, np.reshape(lots, shape)) for lots in grid)
    return [
        (outcome.service_level, outcome.costs.total - outcome.revenue) for outcome in outcomes if not outcome.breaches
    ]


def cheapest(points, level):
    """The lowest cost among (service level, cost) points that reach `level`, or None."""
    return min((cost for service, cost in points if service >= level - 1e-10), default=None)
