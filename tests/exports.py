"""Tables of the made-up works in the shapes that ERP systems export, each with words that its warnings must have."""

from works import WORKS

TREE = [(0, "mixer", 1), (1, "bowl", 1), (1, "gearbox", 2), (2, "gear", 3), (2, "axle", 1)]
TREE += [(0, "drill", 1), (1, "chuck", 1), (1, "gearbox", 1), (2, "gear", 3), (2, "axle", 1)]
FLAT = WORKS["yields"].partition("\n")[2]
TWICE = FLAT + "\ngearbox,gear,3\ngearbox,axle,1"


def tree(header, line):
    return "\n".join([header, *(line(*row) for row in TREE)])


def beside(text, *cells):
    return "\n".join(f"{line},{cell}" for line, cell in zip(text.split("\n"), cells, strict=True))


BILLS = {
    "levels": (tree("Level,Item,Qty per", lambda level, item, qty: f"{level},{item},{qty}"), ""),
    "levels from 1": (tree("Lvl,Part Number,Qty", lambda level, item, qty: f"{level + 1},{item},{qty}"), ""),
    "SAP's dots": (
        tree(
            "Explosion level,Item,Component number,Comp. Qty (CUn),Un",
            lambda k, item, qty: f"{'.' * k}{k},0010,{item},{qty},PC",
        ),
        "",
    ),
    "code and name": (
        tree("BOM Level,Item Code,Item Name,Qty", lambda k, item, qty: f"{k},{item},{item.title()},{qty}"),
        "",
    ),
    "spaces": (tree("Product,Quantity", lambda level, item, qty: f"{'    ' * level}{item},{qty}"), ""),
    "outline": (
        "Item No.,Part Number,Qty\n1,mixer,1\n1.1,bowl,1\n1.2,gearbox,2\n1.2.1,gear,3\n1.2.2,axle,1\n2,drill,1\n"
        "2.1,chuck,1\n2.2,gearbox,1",
        "read as that in one",
    ),
    "multiplied down": (
        tree("Level,Item,Qty", lambda *row: ",".join(map(str, row))).replace("gear,3\n2,axle,1", "gear,6\n2,axle,2", 1),
        "",
    ),
    "InvenTree": (
        "BOM Level,BOM Item ID,Parent ID,Parent IPN,Part ID,Part IPN,Quantity\n"
        + "\n".join(
            f"{level},{k},{k + 50},{line.split(',')[0]},{k + 70},{line.partition(',')[2]}"
            for k, (level, line) in enumerate(zip([1, 1, 2, 2, 1, 1, 2, 2], TWICE.split("\n"), strict=True))
        ),
        "",
    ),
    "top product on every line": (
        "Material,Level,Component,Qty per\nmixer,1,bowl,1\nmixer,1,gearbox,2\nmixer,2,gear,3\nmixer,2,axle,1\n"
        "drill,1,chuck,1\ndrill,1,gearbox,1\ndrill,2,gear,3\ndrill,2,axle,1",
        "By its level",
    ),
    "level by level": (
        "Level,Parent,Component,Qty per\n1,mixer,bowl,1\n1,mixer,gearbox,2\n1,drill,chuck,1\n1,drill,gearbox,1\n"
        + "2,gearbox,gear,3\n2,gearbox,axle,1\n" * 2,
        "",
    ),
    "repeated with no levels": ("parent,child,qty\n" + TWICE, "counted once"),
    "a column for each level": (
        tree("Level 0,Level 1,Level 2,Qty", lambda k, item, qty: f"{',' * k}{item}{',' * (3 - k)}{qty}"),
        "",
    ),
    "dots": (tree("Item,Qty", lambda level, item, qty: f"{'.' * level}{item},{qty}"), ""),
    "also under another product": (
        WORKS["yields"].replace("drill,chuck", "toaster,gearbox,1\ngearbox,gear,3\ngearbox,axle,1\ndrill,chuck"),
        "counted once",
    ),
    "levels of something else": ("product,part,quantity,Level\n" + beside(FLAT, 1, 2, 1, 3, 1, 1), ""),
    "plain repeats": (
        WORKS["yields"].replace("gear,3", "gear,1\ngearbox,gear,2").replace("bowl,1", "bowl,0.5") + "\nmixer,bowl,0.5",
        "",
    ),
    "under headings": (
        "Component,Qty\nmixer\nbowl,1\ngearbox,2\nAssembly: gearbox\ngear,3\naxle,1\ndrill\nchuck,1\ngearbox,1",
        "",
    ),
    "under parents": (
        "Parent,Component,Qty\nmixer,,\n,bowl,1\n,gearbox,2\ngearbox,,\n,gear,3\n,axle,1\ndrill,,\n,chuck,1\n"
        ",gearbox,1",
        "",
    ),
    "whole company": (
        WORKS["yields"] + "\ntoaster,wire,x\ntoaster,gear,2",
        '2 rows of what is not in the products table: "toaster"',
    ),
    "Business Central": (
        "Production BOM No.,No.,Quantity per,Version Code,Status\n"
        + beside(FLAT + "\ndrill,chuck,5", *["B,Certified"] * 6, "A,Closed"),
        "certified one is used",
    ),
    "revisions of parts": ("product,part,quantity,Revision\n" + beside(FLAT, *"ABACAB"), ""),
    "base quantity": (
        "Material,Component,Quantity,Base quantity\n"
        + beside(FLAT.replace("chuck,1", "chuck,100"), 1, 1, 1, 1, 100, 1),
        "",
    ),
    "frePPLe": (
        "operation,item,quantity\nmake mixer,mixer,1\nmake mixer,bowl,-1\nmake mixer,gearbox,-2\nstrip,gearbox,-2\n"
        "strip,gear,6\n"
        "strip,axle,2\nmake drill,drill,1\nmake drill,chuck,-1\nmake drill,gearbox,-1",
        "",
    ),
}


