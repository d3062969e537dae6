"""A file as people really save it gives the same problem as a clean one, and without a warning."""

import re
from dataclasses import replace

import pytest
from shop import CLEAN, SHOP, faults_of, places, write_shop

import partout
from partout.reading.findings import InputWarning

pytestmark = pytest.mark.filterwarnings("error")

WHOLE_FOLDER = {
    "clean": lambda text: text,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 with no mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "windows line ends": lambda text: text.replace("\n", "\r\n"),
    "old mac line ends": lambda text: text.replace("\n", "\r"),
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ","),
    "declared separator": lambda text: "sep=|\n" + text.replace(",", "|"),
    "padding": lambda text: text.replace(",", " , "),
    "all quoted": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text),
    "titles": lambda text: "Plan 2027; draft, second\n\nParts\n,,\n" + text,
    "empty rows": lambda text: text.replace("\n", "\n,,\n\n"),
    "empty first column": lambda text: re.sub(r"(?m)^(?=.)", ",", text),
    "extra column": lambda text: text.replace("\n", ",remark\n"),
    "comments": lambda text: "# exported, today\n" + text + "# end\n",
    "footer": lambda text: text + "\nPrinted on the first of May\n",
    "footer with no gap": lambda text: text + "Source: planning\n(3 rows affected)\n",
    "rule under the header": lambda text: text.replace("\n", "\n---,---,---\n", 1),
    "title like a header": lambda text: "Spare parts,2027-01-04\n\n" + text,
    "code fence": lambda text: f"```csv\n{text}```\n",
    "header on each page": lambda text: text + text.partition("\n")[0],
}
ONE_TABLE = [
    ("products", 'Root,Set-up Cost (€),Disassembly Time\npump,"€1,200.50",1.5\nmotor,80 EUR,.25\n'),
    ("products", "Operation Time;SETUP COST;Product\n1,5;1.200,50 €;pump\n0,25;80,-;motor\n"),
    ("products", "product;setup_cost;operation_time\npump;1\u00a0200,5;1,5\nmotor;8E1;0,25\n"),
    ("products", "product,setupCost,operation_time\n,CHF,-\npump,CHF 1'200.5,1.5\nmotor,８０,0.25\n"),
    ("parts", "SKU,Description,Holding cost,On hand\nseal,a,$0.50,3\nshaft,b,$2,-\n'007,c,$1.25,1500 pcs\n"),
    ("parts", 'Leaf,holding_cost,Qty On Hand\nseal,0.5,3\nshaft,2,\n="007",1.25,"1,500"\nTotal,3.75,"1,503"\n'),
    ("parts", "part;holding_cost;initial_stock\nseal;0,5;3\nshaft;2;0\n007;1,25;1.500\n;3,75;1.503\n"),
    ("yields", "Parent,Item,Qty\nPUMP,Seal,1\npump,seal,1\npump , shaft,80%\nmotor,7,1\nTotal,,3.8\n"),
    ("yields", "root,leaf,yield (%)\npump,seal,200\npump,shaft,80\nmotor,7.0,100\n"),
    ("demand", "Component,Week 3,Week 1,wk02,Total\nseal,2500,4,,2504\nshaft,,3,1,4\n7,7,,6,13\nGrand Total,1,1,1,3\n"),
    ("demand", ",W1,W2,W3\nseal,4,0,2500\nshaft,3,1,0\n007,0,6,7\n"),
    ("demand", "part,Weeks,,\n,1,2,3\nseal,4,0,2500\nshaft,3,1,0\n007,0,6,7\n"),
    (
        "demand",
        "SKU,Week,Qty\nseal,1,4\nseal,3,2000\nseal,3,500\nseal Total,,2504\nshaft,1,3\nshaft,2,1\n7,2,6\n7,3,7\n",
    ),
    ("products", "product,Setup cost (k€),operation_time\npump,1.2005,1.5\nmotor,0.08,0.25\n"),
    ("products", "Product name,SKU,setup_cost,operation_time\nA,pump,1200.5 EUR/lot,1.5\nB,motor,80元,0.25\n"),
    ("parts", "SKU,Component,holding_cost,stock,Weight (kg)\nseal,a,0.5,3,9\nshaft,b,2,0,9\n007,c,1.25,1500,9\n"),
    ("parts", CLEAN["parts"] + "Average,1.25,501\nTotal: 3 parts,,\n"),
    ("parts", CLEAN["parts"].replace("007", "7.0")),
    ("yields", "product,part,qty\npump,seal,2\npump,shaft,80%\npump Total,,2.8\nmotor,007,1\n"),
    ("demand", "Part name,SKU,W1,W2,W3,Q1,2027\na,seal,4,0,2500,9,9\nb,shaft,3,1,0,9,9\nc,007,0,6,7,9,9\n"),
    ("periods", "Week,Available,Capacity,Overtime rate\nW1,y,40,12\nW2,n,0,\nW3,y,37.5,12\nTotal,,77.5,\n"),
]


