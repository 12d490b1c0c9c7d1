"""Faults that prove, without a search, that a network has no design."""

import math
from collections import defaultdict
from collections.abc import Iterable

from netdesigner.model import rules
from netdesigner.model.base.errors import Fault, InputError
from netdesigner.model.base.reach import reachable
from netdesigner.model.base.wording import figure, named, quoted
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.design import fits
from netdesigner.model.loads import firm_load, least_flow
from netdesigner.model.network import Network
from netdesigner.model.records import Link, Node
from netdesigner.model.rules.capacity import Capacity

_MOST_BOTTLENECKS = 10


def structural_faults(network: Network) -> list[Fault]:
    """Causes of infeasibility found without search; it may miss some."""
    faults = [fault for rule in rules.active(network) for fault in rule.faults(network)]
    faults += _cut_off(network)
    return faults or _short_supply(network) or _bottlenecks(network)


def require_data(network: Network) -> None:
    """Raise InputError if the network has no source, or lacks data. Arcs need both."""
    if not network.sources:
        raise InputError('the network has no source; mark at least one node with "source": true')
    if faults := missing_data(network):
        raise InputError(" ".join(fault.sentence for fault in faults))


def missing_data(network: Network) -> list[Fault]:
    """What the user must add before the network's rules can be judged at all."""
    return missing_engineering_data(network) or [
        fault for rule in rules.active(network) for fault in rule.missing_data(network)
    ]


def missing_engineering_data(network: Network) -> list[Fault]:
    """Why the rates of an engineering project cannot be derived."""
    if network.engineering is None:
        return []
    faults = []
    if network.scale is None:
        sentence = (
            f"A {network.kind} project needs lengths in m or km and flows in kW or MW, but the "
            f"units are {quoted(network.units.length)} and {quoted(network.units.flow)}. "
            'Set its units; in Python, give it units=Units(length="m", flow="kW").'
        )
        faults.append(Fault(sentence))
    needed = CARRIERS[network.kind].specified_fields[0]
    if (lack := not_given(network).get(needed.name)) is not None:
        advice = "" if network.link_types else ", and there is no catalogue"
        what = f"{needed.label.lower()} ({needed.key})"
        faults.append(Fault(f"No {what} is given for {lack.sentence}{advice}.", links=lack.links))
    return faults


def not_given(network: Network) -> dict[str, Fault]:
    """For each engineering value that some open link lacks: those types or links, in words."""
    alike = defaultdict(list)
    for link in filter(network.is_open, network.links):
        alike[network.likeness(link)].append(link)
    places: dict[str, dict[str, None]] = defaultdict(dict)
    for links in alike.values():
        for name in network.allowed_types(links[0]):
            for key, value in network.given_values(links[0], name).items():
                if value is None:
                    places[key] |= dict.fromkeys([name] if name else _ids(links))
    if network.link_types:
        return {key: Fault(named("link type", names, 6)) for key, names in places.items()}
    return {key: Fault(named("link", names, 6), links=(*names,)) for key, names in places.items()}


def _amount(network: Network, flow: float) -> str:
    return f"{figure(flow)} {network.units.flow}".rstrip()


def _demand(network: Network, flow: float) -> str:
    amount = _amount(network, flow)
    return amount if network.diversity is None else f"at least {amount} after diversity"


def _ids(links: Iterable[Link]) -> tuple[str, ...]:
    return tuple(link.id for link in links)


def _cut_off(network: Network) -> list[Fault]:
    usable = filter(network.is_open, network.links)
    ways = ((link.start, link.end, link.directed) for link in usable)
    reached = reachable((node.id for node in network.sources), ways)
    unfed = [node for node in network.nodes if node.must_be_fed and node.id not in reached]
    lost = tuple(node.id for node in unfed if node.demand)
    wanted = tuple(node.id for node in unfed if not node.demand)
    required = (link for rule in rules.active(network) for link in rule.links_to_build(network))
    stranded = [link for link in required if link.start not in reached]
    faults = []
    if lost:
        faults.append(Fault(f"No source can reach the demand at {named('node', lost)}.", lost))
    if wanted:
        faults.append(Fault(f"No source can reach the required {named('node', wanted)}.", wanted))
    if stranded:
        sentence = f"No source can reach the required {named('link', _ids(stranded))}."
        faults.append(Fault(sentence, links=_ids(stranded)))
    if faults:
        faults += _barriers(network, reached, [*lost, *wanted, *(link.start for link in stranded)])
    return faults


def _barriers(network: Network, reached: set[str], lost: list[str]) -> list[Fault]:
    """The links that would lead to the lost nodes if they could be used."""
    beyond = (link for link in network.links if reached.isdisjoint((link.start, link.end)))
    island = reachable(lost, ((link.start, link.end, False) for link in beyond))
    causes: dict[str, list[Link]] = defaultdict(list)
    for link in network.links:
        ends = {link.start, link.end}
        if ends & island and ends & reached:
            if link.status == "forbidden":
                causes["The way there is closed by the forbidden {}."].append(link)
            elif not network.is_open(link):
                causes["No link type is allowed on {}, on the way there."].append(link)
            else:
                causes["The way there runs against the one-way {}."].append(link)
    faults = [
        Fault(sentence.format(named("link", _ids(links))), links=_ids(links))
        for sentence, links in causes.items()
    ]
    return faults or [Fault("No link joins that part of the network to a source; add one.")]


