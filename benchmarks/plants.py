"""Made-up plants that vary everything, each from a seed."""

from dataclasses import replace

import numpy as np

import partout


def plant(seed: int, *, rules: bool | None = None) -> partout.Problem:
    """3 to 20 products over 5 to 16 periods. Every other plant has prices or shop rules, unless `rules` says."""
    rng = np.random.default_rng([seed, 10])

    def spread(low: float, high: float) -> float:
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    def sometimes(chance: float) -> bool:
        return bool(rng.random() < chance)

    products, periods = round(spread(3, 20)), round(spread(5, 16))
    leaves = max(round(products * spread(0.8, 4)), 4)
    inner = int(rng.integers(1, products // 2 + 1)) if sometimes(0.4) else 0
    returned = int(rng.integers(1, products - inner + 1)) if sometimes(0.3) else 0
    names = [f"product {r + 1}" for r in range(products)]
    parts = [*(f"part {i + 1}" for i in range(leaves)), *names[products - inner :], *names[:returned]]

    # Each part has one source, and perhaps more. The last products are subassemblies of earlier ones.
    yields = np.zeros((products, len(parts)))
    yields[:, :leaves] = rng.random((products, leaves)) < (spread(0.05, 0.9) if sometimes(0.8) else 0)
    yields[rng.permutation(np.arange(leaves) % products), np.arange(leaves)] = 1
    for k, product in enumerate(range(products - inner, products)):
        yields[rng.integers(0, product, rng.integers(1, 4)), leaves + k] = 1
    yields *= rng.integers(1, rng.integers(2, 6), yields.shape)
    if sometimes(0.25):
        yields[:, :leaves] = (yields[:, :leaves] * rng.uniform(0.5, 1, (products, leaves))).round(2)

    volume = spread(0.7, 1500)
    demand = np.zeros((len(parts), periods))
    means = volume * rng.lognormal(0, rng.uniform(0.1, 0.8), (leaves, 1)) * rng.gamma(4, 0.25, (leaves, periods))
    demand[:leaves] = rng.poisson(means) * (rng.random((leaves, periods)) < rng.choice([1, 1, 0.8, 0.5]))
    lot = max(volume * leaves / yields[:, :leaves].sum(), 0.3)
    supply = np.zeros(demand.shape)
    supply[leaves + inner :] = rng.poisson(lot * spread(0.5, 3), (returned, periods))

    holding = rng.uniform(0.2, 2, len(parts)).round(2)
    # What it costs to hold one unit's parts for a period.
    worth = np.maximum(yields @ holding, 0.5)
    setup_cost = (spread(0.1, 30) * lot * worth * rng.uniform(0.5, 1.5, products)).round(1)
    unit_cost = (spread(0.5, 8) * worth * rng.uniform(0.7, 1.3, products)).round(1) * sometimes(0.6)
    operation_time = rng.integers(1, 6, products)
    setup_time = np.ceil(lot * spread(0.3, 3) * rng.uniform(0.5, 1.5, products)) * sometimes(0.4)
    load = lot * operation_time.sum() + setup_time.sum() / 2
    capacity = np.ceil(np.maximum(load * spread(0.7, 3) * rng.uniform(0.85, 1.15, periods), 6 + setup_time.max()))
    per_part = (setup_cost.mean() / lot / 2 + unit_cost.mean() + worth.mean()) / yields.sum(axis=1).mean()
    disposable = rng.random(len(parts)) < rng.choice([0, 0, 0.5, 1])
    product, part = np.nonzero(yields)
    problem = partout.Problem(
        products=tuple(names),
        parts=tuple(parts),
        periods=tuple(f"W{t + 1}" for t in range(periods)),
        setup_cost=setup_cost,
        unit_cost=unit_cost,
        operation_time=operation_time,
        setup_time=setup_time,
        lead_time=rng.integers(0, 2, products) * sometimes(0.3),
        holding_cost=holding,
        initial_stock=rng.poisson(demand.mean(axis=1) * rng.choice([0, 0.5, 1.5])),
        lost_sale_cost=(per_part * rng.uniform(0, 1.5, len(parts))).round(1) * sometimes(0.25),
        weight=rng.integers(1, 6, len(parts)) if sometimes(0.3) else 1,
        disposal_cost=np.where(disposable, (holding * rng.uniform(0, 3, len(parts))).round(2), np.inf),
        yield_product=product,
        yield_part=part,
        yield_quantity=yields[product, part],
        demand=demand,
        supply=supply,
        capacity=capacity,
        overtime_cost=round(float(worth.mean()) * spread(0.3, 5), 1),
        max_overtime=np.floor(capacity * rng.choice([0, 0.2])) if sometimes(0.45) else np.inf,
    )
    return _with_rules(problem, rng, lot, per_part) if (seed % 2 if rules is None else rules) else problem


def _with_rules(problem: partout.Problem, rng: np.random.Generator, lot: float, per_part: float) -> partout.Problem:
    products, parts, periods = len(problem.products), len(problem.parts), len(problem.periods)
    prices, scrap, sizes, firm, ways, centres = rng.random(6) < (0.55, 0.3, 0.5, 0.3, 0.4, 0.4)
    columns = {}
    if prices:
        columns["sale_price"] = (per_part * rng.uniform(1, 3) * rng.lognormal(0, 0.6, parts)).round(1)
    if sizes:
        step = np.where(rng.random(products) < 0.4, np.ceil(lot * rng.uniform(0.1, 1, products)), 1)
        least = np.ceil(lot * rng.uniform(0.5, 3, products)) * (rng.random(products) < 0.4)
        most = np.where(rng.random(products) < 0.4, least + step + np.ceil(lot * rng.uniform(1, 4, products)), np.inf)
        columns |= {"lot_multiple": step, "min_lot": least, "max_lot": most}
    if scrap:
        # Scrap never pays for a whole product, so that it cannot earn without limit.
        earned = (rng.uniform(0, 1, parts) * problem.holding_cost).round(2) * (problem.demand.sum(axis=1) > 0)
        columns["disposal_cost"] = np.where((rng.random(parts) < 0.5) & (earned > 0), -earned, problem.disposal_cost)
        most_earned = earned.copy()
        per_unit = np.zeros(products)
        for product in problem.product_order[::-1]:
            own = problem.yield_product == product
            per_unit[product] = problem.yield_quantity[own] @ most_earned[problem.yield_part[own]]
        columns["unit_cost"] = np.ceil(problem.unit_cost + per_unit)
    if firm:
        bought = np.flatnonzero(problem.stock_part < 0)
        columns["firm"] = given = np.full((products, periods), np.nan)
        given[rng.integers(0, products, 2), rng.integers(0, periods, 2)] = 0
        for product in bought[:1]:
            fits = (problem.capacity[0] - problem.setup_time[product]) // (2 * problem.operation_time[product])
            given[product, 0] = min(np.ceil(lot), fits)
    returned = np.flatnonzero(problem.supply.any(axis=1))
    if ways and len(returned) and len(bought := np.flatnonzero(problem.stock_part < 0)) > 1:
        columns["takes"] = tuple(problem.parts[returned[0]] if r == bought[-1] else "" for r in range(products))
    if centres:
        count = int(rng.integers(1, 3))
        each = rng.integers(1, 5, (count, products)) * (rng.random((count, products)) < 0.6)
        hours = np.ceil(lot * each.sum(axis=1, keepdims=True) * rng.uniform(0.7, 2, (count, 1))) + 4 * np.ceil(lot)
        columns |= {
            "centres": ("wash", "test bench")[:count],
            "centre_operation_time": each,
            "centre_capacity": hours,
            "centre_overtime_cost": problem.overtime_cost.mean(),
            "centre_max_overtime": np.where(rng.random((count, 1)) < 0.5, 0, np.inf),
        }
    return replace(problem, **columns)
