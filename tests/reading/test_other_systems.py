"""Exports in other languages, and what a company's own sheets hide under headings of their own. All data is made up."""

import pytest
from exports import FLAT, beside
from works import assert_said, read_works, refusal, yields_of

WANTED = [[5, 0, 8], [0, 2, 0], [0, 0, 0], [0, 0, 0], [0, 0, 0]]
OPEN = "bowl,2027-03-10,5\nchuck,2027-03-19,2\nbowl,2027-03-27,8"
ORDERED = "bowl,2027-03-10,9\nchuck,2027-03-19,2\nbowl,2027-03-27,9"
WIDE = "part,Status,2027-W10,2027-W11,2027-W12\nbowl,{},5,0,8\nchuck,Approved,0,2,0\ngear,Cancelled,7,7,7"


@pytest.mark.parametrize(
    ("demand", "words"),
    [
        ("Artikel,Liefertermin,Menge,Menge geliefert\n" + beside(ORDERED, 4, 0, 1), ""),
        ("Produit,Date de livraison,Quantité,Quantité livrée\n" + beside(ORDERED, 4, 0, 1), ""),
        ("Producto,Fecha de entrega,Cantidad,Cantidad entregada\n" + beside(ORDERED, 4, 0, 1), ""),
        ("Artikel,Leverdatum,Aantal,Geleverd\n" + beside(ORDERED, 4, 0, 1), ""),
        ("part,due date,quantity,Shipped to date\n" + beside(ORDERED, 4, 0, 1), ""),
        ("part,due date,quantity,O/S Qty\n" + beside(ORDERED, 5, 2, 8), "O/S Qty"),
        *(
            (f"part,due date,quantity,{heading}\n{beside(OPEN, *[kept] * 3)}\ngear,2027-03-10,7,{gone}", "Left out 1")
            for heading, kept, gone in [
                ("Done?", "", "x"),
                ("Despatched", "N", "Y"),
                ("Void", "FALSE", "TRUE"),
                ("Storniert", "nein", "ja"),
                ("État", "Bon de commande", "Annulé"),
                ("Flow Status Code", "AWAITING_SHIPPING", "CANCELLED"),
                ("Belegart", "Auftrag", "Angebot"),
            ]
        ),
        (
            "Verkaufsbeleg;Material;Lieferdatum;Auftragsmenge\n1;bowl;10.03.2027;5,000\n2;chuck;19.03.2027;2,000\n"
            "3;bowl;27.03.2027;8,000",
            "is read as 5, not 5000",
        ),
        ("part,due date,quantity,Cancelled on\n" + beside(OPEN, "", "2027-03-01", ""), "where it has a date"),
        ("part,due date,quantity,Revised date\n" + beside(OPEN, "", "2027-03-28", ""), '"Revised date" could be'),
        ("part,due date,quantity,Probability\n" + beside(OPEN, "100%", "10%", "100%"), "count in full"),
        (WIDE.format("Open"), 'Left out 1 line by status: 1 "Cancelled"'),
        (WIDE.format("Draft"), '"Draft" are counted'),
        (WIDE.format("Closed"), '"Closed" are counted'),
        ("part,due date,quantity,Notes\n" + beside(OPEN, "", "cancelled by phone", ""), 'says "cancelled"'),
        ("part,due date,quantity,Kind\n" + beside(OPEN, "Order", "Quote", "Order"), 'says "Quote"'),
        ("part,due date,quantity,Notes\n" + beside(OPEN, "", "quote our number when done", ""), ""),
        ("part,due date,quantity,% Delivered\n" + beside(OPEN, 0, 100, 0), "some were delivered"),
        ("part,due date,quantity,Pack size\n" + beside(OPEN, 1, 6, 1), "not multiplied"),
        ("part,Date,quantity,Wanted\n" + beside(OPEN, *["2027-03-28"] * 3), '"Wanted" could be'),
    ],
)
def test_demand(tmp_path, demand, words):
    """What is plain is acted on, and what is vague is told."""
    problem, said = read_works(tmp_path, demand=demand)
    assert problem.demand.tolist() == WANTED
    assert_said(said, words)


