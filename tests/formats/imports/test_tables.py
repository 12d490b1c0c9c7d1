import io
import zipfile
from datetime import date

import openpyxl
import pytest

from netdesigner import InputError
from netdesigner.formats.imports.columns.fields import guess_columns
from netdesigner.model.base.size_limits import MAX_FILE_BYTES, MAX_LINKS, MAX_NODES

NODES = "Name,X,Y,Demand\nPlant,0,0,0\nSão João,1250.5,-3,1200\n7,3,4,2.5\n"
LINKS = "From,To,Length\nPlant,São João,1300.5\nPlant,7,\n"


def facts(network):
    return (
        [(n.id, n.x, n.y, n.demand) for n in network.nodes],
        [(k.start, k.end, k.length) for k in network.links],
    )


CLEAN = (
    [("Plant", 0, 0, 0), ("São João", 1250.5, -3, 1200), ("7", 3, 4, 2.5)],
    [("Plant", "São João", 1300.5), ("Plant", "7", 5)],
)


def continental(text):
    return text.replace(",", ";").replace(".", ",")


SAVINGS = {
    "clean": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16 with tabs": lambda text: text.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-le"),
    "Windows code page": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "old Mac line ends": lambda text: text.replace("\n", "\r"),
    "semicolons and decimal commas": continental,
    "thousands points": lambda text: (
        continental(text).replace("1200", "1.200").replace("1300", "1.300")
    ),
    "thousands commas": lambda text: text.replace("1200", '"1,200"').replace("1300.5", '"1,300.5"'),
    "thousands spaces": lambda text: text.replace("1200", "1\u202f200"),
    "separator line": lambda text: "sep=|\n" + text.replace(",", "|"),
    "capitals": lambda text: text.replace("Demand", "DEMAND").replace("From,To", "FROM,to"),
    "units in headers": lambda text: text.replace("Length", "Length (m)").replace("X,", "X [m],"),
    "units in a row": lambda text: text.replace("Demand\n", "Demand\n-,m,m,kW\n"),
    "units in cells": lambda text: text.replace("1300.5", "1300.5 m"),
    "title and blank rows": lambda text: "Survey, of 2024\n\n" + text.replace("\n", "\n,,\n"),
    "empty first column": lambda text: "," + text.replace("\n", "\n,"),
    "spaces": lambda text: text.replace(",", " , ").replace("São ", "São\u00a0"),
    "whole ids as decimals": lambda text: text.replace("7,", "7.0,"),
    "footnote": lambda text: text + "\nSource: our survey\n",
    "totals": lambda text: text + "Total,,9\n",
}


@pytest.mark.parametrize("saved", SAVINGS.values(), ids=SAVINGS)
def test_tables_read_the_same_however_they_were_saved(imported, saved):
    assert facts(imported({"a.csv": saved(NODES), "b.csv": saved(LINKS)}).network) == CLEAN


def test_a_guessed_encoding_is_said_and_can_be_chosen(imported):
    files = {"a.csv": "id,demand\nŁódź,1\n".encode("cp1250")}
    assert "--encoding" in imported(files).notes[0]
    assert imported(files, encoding="cp1250").network.nodes[0].id == "Łódź"


def test_one_stray_byte_does_not_garble_a_utf8_file(imported):
    network = imported(
        {"a.csv": NODES.encode() + "Müller,1,1,1\n".encode() + b"Caf\xe9,2,2,2"}
    ).network
    assert {"São João", "Müller", "Café"} <= network.node_index.keys()


