"""The problem as the user states it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from netdesigner.model import checks
from netdesigner.model.errors import InputError
from netdesigner.model.fields import fields_of
from netdesigner.model.fingerprint import fingerprint, has_facts, same_facts
from netdesigner.model.limits import check_counts
from netdesigner.model.plain import network_arguments, own_keys, to_record, top_keys
from netdesigner.model.records import Costs, Limits, Link, LinkType, Node, Units, unknown_keys
from netdesigner.model.wording import quoted

if TYPE_CHECKING:
    import networkx


class Terms(NamedTuple):
    """What one link of one type costs, with its length multiplied in.

    With flow g: install + transport * Σ γᵏ demand_k + congestion * g ** exponent.
    Its drop is resistance * g ** drop_exponent.
    """

    install: float
    transport: float
    congestion: float
    capacity: float
    resistance: float


_NO_TYPE = LinkType("none")
# Links that agree in this have the same `terms` and types, but for their length.
own_values = attrgetter(
    *(
        field.name
        for field in fields_of(Link)
        if field.bears_on_cost and field.name not in ("id", "start", "end", "length")
    )
)


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes, candidate links and costs. It need not be solvable yet."""

    nodes: Sequence[Node] = ()
    links: Sequence[Link] = ()
    costs: Costs = field(default_factory=Costs)
    _: KW_ONLY
    link_types: Sequence[LinkType] = ()
    limits: Limits = field(default_factory=Limits)
    name: str = ""
    units: Units = field(default_factory=Units)
    crs: str | None = None
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        for name in ("nodes", "links", "link_types"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        check_counts(len(self.nodes), len(self.links))
        checks.text(self.name, "name")
        if self.crs is not None:
            checks.identifier(self.crs, "crs")
        _check_unique("node", self.nodes, self.node_index)
        _check_unique("link", self.links, self.link_index)
        _check_unique("link type", self.link_types, self.type_by_id)
        nodes = self.node_index
        for link in self.links:
            if link.start not in nodes or link.end not in nodes:
                key, name = ("to", link.end) if link.start in nodes else ("from", link.start)
                raise InputError(f'link {quoted(link.id)}: unknown node {quoted(name)} in "{key}"')
            for name in link.types or ():
                if name not in self.type_by_id:
                    raise InputError(f"link {quoted(link.id)}: unknown link type {quoted(name)}")

    def __repr__(self) -> str:
        return f"<Network {self.name!r}: {len(self.nodes)} nodes, {len(self.links)} links>"

    @cached_property
    def node_index(self) -> dict[str, int]:
        return {node.id: index for index, node in enumerate(self.nodes)}

    @cached_property
    def link_index(self) -> dict[str, int]:
        return {link.id: index for index, link in enumerate(self.links)}

    @cached_property
    def type_by_id(self) -> dict[str, LinkType]:
        return {kind.id: kind for kind in self.link_types}

    @cached_property
    def sources(self) -> tuple[Node, ...]:
        return tuple(node for node in self.nodes if node.source)

    @cached_property
    def total_demand(self) -> float:
        return sum(node.demand for node in self.nodes)

    @cached_property
    def has_optional_demand(self) -> bool:
        return any(node.revenue is not None for node in self.nodes)

    @cached_property
    def has_source_costs(self) -> bool:
        return any(node.opening_cost or node.supply_cost for node in self.sources)

    @cached_property
    def version(self) -> int:
        """The first version of the file that can hold this network."""
        groups: list[Sequence[Any]] = [(self.costs,), (self.limits,), self.link_types]
        needs = (
            field.since
            for records in (*groups, self.nodes, self.links)
            for field in (fields_of(records[0].__class__) if records else ())
            if field.since > 1 and set(map(attrgetter(field.name), records)) != {field.default}
        )
        return max(needs, default=2 if self.limits.extra else 1)

    def node(self, name: str) -> Node:
        return self.nodes[self.node_index[name]]

    def link(self, name: str) -> Link:
        return self.links[self.link_index[name]]

    def with_costs(self, **rates: Any) -> Network:
        """A copy with other default rates, such as `with_costs(congestion=0.5)`."""
        return replace(self, costs=replace(self.costs, **rates))

    def with_limits(self, **limits: Any) -> Network:
        """A copy with other limits, such as `with_limits(max_drop=0.05)`."""
        return replace(self, limits=replace(self.limits, **limits))

    def transport_rate(self, node: Node) -> float:
        return self.costs.transport if node.transport is None else node.transport

    def allowed_types(self, link: Link) -> tuple[str | None, ...]:
        """The types that the link may take; `(None,)` in a network without a catalogue."""
        if not self.link_types:
            return (None,)
        return tuple(self.type_by_id if link.types is None else dict.fromkeys(link.types))

    def is_open(self, link: Link) -> bool:
        """Whether the link can be built at all."""
        return link.status != "forbidden" and (not self.link_types or link.types != ())

    def terms(self, link: Link, type_id: str | None = None) -> Terms:
        """Resolve the link's own values, then its type's, then the network's."""
        kind = _NO_TYPE if type_id is None else self.type_by_id[type_id]
        install = _first(link.install, kind.install, self.costs.install)
        congestion = _first(link.congestion, kind.congestion, self.costs.congestion)
        return Terms(
            0.0 if link.status == "existing" else install * link.length,
            kind.transport_factor * link.length,
            congestion * link.length if self.costs.congestion_per_length else congestion,
            _first(link.capacity, kind.capacity, math.inf),
            _first(link.resistance, kind.resistance, self.costs.resistance) * link.length,
        )

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that bears on a design's cost or validity.

        Labels do not, and positions do only where links may not cross.
        """
        return fingerprint(self._records())

    def same_problem(self, other: Network) -> bool:
        """Whether the fingerprints agree. Quick when the two share most of their records."""
        return all(map(same_facts, self._records(), other._records()))

    def _records(self) -> tuple[Sequence[Any], ...]:
        limits = [self.limits] * has_facts(self.limits)
        shapes: list[tuple[Any, ...]] = []
        if self.limits.no_crossings:
            shapes += [(node.x, node.y) for node in self.nodes]
            shapes += [link.geometry or () for link in self.links]
        return (self.costs,), self.nodes, self.links, self.link_types, limits, shapes

    @classmethod
    def from_networkx(cls, graph: networkx.Graph, **costs: Any) -> Network:
        """Read a graph whose attributes have the names of the file's keys.

        The keys of version 2 are rules only if `graph.graph["version"]` is 2.
        Keyword arguments set the default rates, as in `with_costs`.
        """
        from netdesigner.model.graphs import record_from_graph

        return network_from_record(record_from_graph(graph)).with_costs(**costs)

    def to_networkx(self) -> networkx.MultiGraph:
        """A MultiGraph keyed by link id, which `from_networkx` reads back whole."""
        from netdesigner.model.graphs import graph_from_record

        return graph_from_record(network_to_record(self))


def network_to_record(network: Network, version: int | None = None) -> dict[str, Any]:
    """The network as the plain dictionaries and lists of the file, in its own or a later version.

    Only a record of a version after 1 says which it is.
    """
    version = version or network.version
    record = {
        "version": version > 1 and version,
        "name": network.name,
        "units": to_record(network.units, version),
        "crs": network.crs,
        "costs": to_record(network.costs, version),
        "limits": to_record(network.limits, version),
        "link_types": [to_record(kind, version) for kind in network.link_types],
    }
    return (
        {key: value for key, value in record.items() if value}
        | {"nodes": [to_record(node, version) for node in network.nodes]}
        | {"links": [to_record(link, version) for link in network.links]}
        | own_keys(network.extra, top_keys(version), None, version)
    )


def network_from_record(record: Mapping[str, Any]) -> Network:
    return Network(**network_arguments(record))


def _first(own: float | None, of_type: float | None, default: float) -> float:
    if own is not None:
        return own
    return default if of_type is None else of_type


def _check_unique(noun: str, records: Sequence[Any], by_id: Mapping[str, Any]) -> None:
    if len(by_id) < len(records):
        counts = Counter(record.id for record in records)
        name = next(name for name, count in counts.items() if count > 1)
        first, second = [at for at, record in enumerate(records, 1) if record.id == name][:2]
        raise InputError(f"{noun} id {quoted(name)} is repeated ({noun}s {first} and {second})")
