"""Whatever the input, reading gives a problem or an InputError."""

import contextlib
import json
import os
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shop import CLEAN, SHOP, shop_rows, write_shop

import partout
from partout.reading.cells.grid import Unreadable
from partout.reading.cells.numbers import TwoFaced, parse_number
from partout.reading.cells.periods import Periods
from partout.writing.problem_tables import problem_json

pytestmark = pytest.mark.filterwarnings("ignore::partout.reading.findings.InputWarning")

fuzz = settings(max_examples=int(os.environ.get("PARTOUT_FUZZ_EXAMPLES", 120)))
FIXTURES = Path(__file__).with_name("fixtures")
TABLES = CLEAN | {
    "supply": "item,year,period,quantity\npump,2027,W1,3\n",
    "scenarios": "scenario,part,W1,W2,W3\nlow,seal,1,2,3\n",
    "yields": "Product,Quantity,BoM Lines/Component,BoM Lines/Quantity\npump,2,seal,4\n,,shaft,1\n",
}
WORDS = [
    *",;\t\n\r\"'=#%€-+.:/()[] 0159eh²٣\0\ufeff",
    "Total",
    "W",
    "Jan",
    "2027",
    "part",
    "period",
    "min",
    "1.234",
    "#N/A",
]
scraps = st.lists(st.sampled_from(WORDS) | st.text(max_size=2), max_size=7).map("".join)
cells = st.one_of(scraps, st.none(), st.floats(), st.integers(), st.booleans(), st.dates(), st.datetimes(), st.times())


def spliced(draw, original, insertions):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(original)))
        original = original[:start] + draw(insertions) + original[start + draw(st.integers(0, 12)) :]
    return original


def assert_read_or_refused(path):
    try:
        found = partout.check(path)
    except partout.InputError as error:
        assert error.faults and all(fault.message for fault in error.faults)
    else:
        assert found.problem.periods


@fuzz
@given(st.sampled_from(list(TABLES)), st.data())
def test_damaged_csv(tmp_path, table, data):
    """Stray text and bytes anywhere in any table."""
    insertions = scraps.map(str.encode) | st.binary(max_size=3)
    assert_read_or_refused(
        write_shop(tmp_path, **TABLES | {table: spliced(data.draw, TABLES[table].encode(), insertions)})
    )


@fuzz
@given(st.data())
def test_damaged_json(tmp_path, data):
    """Any JSON value in place of a table or a row."""
    keys = st.sampled_from(["part", "period", "product", "quantity", "W1", ""])
    leaves = st.one_of(scraps, st.none(), st.floats(), st.integers(), st.booleans())
    value = data.draw(st.recursive(leaves, lambda inner: st.lists(inner) | st.dictionaries(keys, inner), max_leaves=8))
    problem = json.loads(problem_json(SHOP))
    name = data.draw(st.sampled_from(["format_version", "scenarios", "supply", *CLEAN]))
    problem[name] = [*problem[name], value] if name in CLEAN and data.draw(st.booleans()) else value
    (tmp_path / "a.json").write_text(json.dumps(problem))
    assert_read_or_refused(tmp_path / "a.json")


@fuzz
@given(st.sampled_from(list(CLEAN)), st.integers(0, 2), st.integers(0, 2), cells | st.timedeltas())
def test_any_value_in_a_cell(table, row, column, value):
    """Every type that a sheet or a frame can hold, in any place."""
    tables = {name: shop_rows(name) for name in CLEAN}
    tables[table][row][column] = value
    with contextlib.suppress(partout.InputError):
        assert len(partout.from_tables(**tables).periods) == 3


@settings(fuzz, max_examples=fuzz.max_examples // 3)
@given(st.sampled_from(["xlsx", "ods"]), st.data())
def test_damaged_sheets(tmp_path, ending, data):
    """Damage inside the archive, where the checksums do not catch it."""
    path = tmp_path / f"a.{ending}"
    with zipfile.ZipFile(FIXTURES / f"errors.{ending}") as original, zipfile.ZipFile(path, "w") as copy:
        for name in original.namelist():
            content = original.read(name)
            if name.endswith(("sheet4.xml", "content.xml")):
                at = data.draw(st.sampled_from([k for k, byte in enumerate(content) if byte == ord('"')]))
                content = content[:at] + data.draw(st.sampled_from([b"9999999", b"Z", b"-", b"<", b"0"])) + content[at:]
            copy.writestr(name, content)
    assert_read_or_refused(path)


@fuzz
@given(st.sampled_from(["xls", "xlsx"]), st.randoms(use_true_random=False), st.integers(0, 255))
def test_damaged_bytes_of_a_workbook(tmp_path, ending, random, byte):
    """The compound file of an .xls is parsed by our own code."""
    data = bytearray((FIXTURES / f"errors.{ending}").read_bytes())
    for _ in range(3):
        data[random.randrange(len(data))] = byte
    (tmp_path / f"a.{ending}").write_bytes(data)
    assert_read_or_refused(tmp_path / f"a.{ending}")


@fuzz
@given(st.lists(scraps.filter(bool), max_size=4, unique=True), st.lists(scraps, max_size=4))
def test_every_label_is_found_or_explained(own, labels):
    """No period of a table may vanish unreported."""
    matching = Periods(own).match(labels)
    assert sorted([*matching.found, *matching.complaints]) == sorted(set(labels))


@fuzz
@given(st.integers(0, 10**12), st.integers(0, 4), st.sampled_from([",.", ".,", " ,", "'."]), st.sampled_from("€$ "))
def test_formatted_numbers_come_back(whole, places, marks, sign):
    """A number in any country's format is read rightly, or is known to have two meanings."""
    value = whole / 10**places
    found = parse_number(sign + f"{value:,.{places}f}".translate(str.maketrans(",.", marks)))
    assert not isinstance(found, Unreadable)
    if isinstance(found, TwoFaced):
        found = found.with_point if marks[1] == "." else found.with_comma
    assert found.value == value
