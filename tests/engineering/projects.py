"""Seeded power and heat projects, and a planner's rule of thumb to compare with."""

from dataclasses import replace

import networkx as nx

from netdesigner import Heat, Link, Network, Node, Power
from netdesigner.engineering.setup import default_engineering, set_up
from netdesigner.engineering.verifying import check_design
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.design import Choice
from netdesigner.model.pricing import price
from tests.towns import town


def village(size=4, seed=0, **values):
    """Houses of about 3 kW, on streets of 135 by 105 m."""
    plan = town(size, seed)
    nodes = [replace(node, demand=round(node.demand / 7, 2)) for node in plan.nodes]
    links = [replace(link, length=1.5 * link.length) for link in plan.links]
    power = Power(**{"voltage_kv": 0.4, "max_drop_percent": 5, "loss_value": 500} | values)
    return set_up(replace(plan, nodes=nodes, links=links), power, "lv-cables", str)


def heat_town(size=4, seed=0, diversity=None, **values):
    usual = {"supply_c": 80, "return_c": 50, "max_drop_bar": 1.5, "max_pa_per_m": 300}
    heat = Heat(**usual | {"pump_value": 3000, "loss_value": 4000} | values)
    return replace(set_up(town(size, seed), heat, "heat-pipes", str), diversity=diversity)


def feeder(kw=40, metres=200, kind="power", **values):
    """A source, a main to a tap, and a service link of 10 m to one house."""
    nodes = [
        Node("s", 0, 0, source=True),
        Node("tap", metres, 0),
        Node("house", metres, 10, demand=kw),
    ]
    links = [Link("main", "s", "tap", metres), Link("service", "tap", "house", 10)]
    settings = replace(default_engineering(kind), **values)
    return replace(set_up(Network(nodes, links), settings, None, str), diversity=None)


def street(kind="power", kw=21):
    """Seven customers in five houses in a row, with the usual curve of a project of that kind."""
    counts = (1, 1, 3, 1, 1)
    nodes = [Node("h0", 0, 0, source=True)]
    nodes += [Node(f"h{k}", 20 * k, 0, demand=kw * n, customers=n) for k, n in enumerate(counts, 1)]
    network = Network(nodes, [Link(f"L{k}", f"h{k - 1}", f"h{k}", 20) for k in range(1, 6)])
    if kind == "general":
        return network
    network = set_up(network, default_engineering(kind), None, str)
    return replace(network, diversity=CURVES[network.carrier.usual_loads.curve].diversity)


def shortest_paths(network, kind):
    graph = nx.Graph((k.start, k.end, {"weight": k.length, "id": k.id}) for k in network.links)
    paths = nx.single_source_dijkstra_path(graph, network.sources[0].id)
    ways = {way for n in network.nodes if n.demand for way in nx.utils.pairwise(paths[n.id])}
    return [Choice(graph[start][end]["id"], start, end, kind) for start, end in sorted(ways)]


def checked(network, choices):
    return check_design(network, price(network, choices, allow_overload=True))


def rule_of_thumb(network):
    """The true cost of shortest paths, with each link in turn as thin as the true limits allow."""
    kinds, network = list(network.type_by_id), network.with_limits(no_widening=False)
    tree = price(network, shortest_paths(network, kinds[-1]), allow_overload=True)
    choices = tree.choices[::-1]
    if not checked(network, choices).holds:
        return None
    for at, choice in enumerate(choices):
        for kind in kinds:
            choices[at] = choice._replace(type=kind)
            if checked(network, choices).holds:
                break
    return checked(network, choices).cost
