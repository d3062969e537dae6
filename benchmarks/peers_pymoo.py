"""The paper's NSGA-II in pymoo, as a whole command: peers_pymoo.py PROBLEM PLANS.json.

It has the operators, settings and gene bounds of `partout solve --method nsga2`, and costs a whole population at
once in NumPy. It handles the paper's model only. pymoo's own duplicate elimination stands for our rule that a child
which repeats a parent is bred again.
"""

# pymoo has no types.
# mypy: disable-error-code="import-untyped, misc"

import argparse
import json
import math
import time
from pathlib import Path
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.mutation import Mutation
from pymoo.core.problem import Problem as PymooProblem
from pymoo.operators.crossover.pntx import SinglePointCrossover
from pymoo.operators.sampling.rnd import IntegerRandomSampling

import partout
from partout.methods.nsga2.gene_bounds import largest_lots
from partout.methods.settings import Nsga2Settings
from partout.model.arrays import Ints
from partout.model.problem import Problem


class Disassembly(PymooProblem):
    def __init__(self, problem: Problem) -> None:
        bounds = largest_lots(problem).ravel()
        super().__init__(n_var=bounds.size, n_obj=2, xl=np.zeros(bounds.size), xu=bounds, vtype=int)
        self.plant = problem
        by_part = np.argsort(problem.yield_part)
        self.source, self.quantity = problem.yield_product[by_part], problem.yield_quantity[by_part]
        # Fresh arrays of this size in each period would cost more than the arithmetic on them.
        self.buffers = np.empty((2, Nsga2Settings().population, len(problem.parts)))

    def _evaluate(self, x: Ints, out: dict[str, Any], *_: Any, **__: Any) -> None:
        plant = self.plant
        lots = x.reshape(len(x), len(plant.products), len(plant.periods)).astype(float)
        overtime = np.maximum(plant.operation_time @ lots - plant.capacity, 0)
        cost = (lots > 0).sum(axis=2) @ plant.setup_cost + overtime @ plant.overtime_cost
        stock, arriving = self.buffers[:, : len(x)]
        stock[:] = plant.initial_stock
        for t in range(len(plant.periods)):
            lots[:, :, t].take(self.source, axis=1, out=arriving, mode="clip")
            arriving *= self.quantity
            stock += arriving
            stock -= plant.demand[:, t]
            np.maximum(stock, 0, out=stock)
            cost += stock @ plant.holding_cost
        # What was released and is not left at the end was sold.
        released = lots.sum(axis=2) @ np.bincount(self.source, self.quantity)
        sold = plant.initial_stock.sum() + released - stock.sum(axis=1)
        out["F"] = np.column_stack([cost, plant.demand.sum() - sold])


class SetOneGene(Mutation):
    def _do(self, problem: PymooProblem, x: Ints, *_: Any, random_state: np.random.Generator, **__: Any) -> Ints:
        mutated, gene = x.copy(), random_state.integers(problem.n_var, size=len(x))
        mutated[np.arange(len(x)), gene] = random_state.integers(problem.xu[gene].astype(int), endpoint=True)
        return mutated


def main() -> None:
    started, paper = time.monotonic(), Nsga2Settings()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem", type=Path)
    parser.add_argument("plans", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--generations", type=int, default=paper.generations)
    parser.add_argument("--time-limit", type=float, default=math.inf)
    args = parser.parse_args()

    problem = partout.read(args.problem)
    algorithm = NSGA2(
        pop_size=paper.population,
        sampling=IntegerRandomSampling(),
        crossover=SinglePointCrossover(prob=paper.crossover),
        mutation=SetOneGene(prob=paper.mutation),
    )
    algorithm.tournament_type = "comp_by_rank_and_crowding"
    # pymoo counts the first population as a generation.
    algorithm.setup(Disassembly(problem), termination=("n_gen", args.generations + 1), seed=args.seed)
    algorithm.next()
    done = 0
    while algorithm.has_next() and time.monotonic() - started < args.time_limit:
        algorithm.next()
        done += 1

    best = algorithm.result()
    record = {
        "lots": best.X.astype(int).reshape(len(best.X), len(problem.products), -1).tolist(),
        "costs": best.F[:, 0].tolist(),
        "note": f"stopped after {done:,} generations" if done < args.generations else "",
    }
    args.plans.write_text(json.dumps(record))


if __name__ == "__main__":
    main()
