"""Limits on lots that some cheapest plan keeps to, at every service level: the big-M values.

Demand alone does not give them, since units that no demand needs can pay in three ways.

1. Taking a product apart gets rid of its stock, which may be dear to hold and dear or impossible to dispose of.
2. More of a product can round a leftover of a subassembly up to a whole unit, or to a lot that the rules allow, which
   can then be got rid of in the first way.
3. Their parts can earn money as scrap.

Each limit rests on an exchange: from a plan beyond it, remove units, with the lots and disposals that they fed. Sales
stay as they were and cost does not rise, so the cheapest plan with the fewest units keeps to all limits at once.
"""

import math
from fractions import Fraction

import numpy as np

from partout.methods.linear.lot_limits import (
    LotLimits,
    fitting_lots,
    from_now_on,
    lot_limits,
    needed_lots,
    yields_by_product,
)
from partout.model.arrays import Floats
from partout.model.problem import Problem

_LONGEST_CYCLE = 10**18
"""Beyond any lot, and it keeps the least common multiple of many denominators within a float."""


def cost_lot_limits(problem: Problem) -> LotLimits:
    """The limits for minimising cost less revenue."""
    horizon, bought = len(problem.periods), problem.stock_part < 0
    # Per product, the most that it costs to leave one unit whole: held to the end, or disposed of.
    keeping = np.append(np.minimum(problem.holding_cost * horizon, problem.disposal_cost), 0.0)[problem.stock_part]
    earning = -_surplus_cost(problem, np.minimum(problem.disposal_cost, 0))
    saving = _surplus_cost(problem, np.minimum(problem.disposal_cost, problem.holding_cost)) - keeping
    pays = earning + keeping > 0
    cycle, leftover_cost = _leftovers(problem, keeping, np.maximum(earning, 0))

    # Removing a whole cycle of units from one lot leaves no new leftover anywhere. What is less than that stays.
    smallest, step = problem.lot_range[0], problem.lot_multiple
    staying = np.outer(cycle - step + smallest * (smallest > step), np.ones(horizon))
    if (pays & bought).any():
        staying += _earning_units(problem)
    by_cycle = needed_lots(problem, from_now_on(staying) + 2 * (cycle - 1)[:, None])
    by_cycle[pays & ~bought] = np.inf

    # Removing any number may leave leftovers, which enough removed units pay for.
    paid_by = np.divide(leftover_cost, saving, out=np.full(len(saving), np.inf), where=saving > 0)
    by_cost = needed_lots(problem) + np.where(leftover_cost > 0, np.floor(paid_by) + smallest - 1, 0)[:, None]
    by_cost[pays] = np.inf

    worthwhile = np.minimum(by_cycle, by_cost)
    # Parts that never arrive feed nothing.
    too_late = np.arange(horizon) + problem.lead_time[:, None] >= horizon
    worthwhile[too_late & (problem.unit_cost >= keeping)[:, None]] = 0
    return lot_limits(problem, worthwhile)


def _surplus_cost(problem: Problem, per_part: Floats) -> Floats:
    """Per product, the least that a unit costs whose parts are not needed, if each such part costs `per_part`."""
    cost, per_part = problem.unit_cost.copy(), per_part.copy()
    yields = yields_by_product(problem)
    for product in problem.product_order[::-1]:
        parts, quantity = yields[product]
        cost[product] += per_part[parts] @ quantity
        if (own := problem.stock_part[product]) >= 0:
            # A surplus subassembly may be taken apart instead, and with a lead time its parts may never arrive.
            never = problem.unit_cost[product] if problem.lead_time[product] else np.inf
            per_part[own] = min(per_part[own], cost[product], never)
    return cost


def _earning_units(problem: Problem) -> Floats:
    """How much of each lot may be there for its scrap: all that fits, or if nothing limits it, all without overtime.

    Units beyond that earn nothing, or `Problem` would have found that scrapping earns without limit.
    """
    centres, fitting = problem.work_centres, fitting_lots(problem)
    capacity, time = centres.capacity[:, None, :], centres.operation_time[:, :, None]
    timed = np.isfinite(capacity) & (time > 0)
    regular = np.divide(capacity, time, out=np.zeros(timed.shape), where=timed).max(axis=0)
    return np.where(np.isfinite(fitting), fitting, np.ceil(regular))


def _leftovers(problem: Problem, keeping: Floats, earning: Floats) -> tuple[Floats, Floats]:
    """Per product: the fewest units that are whole multiples, of it and at every level below; and the most that a
    leftover of each of its subassemblies, too small to be a lot, can cost."""
    takers: dict[int, list[int]] = {}
    for product in np.flatnonzero(problem.stock_part >= 0).tolist():
        takers.setdefault(int(problem.stock_part[product]), []).append(product)
    cycle, cost = problem.lot_multiple.tolist(), np.zeros(len(problem.products))
    # A leftover can arise in any period, and disposing of it each time can cost more than holding it.
    held = np.append(problem.holding_cost, 0.0)[problem.stock_part] * len(problem.periods)
    own = problem.lot_range[0] * (held * ((keeping > 0) | (earning > 0)) + earning)
    yields = yields_by_product(problem)
    for product in problem.product_order[::-1] if takers else ():
        parts, quantities = yields[product]
        for part, quantity in zip(parts.tolist(), quantities.tolist(), strict=True):
            for below in takers.get(part, ()):
                step = (_fraction(quantity) / cycle[below]).denominator
                cycle[product] = min(math.lcm(cycle[product], step), _LONGEST_CYCLE)
                cost[product] += cost[below] + own[below]
    return np.array(cycle, dtype=np.float64), cost


def _fraction(quantity: float) -> Fraction:
    """The fraction that a yield stands for: a simple one such as 1/3, or the decimal that was typed."""
    simple = Fraction(quantity).limit_denominator(1000)
    return simple if math.isclose(simple, quantity, rel_tol=1e-14) else Fraction(repr(quantity))
