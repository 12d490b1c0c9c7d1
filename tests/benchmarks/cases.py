"""The networks of the solver benchmark that are made here rather than read."""

import math
import random
from dataclasses import replace

from netdesigner import LinkType, Network
from netdesigner.model.generators import geometric


def with_own_rates(network: Network, seed: int = 0) -> Network:
    """Each demand node gets a transport rate between a quarter and 1.75 times the common one."""
    rng = random.Random(seed)
    nodes = [
        replace(node, transport=network.costs.transport * rng.uniform(0.25, 1.75))
        if node.demand
        else node
        for node in network.nodes
    ]
    return replace(network, nodes=nodes)


def real_project(count: int = 100, seed: int = 0) -> Network:
    """Three sources with 15% of supply to spare, and three types whose capacities bind."""
    network = geometric(count, seed)
    nodes = [replace(node, source=False) for node in network.nodes]
    total, rate = network.total_demand, network.costs.congestion
    for spot in ((250, 300), (750, 300), (500, 780)):
        free = (at for at, node in enumerate(nodes) if not node.demand and not node.source)
        at = min(free, key=lambda at: math.dist(nodes[at].position, spot))
        nodes[at] = replace(nodes[at], source=True, supply=math.ceil(1.15 * total / 3))
    kinds = [
        LinkType("small", install=1, congestion=4 * rate, capacity=round(total / 16)),
        LinkType("medium", install=1.4, congestion=2 * rate, capacity=round(total / 8)),
        LinkType("large", install=2, congestion=rate, capacity=round(total / 4)),
    ]
    return replace(network, nodes=nodes, link_types=kinds)
