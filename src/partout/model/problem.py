"""A disassembly problem, as named, read-only arrays."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from graphlib import CycleError, TopologicalSorter
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from partout.model.arrays import Bools, Floats, Ints, dot, frozen
from partout.model.errors import Fault, InputError
from partout.model.rules import rule_faults

LARGEST_VALUE = 1e15
"""Beyond this a float no longer counts single units."""


class WorkCentres(NamedTuple):
    """Every work centre. The main one comes first, and its name is empty."""

    names: tuple[str, ...]
    operation_time: Floats
    """Shape (centres, products), like `setup_time`."""
    setup_time: Floats
    capacity: Floats
    """Shape (centres, periods), like the two below."""
    overtime_cost: Floats
    max_overtime: Floats

    def load(self, lots: Floats | Ints) -> Floats:
        """Per centre and period."""
        load: Floats = self.operation_time @ lots + self.setup_time @ (lots > 0)
        return load


def _column(*axes: str, blank: float | None = None, dtype: type = np.float64, least: float = 0) -> Any:
    """An array over `axes`. It is required unless `blank` says what its absence means."""
    about = {"axes": axes, "blank": blank, "dtype": dtype, "least": least}
    return field(metadata=about) if blank is None else field(default=None, metadata=about)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Problem:
    """What can be taken apart, what is wanted, and what it all costs.

    Get one from `partout.read`, `partout.from_tables` or `partout.generate`, and vary it with `dataclasses.replace`.
    A single number stands for a whole array. A product whose name, or whose entry in `takes`, is also in `parts` is
    taken apart from that part's stock; any other is bought without limit.
    """

    products: tuple[str, ...]
    parts: tuple[str, ...]
    periods: tuple[str, ...]

    setup_cost: Floats = _column("products")
    operation_time: Floats = _column("products")
    setup_time: Floats = _column("products", blank=0)
    unit_cost: Floats = _column("products", blank=0)
    lead_time: Ints = _column("products", blank=0, dtype=np.int64)
    min_lot: Floats = _column("products", blank=0)
    lot_multiple: Ints = _column("products", blank=1, dtype=np.int64, least=1)
    max_lot: Floats = _column("products", blank=np.inf)
    takes: tuple[str, ...] = ()
    """Per product, the part that one unit uses up, or "" for the product itself. Empty if all take themselves."""
    firm: Floats = _column("products", "periods", blank=np.nan)
    """The lots that are in every plan as given; NaN where a lot is free."""

    holding_cost: Floats = _column("parts")
    initial_stock: Floats = _column("parts", blank=0)
    lost_sale_cost: Floats = _column("parts", blank=0)
    weight: Floats = _column("parts", blank=1)
    disposal_cost: Floats = _column("parts", blank=np.inf, least=-LARGEST_VALUE)
    """Infinite for a part that cannot be disposed of; below 0 for scrap that earns money."""
    sale_price: Floats = _column("parts", blank=0)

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

    centres: tuple[str, ...] = ()
    """The work centres beside the main one, whose times and limits are those above."""
    centre_capacity: Floats = _column("centres", "periods", blank=np.inf)
    centre_overtime_cost: Floats = _column("centres", "periods", blank=0)
    centre_max_overtime: Floats = _column("centres", "periods", blank=np.inf)
    centre_operation_time: Floats = _column("centres", "products", blank=0)
    centre_setup_time: Floats = _column("centres", "products", blank=0)

    past_periods: tuple[str, ...] = ()
    """The periods before the first, in time order."""
    history: Floats = _column("parts", "past_periods", blank=np.nan)
    """What was wanted in each; NaN where it is not known, as before a part was first offered."""
    served_periods: tuple[str, ...] = ()
    """The periods carried out so far, which count toward the running service level."""
    served_demand: Floats = _column("served_periods", blank=0)
    """Like `served_sales`, the weighted units of all parts in each of those."""
    served_sales: Floats = _column("served_periods", blank=0)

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
        object.__setattr__(self, "takes", tuple(self.takes) if any(self.takes) else ())
        for prefix in "", "centre_":
            if getattr(self, f"{prefix}overtime_cost") is None and getattr(self, f"{prefix}max_overtime") is None:
                object.__setattr__(self, f"{prefix}max_overtime", 0.0)
        faults = [*self._name_faults(), *self._store_columns()]
        if faults:
            raise InputError(*faults)
        self._merge_yields()
        _ = self.product_order
        if faults := list(rule_faults(self)):
            raise InputError(*faults)

    def _name_faults(self) -> Iterator[Fault]:
        if not self.periods:
            yield Fault("There are no periods.", "List at least one.")
        for axis in _NAMED_AXES:
            for name, count in Counter(getattr(self, axis)).items():
                if not isinstance(name, str) or not name:
                    yield Fault(f"{name!r} is not a name.", "Use text that is not empty.", axis)
                elif count > 1:
                    yield Fault(f'"{name}" is listed {count} times.', "Keep one.", axis)
        if self.takes and len(self.takes) != len(self.products):
            yield Fault(f"Expected {len(self.products)} names.", 'Give one per product, or "".', column="takes")
        parts = set(self.parts)
        for product, item in zip(self.products, self.takes, strict=False):
            if item and item not in parts:
                message = f'"{product}" takes "{item}", which is not in stock anywhere.'
                yield Fault(message, "List it in parts or supply.", "products", column="takes", item=product)

    def _store_columns(self) -> Iterator[Fault]:
        sizes = {axis: len(getattr(self, axis)) for axis in _NAMED_AXES} | {"yields": np.size(self.yield_product)}
        for column in fields(self):
            if not column.metadata:
                continue
            name, axes, given = column.name, column.metadata["axes"], getattr(self, column.name)
            shape = tuple(sizes[axis] for axis in axes)
            try:
                values = np.asarray(column.metadata["blank"] if given is None else given, dtype=np.float64)
                values = np.broadcast_to(_resizable(values, shape, column.metadata["blank"]), shape)
            except (TypeError, ValueError):
                yield Fault(f"Expected numbers of shape {shape}.", f"Give them by {' and '.join(axes)}.", column=name)
                continue
            fault = self._value_fault(name, values, **column.metadata)
            if fault:
                yield fault
            else:
                object.__setattr__(self, name, frozen(values, column.metadata["dtype"]))

    def _value_fault(
        self, name: str, values: Floats, axes: tuple[str, ...], blank: float | None, dtype: type, least: float
    ) -> Fault | None:
        limit = {"yield_product": len(self.products), "yield_part": len(self.parts)}.get(name, LARGEST_VALUE)
        good = (values >= least) & (values < limit)
        if whole := dtype is np.int64 or name == "firm":
            good &= values == np.rint(values)
        if blank is not None:
            good |= np.isnan(values) if np.isnan(blank) else values == blank
        if good.all():
            return None
        at = np.argwhere(~good)[0]
        labels = [getattr(self, axis)[k] if axis in _NAMED_AXES else k + 1 for axis, k in zip(axes, at, strict=True)]
        where = ", ".join(f'{axis[:-1]} "{label}"' for axis, label in zip(axes, labels, strict=True))
        fix = f"Use a {'whole ' * whole}number, {least:g} or more and below {limit:g}."
        return Fault(f"{where} has {values[tuple(at)]:g}.", fix, column=name)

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
        items = [item or name for name, item in zip_longest(self.products, self.takes)]
        return frozen([index.get(item, -1) for item in items], np.int64)

    @cached_property
    def priced(self) -> bool:
        """Whether some part has a sale price, so that plans are ranked by profit."""
        return bool(self.sale_price.any())

    @cached_property
    def work_centres(self) -> WorkCentres:
        """The main centre and the further ones together."""
        tables = (np.vstack([getattr(self, name), getattr(self, f"centre_{name}")]) for name in WorkCentres._fields[1:])
        return WorkCentres(("", *self.centres), *(frozen(table, np.float64) for table in tables))

    @cached_property
    def lot_range(self) -> tuple[Floats, Floats]:
        """Per product, the smallest and the largest lot above 0 that the lot-size rules allow."""
        step = self.lot_multiple
        smallest, largest = np.ceil(np.maximum(self.min_lot, 1) / step) * step, np.floor(self.max_lot / step) * step
        return frozen(smallest, np.float64), frozen(largest, np.float64)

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
        yielding: dict[int, list[int]] = {}
        for entry in np.flatnonzero(np.isin(self.yield_part, self.stock_part)):
            yielding.setdefault(int(self.yield_part[entry]), []).append(int(self.yield_product[entry]))
        sources = {product: yielding.get(part, []) for product, part in enumerate(self.stock_part.tolist())}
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


_NAMED_AXES = ("products", "parts", "periods", "scenarios", "centres", "past_periods", "served_periods")


def _resizable(values: Floats, shape: tuple[int, ...], blank: float | None) -> Floats | float:
    """A column that says nothing fits any shape, so a copy with other products or periods need not name it."""
    if values.size == 0 and 0 in shape:
        return 0.0
    unused = values.shape != shape and blank is not None and np.array_equal(values, np.full_like(values, blank), True)
    return blank if unused and blank is not None else values
