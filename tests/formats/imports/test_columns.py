"""Columns are known by their names in several languages, and by their values."""

import subprocess
import sys

import pytest

from netdesigner import InputError
from netdesigner.formats.imports.columns.fields import FIELDS, guess_columns
from netdesigner.formats.imports.columns.vocabulary import LANGUAGES
from tests.formats.imports.looks import demands, ends, total_length, warned
from tests.formats.imports.test_maps import collection, line
from tests.support import ROOT

NODES = "id,x,y,demand\nP,0,0,0\nA,3,4,2\nB,3,9,1\n"
NUMBERED = "id,x,y\n1,0,0\n2,3,4\n3,3,9\n4,9,9\n"


@pytest.mark.parametrize(
    "headers",
    [
        "Bezeichnung;Rechtswert;Hochwert;Wärmeleistung [kW]", "Nr.;Laenge;Breite;Heizlast",
        "Nom;Longitude;Latitude;Puissance souscrite", "Nœud;Abscisse;Ordonnée;Besoin de pointe",
        "Nombre;Longitud;Latitud;Demanda máxima", "Código;Coordenada X;Coordenada Y;Potencia (kW)",
        "Nó;Leste;Norte;Potência", "Nodo;Longitudine;Latitudine;Potenza di picco",
        "Naam;Lengtegraad;Breedtegraad;Aansluitvermogen", "Knoop;X-coördinaat;Y-coördinaat;Vraag",
    ],
)  # fmt: skip
def test_headers_of_nodes(headers):
    expected = zip(("id", "x", "y", "demand"), headers.split(";"), strict=True)
    assert guess_columns("nodes", headers.split(";")[::-1]) == dict(expected)


@pytest.mark.parametrize(
    "headers",
    [
        "Von Knoten;Nach Knoten;Trassenlänge (m);Kapazität",
        "Startknoten;Endknoten;Laenge;Kapazitaet",
        "Nœud de départ;Nœud d'arrivée;Longueur;Capacité", "De;À;Longueur du tronçon;Capacité",
        "Nodo inicial;Nodo final;Longitud;Capacidad",
        "Nó de origem;Nó de destino;Extensão;Capacidade",
        "Da;A;Lunghezza;Capacità", "Van knoop;Naar knoop;Lengte;Capaciteit",
    ],
)  # fmt: skip
def test_headers_of_links(headers):
    expected = zip(("from", "to", "length", "capacity"), headers.split(";"), strict=True)
    assert guess_columns("links", headers.split(";")[::-1]) == dict(expected)


def test_the_vocabulary_has_no_misspelt_list():
    fields = FIELDS | {"shared": (*FIELDS["links"], *FIELDS["nodes"])}
    for language in LANGUAGES.values():
        for section, lists in language.items():
            assert {*lists} <= {*(fields.get(section) or LANGUAGES["en"][section])}


def test_a_newly_declared_number_is_imported_by_its_name(tmp_path):
    (tmp_path / "a.csv").write_text("id,demand [kW],Peak shaving [MW]\na,1,2\n")
    script = """
import dataclasses, sys
from netdesigner.model import records
from netdesigner.model.base import fields

@dataclasses.dataclass(frozen=True, slots=True)
class Node(records.Node):
    peak_shaving: float = fields.declare("Shaving", "number", "", default=0.0, unit="flow")

records.Node = Node
from netdesigner import import_network
print(import_network(sys.argv[1]).nodes[0].peak_shaving)
"""
    command = [sys.executable, "-c", script, tmp_path / "a.csv"]
    assert subprocess.check_output(command, cwd=ROOT, text=True).strip() == "2000.0"


@pytest.mark.parametrize(
    ("name", "node", "position", "demand"),
    [
        ("headers_de", "A", (9.002, 50.002), 75),
        ("headers_fr", "École", (652100.5, 6862000.5), 120.5),
        ("dms", "S", (1.37878, 53.26481), 0),
    ],
)
def test_the_tables_of_the_troubles(trouble, name, node, position, demand):
    found = trouble(f"tables/{name}").network.node(node)
    assert (found.position, found.demand) == (pytest.approx(position, abs=1e-5), demand)


@pytest.mark.parametrize(
    ("x", "y"),
    [
        ("70°30′36″W", "33°15′S"), ("W 70 30 36", "S 33 15 00"), ("-70:30:36", "-33:15"),
        ("70° 30,6' W", "33,25 S"), ("70d30m36sW", "33º15'0''S"), ("70.51°W", "-33.25°"),
    ],
)  # fmt: skip
def test_minutes_and_seconds_are_degrees_under_any_header(imported, x, y):
    network = imported({"a.csv": f"id;x;y\na;{x};{y}\n"}).network
    assert (network.nodes[0].position, network.crs) == (
        pytest.approx((-70.51, -33.25)),
        "EPSG:4326",
    )


@pytest.mark.parametrize(
    ("x", "message"),
    [("53°15'N", "swapped"), ("9°10'O", "Ost or Ouest"), ("9°75'E", "must be a number")],
)
def test_a_doubtful_angle_is_refused(imported, x, message):
    with pytest.raises(InputError, match=f"row 2: .*{message}"):
        imported({"a.csv": f"id;lon;lat\na;{x};50\n"})