@pytest.mark.parametrize("way", WHOLE_FOLDER)
def test_every_file_saved_another_way(tmp_path, way):
    """Encodings, separators and clutter change nothing."""
    assert partout.read(write_shop(tmp_path, **{name: WHOLE_FOLDER[way](text) for name, text in CLEAN.items()})) == SHOP


@pytest.mark.parametrize(("table", "text"), ONE_TABLE)
def test_one_table_typed_another_way(tmp_path, table, text):
    """Everyday headings, dressed numbers, totals and loosely spelt names change nothing."""
    assert partout.read(write_shop(tmp_path, **{table: text})) == SHOP


def test_names_of_files(tmp_path):
    """Case, spacing, aliases and a download's suffix do not hide a table, and other files do no harm."""
    names = {"products": "Roots.CSV", "parts": " Parts (2).txt", "yields": "Bill of Materials.csv"}
    for table, name in (names | {"demand": "Plan - Demand.csv"}).items():
        (tmp_path / name).write_text(CLEAN[table])
    write_shop(tmp_path, products=None, parts=None, yields=None, demand=None, reference=b"\xff\0\x01")
    assert partout.read(tmp_path) == SHOP


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1252", "Gehäuse für Öl"),
        ("cp1250", "łożysko wału"),
        ("cp1251", "уплотнение вала насоса"),
        ("cp932", "ポンプのシール"),
        ("cp1252", "Ø12 ring"),
        ("cp1251", "Вал"),
        ("cp932", "変速機表示ユニット"),
        ("gbk", "水泵密封圈"),
        ("cp949", "펌프 씰"),
        ("mac_roman", "joint d'étanchéité"),
        ("cp850", "Gehäuse für Öl"),
    ],
)
def test_legacy_code_pages(tmp_path, encoding, name):
    """A guessed code page is right on usual names and says that it is a guess; a UTF-8 file beside it is proof."""
    texts = {table: text.replace("seal", name) for table, text in CLEAN.items()}
    legacy = {table: text.encode(encoding) for table, text in texts.items()}
    with pytest.warns(InputWarning, match="not UTF-8"):
        assert partout.read(write_shop(tmp_path, **legacy)).parts[0] == name
    assert partout.read(write_shop(tmp_path, **legacy | {"yields": texts["yields"]})).parts[0] == name


@pytest.mark.parametrize("cell", ["1.500", "1,500"])
def test_a_number_with_two_meanings_is_refused(tmp_path, cell):
    """With nothing to show the decimal mark, 1.500 is neither taken as 1.5 nor as 1500."""
    (fault,) = faults_of(write_shop(tmp_path, parts=f"part;holding_cost\nseal;1\nshaft;{cell}\n007;2\n"))
    assert places([fault]) == [("parts", 3, "holding_cost")]
    assert "1500 or 1.5" in fault.message


@pytest.mark.parametrize(
    ("cells", "value"),
    [("1.500;0,5", 1500), ("1.500;0.5", 1.5), ("1,500;0,5", 1.5), ("1,500;1,234,567", 1500), ("0,500;1", 0.5)],
)
def test_other_numbers_settle_the_decimal_mark(tmp_path, cells, value):
    """One number that can be read only one way decides for the table."""
    parts = f"part;holding_cost;initial_stock\nseal;{cells}\nshaft;1;1\n007;2;1\n"
    assert partout.read(write_shop(tmp_path, parts=parts)).holding_cost[0] == value


def test_thousands_in_a_comma_file_are_taken_aloud(tmp_path):
    """A quoted 1,500 between commas is nearly always thousands, but the user hears of the assumption."""
    whole = {name: re.sub(r"\.\d+", "", text) for name, text in CLEAN.items()}
    whole["demand"] = whole["demand"].replace("2500", '"2,500"')
    with pytest.warns(InputWarning, match="read as 2500, not 2.5"):
        assert partout.read(write_shop(tmp_path, **whole)).demand[0, 2] == 2500


@pytest.mark.parametrize(
    ("heading", "times", "capacity"),
    [
        ("operation_time", ("1:30", "0:15:00"), ("capacity", "40:00", "37:30")),
        ("operation_time", ("1:30:00 AM", "12:15:00 AM"), ("capacity", "40:00", "37:30")),
        ("operation_time (mm:ss)", ("90:00", "15:00"), ("capacity", "40:00", "37:30")),
        ("operation_time", ("1h30", "15 min"), ("capacity (h)", "40", "37.5")),
        ("operation_time", ("1 h 30 min", "PT15M"), ("capacity", "40 hours", "37.5h")),
        ("Operation time [min]", ("90", "15"), ("capacity_hours", "40", "37.5")),
    ],
)
def test_times_with_units(tmp_path, heading, times, capacity):
    """Times in any stated unit come out in that of capacity."""
    products = f"product,setup_cost,{heading}\npump,1200.5,{times[0]}\nmotor,80,{times[1]}\n"
    periods = "period,{},overtime_cost\nW1,{},12\nW2,0,\nW3,{},12\n".format(*capacity)
    assert partout.read(write_shop(tmp_path, products=products, periods=periods)) == SHOP


