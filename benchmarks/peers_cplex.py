"""The paper's MIP in CPLEX community edition, as a whole command: peers_cplex.py PROBLEM PLANS.json.

That edition takes 1,000 variables and rows, so lost sales are substituted out. Exit status 2: the problem is too large.
"""

# cplex has no types.
# mypy: disable-error-code="import-untyped"

import argparse
import json
import sys
import time
from pathlib import Path

import cplex
import numpy as np
from cplex.exceptions import CplexSolverError, error_codes

import partout
from partout.methods.nsga2.gene_bounds import largest_lots
from partout.model.problem import Problem

_LIMIT = 1000
_ABSOLUTE_GAP = 0.01
"""The paper's."""

_LEVELS = (100, 0, 90, 10, 80, 20, 70, 30, 40, 60, 50)
"""Percent service. The easy ends come first, so that the hard middle inherits the time they leave."""


def model(problem: Problem, level: float) -> cplex.Cplex:
    """The first columns are the lots, product by product."""
    products, (parts, periods) = len(problem.products), problem.demand.shape
    mip = cplex.Cplex()
    for silence in (mip.set_log_stream, mip.set_results_stream, mip.set_warning_stream, mip.set_error_stream):
        silence(None)

    def columns(cost: np.ndarray, kind: str) -> list[list[int]]:
        added = mip.variables.add(obj=np.repeat(cost, periods).tolist(), types=kind * cost.size * periods)
        return [list(added[k : k + periods]) for k in range(0, len(added), periods)]

    def row(terms: list[tuple[int, float]], sense: str, side: float, span: float = 0.0) -> None:
        pair = cplex.SparsePair([column for column, _ in terms], [float(factor) for _, factor in terms])
        mip.linear_constraints.add([pair], sense, [float(side)], [float(span)])

    lot, setup = columns(np.zeros(products), "I"), columns(problem.setup_cost, "B")
    stock = columns(problem.holding_cost, "C")
    overtime = list(mip.variables.add(obj=problem.overtime_cost.tolist(), types="C" * periods))
    big_m = largest_lots(problem, lot_cover=periods)
    yields = list(zip(problem.yield_product, problem.yield_part, problem.yield_quantity, strict=True))
    for t in range(periods):
        for r in range(products):
            row([(lot[r][t], 1), (setup[r][t], -big_m[r, t])], "L", 0)
        load = [(lot[r][t], problem.operation_time[r]) for r in range(products)]
        row([*load, (overtime[t], -1)], "L", problem.capacity[t])
        for r, i, quantity in yields:
            # Sales, which are the stock before plus the release less the stock after, lie between 0 and demand.
            sales = [(lot[r][t], quantity), (stock[i][t], -1), *([(stock[i][t - 1], 1)] if t else [])]
            row(sales, "R", 0 if t else -problem.initial_stock[i], problem.demand[i, t])
    released = np.bincount(problem.yield_product, problem.yield_quantity)
    sold = [(column, released[r]) for r in range(products) for column in lot[r]]
    sold += [(stock[i][-1], -1) for i in range(parts)]
    row(sold, "G", np.ceil(level * problem.demand.sum() - 1e-6) - problem.initial_stock.sum())
    return mip


def main() -> None:
    started = time.monotonic()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("plans", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    args = parser.parse_args()

    problem = partout.read(args.problem)
    shape = len(problem.products), len(problem.periods)
    if problem.demand.size > _LIMIT:
        sys.exit(2)
    plans, proven = [], 0
    for k, level in enumerate(_LEVELS):
        with model(problem, level / 100) as mip:
            mip.parameters.timelimit.set(max(args.time_limit - (time.monotonic() - started), 0) / (len(_LEVELS) - k))
            mip.parameters.mip.tolerances.mipgap.set(0)
            mip.parameters.mip.tolerances.absmipgap.set(_ABSOLUTE_GAP)
            try:
                mip.solve()
            except CplexSolverError as error:
                if error.args[2] == error_codes.CPXERR_RESTRICTED_VERSION:
                    sys.exit(2)
                raise
            solution = mip.solution
            if solution.is_primal_feasible():
                plans.append(np.rint(solution.get_values(0, shape[0] * shape[1] - 1)).reshape(shape).tolist())
                proven += solution.get_status() in (solution.status.MIP_optimal, solution.status.optimal_tolerance)
    args.plans.write_text(json.dumps({"lots": plans, "note": f"{proven} of {len(_LEVELS)} levels proven"}))


if __name__ == "__main__":
    main()
