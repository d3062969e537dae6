"""The copies of a problem whose best profits are compared."""

from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from partout.model.arrays import Bools
from partout.model.problem import Problem


class Variant(NamedTuple):
    """The problem with a product's first lot firm at `units`, or with so many more of a part arriving at once."""

    kind: Literal["base", "firm", "arrival"]
    item: int = 0
    units: int = 0

    def of(self, problem: Problem) -> Problem:
        if self.kind == "base":
            return problem
        firm, supply = problem.firm.copy(), problem.supply.copy()
        if self.kind == "firm":
            firm[self.item, 0] = self.units
        else:
            supply[self.item, 0] += self.units
        return replace(problem, firm=firm, supply=supply)

    def products(self, problem: Problem) -> Bools:
        """Those whose lots it concerns first."""
        place = problem.stock_part if self.kind == "arrival" else np.arange(len(problem.products))
        return np.asarray(place == self.item)

    def narrows(self, problem: Problem) -> bool:
        """Whether each of its plans is also a plan of the problem itself, at the same profit."""
        if self.kind != "firm":
            return self.kind == "base"
        if not np.isnan(firm := problem.firm[self.item, 0]):
            return bool(firm == self.units)
        smallest, largest = (size[self.item] for size in problem.lot_range)
        return not self.units or (
            smallest <= self.units <= largest and not self.units % problem.lot_multiple[self.item]
        )


BASE = Variant("base")


def variant_for(problem: Problem, product: int, units: int) -> Variant:
    """The problem in which so many units of the product are taken now. Ways of opening one item share theirs."""
    if (part := int(problem.stock_part[product])) < 0:
        return Variant("firm", product, units)
    return Variant("arrival", part, units) if units else BASE
