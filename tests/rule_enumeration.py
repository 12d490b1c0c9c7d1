"""Small seeded networks with the design rules, and their optima by trying every design.

Like `enumeration.py`, it shares no pricing or geometry with the package.
"""

import itertools
import math
import random
from collections import Counter, defaultdict
from dataclasses import replace
from functools import cache

from netdesigner import Costs, Limits, Link, LinkType, Network, Node
from tests.design_flows import design_flow

RULES = "drop", "revenue", "sites", "branches", "required", "crossings"


@cache
def ruled_network(seed):
    """Each rule is there about half of the time, with figures at which it is likely to matter."""
    rng = random.Random(seed)
    has = {rule: rng.random() < 0.5 for rule in RULES}
    count, whole = rng.randint(4, 7), rng.random() < 0.5
    flow_unit = 10.0 ** rng.choice([-3, 0, 0, 0, 3])
    sources = rng.choice([2, 2, 3] if has["sites"] and count > 4 else [1, 1, 2])

    def size(low, high):
        return rng.randint(low, high) if whole else rng.uniform(low, high)

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    # On so coarse a grid, links often touch or overlap.
    places = rng.sample([(x, y) for x in range(6) for y in range(6)], count)
    nodes = []
    for at, place in enumerate(places):
        more = {"max_branches": maybe(0.6 * has["branches"], rng.choice([0, 1, 1, 1, 1, 2]))}
        if at < sources:
            more |= {
                "source": True,
                "supply": maybe(0.15, size(4, 14) * flow_unit),
                "opening_cost": maybe(0.7 * has["sites"], size(1, 40), 0),
                "supply_cost": maybe(0.6 * has["sites"], size(0, 3) / flow_unit, 0),
            }
        else:
            more |= {
                "demand": maybe(0.7, size(1, 5) * flow_unit, 0),
                "transport": maybe(0.08, size(0, 2) / flow_unit),
                "revenue": maybe(0.65 * has["revenue"], size(0, 18)),
            }
            more["required"] = rng.random() < has["required"] * (0.2 if more["demand"] else 0.8)
        nodes.append(Node(f"n{at}", *place, **more))
    exponent, drop_exponent = rng.choice([1, 2, 2, 3]), rng.choice([1, 1, 1.85, 2])
    jam = rng.choice([0, 0, 0.1, 0.5]) * flow_unit**-exponent * 3.0 ** (2 - exponent)
    resistance = flow_unit**-drop_exponent
    kinds = [
        LinkType(
            f"t{at}",
            install=1 + at * size(1, 2) / 2,
            congestion=maybe(0.5, jam / (1 + at)),
            capacity=maybe(0.2, size(3, 8) * (1 + at) * flow_unit),
            resistance=maybe(0.9, resistance / (1 + at * size(1, 3))),
        )
        for at in range(rng.choice([0, 2, 2, 3] if has["drop"] else [0, 0, 2]))
    ]
    ends = [(rng.randrange(at), at) for at in range(1, count)]
    ends += [rng.sample(range(count), 2) for _ in range(rng.randint(1, 7))]
    links = [
        Link(
            f"L{at}",
            f"n{start}",
            f"n{end}",
            maybe(0.04, 0, size(1, 9)),
            directed=rng.random() < 0.1,
            capacity=maybe(0.08, size(2, 10) * flow_unit),
            resistance=maybe(0.12, size(0, 2) * resistance),
            status=rng.choice(["optional"] * 30 + ["existing", "required", "forbidden"]),
            types=maybe(0.1 * bool(kinds), [kind.id for kind in kinds if rng.random() < 0.6]),
            geometry=maybe(0.1, (places[start], (rng.randint(0, 5), 6), places[end])),
        )
        for at, (start, end) in enumerate(ends)
    ]
    transport = rng.choice([0, 0, 0.2]) / flow_unit
    costs = Costs(transport=transport, congestion=jam, exponent=exponent, resistance=resistance)
    rng.shuffle(nodes)
    limits = Limits(drop_exponent=drop_exponent, no_crossings=has["crossings"])
    network = Network(nodes, links, costs, link_types=kinds, limits=limits)
    if has["drop"]:
        unlimited = _best(network)[1] or 10
        network = network.with_limits(max_drop=unlimited * rng.choice([0.3, 0.6, 0.8, 0.95, 1]))
    return network


def without(network, rule):
    if rule in ("drop", "crossings"):
        return network.with_limits(
            **{"drop": {"max_drop": None}}.get(rule, {"no_crossings": False})
        )
    plain = {
        "revenue": {"revenue": None},
        "sites": {"opening_cost": 0, "supply_cost": 0},
        "branches": {"max_branches": None},
        "required": {"required": False},
    }
    return replace(network, nodes=[replace(node, **plain[rule]) for node in network.nodes])


@cache
def best_cost(network):
    """The least cost, or None if no design exists."""
    return _best(network)[0]


def best_links(network):
    """The links and types of a cheapest design, or None."""
    return _best(network)[2]


