from dataclasses import replace
from itertools import combinations

import pytest

from netdesigner import InputError, Link, Network, Node
from netdesigner.editing import generators
from netdesigner.editing.candidates import RULES, connect
from netdesigner.model.geo.geometry import distance


def points(*places, crs=None):
    return Network([Node("abcdefgh"[at], *place) for at, place in enumerate(places)], crs=crs)


def pairs(links):
    return sorted(link.start + link.end for link in links)


def test_delaunay_takes_the_short_diagonal():
    links = connect(points((-2, 0), (2, 0), (0, 1), (0, -1)), "delaunay")
    assert pairs(links) == ["ac", "ad", "bc", "bd", "cd"]


def test_delaunay_in_degrees_goes_by_ground_distance():
    network = points((-0.015, 60), (0.015, 60), (0, 60.01), (0, 59.99), crs="EPSG:4326")
    assert pairs(connect(network, "delaunay")) == ["ab", "ac", "ad", "bc", "bd"]


@pytest.mark.parametrize(
    ("places", "expected"),
    [
        ([(0, 0), (2, 2), (1, 1)], ["ac", "bc"]),
        ([(0, 0), (0, 0), (0, 0)], ["ab", "ac"]),
        ([(0, 0), (1, 0), (0, 1), (0, 1)], ["ab", "ac", "bc", "cd"]),
        ([(0, 0)], []),
    ],
)
def test_delaunay_joins_collinear_and_coincident_points(places, expected):
    assert pairs(connect(points(*places), "delaunay")) == expected


@pytest.mark.parametrize(("crs", "radius"), [(None, 4), ("EPSG:4326", 300_000)])
def test_nearest_and_radius_agree_with_measuring_every_pair(crs, radius):
    nodes = [Node(n.id, n.x / 50, 45 + n.y / 50) for n in generators.geometric(30).nodes]
    network = Network(nodes, crs=crs)
    far = {
        frozenset((a.id, b.id)): distance(a.position, b.position, crs)
        for a, b in combinations(nodes, 2)
    }

    def found(rule, **settings):
        return {frozenset((link.start, link.end)) for link in connect(network, rule, **settings)}

    assert found("radius", radius=radius) == {pair for pair in far if far[pair] <= radius}
    nearest = (sorted((p for p in far if node.id in p), key=far.get)[:2] for node in nodes)
    assert found("nearest", k=2) == {pair for two in nearest for pair in two}


@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "sources"])
def test_no_pair_is_doubled_and_no_id_repeated(rule):
    network = replace(points((0, 0), (1, 0), (0, 1)), links=[Link("L2", "b", "a", 9)])
    links = connect(network, rule, radius=5, length_rule="manhattan")
    assert [(link.id, link.length) for link in links] == [("L3", 1), ("L4", 2)]


@pytest.mark.parametrize("rule", ["complete", "radius", "nearest"])
def test_too_many_links_are_refused(rule):
    network = Network([Node(str(at), at, 0) for at in range(3000)])
    with pytest.raises(InputError, match="past the limit of 1,000,000 links"):
        connect(network, rule, radius=1e9, k=3000)


def test_a_node_without_a_position_is_named():
    with pytest.raises(InputError, match="node 'b'"):
        connect(Network([Node("a", 0, 0), Node("b")]), "complete")