@pytest.mark.parametrize("text", ['from,to,length\na,b,"1,234"\n', "from;to;length\na;b;1.234\n"])
def test_an_ambiguous_number_is_refused_until_the_mark_is_chosen(imported, text):
    with pytest.raises(InputError, match=r"a.csv: row 2: .* is ambiguous: .*--decimal"):
        imported({"a.csv": text})
    lengths = {
        imported({"a.csv": text}, decimal=m).network.links[0].length for m in ("point", "comma")
    }
    assert lengths == {1234, 1.234}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,length\na,b,long\n", "row 2: 'length' must be a number, not 'long'"),
        ("from,to,length\na,b,-1\n", "row 2: 'length' must not be negative"),
        ("from,to,length\na,b,1e999\n", "must be a finite number"),
        ("from,to,length\na,b,1\nb,c,\n", "row 3: 'length' is empty"),
        ("from,to,metres of pipe\na,b,1\n", "--column length=HEADER"),
        ("from,to,length\na,b,1,5\n", "row 2 has more cells"),
        ('from,to,length\n"a,b,1\nb,c,2\n', "row 2: a quote is opened and never closed"),
        ("from,to,length [m]\na,b,2 km\n", "'2 km' is in km"),
        ("from,to,length,status\na,b,1,existing\nb,c,1,requird\n", "row 3: 'status' must be"),
        ("id,x,demand\na,1,2\n", "no column is known for y"),
        ("a,b,5\nb,c,7\na,c,9\n", "needs a header row"),
        ("1,2,5\n2,3,7\n1,3,9\n", "needs a header row"),
        ("foo,bar\na,b\n", "not clear whether it lists nodes or links"),
        ("id,lat,lon\n" + "".join(f"n{i},54.123{i},9.1\n" for i in range(9)) + "z,541,9", "row 11"),
    ],
)
def test_a_fault_is_named_with_its_place(imported, text, message):
    with pytest.raises(InputError, match=f"a.csv: .*{message}"):
        imported({"a.csv": text})


def test_a_point_that_could_part_thousands_is_read_as_decimal_and_said(imported):
    found = imported({"a.tsv": "id\tdemand\na\t1.500\n"})
    assert found.network.total_demand == 1.5
    assert "'1.500' in 'demand' was read as 1.500" in found.notes[0]


def test_a_first_column_of_names_is_the_id_and_a_supply_makes_a_source(imported):
    network = imported({"a.csv": "Farm,supply,Electric demand 2030\nS,10,\nA,,4\n"}).network
    assert [(n.id, n.supply, n.demand) for n in network.nodes] == [("S", 10, 0), ("A", None, 4)]


def test_a_link_to_a_node_that_is_not_listed_is_refused(imported):
    with pytest.raises(InputError, match=r"b\.csv: row 4: unknown node 'Shop'"):
        imported({"a.csv": NODES, "b.csv": LINKS + "Plant,Shop,3\n"})


@pytest.mark.parametrize(
    ("role", "headers", "fields"),
    [
        ("nodes", ["Node", "X-Position [m]", "Y-Position [m]", "Peak power [kW]"], "id x y demand"),
        ("nodes", ["Village", "LONGITUDE", "Lat.", "load_kw", "is_source"], "id x y demand source"),
        ("nodes", ["NodeID", "Easting", "Northing", "Base demand"], "id x y demand"),
        ("links", ["Beginning Node", "Ending Node", "Length [m]"], "from to length"),
        ("links", ["from_bus", "to_bus", "length_km", "name"], "from to length id"),
        ("links", ["Source", "Target", "Weight"], "from to length"),
        ("links", ["Node1", "Node2", "Länge"], "from to length"),
    ],
)
def test_columns_are_guessed_from_their_headers(role, headers, fields):
    assert guess_columns(role, headers) == dict(zip(fields.split(), headers, strict=True))


def test_the_user_corrects_a_column_and_the_other_is_kept(imported):
    files = {"a.csv": "id,demand,Winter [kW]\na,1,8\n"}
    network = imported(files, columns=[("demand", "winter")]).network
    assert (network.total_demand, network.units.flow) == (8, "kW")
    assert network.nodes[0].extra == {"demand (imported)": "1"}
    with pytest.raises(InputError, match="no file has a column 'summer'"):
        imported(files, columns=[("demand", "summer")])


def test_lengths_are_brought_to_the_unit_of_the_positions(imported):
    nodes = "id,x [m],y [m]\na,0,0\nb,300,400\nc,0,400\n"
    network = imported({"a.csv": nodes, "b.csv": "from,to,length_km\na,b,0.6\na,c,\n"}).network
    assert ([link.length for link in network.links], network.units.length) == ([600, 400], "m")


