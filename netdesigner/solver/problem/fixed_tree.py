"""The types of a tree that the user has chosen, where a drop limit ties them together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netdesigner.model.design import Choice
from netdesigner.model.network import Network
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.tree import evaluate

_WAYS = 1000


def sized(network: Network, tree: Sequence[Choice]) -> list[Choice]:
    """The tree with cheap types that meet the drop limit, or else come as near to it as any."""
    fed = {choice.end for choice in tree}
    plain: dict[str, Any] = {
        "revenue": None,
        "max_branches": None,
        "opening_cost": 0.0,
        "supply_cost": 0.0,
    }
    nodes = [
        replace(node, **plain, required=node.id in fed, demand=node.demand * (node.id in fed))
        for node in network.nodes
    ]
    # The other links stay, as an engineering project's rates are fitted to all of them.
    links = [replace(link, status="forbidden") for link in network.links]
    for name, start, end, _ in tree:
        way: dict[str, Any] = {"start": start, "end": end, "directed": True, "geometry": None}
        links[network.link_index[name]] = replace(network.link(name), **way)
    only_tree = replace(network, nodes=nodes, links=links).with_limits(no_crossings=False)
    arcs = build_arcs(only_tree, lambda: None)
    feeder = np.full(arcs.node_count, -1)
    feeder[arcs.head] = np.arange(len(arcs))
    return evaluate(arcs, feeder, retype=True, ways=_WAYS).choices()