def _supplies(nodes: Iterable[Node]) -> dict[str, float]:
    sources = (node for node in nodes if node.source)
    return {node.id: math.inf if node.supply is None else node.supply for node in sources}


def _short_supply(network: Network) -> list[Fault]:
    supply = sum(_supplies(network.sources).values())
    if fits(demand := least_flow(network, network.nodes, len(network.sources)), supply):
        return []
    what = "non-optional demand" if network.has_optional_demand else "total demand"
    sentence = (
        f"The {what} of {_demand(network, demand)} is over "
        f"the total supply of {_amount(network, supply)}."
    )
    return [Fault(sentence, tuple(node.id for node in network.sources))]


def _capacities(network: Network) -> list[tuple[Link, float]]:
    """The most that each open link can carry; empty if nothing in the network has a limit."""
    if not Capacity().applies_to(network) and all(s.supply is None for s in network.sources):
        return []
    known: dict[object, float] = {}
    found = []
    for link in filter(network.is_open, network.links):
        if (key := network.likeness(link)) not in known:
            known[key] = max(network.terms(link, k).capacity for k in network.allowed_types(link))
        found.append((link, known[key]))
    return found


def _ways(network: Network) -> list[tuple[str, str, float, Link]]:
    """(from, to, capacity, link) for each direction in which a link can be used."""
    sources = {node.id for node in network.sources if not node.can_be_fed}
    return [
        (start, end, capacity, link)
        for link, capacity in _capacities(network)
        for start, end in ((link.start, link.end), (link.end, link.start))[: 2 - link.directed]
        if end not in sources and start != end
    ]


def _bottlenecks(network: Network) -> list[Fault]:
    """Parts of the network whose demand is over all that can enter them, even by split flows."""
    if not (total := firm_load(network, network.nodes).demand) or not (ways := _ways(network)):
        return []
    limits_of_sources = _supplies(network.sources).values()
    if min(*limits_of_sources, *(way[2] for way in ways)) >= total:
        return []
    import numpy as np
    from scipy.sparse import csgraph, csr_array

    index, count = network.node_index, len(network.nodes)
    origin, drain = count, count + 1
    limits = {(origin, index[name]): supply for name, supply in _supplies(network.sources).items()}
    limits |= {(at, drain): n.firm_demand for at, n in enumerate(network.nodes) if n.firm_demand}
    for start, end, capacity, _ in ways:
        key = index[start], index[end]
        limits[key] = limits.get(key, 0.0) + capacity
    # The maximum flow needs whole numbers. It only suggests the parts, which are checked exactly.
    whole = np.round(np.minimum(np.array(list(limits.values())) / total, 2) * 2**28)
    graph = csr_array((whole.astype(np.int32), np.array(list(limits)).T), (count + 2, count + 2))
    spare = (graph - csgraph.maximum_flow(graph, origin, drain).flow) > 0
    short = csgraph.breadth_first_order(spare.T, drain, return_predecessors=False)
    short = np.sort(short[short < count])
    labels = csgraph.connected_components(graph[short][:, short], directed=False)[1]
    part_of = {network.nodes[at].id: int(label) for at, label in zip(short, labels, strict=True)}
    members, entries = defaultdict(list), defaultdict(list)
    for name, part in part_of.items():
        members[part].append(name)
    for start, end, capacity, link in ways:
        if end in part_of and part_of.get(start) != part_of[end]:
            entries[part_of[end]].append((link.id, capacity))
    faults = (_bottleneck(network, names, dict(entries[part])) for part, names in members.items())
    return [fault for fault in faults if fault][:_MOST_BOTTLENECKS]


def _bottleneck(network: Network, names: list[str], entries: dict[str, float]) -> Fault | None:
    nodes = [network.node(name) for name in names]
    supplies = _supplies(nodes)
    demand = least_flow(network, nodes, len(entries) + len(supplies))
    room = sum(entries.values()) + sum(supplies.values())
    if fits(demand, room):
        return None
    behind = [node.id for node in nodes if node.firm_demand]
    limits = []
    if entries:
        limits.append(
            f"{named('link', entries)} can carry {_amount(network, sum(entries.values()))}"
        )
    if supplies:
        limits.append(
            f"{named('source', supplies)} can give {_amount(network, sum(supplies.values()))}"
        )
    sentence = (
        f"Bottleneck: {' and '.join(limits)}, against a demand of {_demand(network, demand)} "
        f"at {named('node', behind)}."
    )
    return Fault(sentence, (*supplies, *behind), tuple(entries))
