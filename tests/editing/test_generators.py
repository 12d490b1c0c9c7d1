import pytest

from netdesigner import InputError
from netdesigner.editing.generators import geometric, grid


def test_a_grid_links_neighbours_or_every_pair():
    sparse, complete = grid(3, 4, spacing=2), grid(3, 4, complete=True)
    assert [link.length for link in sparse.links] == [2] * 17
    assert (len(complete.links), max(link.length for link in complete.links)) == (66, 5)
    assert (sparse.sources[0].id, sparse.total_demand) == ("1", 5)


def test_a_seed_gives_one_network():
    assert geometric(30, seed=4) == geometric(30, seed=4) != geometric(30, seed=5)


def test_geometric_rates_follow_the_total_demand():
    network = geometric(50, heavy=True, exponent=3)
    total = network.total_demand
    assert sum(node.demand > 0 for node in network.nodes) == 20
    assert network.sources[0].position == (500, 500)
    assert network.costs.transport == pytest.approx(2 / total)
    assert network.costs.congestion == pytest.approx(4 * (4 / total) ** 3)


@pytest.mark.parametrize("make", [lambda: grid(10**6, 10**6), lambda: geometric(10**12)])
def test_a_huge_network_is_refused(make):
    with pytest.raises(InputError, match="past the limit"):
        make()
