"""From a choice of links to a design: checked against the rules, and priced from the network."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import chain

from netdesigner.model import rules
from netdesigner.model.base.errors import InvalidDesign, Overload
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.cost import Cost
from netdesigner.model.design import BuiltLink, Choice, Design
from netdesigner.model.loads import Load, loads_behind
from netdesigner.model.network import Network


def price(network: Network, choices: Iterable[Choice], *, allow_overload: bool = False) -> Design:
    """Return the design that the choices make, or raise InvalidDesign with the rule they break."""
    design, breaches = price_as_given(network, choices)
    for breach in breaches:
        if not (allow_overload and isinstance(breach, Overload)):
            raise breach
    return design


def price_as_given(
    network: Network, choices: Iterable[Choice]
) -> tuple[Design, Iterator[InvalidDesign]]:
    """The design that the choices make, and every way in which it breaks a rule.

    Raises InvalidDesign only for choices that have no flows, as they are no trees on sources.
    """
    feeder = _feeders(network, choices)
    design = _priced(network, _from_sources_down(network, feeder))
    return design, chain(_misuses(network, feeder), violations(network, design))


def _priced(network: Network, ordered: Sequence[Choice]) -> Design:
    loads = loads_behind(network, ordered)
    source = {node.id: node.id for node in network.sources}
    drop = None if network.limits.max_drop is None else dict.fromkeys(source, 0.0)
    built = []
    for choice in ordered:
        link, behind = network.link(choice.id), loads[choice.end]
        load = behind.design_flow
        terms = network.terms(link, choice.type)
        congestion = terms.congestion and terms.congestion * load**network.costs.exponent
        transport = terms.transport * behind.weighted_demand
        standing = network.standing_cost(link, choice.type)
        cost = Cost(terms.install, transport, congestion, standing=standing)
        source[choice.end] = source[choice.start]
        limit = terms.capacity if math.isfinite(terms.capacity) else None
        if drop is not None:
            own = terms.resistance and terms.resistance * load**network.limits.drop_exponent
            drop[choice.end] = drop[choice.start] + own
        at_end = None if drop is None else drop[choice.end]
        served = (None, None) if network.diversity is None else (behind.demand, behind.customers)
        built.append(
            BuiltLink(*choice, load, link.length, cost, source[choice.end], limit, at_end, *served)
        )
    costs = _source_costs(network, built, loads)
    opening = {name: paid for name in costs or () if (paid := network.node(name).opening_cost)}
    flows = None
    if network.diversity is not None:
        flows = {link.source: loads[link.source].design_flow for link in built}
    return Design(tuple(built), costs, _forgone(network, source), opening or None, flows)


def _source_costs(
    network: Network, built: Iterable[BuiltLink], loads: Mapping[str, Load]
) -> dict[str, float] | None:
    if not network.has_source_costs:
        return None
    used = {link.source for link in built}
    opened = (node for node in network.sources if node.id in used)
    return {n.id: n.opening_cost + n.supply_cost * loads[n.id].design_flow for n in opened}


def _forgone(network: Network, fed: Collection[str]) -> dict[str, float] | None:
    if not network.has_optional_demand:
        return None
    return {n.id: n.revenue for n in network.nodes if n.revenue is not None and n.id not in fed}


def violations(network: Network, design: Design) -> Iterator[InvalidDesign]:
    """Every way in which the design breaks a rule."""
    for rule in rules.active(network):
        yield from rule.violations(network, design)


def overloads(network: Network, design: Design) -> list[Overload]:
    """Every link over its capacity, source over its supply and node over the drop limit."""
    return [found for found in violations(network, design) if isinstance(found, Overload)]


def _feeders(network: Network, choices: Iterable[Choice]) -> dict[str, Choice]:
    feeder: dict[str, Choice] = {}
    for choice in choices:
        if fault := _link_fault(network, choice):
            raise InvalidDesign(f"link {quoted(choice.id)} {fault}", links=(choice.id,))
        if choice.end in feeder:
            pair = (feeder[choice.end].id, choice.id)
            message = f"node {quoted(choice.end)} is fed twice, by {named('link', pair)}"
            raise InvalidDesign(message, (choice.end,), pair)
        feeder[choice.end] = choice
    return feeder


def _link_fault(network: Network, choice: Choice) -> str | None:
    if choice.id not in network.link_index:
        return "is not in the network"
    link, ends = network.link(choice.id), (choice.start, choice.end)
    if ends not in ((link.start, link.end), (link.end, link.start)):
        return f"cannot run from {quoted(choice.start)} to {quoted(choice.end)}"
    if not network.node(choice.end).can_be_fed:
        return f"feeds the source {quoted(choice.end)}"
    if choice.type not in (network.type_by_id or (None,)):
        return f"cannot have the type {quoted(choice.type)}" if choice.type else "needs a type"
    return None


def _misuses(network: Network, feeder: Mapping[str, Choice]) -> Iterator[InvalidDesign]:
    """The links that are used as they may not be, and the demand that is left out."""
    for choice in feeder.values():
        link = network.link(choice.id)
        if link.status == "forbidden":
            fault = "is forbidden"
        elif link.directed and choice.start != link.start:
            fault = f"cannot run from {quoted(choice.start)} to {quoted(choice.end)}"
        elif choice.type not in network.allowed_types(link):
            fault = f"cannot have the type {quoted(choice.type or '')}"
        else:
            continue
        yield InvalidDesign(f"link {quoted(link.id)} {fault}", links=(link.id,))
    if unfed := tuple(n.id for n in network.nodes if n.must_be_fed and n.id not in feeder):
        yield InvalidDesign(f"no source reaches {named('node', unfed)}", nodes=unfed)


def _from_sources_down(network: Network, feeder: dict[str, Choice]) -> Sequence[Choice]:
    children = defaultdict(list)
    for choice in feeder.values():
        children[choice.start].append(choice)
    roots = (node.id for node in network.sources if node.id not in feeder)
    ordered = [choice for name in roots for choice in children[name]]
    for choice in ordered:
        ordered.extend(children.get(choice.end, ()))
    if len(ordered) < len(feeder):
        reached = {choice.end for choice in ordered}
        needed = (node.id for node in network.nodes if node.must_be_fed or node.id in feeder)
        cut_off = tuple(name for name in needed if name not in reached)
        raise InvalidDesign(f"no source reaches {named('node', cut_off)}", nodes=cut_off)
    return ordered
