from netdesigner import Link, LinkType, Network, Node
from netdesigner.diagnostics.problems import find_problems


def test_a_sound_or_empty_network_has_no_problems():
    nodes = [Node("a", source=True), Node("b", demand=1)]
    assert find_problems(Network(nodes, [Link("l", "a", "b", 1)])) == find_problems(Network()) == []


def test_slips_are_listed_with_their_items_after_what_blocks():
    nodes = [Node("a", 0, 0), Node("b", 0, 0, demand=1)]
    links = [Link("loop", "a", "a", 1), Link("bare", "a", "b", 1, types=())]
    found = find_problems(Network(nodes, links, link_types=[LinkType("t")]))
    assert [(problem.blocking, problem.nodes, problem.links) for problem in found] == [
        (True, (), ()),
        (False, (), ("loop",)),
        (False, (), ("bare",)),
        (False, ("a", "b"), ()),
    ]
    assert "no source" in found[0].sentence
