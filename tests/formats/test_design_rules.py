"""The design rules through every export, and from imported columns."""

import csv
import json
from dataclasses import replace
from functools import cache

import ezdxf
import networkx as nx
import openpyxl
import pytest

from netdesigner import Link, Network, Node, import_network, solve
from netdesigner.editing.edits import change
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.dossier import Dossier
from netdesigner.reports.registry import export
from tests.exported import words_in
from tests.formats import samples
from tests.ruled import hamlet, solved_hamlet

LINKS = "from,to,length\nplant,a,5\na,b,5\n"


@cache
def paying_hamlet():
    """The school pays 20 too, so there is a profit: 50 less the 21.5 that is paid."""
    network = change(hamlet(), "nodes", {"school": {"revenue": 20}})
    return Dossier(network, solve(network))


@pytest.fixture
def exported(tmp_path):
    def exported(extension, dossier=None, **options):
        export(
            dossier or paying_hamlet(),
            path := tmp_path / f"out{extension}",
            ExportOptions(**options),
        )
        return path

    return exported


def test_the_result_has_the_new_parts(exported):
    result = json.loads(exported(".json").read_text())
    parts = {"install": 15, "transport": 0, "congestion": 0, "sources": 6.5, "forgone": 1}
    assert result["cost"] == {"total": 22.5} | parts
    assert result["unserved"] == ["hut"]
    assert {link["to"]: link["drop"] for link in result["links"]} == {
        "school": 3,
        "mill": 7,
        "pump": 7,
    }
    assert (result["service"]["customers_served"], result["service"]["profit"]) == (2, 28.5)


def test_csv_has_drops_and_says_what_it_leaves_out(exported):
    warnings = []
    rows = list(
        csv.DictReader(exported(".csv", warn=warnings.append).read_text("utf-8-sig").splitlines())
    )
    assert [(row["id"], row["drop"]) for row in rows] == [("A", "3"), ("B", "7"), ("E", "7")]
    assert (rows[0]["source_cost"], rows[0]["design_profit"]) == ("6.5", "28.5")
    assert "1 unserved customer and 1 unopened source" in warnings[0]


def test_a_workbook_has_the_sources_and_the_profit(exported):
    book = openpyxl.load_workbook(exported(".xlsx"))
    summary = {row[0]: row[1] for row in book["Summary"].values}
    assert (summary["Forgone cost"], summary["Profit"], summary["Worst drop"]) == (1, 28.5, 7)
    sources = [(row[0], row[1], row[2], row[-1]) for row in book["Sources"].values][1:]
    assert sources == [("west", True, 3, 6.5), ("east", False, 0, 0)]


def test_graphml_and_geojson_mark_what_is_left_out(exported):
    features = json.loads(exported(".geojson").read_text())["features"]
    points = {f["properties"]["id"]: f["properties"] for f in features}
    for nodes in (nx.read_graphml(exported(".graphml")).nodes, points):
        assert (nodes["hut"]["served"], nodes["hut"]["revenue"]) == (False, 1)
        assert (nodes["east"]["opened"], nodes["mill"]["drop"]) == (False, 7)


def test_a_drawing_has_layers_for_what_is_left_out(exported):
    space = ezdxf.readfile(exported(".dxf")).modelspace()
    centres = {circle.dxf.layer: tuple(circle.dxf.center)[:2] for circle in space.query("CIRCLE")}
    assert (centres["UNSERVED_NODES"], centres["UNOPENED_SOURCES"]) == ((4, 3), (12, 0))
    assert {"drop 7", "revenue 30"} <= {text.dxf.text for text in space.query("TEXT")}


@pytest.mark.usefixtures("qapp")
@pytest.mark.parametrize(
    "extension", [pytest.param(".pdf", marks=samples.needs("pdftotext")), ".html", ".svg"]
)
def test_pictures_and_reports_state_the_rules(exported, extension):
    words = words_in(exported(extension))
    expected = ["Worst drop 7", "Not served", "Not opened", "no crossings", "Profit", "28.5"]
    if extension != ".svg":
        expected += ["Forgone", "Customers not served hut", "Drop from west to mill"]
    assert [text for text in expected if text not in words] == []


@pytest.mark.parametrize("extension", [".xlsx", ".graphml", ".gpkg", ".geojson", ".netdesign"])
def test_an_export_reads_back_with_its_rules_and_own_data_apart(exported, extension):
    own = {"extra": {"revenue": "see contract", "drop": 3}}
    network = change(hamlet(), "nodes", {"mill": own})
    again = import_network(exported(extension, replace(solved_hamlet(), network=network)))
    assert again.same_problem(network)
    assert again.node("mill").extra == own["extra"]


@pytest.mark.parametrize("extension", [".xlsx", ".graphml", ".gpkg", ".geojson", ".netdesign"])
def test_own_data_of_version_1_does_not_come_back_as_a_rule(exported, extension):
    nodes = [Node("s", 0, 0, source=True), Node("a", 3, 4, demand=1, extra={"revenue": 9})]
    network = Network(nodes, [Link("L", "s", "a", 5, extra={"resistance": 2})])
    again = import_network(exported(extension, Dossier(network)))
    assert (again.version, again.node("a").extra) == (1, {"revenue": 9})
    assert again.link("L").extra == {"resistance": 2}


@pytest.mark.parametrize(
    "headers",
    [
        "id,source,demand,Revenue,Required,Max branches,Opening cost,Supply cost",
        "Name,Quelle,Last,Erlös,Pflicht,Max. Abgänge,Errichtungskosten,Erzeugungskosten",
    ],
)
def test_columns_become_rules_and_say_so(imported, headers):
    rows = "plant,yes,,,,2,100,3\na,,4,50,,,,\nb,,,,yes,0,,\n"
    done = imported({"nodes.csv": f"{headers}\n{rows}", "links.csv": LINKS})
    plant, a, b = done.network.nodes
    assert (plant.max_branches, plant.opening_cost, plant.supply_cost) == (2, 100, 3)
    assert (a.revenue, b.required, b.max_branches) == (50, True, 0)
    assert sum("is now a rule" in warning.text for warning in done.warnings) == 5


@pytest.mark.parametrize(
    ("header", "cell", "why"),
    [
        ("Revenue", "high", "high"),
        ("Revenue [EUR/a]", "5", "yearly"),
        ("Max branches", "1.5", "whole"),
    ],
)
def test_a_column_that_cannot_be_a_rule_stays_data(imported, header, cell, why):
    nodes = f"id,source,demand,{header}\nplant,yes,,\na,,4,{cell}\nb,,1,\n"
    done = imported({"nodes.csv": nodes, "links.csv": LINKS})
    assert done.network.version == 1
    assert header in done.network.node("a").extra
    assert any("is kept as data" in w.text and why in w.text for w in done.warnings)


def test_a_resistance_is_brought_to_the_unit_of_length(imported):
    links = "from,to,length [m],resistance [ohm/km]\nplant,a,500,0.4\n"
    done = imported({"nodes.csv": "id,source,demand\nplant,yes,\na,,4\n", "links.csv": links})
    assert done.network.links[0].resistance == pytest.approx(0.0004)
