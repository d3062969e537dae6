"""A what-if case, and what it does to a problem."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from partout.model.arrays import Bools, Floats
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem, WorkCentres
from partout.reading.cells.names import Names
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import key
from partout.reading.findings import Findings

BASE = "base"
"""The name of the problem as it is."""

_FIXED = ("yield", "scenario", "centre_", "history", "served_")

AXES: dict[str, tuple[str, ...]] = {
    **{
        column.name: column.metadata["axes"]
        for column in fields(Problem)
        if column.metadata and not column.name.startswith(_FIXED) and not column.name.endswith("_cv")
    },
    "yields": ("yields",),
}
"""What can be changed, and what each has a number for."""

BY_CENTRE = WorkCentres._fields[1:]
"""Those that each work centre has of its own."""

_MAIN, _ALL = ("main", "maincentre"), ("all", "allcentres")
"""Words for centres, unless a centre is so called."""

_FIELDS = {"yields": ["yield_quantity"], "demand": ["demand", "scenario_demand"]}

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
    centre: str = ""
    """Empty for the main one."""

    def fault(self, column: str, message: str, fix: str) -> Fault:
        return Fault(message, fix, self.source, self.row, column)

    def __str__(self) -> str:
        number = f"{self.value:,.10g}" if np.isfinite(self.value) else "unlimited" if self.value > 0 else "free"
        relative = f"{100 * (self.value - 1):+,.6g}%"
        how = {"multiply": relative, "add": f"+{number}", "subtract": f"-{number}", "set": f"set to {number}"}
        words = [
            self.what.replace("_", " "),
            self.item and f'of "{self.item}"',
            self.centre and f'at "{self.centre}"',
            how[self.how],
        ]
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
                elif problem.centres and change.what in BY_CENTRE and not change.centre:
                    fix = f'In a column "centre", name one of: main, all, {", ".join(problem.centres)}.'
                    findings.doubt(change.fault("change", "This changes the main centre only.", fix))
        self._check_overtime(problem.work_centres, changed.work_centres, findings)
        findings.settle()
        return changed

    def _check_overtime(self, before: WorkCentres, after: WorkCentres, findings: Findings) -> None:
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
    columns: dict[str, Any] = {}
    if change.what in BY_CENTRE:
        old = getattr(problem.work_centres, change.what)
        new = np.where(np.outer(_centres(problem, change), where), _new_values(old, change), old)
        columns = {change.what: new[0], f"centre_{change.what}": new[1:]}
    else:
        for name in _FIELDS.get(change.what, [change.what]):
            columns[name] = np.where(where, _new_values(getattr(problem, name), change), getattr(problem, name))
    try:
        return replace(problem, **columns)
    except InputError as error:
        raise InputError(*(change.fault(change.how, f"After this, {f.message}", f.fix) for f in error.faults)) from None


def _new_values(old: Floats, change: Change) -> Floats:
    if change.how == "set":
        new = np.full(old.shape, change.value)
    elif change.how == "multiply" and change.value == 0:
        # An unlimited capacity becomes none, but a part that cannot be disposed of stays so, and a free lot free.
        new = np.where(~np.isfinite(old) & (change.what in ("disposal_cost", "firm")), old, 0.0)
    elif change.how == "multiply":
        new = old * change.value
    else:
        new = np.maximum(old + (change.value if change.how == "add" else -change.value), np.where(old < 0, -np.inf, 0))
    new = np.round(new, _DECIMALS)
    return np.ceil(new) if change.what == "lead_time" else new


def _centres(problem: Problem, change: Change) -> Bools:
    """Over the work centres, the main one first."""
    names, place = Names(problem.centres, "centre"), np.arange(1 + len(problem.centres))
    if change.centre and (found := names.find(change.centre)) is not None:
        return np.asarray(place == found + 1)
    if not change.centre or key(change.centre) in _MAIN + _ALL:
        return np.asarray((place == 0) | (key(change.centre) in _ALL))
    if AXES[change.what] == ("periods",) and Names(problem.products, "product").find(change.centre) is not None:
        raise InputError(change.fault("item", f"All products share the {change.what}.", "Name a centre, or nothing."))
    fix = f"Use one of: {', '.join(['main', 'all', *problem.centres])}."
    raise InputError(change.fault("centre", f'There is no centre "{change.centre}".', fix))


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
