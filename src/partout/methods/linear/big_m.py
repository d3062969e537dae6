"""Limits on lots that some cheapest plan keeps to, at every service level: the big-M values.

Demand alone does not give them, since units that no demand needs can pay in two ways.

1. Taking a product apart gets rid of its stock, which may be dear to hold and dear or impossible to dispose of.
2. With a fractional yield, more of a product can round a leftover fraction of a subassembly up to a whole unit, which
   can then be got rid of in the first way.

Each limit rests on an exchange: from a plan beyond it, remove units, with the lots and disposals that they fed. Sales
stay as they were and cost does not rise, so the cheapest plan with the fewest units keeps to all limits at once.
"""

import math
from fractions import Fraction

import numpy as np

from partout.methods.linear.lot_limits import LotLimits, lot_limits, needed_lots, yields_by_product
from partout.model.arrays import Floats
from partout.model.problem import Problem

_LONGEST_CYCLE = 10**18
"""Beyond any lot, and it keeps the least common multiple of many denominators within a float."""


def cost_lot_limits(problem: Problem) -> LotLimits:
    """The limits for minimising cost."""
    cycle, leftover_cost = _leftovers(problem)
    saving = _saving_per_unit(problem)

    # Removing a whole cycle of units leaves no new fraction anywhere.
    by_cycle = needed_lots(problem, cycle - 1) + (cycle - 1)[:, None]
    # Removing any number may leave fractions, which enough removed units pay for.
    paid_by = np.divide(leftover_cost, saving, out=np.full(len(saving), np.inf), where=saving > 0)
    by_cost = needed_lots(problem) + np.where(leftover_cost > 0, np.floor(paid_by), 0)[:, None]
    worthwhile = np.minimum(by_cycle, by_cost)

    # Parts that never arrive feed nothing.
    worthwhile[np.arange(len(problem.periods)) + problem.lead_time[:, None] >= len(problem.periods)] = 0
    worthwhile[problem.unit_cost < _cost_of_keeping(problem)] = np.inf
    return lot_limits(problem, worthwhile)


def _cost_of_keeping(problem: Problem) -> Floats:
    """Per product, the most that it costs to leave one unit whole: held to the end, or disposed of."""
    per_part = np.minimum(problem.holding_cost * len(problem.periods), problem.disposal_cost)
    return np.append(per_part, 0.0)[problem.stock_part]


def _saving_per_unit(problem: Problem) -> Floats:
    """Per product, the least that is saved by leaving whole a unit whose parts arrive and are not needed."""
    surplus = np.minimum(problem.holding_cost, problem.disposal_cost)
    saved = problem.unit_cost.copy()
    yields = yields_by_product(problem)
    for product in problem.product_order[::-1]:
        parts, quantity = yields[product]
        saved[product] += surplus[parts] @ quantity
        if (own := problem.stock_part[product]) >= 0:
            # A surplus subassembly may be taken apart instead, and with a lead time its parts may never arrive.
            surplus[own] = min(
                surplus[own], problem.unit_cost[product] if problem.lead_time[product] else saved[product]
            )
    return saved - _cost_of_keeping(problem)


def _leftovers(problem: Problem) -> tuple[Floats, Floats]:
    """Per product: the fewest units that yield only whole subassemblies, at every level below; and the most that
    keeping a leftover fraction of each of those subassemblies can cost."""
    keeping = _cost_of_keeping(problem)
    product_of = {int(part): product for product, part in enumerate(problem.stock_part) if part >= 0}
    cycle, cost = [1] * len(problem.products), np.zeros(len(problem.products))
    yields = yields_by_product(problem)
    for product in problem.product_order[::-1] if product_of else ():
        parts, quantities = yields[product]
        for part, quantity in zip(parts.tolist(), quantities.tolist(), strict=True):
            if (below := product_of.get(part)) is not None:
                step = (_fraction(quantity) / cycle[below]).denominator
                cycle[product] = min(math.lcm(cycle[product], step), _LONGEST_CYCLE)
                # A fraction can be left in any period, and disposing of it each time can cost more than holding it.
                cost[product] += cost[below] + (keeping[below] > 0) * problem.holding_cost[part] * len(problem.periods)
    return np.array(cycle, dtype=np.float64), cost


def _fraction(quantity: float) -> Fraction:
    """The fraction that a yield stands for: a simple one such as 1/3, or the decimal that was typed."""
    simple = Fraction(quantity).limit_denominator(1000)
    return simple if math.isclose(simple, quantity, rel_tol=1e-14) else Fraction(repr(quantity))
