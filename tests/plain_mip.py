"""The model written down as plainly as can be, with a big M far beyond any lot: the truth where brute force is slow."""

import highspy
import numpy as np

BIG_M = 2000


def least_cost(problem, level):
    """The least cost less revenue at a service level, which must be within reach."""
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


def has_a_plan(problem):
    highs, _, served = _model(problem)
    highs.maximize(served)
    return highs.getModelStatus() == highspy.HighsModelStatus.kOptimal


def _model(problem):
    highs = highspy.Highs()
    highs.silent()
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.setOptionValue("mip_feasibility_tolerance", 1e-8)
    products, periods = range(len(problem.products)), range(len(problem.periods))
    lot = [[highs.addIntegral(ub=BIG_M) for _ in periods] for _ in products]
    cost, served = highs.expr(), highs.expr()
    for t in periods:
        setup = [highs.addBinary() for _ in products]
        for r in products:
            highs.addConstr(lot[r][t] <= BIG_M * setup[r])
            cost += problem.unit_cost[r] * lot[r][t] + problem.setup_cost[r] * setup[r]
            if not np.isnan(problem.firm[r, t]):
                highs.addConstr(lot[r][t] == problem.firm[r, t])
                continue
            highs.addConstr(problem.min_lot[r] * setup[r] <= lot[r][t])
            highs.addConstr(lot[r][t] <= problem.max_lot[r])
            if problem.lot_multiple[r] > 1:
                highs.addConstr(lot[r][t] == int(problem.lot_multiple[r]) * highs.addIntegral(ub=BIG_M))
        for _, each, once, capacity, overtime_cost, max_overtime in zip(*problem.work_centres, strict=True):
            overtime = highs.addVariable(ub=max_overtime[t])
            cost += overtime_cost[t] * overtime
            highs.addConstr(sum(each[r] * lot[r][t] + once[r] * setup[r] for r in products) - overtime <= capacity[t])
    for i in range(len(problem.parts)):
        before = problem.initial_stock[i]
        for t in periods:
            stock, sold = highs.addVariable(), highs.addVariable(ub=problem.demand[i, t])
            used = stock + sold
            if np.isfinite(problem.disposal_cost[i]):
                disposed = highs.addVariable()
                used += disposed
                cost += problem.disposal_cost[i] * disposed
            for r in np.flatnonzero(problem.stock_part == i):
                used += lot[r][t]
            for r, part, quantity in zip(
                problem.yield_product, problem.yield_part, problem.yield_quantity, strict=True
            ):
                if part == i and t >= problem.lead_time[r]:
                    used -= quantity * lot[r][t - problem.lead_time[r]]
            highs.addConstr(used - before == problem.supply[i, t])
            cost += problem.holding_cost[i] * stock + problem.lost_sale_cost[i] * (problem.demand[i, t] - sold)
            cost -= problem.sale_price[i] * sold
            served += problem.weight[i] * sold
            before = stock
    return highs, cost, served
