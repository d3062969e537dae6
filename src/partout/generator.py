"""Random problems by the recipe of Cherkaoui, Godichaud and Amodeo (2015). All ranges include both ends."""

import re
from collections.abc import Iterator
from numbers import Integral

import numpy as np

from partout.model.arrays import Ints
from partout.model.errors import InputError
from partout.model.problem import Problem

PART_CLASSES = {"low": (1, 10), "medium": (10, 100), "large": (100, 1000)}
"""The paper's ranges for the number of parts in a product."""

_CAPACITIES = {540: 0.3, 480: 0.5, 400: 0.2}
"""A period's capacity, with its probability."""

_MOST_PERIODS = 1_000
_MOST_PARTS = 1_000_000
_MOST_CELLS = 50_000_000
"""Parts times periods. These limits are far above any real plant; they turn a slip of the finger into an error."""


def generate(
    *, products: int = 10, parts: str | int | tuple[int, int] = "low", periods: int = 10, seed: int = 1
) -> Problem:
    """A random problem of one of the paper's 27 classes, or of any other size.

    Args:
        products: The paper has 10, 20 or 30.
        parts: Parts per product: "low" (1 to 10), "medium" (10 to 100), "large" (100 to 1000), one number, or a
            range such as `(5, 50)` or "5-50", which includes both ends.
        periods: The paper has 10, 20 or 30.
        seed: The same arguments always give the same problem.
    """
    span = _parts_span(parts)
    faults = list(_faults(products, parts, span, periods, seed))
    if faults or span is None:
        raise InputError(*faults)

    # NumPy promises a fixed stream only for RandomState, and published results must outlive a NumPy release.
    rng = np.random.RandomState(np.random.MT19937([int(seed), int(products), *span, int(periods)]))

    def uniform(low: int, high: int, *shape: int) -> Ints:
        return rng.randint(low, high + 1, shape, dtype=np.int64)

    counts = uniform(*span, products)
    total = int(counts.sum())
    names = [f"R{r + 1:0{len(str(products))}}" for r in range(products)]
    digits = len(str(span[1]))
    return Problem(
        products=tuple(names),
        parts=tuple(f"{name}-L{i + 1:0{digits}}" for name, n in zip(names, counts, strict=True) for i in range(n)),
        periods=tuple(f"T{t + 1}" for t in range(periods)),
        setup_cost=uniform(1000, 5000, products).astype(float),
        operation_time=uniform(1, 3, products).astype(float),
        holding_cost=uniform(1, 10, total).astype(float),
        initial_stock=uniform(20, 100, total).astype(float),
        yield_product=np.repeat(np.arange(products), counts),
        yield_part=np.arange(total),
        yield_quantity=uniform(1, 5, total).astype(float),
        demand=uniform(50, 200, total, periods).astype(float),
        capacity=rng.choice(list(_CAPACITIES), periods, p=list(_CAPACITIES.values())).astype(float),
        overtime_cost=uniform(5, 15, periods).astype(float),
    )


def _parts_span(parts: object) -> tuple[int, int] | None:
    """The fewest and the most parts in a product, or None if `parts` does not say."""
    if isinstance(parts, str):
        if parts.strip().lower() in PART_CLASSES:
            return PART_CLASSES[parts.strip().lower()]
        match = re.fullmatch(r"\s*(\d{1,18})\s*(?:(?:-|\.\.)\s*(\d{1,18})\s*)?", parts)
        parts = match and (int(match[1]), int(match[2] or match[1]))
    if isinstance(parts, range) and parts and parts.step == 1:
        parts = parts[0], parts[-1]
    ends = parts if isinstance(parts, tuple | list) else (parts, parts)
    if len(ends) == 2 and all(_is_whole(end, 1) for end in ends) and ends[0] <= ends[1]:
        return int(ends[0]), int(ends[1])
    return None


def _faults(products: int, parts: object, span: tuple[int, int] | None, periods: int, seed: int) -> Iterator[str]:
    if not _is_whole(products, 1):
        yield f"The number of products must be a whole number, 1 or more; got {products!r}."
    if span is None:
        yield f"Parts per product must be low, medium, large, a number from 1 up, or a range like 5-50; got {parts!r}."
    if not (_is_whole(periods, 1) and periods <= _MOST_PERIODS):
        yield f"The number of periods must be a whole number from 1 to {_MOST_PERIODS:,}; got {periods!r}."
    elif span and _is_whole(products, 1):
        most, limit = int(products) * span[1], min(_MOST_PARTS, _MOST_CELLS // periods)
        if most > limit:
            yield f"That could be {most:,} parts; over {periods} periods the limit is {limit:,}. Ask for fewer."
    if not _is_whole(seed, 0):
        yield f"The seed must be a whole number, 0 or more; got {seed!r}."


def _is_whole(value: object, least: int) -> bool:
    return isinstance(value, Integral) and not isinstance(value, bool) and int(value) >= least
