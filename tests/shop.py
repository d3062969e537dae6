"""One small problem as clean CSV text, and as the `Problem` it must give, for the tests of reading."""

import csv

import numpy as np
import pytest
from xlsxwriter import Workbook

import partout
from partout.model.problem import Problem

CLEAN = {
    "products": "product,setup_cost,operation_time\npump,1200.5,1.5\nmotor,80,0.25\n",
    "parts": "part,holding_cost,initial_stock\nseal,0.5,3\nshaft,2,0\n007,1.25,1500\n",
    "yields": "product,part,quantity\npump,seal,2\npump,shaft,0.8\nmotor,007,1\n",
    "demand": "part,W1,W2,W3\nseal,4,0,2500\nshaft,3,1,0\n007,0,6,7\n",
    "periods": "period,capacity,overtime_cost\nW1,40,12\nW2,0,\nW3,37.5,12\n",
}
SHOP = Problem(
    products=["pump", "motor"],
    parts=["seal", "shaft", "007"],
    periods=["W1", "W2", "W3"],
    setup_cost=[1200.5, 80],
    operation_time=[1.5, 0.25],
    holding_cost=[0.5, 2, 1.25],
    initial_stock=[3, 0, 1500],
    yield_product=[0, 0, 1],
    yield_part=[0, 1, 2],
    yield_quantity=[2, 0.8, 1],
    demand=[[4, 0, 2500], [3, 1, 0], [0, 6, 7]],
    capacity=[40, 0, 37.5],
    overtime_cost=[12, 0, 12],
    max_overtime=[np.inf, 0, np.inf],
)


def write_shop(folder, **changed):
    """The clean files, with some replaced by other text or bytes, or left out where None."""
    for name, content in (CLEAN | changed).items():
        if content is not None:
            (folder / f"{name}.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def shop_rows(name):
    """A clean table as a spreadsheet holds it."""
    header, *rows = csv.reader(CLEAN[name].splitlines())
    names = 2 if name == "yields" else 1
    return [header, *([*row[:names], *(float(cell) if cell else None for cell in row[names:])] for row in rows)]


def write_book(path, edit=None, **changed):
    """The shop as a workbook. `edit(book, sheets)` may change it before it is closed."""
    with Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        sheets = {}
        for name, rows in ({name: shop_rows(name) for name in CLEAN} | changed).items():
            sheets[name] = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheets[name].write_row(number, 0, row)
        if edit:
            edit(book, sheets)
    return path


def faults_of(path):
    with pytest.raises(partout.InputError) as caught:
        partout.read(path)
    return caught.value.faults


def places(faults):
    """Each fault as (table, row, column)."""
    tables = [*CLEAN, "supply", "scenarios"]
    return [(next((t for t in tables if t in fault.source[-16:]), ""), fault.row, fault.column) for fault in faults]