@pytest.mark.parametrize(
    "text",
    [
        ",1,2,3\n1,0,5,7\n2,5,0,2.5\n3,7,2.5,0\n",
        "Distances\nfrom/to;1;2;3\n1;;5;7\n2;;;2,5\n3;;;\n",
        "0 5 7\n5 0 2.5\n7 2.5 0\n",
    ],
)
def test_a_distance_matrix_gives_one_link_a_pair(imported, text):
    network = imported({"a.txt": text}).network
    assert facts(network)[1] == [("1", "2", 5), ("1", "3", 7), ("2", "3", 2.5)]
    assert not any(link.directed for link in network.links)


def test_unequal_distances_become_one_way_links_and_zero_is_no_link(imported):
    found = imported({"a.csv": ",a,b,c\na,0,5,0\nb,6,0,1\nc,-,1,0\n"})
    links = [(k.start, k.end, k.directed) for k in found.network.links]
    assert links == [("a", "b", True), ("b", "a", True), ("b", "c", False)]
    assert "read as no link" in found.notes[0]


@pytest.mark.parametrize(
    ("header", "row", "limit"), [("from,to", "a,b", MAX_LINKS), ("x,y", "1,2", MAX_NODES)]
)
def test_a_table_past_a_limit_is_refused(imported, header, row, limit):
    with pytest.raises(InputError, match=f"more than {limit:,} rows, which is past the limit"):
        imported({"a.csv": header + f"\n{row}" * (limit + 1)})


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def repacked(data, change):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file, "w", 8, compresslevel=1) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return file.getvalue()


NODE_ROWS = [
    ["Our survey"],
    [],
    ["Name", "X", "Y", "Demand"],
    *map(list, CLEAN[0][:2]),
    [7.0, 3, 4, 2.5],
]
LINK_ROWS = [["From", "To", "Length"], ["Plant", "São João", "1300,5"], ["Plant", 7]]


def test_the_sheets_of_a_workbook_make_one_network(imported):
    found = imported({"a.xlsx": workbook(About=[["Made by us"]], N=NODE_ROWS, L=LINK_ROWS)})
    assert facts(found.network) == CLEAN
    assert any("above the header: 'Our survey'" in note for note in found.notes)


def test_a_workbook_of_several_networks_asks_which_sheets(imported):
    files = {"a.xlsx": workbook(Small=NODE_ROWS[:-1], Large=NODE_ROWS, Links=LINK_ROWS)}
    with pytest.raises(
        InputError, match=r"several networks.*--sheet.*'Small', 'Large' and 'Links'"
    ):
        imported(files)
    assert facts(imported(files, layers=["large", "Links"]).network) == CLEAN


def test_a_formula_gives_its_saved_value_and_is_refused_without_one(imported):
    data = workbook(N=[["id", "demand"], ["a", "=2*3"]])
    with pytest.raises(InputError, match=r"sheet 'N': row 2: .*formula has no saved value"):
        imported({"a.xlsx": data})
    saved = repacked(
        data, lambda xml: xml.replace(b"<v />", b"<v>6</v>").replace(b"<v></v>", b"<v>6</v>")
    )
    assert imported({"a.xlsx": saved}).network.total_demand == 6


def test_a_number_that_excel_made_a_date_is_refused(imported):
    with pytest.raises(InputError, match="made it a date"):
        imported({"a.xlsx": workbook(N=[["id", "demand"], ["a", date(2024, 5, 1)]])})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda xml: xml + b" " * MAX_FILE_BYTES, "unpacked, the workbook is past the limit"),
        (lambda xml: b'<!DOCTYPE a [<!ENTITY b "c">]>' + xml, "entities"),
        (lambda xml: b"<a>" * 65 + b"</a>" * 65, "limit of 64 levels"),
    ],
)
def test_a_workbook_is_held_to_the_limits(imported, change, message):
    with pytest.raises(InputError, match=message):
        imported({"a.xlsx": repacked(workbook(N=NODE_ROWS), change)})
