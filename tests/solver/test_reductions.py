from netdesigner import Costs, Link, Network, Node, solve
from netdesigner.solver.presolve.reductions import reduce
from netdesigner.solver.problem.building import build_arcs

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


def test_chains_dead_ends_and_dominated_links_vanish():
    arcs = reduce(build_arcs(NETWORK, lambda: None), lambda: None)
    assert (arcs.node_count, len(arcs), arcs.settled_cost) == (2, 1, 27)
    assert {choice.id for choice in arcs.settled} == {"rs", "ar", "ah"}


def test_the_design_is_in_the_users_own_links():
    result = solve(NETWORK)
    assert [(link.id, link.start, link.flow) for link in result.links] == [
        ("rs", "s", 2), ("ar", "r", 2), ("ah", "a", 2),
    ]  # fmt: skip
    assert result.cost.total == 5 * (1 + 2) + 3 * 4
