from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.distance import pdist

from netdesigner import Link, Network, Node
from netdesigner.editing.generators import grid
from netdesigner.views.layout import positions


@pytest.mark.parametrize("side", [6, 30])
def test_a_grid_without_positions_unfolds(side):
    network = grid(side, side)
    found = positions(replace(network, nodes=[Node(node.id) for node in network.nodes]))
    assert np.corrcoef(pdist(found), pdist(positions(network)))[0, 1] > 0.9
    assert pdist(found).min() > 0.3


def test_leaves_separate_parts_and_lone_nodes_do_not_overlap():
    links = [Link(f"s{at}", "0", str(at), 1) for at in range(1, 9)] + [Link("p", "10", "11", 0)]
    assert pdist(positions(Network([Node(str(at)) for at in range(14)], links))).min() > 0.3


def test_stored_positions_stay_and_the_rest_go_near_their_neighbours():
    nodes = [Node("a", 0, 0), Node("b", 10, 0), Node("between"), Node("alone")]
    found = positions(Network(nodes, [Link("l", "a", "between", 1), Link("m", "between", "b", 1)]))
    assert found[:2].tolist() == [[0, 0], [10, 0]]
    assert 2 < found[2, 0] < 8 < found[3, 0]


def test_an_empty_network_has_no_positions():
    assert positions(Network()).shape == (0, 2)
