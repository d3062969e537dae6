"""Whatever is done to an export, reading gives a problem or an InputError."""

import csv
import io
import os
import random

import pytest
from exports import BILLS, LISTS, SALES, STOCK
from works import write_works

import partout

EXAMPLES = int(os.environ.get("PARTOUT_FUZZ_EXAMPLES", 120))
SEEDS = {
    "demand": [text for text, _ in LISTS.values()],
    "supply": [text for text, _ in LISTS.values()],
    "history": [SALES, *(text for text, _ in LISTS.values())],
    "yields": [text for text, _ in BILLS.values()],
    "stock": [text for _, text, _ in STOCK],
}
CELLS = [
    *("", " ", "0", "-1", "1e400", "1.2.3", "..2", "#N/A", "?", "*", "(2)", "Total", "---", "|", "kg", "Dozens", "Set"),
    *("bowl", "mixer", "gearbox", "bowl (1)", "2027-03-10", "31/12/9999", "1900-01-01", "27-03-10", "W11", "Closed"),
    *("Level", "Version", "Status", "UOM", "Stock Qty", "Delivered Qty", "Order", "Due", "Qty (Items)", "Is Default"),
    *("Open Qty", "Parent", "operation", "Year", "Past due", "Base quantity", "Conversion Factor", "Is Active"),
]
PERIODS = [
    "period\n2027-W10\n2027-W11",
    "period\nW10",
    "period\n1\n2",
    "period,end\nA,2027-03-12\nB,2027-03-31",
    "period",
]
COLUMNS = ["part", "product", "period", "quantity", "ignore", "level", "order", "delivered", "unit", "batch", "status"]


def damaged(text, rng):
    """Cells, rows and columns are replaced, dropped, repeated or moved."""
    rows = list(csv.reader(io.StringIO(text))) if "," in text[:99] else [[line] for line in text.split("\n")]
    for _ in range(rng.randint(0, 4)):
        row, column, way = rng.randrange(len(rows)), rng.randrange(len(rows[0]) + 1), rng.randrange(7)
        if way < 3:
            rows[row * (way > 0)][column : column + 1] = [rng.choice(CELLS)]
        elif way == 3:
            rows.insert(rng.randint(1, len(rows)), list(rows[row]))
        elif way == 4:
            rows = rows[: row + 1] if rng.random() < 0.3 else rows[:row] + rows[row + 1 :] or rows
        else:
            for cells in rows:
                cells[column : column + (way == 5)] = [rng.choice(CELLS)] * (way == 6)
    return rows


@pytest.mark.parametrize("table", SEEDS)
def test_damaged_exports(tmp_path, table):
    """With any calendar, and with a mapping that may make no sense."""
    for seed in range(EXAMPLES // 2):
        rng = random.Random(f"{table} {seed}")
        rows = damaged(rng.choice(SEEDS[table]), rng)
        rules = ["table,column,heading,drop"]
        for heading in rng.sample(rows[0], min(len(rows[0]), rng.choice([0, 0, 1, 2]))):
            rules.append(f"{table},{rng.choice([*COLUMNS, '', ''])},{heading},{rng.choice(['', '', 'b*', '*'])}")
        tables = {table: "\n".join(map(",".join, rows)), "mapping": "\n".join(rules)}
        write_works(tmp_path, **tables, **({"periods": rng.choice(PERIODS)} if rng.random() < 0.3 else {}))
        try:
            assert (partout.check(tmp_path).problem.demand >= 0).all()
        except partout.InputError as error:
            assert error.faults and all(fault.message for fault in error.faults)
        except Exception as error:
            raise AssertionError(tables) from error
