"""Problems from files and from plain data."""

import csv
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from partout.model.problem import Problem
from partout.reading import schema


def read(path: str | os.PathLike[str]) -> Problem:
    """The problem in a folder of CSV files or a JSON file."""
    path = Path(path)
    if path.is_file():
        return from_json_data(json.loads(path.read_bytes()))
    files = {name: path / f"{name}.csv" for name in schema.TABLES}
    texts = {name: file.read_text("utf-8-sig") for name, file in files.items() if file.exists()}
    return from_json_data({name: list(csv.DictReader(text.splitlines())) for name, text in texts.items()})


def from_tables(**tables: Any) -> Problem:
    """The problem in tables given as lists of rows."""
    return from_json_data(tables)


def from_json_data(data: dict[str, Any]) -> Problem:
    """The problem that `writing.problem.to_json_data` gave."""
    listed = {row["part"] for row in data["parts"]}
    extra = dict.fromkeys(row["item"] for row in data.get("supply", []) if row["item"] not in listed)
    data = data | {"parts": data["parts"] + [{"part": item, "holding_cost": 0} for item in extra]}
    fields: dict[str, Any] = {}
    for name in ("products", "parts", "periods"):
        key, *columns = schema.TABLES[name]
        fields[name] = [row[key.name] for row in data[name]]
        for c in columns:
            if c.kind != "name":
                cells = [row.get(c.name) for row in data[name]]
                fields[c.name] = np.array([c.blank if cell in (None, "") else cell for cell in cells], float)
    fields["max_overtime"][np.isnan(fields["overtime_cost"])] = 0
    fields["overtime_cost"] = np.nan_to_num(fields["overtime_cost"])
    product, part = ({name: k for k, name in enumerate(fields[axis])} for axis in ("products", "parts"))
    for name, heading in (("demand", "part"), ("supply", "item")):
        fields[name] = np.zeros((len(part), len(fields["periods"])))
        for row in data.get(name, []):
            fields[name][part[row[heading]]] += [float(row[period] or 0) for period in fields["periods"]]
    return Problem(
        yield_product=np.array([product[row["product"]] for row in data["yields"]]),
        yield_part=np.array([part[row["part"]] for row in data["yields"]]),
        yield_quantity=np.array([float(row["quantity"]) for row in data["yields"]]),
        **fields,
    )
