"""The problem as the user states it."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from netdesigner.model import placeholders
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import all_fields
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.units import FLOW_UNITS, LENGTH_UNITS, METRES, WATTS
from netdesigner.model.base.versions import V1, V2, V3, Version
from netdesigner.model.base.wording import quoted
from netdesigner.model.carriers import CARRIERS, GENERAL, Engineering, carrier_of, derived
from netdesigner.model.carriers.carrier import Carrier
from netdesigner.model.carriers.rates import Rates, Specification
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.demand.peaks import Peaks, with_derived_peaks
from netdesigner.model.fingerprint import fingerprint, has_facts, same_facts
from netdesigner.model.geo.crs import map_unit
from netdesigner.model.geo.ground import SERVICE_LINK
from netdesigner.model.geo.site import SITE_KEY, Site, site_to_record
from netdesigner.model.records import KEPT, Costs, Limits, Link, LinkType, Node, Units, unknown_keys
from netdesigner.model.serialization import (
    engineering_to_record,
    network_arguments,
    own_keys,
    peaks_to_record,
    to_record,
    top_keys,
    version_needed,
)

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


_NO_TYPE, _NO_RATES = LinkType("none"), Rates()
_own_values = attrgetter(
    *(
        field.name
        for field in all_fields(Link)
        if field.bears_on_cost and field.name not in ("id", "start", "end", "length")
    )
)


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes, candidate links and costs. It need not be solvable yet.

    With `engineering`, `costs` and `limits` hold the values derived from it and `terms` applies its
    laws. The general model's own rates then play no part, and return when it is taken away.

    A node with `peak_from` gets its demand here, by the settings in `peaks`.
    """

    nodes: Sequence[Node] = ()
    links: Sequence[Link] = ()
    costs: Costs = field(default_factory=Costs)
    _: KW_ONLY
    link_types: Sequence[LinkType] = ()
    limits: Limits = field(default_factory=Limits)
    engineering: Engineering | None = None
    diversity: Diversity | None = None
    peaks: Peaks | None = None
    name: str = ""
    units: Units = field(default_factory=Units)
    crs: str | None = None
    site: Site = field(default_factory=Site)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        for name in ("nodes", "links", "link_types"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        self._derive()
        validate_counts(len(self.nodes), len(self.links))
        validators.text(self.name, "name")
        if not isinstance(self.diversity, Diversity | None):
            raise InputError("diversity must be a Diversity, or None")
        if not isinstance(self.peaks, Peaks | None):
            raise InputError("peaks must be a Peaks, or None")
        peaks, derived_nodes = with_derived_peaks(self, self.nodes)
        object.__setattr__(self, "peaks", peaks)
        object.__setattr__(self, "nodes", derived_nodes)
        if self.crs is not None:
            validators.identifier(self.crs, "crs")
        _validate_unique("node", self.nodes, self.node_index)
        _validate_unique("link", self.links, self.link_index)
        _validate_unique("link type", self.link_types, self.type_by_id)
        nodes = self.node_index
        for link in self.links:
            if link.start not in nodes or link.end not in nodes:
                key, name = ("to", link.end) if link.start in nodes else ("from", link.start)
                raise InputError(f'link {quoted(link.id)}: unknown node {quoted(name)} in "{key}"')
            for name in link.named_types:
                if name not in self.type_by_id:
                    raise InputError(f"link {quoted(link.id)}: unknown link type {quoted(name)}")

    def _derive(self) -> None:
        costs, limits = derived.as_given(self.costs), derived.as_given(self.limits)
        if isinstance(self.engineering, Engineering):
            costs = derived.overridden(costs, derived.derived_costs(self.engineering))
            limits = derived.overridden(limits, derived.derived_limits(self.engineering))
        elif self.engineering is not None:
            raise InputError("engineering must be a Power or a Heat")
        object.__setattr__(self, "costs", costs)
        object.__setattr__(self, "limits", limits)

    @property
    def kind(self) -> str:
        """What it carries: "power", "heat" or "general"."""
        return GENERAL if self.engineering is None else self.engineering.kind

    @property
    def carrier(self) -> Carrier[Any] | None:
        return CARRIERS.get(self.kind)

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
        return {link_type.id: link_type for link_type in self.link_types}

    @cached_property
    def sources(self) -> tuple[Node, ...]:
        return tuple(node for node in self.nodes if node.source)

    @cached_property
    def buildings(self) -> frozenset[str]:
        """The nodes that an import has joined to the streets, with a demand or yet without."""
        return frozenset(link.end for link in self.links if SERVICE_LINK in link.extra)

    @cached_property
    def total_demand(self) -> float:
        return sum(node.demand for node in self.nodes)

    @cached_property
    def has_optional_demand(self) -> bool:
        return any(node.revenue is not None for node in self.nodes)

    @cached_property
    def has_source_costs(self) -> bool:
        return any(n.opening_cost or n.supply_cost or n.candidate for n in self.sources)

    @property
    def version(self) -> float:
        """`format_version` as the number in the file."""
        return self.format_version.number

    @cached_property
    def format_version(self) -> Version:
        """The first version of the file that can hold this network."""
        settings = [] if self.engineering is None else [self.engineering]
        groups = [self.costs], [self.limits], settings, self.link_types, self.nodes, self.links
        least = V3 if self.diversity or self.peaks else V2 if self.limits.extra or settings else V1
        return version_needed(groups, least)

    def node(self, name: str) -> Node:
        return self.nodes[self.node_index[name]]

    def link(self, name: str) -> Link:
        return self.links[self.link_index[name]]

    def with_costs(self, **rates: Any) -> Network:
        """A copy with other default rates, such as `with_costs(congestion=0.5)`."""
        self._refuse_derived(rates, self.costs)
        return replace(self, costs=replace(placeholders.without(self.costs, rates), **rates))

    def with_limits(self, **limits: Any) -> Network:
        """A copy with other limits, such as `with_limits(max_drop=0.05)`.

        In an engineering project `max_drop` is its own limit, in per cent or in bar.
        """
        network = self
        if self.engineering is not None and "max_drop" in limits:
            network = self.with_engineering(**{self.engineering.drop_limit: limits.pop("max_drop")})
        self._refuse_derived(limits, self.limits)
        return replace(network, limits=replace(self.limits, **limits))

    def with_engineering(self, **values: Any) -> Network:
        """A copy with other engineering values, such as `with_engineering(voltage_kv=20)`."""
        if self.engineering is None:
            raise InputError("the network is not an engineering project")
        return replace(self, engineering=replace(self.engineering, **values))

    def _refuse_derived(self, names: Iterable[str], record: Costs | Limits) -> None:
        for name in names:
            if name in record.set_aside:
                raise InputError(
                    f"in a {self.kind} project, {name} follows from the engineering data, "
                    "and cannot be set or swept"
                )

    def transport_rate(self, node: Node) -> float:
        if self.engineering is not None:
            return 0.0
        return self.costs.transport if node.transport is None else node.transport

    @cached_property
    def sets_services_apart(self) -> bool:
        """Whether some type is only for mains, or only for service links."""
        return any(link_type.used_for != "any" for link_type in self.link_types)

    @cached_property
    def service_links(self) -> frozenset[str]:
        """The links that join one consumer: an import's service links, and those to a dead end."""
        degree = Counter(name for link in self.links for name in (link.start, link.end))
        ends = {node.id for node in self.nodes if node.demand and degree[node.id] == 1}
        return frozenset(
            link.id
            for link in self.links
            if link.start in ends
            or link.end in ends
            or (SERVICE_LINK in link.extra and link.directed and not self.node(link.end).source)
        )

    def likeness(self, link: Link) -> Hashable:
        """Links that agree in this have the same `terms` and types, but for their length."""
        return _own_values(link), self.sets_services_apart and link.id in self.service_links

    def allowed_types(self, link: Link) -> tuple[str | None, ...]:
        """The types that the link may take; `(None,)` in a network without a catalogue.

        A link's own list of types comes before what each type is `used_for`.
        """
        if not self.link_types:
            return (None,)
        names: Iterable[str] = self.type_by_id if link.types is None else link.types
        if link.types is None and self.sets_services_apart:
            uses = "any", "services" if link.id in self.service_links else "mains"
            names = (each.id for each in self.link_types if each.used_for in uses)
        return tuple(dict.fromkeys((*names, link.built_type) if link.built_type else names))

    def is_open(self, link: Link) -> bool:
        """Whether the link can be built at all."""
        if link.status == "forbidden":
            return False
        may_lack_types = link.types == () or self.sets_services_apart
        return not may_lack_types or bool(self.allowed_types(link))

    def must_build(self, link: Link) -> bool:
        return link.status == "required"

    def has_unknown_type(self, link: Link) -> bool:
        """Whether it is existing, and the solver may take it to be any of several types."""
        if link.status != "existing" or link.built_type or len(self.allowed_types(link)) < 2:
            return False
        return self.carrier is None or getattr(link, self.carrier.specified[0]) is None

    def standing_cost(self, link: Link, type_id: str | None) -> float:
        """The part of its install cost that is a loss, and runs for as long as it is in use."""
        if self.engineering is None:
            return 0.0
        return self.rates.get(self.specification(link, type_id), _NO_RATES).standing * link.length

    def terms(self, link: Link, type_id: str | None = None) -> Terms:
        """Resolve the link's own values, then its type's, then the network's."""
        link_type = _NO_TYPE if type_id is None else self.type_by_id[type_id]
        install = link.cost_factor * _first(link.install, link_type.install, self.costs.install)
        if link.work_as(type_id) == KEPT:
            install = 0.0
        if self.engineering is not None:
            rates = self.rates.get(self.specification(link, type_id), _NO_RATES)
            return Terms(
                (rates.standing + install) * link.length,
                link.length,
                rates.congestion * link.length,
                rates.capacity,
                rates.resistance * link.length,
            )
        congestion = _first(link.congestion, link_type.congestion, self.costs.congestion)
        return Terms(
            install * link.length,
            link_type.transport_factor * link.length,
            congestion * link.length if self.costs.congestion_per_length else congestion,
            _first(link.capacity, link_type.capacity, math.inf),
            _first(link.resistance, link_type.resistance, self.costs.resistance) * link.length,
        )

    def given_values(self, link: Link, type_id: str | None) -> dict[str, float | None]:
        """In a project, the link's engineering values as this type, with None for those lacking."""
        link_type = _NO_TYPE if type_id is None else self.type_by_id[type_id]
        return self.carrier.given(self.engineering, link, link_type) if self.carrier else {}

    def specification(self, link: Link | None, type_id: str | None = None) -> Specification:
        """In an engineering project, the link's own data, or else its type's, or the usual."""
        link_type = _NO_TYPE if type_id is None else self.type_by_id[type_id]
        assert self.engineering is not None
        return derived.specification(self.engineering, link, link_type)

    @cached_property
    def scale(self) -> tuple[float, float] | None:
        """Its units of length and flow in metres and kilowatts, if it has such units."""
        length, flow = self.units.length, self.units.flow
        if length not in LENGTH_UNITS or flow not in FLOW_UNITS:
            return None
        return METRES[length], WATTS[flow] / 1000

    @property
    def map_factor(self) -> float:
        """What a distance on a project's map is multiplied by, to be in its unit of length."""
        if self.engineering is None or self.scale is None:
            return 1.0
        return METRES.get(map_unit(self.crs), self.scale[0]) / self.scale[0]

    @cached_property
    def rates(self) -> dict[Specification, Rates]:
        """The derived rates of each specification that is complete, in the network's units."""
        if self.engineering is None or self.scale is None:
            return {}
        metres, kilowatts = self.scale
        unlike = {self.likeness(link): link for link in self.links}.values()
        offered = {self.specification(k, name) for k in unlike for name in self.allowed_types(k)}
        offered |= {self.specification(None, name) for name in self.type_by_id}
        whole = [values for values in offered if derived.is_whole(values)]
        try:
            return {
                values: rates.in_units(metres, kilowatts, self.limits.drop_exponent)
                for values, rates in carrier_of(self.engineering)
                .rates(self.engineering, whole)
                .items()
            }
        except (ArithmeticError, ValueError):
            raise InputError("an engineering value is too extreme to compute with") from None

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that bears on a design's cost or validity.

        Positions do only where links may not cross, and units only in an engineering project.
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
        if self.sets_services_apart:
            shapes += [(link.id in self.service_links,) for link in self.links]
        physics: list[tuple[Any, ...]] = []
        if self.engineering is not None:
            given = to_record(replace(self.engineering, extra={}))
            physics.append((self.kind, self.units.length, self.units.flow, *sorted(given.items())))
        if (curve := self.diversity) is not None:
            physics.append(("diversity", curve.coincidence, curve.exponent, curve.spread))
        return (self.costs,), self.nodes, self.links, self.link_types, limits, shapes, physics

    @classmethod
    def from_networkx(cls, graph: networkx.Graph, **costs: Any) -> Network:
        """Read a graph whose attributes have the names of the file's keys.

        The keys of version 2 are rules only if `graph.graph["version"]` is 2.
        Keyword arguments set the default rates, as in `with_costs`.
        """
        from netdesigner.model.networkx_io import record_from_graph

        return network_from_record(record_from_graph(graph)).with_costs(**costs)

    def to_networkx(self) -> networkx.MultiGraph:
        """A MultiGraph keyed by link id, which `from_networkx` reads back whole."""
        from netdesigner.model.networkx_io import graph_from_record

        return graph_from_record(network_to_record(self))


def network_to_record(network: Network, version: Version | None = None) -> dict[str, Any]:
    """The network as the plain dictionaries and lists of the file, in its own or a later version.

    Only a record of a version after 1 says which it is.
    """
    version, engineering = version or network.format_version, network.engineering
    record = {
        "version": version > V1 and version.number,
        "name": network.name,
        "units": to_record(network.units, version),
        "crs": network.crs,
        "engineering": engineering and engineering_to_record(engineering, version),
        "costs": to_record(derived.as_given(network.costs), version),
        "limits": to_record(derived.as_given(network.limits), version),
        "diversity": network.diversity and to_record(network.diversity, version),
        "peaks": network.peaks and peaks_to_record(network.peaks, version),
        "link_types": [to_record(link_type, version) for link_type in network.link_types],
    }
    return (
        {key: value for key, value in record.items() if value}
        | {"nodes": [to_record(node, version) for node in network.nodes]}
        | {"links": [to_record(link, version) for link in network.links]}
        | own_keys(network.extra, top_keys(version), None, version)
        | ({SITE_KEY: site_to_record(network.site)} if network.site else {})
    )


def network_from_record(record: Mapping[str, Any]) -> Network:
    return Network(**network_arguments(record))


def _first(own: float | None, of_type: float | None, default: float) -> float:
    if own is not None:
        return own
    return default if of_type is None else of_type


def _validate_unique(noun: str, records: Sequence[Any], by_id: Mapping[str, Any]) -> None:
    if len(by_id) < len(records):
        counts = Counter(record.id for record in records)
        name = next(name for name, count in counts.items() if count > 1)
        first, second = [at for at, record in enumerate(records, 1) if record.id == name][:2]
        raise InputError(f"{noun} id {quoted(name)} is repeated ({noun}s {first} and {second})")
