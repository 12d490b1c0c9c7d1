"""Sites for a source: letting flow pass those that stay shut, and keeping a building's demand."""

from collections.abc import Iterable
from dataclasses import replace

from netdesigner.editing import edits
from netdesigner.editing.candidates import fresh_ids
from netdesigner.model.network import Network
from netdesigner.model.records import Link


def make_candidates(network: Network, names: Iterable[str]) -> Network:
    return edits.change(network, "nodes", {name: {"candidate": True} for name in names})


def load_name(site: str) -> str:
    """The id of the node that keeps the demand of a building which has become a site."""
    return f"{site} (load)"


def with_own_loads(network: Network, before: Network, names: Iterable[str]) -> Network:
    """Give each of these new sources the demand that it had `before`, on a node of its own.

    That node lies at the same place, at the end of a link of no length.
    """
    nodes, links = list(network.nodes), list(network.links)
    link_ids = fresh_ids("L", network.link_index, len(links) + 1)
    for name in names:
        if (own := load_name(name)) in network.node_index:
            own = next(fresh_ids(f"{own} ", network.node_index, 2))
        nodes.append(replace(before.node(name), id=own, max_branches=None))
        links.append(Link(next(link_ids), name, own, 0, directed=True))
    return replace(network, nodes=nodes, links=links)
