import pytest

from netdesigner import InputError, Link, LinkType, Network, Node
from netdesigner.editing import edits


def street(**link):
    bend = Link("s", "a", "b", 7, geometry=[(0, 0), (4, 0), (4, 3)], **link)
    return Network([Node("a", 0, 0, source=True), Node("b", 4, 3, demand=1)], [bend])


def test_a_bent_link_follows_one_end_and_keeps_its_bend():
    link = edits.change(street(length_rule="straight"), "nodes", {"b": {"x": 4, "y": 5}}).links[0]
    assert (link.geometry, link.length) == (((0, 0), (4, 0), (4, 5)), 9)


def test_moving_both_ends_carries_the_bends_and_changes_no_cost():
    network = street(length_rule="straight")
    moved = edits.shift(network, {"a", "b"}, (0.1, 0.7))
    assert moved.links[0].geometry[1] == pytest.approx((4.1, 0.7))
    assert moved.same_problem(network)


def test_a_fixed_length_survives_a_move():
    assert edits.shift(street(), {"b"}, (36, 27)).links[0].length == 7


def test_a_split_shares_out_the_length_and_the_bends():
    first, second = edits.split(street(capacity=3), "s", (5, 1)).links
    assert (first.length, second.length) == pytest.approx((5, 2))
    assert (first.geometry, second.geometry) == (((0, 0), (4, 0), (4, 1)), None)
    assert second.capacity == 3


def test_two_nodes_can_swap_names():
    network = edits.change(street(), "nodes", {"a": {"id": "b"}, "b": {"id": "a"}})
    assert (network.links[0].start, network.sources[0].id) == ("b", "b")


def test_renaming_a_type_renames_it_on_the_links():
    network = Network(
        [Node("a")], [Link("l", "a", "a", 1, types=("t",))], link_types=[LinkType("t")]
    )
    assert edits.change(network, "link_types", {"t": {"id": "u"}}).links[0].types == ("u",)
    assert edits.remove_types(network, {"t"}).links[0].types is None


def test_a_length_is_never_measured_without_positions():
    network = Network([Node("a"), Node("b")], [Link("l", "a", "b", 2)])
    with pytest.raises(InputError, match="link 'l': its length cannot be measured"):
        edits.change(network, "links", {"l": {"length": None}})


def test_an_edited_network_forgets_what_it_had_worked_out():
    network = street()
    assert (network.total_demand, network.link_index) == (1, {"s": 0})
    edited = edits.change(network, "nodes", {"b": {"demand": 2}})
    assert (edited.total_demand, edited.fingerprint != network.fingerprint) == (2, True)
    assert edits.remove(network, {"a"}).node_index == {"b": 0}


def test_reversing_turns_the_line_round():
    link = edits.reverse(street(), ["s"]).links[0]
    assert (link.start, link.geometry[0], link.length) == ("b", (4, 3), 7)
