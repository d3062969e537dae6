"""From the grids of a problem's tables to the `Problem`, finding every fault on the way."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from partout.methods.firm import runnable_lots
from partout.model.arrays import Floats
from partout.model.columns import LAYOUTS
from partout.model.errors import Fault, InputError
from partout.model.problem import Problem
from partout.reading import limits
from partout.reading.cells.grid import Grid
from partout.reading.cells.mapping import IGNORE
from partout.reading.cells.names import Names
from partout.reading.cells.text import key, quoted
from partout.reading.cells.timeline import Timeline
from partout.reading.erp.bills import read_yields, yields_table
from partout.reading.erp.calendar import read_calendar
from partout.reading.erp.layouts import rearranged
from partout.reading.erp.orders import read_orders
from partout.reading.erp.rows import apply_filters, drop_group_rows, drop_headings
from partout.reading.erp.sales import read_history
from partout.reading.erp.stock import read_stock, stated_stock, with_warehouses
from partout.reading.erp.units import Units
from partout.reading.erp.unused import doubt_weight, warn_of_unused
from partout.reading.findings import Findings
from partout.reading.tables import schema
from partout.reading.tables.by_period import (
    cells_of_period,
    entries,
    is_long,
    row_owners,
)
from partout.reading.tables.centres import read_centres
from partout.reading.tables.history import read_served
from partout.reading.tables.later import later_table
from partout.reading.tables.lists import (
    as_typed,
    common_time_unit,
    join_stocked,
    listed_names,
    mentions,
    row_values,
    settle_overtime,
    taken_items,
)
from partout.reading.tables.scenarios import read_scenarios
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.yields import report_cycles

_FILTERED_LATE = ("yields", "demand", "supply", "history", "stock")
"""Their lines first get the fields of their order or bill."""


class _Unlisted(Names):
    """Stands in for a table that could not be read, so that its absence is one fault and not one for each name."""

    def find(self, name: str) -> int:
        return -1


def assemble(grids: Mapping[str, Grid], findings: Findings, *, read_before: bool = False) -> Problem:
    """The problem, or an `InputError` with all the faults, those already in `findings` included.

    The firm lots of one that was `read_before` are not tried again.
    """
    assembly = _Assembly(grids, findings)
    try:
        with findings.collecting():
            assembly.read_lists()
            assembly.read_rest()
        findings.raise_faults()
        return assembly.problem(try_firm_lots=not read_before)
    except MemoryError:
        if not len(assembly.periods):
            raise
        raise InputError(limits.too_large(len(assembly.parts), len(assembly.periods), assembly.source)) from None


class _Assembly:
    def __init__(self, grids: Mapping[str, Grid], findings: Findings) -> None:
        self.grids, self.findings = grids, findings
        self.source = grids["parts"].source if "parts" in grids else ""
        self.tables: list[Table] = []
        self.rows: dict[str, tuple[Table, list[str]]] = {}
        """For the tables that the model may find fault with, the name in each row."""
        self.takes: list[str] = []
        self.fields: dict[str, Any] = {}
        self.yields: Table | None = None
        self.products: Names = _Unlisted([], "product")
        self.parts: Names = _Unlisted([], "part")
        self.periods = Timeline([])
        self.units = Units()

    def read_lists(self) -> None:
        products, parts = self._find("products"), self._find("parts")
        if "yields" in self.grids:
            self.yields = self._adopt(yields_table(self.grids["yields"], self.findings))
        periods = self._find("periods")
        if periods is not None:
            self.periods = read_calendar(periods)
        if parts is not None:
            parts.prefer("part", mentions(self.yields, "part"))
            drop_headings(parts, "part", mentions(self.yields, "part") if self.yields is not None else bool)
            drop_totals(parts, {"part": mentions(self.yields, "part", "product")}, defining=True)
            self.parts = Names(listed_names(parts, "part", as_typed(parts, "part", self.yields), limits.PARTS), "part")
            self.rows["parts"] = parts, self.parts.names
            self.units.learn(parts, self.parts.names)
            doubt_weight(parts)
        if products is not None:
            products.prefer("product", mentions(self.yields, "product"))
            drop_headings(products, "product", mentions(self.yields, "product") if self.yields is not None else bool)
            drop_totals(products, {"product": mentions(self.yields, "product", "part")}, defining=True)
            names = listed_names(products, "product", as_typed(products, "product", self.yields), limits.PRODUCTS)
            self.products = Names(names, "product")
            self.rows["products"] = products, names
            self.units.learn(products, names)
            self.takes = products.names("takes", blank=True) if products.has("takes") else [""] * len(names)
            if parts is not None:
                self.parts = Names(join_stocked(products, names, self.parts, self.yields), "part")
        self._enforce_size()
        self.demand = self._find("demand", self.parts)
        self.supply = self._find("supply", Names(self.parts.names + self.products.names, ""))
        self.scenarios = self._find("scenarios")
        lists = [table for table in (periods, products, parts) if table is not None]
        routing = self._find_later("routing")
        centres = self._find_later("centres", needed=routing is not None)
        time_unit = common_time_unit(lists + [table for table in (centres, routing) if table is not None])
        for table in lists:
            self.fields |= row_values(table, time_unit, self.periods.length)
        if periods is not None:
            settle_overtime(periods, self.fields["overtime_cost"], self.fields["max_overtime"])
        if centres is not None or routing is not None:
            self.fields |= read_centres(centres, routing, self.products, self.periods, time_unit)

    def read_rest(self) -> None:
        # Supply comes first, since it can add parts.
        if self.supply is not None:
            self.fields["supply"] = self._read_supply(self.supply)
        if (
            (stock := self._find_later("stock", self.parts)) is not None
            and stock.has("quantity")
            and "parts" in self.rows
        ):
            given, own = stated_stock(self.rows["parts"][0], len(self.parts)), self.fields["initial_stock"]
            needed = not given.all() and key(stock.grid.name) not in map(key, schema.EXPORT_NAMES["stock"].split(","))
            self._read_spare(stock, lambda: read_stock(stock, self.parts, self.units, given, own), needed)
        if any(self.takes) and not isinstance(self.parts, _Unlisted):
            self.takes = self.fields["takes"] = taken_items(*self.rows["products"], self.takes, self.parts)
        if self.yields is not None and self.yields.has("quantity"):
            yields = read_yields(self.yields, self.products, self.parts, self.units)
            taken = [item or name for item, name in zip(self.takes, self.products.names, strict=True)]
            report_cycles(self.yields, yields, taken, self.parts)
            self.fields |= {f"yield_{name}": values for name, values in yields._asdict().items()}
            if not len(self.yields):
                self.yields.doubt(None, None, "This table has no rows, so nothing can be recovered.")
        self._read_demand()
        if (firm := self._find_later("firm", self.products)) is not None and len(self.periods):
            owners = row_owners(firm, "product", self.products, self.periods)
            self.fields["firm"] = entries(firm, self.periods).given(owners, len(self.products), len(self.periods))
            self.rows["firm"] = firm, [self.products.names[k] if k >= 0 else "" for k in owners]
        if (served := self._find_later("served")) is not None:
            self.fields |= read_served(served)
        if self.scenarios is not None:
            self.fields |= read_scenarios(self.scenarios, self.parts, self.periods)
        self.fields |= {"products": self.products.names, "parts": self.parts.names, "periods": self.periods.names.names}
        for table in self.tables:
            warn_of_unused(table)
            _describe(table)

    def problem(self, *, try_firm_lots: bool) -> Problem:
        try:
            problem = Problem(**self.fields)
            if try_firm_lots:
                runnable_lots(problem)
        except InputError as error:
            raise InputError(*map(self._placed, error.faults)) from None
        return problem

    def _placed(self, fault: Fault) -> Fault:
        """A fault that the model found, at the row and column that it came from."""
        if fault.source not in self.rows:
            return replace(fault, source=self.grids[fault.source].source) if fault.source in self.grids else fault
        table, names = self.rows[fault.source]
        rows = [row for row, name in enumerate(names) if name == fault.item]
        column: str | int | None = fault.column if table.has(fault.column) else None
        if fault.source == "firm" and fault.column in self.periods.names.exact:
            rows, column = cells_of_period(table, rows, self.periods, fault.column)
        return table.at(rows[0] if rows else None, column, fault.message, fault.fix)

    def _read_demand(self) -> None:
        """And history, which can stand in for it."""
        needed = self.demand is None or not len(self.demand)
        history = self._find_later("history", self.parts, needed="demand" not in self.grids)
        if history is not None and len(self.periods) and not isinstance(self.parts, _Unlisted):
            self._read_spare(history, lambda: read_history(history, self.parts, self.periods, self.units), needed)
        if self.demand is None:
            self.fields["demand"] = 0
            if history is None and "history" in self.grids and "demand" not in self.grids:
                message, fix = "There is no demand table, and no history in its place.", "Fill in one of the two."
                self.findings.fault(Fault(message, fix, self.grids["history"].source))
            return
        owners, found = read_orders(self.demand, "part", self.parts, self.periods, self.units)
        self.fields["demand"] = found.summed(owners, len(self.parts), len(self.periods))
        if not len(self.demand) and history is None:
            self.demand.doubt(None, None, "This table has no rows, so there is no demand.")

    def _read_spare(self, table: Table, read: Callable[[], Mapping[str, Any]], needed: bool) -> None:
        """A table that no plan depends on may be a log of something else, so its errors are only a warning."""
        name = table.grid.mapping.table
        if needed or table.grid.source == name or table.grid.mapping:
            self.fields |= read()
            return
        own = table.findings = Findings()
        with self.findings.excusing(f"So the {name} is ignored."):
            try:
                fields = read()
            finally:
                table.findings = self.findings
            own.raise_faults()
            self.fields |= fields
            self.findings.notes += own.notes
            for doubt in own.doubts:
                self.findings.doubt(doubt)

    def _grid(self, name: str, known: Names | None) -> Grid:
        if known is None:
            return self.grids[name]
        periods = self.periods if LAYOUTS[name].by_period else None
        grid = rearranged(self.grids[name], schema.TABLES[name], known, periods)
        return with_warehouses(grid, self.periods) if name == "stock" else grid

    def _find_later(self, name: str, known: Names | None = None, *, needed: bool = False) -> Table | None:
        if name not in self.grids:
            return None
        return self._adopt(
            later_table(name, self._grid(name, known), self.findings, self.periods, known, needed=needed)
        )

    def _find(self, name: str, known: Names | None = None) -> Table | None:
        if name not in self.grids:
            return None
        columns = schema.TABLES[name]
        periods = self.periods if LAYOUTS[name].by_period else None
        required = ["scenario", "part"] if name == "scenarios" else None
        return self._adopt(
            Table.find(self._grid(name, known), columns, self.findings, required=required, periods=periods)
        )

    def _adopt(self, table: Table | None) -> Table | None:
        if table is not None:
            table.neighbours = self.tables
            self.tables.append(table)
            drop_group_rows(table)
            name = table.grid.mapping.table
            if name not in _FILTERED_LATE:
                repeats = name in ("scenarios", "firm", "centres", "routing")
                apply_filters(table, [c for c in ("scenario", "product", "part", "centre") if repeats and table.has(c)])
        return table

    def _enforce_size(self) -> None:
        limits.enforce(len(self.parts) * len(self.periods), limits.DEMAND_VALUES, "parts times periods", self.source)

    def _read_supply(self, table: Table) -> Floats:
        """A product, or an item that one takes, that is not in parts becomes a part, with no holding cost."""
        listed = Names(self.parts.names + self.products.names, "")
        taken = [name for name in self.takes if name and not listed.matches(name)]
        known = Names(dict.fromkeys(listed.names + taken), "product or part", "products or parts")
        if isinstance(self.parts, _Unlisted) or isinstance(self.products, _Unlisted):
            known = _Unlisted([], "")
        owners, found = read_orders(table, "item", known, self.periods, self.units)
        named = [known.names[k] for k in dict.fromkeys(owners.tolist()) if k >= 0]
        if added := [name for name in named if name not in self.parts.exact]:
            self.parts = Names(self.parts.names + added, "part")
            self._enforce_size()
            for column in schema.PARTS[1:]:
                self.fields[column.name] = np.append(self.fields[column.name], [column.blank or 0] * len(added))
        as_part = np.array([*(self.parts.exact.get(name, -1) for name in known.names), -1])
        return found.summed(as_part[owners], len(self.parts), len(self.periods))


def _describe(table: Table) -> None:
    """Note what was understood, ahead of the table's other notes."""
    by_period = "period" in table.columns and "quantity" in table.columns
    wide = by_period and not is_long(table)
    used = [name for name in table.columns if table.has(name) and not (wide and name in ("period", "quantity", "year"))]
    places = [(name, table.position[name]) for name in used] + [(role, k) for k, role in table.roles.items()]
    headings = [(name, table.headings[k]) for name, k in places if name != IGNORE]
    columns = [name if heading == name else f"{name} (from {quoted(heading)})" for name, heading in headings]
    across = f", and a {'row' if table.grid.turned else 'column'} per period"
    listed = ", ".join(columns) + across * wide
    rows = f"{len(table):,} row{'' if len(table) == 1 else 's'}"
    table.findings.notes.insert(0, Fault(f"{rows}: {listed}.", source=table.grid.source))
