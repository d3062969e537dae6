"""Tables given as plain data, data frames or JSON, as grids."""

import json
from collections import Counter
from collections.abc import Iterable, Mapping
from datetime import date, time, timedelta
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np

from partout.model.errors import Fault, InputError
from partout.reading import limits
from partout.reading.cells.grid import Cell, Grid, Unreadable
from partout.reading.tables.schema import TABLES

_SHAPES = "Give a list of rows, each a mapping from column to value, or a mapping from each column to a list of values."
_PLAIN = {str, float}


def parse_json(text: str, source: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            name = Counter(name for name, _ in pairs).most_common(1)[0][0]
            near = json.dumps(pairs[0][1], default=str)[:40] if isinstance(pairs[0][1], str) else ""
            where = f" in the row of {near}" if near else ""
            raise InputError(Fault(f'The key "{name[:80]}" is given twice{where}.', "Keep one.", source))
        return mapping

    try:
        return json.loads(text, object_pairs_hook=unique)
    except json.JSONDecodeError as error:
        message = f"This is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        raise InputError(Fault(message, "Correct it there.", source)) from None
    except RecursionError:
        message = "This is nested far too deeply: the limit is three levels (tables, rows and cells)."
        raise InputError(Fault(message, "Is it a Partout problem?", source)) from None
    except ValueError as error:
        if isinstance(error, InputError):
            raise
        raise InputError(Fault("A number in this file has thousands of digits.", "Correct it.", source)) from None


def data_grid(table: Any, name: str, source: str) -> Grid:
    """Rows as mappings, a header and rows as lists, columns as a mapping, or a pandas, Polars or Arrow frame."""
    if hasattr(table, "columns") and hasattr(table, "isna"):
        rows = _frame_rows(table, TABLES[name][0].name if name in TABLES else "table")
    elif hasattr(table, "to_dicts"):
        rows = _listed_rows(table.to_dicts(), name, source)
    elif hasattr(table, "to_pylist"):
        rows = _listed_rows(table.to_pylist(), name, source)
    elif isinstance(table, Mapping):
        rows = _column_rows(table, source)
    elif _is_list(table):
        rows = _listed_rows(list(table), name, source)
    else:
        raise InputError(Fault(f"This is {type(table).__name__}, not a table.", _SHAPES, source))
    return Grid(name, source, [_cells(row) for row in rows], literal=True)


def _is_list(value: object) -> bool:
    scalar = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not scalar


def _frame_rows(frame: Any, key: str) -> list[list[Any]]:
    """In a pandas frame, NaN is how a blank is spelt. An index that has names or holds text is a column."""
    index = frame.index
    if any(name is not None for name in index.names) or (index.dtype.kind not in "iu" and len(index)):
        unnamed = index.names == [None] and key not in frame.columns
        frame = frame.reset_index(drop=any(name in frame.columns for name in index.names), allow_duplicates=True)
        if unnamed:
            frame = frame.set_axis([key, *frame.columns[1:]], axis=1)
    columns = []
    for k in range(frame.shape[1]):
        column = frame.iloc[:, k]
        # float32 would show its rounding: 0.1 as 0.10000000149.
        values = list(map(float, column.to_numpy().astype(str))) if column.dtype == np.float32 else column.tolist()
        columns.append([None if blank else value for value, blank in zip(values, column.isna().tolist(), strict=True)])
    header = [name[-1] or name[0] if isinstance(name, tuple) else name for name in frame.columns]
    return [header, *map(list, zip(*columns, strict=True))]


def _column_rows(table: Mapping[Any, Any], source: str) -> list[list[Any]]:
    columns = {name: list(cells.values()) if isinstance(cells, Mapping) else cells for name, cells in table.items()}
    if len({tuple(cells) for cells in table.values() if isinstance(cells, Mapping)}) > 1:
        raise InputError(Fault("This is not a table.", _SHAPES, source))
    lists = {name: list(cells) for name, cells in columns.items() if _is_list(cells)}
    height = max(map(len, lists.values()), default=1 if columns else 0)
    faults = [
        Fault(f"It has {len(cells)} values, and another has {height}.", "Give one per row.", source, column=str(name))
        for name, cells in lists.items()
        if len(cells) != height
    ]
    if faults:
        raise InputError(*faults)
    limits.enforce_cells(height, len(columns), source)
    filled = [lists[name] if name in lists else [value] * height for name, value in columns.items()]
    return [list(columns), *map(list, zip(*filled, strict=True))]


def _listed_rows(rows: list[Any], name: str, source: str) -> list[list[Any]]:
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in rows]
    if name == "periods" and rows and not any(isinstance(row, Mapping) or _is_list(row) for row in rows):
        return [["period"], *([row] for row in rows)]
    if rows and all(map(_is_list, rows)):
        header, *body = lists = list(map(list, rows))
        odd = [number for number, row in enumerate(body, 1) if len(row) != len(header)]
        message, fix = f"This row does not have the header's {len(header)} cells.", "Give None for a blank."
    else:
        odd = [number for number, row in enumerate(rows, 1) if not isinstance(row, Mapping)]
        message, fix, lists = "This is not a row.", _SHAPES, []
    if odd:
        raise InputError(*(Fault(message, fix, source, number) for number in odd[:20]))
    if lists:
        return lists
    header = list({column: None for row in rows for column in row})
    limits.enforce_cells(len(rows), len(header), source)
    return [header, *(list(map(row.get, header)) for row in rows)]


def _cells(row: list[Any]) -> list[Cell]:
    return [
        cell if type(cell) in _PLAIN or (type(cell) is int and -1e99 < cell < 1e99) else _cell(cell) for cell in row
    ]


def _cell(value: object) -> Cell:
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = value.astype("M8[us]" if isinstance(value, np.datetime64) else "m8[us]").item()
    elif isinstance(value, np.generic):
        value = float(str(value)) if isinstance(value, np.float32) else value.item()
    if value is None or type(value).__name__ in ("NAType", "NaTType"):
        return ""
    if isinstance(value, bool | date | time | timedelta):
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, int):
        return int(value) if -1e99 < value < 1e99 else Unreadable("This number is too large.", "Correct it.")
    if isinstance(value, Real | Decimal):
        return float(value)
    if hasattr(value, "freqstr") and hasattr(value, "start_time"):
        return value.start_time.date() if value.freqstr.startswith("W") else str(value)
    if isinstance(value, Mapping | list | tuple):
        return Unreadable("This cell is nested: it holds a list or a mapping.", "Give one number or one text.")
    return Unreadable(f"This cell holds a {type(value).__name__}.", "Give one number or one text.")
