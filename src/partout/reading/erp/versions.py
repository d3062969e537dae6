"""Several bills for one product are alternatives. They are never added up, nor is one chosen, without a word."""

from collections import Counter, defaultdict

from partout.model.arrays import Ints
from partout.reading.cells.names import Names
from partout.reading.cells.text import key, quoted
from partout.reading.erp.fields import candidates, counted, is_no, listed, words
from partout.reading.erp.statuses import STATUS
from partout.reading.tables.exported import export_rank, is_of_line
from partout.reading.tables.table import Table

_VERSION = (
    "(bom|production|parent)? version(code|no|number|id)?,alt(ernative|ernate)?(bom)?,bom alt(ernative)?,stlal,"
    "(bom|parent) (rev|revision),(bom|parent)? variant(code)?,bom usage"
)
_PERHAPS = (
    "rev,revision(level)?,(production)?bom(no|number|name|ref|reference)?,plant,valid from,(starting|effective) date"
)
"""These may be the line's own, so they show two bills only where both have the same part."""
_OF_A_BILL = ".*(bom|parent|production).*,version code,stlal"
"""Any other version may be that of each part."""
_LIKE_A_VERSION = "issue(no)?,ver,edition,ausgabe,indice,.*(version|variant|revision).*"
_ID = "id,external id,name"
_IN_FORCE = ("certified", "active", "released", "approved", "current", "submitted")
_CHOOSE = "Keep the one that is used for taking it apart, or say which rows to keep in the mapping table."


def keep_one_bill(table: Table, products: Names, bills: dict[int, int]) -> None:
    """`bills` has the first row of each line's bill, where the export shows that."""

    def columns(role: str, patterns: str) -> list[int]:
        return [
            k for k in candidates(table, role, patterns) if role in table.mapped or not is_of_line(table.headings[k])
        ]

    sure = columns("version", _VERSION) + (columns("", _ID) if bills else [])
    flags = ([k for k in columns("", f"(is)?{name}") if _is_flag(table, k)] for name in ("default", "active"))
    marks = *flags, columns("status", STATUS)
    places = list(dict.fromkeys([*sure, *columns("", _PERHAPS), *(k for mark in marks for k in mark)]))
    if not places and not bills:
        return
    texts = {k: words(table, k) for k in places}
    for place in sure if not bills else ():
        _fill_blanks(table, texts[place])
    table.roles |= dict.fromkeys([*sure, *marks[0], *marks[1]], "version")
    spelt = {name: products.find(name) for name in set(words(table, "product"))}
    found: dict[object, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    inactive, unused, chosen = [], [], []
    for row, name in enumerate(words(table, "product")):
        if any(texts[k][row] and is_no(texts[k][row]) and k not in table.filtered for k in marks[1]):
            inactive.append(row)
        elif name:
            bill = bills.get(table.row_numbers[row]), *(texts[k][row] for k in places)
            found[name if spelt[name] is None else spelt[name]][bill].append(row)
    names, items = words(table, "product"), words(table, "part")
    for alternatives in (list(groups.values()) for groups in found.values() if len(groups) > 1):
        first = [rows[0] for rows in alternatives]
        telling = [k for k in places if len({texts[k][row] for row in first}) > 1]
        distinct = [set(map(items.__getitem__, rows)) for rows in alternatives]
        apart = sum(map(len, distinct)) == len(set().union(*distinct))
        if apart and not any(bills.get(table.row_numbers[row]) for row in first):
            versions = [k for k in telling if k in sure or (bills and k in marks[0])]
            if not versions:
                continue
            if (
                not bills
                and "version" not in table.mapped
                and export_rank(table.headings[versions[0]], _OF_A_BILL) is None
            ):
                message = f"The lines of {quoted(names[first[0]])} have several versions or variants, and all count."
                table.doubt(first[1], versions[0], message, _CHOOSE, table.choice("ignore", versions))
                continue
        defaults = [rows for rows in alternatives if any(not is_no(texts[k][rows[0]]) for k in marks[0])]
        in_force = [rows for rows in alternatives if any(key(texts[k][rows[0]]) in _IN_FORCE for k in marks[2])]
        best, *others = defaults or in_force or alternatives
        if others:
            which = "".join(f" ({quoted(texts[k][best[0]])} and {quoted(texts[k][others[0][0]])})" for k in telling[:1])
            message = (
                f"{quoted(names[best[0]])} has another version of its bill in row {table.row_numbers[best[0]]}{which}."
            )
            table.fault(others[0][0], "product" if bills or not telling else telling[0], message, _CHOOSE)
        else:
            chosen.append(names[best[0]])
            table.roles |= dict.fromkeys(marks[2], "version")
        unused += [row for rows in alternatives if rows is not best for row in rows]
    if inactive:
        message = f"Left out {counted(len(inactive), 'line')} of bills that are not active: of "
        table.doubt(inactive[0], marks[1][0], f"{message}{listed(list(dict.fromkeys(names[k] for k in inactive)))}.")
    if chosen:
        message = f"Of several versions of the bill, the default or certified one is used for {listed(chosen)}."
        table.doubt(None, None, message, "To choose for yourself, say which rows to keep in the mapping table.")
    table.drop([*inactive, *unused])


def _is_flag(table: Table, place: int) -> bool:
    return len({text for text in words(table, place) if not is_no(text)}) <= 1


def _fill_blanks(table: Table, texts: list[str]) -> None:
    """Where a parent is written only on its first line, so may its version be."""
    parent = table.place("product")
    for row in range(1, len(texts)):
        if not texts[row] and parent < len(table.rows[row]) and table.rows[row][parent] == "":
            texts[row] = texts[row - 1]


def doubt_repeats(table: Table, product: Ints, part: Ints) -> None:
    """Any column that splits a product's lines into lists that have a part in common may tell two bills apart."""
    pairs = list(zip(product.tolist(), part.tolist(), strict=True))
    parents = {pair[0] for pair, count in Counter(pairs).items() if count > 1 and min(pair) >= 0}
    rows = [row for row, pair in enumerate(pairs) if pair[0] in parents]
    for place in (k for k in table.other_columns[:200] if rows and table.headings[k]):
        texts = words(table, place)
        # With one line to a list, the column may as well number the lines.
        least = 1 if export_rank(table.headings[place], _LIKE_A_VERSION) is not None else 2
        sizes = Counter((parent, text) for (parent, _), text in {(pairs[row], texts[row]) for row in rows})
        seen: dict[tuple[int, int], str] = {}
        for row in (row for row in rows if sizes[pairs[row][0], texts[row]] >= least):
            if (other := seen.setdefault(pairs[row], texts[row])) != texts[row]:
                both = listed([other, texts[row]], " and ")
                message = f"{both} have parts in common, like two versions, and are added up."
                table.doubt(row, place, message, _CHOOSE, table.choice("ignore", [place]))
                return


def refuse_variants(table: Table) -> None:
    """Odoo has one bill for all variants of a product, with lines that hold only for some."""
    for place in candidates(
        table, "", "apply on variants?,bom product template attribute value ids,attribute value ids"
    ):
        table.roles[place] = "variant"
        texts = words(table, place)
        if place not in table.filtered and (values := [text for text in dict.fromkeys(texts) if text]):
            message = (
                f"Some lines hold only for the variant {listed(values, ' or ')}, so the yields depend on which it is."
            )
            fix = f'In the mapping table, keep the rows where this is "(blank); {values[0][:80]}", or name it "ignore".'
            table.fault(texts.index(values[0]), place, message, fix, table.choice("ignore", [place]))
