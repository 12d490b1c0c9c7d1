"""What the report and the other exports say of diversity."""

import csv
import json
from dataclasses import replace

import openpyxl
import pytest

import netdesigner
from tests.engineering.projects import street

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
FLOW = 147 * (0.07 + 0.93 * 7**-0.75)


def thickest(network):
    return netdesigner.evaluate(network, dict.fromkeys(network.link_index, "NAYY 4x240"))


@pytest.fixture
def export(tmp_path, qapp):
    def write(name, network=None):
        network = network or street()
        netdesigner.export(network, tmp_path / name, thickest(network))
        return tmp_path / name

    return write


def test_the_report_names_the_curve_and_both_sizes_of_the_plant(export):
    page = export("a.html").read_text("utf-8")
    assert "by Kerber: the sources must give 42.06 kW" in page
    assert "it would be 147 kW" in page
    assert "diversity between loads" not in page
    plain = export("b.html", replace(street(), diversity=None)).read_text("utf-8")
    assert "diversity between loads" in plain
    assert "own peaks" in plain
    assert "Sum of peaks" not in plain


def test_tables_have_the_design_flow_beside_the_sum_and_the_customers(export):
    first = next(csv.DictReader(export("a.csv").read_text("utf-8-sig").splitlines()))
    figures = [float(first[key]) for key in ("flow", "peak_sum", "customers_served")]
    assert figures == pytest.approx([FLOW, 147, 7])
    book = openpyxl.load_workbook(export("a.xlsx"))
    source = dict(zip(*book["Sources"].values, strict=True))
    assert (source["Customers"], source["Sum of peaks (kW)"]) == (7, 147)
    *_, total = book["Schedule"].values
    assert dict(zip(next(book["Schedule"].values), total, strict=True))["Customers"] == 7
    assert "peak_sum" not in export("b.csv", replace(street(), diversity=None)).read_text()


@pytest.mark.parametrize("extension", ["geojson", "gpkg", "graphml", "xlsx"])
def test_an_export_reads_back_with_its_curve_and_own_columns(export, extension):
    own = {"demand": 1, "customers": 2, "peak_sum": 3, "customers_served": 4}
    network = street()
    links = [replace(link, extra=own) for link in network.links]
    network = replace(network, links=links, crs="EPSG:3857")
    again = netdesigner.import_network(export(f"a.{extension}", network))
    assert [dict(link.extra) for link in again.links] == [own] * 5
    assert [(n.customers, dict(n.extra)) for n in again.nodes] == [
        (n.customers, {}) for n in network.nodes
    ]
    assert again.diversity == network.diversity


def test_pandapower_loads_are_scaled_to_the_design_flow_of_their_source(tmp_path):
    network, path = street(), tmp_path / "a.pandapower.json"
    with pytest.warns(UserWarning, match="cannot give every line its own design flow"):
        netdesigner.export(network, path, thickest(network))
    table = json.loads(json.loads(path.read_text())["_object"]["load"]["_object"])
    loads = [dict(zip(table["columns"], row, strict=True)) for row in table["data"]]
    assert sum(1000 * load["p_mw"] * load["scaling"] for load in loads) == pytest.approx(FLOW)
