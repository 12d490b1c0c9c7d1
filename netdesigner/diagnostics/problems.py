"""What is wrong or odd in a network, for the list that follows the user's edits."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from netdesigner.diagnostics.assumptions import (
    blocking_sites,
    cautions_on_rates,
    sites_in_the_way,
    stale_values,
    unknown_types,
)
from netdesigner.diagnostics.diversity import diversity_doubts
from netdesigner.diagnostics.infeasibility import missing_data, structural_faults
from netdesigner.editing import edits
from netdesigner.editing.loads import load_cautions
from netdesigner.editing.obstacles import forbid, go_round, trespasses, without_a_way
from netdesigner.editing.sites import make_candidates
from netdesigner.editing.street_gaps import close_gap, street_gaps
from netdesigner.model.base.wording import named
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.geo.geometry import Line
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, Link, LinkType

_MOST_STACKS = 50


class Place(NamedTuple):
    """A stretch of the map."""

    line: Line


class Remedy(NamedTuple):
    """An edit that mends a problem: `edit(network, subject)` gives the new network.

    `remark(before, after)` says what the user would not expect of the outcome, if anything.
    """

    label: str
    edit: Callable[[Network, Any], Network]
    subject: Any
    remark: Callable[[Network, Network], str] | None = None


class Problem(NamedTuple):
    """`blocking` problems rule out every design; the others may be slips.

    `place` is where to look, if its nodes and links do not show that. `field` names a value of
    its links that the user should give.
    """

    sentence: str
    nodes: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
    blocking: bool = False
    place: Place | None = None
    remedies: tuple[Remedy, ...] = ()
    field: str = ""


def find_problems(network: Network) -> list[Problem]:
    """The blocking problems first. It can take a moment on a large network."""
    if not network.nodes:
        return []
    if network.sources:
        faults = missing_data(network) or structural_faults(network)
        found = [Problem(*fault, blocking=True) for fault in faults]
    else:
        sentence = "There is no source. Right-click a node and choose Source."
        found = [Problem(sentence, blocking=True)]
    found += _on_the_map(network)
    wanted = network.total_demand or any(n.required or n.revenue for n in network.nodes)
    if not wanted and len(network.nodes) > 1:
        found.append(Problem("No node has demand, so there is nothing to serve."))
    if loops := tuple(link.id for link in network.links if link.start == link.end):
        sentence = f"A loop from a node to itself is never built: {named('link', loops)}."
        found.append(Problem(sentence, links=loops))
    if network.link_types and (
        bare := tuple(link.id for link in network.links if link.types == ())
    ):
        sentence = f"A link that allows no type is never built: {named('link', bare)}."
        found.append(Problem(sentence, links=bare))
    found += [*_assumed(network), *map(Problem, cautions_on_rates(network))]
    return found + _idle_drop_limit(network) + _stacked_nodes(network)


def _assumed(network: Network) -> list[Problem]:
    found = [Problem(*fault, field="built_type") for fault in unknown_types(network)]
    for sentence in blocking_sites(network):
        sites = sites_in_the_way(network)
        remedy = Remedy("Make candidate sites", make_candidates, sites)
        found.append(Problem(sentence, sites, remedies=(remedy,)))
    for mend in stale_values(network):
        remedy = Remedy(mend.label, _with_type_values, mend.changes)
        found.append(Problem(mend.sentence, remedies=(remedy,)))
    for doubt in diversity_doubts(network):
        remedy = Remedy(doubt.remedy, _with_diversity, doubt.diversity)
        found.append(Problem(doubt.sentence, remedies=(remedy,) if doubt.instead else ()))
    return [*found, *map(Problem, load_cautions(network))]


def _with_diversity(network: Network, diversity: Diversity | None) -> Network:
    return replace(network, diversity=diversity)


def _with_type_values(network: Network, changes: edits.Changes) -> Network:
    return edits.change(network, "link_types", changes)


def _on_the_map(network: Network) -> list[Problem]:
    gaps = [
        Problem(
            gap.sentence(network),
            links=(gap.near.link, gap.far.link),
            place=Place((gap.near.point, gap.far.point)),
            remedies=(Remedy("Close the gap", close_gap, gap),),
        )
        for gap in street_gaps(network)
    ]
    return gaps + [
        Problem(
            f"{sentence} A design may still go through it.",
            links=links,
            remedies=(
                Remedy("Go round", go_round, links, without_a_way),
                Remedy("Forbid", forbid, links),
            ),
        )
        for sentence, _, links in trespasses(network)
    ]


def _idle_drop_limit(network: Network) -> list[Problem]:
    records: tuple[Costs | LinkType | Link, ...] = (
        network.costs, *network.link_types, *network.links,
    )  # fmt: skip
    idle = network.limits.max_drop is not None and network.engineering is None
    if not idle or any(record.resistance for record in records):
        return []
    return [Problem("The drop limit has no effect, as no link has a resistance.")]


def _stacked_nodes(network: Network) -> list[Problem]:
    at_place = defaultdict(list)
    # A link of no length is meant to join two nodes at one place.
    joined = {link.end for link in network.links if not link.length and link.directed}
    for node in network.nodes:
        if node.x is not None and node.id not in joined:
            at_place[node.x, node.y].append(node.id)
    stacks = [tuple(names) for names in at_place.values() if len(names) > 1]
    found = [
        Problem(f"The {named('node', names)} lie on top of each other.", names)
        for names in stacks[:_MOST_STACKS]
    ]
    if rest := tuple(name for names in stacks[_MOST_STACKS:] for name in names):
        found.append(Problem(f"{len(rest):,} more nodes lie on top of others.", rest))
    return found