LINES = "bowl,2027-03-10,5\nchuck,2027-03-19,2\nbowl,2027-03-28,8"
LISTS = {
    "plain": ("part,due date,quantity\n" + LINES, ""),
    "order date beside due date": (
        "Order Date,Item,Required By,Qty\n2027-03-08,bowl,2027-03-10,5\n2027-03-08,chuck,2027-03-19,2\n"
        "2027-03-09,bowl,2027-03-28,8",
        "",
    ),
    "ERPNext report": (
        "Date,Sales Order,Status,Item Code,Qty,Delivered Qty,Qty to Deliver,Amount,Delivery Date\n"
        "01-03-2027,SO-1,To Deliver and Bill,bowl,9,4,5,90,10-03-2027\n"
        "01-03-2027,SO-2,To Deliver,chuck,2,0,2,9,19-03-2027\n"
        "02-03-2027,SO-3,To Bill,bowl,7,7,0,70,11-03-2027\n02-03-2027,SO-4,To Deliver,bowl,8,0,8,80,28-03-2027\n"
        "Total,,,,26,11,15,249,",
        '"Date" could be',
    ),
    "ERPNext export": (
        "ID,Date,Delivery Date,Status,Item Code (Items),Delivery Date (Items),Quantity (Items),UOM (Items),"
        "Qty as per Stock UOM (Items),Delivered Qty (Items)\n"
        "SO-1,2027-03-01,2027-03-28,To Deliver,bowl,2027-03-10,5,Nos,5,0\n,,,,chuck,2027-03-19,2,Nos,2,0\n"
        ",,,,bowl,,3,Set,12,1\nSO-2,2027-03-01,2027-03-10,Cancelled,bowl,2027-03-10,5,Nos,5,0\n"
        ",,,,gear,2027-03-10,1,Nos,1,0",
        '2 "Cancelled"',
    ),
    "Odoo orders": (
        "Order Reference,Order Date,Delivery Date,Status,Order Lines/Product,Order Lines/Quantity,"
        "Order Lines/Delivery Quantity\n"
        "S1,2027-03-01 08:00:00,2027-03-10 09:00:00,Sales Order,,0.00,0.00\n,,,,[bowl] Steel bowl,6.00,1.00\n"
        ",,,,Freight,1.00,0.00\nS2,2027-03-01 08:00:00,2027-03-19 23:30:00,Sales Order,[chuck] Chuck,2.00,0.00\n"
        "S3,2027-03-02 08:00:00,,Quotation,[gear] Gear,9.00,0.00\n,,,,[axle] Axle,9.00,0.00\n"
        "S4,2027-03-02 08:00:00,2027-03-28 10:00:00,Sales Order,[bowl] Steel bowl,8.00,0.00\n,,,,[gear] Gear,1.00,3.00",
        '"Freight"',
    ),
    "Odoo technical names": (
        "id,commitment_date,expected_date,state,order_line/product_id,order_line/product_uom_qty,"
        "order_line/qty_delivered\n"
        "a,2027-03-10,2027-03-10,sale,bowl,5,0\nb,,2027-03-19,done,chuck,2,0\nc,2027-03-28,2027-03-28,sale,bowl,6,0\n"
        ",,,,bowl,2,0\nd,2027-03-28,2027-03-28,cancel,bowl,6,0\n,,,,gear,6,0",
        "status",
    ),
    "Odoo grouped": (
        "Order Reference,Product,Delivery Date,Quantity\nAcme (2),,,7\nS1,bowl,2027-03-10,5\nS1,chuck,2027-03-19,2\n"
        "Bolt Ltd (1),,,8\nS2,bowl,2027-03-28,8",
        "",
    ),
    "Business Central": (
        "Document Type,Document No.,Type,No.,Description,Quantity,Qty. to Ship,Unit of Measure Code,Shipment Date,"
        "Outstanding Quantity\nOrder,1,Item,bowl,Bowl,9,0,PCS,3/10/2027,5\nOrder,1,,,Call first,0,0,,,0\n"
        "Order,1,G/L Account,gear,Freight,1,1,,3/10/2027,1\nOrder,2,Item,chuck,Chuck,2,2,PCS,3/19/2027,2\n"
        "Quote,3,Item,gear,Gear,4,4,PCS,3/19/2027,4\nOrder,4,Item,bowl,Bowl,8,1,PCS,3/28/2027,8",
        '"Quote"',
    ),
    "SAP": (
        "Open orders\n" + "-" * 70 + "\n|Sales Doc.|Item|Doc. Date |Material|Deliv.date|Order Qty|Open qty|SU|\n"
        "|"
        + "-"
        * 68
        + "|\n|4001|10|01.03.2027|bowl    |10.03.2027|   9|   5|PC|\n|4001|20|01.03.2027|chuck|19.03.2027|2|2|PC|\n"
        "|*   |  |          |     |          |11|7|PC|\n" + "-" * 70 + "\n08.03.2027  List display  2\n"
        "|Sales Doc.|Item|Doc. Date |Material|Deliv.date|Order Qty|Open qty|SU|\n"
        "|4002|10|02.03.2027|bowl|28.03.2027|8|8|PC|\n" + "-" * 70,
        '"Order Qty" could be',
    ),
    "SAP rejections": (
        "Sales Document,Material,Delivery Date,Order Quantity,Reason for Rejection,Overall Status\n"
        "1,gear,10.03.2027,3,02,A\n1,bowl,10.03.2027,5,,A\n2,chuck,19.03.2027,2,,B\n3,bowl,28.03.2027,8,,A\n"
        "4,axle,28.03.2027,8,,C",
        '1 "02"',
    ),
    "InvenTree": (
        "ID,Order,Part,Part Name,Quantity,Shipped,Target Date\n1,SO-1,17,bowl,6,1,2027-03-10\n"
        "2,SO-1,18,chuck,2,0,2027-03-19\n"
        "3,SO-2,17,bowl,8,0,2027-03-28",
        "",
    ),
    "frePPLe": (
        "name,item,location,due,quantity,status\nd1,bowl,shop,2027-03-10 00:00:00,5,open\n"
        "d2,chuck,shop,2027-03-19 00:00:00,2,open\n"
        "d3,bowl,shop,2027-03-28 00:00:00,8,open\nd4,bowl,shop,2026-01-05 00:00:00,8,closed",
        '1 "closed"',
    ),
    "overdue and distant": (
        "part,date,qty\nbowl,2026-11-02,2\nbowl,2027-03-10,3\nchuck,2027-03-19,2\nbowl,2027-03-28,8\n"
        "gear,2027-03-29,1\n"
        "gear,2028-01-04,4",
        "2 lines for a quantity of 5 (2027-03-29 to 2028-01-04) are due after",
    ),
    "year first": ("part,due,qty\n" + LINES.replace("2027", "27"), ""),
    "under item headings": (
        "Order,Due,Qty\nItem: bowl\n1,2027-03-10,5\n2,2027-03-28,8\nTotal,,13\nItem: chuck\n3,2027-03-19,2",
        "",
    ),
    "under names": ("Item,Due date,Qty\nbowl,,\n,2027-03-10,5\n,2027-03-28,8\n,,13\nchuck,,\n,2027-03-19,2", ""),
    "under dates": ("Item,Qty\n2027-W10\nbowl,5\n2027-W11\nchuck,2\n2027-W12\nbowl,8", ""),
    "under customers": (
        "Item,Due date,Qty\nCustomer: Acme\nbowl,2027-03-10,5\nCustomer: Bolt\nchuck,2027-03-19,2\nbowl,2027-03-28,8",
        "",
    ),
    "under order rows": (
        "Order,Due date,Status,Item,Qty\n1,2027-03-10,Open,,\n,,,bowl,5\n2,2027-03-10,Closed,,\n,,,gear,5\n"
        "3,2027-03-19,Open,,\n,,,chuck,2\n4,2027-03-28,Open,,\n,,,bowl,3\n,,,bowl,5",
        '1 "Closed"',
    ),
    "ruled columns": (
        "Item   Due date    Open qty\n------ ----------- --------\nbowl   2027-03-10         5\n"
        "chuck  2027-03-19         2\n"
        "bowl   2027-03-28         8\n\n(3 rows affected)",
        "",
    ),
    "one rule": (
        "Open orders, March\n\nItem     Due date      Qty\n==========================\nbowl     10 Mar 2027     5\n"
        "chuck    19 Mar 2027     2\nbowl     28 Mar 2027     8",
        "",
    ),
    "boxed": (
        "+--+--+--+\n| part | due | qty |\n+--+--+--+\n| "
        + LINES.replace(",", " | ").replace("\n", " |\n| ")
        + " |\n+--+--+--+",
        "",
    ),
    "other words": (
        "OrderNum,OrderDate,PartNum,OrderQty,Qty Despatched,Row Delivery Date,OpenLine\n"
        "1,2027-01-04,bowl,6,1,2027-03-10,True\n"
        "1,2027-01-04,chuck,2,0,2027-03-19,True\n2,2027-01-04,bowl,8,0,2027-03-28,True\n"
        "3,2027-01-04,gear,8,0,2027-03-28,False",
        '1 "False"',
    ),
    "an unknown date": ("part,date,qty,Dock date\n" + beside(LINES, *["2027-04-01"] * 3), '"Dock date" could be'),
    "an unknown quantity": ("part,date,qty,Qty picked\n" + beside(LINES, 1, 0, 8), '"Qty picked" could be'),
    "sums above": ("Item,Due,Qty\nbowl,,13\n,2027-03-10,5\n,2027-03-28,8\nchuck,,2\n,2027-03-19,2", ""),
    "three decimals": ("|Item|Due|Qty|\n|" + LINES.replace(",", "|").replace("\n", ",000|\n|") + ",000|", "not 5000"),
    "past due": ("part,Overdue,2027-W10,2027-W11,2027-W12\nbowl,2,3,0,8\nchuck,0,0,2,0", "past due"),
    "periods down": (
        "Forecast\nWeek,bowl,chuck,Total,Note\n2027-W10,5,,5,x\n2027-W11,0,2,2,\n2027-W12,8,0,8,\nTotal,13,2,15,",
        "",
    ),
    "wide under headings": ("part,2027-W10,2027-W11,2027-W12\nKitchen,,,\nbowl,5,0,8\nTools,,,\nchuck,0,2,0", ""),
    "only drafts": ("part,period,qty,status\nbowl,W10,5,draft\nchuck,W11,2,draft\nbowl,W12,8,draft", "are counted"),
    "forecast by week": ("part,week,quantity,open\nbowl,W10,5,90\nchuck,W11,2,90\nbowl,W12,8,85", '"open" could be'),
    "units of a company": ("part,week,quantity,unit\nbowl,W10,5,North\nchuck,W11,2,North\nbowl,W12,8,South", ""),
}


