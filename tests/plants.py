"""Problems small enough to work out on paper, and fronts made without a search."""

from dataclasses import replace

import numpy as np

from partout.methods import reverse_mrp
from partout.model.front import assemble
from partout.model.plan import Plan
from partout.model.problem import Problem

AWKWARD_NAMES = (
    "=SUM(A1)",
    "</script>",
    "[red]",
    "007",
    "+1",
    'a, "b"; c',
    "Total",
    "<r>x</r>",
    "#N/A",
    " padded ",
    "two\nlines",
    "Kühler 冷",
    "{=A1}",
    "_x0041_",
    "http://x",
    "1.50",
)


def plant(yields, demand, *, supply=None, **columns):
    """`yields` is {product: {part: quantity}}; `demand` and `supply` are {part: row}; a column may be a dict."""
    supply = supply or {}
    horizon = len(next(iter(demand.values())))
    products = list(yields)
    parts = list(dict.fromkeys([*(part for row in yields.values() for part in row), *demand, *supply]))
    pairs = [(r, parts.index(part), units) for r, row in enumerate(yields.values()) for part, units in row.items()]
    for name, values in columns.items():
        if isinstance(values, dict):
            names = products if name in ("lead_time", "operation_time", "setup_time") else parts
            columns[name] = [values.get(key, np.inf if name == "disposal_cost" else 0) for key in names]
    return Problem(
        products=products,
        parts=parts,
        periods=[f"W{t + 1}" for t in range(horizon)],
        yield_product=[pair[0] for pair in pairs],
        yield_part=[pair[1] for pair in pairs],
        yield_quantity=[pair[2] for pair in pairs],
        demand=[demand.get(part, [0] * horizon) for part in parts],
        supply=[supply.get(part, [0] * horizon) for part in parts],
        **{"setup_cost": 10, "operation_time": 1, "holding_cost": 1} | columns,
    )


def pumps(**columns):
    """A pump yields 2 seals and a shaft. Full service takes 3 pumps in W1 and 2 in W2, and leaves 4 seals."""
    return plant({"pump": {"seal": 2, "shaft": 1}}, {"seal": [4, 2], "shaft": [3, 2]}, **columns)


def awkward(swapped=False):
    """Every product and every part has a name that some program would take for something else."""
    names = AWKWARD_NAMES[::-1] if swapped else AWKWARD_NAMES
    yields = {product: {part: 2} for product, part in zip(names[::2], names[1::2], strict=True)}
    demand = {part: [1, 2, 4] for part in names[1::2]}
    return replace(plant(yields, demand, disposal_cost=0.5), periods=("=W1", "Total", "[b]"))


def some_plans(problem):
    """Plans from none to much service: lot-for-lot for a growing share of demand, disposing of what is left."""
    plans = []
    for share in (0, 0.25, 0.5, 0.75, 1):
        lots = reverse_mrp.plan(replace(problem, demand=np.floor(share * problem.demand))).lots
        disposals = np.zeros(problem.demand.shape)
        disposals[:, -1] = Plan.of(problem, lots).outcome().stock[:, -1] * problem.disposable
        plans.append(Plan.of(problem, lots, disposals))
    return plans


def some_front(problem):
    return assemble(problem, "reverse-mrp", some_plans(problem), None)
