"""The site, keeping links out of obstacles, and gaps in the streets."""

import json
import math
import random
from dataclasses import replace
from itertools import combinations

import networkx as nx
import pytest
import shapely

from netdesigner import Link, Network, Node
from netdesigner.diagnostics.problems import find_problems
from netdesigner.editing.candidates import connect
from netdesigner.editing.street_gaps import close_gap, street_gaps
from netdesigner.formats.native import format_dossier, parse_dossier
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.detours import Obstacles
from netdesigner.model.geo.site import SITE_KEY, Obstacle, Site, polygons


def ring(x, y, width, height):
    return (x, y), (x + width, y), (x + width, y + height), (x, y + height), (x, y)


POND = Obstacle("<pond>", (ring(40, -10, 20, 40),))
SITE = Site(((ring(0, 0, 9, 9), ring(3, 3, 2, 2)),), (((0, 0), (9, 1)),), (POND,))
ACROSS = Network(
    [Node("s", 0, 0, source=True), Node("a", 100, 0, demand=1)],
    [Link("L", "s", "a", 200)],
    site=SITE,
)


def test_the_site_is_saved_and_bears_on_no_design():
    data = format_dossier(Dossier(ACROSS))
    assert (json.loads(data)["version"], parse_dossier(data, pytest.fail).network) == (1, ACROSS)
    assert ACROSS.fingerprint == replace(ACROSS, site=Site()).fingerprint
    assert Network.from_networkx(ACROSS.to_networkx()).site == SITE


def test_a_damaged_site_is_named_and_kept():
    record, said = json.loads(format_dossier(Dossier(ACROSS))), []
    record[SITE_KEY]["obstacles"][0]["rings"] = [[[0, 0]]]
    dossier = parse_dossier(json.dumps(record).encode(), said.append)
    assert "obstacle 1: rings must be" in said[0] and not dossier.network.site
    assert json.loads(format_dossier(dossier)) == record


def test_a_courtyard_is_no_part_of_a_footprint():
    assert (SITE.footprint_at((1, 1)).area, SITE.footprint_at((4, 4))) == (77, None)


def test_a_link_through_an_obstacle_is_a_problem_that_can_be_mended():
    (problem,) = find_problems(ACROSS)
    assert (problem.links, problem.blocking) == (("L",), False)
    around, forbidden = (each.edit(ACROSS, each.subject) for each in problem.remedies)
    assert around.links[0].length == pytest.approx(2 * (20 + 2 * math.hypot(40, 10)), abs=0.1)
    assert (find_problems(around), forbidden.links[0].status) == ([], "forbidden")
    assert not find_problems(replace(ACROSS, links=[replace(ACROSS.links[0], status="existing")]))


def test_a_node_inside_an_obstacle_gets_no_candidate():
    network = replace(ACROSS, nodes=[*ACROSS.nodes, Node("in", 50, 5)], links=())
    assert [(link.start, link.end) for link in connect(network, "complete")] == [("s", "a")]


@pytest.mark.parametrize("seed", range(25))
def test_a_way_round_is_as_short_as_in_the_whole_visibility_graph(seed):
    chance = random.Random(seed)
    areas = [
        (ring(*(chance.uniform(5, 75) for _ in "xy"), *(chance.uniform(3, 22) for _ in "xy")),)
        for _ in range(7)
    ]
    whole, start, end = shapely.union_all(polygons(areas)), (0, chance.uniform(0, 99)), (99, 50)
    graph, core = nx.Graph(), whole.buffer(-1e-7)
    for a, b in combinations([start, end, *map(tuple, shapely.get_coordinates(whole))], 2):
        if not core.intersects(shapely.LineString([a, b])):
            graph.add_edge(a, b, weight=math.dist(a, b))
    way = shapely.LineString(Obstacles(polygons(areas)).way(start, end))
    assert not way.intersects(core)
    assert way.length == pytest.approx(nx.dijkstra_path_length(graph, start, end), abs=0.05)


def test_a_way_goes_round_a_shore_of_thousands_of_points():
    lake = shapely.Point(50, 0).buffer(30, quad_segs=2000)
    way = shapely.LineString(
        Obstacles(polygons([(tuple(lake.exterior.coords),)])).way((0, 0), (100, 0))
    )
    assert not way.intersects(lake) and way.length == pytest.approx(
        80 + 60 * math.asin(0.6), rel=0.01
    )


def streets(crs, place):
    """Three pieces: the source's, an empty one 30 m from its middle, and one 8 m beyond that."""
    spots = {"s": (0, 0), "a": (100, 0), "b": (50, 30), "c": (50, 60), "d": (50, 68), "e": (50, 99)}
    nodes = [
        Node(n, *place(*at), source=n == "s", demand=float(n == "e")) for n, at in spots.items()
    ]
    links = [Link("1", "s", "a", 100), Link("2", "b", "c", 30), Link("3", "d", "e", 31)]
    return Network(nodes, links, crs=crs)


@pytest.mark.parametrize(
    ("crs", "place"),
    [
        ("EPSG:25832", lambda x, y: (500_000 + x, 5_600_000 + y)),
        ("EPSG:4326", lambda x, y: (9 + x / 71_696, 50 + y / 111_229)),
    ],
)
def test_the_gaps_on_the_way_to_a_consumer_are_found_and_closed(crs, place):
    network = streets(crs, place)
    assert [(round(gap.size, 1), gap.consumers) for gap in street_gaps(network)] == [
        (8, 1),
        (30, 1),
    ]
    while gaps := street_gaps(network):
        network = close_gap(network, gaps[0])
    lengths = sorted(round(link.length, 1) for link in network.links)
    assert (lengths, find_problems(network)) == ([8, 30, 30, 31, 50, 50], [])


def test_a_diagram_has_no_gaps():
    assert street_gaps(streets(None, lambda x, y: (x, y))) == []
