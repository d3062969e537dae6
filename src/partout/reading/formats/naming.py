"""Which file, sheet or key holds which table of a problem, going by its name."""

import re
from collections import defaultdict
from collections.abc import Collection, Container, Mapping
from difflib import get_close_matches

from partout.model.errors import Choice, Fault
from partout.reading.cells.text import key, quoted
from partout.reading.findings import Findings
from partout.reading.tables import schema

EXPORT_RANK = 4
_SPELLINGS = {
    key(spelling): (table, rank)
    for names, rank in ((schema.EXPORT_NAMES, EXPORT_RANK), (schema.TABLE_ALIASES, 1))
    for table, aliases in names.items()
    for spelling in aliases.split(",")
} | {table: (table, 0) for table in (*schema.TABLE_ALIASES, "stock")}
_DECORATION = re.compile(r"^.* - |^\d+[ ._-]+|[ _-]*(\(\d+\)|table|data|list|export|\d[\d_. -]*)$", re.IGNORECASE)
"""As in "Plan - Demand", "1_parts" and "demand (2)"."""
_ODOO_MODEL = re.compile(r"\(([a-z]+(\.[a-z]+)+)\)")


def table_named(name: str) -> tuple[str, int] | None:
    """The table that a file, sheet or key stands for, and a rank: 0 for the table's own name."""
    if key(name) in schema.LATER_TABLES:
        return key(name), 0
    model = _ODOO_MODEL.search(name[:200])
    for decorated, spelling in enumerate([name, _DECORATION.sub("", name[:200]), model[1] if model else ""]):
        if found := _SPELLINGS.get(key(spelling)):
            return found[0], found[1] + 2 * decorated
    return None


def optional_tables(present: Container[str]) -> tuple[str, ...]:
    return (*schema.OPTIONAL_TABLES, *["demand"] * ("history" in present))


def choose(
    offered: Mapping[str, str], what: str, source: str, findings: Findings, mapped: Collection[str] = ()
) -> dict[str, str]:
    """The name that holds each table, other than those that are `mapped`.

    `offered` has each name on offer, with the part of it that says what it is.
    """
    claims = defaultdict(list)
    for name, stem in offered.items():
        if (found := table_named(str(stem))) and found[0] not in mapped:
            yields_to_csv = what == "file" and found[0] in schema.LATER_TABLES and not name.lower().endswith(".csv")
            claims[found[0]].append((found[1] + yields_to_csv, name))
    or_map = ", or name it in the mapping table" * (what != "table")

    def choice(table: str, names: list[str]) -> Choice | None:
        return Choice(table, "", tuple(dict.fromkeys(names))) if or_map and names else None

    chosen = {}
    for table, names in claims.items():
        (rank, best), *others = sorted(names)
        either = choice(table, [name for _, name in sorted(names)])
        if others and others[0][0] == rank:
            by_chance = rank > 1 and table in schema.LATER_TABLES
            message = f"Both {quoted(best)} and {quoted(others[0][1])} could be the {table} table"
            message += ", so neither is used." if by_chance else "."
            report = findings.doubt if by_chance else findings.fault
            report(Fault(message, f"Remove or rename one{or_map}.", source, choice=either))
            continue
        chosen[table] = best
        for _, other in others:
            message = f"The {what} {quoted(other)} is ignored, since {quoted(best)} is the {table} table."
            findings.doubt(Fault(message, "If both count, put them together.", source, choice=either))
    claimed = {name for names in claims.values() for _, name in names}
    ignored = {str(name): key(str(stem)) for name, stem in offered.items() if name not in claimed}
    for table in (table for table in schema.TABLES if table not in claims and table not in mapped):
        near = _resembling(table, ignored)
        rename = f"If the {what} {quoted(near)} is that table, rename it{or_map}."
        which = choice(table, [name for name in (near or "", *ignored) if ignored.get(name)])
        if table not in optional_tables({*claims, *mapped}):
            name = f"{table}.csv" if what == "file" else table
            columns = ", ".join(column.name for column in schema.TABLES[table][:3] if column.name)
            add = f'Add a {what} "{name}" with the columns {columns}{or_map * bool(which)}.'
            findings.fault(Fault(f"There is no {table} table.", rename if near else add, source, choice=which))
        elif near:
            message = f"There is no {table} table, but something like it is ignored."
            findings.doubt(Fault(message, rename, source, choice=which))
    if ignored:
        listed = ", ".join(map(quoted, list(ignored)[:20])) + (", ..." if len(ignored) > 20 else "")
        findings.notes.append(Fault(f"Ignored {what}{'s' if len(ignored) > 1 else ''}: {listed}.", source=source))
    return chosen


def _resembling(table: str, ignored: Mapping[str, str]) -> str | None:
    stems = {stem or key(name.rpartition(".")[0]): name for name, stem in ignored.items()}
    if table in schema.LATER_TABLES:
        hints = set(map(key, [table, *schema.TABLE_HINTS.get(table, table).split(",")]))
        bare = {name: key(_DECORATION.sub("", name[:200].removesuffix(".csv"))) for name in ignored}
        alike = get_close_matches(table, stems, 1, 0.84) if len(table) > 6 else []
        return next((name for stem, name in stems.items() if hints & {stem, bare[name]} or stem in alike), None)
    near = get_close_matches(table, stems, 1, 0.7) or [stem for stem in stems if table.rstrip("s") in stem]
    return stems[near[0]] if near else None
