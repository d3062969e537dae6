"""A disassembly problem, as named, read-only arrays."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from partout.model.arrays import Bools, Floats, Ints, dot, frozen
from partout.model.errors import Fault, InputError


def _column(*axes: str, blank: float | None = None, dtype: type = np.float64) -> Any:
    """An array over `axes`. It is required unless `blank` says what its absence means."""
    about = {"axes": axes, "blank": blank, "dtype": dtype}
    return field(metadata=about) if blank is None else field(default=None, metadata=about)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem:
    """What can be taken apart, what is wanted, and what it all costs.

    Get one from `partout.read`, `partout.from_tables` or `partout.generate`, and vary it with `dataclasses.replace`.
    A single number stands for a whole array. A product whose name is also in `parts` is taken apart from that
    part's stock; any other is bought without limit.
    """

    products: tuple[str, ...]
    parts: tuple[str, ...]
    periods: tuple[str, ...]

    setup_cost: Floats = _column("products")
    operation_time: Floats = _column("products")
    setup_time: Floats = _column("products", blank=0)
    unit_cost: Floats = _column("products", blank=0)
    lead_time: Ints = _column("products", blank=0, dtype=np.int64)

    holding_cost: Floats = _column("parts")
    initial_stock: Floats = _column("parts", blank=0)
    lost_sale_cost: Floats = _column("parts", blank=0)
    weight: Floats = _column("parts", blank=1)
    disposal_cost: Floats = _column("parts", blank=np.inf)
    """Infinite for a part that cannot be disposed of."""

    yield_product: Ints = _column("yields", dtype=np.int64)
    """With `yield_part` and `yield_quantity`, one entry per pair, sorted by product and then by part."""
    yield_part: Ints = _column("yields", dtype=np.int64)
    yield_quantity: Floats = _column("yields")

    demand: Floats = _column("parts", "periods")
    supply: Floats = _column("parts", "periods", blank=0)

    capacity: Floats = _column("periods", blank=np.inf)
    overtime_cost: Floats = _column("periods", blank=0)
    max_overtime: Floats = _column("periods", blank=np.inf)
    """0 where no overtime is allowed, which is also the default when `overtime_cost` is not given."""

    demand_cv: Floats = _column("parts", blank=np.nan)
    """Like `time_cv` and `yield_cv`, a standard deviation over its mean; NaN where none is given."""
    time_cv: Floats = _column("products", blank=np.nan)
    yield_cv: Floats = _column("products", blank=np.nan)
    scenarios: tuple[str, ...] = ()
    """The names of the planner's own, equally likely demand scenarios."""
    scenario_demand: Floats = _column("scenarios", "parts", "periods", blank=0)

    def __post_init__(self) -> None:
        for axis in _NAMED_AXES:
            object.__setattr__(self, axis, tuple(getattr(self, axis)))
        if self.overtime_cost is None and self.max_overtime is None:
            object.__setattr__(self, "max_overtime", 0.0)
        faults = [*self._name_faults(), *self._store_columns()]
        if faults:
            raise InputError(*faults)
        self._merge_yields()
        _ = self.product_order

    def _name_faults(self) -> Iterator[Fault]:
        if not self.periods:
            yield Fault("There are no periods.", "List at least one.")
        for axis in _NAMED_AXES:
            for name, count in Counter(getattr(self, axis)).items():
                if not isinstance(name, str) or not name:
                    yield Fault(f"{name!r} is not a name.", "Use text that is not empty.", axis)
                elif count > 1:
                    yield Fault(f'"{name}" is listed {count} times.', "Keep one.", axis)

    def _store_columns(self) -> Iterator[Fault]:
        sizes = {axis: len(getattr(self, axis)) for axis in _NAMED_AXES} | {"yields": np.size(self.yield_product)}
        for column in fields(self):
            if not column.metadata:
                continue
            name, axes, given = column.name, column.metadata["axes"], getattr(self, column.name)
            shape = tuple(sizes[axis] for axis in axes)
            try:
                values = np.asarray(column.metadata["blank"] if given is None else given, dtype=np.float64)
                values = np.zeros(shape) if values.size == 0 and 0 in shape else np.broadcast_to(values, shape)
            except (TypeError, ValueError):
                yield Fault(f"Expected numbers of shape {shape}.", f"Give them by {' and '.join(axes)}.", column=name)
                continue
            fault = self._value_fault(name, axes, values, column.metadata["blank"], column.metadata["dtype"])
            if fault:
                yield fault
            else:
                object.__setattr__(self, name, frozen(values, column.metadata["dtype"]))

    def _value_fault(
        self, name: str, axes: tuple[str, ...], values: Floats, blank: float | None, dtype: type
    ) -> Fault | None:
        limit = {"yield_product": len(self.products), "yield_part": len(self.parts)}.get(name, LARGEST_VALUE)
        good = (values >= 0) & (values < limit)
        if dtype is np.int64:
            good &= values == np.rint(values)
        if blank is not None:
            good |= np.isnan(values) if np.isnan(blank) else values == blank
        if good.all():
            return None
        at = np.argwhere(~good)[0]
        labels = [getattr(self, axis)[k] if axis in _NAMED_AXES else k + 1 for axis, k in zip(axes, at, strict=True)]
        where = ", ".join(f'{axis[:-1]} "{label}"' for axis, label in zip(axes, labels, strict=True))
        kind = "a whole number" if dtype is np.int64 else "a number"
        return Fault(f"{where} has {values[tuple(at)]:g}.", f"Use {kind}, 0 or more and below {limit:g}.", column=name)

    def _merge_yields(self) -> None:
        width = max(len(self.parts), 1)
        pairs, entry = np.unique(self.yield_product * width + self.yield_part, return_inverse=True)
        quantity = np.bincount(entry, self.yield_quantity, len(pairs))
        kept = quantity > 0
        object.__setattr__(self, "yield_product", frozen(pairs[kept] // width, np.int64))
        object.__setattr__(self, "yield_part", frozen(pairs[kept] % width, np.int64))
        object.__setattr__(self, "yield_quantity", frozen(quantity[kept], np.float64))

    @cached_property
    def stock_part(self) -> Ints:
        """Per product, the part whose stock its lots take; -1 for a product bought without limit."""
        index = {name: part for part, name in enumerate(self.parts)}
        return frozen([index.get(name, -1) for name in self.products], np.int64)

    @cached_property
    def disposable(self) -> Bools:
        """Per part, whether it may be disposed of."""
        return frozen(np.isfinite(self.disposal_cost), np.bool_)

    @cached_property
    def weighted_demand(self) -> float:
        """The denominator of the service level."""
        return dot(self.weight, self.demand.sum(axis=1))

    @cached_property
    def product_order(self) -> Ints:
        """The products, each after every product that yields it."""
        product_of = {int(part): product for product, part in enumerate(self.stock_part) if part >= 0}
        sources: dict[int, list[int]] = {product: [] for product in range(len(self.products))}
        for entry in np.flatnonzero(np.isin(self.yield_part, self.stock_part)):
            sources[product_of[int(self.yield_part[entry])]].append(int(self.yield_product[entry]))
        try:
            return frozen(list(TopologicalSorter(sources).static_order()), np.int64)
        except CycleError as error:
            cycle = " -> ".join(f'"{self.products[product]}"' for product in error.args[1])
            raise InputError(Fault(f"The yields form a cycle: {cycle}.", "Remove one of these.", "yields")) from None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Problem):
            return NotImplemented
        pairs = ((column, getattr(self, column.name), getattr(other, column.name)) for column in fields(self))
        return all(np.array_equal(a, b, equal_nan=True) if column.metadata else a == b for column, a, b in pairs)

    def __hash__(self) -> int:
        return hash((self.products, self.parts, self.periods))

    def __repr__(self) -> str:
        return f"<Problem: {len(self.products)} products, {len(self.parts)} parts, {len(self.periods)} periods>"


_NAMED_AXES = ("products", "parts", "periods", "scenarios")

LARGEST_VALUE = 1e15
"""Beyond this a float no longer counts single units."""
