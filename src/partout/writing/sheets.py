"""Formatted sheets, in which users' text stays text."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_range

from partout.model.arrays import Floats, Ints
from partout.model.errors import InputError

INK, MUTED, RULE, WARM = "#1F3A5F", "#5B6675", "#D5DAE1", "#C2571A"
WHOLE, CENTS, PERCENT = "#,##0", "#,##0.00", "0.0%"

_MOST_ROWS, _MOST_COLUMNS = 1_048_576, 16_384
_WIDEST = 70
"""Characters in a column; longer text is wrapped."""
_PAGE_WIDTH = 220
"""Characters across a printed page that can still be read."""
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
"""In points. The second is Excel's limit."""


class Sheet:
    """One sheet of an XlsxWriter workbook. Styles are XlsxWriter's format properties."""

    def __init__(self, book: Any, name: str, title: str = "") -> None:
        self.book = book
        self.grid = book.add_worksheet(name)
        self._formats: dict[tuple[Any, ...], Any] = {}
        self.grid.set_paper(9)
        self.grid.fit_to_pages(1, 0)
        self.grid.set_header(f"&L&B{title}")
        self.grid.set_footer("&L&A&RPage &P of &N")

    def style(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._formats:
            self._formats[key] = self.book.add_format({"valign": "top", **properties})
        return self._formats[key]

    def put(self, row: int, column: int, value: str | float | None, **properties: Any) -> None:
        if row >= _MOST_ROWS or column >= _MOST_COLUMNS:
            raise InputError(f'The sheet "{self.grid.name}" would be larger than Excel allows. Write a .csv file.')
        style = self.style(**properties)
        if value is None:
            self.grid.write_blank(row, column, None, style)
        elif not isinstance(value, str):
            self.grid.write_number(row, column, value, style)
        elif value.startswith("<r>") and value.endswith("</r>"):
            # XlsxWriter would take this for XML of its own making.
            self.grid.write_rich_string(row, column, value[:1], value[1:2], value[2:], style)
        else:
            self.grid.write_string(row, column, value.encode(errors="backslashreplace").decode(), style)

    def header(self, row: int, labels: Sequence[str], *, left: Sequence[int] = (0,)) -> None:
        """The columns numbered in `left` hold text; the others hold numbers."""
        for column, label in enumerate(labels):
            align = "left" if column in left else "right"
            self.put(row, column, label, bold=True, font_color="white", bg_color=INK, align=align)

    def table(
        self, columns: Mapping[str, Sequence[str]], labels: Sequence[str], values: Floats | Ints, *, alike: bool = True
    ) -> None:
        """Text `columns`, and then `values` under `labels`, in one format if `alike`. Zeros are left blank."""
        first = len(columns)
        self.header(0, [*columns, *labels], left=range(first))
        self.grid.freeze_panes(1, 1)
        self.grid.repeat_rows(0)
        self.grid.repeat_columns(0)
        self.grid.set_landscape()
        width = 0.0
        for column, (label, texts) in enumerate(columns.items()):
            width += self.fit(column, [label, *texts])
            for row, text in enumerate(texts, 1):
                self.put(row, column, text, num_format="@", text_wrap=len(text) > _WIDEST)
        # Not every spreadsheet makes room for wrapped text by itself.
        for row, texts in enumerate(zip(*columns.values(), strict=True), 1):
            if (lines := math.ceil(max(map(len, texts)) / _WIDEST)) > 1:
                self.grid.set_row(row, min(_LINE_HEIGHT * lines, _TALLEST_ROW))
        shared = number_format(values)
        for column, (label, numbers) in enumerate(zip(labels, values.T, strict=True), first):
            style = self.style(num_format=shared if alike else number_format(numbers), align="right")
            width += self.fit(column, [label, f"{numbers.max(initial=0):,.2f}"], style)
            for row in np.flatnonzero(numbers).tolist():
                self.grid.write_number(row + 1, column, float(numbers[row]), style)
        self.grid.fit_to_pages(math.ceil(width / _PAGE_WIDTH), 0)

    def totals(self, labels: Sequence[str], values: Floats | Ints) -> None:
        """A column of sums after a table with one column of text. They follow the user's edits."""
        if "total" in (label.strip().casefold() for label in labels):
            return  # It would be read back as that period.
        column = 1 + len(labels)
        self.put(0, column, "Total", bold=True, font_color="white", bg_color=INK, align="right")
        self.fit(column, ["Total", f"{values.sum():,.2f}"])
        style = self.style(bold=True, num_format=number_format(values), align="right")
        for row, total in enumerate(values.sum(axis=1).tolist(), 1):
            self.grid.write_formula(row, column, f"=SUM({xl_range(row, 1, row, column - 1)})", style, total)

    def rules(self, rows: int, columns: int) -> None:
        """Shade every other row, to lead the eye along it. Unlike a cell's own format, this survives sorting."""
        if rows:
            shade = self.book.add_format({"bg_color": "#F1F4F8"})
            rule = {"type": "formula", "criteria": "=MOD(ROW(),2)=1", "format": shade}
            self.grid.conditional_format(1, 0, rows, columns - 1, rule)

    def note(self, text: str) -> None:
        """Say why a table is empty. A box is no cell, so the table still reads as empty."""
        box = {"width": 480, "height": 30, "line": {"none": True}, "font": {"italic": True, "color": MUTED}}
        self.grid.insert_textbox(2, 0, text, box)

    def fit(self, column: int, texts: Sequence[str], style: Any = None) -> float:
        """Make a column wide enough for these texts, and return its width."""
        width = min(max(map(len, texts)), _WIDEST) * 1.1 + 2
        self.grid.set_column(column, column, width, style)
        return width


def number_format(values: Floats | Ints | float) -> str:
    return WHOLE if np.allclose(values, np.rint(values), rtol=0, atol=1e-6) else CENTS
