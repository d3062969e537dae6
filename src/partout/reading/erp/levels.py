"""Bills that are indented by level: the parent of each line."""

import re
from typing import NamedTuple

from partout.reading.cells.grid import cell_text, is_blank
from partout.reading.cells.names import Names
from partout.reading.cells.numbers import Number, parse_number
from partout.reading.cells.text import quoted
from partout.reading.erp.fields import candidates, claim, listed, words
from partout.reading.tables import schema
from partout.reading.tables.by_period import filled_down
from partout.reading.tables.header import could_be
from partout.reading.tables.table import Table

_LEVEL = "(bom|explosion|structure|indent)?(level|lvl|lev|lv)(no)?,indent(ure|ation)?,depth,stufe,niveau"
_DEPTH = re.compile(r"(?:[._*+\- ]*|l|level |0[.,](?=[1-9]))(\d{1,3})(?:\.0)?", re.IGNORECASE)
"""As in 2, L2 and SAP's ..2, which a spreadsheet may have turned from .1 into 0.1."""
_INDENT = " \t\u00a0."
_OUTLINE = re.compile(r"\d+(\.\d+)*")


class Tree(NamedTuple):
    """Of each line, by the row number that the user sees."""

    above: dict[int, int]
    """The row under which it is listed; below 0 for a parent that has none."""
    amount: dict[int, float]
    """The quantity in that row."""
    tops: set[int]
    """The rows of products that stand at the top of their bill."""


def depths(table: Table) -> list[int] | None:
    """How deep each row is, by a column of levels, by numbers such as 1.2.1, or by how far its name is indented."""
    for place in candidates(table, "level", _LEVEL):
        texts = words(table, place)
        found = [_DEPTH.fullmatch(text or "0") for text in texts]
        if levels := [int(match[1]) for match in found if match] if all(found) else _outlined(texts):
            claim(table, "level", [place])
            return levels
    if table.has("product") and table.place("product") != table.place("part"):
        return None
    for place in candidates(table, "", "(item|line|pos|position)(no|number)?,no,wbs"):
        if levels := _outlined(words(table, place)):
            claim(table, "level", [place])
            return levels
    place, indents = table.place("part"), table.grid.indents
    levels = [len(str(cell)) - len(str(cell).lstrip(_INDENT)) for cell in table.cells(place)]
    if not any(levels) and indents and not place:
        levels = [indents[number - 1] for number in table.row_numbers]
    return levels if len(set(levels)) > 1 and levels[0] == min(levels) else None


def _outlined(texts: list[str]) -> list[int]:
    """Each number must continue one above it, which tells 1.2 from a price."""
    known = set(texts)
    nested = all(_OUTLINE.fullmatch(text) and ("." not in text or text.rpartition(".")[0] in known) for text in known)
    return [text.count(".") + (text != "0") for text in texts] if nested and "." in "".join(known) else []


def read_tree(table: Table, products: Names, parts: Names) -> Tree | None:
    """Where the table has levels, give each line its parent as its product, and drop the rows that are no lines."""
    place = table.place("product")
    if not _names_parents(table, products, parts):
        table.position["product"] = table.place("part")
    levels = depths(table)
    if levels is None:
        table.position["product"] = place
        if place == table.place("part"):
            table.missing("product")
            table.keep([])
        return None
    named = table.place("product") != table.place("part")
    items = words(table, "part")
    if any(item.startswith(".") and not parts.matches(item) for item in items):
        table.fill("part", items := [item.lstrip(_INDENT) for item in items], names=True)
    parents = _stated_parents(table, levels) if named else []
    above, stack = [], list[int]()
    for row, level in enumerate(levels):
        while stack and levels[stack[-1]] >= level:
            stack.pop()
        above.append(stack[-1] if stack else -1)
        stack.append(row)
    first = [row for row, k in enumerate(above) if k < 0]
    if not named:
        root = _unstated_root(
            table, [items[row] for row in first], {items[k] for k in above if k >= 0}, products, parts
        )
        tops = first if root is None else []
        parents = [items[k] if k >= 0 else root or "" for k in above]
    else:
        tops = [row for row in first if not parents[row] or items[row] in ("", parents[row])]
        items = [item or parent for item, parent in zip(items, parents, strict=True)]
        parents = _direct_parents(table, parents, items, above, products)
    numbers, cells = table.row_numbers, table.cells("quantity")
    under = [k if k >= 0 and items[k] == parents[row] else -1 for row, k in enumerate(above)]
    amounts = {k: found.value if isinstance(found := parse_number(cells[k]), Number) else 1.0 for k in set(under)}
    tree = Tree(
        {numbers[row]: numbers[k] if k >= 0 else -1 - levels[row] for row, k in enumerate(under)},
        {numbers[row]: (amounts[k] or 1.0) if k >= 0 else 1.0 for row, k in enumerate(under)},
        {numbers[row] for row in tops},
    )
    if named:
        table.fill("product", parents, names=True)
    else:
        table.position["product"] = table.add(table.headings[table.place("part")], parents)
    table.drop(tops)
    return tree


