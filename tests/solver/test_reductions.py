from netdesigner import Costs, Link, Network, Node, solve
from netdesigner.solver.arcs import build_arcs
from netdesigner.solver.reductions import reduce

# A ring s-p-q-a-r-s, a house beyond a, a dead end at p, and a dearer twin of s-p.
NETWORK = Network(
    [Node("s", source=True), *map(Node, "pqrx"), Node("a"), Node("h", demand=2)],
    [
        Link(name, name[0], name[1], length)
        for name, length in {
            "sp": 1, "ps": 2, "pq": 1, "qa": 1, "ar": 2, "rs": 2, "ah": 1, "px": 1,
        }.items()
    ],
    Costs(congestion=1),
)  # fmt: skip


def test_chains_dead_ends_and_beaten_links_vanish():
    arcs = reduce(build_arcs(NETWORK, lambda: None), lambda: None)
    assert arcs.node_count == 3
    assert [choice.id for choice in arcs.settled] == ["ah"]
    ways = sorted([choice.id for choice in arcs.recipes[at]] for at in arcs.origin)
    assert ways == [[], ["rs", "ar"], ["sp", "pq", "qa"]]


def test_the_design_is_in_the_users_own_links():
    result = solve(NETWORK)
    assert [(link.id, link.start, link.flow) for link in result.links] == [
        ("sp", "s", 2), ("pq", "p", 2), ("qa", "q", 2), ("ah", "a", 2),
    ]  # fmt: skip
    assert result.cost.total == 4 * (1 + 2 + 4)
