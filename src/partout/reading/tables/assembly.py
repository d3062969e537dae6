"""From the grids of a problem's tables to the `Problem`, finding every fault on the way."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from partout.model.arrays import Floats
from partout.model.errors import Fault
from partout.model.problem import Problem
from partout.reading import limits
from partout.reading.cells.dates import STYLES, moments
from partout.reading.cells.grid import Grid, is_blank
from partout.reading.cells.names import Names, loose
from partout.reading.cells.periods import Periods
from partout.reading.cells.text import key, quoted
from partout.reading.findings import Findings
from partout.reading.tables import schema
from partout.reading.tables.by_period import (
    entries,
    filled_down,
    is_long,
    names_downward,
    period_labels,
    warn_of_repeats,
)
from partout.reading.tables.lists import (
    as_typed,
    common_time_unit,
    join_stocked,
    listed_names,
    mentions,
    row_values,
    settle_overtime,
)
from partout.reading.tables.table import Table
from partout.reading.tables.totals import drop_totals
from partout.reading.tables.yields import read_yields, report_cycles, yields_table


class _Unlisted(Names):
    """Stands in for a table that could not be read, so that its absence is one fault and not one for each name."""

    def find(self, name: str) -> int:
        return -1


def assemble(grids: Mapping[str, Grid], findings: Findings) -> Problem:
    """The problem, or an `InputError` with all the faults, those already in `findings` included."""
    assembly = _Assembly(grids, findings)
    with findings.collecting():
        assembly.read_lists()
        assembly.read_rest()
    findings.raise_faults()
    return Problem(**assembly.fields)


class _Assembly:
    def __init__(self, grids: Mapping[str, Grid], findings: Findings) -> None:
        self.grids, self.findings = grids, findings
        self.tables: list[Table] = []
        self.fields: dict[str, Any] = {}
        self.yields: Table | None = None
        self.products: Names = _Unlisted([], "product")
        self.parts: Names = _Unlisted([], "part")
        self.periods = Periods([])

    def read_lists(self) -> None:
        products, parts = self._find("products"), self._find("parts")
        if "yields" in self.grids:
            self.yields = self._adopt(yields_table(self.grids["yields"], self.findings))
        periods = self._find("periods")
        if periods is not None:
            self._name_periods(periods)
        if parts is not None:
            parts.prefer("part", mentions(self.yields, "part"))
            drop_totals(parts, {"part": mentions(self.yields, "part", "product")}, defining=True)
            self.parts = Names(listed_names(parts, "part", as_typed(parts, "part", self.yields), limits.PARTS), "part")
        if products is not None:
            products.prefer("product", mentions(self.yields, "product"))
            drop_totals(products, {"product": mentions(self.yields, "product", "part")}, defining=True)
            names = listed_names(products, "product", as_typed(products, "product", self.yields), limits.PRODUCTS)
            self.products = Names(names, "product")
            if parts is not None:
                self.parts = Names(join_stocked(products, names, self.parts, self.yields), "part")
        self._enforce_size(1)
        self.demand, self.supply = self._find("demand"), self._find("supply")
        self.scenarios = self._find("scenarios")
        lists = [table for table in (periods, products, parts) if table is not None]
        time_unit = common_time_unit(lists)
        for table in lists:
            self.fields |= row_values(table, time_unit, self.periods.length)
        if periods is not None:
            settle_overtime(periods, self.fields)

    def read_rest(self) -> None:
        # Supply comes first, since it can add parts.
        if self.supply is not None:
            self.fields["supply"] = self._read_supply(self.supply)
        if self.yields is not None:
            yields = read_yields(self.yields, self.products, self.parts)
            report_cycles(self.yields, yields, self.products, self.parts)
            self.fields |= {f"yield_{name}": values for name, values in yields._asdict().items()}
            if not len(self.yields):
                self.yields.doubt(None, None, "This table has no rows, so nothing can be recovered.")
        if self.demand is not None:
            table = self.demand
            table.prefer("part", self.parts.matches)
            drop_totals(table, {"part": self.parts.matches, "period": self.periods.names.matches})
            self.fields["demand"] = self._summed(table, "part", names_downward(table, "part"))
            if not len(table):
                table.doubt(None, None, "This table has no rows, so there is no demand.")
        if self.scenarios is not None:
            self._read_scenarios(self.scenarios)
        self.fields |= {"products": self.products.names, "parts": self.parts.names, "periods": self.periods.names.names}
        for table in self.tables:
            _describe(table)

    def _find(self, name: str) -> Table | None:
        if name not in self.grids:
            return None
        columns = schema.TABLES[name]
        periods = self.periods if name in ("demand", "supply", "scenarios") else None
        required = ["scenario", "part"] if name == "scenarios" else None
        return self._adopt(Table.find(self.grids[name], columns, self.findings, required=required, periods=periods))

    def _adopt(self, table: Table | None) -> Table | None:
        if table is not None:
            table.neighbours = self.tables
            self.tables.append(table)
        return table

    def _name_periods(self, table: Table) -> None:
        drop_totals(table, {"period": lambda name: False}, defining=True)
        plain = [text for text in table.texts("period") if isinstance(text, str)]
        labels = period_labels(table) if len(set(plain)) < len(plain) else table.names("period")
        self.periods = Periods(listed_names(table, "period", labels, limits.PERIODS))
        if not labels:
            table.fault(None, None, "There are no periods.", "List at least one.")
        elif (row := self.periods.out_of_order) is not None:
            message = f"{quoted(labels[row])} seems to be earlier than {quoted(labels[row - 1])} above it."
            table.doubt(row, "period", message, "Periods are planned in the order listed, so sort them by time.")
        nameless = [row for row, label in enumerate(labels) if label and not any(moments(label, s) for s in STYLES)]
        if len(nameless) == 1 and len(labels) > 2:
            message = f"{quoted(labels[nameless[0]])} is taken as a period, though it is unlike the others."
            table.doubt(nameless[0], "period", message, "Delete the row if it is a remark.")

    def _enforce_size(self, scenarios: int) -> None:
        what = "parts times periods" + (" times scenarios" if scenarios > 1 else "")
        source = self.grids["parts"].source if "parts" in self.grids else ""
        limits.enforce(len(self.parts) * len(self.periods) * scenarios, limits.DEMAND_VALUES, what, source)

    def _summed(self, table: Table, column: str, names: list[str]) -> Floats | None:
        owners = table.lookup(column, self.parts, names)
        warn_of_repeats(table, column, owners)
        if not len(self.periods):
            return None
        return entries(table, self.periods).summed(owners, len(self.parts), len(self.periods))

    def _read_supply(self, table: Table) -> Floats | None:
        """A product that is named only here becomes a part, with no holding cost."""
        known = Names(dict.fromkeys(self.parts.names + self.products.names), "product or part", "products or parts")
        table.prefer("item", known.matches)
        drop_totals(table, {"item": known.matches, "period": self.periods.names.matches})
        names = names_downward(table, "item")
        if isinstance(self.parts, _Unlisted) or isinstance(self.products, _Unlisted):
            return self._summed(table, "item", [""] * len(names))
        meant = {"": ""}
        unknown: list[str] = []
        for name in dict.fromkeys(filter(None, names)):
            if (found := known.find(name)) is not None:
                meant[name] = known.names[found]
            else:
                meant[name] = ""
                unknown.append(name)
        table.complain("item", names, unknown, known.complaint)
        if added := [name for name in dict.fromkeys(meant.values()) if name and name not in self.parts.exact]:
            self.parts = Names(self.parts.names + added, "part")
            self._enforce_size(1)
            for column in schema.PARTS[1:]:
                self.fields[column.name] = np.append(self.fields[column.name], [column.blank or 0] * len(added))
        return self._summed(table, "item", [meant[name] for name in names])

    def _read_scenarios(self, table: Table) -> None:
        table.prefer("part", self.parts.matches)
        for k in table.other_columns:
            if key(table.headings[k]).startswith(("prob", "likelihood", "chance", "weight")):
                fix = "To make one count double, repeat it under another name."
                table.doubt(None, k, "This column is ignored: all scenarios are equally likely.", fix)
        real = {"part": self.parts.matches, "period": self.periods.names.matches}
        drop_totals(table, real | {"scenario": mentions(table, "scenario", "part") if not table.grid.literal else bool})
        of_row = filled_down(table, "scenario", expected=True)
        names = list(dict.fromkeys(filter(None, of_row)))
        self._enforce_size(len(names))
        # A row with only its scenario's name stands for a scenario in which nothing is wanted.
        rest = [k for k in range(len(table.headings)) if k != table.position["scenario"]]
        kept = [k for k, row in enumerate(table.rows) if not all(is_blank(row[place]) for place in rest)]
        for name in set(names) - {of_row[k] for k in kept}:
            table.doubt(of_row.index(name), "scenario", f"Nothing is wanted in the scenario {quoted(name)}.")
        spellings: dict[str, str] = {}
        for name in names:
            if (other := spellings.setdefault(loose(name), name)) != name:
                message = f"{quoted(name)} and {quoted(other)} are taken as two scenarios."
                table.doubt(of_row.index(name), "scenario", message, "Spell them alike if they are one.")
        table.keep(kept)
        scenario = table.lookup("scenario", Names(names, "scenario"), [of_row[k] for k in kept])
        part = table.lookup("part", self.parts, names_downward(table, "part"))
        owners = np.where((scenario >= 0) & (part >= 0), scenario * len(self.parts) + part, -1)
        warn_of_repeats(table, "part", owners)
        if len(self.periods):
            shape = len(names), len(self.parts), len(self.periods)
            demand = entries(table, self.periods).summed(owners, shape[0] * shape[1], shape[2])
            self.fields |= {"scenarios": names, "scenario_demand": demand.reshape(shape)}


def _describe(table: Table) -> None:
    """Note what was understood, ahead of the table's other notes."""
    by_period = "period" in table.columns and "quantity" in table.columns
    wide = by_period and not is_long(table)
    used = [name for name in table.columns if table.has(name) and not (wide and name in ("period", "quantity", "year"))]
    headings = {name: table.headings[table.position[name]] for name in used}
    columns = [name if heading == name else f"{name} (from {quoted(heading)})" for name, heading in headings.items()]
    listed = ", ".join(columns) + (", and a column per period" if wide else "")
    rows = f"{len(table):,} row{'' if len(table) == 1 else 's'}"
    table.findings.notes.insert(0, Fault(f"{rows}: {listed}.", source=table.grid.source))
