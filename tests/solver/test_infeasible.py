"""An infeasible result names its cause and what to highlight."""

import pytest

from netdesigner import Link, LinkType, Network, Node, solve
from tests.support import FORMS

S, A, B = Node("s", source=True), Node("a", demand=3), Node("b", demand=4)


def link(name, **fields):
    return Link(name, name[0], name[1], 1, **fields)


CASES = {
    "island": (
        [S, A, B],
        [link("sa")],
        ["demand at node 'b'", "No link joins"],
        {"b"},
    ),
    "forbidden and one-way": (
        [S, A, B],
        [link("sa", status="forbidden"), link("ab"), link("bs", directed=True)],
        ["nodes 'a' and 'b'", "forbidden link 'sa'", "one-way link 'bs'"],
        {"a", "b", "sa", "bs"},
    ),
    "supply": (
        [Node("s", source=True, supply=5), A, B],
        [link("sa"), link("sb")],
        ["total demand of 7 is over the total supply of 5"],
        {"s"},
    ),
    "bottleneck": (
        [S, Node("j"), A, B],
        [link("sj"), link("ja", capacity=2), link("jb", capacity=4), link("ab")],
        ["links 'ja' and 'jb' can carry 6, against a demand of 7 at nodes 'a' and 'b'"],
        {"ja", "jb", "a", "b"},
    ),
    "a weak source behind a bottleneck": (
        [S, Node("t", source=True, supply=1), B],
        [link("sb", capacity=2), link("tb")],
        ["link 'sb' can carry 2 and source 't' can give 1, against a demand of 4"],
        {"sb", "t", "b"},
    ),
    "required loop": (
        [S, A, B],
        [link(name, status="required") for name in ("sa", "ab", "bs")],
        ["form a loop"],
        {"sa", "ab", "bs"},
    ),
    "required between sources": (
        [S, Node("t", source=True), A],
        [link("sa", status="required"), link("at", status="required")],
        ["join sources 's' and 't'"],
        {"sa", "at", "s", "t"},
    ),
    "required into a source": (
        [S, A],
        [link("sa"), link("as", status="required", directed=True)],
        ["would feed the source 's'"],
        {"as", "s"},
    ),
    "required against the flow": (
        [S, A, B],
        [link("sa"), link("ba", status="required", directed=True), link("ab")],
        ["No tree can hold the required link 'ba'"],
        {"ba"},
    ),
    "only the tree rule": (
        [S, Node("j"), B],
        [link("sb", capacity=2.5), link("sj"), link("jb", capacity=3)],
        ["smallest overload that allows a design is 1 in all", "'jb' carries 4, over its capacity"],
        {"jb"},
    ),
}


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize("case", CASES)
def test_the_cause_is_named_and_marked(case, form):
    nodes, links, phrases, marked = CASES[case]
    result = solve(Network(nodes, links), **form)
    record = result.to_dict()
    assert [record[key] for key in ("status", "stopped_by", "cost", "lower_bound", "gap")] == [
        "infeasible", None, None, None, None,
    ]  # fmt: skip
    for phrase in phrases:
        assert phrase in " ".join(record["reasons"])
    assert {name for fault in result.faults for name in fault.nodes + fault.links} == marked


def test_a_link_that_allows_no_type_is_named():
    network = Network([S, A], [link("sa", types=())], link_types=[LinkType("cable")])
    assert "No link type is allowed on link 'sa'" in solve(network).reasons[1]


def test_a_load_that_equals_its_capacity_fits_despite_rounding():
    nodes = [S, Node("a", demand=0.1), Node("b", demand=0.2)]
    assert solve(Network(nodes, [link("sa", capacity=0.3), link("ab")])).status == "optimal"
