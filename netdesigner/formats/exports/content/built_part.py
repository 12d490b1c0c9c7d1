"""A project without the links and junctions that its design leaves unbuilt."""

from collections.abc import Callable
from dataclasses import replace

from netdesigner.editing.narrowing import counts_when_unused, keeps_rates
from netdesigner.model.base.errors import InputError
from netdesigner.model.design import Design
from netdesigner.model.dossier import Project
from netdesigner.model.network import Network


def current_design(project: Project) -> Design:
    """The design to which an export is limited. Raises InputError if there is none."""
    if project.result is None or project.result.design is None:
        cause = "the network has none; solve it first"
    elif project.stale:
        cause = "the network has changed since it was solved; solve it again"
    else:
        return project.result.design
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
    return replace(network, nodes=nodes, links=links)


def built_part(project: Project) -> Project:
    """The result carries over: taking candidates away cannot make a cheaper design possible.

    The studies do not, as they are of the whole network.
    """
    network = built_network(project.network, current_design(project))
    assert project.result is not None
    result = replace(project.result, network=network, fingerprint=network.fingerprint)
    return replace(project, network=network, result=result, studies={})


def built_problem(project: Project, warn: Callable[[str], None]) -> Project:
    """The built part as a file of its own, whose proof must hold for the network in that file."""
    part = built_part(project)
    if part.result is None or keeps_rates(project.network, part.network):
        return part
    warn("the drop rates depend on lines that are left out, so the design is saved as unproved")
    result = replace(part.result, status="feasible", stopped_by=None, lower_bound=None, history=())
    return replace(part, result=result)
