"""What an infeasible result says about each design rule."""

from dataclasses import replace

import pytest

from netdesigner import Costs, InputError, Limits, Link, Network, Node, solve
from netdesigner.editing.edits import change
from tests.ruled import hamlet


def fork(**limits):
    """Two houses, which share a short main or else have a long link each."""
    nodes = [Node("s", source=True), Node("j"), Node("a", demand=1), Node("b", demand=1)]
    ways = ("s", "j", 2), ("j", "a", 1), ("j", "b", 1), ("s", "a", 6), ("s", "b", 4.5)
    links = [Link(start + end, start, end, length) for start, end, length in ways]
    return Network(nodes, links, Costs(resistance=1), limits=Limits(**limits))


def reasons(network):
    result = solve(network)
    assert result.status == "infeasible"
    return result.faults


def test_a_node_out_of_reach_is_named_with_its_least_drop():
    line = replace(fork(max_drop=4), links=fork().links[:3])
    (fault,) = reasons(line)
    assert fault.sentence == (
        "Node 'a' cannot be reached within the drop limit of 4: the least drop possible there is 5."
    )
    assert (fault.nodes, fault.links) == (("a",), ("sj", "ja"))


def test_nodes_that_are_each_in_reach_get_the_least_limit_for_all():
    heading, least = reasons(fork(max_drop=4))
    assert heading.sentence == "No design keeps to the drop limit."
    assert (
        least.sentence == "The least drop that is possible for the worst node is 4.5, at node 'b'."
    )
    assert solve(fork(max_drop=4.5)).status == "optimal"


def test_a_branch_limit_is_named_where_it_is_broken():
    star = replace(fork(), links=fork().links[:3])
    heading, place = reasons(change(star, "nodes", {"j": {"max_branches": 1}}))
    assert heading.sentence == "No design keeps to the limits on branches."
    assert "node 'j' is left by 2 links, over its limit of 1" in place.sentence
    assert (place.nodes, set(place.links)) == (("j",), {"ja", "jb"})


def test_links_that_would_have_to_cross_are_named():
    closed = {name: {"status": "forbidden"} for name in "BCE"}
    network = change(hamlet().with_limits(max_drop=None), "links", closed)
    heading, place = reasons(change(network, "nodes", {"mill": {"revenue": None}}))
    assert heading.sentence.startswith("No design keeps to the ban on crossings")
    assert set(place.links) == {"F", "G"}


def test_a_required_node_that_is_cut_off_is_named():
    fault, *_ = reasons(change(hamlet(), "links", {name: {"status": "forbidden"} for name in "EF"}))
    assert "pump" in fault.nodes
    assert "'pump'" in fault.sentence


def test_crossings_need_positions():
    with pytest.raises(InputError, match="no position for node 'hut'"):
        solve(change(hamlet(), "nodes", {"hut": {"x": None, "y": None}}))


def test_a_move_makes_the_design_stale_only_where_links_may_not_cross():
    for no_crossings in (True, False):
        network = hamlet().with_limits(no_crossings=no_crossings)
        moved = change(network, "nodes", {"hut": {"x": 4.0, "y": 2.0}})
        assert solve(network).belongs_to(moved) != no_crossings
