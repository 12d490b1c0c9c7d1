from dataclasses import replace

import pytest

from netdesigner import Link, Node, solve
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.studies.designs import difference, own_design
from tests.enumeration import random_network
from tests.studies.networks import triangle


def test_flow_runs_away_from_the_source():
    design = own_design(triangle(), ["ab", "sb"])
    assert [(link.start, link.end, link.flow) for link in design.links] == [
        ("s", "b", 2),
        ("b", "a", 1),
    ]
    assert design.cost.total == 3.5


def test_the_difference_tells_added_removed_kept_and_reversed():
    before, after = (own_design(triangle(), ["ab", first]).choices for first in ("sa", "sb"))
    assert difference(before, after) == (("sb",), ("sa",), ("ab",), ("ab",))


@pytest.mark.parametrize("seed", range(25))
def test_the_optimums_links_price_to_the_optimum_whatever_the_types(seed):
    network = random_network(seed, real=True)
    if (result := solve(network, gap=0)).design is None:
        with pytest.raises(InvalidDesign):
            own_design(network, network.link_index)
    else:
        assert own_design(network, result.design.by_id).cost.total == pytest.approx(
            result.cost.total
        )


def changed(name, **values):
    links = [replace(link, **values) if link.id == name else link for link in triangle().links]
    return replace(triangle(), links=links)


def extended(nodes, *links):
    return replace(triangle(), nodes=[*triangle().nodes, *nodes], links=[*triangle().links, *links])


@pytest.mark.parametrize(
    ("network", "links", "message"),
    [
        (triangle(), "sa", "no source reaches node 'b'"),
        (triangle(), "sa ab sb", "a loop, along links 'ab', 'sa' and 'sb'"),
        (triangle(), "sa zz", "has no link 'zz'"),
        (triangle(capacity=1), "sa ab", "'sa' carries 2, over its capacity of 1"),
        (triangle(supply=1), "sa ab", "over its supply"),
        (changed("ab", directed=True), "sb ab", "cannot run from 'b' to 'a'"),
        (changed("ab", status="forbidden"), "sa ab", "is forbidden"),
        (changed("sb", status="required"), "sa ab", "leaves out the required link 'sb'"),
        (extended([Node("t", source=True)], Link("tb", "t", "b", 1)), "sa ab tb", "between the"),
        (extended([Node("x"), Node("y")], Link("xy", "x", "y", 1)), "sa ab xy", "link 'xy'"),
    ],
)
def test_an_invalid_design_is_told_why(network, links, message):
    with pytest.raises(InvalidDesign, match=message):
        own_design(network, links.split())
