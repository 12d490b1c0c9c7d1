"""A project without the links and junctions that its design leaves unbuilt."""

from collections.abc import Callable
from dataclasses import replace

from netdesigner.editing import edits
from netdesigner.editing.narrowing import counts_when_unused, keeps_rates
from netdesigner.model.base.errors import InputError
from netdesigner.model.design import Design
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network


def current_design(dossier: Dossier) -> Design:
    """The design to which an export is limited. Raises InputError if there is none."""
    if dossier.result is None or dossier.result.design is None:
        cause = "the network has none; solve it first"
    elif dossier.stale:
        cause = "the network has changed since it was solved; solve it again"
    else:
        return dossier.result.design
    raise InputError(f"it cannot be limited to the built design, as {cause}")


def built_network(network: Network, design: Design, *, idle_existing: bool = False) -> Network:
    """The built links and their ends. `idle_existing` keeps existing links that go unused.

    Sources and customers that the design leaves out stay, since its cost and its rules count them.
    """
    links = [
        link
        for link in network.links
        if link.id in design.by_id or (idle_existing and link.status == "existing")
    ]
    ends = {end for link in links for end in (link.start, link.end)}
    nodes = [node for node in network.nodes if node.id in ends or counts_when_unused(node)]
    part = replace(network, nodes=nodes, links=links)
    if network.sets_services_apart:  # With its rivals gone, a main may look like a service link.
        changed = part.service_links - network.service_links
        types = {k: {"types": network.allowed_types(network.link(k))} for k in changed}
        part = edits.change(part, "links", types)
    return part


def built_part(dossier: Dossier) -> Dossier:
    """The result carries over: taking candidates away cannot make a cheaper design possible.

    The studies do not, as they are of the whole network.
    """
    network = built_network(dossier.network, current_design(dossier))
    assert dossier.result is not None
    result = replace(dossier.result, network=network, fingerprint=network.fingerprint)
    return replace(dossier, network=network, result=result, studies={}, beside=None)


def built_problem(dossier: Dossier, warn: Callable[[str], None]) -> Dossier:
    """The built part as a file of its own, whose proof must hold for the network in that file."""
    part = built_part(dossier)
    if part.result is None or part.result.lower_bound is None:
        return part
    if keeps_rates(dossier.network, part.network):
        return part
    warn("the drop rates depend on lines that are left out, so the design is saved as unproved")
    result = replace(part.result, status="feasible", stopped_by=None, lower_bound=None, history=())
    return replace(part, result=result)
