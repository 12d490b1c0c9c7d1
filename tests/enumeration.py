"""Small seeded networks, and their optima by trying every way to feed every node.

The pricing here shares no code with the package.
"""

import itertools
import math
import random
from functools import cache

from netdesigner import Costs, Link, LinkType, Network, Node


def random_network(seed, real=False, wide=False):
    """`real` adds sources, limits, statuses and types; `wide` mixes very different sizes."""
    rng = random.Random(seed)
    length_unit, flow_unit = (10.0 ** rng.choice([-3, 0, 0, 0, 3, 6]) for _ in range(2))
    exponent = rng.choice([1, 1.3, 2, 2, 2, 2.852, 3, 6])
    whole = rng.random() < 0.5

    def size(low, high):
        value = rng.randint(low, high) if whole else rng.uniform(low, high)
        return value * 10.0 ** rng.choice([-3, 0, 0, 3, 6]) if wide else value

    def sometimes(chance, make):
        return make() if rng.random() < chance else None

    per_length = rng.random() < 0.5
    jam = (1 if per_length else length_unit) * flow_unit**-exponent * 3.0 ** (2 - exponent)
    rates = rng.random() < 0.4
    count = rng.randint(3, 7)
    sources = rng.choice([1, 1, 2, 3]) if real else 1
    limits, statuses = (rng.choice([0, 0.3, 0.7]) * real for _ in range(2))
    nodes = [
        Node(f"n{at}", source=True, supply=sometimes(limits, lambda: size(2, 14) * flow_unit))
        if at < sources
        else Node(
            f"n{at}",
            demand=sometimes(0.65, lambda: size(1, 5) * flow_unit) or 0,
            transport=sometimes(0.6 * rates, lambda: size(0, 3) / flow_unit),
        )
        for at in range(count)
    ]
    kinds = [
        LinkType(
            f"t{at}",
            install=sometimes(0.8, lambda: size(0, 4)),
            transport_factor=rng.choice([0, 0.5, 1, 2]),
            congestion=sometimes(0.6, lambda: size(0, 2) * jam),
            capacity=sometimes(limits, lambda: size(2, 12) * flow_unit),
        )
        for at in range(rng.choice([0, 0, 2, 3]) * real)
    ]
    ends = [(rng.randrange(at), at) for at in range(1, count) if rng.random() < 0.97]
    ends += [(rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(0, 9))]
    links = [
        Link(
            f"L{at}",
            f"n{start}",
            f"n{end}",
            0 if rng.random() < 0.08 else size(1, 9) * length_unit,
            directed=rng.random() < 0.15,
            install=sometimes(0.2, lambda: size(0, 3)),
            congestion=sometimes(0.2, lambda: size(0, 2) * jam),
            capacity=sometimes(limits, lambda: size(1, 12) * flow_unit),
            status=sometimes(
                statuses / 2, lambda: rng.choice(["existing", "required", "forbidden"])
            )
            or "optional",
            types=sometimes(0.3 * bool(kinds), lambda: [k.id for k in kinds if rng.random() < 0.7]),
        )
        for at, (start, end) in enumerate(ends)
    ]
    costs = Costs(
        install=rng.choice([0, 1, 1, 3]),
        transport=rng.choice([0, 0.2, 1]) / flow_unit,
        congestion=rng.choice([0, 0.1, 1, 3]) * jam,
        exponent=exponent,
        congestion_per_length=per_length,
    )
    rng.shuffle(nodes)
    return Network(nodes, links, costs, link_types=kinds)


@cache
def optimum(network, rule=None):
    """The least cost, or None if no design exists.

    A further `rule` has the ids of the `links` that it concerns, and `accepts` or rejects their
    {link id: (start, type, flow)}.
    """
    return min((cost for over, cost in _trees(network, rule) if not over), default=None)


def least_overload(network):
    return min((over for over, _ in _trees(network)), default=None)


def _trees(network, rule=None):
    """(overload, cost) of every forest that serves all demand and holds the required links."""
    fed = [node for node in network.nodes if not node.source]
    options = []
    for node in fed:
        ways = [None] * (not node.demand)
        for link in network.links:
            if link.status != "forbidden" and link.start != link.end:
                ways += [(link, link.start)] * (link.end == node.id)
                ways += [(link, link.end)] * (link.start == node.id and not link.directed)
        options.append(ways)
    required = {link.id for link in network.links if link.status == "required"}
    for ways in itertools.product(*options):
        feeder = {node.id: way for node, way in zip(fed, ways, strict=True) if way}
        if required <= {link.id for link, _ in feeder.values()}:
            yield from _priced(network, feeder, rule)


def _priced(network, feeder, rule):
    load = {node.id: 0.0 for node in network.nodes}
    weighted = dict(load)
    for name in feeder:
        node, path = network.node(name), [name]
        while path[-1] in feeder and len(path) <= len(load):
            path.append(feeder[path[-1]][1])
        if not network.node(path[-1]).source:
            return
        for at in path:
            load[at] += node.demand
            weighted[at] += node.demand * _first(node.transport, network.costs.transport)
    overload = sum(_over(load[node.id], node.supply) for node in network.sources)
    options = []
    for name, (link, start) in feeder.items():
        kinds = [k for k in network.link_types if link.types is None or k.id in link.types]
        offers = [
            (
                *_offer(network.costs, link, kind, load[name], weighted[name]),
                link.id,
                start,
                kind.id,
                load[name],
            )
            for kind in (kinds if network.link_types else [LinkType("plain")])
        ]
        options.append(offers if rule and link.id in rule.links else sorted(offers)[:1])
    for chosen in itertools.product(*options):
        if not rule or rule.accepts({offer[2]: offer[3:] for offer in chosen}):
            yield overload + sum(o[0] for o in chosen), sum(o[1] for o in chosen)


def _offer(costs, link, kind, load, weighted):
    install = 0 if link.status == "existing" else _first(link.install, kind.install, costs.install)
    congestion = _first(link.congestion, kind.congestion, costs.congestion) * load**costs.exponent
    price = link.length * (install * link.cost_factor + kind.transport_factor * weighted)
    price += congestion * (link.length if costs.congestion_per_length else 1)
    return _over(load, _first(link.capacity, kind.capacity, math.inf)), price


def _over(load, limit):
    return 0 if limit is None or load <= limit * (1 + 1e-9) else load - limit


def _first(*values):
    return next(value for value in values if value is not None)
