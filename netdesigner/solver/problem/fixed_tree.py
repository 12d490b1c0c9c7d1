"""Choosing the types of a given tree."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from netdesigner.model.adjusted import adjusted
from netdesigner.model.design import Choice
from netdesigner.model.network import Network
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.tree import evaluate

_WAYS = 1000


def sized(network: Network, tree: Sequence[Choice]) -> list[Choice]:
    """The tree with cheap types that meet the limits, or else come as near to them as any.

    A link that has a type already keeps it.
    """
    fed = {choice.end for choice in tree}
    plain: dict[str, Any] = {
        "revenue": None,
        "max_branches": None,
        "opening_cost": 0.0,
        "supply_cost": 0.0,
        "candidate": False,
    }
    nodes = [
        replace(node, **plain, required=True, source=False, supply=None)
        if node.id in fed
        else replace(node, **plain, required=False, demand=0.0)
        for node in network.nodes
    ]
    # The other links stay, as an engineering project's rates are fitted to all of them.
    links = [replace(link, status="forbidden") for link in network.links]
    for name, start, end, _ in tree:
        way: dict[str, Any] = {"start": start, "end": end, "directed": True, "geometry": None}
        link = network.link(name)
        way["types"] = tuple(filter(None, network.allowed_types(link))) or None
        way["status"] = "existing" if link.status == "existing" else "optional"
        links[network.link_index[name]] = replace(link, **way)
    pinned = {choice.id: choice.type for choice in tree}
    only_tree = adjusted(network, nodes=nodes, links=links, pinned=pinned)
    arcs = build_arcs(only_tree.with_limits(no_crossings=False), lambda: None)
    feeder = np.full(arcs.node_count, -1)
    feeder[arcs.head] = np.arange(len(arcs))
    return evaluate(arcs, feeder, retype=True, ways=_WAYS).choices()