def _names_parents(table: Table, products: Names, parts: Names) -> bool:
    """Whether the column of products is one. Beside "Item Name", "Item Code" is just the part again."""
    place = table.place("product")
    if "product" in table.mapped or not could_be(table.headings[place], schema.YIELDS[1]):
        return True
    names = set(words(table, place)) - {""}
    known = {name for name in names if products.matches(name)}
    if any(map(parts.matches, names - known)) and place != table.place("part"):
        if candidates(table, "level", _LEVEL):
            named = {
                k: sum(bool(parts.matches(name)) for name in words(table, k)) for k in (table.place("part"), place)
            }
            table.position["part"] = max(named, key=named.__getitem__)
        return False
    return bool(known)


def _stated_parents(table: Table, levels: list[int]) -> list[str]:
    """A row at level 0 may have no parent."""
    names = table.names("product", blank=True)
    if all(name or not level for name, level in zip(names, levels, strict=True)):
        return names
    return filled_down(table, "product")


def _direct_parents(table: Table, stated: list[str], items: list[str], above: list[int], products: Names) -> list[str]:
    """Some lists name the top product on the lines of every level."""
    if any(k >= 0 and stated[k] and stated[row] != stated[k] for row, k in enumerate(above)):
        return stated
    parents = [items[k] if k >= 0 and products.matches(items[k]) else stated[row] for row, k in enumerate(above)]
    for row in [row for row, name in enumerate(parents) if name != stated[row]][:1]:
        message = f"By its level, this line is read as coming out of {quoted(parents[row])}, as are others like it."
        table.doubt(
            row, "product", message, 'If the levels mean something else, name them "ignore" in the mapping table.'
        )
    return parents


def _unstated_root(table: Table, first: list[str], branches: set[str], products: Names, parts: Names) -> str | None:
    """The product of a bill that lists only what is in it. None where the top rows are the products themselves."""
    leaves = [name for name in first if name not in branches and parts.matches(name) and not products.matches(name)]
    inside = {k for name in set(words(table, "part")) for k in products.matches(name)}
    above_header = table.grid.rows[: (table.header_number or 1) - 1]
    texts = [
        table.grid.name,
        *(str(cell_text(cell)) for row in above_header for cell in row[:50] if not is_blank(cell)),
    ]
    pieces = (piece for text in texts for piece in (text, *re.split(r"[\s:|]+", text[:200]), text.partition(": ")[2]))
    titled = {k for piece in pieces if piece for k in products.matches(piece)} - inside
    if not leaves and (len(titled) != 1 or not all(map(parts.matches, first))):
        return None
    roots = titled or set(range(len(products))) - inside
    if len(roots) != 1:
        message = f"Nothing says which product {listed(leaves[:1])} and the other lines of the first level come out of."
        table.fault(0, "part", message, "Put a row at level 0 above them that names it.")
        return ""
    root = products.names[roots.pop()]
    message = f"The lines of the first level are read as coming out of {quoted(root)}."
    if titled:
        table.note(message)
    else:
        table.doubt(0, "part", message, "Put a row at level 0 above them that names the product, to be sure.")
    return root
