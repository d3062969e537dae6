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
from partout.model.columns import ARRAYS, LARGEST_VALUE, is_blank
from partout.model.errors import Fault, InputError
from partout.model.rules import rule_faults

_LARGEST_FILLED = 1_000_000
"""A blank array of more cells than this repeats one number, and takes no memory."""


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


def _column(name: str, **otherwise: float | None) -> Any:
    """The field for an array of `ARRAYS`. It is required unless its column has a `blank`."""
    axes, column = ARRAYS[name]
    about = {"axes": axes, "blank": column.blank} | otherwise
    return field(metadata=about) if about["blank"] is None else field(default=None, metadata=about)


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

    setup_cost: Floats = _column("setup_cost")
    operation_time: Floats = _column("operation_time")
    setup_time: Floats = _column("setup_time")
    unit_cost: Floats = _column("unit_cost")
    lead_time: Ints = _column("lead_time")
    min_lot: Floats = _column("min_lot")
    lot_multiple: Ints = _column("lot_multiple")
    max_lot: Floats = _column("max_lot")
    takes: tuple[str, ...] = ()
    """Per product, the part that one unit uses up, or "" for the product itself. Empty if all take themselves."""
    firm: Floats = _column("firm")
    """The lots that are in every plan as given; NaN where a lot is free."""

    holding_cost: Floats = _column("holding_cost")
    initial_stock: Floats = _column("initial_stock")
    lost_sale_cost: Floats = _column("lost_sale_cost")
    weight: Floats = _column("weight")
    disposal_cost: Floats = _column("disposal_cost")
    """Infinite for a part that cannot be disposed of; below 0 for scrap that earns money."""
    sale_price: Floats = _column("sale_price")

    yield_product: Ints = _column("yield_product")
    """With `yield_part` and `yield_quantity`, one entry per pair, sorted by product and then by part."""
    yield_part: Ints = _column("yield_part")
    yield_quantity: Floats = _column("yield_quantity")

    demand: Floats = _column("demand", blank=None)
    supply: Floats = _column("supply")

    capacity: Floats = _column("capacity")
    overtime_cost: Floats = _column("overtime_cost", blank=0)
    max_overtime: Floats = _column("max_overtime")
    """0 where no overtime is allowed, which is also the default when `overtime_cost` is not given."""

    centres: tuple[str, ...] = ()
    """The work centres beside the main one, whose times and limits are those above."""
    centre_capacity: Floats = _column("centre_capacity")
    centre_overtime_cost: Floats = _column("centre_overtime_cost", blank=0)
    centre_max_overtime: Floats = _column("centre_max_overtime")
    centre_operation_time: Floats = _column("centre_operation_time")
    centre_setup_time: Floats = _column("centre_setup_time")

    past_periods: tuple[str, ...] = ()
    """The periods before the first, in time order."""
    history: Floats = _column("history")
    """What was wanted in each; NaN where it is not known, as before a part was first offered."""
    served_periods: tuple[str, ...] = ()
    """The periods carried out so far, which count toward the running service level."""
    served_demand: Floats = _column("served_demand")
    """Like `served_sales`, the weighted units of all parts in each of those."""
    served_sales: Floats = _column("served_sales")

    demand_cv: Floats = _column("demand_cv")
    """Like `time_cv` and `yield_cv`, a standard deviation over its mean; NaN where none is given."""
    time_cv: Floats = _column("time_cv")
    yield_cv: Floats = _column("yield_cv")
    scenarios: tuple[str, ...] = ()
    """The names of the planner's own, equally likely demand scenarios."""
    scenario_demand: Floats = _column("scenario_demand")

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
            name, axes, blank = column.name, column.metadata["axes"], column.metadata["blank"]
            shape, given = tuple(sizes[axis] for axis in axes), getattr(self, name)
            try:
                values = _compact(np.asarray(blank if given is None else given, dtype=np.float64), shape, blank)
                full = np.broadcast_to(values, shape)
            except (TypeError, ValueError):
                yield Fault(f"Expected numbers of shape {shape}.", f"Give them by {' and '.join(axes)}.", column=name)
                continue
            if full.size and (fault := self._value_fault(name, values, blank)):
                yield fault
            elif values.size == 1 and full.size > _LARGEST_FILLED and len(axes) > 1 and blank is not None:
                object.__setattr__(self, name, np.broadcast_to(values.copy(), shape))
            else:
                object.__setattr__(self, name, frozen(full, np.int64 if column.type is Ints else np.float64))

    def _value_fault(self, name: str, values: Floats, blank: float | None) -> Fault | None:
        axes, column = ARRAYS[name]
        limit = {"yield_product": len(self.products), "yield_part": len(self.parts)}.get(name, LARGEST_VALUE)
        good = (values >= column.least) & (values < limit)
        if column.whole:
            good &= values == np.rint(values)
        if blank is not None:
            good |= is_blank(values, blank)
        if good.all():
            return None
        at = np.argwhere(~good)[0]
        labels = [getattr(self, axis)[k] if axis in _NAMED_AXES else k + 1 for axis, k in zip(axes, at, strict=True)]
        where = ", ".join(f'{axis[:-1]} "{label}"' for axis, label in zip(axes, labels, strict=True))
        fix = f"Use a {'whole ' * column.whole}number, {column.least:g} or more and below {limit:g}."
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
    def _demand_by_period(self) -> Floats:
        """Shape (periods, parts), in the order in which costing reads it."""
        return frozen(self.demand.T, np.float64)

    @cached_property
    def _supplied(self) -> Ints:
        """The parts of which some arrive."""
        return np.flatnonzero(self.supply.any(axis=1))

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


def _compact(values: Floats, shape: tuple[int, ...], blank: float | None) -> Floats:
    """The values with an axis for each of `shape`, or one number if they say nothing.

    So a blank column fits any shape, and a copy with other products or periods need not name it.
    """
    if values.size == 0 and 0 in shape:
        values = np.zeros(())
    elif blank is not None and is_blank(values if any(values.strides) else values.flat[:1], blank).all():
        values = np.array(blank, np.float64)
    return values.reshape((1,) * (len(shape) - values.ndim) + values.shape)
