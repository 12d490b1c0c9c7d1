"""Between networkx graphs and the plain dictionaries and lists of a network file."""

from collections.abc import Mapping
from itertools import count
from typing import Any

import networkx as nx
import numpy as np


def graph_from_record(record: dict[str, Any]) -> nx.MultiGraph:
    """The graph takes over the record's own dictionaries."""
    nodes, links = record.pop("nodes"), record.pop("links")
    graph = nx.MultiGraph()
    graph.graph.update(record)
    graph.add_nodes_from((node.pop("id"), node) for node in nodes)
    # An undirected graph forgets which end is which, so `from` and `to` stay as attributes.
    graph.add_edges_from((link["from"], link["to"], link["id"], link) for link in links)
    return graph


def record_from_graph(graph: nx.Graph) -> dict[str, Any]:
    nodes = []
    for name, attributes in graph.nodes(data=True):
        node: dict[str, Any] = {**_plain(attributes), "id": str(name)}
        if "x" not in node and isinstance(node.get("pos"), list) and len(node["pos"]) == 2:
            node["x"], node["y"] = node.pop("pos")
        nodes.append(node)
    taken = {str(edge[2]["id"]) for edge in graph.edges(data=True) if "id" in edge[2]}
    fresh = (name for number in count(1) if (name := f"L{number}") not in taken)
    links = []
    for start, end, attributes in graph.edges(data=True):
        link, ends = _plain(attributes), (str(start), str(end))
        if not graph.is_directed() and (link.get("to"), link.get("from")) == ends:
            ends = ends[::-1]
        link["id"] = str(link["id"]) if "id" in link else next(fresh)
        link["from"], link["to"] = ends
        link.setdefault("directed", graph.is_directed())
        if "length" not in link and "weight" in link:
            link["length"] = link.pop("weight")
        links.append(link)
    return _plain(graph.graph) | {"nodes": nodes, "links": links}


def _plain(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(key): _plain_value(value) for key, value in attributes.items()}


def _plain_value(value: Any) -> Any:
    """The value as JSON can hold it; other objects become their text."""
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return _plain(value)
    if isinstance(value, list | tuple | set):
        return [_plain_value(item) for item in value]
    if hasattr(value, "coords"):  # a shapely line, as OSMnx gives
        return [list(point[:2]) for point in value.coords]
    return value if value is None or isinstance(value, str | int | float) else str(value)
