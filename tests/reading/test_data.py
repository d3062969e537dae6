"""Problems from JSON, plain data and data frames."""

import io
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from shop import CLEAN, SHOP, faults_of, shop_rows, write_shop

import partout

pytestmark = pytest.mark.filterwarnings("error")

SHAPES = {
    "rows": lambda header, *rows: [dict(zip(header, row, strict=True)) for row in rows],
    "columns": lambda header, *rows: dict(zip(header, map(list, zip(*rows, strict=True)), strict=True)),
    "lists": lambda *rows: list(rows),
}


def tables(shape="rows"):
    return {name: SHAPES[shape](*shop_rows(name)) for name in CLEAN}


@pytest.mark.parametrize("shape", SHAPES)
def test_plain_data_and_json(tmp_path, shape):
    """Each shape of table works in Python and in a file, with no format_version needed."""
    assert partout.from_tables(**tables(shape)) == SHOP
    (tmp_path / "a.json").write_text(json.dumps(tables(shape)), "utf-16")
    assert partout.read(tmp_path / "a.json") == SHOP


def test_format_1_stays_readable():
    """Files saved by the first release must read the same for ever."""
    assert partout.read(Path(__file__).with_name("fixtures") / "problem-1.json") == SHOP


def test_short_forms():
    """Arrays, one value for a whole column, and a bare list of periods."""
    problem = partout.from_tables(
        products={"product": ["a", "b"], "setup_cost": np.array([1, 2]), "operation_time": np.float32(0.1)},
        parts=[{"part": 7, "holding_cost": 1}],
        yields={"product": ["a", "b"], "part": 7, "quantity": 1},
        demand=[{"part": 7, 1: None, 2: 5}],
        periods=range(1, 3),
    )
    assert (problem.parts, problem.periods) == (("7",), ("1", "2"))
    assert (problem.operation_time.tolist(), problem.demand.tolist()) == ([0.1, 0.1], [[0, 5]])


@pytest.mark.parametrize("options", [{}, {"index_col": 0}, {"dtype_backend": "numpy_nullable"}, {"dtype": str}])
def test_data_frames(options):
    """NaN and NA are blanks, and a named index is a column."""
    pandas = pytest.importorskip("pandas")
    frames = {name: pandas.read_csv(io.StringIO(text), **options) for name, text in CLEAN.items()}
    assert partout.from_tables(**frames) == SHOP


def test_a_pivoted_frame_with_dates():
    """Timestamps as column labels find their weeks."""
    pandas = pytest.importorskip("pandas")
    demand = pandas.DataFrame(SHOP.demand, SHOP.parts, pandas.date_range("2027-01-04", periods=3, freq="7D"))
    assert partout.from_tables(**tables() | {"demand": demand.replace(0, np.nan)}) == SHOP


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        (
            [{"part": "seal", "holding_cost": float("nan")}],
            'parts, row 1, column "holding_cost": "nan" is not a finite',
        ),
        ([{"part": "seal", "holding_cost": True}], "not a number"),
        ([{"part": "seal", "holding_cost": [1]}], "nested"),
        ([{"part": "seal", "holding_cost": 10**400}], "too large"),
        ({"part": ["seal", "shaft"], "holding_cost": [1]}, "1 values"),
        ("parts.csv", "not a table"),
        ([1, 2], "not a row"),
        (None, "no parts table"),
    ],
)
def test_bad_data(parts, words):
    """Wrong Python values get the same kind of error as wrong cells."""
    with pytest.raises(partout.InputError, match=words):
        partout.from_tables(**tables() | {"parts": parts})


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('{"format_version": 3}', "Upgrade"),
        ('{"format_version": "x"}', "not a format_version"),
        ('{"parts": [], "parts": []}', "twice"),
        ('{\n"parts": [1,]}', "line 2"),
        ("[" * 100_000, "nested"),
        ("[]", "not a problem"),
        ('{"format_version": 1, "plans": []}', "a result"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_json(tmp_path, text, words):
    """Each is refused with its own reason."""
    (tmp_path / "a.json").write_text(text)
    assert words in str(faults_of(tmp_path / "a.json")[0])


def test_clean_files_load_no_heavy_library(tmp_path):
    """A small solve has two seconds, start-up included."""
    heavy = "{'pandas', 'charset_normalizer', 'xlsxwriter', 'numba'}"
    code = f"import partout, sys; partout.read(sys.argv[1]); print(*{heavy} & set(sys.modules))"
    assert not subprocess.check_output([sys.executable, "-c", code, write_shop(tmp_path)]).strip()