def least_worst_drop(network):
    """The least drop limit under which there is a design, or None."""
    worst = [
        _worst_drop(feeder, {name: min(some, key=lambda o: o[1]) for name, some in offers.items()})
        for _, feeder, offers in _trees(network)
    ]
    return min(worst, default=None)


def _best(network):
    limit = math.inf if network.limits.max_drop is None else network.limits.max_drop
    best = math.inf, None, None
    for fixed, feeder, offers in _trees(network):
        if fixed + sum(some[0][0] for some in offers.values()) >= best[0]:
            continue
        choices = (some if limit < math.inf else some[:1] for some in offers.values())
        for chosen in itertools.product(*choices):
            if (cost := fixed + sum(offer[0] for offer in chosen)) < best[0]:
                worst = _worst_drop(feeder, dict(zip(offers, chosen, strict=True)))
                if worst <= limit * (1 + 1e-9):
                    best = cost, worst, {offer[2] for offer in chosen}
    return best if best[0] < math.inf else (None, None, None)


def _worst_drop(feeder, chosen):
    return max((sum(chosen[at][1] for at in _path(feeder, n)[:-1]) for n in feeder), default=0)


def _path(feeder, name):
    path = [name]
    while path[-1] in feeder and len(path) <= len(feeder):
        path.append(feeder[path[-1]][1])
    return path


def _trees(network):
    """Every forest within all limits but the drop: (cost at nodes, feeders, each node's offers)."""
    fed = [node for node in network.nodes if not node.source]
    links = [link for link in network.links if link.status != "forbidden"]
    options = [
        [None] * (not node.required and (not node.demand or node.revenue is not None))
        + [(link, link.start) for link in links if link.end == node.id]
        + [(link, link.end) for link in links if link.start == node.id and not link.directed]
        for node in fed
    ]
    required = {link.id for link in links if link.status == "required"}
    crossing = [
        {one.id, other.id}
        for one, other in itertools.combinations(links * network.limits.no_crossings, 2)
        if cross(network, one, other)
    ]
    for ways in itertools.product(*options):
        feeder = {node.id: way for node, way in zip(fed, ways, strict=True) if way}
        built = {link.id for link, _ in feeder.values()}
        if not required <= built or any(pair <= built for pair in crossing):
            continue
        paths = {name: _path(feeder, name) for name in feeder}
        if all(network.node(path[-1]).source for path in paths.values()):
            yield from _priced(network, feeder, paths)


def _priced(network, feeder, paths):
    behind, weighted = defaultdict(list), Counter()
    for name, path in paths.items():
        node = network.node(name)
        for at in path:
            behind[at].append(node)
            weighted[at] += node.demand * _first(node.transport, network.costs.transport)
    load = Counter({name: design_flow(network, nodes) for name, nodes in behind.items()})
    branches, fixed = Counter(start for _, start in feeder.values()), 0
    for node in network.nodes:
        if branches[node.id] > _first(node.max_branches, math.inf):
            return
        if load[node.id] > _first(node.supply, math.inf) * (1 + 1e-9):
            return
        if node.source and branches[node.id]:
            fixed += node.opening_cost + node.supply_cost * load[node.id]
        elif node.id not in feeder:
            fixed += node.revenue or 0
    offers = {
        name: sorted(_offers(network, link, load[name], weighted[name]))
        for name, (link, _) in feeder.items()
    }
    if all(offers.values()):
        yield fixed, feeder, offers


def _offers(network, link, load, weighted):
    """(cost, drop, what is built) for each type that can carry the load."""
    costs = network.costs
    kinds = [kind for kind in network.link_types if link.types is None or kind.id in link.types]
    for kind in kinds if network.link_types else [LinkType("plain")]:
        if load <= _first(link.capacity, kind.capacity, math.inf) * (1 + 1e-9):
            install = _first(kind.install, costs.install) * (link.status != "existing")
            congestion = _first(kind.congestion, costs.congestion) * load**costs.exponent
            resistance = _first(link.resistance, kind.resistance, costs.resistance)
            drop = resistance * link.length * load**network.limits.drop_exponent
            yield link.length * (install + weighted) + congestion, drop, (link.id, kind.id)


def _first(*values):
    return next(value for value in values if value is not None)


def cross(network, one, other):
    """Exact, for whole-numbered positions."""
    common = {one.start, one.end} & {other.start, other.end}
    spared = {network.node(name).position for name in common}
    legs = [
        list(itertools.pairwise(k.geometry or [network.node(n).position for n in (k.start, k.end)]))
        for k in (one, other)
    ]
    for (a, b), (c, d) in itertools.product(*legs):
        if _turn(a, b, c) * _turn(a, b, d) < 0 and _turn(c, d, a) * _turn(c, d, b) < 0:
            # They may cross just where a common node lies.
            if not any(_lies_on(p, a, b) and _lies_on(p, c, d) for p in spared):
                return True
            continue
        shared = {p for p in (a, b, c, d) if _lies_on(p, a, b) and _lies_on(p, c, d)}
        if len(shared) > 1 or shared - spared:
            return True
    return False


def _turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _lies_on(point, a, b):
    return _turn(a, b, point) == 0 and min(a, b) <= point <= max(a, b)
