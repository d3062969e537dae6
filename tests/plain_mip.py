"""The model written down as plainly as can be, with a big M far beyond any lot: the truth where brute force is slow."""

import highspy
import numpy as np

BIG_M = 2000


def least_cost(problem, level):
    """The optimum at a service level, which must be within reach."""
    highs, cost, served = _model(problem)
    highs.addConstr(served >= level * problem.weighted_demand - 1e-9)
    highs.minimize(cost)
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


def highest_service(problem):
    highs, _, served = _model(problem)
    highs.maximize(served)
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue() / problem.weighted_demand if problem.weighted_demand else 1.0


def _model(problem):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    products, periods = range(len(problem.products)), range(len(problem.periods))
    lot = [[highs.addIntegral(ub=BIG_M) for _ in periods] for _ in products]
    cost, served = highs.expr(), highs.expr()
    for t in periods:
        overtime = highs.addVariable(ub=problem.max_overtime[t])
        load = -1 * overtime
        cost += problem.overtime_cost[t] * overtime
        for r in products:
            setup = highs.addBinary()
            highs.addConstr(lot[r][t] <= BIG_M * setup)
            load += problem.operation_time[r] * lot[r][t] + problem.setup_time[r] * setup
            cost += problem.unit_cost[r] * lot[r][t] + problem.setup_cost[r] * setup
        highs.addConstr(load <= problem.capacity[t])
    for i, name in enumerate(problem.parts):
        before = problem.initial_stock[i]
        for t in periods:
            stock, sold = highs.addVariable(), highs.addVariable(ub=problem.demand[i, t])
            used = stock + sold
            if np.isfinite(problem.disposal_cost[i]):
                disposed = highs.addVariable()
                used += disposed
                cost += problem.disposal_cost[i] * disposed
            if name in problem.products:
                used += lot[problem.products.index(name)][t]
            for r, part, quantity in zip(
                problem.yield_product, problem.yield_part, problem.yield_quantity, strict=True
            ):
                if part == i and t >= problem.lead_time[r]:
                    used -= quantity * lot[r][t - problem.lead_time[r]]
            highs.addConstr(used - before == problem.supply[i, t])
            cost += problem.holding_cost[i] * stock + problem.lost_sale_cost[i] * (problem.demand[i, t] - sold)
            served += problem.weight[i] * sold
            before = stock
    return highs, cost, served