def test_overtime_is_priced_in_the_unit_of_capacity(tmp_path):
    """A rate per hour beside a capacity in minutes must not be charged per minute."""
    products = "product,setup_cost,operation_time\npump,1200.5,1:30\nmotor,80,0:15\n"
    periods = "period,capacity (min),overtime cost (€/h)\nW1,40,12\nW2,0,\nW3,37.5,12\n"
    problem = partout.read(write_shop(tmp_path, products=products, periods=periods))
    assert problem == replace(SHOP, operation_time=[90, 15], overtime_cost=[0.2, 0, 0.2])


def test_durations_beside_a_bare_capacity(tmp_path):
    """Nothing says that the capacity is in hours too, so the assumption is stated."""
    products = "product,setup_cost,operation_time\npump,1200.5,1:30\nmotor,80,0:15\n"
    with pytest.warns(InputWarning, match="read as hours"):
        assert partout.read(write_shop(tmp_path, products=products)) == SHOP


def test_minutes_beside_a_bare_capacity(tmp_path):
    """A capacity of 40 beside "90 min" could be minutes or hours, sixty times apart."""
    products = "product,setup_cost,operation_time\npump,1,90 min\nmotor,1,15 min\n"
    assert places(faults_of(write_shop(tmp_path, products=products))) == [("periods", 1, "capacity")]


def test_lead_time_in_days(tmp_path):
    """Fourteen days are two weekly periods, and ten days are no whole number of them."""
    products = "product,setup_cost,operation_time,lead time (days)\npump,1,1,{}\nmotor,1,1,0\n"
    assert partout.read(write_shop(tmp_path, products=products.format(14))).lead_time.tolist() == [2, 0]
    faults = faults_of(write_shop(tmp_path, products=products.format(10)))
    assert places(faults) == [("products", 2, "lead time (days)")]


def test_parts_that_only_look_like_totals(tmp_path):
    """A part called Total, or Total station, is data."""
    renamed = {name: text.replace("007", "Total").replace("shaft", "Total station") for name, text in CLEAN.items()}
    assert partout.read(write_shop(tmp_path, **renamed)) == replace(SHOP, parts=["seal", "Total station", "Total"])


def test_supply_alone_makes_a_product_stocked(tmp_path):
    """It becomes a part with the defaults and no holding cost."""
    problem = partout.read(write_shop(tmp_path, supply="item,period,quantity\nPump,W2,6\nseal,W1,1\n"))
    assert problem.parts == (*SHOP.parts, "pump")
    assert problem.supply.tolist() == [[1, 0, 0], [0, 0, 0], [0, 0, 0], [0, 6, 0]]
    assert (problem.holding_cost[3], problem.weight[3], problem.disposable[3]) == (0, 1, False)


def test_a_subassembly_spelt_two_ways(tmp_path):
    """Missing the link would let the plan buy the subassembly without limit."""
    parts = CLEAN["parts"] + "Motor,1,0\n"
    problem = partout.read(write_shop(tmp_path, parts=parts, yields=CLEAN["yields"] + "pump,motor,1\n"))
    assert problem.stock_part.tolist() == [-1, 3]
    with pytest.warns(InputWarning, match="different things"):
        partout.read(write_shop(tmp_path, parts=parts))


@pytest.mark.parametrize(
    "scenarios",
    [
        "scenario,part,W1,W2,W3\nlow,seal,1,0,0\nhigh,seal,5,0,0\nhigh,007,0,0,9\n",
        "Scenario,SKU,Week,Qty\nlow,seal,1,1\nhigh,seal,1,5\n,7,3,9\n",
    ],
)
def test_uncertainty(tmp_path, scenarios):
    """Scenarios, wide or long, and the columns of variation reach the problem."""
    parts = "part,holding_cost,Demand CV\nseal,1,30%\nshaft,1,\n007,1,0\n"
    problem = partout.read(write_shop(tmp_path, scenarios=scenarios, parts=parts))
    assert problem.scenarios == ("low", "high")
    assert problem.scenario_demand.sum(axis=2).tolist() == [[1, 0, 0], [5, 0, 9]]
    assert problem.scenario_demand[1, 2, 2] == 9
    assert str(problem.demand_cv.tolist()) == "[0.3, nan, 0.0]"
