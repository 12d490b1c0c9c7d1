"""Carrying a result over to a network that has lost only things which its design does not use.

Every design of the narrower network is one of the wider, at the same cost, so the lower bound
still holds. The result's own design is still valid, so its gap and status hold too.
"""

from dataclasses import replace

from netdesigner.editing.edits import unvalidated
from netdesigner.editing.renaming import edited_rows
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.records import Link, Node
from netdesigner.model.result import Result


def narrowed_to(result: Result, network: Network) -> Result | None:
    """The result in that network, if all that differs is that unused links or junctions are gone.

    A link is gone when it is deleted or forbidden.
    """
    old, design = result.network, result.design
    if old is None or design is None:
        return None
    nodes = old.nodes
    if len(network.nodes) < len(nodes):
        kept, fed = network.node_index, design.feeder
        nodes = [n for n in nodes if n.id in kept or n.id in fed or counts_when_unused(n)]
    if len(nodes) != len(network.nodes) or (links := _links_left(old, design, network)) is None:
        return None
    # Its indexes are out of date, but only its records are compared.
    if not unvalidated(old, nodes=nodes, links=links).same_problem(network):
        return None
    return replace(result, network=network, fingerprint="") if keeps_rates(old, network) else None


def keeps_rates(wider: Network, narrower: Network) -> bool:
    """Whether the links that are left have the same rates and types in both.

    A power project's drop rates are fitted to all the lines on offer, so fewer may move them. And
    a link becomes a service link when it is the last one to a consumer.
    """
    if wider.sets_services_apart and not narrower.service_links <= wider.service_links:
        return False
    return narrower.rates.items() <= wider.rates.items()


def counts_when_unused(node: Node) -> bool:
    """A source or a customer is part of the problem even where a design leaves it out."""
    return bool(node.source or node.demand or node.revenue is not None)


def _links_left(old: Network, design: Design, new: Network) -> list[Link] | None:
    """The old links as the edit would have left them, had it only taken unused ones away."""
    links = list(old.links)
    if len(new.links) < len(links):
        kept, built = new.link_index, design.by_id
        links = [link for link in links if link.id in kept or link.id in built]
    if len(links) != len(new.links):
        return None
    for at in edited_rows(links, new.links):
        if new.links[at].status == "forbidden" and links[at].id not in design.by_id:
            links[at] = replace(links[at], status="forbidden")
    return links