def test_under_a_german_header_o_is_east(imported):
    assert imported({"a.csv": "Breite;Länge\n50°30'N;9°30'O\n"}).network.nodes[0].x == 9.5


@pytest.mark.parametrize("corner", ["", "Unnamed: 0", '""'])
def test_the_index_of_pandas_is_what_links_refer_to(imported, corner):
    files = {"n.csv": f"{corner},x,y\n0,0,0\n1,5,0\n", "l.csv": f"{corner},from,to\n0,0,1\n"}
    found = imported(files)
    assert (ends(found), total_length(found)) == ([("0", "1")], 5)


@pytest.mark.parametrize(
    "header",
    [
        "Name,Position,,Demand\n,X,Y,Peak [kW]",
        ",Coordinates,Coordinates,Load [kW]\nid,x,y,winter",
        "Survey of 2024\nName,Lage,,Leistung\n,Rechtswert,Hochwert,\n,m,m,kW",
        ",,,Power (kW)\nid,x,y,demand",
    ],
)
def test_a_header_of_two_rows(imported, header):
    network = imported({"a.csv": header + "\na,0,0,0\nb,10,20,5\n"}).network
    assert [(n.id, n.y, n.demand) for n in network.nodes] == [("a", 0, 0), ("b", 20, 5)]
    assert network.units.flow == "kW"


def test_merged_headers_in_workbooks(trouble):
    assert trouble("workbooks/merged_header.xlsx").network.node("c").position == (10, 10)
    found = trouble("workbooks/merged_header_links.xlsx")
    assert (ends(found), found.network.units.length) == ([("a", "b"), ("b", "c")], "km")


def test_a_first_row_of_text_is_not_taken_into_the_header(imported):
    found = imported({"a.csv": "id,role,demand\nP,source,\nA,load,5\nB,load,6\n"})
    assert list(found.network.node_index) == ["P", "A", "B"]


@pytest.mark.parametrize(
    "links",
    [
        "source,node_a,node_b\nGIS,P,A\nsurvey,A,B\n",
        "mistä,mihin\nP,A\nA,B\n",
        "tag,one,other,length\nk1,P,A,5\nk2,A,B,5\n",
        "source,destination,p,q\nsurvey,North,P,A\nsurvey,South,A,B\n",
    ],
)
def test_two_columns_of_ids_are_link_ends(imported, links):
    assert ends(imported({"n.csv": NODES, "l.csv": links})) == [("P", "A"), ("A", "B")]


def test_numbers_as_link_ends_are_named_as_a_guess(imported):
    found = imported({"n.csv": NUMBERED, "l.csv": "id,hv,lv,length\n1,1,2,5\n2,2,3,5\n3,3,4,6\n"})
    assert ends(found) == [("1", "2"), ("2", "3"), ("3", "4")]
    assert warned(found, "'hv' and 'lv' hold ids of nodes")


@pytest.mark.parametrize(
    "table",
    [
        "node,floors\n1,2\n2,3\n3,1\n",
        "bus,p_kw,phases\n1,5,3\n2,5,1\n",
        "bus,p,start,end\n2,5,May,June\n",
    ],
)
def test_other_columns_that_match_ids_by_chance_are_not(imported, table):
    network = imported({"n.csv": NUMBERED, "t.csv": table}).network
    assert (len(network.nodes), network.links) == (4, ())


def test_numbers_on_lines_are_their_ends_only_where_those_nodes_are(imported):
    streets = line((0, 0), (100, 0), m=2, n=1), line((100, 0), (100, 100), m=1, n=3)

    def first_link(*spots):
        points = (("Point", spot, {"id": at}) for at, spot in enumerate(spots, 1))
        return ends(imported({"a.geojson": collection(*streets, *points)}))[0]

    assert first_link((100, 1), (0, 1), (100, 99)) == ("2", "1")
    assert first_link((10, 5), (20, 5), (30, 5)) == ("J1", "J2")


def test_osm_tags_are_not_link_ends(trouble):
    assert total_length(trouble("maps/osm_source_destination")) == pytest.approx(2020)


def test_lines_keep_the_names_of_their_ends_only_if_those_stay_in_place(imported):
    def nodes(*names):
        courses = ((0, 0), (100, 0)), ((100, 0), (100, 50)), ((300, 0), (400, 0))
        lines = (line(*c, start=a, end=b) for c, (a, b) in zip(courses, names, strict=True))
        return list(imported({"a.geojson": collection(*lines)}).network.node_index)

    assert nodes("ab", "bc", "de") == list("abcde")
    assert nodes("ab", "ac", "ae") == ["J1", "J2", "J3", "J4", "J5"]


def test_an_empty_value_as_programs_write_it_is_empty_and_named(imported):
    found = imported({"a.csv": "id,x,y,demand\na,0,0,NaN\nb,1,0,2\n"})
    assert (demands(found), warned(found, "'NaN' in 'demand' was read as empty")) == (
        {"b": 2},
        True,
    )