@pytest.mark.parametrize(
    ("stock", "bowls", "words"),
    [
        ("part,North,South\nbowl,5,2\nchuck,1,", 7, '"North", "South" are taken as warehouses'),
        ("Item,North,South,Total,Unit cost\nbowl,5,2,7,3\nchuck,1,,1,9\nTotal,6,2,8,", 7, "as warehouses"),
        ("Item,Qty (North),Qty (South)\nbowl,5,2", 7, "as warehouses"),
        ("Artikel,Barcode,Nord,Süd,Summe\nbowl,4000000000006,5,2,7", 7, "as warehouses"),
        ("Warehouse,bowl,chuck\nNorth,5,2", 0, "is ignored"),
        ("part;North;South\nbowl;1.200;2,5", 1202.5, "as warehouses"),
        ("part,Min,Max\nbowl,5,2", 0, "is ignored"),
        ("part,2027-W10,2027-W11\nbowl,5,2", 0, "is ignored"),
        ("Item,On hand,On hand South\nbowl,5,2", 5, '"On hand South" could be'),
        ("Item,Location On Hand,Location Available\nbowl,5,1\nbowl,2,2", 7, ""),
        ("Product Code,Quantity In Stock,Allocated\nbowl,7,2", 7, ""),
        ("Item,Bin,Qty\nbowl,A-01,5\nbowl,Quarantine 2,2", 7, 'says "Quarantine"'),
        ("Artikel,Status,Bestand\nbowl,frei,5\nbowl,gesperrt,2", 5, "Left out 1 row"),
    ],
)
def test_stock(tmp_path, stock, bowls, words):
    """Columns add up only where they may all be warehouses."""
    problem, said = read_works(tmp_path, stock=stock)
    assert problem.initial_stock[0] == bowls
    assert_said(said, words)


@pytest.mark.parametrize(
    ("tables", "bowls"),
    [
        ({"stock": "part,North,South\nbowl,5,2", "mapping": "table,column,heading\nstock,ignore,South"}, 5),
        (
            {
                "stock": "part,qty,Pack size\nbowl,5,6",
                "mapping": "table,column,heading\nstock,conversion_factor,Pack size",
            },
            30,
        ),
    ],
)
def test_the_advice_of_a_warning_works(tmp_path, tables, bowls):
    """The mapping table settles what the warning asks."""
    assert read_works(tmp_path, **tables)[0].initial_stock[0] == bowls


@pytest.mark.parametrize(
    ("heading", "more", "words"),
    [
        ("Sheet", "mixer,bowl,1,B\nmixer,axle,1,B", "like two versions"),
        ("Issue", "mixer,bowl,1,B", "like two versions"),
        ("Position", "mixer,bowl,1,B", ""),
    ],
)
def test_versions_under_an_unknown_heading(tmp_path, heading, more, words):
    """They need not have just the same parts, but a part that is simply listed twice is no version."""
    problem, said = read_works(tmp_path, yields=f"product,part,quantity,{heading}\n{beside(FLAT, *'AAAAAA')}\n{more}")
    assert yields_of(problem)["mixer", "bowl"] == 2
    assert_said(said, words)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"yields": "product,part,quantity,Per\n" + beside(FLAT, 100, 100, 1, 1, 1, 1)}, 'name it "batch"'),
        ({"parts": "part,holding_cost,Mindestbestand\nbowl,1,9\nchuck,1,\ngear,1,\naxle,1,\ngearbox,1,"}, "Safety"),
        (
            {"centres": "centre,capacity\nbench,5\nbnech,4", "routing": "product,centre,operation_time\nmixer,bench,1"},
            "bnech",
        ),
    ],
)
def test_reading_itself_warns(tmp_path, tables, words):
    """So every command does, and not `check` alone."""
    assert_said(read_works(tmp_path, **tables)[1], words)


def test_a_header_in_an_unknown_language(tmp_path):
    """The error shows that header, and not a line below it."""
    error = refusal(tmp_path, demand="Towar;Termin dostawy;Sztuk;Stan\nbowl;10.03.2027;5;Open")
    assert 'mapping table; the header has "Towar"' in str(error)


def test_units_in_french(tmp_path):
    """400 g are not 400 kg."""
    parts = "part,holding_cost,Unité\nbowl,1,kg\nchuck,1,\ngear,1,\naxle,1,\ngearbox,1,"
    problem, _ = read_works(tmp_path, parts=parts, yields="product,part,quantity,Unité\nmixer,bowl,400,g")
    assert yields_of(problem) == {("mixer", "bowl"): 0.4}
