"""How the time and memory of `partout check` grow with the lines of an exported order list. All data is made up.

python benchmarks/order_lines.py [LINES ...]
"""

import csv
import random
import sys
import tempfile
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from pathlib import Path

from commands import timed
from xlsxwriter import Workbook

SIZES = [125_000, 250_000, 500_000]
PARTS, PRODUCTS, WEEKS = 5000, 100, 52
FIRST_DAY = datetime(2027, 1, 4)
Row = list[object]


def report(lines: int, rng: random.Random, start: datetime = FIRST_DAY) -> Iterator[Row]:
    """Like ERPNext's Sales Order Analysis: every field on every line."""
    yield ["Date", "Sales Order", "Status", "Customer", "Item Code", "Qty", "Delivered Qty", "Amount", "Delivery Date"]
    for line in range(lines):
        due = (start + timedelta(rng.randrange(-10, 7 * WEEKS + 10))).date()
        status = rng.choice(["To Deliver", "To Deliver and Bill", "Completed", "Cancelled"])
        quantity, part = rng.randint(1, 40), f"P-{rng.randrange(PARTS + 200):05}"
        order = [due - timedelta(14), f"SO-{line // 3:07}", status, f"Customer {line // 3 % 900}"]
        yield [*order, part, quantity, rng.randint(0, quantity), round(quantity * rng.uniform(1, 90), 2), due]


def nested(lines: int, rng: random.Random) -> Iterator[Row]:
    """Like Odoo's export: the order's fields on its first line alone, with times of day and units."""
    fields = ("Product", "Quantity", "Delivery Quantity", "Unit of Measure")
    yield ["Order Reference", "Delivery Date", "Status", *(f"Order Lines/{field}" for field in fields)]
    for line in range(lines):
        due = FIRST_DAY + timedelta(seconds=rng.randrange(7 * WEEKS * 86_400))
        order = ["", "", ""] if line % 3 else [f"S{line:07}", due, rng.choice(["Sales Order"] * 9 + ["Cancelled"])]
        part = rng.randrange(PARTS)
        yield [
            *order,
            f"[P-{part:05}] Part {part}",
            rng.randint(2, 40),
            rng.randint(0, 2),
            rng.choice(["Units", "Dozens"]),
        ]


def sales(lines: int, rng: random.Random) -> Iterator[Row]:
    return report(lines, rng, FIRST_DAY - timedelta(weeks=WEEKS))


CASES: list[tuple[str, str, Callable[[int, random.Random], Iterator[Row]]]] = [
    ("report", "demand.csv", report),
    ("lines under orders", "demand.csv", nested),
    ("sales as history", "history.csv", sales),
    ("report as a workbook", "demand.xlsx", report),
]


def write(path: Path, rows: Iterator[Row] | list[Row]) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        return
    with Workbook(path, {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def write_plant(folder: Path) -> None:
    parts = [f"P-{part:05}" for part in range(PARTS)]
    tables: dict[str, list[Row]] = {
        "products": [["product", "setup_cost", "operation_time"], *([f"R{k}", 50, 1] for k in range(PRODUCTS))],
        "parts": [["part", "holding_cost", "unit"], *([part, 1, "Units"] for part in parts)],
        "yields": [["product", "part", "quantity"], *([f"R{k % PRODUCTS}", part, 1] for k, part in enumerate(parts))],
        "periods": [["period"], *([f"2027-W{week:02}"] for week in range(1, WEEKS + 1))],
    }
    for name, rows in tables.items():
        write(folder / f"{name}.csv", rows)


def main(sizes: list[int]) -> None:
    print("| list | lines | seconds | MB |\n|---|--:|--:|--:|")
    for name, file, rows in CASES:
        for lines in sizes:
            with tempfile.TemporaryDirectory() as scratch:
                write_plant(Path(scratch))
                write(Path(scratch, file), rows(lines, random.Random(1)))
                seconds, megabytes = timed("check", scratch)
            print(f"| {name} | {lines:,} | {seconds:.1f} | {megabytes:.0f} |", flush=True)


if __name__ == "__main__":
    main(list(map(int, sys.argv[1:])) or SIZES)