SALES = (
    "Item,Delivery Date,Qty,Delivered Qty,Status\nbowl,2027-02-16,4,4,Completed\nbowl,2027-02-21,2,0,Closed\n"
    "bowl,2027-02-22,9,0,Cancelled\nchuck,2027-03-07,3,1,To Deliver\nchuck,2027-03-02,-1,0,Completed\n"
    "whisk,2020-01-01,1,1,Completed\nbowl,2027-03-08,5,0,To Deliver"
)


STOCK = [
    (
        "Stock Balance",
        "Item,Warehouse,Opening Qty,In Qty,Balance Qty\nbowl,A,1,4,5\nbowl,B,0,2,2\ngear,A,9,0,1",
        "",
    ),
    (
        "Quants (stock.quant)",
        "Location,Product,Quantity,Available Quantity\nWH/Stock,[bowl] Bowl,7,2\n"
        "Partners/Customers,[bowl] Bowl,40,40\n"
        "Virtual Locations/Scrap,[gear] Gear,3,3\nWH/Stock,[gear] Gear,1,1",
        '"Available Quantity" could be',
    ),
    (
        "Inventory",
        "Material,Storage Location,Unrestricted,Blocked\nbowl,1,8,2\nbowl,2,-1,0\ngear,1,1,0\nink,1,5,0",
        '"ink"',
    ),
    ("Bin Contents", "Bin Code,Item No.,Quantity (Base)\nA,bowl,7\nB,gear,1", ""),
    ("buffers", "item,location,onhand\nbowl,shop,7\ngear,shop,1", ""),
    ("stock", "Part Name,Quantity,Status\nbowl,7,OK\nbowl,2,Destroyed\ngear,1,OK", '"Destroyed"'),
    ("stock", "Warehouse,Qty\nbowl\nMain,5\nAnnex,2\ngear\nMain,1", ""),
]
