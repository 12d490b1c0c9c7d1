"""A design: the built links, checked against the rules and priced from the network alone."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from netdesigner.model.errors import InvalidDesign
from netdesigner.model.network import Network
from netdesigner.model.wording import figure, named, quoted

# A load may pass its limit by this share, so that 0.1 + 0.2 fits a capacity of 0.3.
LOAD_TOLERANCE = 1e-9


def fits(load: float, limit: float) -> bool:
    return load <= limit * (1 + LOAD_TOLERANCE)


class Choice(NamedTuple):
    """A link to build, in the direction of flow."""

    id: str
    start: str
    end: str
    type: str | None = None


@dataclass(frozen=True, slots=True)
class Cost:
    install: float = 0.0
    transport: float = 0.0
    congestion: float = 0.0

    @property
    def total(self) -> float:
        return self.install + self.transport + self.congestion

    @classmethod
    def sum(cls, costs: Iterable["Cost"]) -> "Cost":
        parts = [(cost.install, cost.transport, cost.congestion) for cost in costs]
        return cls(*map(math.fsum, zip(*parts, strict=True)))


@dataclass(frozen=True, slots=True)
class BuiltLink:
    """`source` is the source that the link hangs from; `capacity` is None without a limit."""

    id: str
    start: str
    end: str
    type: str | None
    flow: float
    length: float
    cost: Cost
    source: str
    capacity: float | None = None

    @property
    def utilisation(self) -> float | None:
        if self.capacity is None:
            return None
        return self.flow / self.capacity if self.capacity else 0.0


class Material(NamedTuple):
    """A row of the bill of materials. Existing links have rows of their own."""

    type: str | None
    existing: bool
    links: int
    length: float
    cost: Cost


@dataclass(frozen=True, repr=False)
class Design:
    """One tree per source. Every link comes after the link that feeds it."""

    links: tuple[BuiltLink, ...] = ()

    def __repr__(self) -> str:
        return f"<Design of {len(self.links)} links, cost {figure(self.cost.total)}>"

    @cached_property
    def cost(self) -> Cost:
        return Cost.sum(link.cost for link in self.links)

    @cached_property
    def by_id(self) -> dict[str, BuiltLink]:
        return {link.id: link for link in self.links}

    @cached_property
    def feeder(self) -> dict[str, BuiltLink]:
        """Node id → the link that feeds it."""
        return {link.end: link for link in self.links}

    @cached_property
    def supplied(self) -> dict[str, float]:
        """Source id → the flow that it gives, for the sources in use."""
        given: dict[str, float] = defaultdict(float)
        for link in self.links:
            if link.start == link.source:
                given[link.source] += link.flow
        return dict(given)

    @property
    def choices(self) -> list[Choice]:
        return [Choice(link.id, link.start, link.end, link.type) for link in self.links]

    def path_to(self, node: str) -> list[BuiltLink]:
        """The links from the source down to the node; empty if the node is not fed."""
        path: list[BuiltLink] = []
        while node in self.feeder and len(path) < len(self.links):
            path.append(self.feeder[node])
            node = path[-1].start
        return path[::-1]

    def materials(self, network: Network) -> list[Material]:
        """Length and cost by link type, in the order of the catalogue."""
        existing = {link.id for link in network.links if link.status == "existing"}
        groups: dict[tuple[str | None, bool], list[BuiltLink]] = defaultdict(list)
        for link in self.links:
            groups[link.type, link.id in existing].append(link)
        rank = {kind.id: at for at, kind in enumerate(network.link_types)}
        rows = [
            Material(*key, len(links), sum(link.length for link in links), _cost_of(links))
            for key, links in groups.items()
        ]
        return sorted(rows, key=lambda row: (row.existing, rank.get(row.type or "", len(rank))))


def _cost_of(links: Iterable[BuiltLink]) -> Cost:
    return Cost.sum(link.cost for link in links)


def price(network: Network, choices: Iterable[Choice], *, allow_overload: bool = False) -> Design:
    """Return the design that the choices make, or raise InvalidDesign with the rule they break."""
    ordered = _from_sources_down(network, _feeders(network, choices))
    flow = {node.id: node.demand for node in network.nodes}
    carriage = {node.id: node.demand * network.transport_rate(node) for node in network.nodes}
    for choice in reversed(ordered):
        flow[choice.start] += flow[choice.end]
        carriage[choice.start] += carriage[choice.end]
    source = {node.id: node.id for node in network.sources}
    built = []
    for choice in ordered:
        link, load = network.link(choice.id), flow[choice.end]
        terms = network.terms(link, choice.type)
        congestion = terms.congestion and terms.congestion * load**network.costs.exponent
        cost = Cost(terms.install, terms.transport * carriage[choice.end], congestion)
        source[choice.end] = source[choice.start]
        limit = terms.capacity if math.isfinite(terms.capacity) else None
        built.append(BuiltLink(*choice, load, link.length, cost, source[choice.end], limit))
    design = Design(tuple(built))
    if not allow_overload and (found := overloads(network, design)):
        raise found[0]
    return design


def overloads(network: Network, design: Design) -> list[InvalidDesign]:
    """Every link over its capacity and every source over its supply."""
    found = [
        InvalidDesign(
            f"link {quoted(link.id)} carries {figure(link.flow)}, "
            f"over its capacity of {figure(link.capacity)}",
            links=(link.id,),
        )
        for link in design.links
        if link.capacity is not None and not fits(link.flow, link.capacity)
    ]
    for name, given in design.supplied.items():
        if (supply := network.node(name).supply) is not None and not fits(given, supply):
            message = f"source {quoted(name)} gives {figure(given)}, over its supply of"
            found.append(InvalidDesign(f"{message} {figure(supply)}", nodes=(name,)))
    return found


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
    chosen = {choice.id for choice in feeder.values()}
    required = (link.id for link in network.links if link.status == "required")
    if missing := tuple(name for name in required if name not in chosen):
        raise InvalidDesign(f"it leaves out the required {named('link', missing)}", links=missing)
    return feeder


def _link_fault(network: Network, choice: Choice) -> str | None:
    if choice.id not in network.link_index:
        return "is not in the network"
    link, ends = network.link(choice.id), (choice.start, choice.end)
    if link.status == "forbidden":
        return "is forbidden"
    if ends != (link.start, link.end) and (link.directed or ends != (link.end, link.start)):
        return f"cannot run from {quoted(choice.start)} to {quoted(choice.end)}"
    if network.node(choice.end).source:
        return f"feeds the source {quoted(choice.end)}"
    if choice.type not in network.allowed_types(link):
        return f"cannot have the type {quoted(choice.type)}" if choice.type else "needs a type"
    return None


def _from_sources_down(network: Network, feeder: dict[str, Choice]) -> Sequence[Choice]:
    children = defaultdict(list)
    for choice in feeder.values():
        children[choice.start].append(choice)
    ordered = [choice for node in network.sources for choice in children[node.id]]
    for choice in ordered:
        ordered.extend(children.get(choice.end, ()))
    reached = {choice.end for choice in ordered}
    needed = (node.id for node in network.nodes if node.demand or node.id in feeder)
    if cut_off := tuple(name for name in needed if name not in reached):
        raise InvalidDesign(f"no source reaches {named('node', cut_off)}", nodes=cut_off)
    return ordered
