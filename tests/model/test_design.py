import pytest

from netdesigner import Costs, Link, LinkType, Network, Node
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.cost import Cost
from netdesigner.model.design import Choice
from netdesigner.model.pricing import price

NETWORK = Network(
    [Node("s", source=True, supply=9), Node("a", demand=1, transport=3), Node("b", demand=2)],
    [
        Link("sa", "s", "a", 2, status="existing"),
        Link("ab", "a", "b", 3, directed=True, congestion=2),
        Link("sb", "s", "b", 1, status="forbidden"),
        Link("twin", "s", "a", 1, types=["thin"]),
    ],
    Costs(install=5, congestion=1, congestion_per_length=True),
    link_types=[LinkType("thin", capacity=2), LinkType("thick", install=7, transport_factor=0.5)],
)
SA, AB = Choice("sa", "s", "a", "thick"), Choice("ab", "a", "b", "thin")


def test_rates_come_from_the_link_then_its_type_then_the_network():
    design = price(NETWORK, [AB, SA])
    assert [link.cost for link in design.links] == [Cost(0, 5, 18), Cost(15, 6, 24)]
    assert [link.id for link in design.path_to("b")] == ["sa", "ab"]
    assert (design.by_id["ab"].utilisation, design.supplied) == (1, {"s": 3})
    assert [row[:4] for row in design.materials(NETWORK)] == [
        ("thin", "new", 1, 3),
        ("thick", "kept", 1, 2),
    ]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ([SA], "no source reaches node 'b'"),
        ([SA, AB, Choice("twin", "s", "a", "thin")], "fed twice"),
        ([Choice("twin", "s", "a", "thin"), AB], "carries 3, over its capacity of 2"),
        ([Choice("twin", "s", "a", "thick"), AB], "cannot have the type"),
        ([SA, Choice("sb", "s", "b", "thin")], "forbidden"),
        ([Choice("ab", "s", "b", "thin")], "cannot run"),
        ([Choice("sa", "a", "s", "thin")], "feeds the source"),
    ],
)
def test_a_broken_rule_is_named(choices, message):
    with pytest.raises(InvalidDesign, match=message):
        price(NETWORK, choices)
