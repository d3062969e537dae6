"""The planner's mapping table has the last word."""

import csv

import pytest
from shop import SHOP, faults_of, shop_rows, write_book
from works import WORKS, read_aloud, read_works, refusal, write_works, yields_of

import partout

HEADER = "table,file,sheet,column,heading,keep,drop\n"
FOREIGN = (
    "Beleg;Teil;Termin;Rest;Werk;Zustand\n1;bowl;10.03.2027;5;Nord;frei\n;chuck;;2;;\n2;gear;10.03.2027;9;Süd;frei\n"
    ";axle;;9;;"
)
RULES = (
    "demand,Auftr*.csv,,,,,\ndemand,,,part,Teil,,\ndemand,,,date,Termin,,\ndemand,,,quantity,Rest,,\n"
    "demand,,,order,Beleg,,\ndemand,,,,Werk,nord; West*,\ndemand,,,status,Zustand,,gesperrt"
)


def test_one_mapping_serves_later_exports(tmp_path):
    """It names the file, the headings and the rows, whatever date the file's name has."""
    for name in "Aufträge 03-01", "Aufträge 03-08":
        problem, said = read_works(tmp_path, mapping=HEADER + RULES, **{name: FOREIGN})
        assert (problem.demand[:, 0].tolist(), said) == ([5, 2, 0, 0, 0], "")
        (tmp_path / f"{name}.csv").unlink()
    assert "no file fits" in str(refusal(tmp_path))
    assert "Remove the older" in str(refusal(tmp_path, **{"Auftrag 1": FOREIGN, "Auftrag 2": FOREIGN}))


def test_each_question_is_settled_by_its_answer(tmp_path):
    """A program can offer the candidates of each finding and write the answer into the mapping, until none is left."""
    orders = "Teil,Date,Delivery Date,Rest,Safety stock\nbowl,2027-03-10,2027-03-17,5,1"
    answers = {"": "Aufträge.csv", "part": "Teil", "quantity": "Rest", "period": "Date", "ignore": "Safety stock"}
    write_works(tmp_path, demand=None, **{"Aufträge": orders})
    rows = []
    for _ in answers:
        try:
            found = partout.check(tmp_path).warnings
        except partout.InputError as error:
            found = error.faults
        table, column, headings = next(fault.choice for fault in found if fault.choice)
        assert answers[column] in headings
        rows.append(f"{table},,,{column},{answers[column]},," if column else f"{table},{answers[column]},,,,,")
        write_works(tmp_path, demand=None, mapping=HEADER + "\n".join(rows))
    problem, said = read_aloud(tmp_path)
    assert (problem.demand[0].tolist(), said) == ([5, 0, 0], "")


@pytest.mark.parametrize(
    ("yields", "rules"),
    [
        ("Parent,Version,Component,Qty\nmixer,1,gear,9\n,,bowl,9\nmixer,2,gear,2\n,,bowl,1", "yields,,,,Version,2,"),
        (
            "Product,Reference,BoM Lines/Component,BoM Lines/Quantity,BoM Lines/Apply on Variants\n"
            "mixer,old,gear,9,\n,,bowl,9,\nmixer,new,gear,2,\n,,bowl,1,Size: S\n,,bowl,2,Size: L",
            "yields,,,,Reference,,old\nyields,,,,BoM Lines/Apply on Variants,(blank); Size: S,",
        ),
        (
            "Produkt,Menge,Zeilen/Teil,Zeilen/Menge\nmixer,2,gear,4\n,,bowl,2",
            "yields,,,product,Produkt,,\nyields,,,batch,Menge,,\nyields,,,part,Zeilen/Teil,,\n"
            "yields,,,quantity,Zeilen/Menge,,",
        ),
        (
            "Ebene,Item,Anzahl\n0,mixer,5\n1,gear,10\n1,bowl,5",
            "yields,,,level,Ebene,,\nyields,,,total_quantity,Anzahl,,",
        ),
    ],
)
def test_choosing_a_bill(tmp_path, yields, rules):
    """The version, the variant and the meaning of each column."""
    problem, said = read_works(tmp_path, yields=yields, mapping=HEADER + rules)
    assert (yields_of(problem), said) == ({("mixer", "gear"): 2, ("mixer", "bowl"): 1}, "")


def test_a_workbook_with_exports_beside_it(tmp_path):
    """The mapping is a sheet, or a file beside the workbook, and names sheets and files alike."""
    with (tmp_path / "open orders.csv").open("w", newline="") as file:
        csv.writer(file).writerows(shop_rows("demand"))
    mapping = [["table", "file", "sheet"], ["demand", "open*", None]]
    path = write_book(tmp_path / "a.xlsx", mapping=mapping, demand=[["old"]], parts=[["old"]], Teile=shop_rows("parts"))
    (tmp_path / "a.mapping.csv").write_text("table,sheet\nparts,teile\n")
    assert read_aloud(path) == (SHOP, "")
    (tmp_path / "a.mapping.csv").write_text("table,sheet\nparts,Artikel\n")
    assert "Teile" in faults_of(path)[0].choice.headings


def test_a_mapping_in_memory():
    """from_tables takes one too."""
    tables = {name: list(csv.reader(text.split("\n"))) for name, text in WORKS.items()}
    tables["parts"][0][1] = "Lagerkosten"
    problem = partout.from_tables(
        **tables, mapping=[{"table": "parts", "column": "holding_cost", "heading": "Lagerkosten"}]
    )
    assert problem.holding_cost[0] == 0.2


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ("demnd,,,part,Teil,,", 'Did you mean "demand"'),
        ("parts,,,holding cots,x,,", 'Did you mean "holding_cost"'),
        ("parts,,,weight,Prio,,", "no such heading"),
        ("parts,,,,Plant,1,", "no such heading"),
        ("parts,,,weight,,,", "incomplete"),
        ("parts,../parts.csv,,,,,", "a path"),
        ("parts,,,weight,a,,\nparts,,,weight,b,,", "twice"),
    ],
)
def test_faulty_mappings(tmp_path, rule, words):
    """A rule that does nothing would leave the planner believing that it holds."""
    assert words in str(refusal(tmp_path, mapping=HEADER + rule))


def test_a_mapping_of_something_else(tmp_path):
    """A sheet that had this name before it meant anything stops nothing."""
    assert read_aloud(write_book(tmp_path / "a.xlsx", Mapping=[["Old code", "New code"], ["x", "seal"]])) == (SHOP, "")
