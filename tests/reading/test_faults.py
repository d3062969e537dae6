"""Bad input is refused with every fault at once, and doubtful input is warned of."""

import pytest
from shop import CLEAN, faults_of, places, write_shop

import partout
from partout.reading import limits
from partout.reading.findings import InputWarning


def test_every_fault_at_once(tmp_path):
    """One run shows all that must be mended, each with its table, row, column and fix."""
    faults = faults_of(
        write_shop(
            tmp_path,
            products="product,setup_cost\npump,-5\nmotor,inf\n",
            parts="Stock list\n\npart,holding_cost\nseal,NaN\nshaft,#REF!\n007,\nseal,1\npump,1\n",
            yields="product,part,quantity\npump,shaftt,1\npump,pump,1\n",
            demand="part,W1,W4\nshaft,many,1\n",
        )
    )
    assert set(places(faults)) == {
        ("products", 1, ""),
        ("products", 2, "setup_cost"),
        ("products", 3, "setup_cost"),
        ("parts", 4, "holding_cost"),
        ("parts", 5, "holding_cost"),
        ("parts", 6, "holding_cost"),
        ("parts", 7, "part"),
        ("yields", 2, "part"),
        ("yields", 3, "part"),
        ("demand", 1, "W4"),
        ("demand", 2, "W1"),
    }
    assert all(fault.fix for fault in faults)
    assert any('Did you mean "shaft"' in fault.fix for fault in faults)


@pytest.mark.parametrize("table", CLEAN)
def test_a_missing_table_is_one_fault(tmp_path, table):
    """Its names must not each be reported as unknown too."""
    (fault,) = faults_of(write_shop(tmp_path, supply="item,W1\npump,1\n", **{table: None}))
    assert f"no {table} table" in fault.message


def test_cycles_name_their_rows(tmp_path):
    """The user must know which rows to look at, in each cycle."""
    yields = "product,part,quantity\npump,motor,1\npump,seal,1\nmotor,pump,1\nmotor,motor,2\n"
    faults = faults_of(write_shop(tmp_path, parts=CLEAN["parts"] + "pump,1,0\nmotor,1,0\n", yields=yields))
    assert [fault.row for fault in faults] == [4, 5]
    assert "rows 2, 4" in faults[0].message or "rows 4, 2" in faults[0].message


@pytest.mark.parametrize(
    ("table", "text", "row", "words"),
    [
        ("parts", "part,holding_cost\nseal,0,5\nshaft,2\n007,1\n", 2, "3 cells"),
        ("parts", 'part,holding_cost\nseal,1\n"shaft,2\n007,1\n', 3, "quotation mark"),
        ("parts", "part,holding_cost,holding cost\nseal,1,2\nshaft,2,2\n007,1,1\n", 1, "both give"),
        ("parts", "part,holdng_cost\nseal,1\nshaft,2\n007,1\n", 1, '"holdng_cost" is that column'),
        ("parts", "part,holding_cost,disposal_cost\nseal,1,-\nshaft,2,1\n007,1,1\n", 2, "0 or nothing"),
        ("parts", "part,holding_cost\nseal,(3)\nshaft,2\n007,1\n", 2, "negative"),
        ("parts", "part,holding_cost\nseal,1_0\nshaft,2\n007,1\n", 2, "not a number"),
        ("parts", "part,holding_cost\nseal,1 2\nshaft,2\n007,1\n", 2, "not a number"),
        ("parts", "part,holding_cost\nseal,3-5\nshaft,2\n007,1\n", 2, "not a number"),
        ("parts", "part,holding_cost\nseal,2k\nshaft,2\n007,1\n", 2, "not a number"),
        ("parts", "part,holding_cost\nseal,$2m\nshaft,2\n007,1\n", 2, "number"),
        ("parts", "part,holding_cost\nseal,99999999999999999999\nshaft,2\n007,1\n", 2, "too large"),
        ("parts", "", None, "empty"),
        ("products", "product,setup_cost,operation_time,lead_time\npump,1,1,1.5\nmotor,1,1,0\n", 2, "whole number"),
        ("products", "product,setup_cost,operation_time (min)\npump,1,1:30\nmotor,1,2\n", 2, "minutes and seconds"),
        ("demand", "part,W1,Q1\nseal,1,2\n", 1, 'no period "Q1"'),
        ("demand", "part,W1,W1\nseal,1,2\n", 1, "same period"),
        ("demand", "part,W1,Week 1\nseal,1,2\n", 1, "same period"),
        ("demand", "part,soon,later\nseal,1,2\n", 1, "No column is a period"),
        ("demand", "part,period\nseal,W1\n", 1, '"quantity"'),
        ("demand", "part,W1\n#N/A,1\n", 2, "#N/A"),
        ("demand", "part,W1\n1.23E+11,1\n", 2, "rounded"),
        ("supply", "item,W1\npmup,1\n", 2, 'Did you mean "pump"'),
        ("supply", "item,W1\ngearbox,1\n", 2, 'no product or part "gearbox"'),
        ("periods", "period,capacity\n", 1, "no periods"),
        ("periods", "period,capacity\nW1,inf\nW2,1\nW3,1\n", 2, "blank (unlimited)"),
    ],
)
def test_one_fault(tmp_path, table, text, row, words):
    """Each of these could be misread without a sound."""
    (fault,) = faults_of(write_shop(tmp_path, **{table: text}))
    assert places([fault])[0][:2] == (table, row)
    assert words in str(fault)


