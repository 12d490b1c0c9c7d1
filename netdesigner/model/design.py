"""A design: the built links, with their flows and costs."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from netdesigner.model.base import validators
from netdesigner.model.base.wording import figure
from netdesigner.model.cost import FORGONE, LINK_PARTS, SOURCES, Cost, CostPart
from netdesigner.model.network import Network
from netdesigner.model.records import NEW, WORKS, Link

# A load may pass its limit by this share, so that 0.1 + 0.2 fits a capacity of 0.3.
LOAD_TOLERANCE = 1e-9
_NODE_COSTS = ("source_costs", "forgone", "opening_costs")
_AT_NODES = (*_NODE_COSTS, "source_flows")


def fits(load: float, limit: float) -> bool:
    return load <= limit * (1 + LOAD_TOLERANCE)


class Choice(NamedTuple):
    """A link to build, in the direction of flow."""

    id: str
    start: str
    end: str
    type: str | None = None


@dataclass(frozen=True, slots=True)
class BuiltLink:
    """`source` is the source that the link hangs from; `capacity` is None without a limit.

    `drop` is the sum of the drops from that source to the link's end, where there is a drop limit.
    `flow` is the design flow. Under diversity the link also has the plain sum of the peaks behind
    it, `demand`, and the number of `customers` that it serves.
    """

    id: str
    start: str
    end: str
    type: str | None
    flow: float
    length: float
    cost: Cost
    source: str
    capacity: float | None = None
    drop: float | None = None
    demand: float | None = None
    customers: int | None = None

    @property
    def utilisation(self) -> float | None:
        if self.capacity is None:
            return None
        return self.flow / self.capacity if self.capacity else 0.0


class Material(NamedTuple):
    """A row of the bill of materials. `work` is NEW, REPLACED or KEPT."""

    type: str | None
    work: str
    links: int
    length: float
    cost: Cost


@dataclass(frozen=True, repr=False)
class Design:
    """One tree per source. Every link comes after the link that feeds it.

    `source_costs` holds what each source in use costs, and `forgone` the revenue of each customer
    that is not served. Each is None for a network that has no such costs or customers.
    `opening_costs` is the share of `source_costs` that is paid once. Under diversity a source gives
    less than its links carry in sum, and `source_flows` has that.
    """

    links: tuple[BuiltLink, ...] = ()
    source_costs: Mapping[str, float] | None = field(default=None, hash=False)
    forgone: Mapping[str, float] | None = field(default=None, hash=False)
    opening_costs: Mapping[str, float] | None = field(default=None, hash=False)
    source_flows: Mapping[str, float] | None = field(default=None, hash=False)

    def __repr__(self) -> str:
        return f"<Design of {len(self.links)} links, cost {figure(self.cost.total)}>"

    @cached_property
    def cost(self) -> Cost:
        sources, forgone, opening = (
            math.fsum((getattr(self, key) or {}).values()) for key in _NODE_COSTS
        )
        at_nodes = Cost(sources=sources, forgone=forgone, opening=opening)
        return Cost.sum([at_nodes, *(link.cost for link in self.links)])

    @property
    def parts(self) -> tuple[CostPart, ...]:
        """The parts of the cost that its network has."""
        at_nodes = (SOURCES, self.source_costs), (FORGONE, self.forgone)
        return *LINK_PARTS, *(part for part, amounts in at_nodes if amounts is not None)

    @property
    def unserved(self) -> tuple[str, ...]:
        """The optional customers that it does not feed."""
        return tuple(self.forgone or ())

    def node_costs(self) -> dict[str, dict[str, float]]:
        """What it holds besides its links, as plain data that `with_node_costs` reads."""
        saved = {key: getattr(self, key) for key in _AT_NODES}
        return {key: dict(amounts) for key, amounts in saved.items() if amounts is not None}

    @classmethod
    def with_node_costs(cls, links: Iterable[BuiltLink], record: Mapping[str, Any]) -> "Design":
        saved = {key: record[key].items() for key in _AT_NODES if key in record}
        read = {
            key: {n: validators.number(v, key) for n, v in items} for key, items in saved.items()
        }
        return cls(tuple(links), **read)

    @cached_property
    def worst_drop(self) -> BuiltLink | None:
        """The link at whose end the drop is highest; None without a drop limit."""
        measured = (link for link in self.links if link.drop is not None)
        return max(measured, key=lambda link: link.drop or 0.0, default=None)

    @cached_property
    def by_id(self) -> dict[str, BuiltLink]:
        return {link.id: link for link in self.links}

    @cached_property
    def feeder(self) -> dict[str, BuiltLink]:
        """Node id → the link that feeds it."""
        return {link.end: link for link in self.links}

    @cached_property
    def supplied(self) -> dict[str, float]:
        """Source id → the design flow that it gives, for the sources in use."""
        return self.demand_supplied if self.source_flows is None else dict(self.source_flows)

    @cached_property
    def demand_supplied(self) -> dict[str, float]:
        """Source id → the plain sum of the peaks that it serves, for the sources in use."""
        given: dict[str, float] = defaultdict(float)
        for link in self.links:
            if link.start == link.source:
                given[link.source] += link.flow if link.demand is None else link.demand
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
        groups: dict[tuple[str | None, str], list[BuiltLink]] = defaultdict(list)
        for link in self.links:
            groups[link.type, work_of(network, link)].append(link)
        rank = {link_type.id: at for at, link_type in enumerate(network.link_types)}
        rows = [
            Material(*key, len(links), sum(link.length for link in links), _cost_of(links))
            for key, links in groups.items()
        ]
        return sorted(
            rows, key=lambda row: (WORKS.index(row.work), rank.get(row.type or "", len(rank)))
        )


def work_of(network: Network, built: BuiltLink) -> str:
    """Whether the link is NEW, REPLACED or KEPT. One that the network has lost counts as new."""
    return network.link(built.id).work_as(built.type) if built.id in network.link_index else NEW


def retired_links(network: Network, design: Design) -> list[Link]:
    """The existing links that the design leaves unused."""
    return [k for k in network.links if k.status == "existing" and k.id not in design.by_id]


def _cost_of(links: Iterable[BuiltLink]) -> Cost:
    return Cost.sum(link.cost for link in links)
