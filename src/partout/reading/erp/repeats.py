"""A subassembly that is listed under each of its parents counts once, while plain repeated rows add up."""

from collections import Counter, defaultdict
from math import isclose

from partout.model.arrays import Floats, Ints
from partout.reading.cells.names import Names
from partout.reading.cells.text import key, quoted
from partout.reading.erp.fields import listed
from partout.reading.erp.levels import Tree
from partout.reading.tables.exported import PER_ROOT, export_rank
from partout.reading.tables.table import Table
from partout.reading.tables.yields import Yields


def single_copies(
    table: Table, tree: Tree | None, yields: Yields, products: Names, parts: Names, uses: Counter[int | None]
) -> tuple[list[int], Floats]:
    """The rows that count, and the quantities for one unit of their parent. `uses` counts the lines of each part."""
    product, part, quantity = yields
    as_part = [parts.exact.get(name, -2) for name in products.names]
    listings: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    last: dict[int, int] = {}
    for row, (parent, own) in enumerate(zip(product.tolist(), part.tolist(), strict=True)):
        if parent >= 0 and (tree or uses[as_part[parent]] > 1):
            listings[parent][tree.above[table.row_numbers[row]] if tree else last.get(as_part[parent], -1)].append(row)
        last[own] = row
    quantity = _per_parent(table, tree, listings, part, quantity) if tree else quantity
    repeats: dict[str, list[int]] = {}
    for parent, groups in listings.items():
        name, rows = products.names[parent], sorted(row for own in groups.values() for row in own)
        first, *others = groups.values()
        # With no levels, only lines that follow their parent's own line show a listing.
        is_tree = bool(others) and (tree is not None or all(own[0] == k + 1 > 0 for k, own in groups.items()))
        odd = [own for own in others if not _are_alike(first, own, part, quantity)]
        size = _cycle([(part[row], quantity[row]) for row in rows], uses[as_part[parent]])
        if is_tree and not odd:
            repeats[name] = [row for own in others for row in own]
        elif size < len(rows) and (tree or size > 1):
            repeats[name] = rows[size:]
        elif size < len(rows):
            message = f"This line of {quoted(name)} stands here once for each product that has it, and is added up."
            table.doubt(rows[size], "product", message, "Delete the repeats if they are the same bill.")
        elif is_tree and (len(set(part[rows].tolist())) < len(rows) or (tree and min(groups) >= 0)):
            message = f"These lines of {quoted(name)} differ from those in row {table.row_numbers[first[0]]}"
            if tree:
                table.fault(odd[0][0], "product", f"{message}.", "Keep one bill for it, or give each its own name.")
            else:
                table.doubt(odd[0][0], "product", f"{message}, and are added.", "Keep one if they are two bills.")
    dropped = set[int]().union(*repeats.values())
    message = f"Listed under several parents, and counted once: the lines of {listed(list(repeats))}."
    if repeats and tree:
        table.note(message)
    elif repeats:
        table.doubt(min(dropped), "product", message, "If they should add up, give their sum in one row.")
    return [row for row in range(len(table)) if row not in dropped], quantity


def _cycle(lines: list[tuple[object, object]], most: int) -> int:
    """How many lines there are before they start over, if they do so no more than `most` times."""
    folds = (times for times in range(min(most, len(lines)), 1, -1) if not len(lines) % times)
    return len(lines) // next((times for times in folds if lines == lines[: len(lines) // times] * times), 1)


def _are_alike(one: list[int], other: list[int], part: Ints, quantity: Floats) -> bool:
    sums: dict[int, list[float]] = defaultdict(lambda: [0.0, 0.0])
    for side, rows in enumerate((one, other)):
        for row in rows:
            sums[int(part[row])][side] += quantity[row]
    return all(isclose(a, b, rel_tol=1e-3) for a, b in sums.values())


def _per_parent(
    table: Table, tree: Tree, listings: dict[int, dict[int, list[int]]], part: Ints, quantity: Floats
) -> Floats:
    """Some systems multiply the quantities down the levels, so that each is for one top product."""
    amounts = [tree.amount[number] for number in table.row_numbers]
    divided: Floats = quantity / amounts
    heading = table.headings[table.place("quantity")]
    if set(amounts) <= {1} or "total_quantity" in table.mapped or export_rank(heading, PER_ROOT) is not None:
        return quantity if "quantity" in table.mapped else divided
    if "quantity" in table.mapped or "per" in key(heading):
        return quantity

    def agree(values: Floats) -> bool:
        pairs = ((rows[0], other) for rows in map(list, map(dict.values, listings.values())) for other in rows[1:])
        return all(_are_alike(one, other, part, values) for one, other in pairs)

    if agree(quantity) != agree(divided):
        return quantity if agree(quantity) else divided
    # SAP's and ERPNext's explosions do, and so does any list whose top row has a quantity.
    keys = set(map(key, table.headings))
    rows = [row for row, amount in enumerate(amounts) if amount != 1]
    multiplied = "explosionlevel" in keys or {"bomlevel", "bom"} <= keys
    multiplied |= any(tree.above[table.row_numbers[row]] in tree.tops for row in rows)
    meaning = (
        f"{amounts[rows[0]]:g}, all that the line above has" if multiplied else "one, though the line above has more"
    )
    message = f"This quantity, as others like it, is read as that in {meaning}."
    fix = (
        'In the mapping table, name it "quantity" if it is for one parent, or "total_quantity" if for the top product.'
    )
    table.doubt(rows[0], "quantity", message, fix, table.choice("quantity", [table.place("quantity")]))
    return divided if multiplied else quantity