@pytest.mark.parametrize(
    ("table", "text", "words"),
    [
        ("parts", CLEAN["parts"].replace("initial_stock", "inital stock"), 'looks like "initial_stock"'),
        ("periods", CLEAN["periods"].replace("capacity", "capcity"), 'looks like "capacity"'),
        ("periods", CLEAN["periods"].replace("overtime_cost", "overtime"), "overtime"),
        ("periods", "period,max_overtime\nW1,4\nW2,4\nW3,4\n", "no overtime is allowed"),
        ("periods", "period\nW1\nW3\nW2\n", "earlier than"),
        ("periods", CLEAN["periods"] + "draft,,\n", "unlike the others"),
        ("demand", CLEAN["demand"] + "seal,1,1,1\n", "added up"),
        ("demand", CLEAN["demand"][:-5], "cut off"),
        ("demand", "part,W1,W2,third\nseal,1,1,1\n", 'no column for period "W3"'),
        ("yields", "product,part,quantity\npump,seal,1\n,shaft,1\n", "the one above"),
        ("parts", CLEAN["parts"] + "Total,99,99\n", "does not add up"),
        ("parts", CLEAN["parts"].replace("initial_stock", "Qty"), 'looks like "initial_stock"'),
        ("yields", "product,part,qty,UoM\npump,seal,1,Dozens\n", 'as per "Dozens"'),
        ("scenarios", "scenario,probability,part,W1,W2,W3\nlow,0.9,seal,1,1,1\n", "equally likely"),
        ("suply", "item,W1\npump,1\n", "suply.csv"),
        ("scenarios", "scenario,part,W1\nlow,seal,1\nLow,shaft,1\n", "two scenarios"),
    ],
)
def test_warnings_in_a_normal_read(tmp_path, table, text, words):
    """What is legal but probably not meant reaches even a user who never runs check."""
    with pytest.warns(InputWarning, match=words):
        partout.read(write_shop(tmp_path, **{table: text}))


def test_a_flood_of_faults_is_cut_short(tmp_path):
    """A wrong column gives a list that can be read, and a true count of the rest."""
    faults = faults_of(write_shop(tmp_path, demand="part,W1\n" + "".join(f"x{k},1\n" for k in range(1000))))
    assert len(faults) == 101
    assert "900 more" in faults[-1].message


@pytest.mark.parametrize("limit", ["FILE_BYTES", "CELLS", "COLUMNS", "PRODUCTS", "PARTS", "PERIODS", "DEMAND_VALUES"])
def test_limits(tmp_path, monkeypatch, limit):
    """Each stated limit is enforced, and named."""
    monkeypatch.setattr(limits, limit, 1)
    assert "the limit is 1." in faults_of(write_shop(tmp_path))[0].message


def test_paths_that_are_no_problem(tmp_path):
    """Each wrong path gets its own advice."""
    assert "none of the tables" in faults_of(tmp_path)[0].message
    write_shop(tmp_path)
    assert "folder" in faults_of(tmp_path / "parts.csv")[0].fix
    assert "parts.csv" in faults_of(tmp_path / "prats.csv")[0].fix
    assert "appliances" in faults_of("example:cars")[0].message
    (tmp_path / "Parts.tsv").write_text(CLEAN["parts"])
    assert "Both" in faults_of(tmp_path)[0].message


def test_check_finds_likely_mistakes(tmp_path):
    """Demand that nothing yields and its like are legal, so only check can point them out."""
    yields = "product,part,quantity\npump,seal,2\n"
    periods = "period,capacity\nW1,1\nW2,1\nW3,0\n"
    found = partout.check(write_shop(tmp_path, yields=yields, periods=periods, reference="a,b\n"))
    assert [warning.message.rpartition(": ")[2] for warning in found.warnings] == ['"shaft".', '"motor".', '"pump".']
    assert "reference.csv" in str(found)
    assert "2,521 units" in str(found)
    assert partout.check(found.problem).warnings == found.warnings
    assert not partout.check(write_shop(tmp_path)).warnings
