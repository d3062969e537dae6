"""A what-if case, and what it does to a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from partout.model.arrays import Bools
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.findings import Findings

BASE = "base"
"""The name of the problem as it is."""

_FIELD_AXES = {column.name: column.metadata["axes"] for column in fields(Problem) if column.metadata}

AXES: dict[str, tuple[str, ...]] = {
    **{
        name: axes
        for name, axes in _FIELD_AXES.items()
        if not name.startswith(("yield", "scenario")) and name[-3:] != "_cv"
    },
    "yields": ("yields",),
}
"""What can be changed, and what each has a number for."""

_DECIMALS = 9
"""So that 10 times 1.1 is 11."""


@dataclass(frozen=True)
class Change:
    """One row of the table. An empty `item`, `first_period` or `last_period` leaves that open."""

    what: str
    how: str
    """multiply, add, subtract or set."""
    value: float
    item: str
    first_period: str
    last_period: str
    source: str
    row: int | None

    def fault(self, column: str, message: str, fix: str) -> Fault:
        return Fault(message, fix, self.source, self.row, column)

    def __str__(self) -> str:
        number = f"{self.value:,.10g}" if np.isfinite(self.value) else "unlimited"
        relative = f"{100 * (self.value - 1):+,.6g}%"
        how = {"multiply": relative, "add": f"+{number}", "subtract": f"-{number}", "set": f"set to {number}"}
        words = [self.what.replace("_", " "), self.item and f'of "{self.item}"', how[self.how]]
        if self.first_period and self.first_period == self.last_period:
            words.append(f"in {self.first_period}")
        else:
            words += [self.first_period and f"from {self.first_period}", self.last_period and f"to {self.last_period}"]
        return " ".join(filter(None, words))


@dataclass(frozen=True)
class Case:
    name: str
    changes: Sequence[Change]

    def applied(self, problem: Problem) -> Problem:
        """The problem after each change in turn. A change that does nothing is warned of."""
        findings = Findings()
        changed = problem
        for change in self.changes:
            with findings.collecting():
                before, changed = changed, _changed(changed, change)
                if changed == before:
                    findings.doubt(change.fault("change", "This changes nothing.", "Check what the problem has there."))
        self._check_overtime(problem, changed, findings)
        findings.settle()
        return changed

    def _check_overtime(self, before: Problem, after: Problem, findings: Findings) -> None:
        """A problem's table allows overtime by giving it a cost, but here the cost and the limit change apart."""
        rows = {change.what: change for change in self.changes}
        opened = (before.max_overtime == 0) & (after.max_overtime > 0)
        if (opened & (after.overtime_cost == 0)).any() and "overtime_cost" not in rows:
            fix = "Add a row to this case that sets overtime_cost."
            findings.fault(rows["max_overtime"].fault("change", "This allows overtime that has no cost.", fix))
        repriced = before.overtime_cost != after.overtime_cost
        if repriced.any() and not after.max_overtime[repriced].any():
            fix = "To allow some, add a row that sets max_overtime."
            findings.doubt(rows["overtime_cost"].fault("change", "No overtime is allowed in these periods.", fix))

    def __str__(self) -> str:
        return "; ".join(map(str, self.changes))


def _changed(problem: Problem, change: Change) -> Problem:
    masks = [_periods(problem, change) if axis == "periods" else _items(problem, change) for axis in AXES[change.what]]
    where = masks[0] if len(masks) == 1 else np.outer(*masks)
    names = {"yields": ["yield_quantity"], "demand": ["demand", "scenario_demand"]}.get(change.what, [change.what])
    columns: dict[str, Any] = {}
    for name in names:
        old = getattr(problem, name)
        if change.how == "set":
            new = np.full(old.shape, change.value)
        elif change.how == "multiply" and change.value == 0:
            # An unlimited capacity becomes none, but a part that cannot be disposed of stays so.
            new = np.where(np.isinf(old) & (name == "disposal_cost"), old, 0.0)
        elif change.how == "multiply":
            new = old * change.value
        else:
            new = np.maximum(old + (change.value if change.how == "add" else -change.value), 0)
        new = np.round(new, _DECIMALS)
        columns[name] = np.where(where, np.ceil(new) if name == "lead_time" else new, old)
    try:
        return replace(problem, **columns)
    except InputError as error:
        raise InputError(*(change.fault(change.how, f"After this, {f.message}", f.fix) for f in error.faults)) from None


def _items(problem: Problem, change: Change) -> Bools:
    axis = AXES[change.what][0]
    products, parts = Names(problem.products, "product"), Names(problem.parts, "part")
    if not change.item:
        if change.what == "supply":
            return np.asarray(problem.supply.any(axis=1))
        return np.ones(len(problem.yield_part if axis == "yields" else getattr(problem, axis)), np.bool_)
    product, part = products.find(change.item), parts.find(change.item)
    if axis != "parts" and product is not None:
        return np.asarray((problem.yield_product if axis == "yields" else np.arange(len(products))) == product)
    if axis != "products" and part is not None:
        return np.asarray((problem.yield_part if axis == "yields" else np.arange(len(parts))) == part)
    if change.what == "supply" and product is not None:
        message = f'"{change.item}" is bought without limit, so it has no supply to change.'
        raise InputError(change.fault("item", message, "List its arrivals in the problem's supply table."))
    if product is not None or part is not None:
        message = f'"{change.item}" is a {"product" if part is None else "part"}, but only {axis} have {change.what}.'
        raise InputError(change.fault("item", message, f"Name one of the {axis}, or none to change them all."))
    both = Names(dict.fromkeys(problem.products + problem.parts), "product or part", "products or parts")
    known = both if change.what in ("yields", "supply") else products if axis == "products" else parts
    raise InputError(change.fault("item", *known.complaint(change.item)))


def _periods(problem: Problem, change: Change) -> Bools:
    labels = {"first_period": change.first_period, "last_period": change.last_period}
    matching = Periods(problem.periods).match(filter(None, labels.values()))
    if matching.complaints:
        unknown = {column: label for column, label in labels.items() if label in matching.complaints}
        raise InputError(*(change.fault(column, *matching.complaints[label]) for column, label in unknown.items()))
    first = matching.found.get(change.first_period, 0)
    last = matching.found.get(change.last_period, len(problem.periods) - 1)
    if last < first:
        raise InputError(change.fault("last_period", "This is before the first period.", "Swap the two."))
    chosen = np.zeros(len(problem.periods), np.bool_)
    chosen[first : last + 1] = True
    return chosen
