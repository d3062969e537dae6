"""What the paper reports."""

from typing import NamedTuple

CITATION = (
    "Cherkaoui, Godichaud and Amodeo, Multi-Objective Capacitated Disassembly Scheduling with Lost Sales, "
    "ICORES 2015, pp. 172-178, DOI 10.5220/0005231901720178"
)


class ProblemClass(NamedTuple):
    products: int
    parts: str
    periods: int

    def __str__(self) -> str:
        return f"{self.products}-{self.parts}-{self.periods}"


PROBLEMS_PER_CLASS = 10

FIGURE_CLASS = ProblemClass(10, "low", 10)
"""Figure 1 and Tables 1 and 2 are of one problem of this class."""

EXACT_HYPERVOLUME, NSGA2_HYPERVOLUME = 0.829, 0.826
"""Table 1, for 11 and for 100 plans."""

CPLEX_LIMIT = 3000
CPLEX_SECONDS = {
    0: 1.71,
    10: 5.89,
    20: 49.30,
    30: 1138.43,
    40: 1804.52,
    50: 466.61,
    60: 98.88,
    70: 59.77,
    80: 21.39,
    90: 6.19,
    100: 0.0,
}
"""Table 2, by the percentage of demand that may be lost."""

NSGA2_SECONDS = {
    ProblemClass(products, parts, periods): seconds
    for parts, by_products in {
        "low": {10: (4, 7, 10), 20: (7, 11, 15), 30: (11, 20, 26)},
        "medium": {10: (19, 37, 66), 20: (47, 86, 115), 30: (80, 121, 171)},
        "large": {10: (299, 414, 741), 20: (618, 776, 1271), 30: (973, 2278, 3317)},
    }.items()
    for products, by_periods in by_products.items()
    for periods, seconds in zip((10, 20, 30), by_periods, strict=True)
}
"""Table 3."""
