"""A problem as a workbook that explains itself, and the template that planners start from."""

import os
from dataclasses import replace
from datetime import datetime
from io import BytesIO
from pathlib import Path
from typing import Any

from xlsxwriter import Workbook

from partout.model.columns import LAYOUTS, Column
from partout.model.errors import Fault, InputError
from partout.writing.atomic import write_file
from partout.writing.cells import Rows, sheet_text

_SHEET_ROWS, _SHEET_COLUMNS = 1_048_576, 16_384
_STEPS = (
    "1. Replace the made-up rows on each sheet with your own. Dark columns are required; light ones may be left blank.",
    "2. Run: partout check FILE.xlsx",
    "3. Run: partout solve FILE.xlsx --out plan, and open plan/report.html.",
    "Sheets with a grey tab may stay empty or be deleted. Add any other column or sheet below when you need it.",
    "Use one currency throughout, and one unit for all times and capacity (hours here).",
)
_EXAMPLE: dict[str, Rows] = {
    "products": [
        ["product", "setup_cost", "operation_time", "setup_time", "unit_cost"],
        ["Washing machine", 120, 0.75, 1, 62],
        ["Dishwasher", 90, 0.5, 0.5, 32],
    ],
    "parts": [
        ["part", "holding_cost", "sale_price", "initial_stock", "disposal_cost"],
        ["Motor", 1.5, 48, 6, -3],
        ["Door", 2, 30, 2, 3],
        ["Drain pump", 0.5, 16, 10, 1],
        ["Control board", 0.8, 45, 0, None],
        ["Basket", 1.2, 12, 4, 0],
    ],
    "yields": [
        ["product", "part", "quantity"],
        ["Washing machine", "Motor", 1],
        ["Washing machine", "Door", 1],
        ["Washing machine", "Drain pump", 0.9],
        ["Dishwasher", "Drain pump", 1],
        ["Dishwasher", "Control board", 0.8],
        ["Dishwasher", "Basket", 2],
    ],
    "demand": [
        ["part", "W1", "W2", "W3", "W4", "W5", "W6"],
        ["Motor", 14, 18, 12, 20, 16, 15],
        ["Door", 5, 8, 6, 4, 9, 7],
        ["Drain pump", 22, 25, 30, 24, 28, 26],
        ["Control board", 10, 12, 9, 14, 11, 13],
        ["Basket", 12, 8, 15, 10, 14, 9],
    ],
    "periods": [
        ["period", "capacity", "overtime_cost", "max_overtime"],
        *([f"W{week}", 16 if week == 4 else 24, 35, 8] for week in range(1, 7)),
    ],
    "supply": [["item", "W1", "W2", "W3", "W4", "W5", "W6"], ["Dishwasher", 20, 15, 15, 20, 15, 15]],
    "firm": [["product", "period", "quantity"]],
    "centres": [["centre", "capacity", "overtime_cost", "max_overtime"]],
    "routing": [["product", "centre", "operation_time", "setup_time"]],
    "history": [["part", "period", "quantity"]],
}


def template(path: str | os.PathLike[str]) -> None:
    """Write an .xlsx workbook, filled in with a small made-up problem, that explains each column."""
    if Path(path).suffix.lower() != ".xlsx":
        raise InputError(Fault("The template is a workbook.", "End its name with .xlsx.", str(path)))
    write_file(path, workbook_bytes(_EXAMPLE, _STEPS))


def workbook_bytes(tables: dict[str, Rows], steps: tuple[str, ...] = ()) -> bytes:
    """A sheet for each table, after one that explains them."""
    for name, rows in tables.items():
        if len(rows) > _SHEET_ROWS or len(rows[0]) > _SHEET_COLUMNS:
            raise InputError(f"The {name} table is too large for a sheet. Save the problem as a folder or as JSON.")
    output = BytesIO()
    with Workbook(output, {"in_memory": True}) as book:
        # A fixed date makes the same problem the same file.
        book.set_properties({"title": "Partout problem", "created": datetime(2000, 1, 1)})
        _write_guide(book, steps)
        for name, rows in tables.items():
            _write_table(book, name, rows)
    return output.getvalue()


def _explained(column: Column) -> str:
    return column.about + (f" Blank: {column.blank_means}." if column.blank is not None else "")


def _write_guide(book: Any, steps: tuple[str, ...]) -> None:
    sheet = book.add_worksheet("Read me")
    sheet.hide_gridlines(2)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    for place, width in enumerate((18, 11, 115)):
        sheet.set_column(place, place, width)
    band = book.add_format({"bold": True, "bg_color": "#1F3A5F", "font_color": "white"})
    sheet.write_string(0, 0, "A disassembly problem for Partout", book.add_format({"bold": True, "font_size": 16}))
    sheet.set_row(0, 26)
    for row, step in enumerate(steps, 1):
        sheet.write_string(row, 0, step)
    row = len(steps) + 1
    for name, layout in LAYOUTS.items():
        sheet.write_row(row + 1, 0, [name, "optional" if layout.optional else "", layout.about], band)
        row += 2
        columns = layout.columns
        if layout.by_period:
            columns = (*columns[:-2], replace(columns[-1], name="each period"))
        for column in columns:
            sheet.write_row(
                row, 0, [column.name, "required" if column.blank is None else "optional", _explained(column)]
            )
            row += 1


def _write_table(book: Any, name: str, rows: Rows) -> None:
    sheet = book.add_worksheet(name)
    sheet.freeze_panes(1, 1)
    if LAYOUTS[name].optional:
        sheet.set_tab_color("#BFBFBF")
    known = {column.name: column for column in LAYOUTS[name].columns}
    # Text format keeps the leading zeros of part numbers that are typed in later.
    as_text = book.add_format({"num_format": "@"})
    for place, heading in enumerate(rows[0]):
        column = known.get(heading)
        names = column is not None and column.kind == "name"
        dark = column is not None and column.blank is None
        colours = {"bg_color": "#1F3A5F", "font_color": "white"} if dark else {"bg_color": "#DCE6F2"}
        style = book.add_format({"bold": True, "num_format": "@", "align": "left" if names else "right", **colours})
        sheet.write_string(0, place, sheet_text(heading), style)
        longest = max(12, *(len(row[place] or "") for row in rows)) if names else len(heading)
        sheet.set_column(place, place, min(max(longest + 3, 9), 50), as_text if names else None)
        if column is not None:
            hint = {"validate": "any", "input_title": heading, "input_message": _explained(column)}
            sheet.data_validation(0, place, 0, place, hint)
    for number, row in enumerate(rows[1:], 1):
        for place, cell in enumerate(row):
            if isinstance(cell, str):
                sheet.write_string(number, place, sheet_text(cell))
            elif cell is not None:
                sheet.write_number(number, place, _Exact(cell) if isinstance(cell, float) else cell)


class _Exact(float):
    """XlsxWriter formats 16 digits of a number, and some need 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self))
