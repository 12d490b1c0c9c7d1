"""Files written by other people's programs. The other tests here hold a small twin of each kind."""

import csv

import networkx as nx
import pytest

from netdesigner import InputError, import_network, solve
from netdesigner.formats.imports import import_files
from tests.support import SHARED, needs_shared

pytestmark = needs_shared
FOLDER = SHARED / "imports"


def files(pattern):
    return sorted(FOLDER.glob(pattern))


@pytest.mark.parametrize(
    ("pattern", "nodes", "links", "sources", "demand", "crs"),
    [
        ("geojson/dhnx_aggregation/*", 323, 333, 1, 4872, "EPSG:4647"),
        ("gis/leona/*.zip", 4, 3, 0, 0, "EPSG:4326"),
        ("graphml/osmnx_streets.graphml", 592, 823, 0, 0, "EPSG:4326"),
        ("graphml/zoo_Geant2012.graphml", 40, 61, 0, 0, "EPSG:4326"),
        ("graphml/yed_4node.graphml", 4, 3, 0, 0, None),
        ("graphml/yed_groups.graphml", 5, 4, 0, 0, None),
        ("graphml/cytoscape_4node.graphml", 4, 3, 0, 0, None),
        ("tables/dhnx_introduction/*", 21, 21, 2, 201, None),
        ("tables/destest/*.csv", 25, 24, 0, 1393.004, None),
        ("tables/networkplanner_leona/*LL.csv", 102, 0, 0, 26798, "EPSG:4326"),
        ("tables/networkplanner_leona/*XY.csv", 102, 0, 0, 26798, "EPSG:32628"),
        ("steiner/gene42.stp", 335, 456, 1, 42, None),
    ],
)
def test_counts(pattern, nodes, links, sources, demand, crs):
    network = import_network(files(pattern))
    assert (len(network.nodes), len(network.links), len(network.sources)) == (nodes, links, sources)
    assert (network.total_demand, network.crs) == (pytest.approx(demand), crs)


def test_the_heating_network_has_its_known_length_and_optimum():
    network = import_network(files("geojson/dhnx_aggregation/*")).with_costs(congestion=0.001)
    assert sum(link.length for link in network.links) == pytest.approx(6544.83, abs=0.01)
    assert solve(network, gap=1e-9).cost.total == pytest.approx(2441736.83, abs=0.01)


def test_every_building_of_the_town_hangs_from_its_streets():
    found = import_files(files("geojson/dhnx_heide/*"), sources=["w167223973"], default_demand=1)
    assert (found.network.total_demand, found.gaps) == (154, ())
    assert nx.is_connected(found.network.to_networkx())


def test_three_geopackages_make_one_town():
    found = import_files(files("gis/topotherm/*"))
    consumers = [node.demand for node in found.network.nodes if node.demand]
    assert (len(consumers), sum(consumers)) == (200, pytest.approx(2560.03, abs=0.01))
    assert (len(found.network.site.streets), len(found.network.sources), found.gaps) == (97, 1, ())


def test_a_shapefile_whose_lengths_are_in_km():
    network = import_network(files("gis/leona/*.shp"))
    assert sum(link.length for link in network.links) == pytest.approx(18_130, abs=1)


def test_the_workbook_asks_which_sheets():
    with pytest.raises(InputError, match="sheet="):
        import_network(files("tables/destest/*.xlsx"))
    sheets = ["32_Buildings_node_data", "Pipe_data_32_buildings"]
    network = import_network(files("tables/destest/*.xlsx"), layer=sheets)
    assert (len(network.nodes), len(network.links)) == (49, 48)


@pytest.mark.parametrize("name", ["b01", "se03", "gene42", "instance001"])
def test_steiner_problems_solve_to_their_optima(name):
    optima = dict(csv.reader((FOLDER / "steiner" / "optima.csv").read_text().splitlines()))
    assert solve(import_network(files(f"steiner/{name}.*"))).cost.total == float(optima[name])
