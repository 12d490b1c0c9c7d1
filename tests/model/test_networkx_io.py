import networkx as nx
import numpy as np
import pytest

from netdesigner import InputError, Network, solve
from tests.enumeration import random_network


def test_a_network_comes_back_whole_from_networkx():
    for seed in range(30):
        network = random_network(seed, real=True)
        back = Network.from_networkx(network.to_networkx())
        assert (back.nodes, set(back.links)) == (network.nodes, set(network.links))
        assert (back.costs, back.link_types) == (network.costs, network.link_types)


def test_a_plain_graph_is_solved_and_returned_as_an_arborescence():
    graph = nx.cycle_graph(4)
    nx.set_edge_attributes(graph, np.int64(2), "weight")
    graph.nodes[0]["source"], graph.nodes[3]["demand"] = True, np.float32(1.5)
    tree = solve(Network.from_networkx(graph, congestion=1)).to_networkx()
    assert nx.is_arborescence(tree)
    assert tree.edges["0", "3"] == {"id": "L2", "flow": 1.5, "length": 2, "cost": 7.25}
    assert tree.nodes["3"]["demand"] == 1.5


def test_a_directed_graph_gives_one_way_links_measured_from_positions():
    graph = nx.DiGraph([("a", "b")])
    nx.set_node_attributes(graph, {"a": (0, 0), "b": (3, 4)}, "pos")
    (link,) = Network.from_networkx(graph).links
    assert (link.start, link.end, link.directed, link.length) == ("a", "b", True, 5)


def test_a_length_is_never_guessed():
    with pytest.raises(InputError, match="no length"):
        Network.from_networkx(nx.path_graph(2))
