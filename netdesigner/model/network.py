"""The problem as the user states it. Every record is immutable and validates itself."""

from __future__ import annotations

import hashlib
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from operator import attrgetter
from typing import TYPE_CHECKING, Any, NamedTuple

from netdesigner.model import checks
from netdesigner.model.errors import InputError
from netdesigner.model.limits import check_counts
from netdesigner.model.wording import quoted

if TYPE_CHECKING:
    import networkx

Point = tuple[float, float]

STATUSES = ("optional", "existing", "required", "forbidden")
LENGTH_RULES = ("straight", "manhattan")

_set = object.__setattr__


def _extra() -> Any:
    """Keys that netdesigner does not know, kept so that they survive a load and a save."""
    return field(default_factory=dict, hash=False, repr=False)


def _optional_numbers(record: object, *names: str) -> None:
    for name in names:
        if (value := getattr(record, name)) is not None:
            _set(record, name, checks.number(value, name))


@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """The rates that hold wherever a node, link or link type has none of its own."""

    install: float = 1.0
    transport: float = 1.0
    congestion: float = 0.0
    exponent: float = 2.0
    congestion_per_length: bool = False
    extra: Mapping[str, Any] = _extra()

    def __post_init__(self) -> None:
        for name in ("install", "transport", "congestion"):
            _set(self, name, checks.number(getattr(self, name), name))
        _set(self, "exponent", checks.number(self.exponent, "exponent", least=1))
        checks.flag(self.congestion_per_length, "congestion_per_length")


@dataclass(frozen=True, slots=True, kw_only=True)
class Units:
    """Labels for display only."""

    length: str = ""
    flow: str = ""
    cost: str = ""
    extra: Mapping[str, Any] = _extra()

    def __post_init__(self) -> None:
        for name in ("length", "flow", "cost"):
            checks.text(getattr(self, name), name)


@dataclass(frozen=True, slots=True)
class Node:
    """A source, a node with demand, or an optional junction."""

    id: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    demand: float = 0.0
    transport: float | None = None
    source: bool = False
    supply: float | None = None
    extra: Mapping[str, Any] = _extra()

    def __post_init__(self) -> None:
        checks.identifier(self.id, "id")
        if (self.x is None) != (self.y is None):
            raise InputError("a position needs both x and y")
        if self.x is not None:
            _set(self, "x", checks.coordinate(self.x, "x"))
            _set(self, "y", checks.coordinate(self.y, "y"))
        _set(self, "demand", checks.number(self.demand, "demand"))
        _optional_numbers(self, "transport", "supply")
        if checks.flag(self.source, "source") and self.demand:
            raise InputError("a source cannot have demand")
        if self.supply is not None and not self.source:
            raise InputError("only a source can have a supply")

    @property
    def position(self) -> Point | None:
        return None if self.x is None or self.y is None else (self.x, self.y)


@dataclass(frozen=True, slots=True)
class Link:
    """A candidate link. `start` and `end` are the file's `from` and `to`.

    `length_rule` is set while the length follows the positions of the ends, and is None for a
    length that was typed or read. `geometry` is the whole line from `start` to `end`.
    """

    id: str
    start: str
    end: str
    length: float
    _: KW_ONLY
    length_rule: str | None = None
    directed: bool = False
    install: float | None = None
    congestion: float | None = None
    capacity: float | None = None
    status: str = "optional"
    types: tuple[str, ...] | None = None
    geometry: tuple[Point, ...] | None = None
    extra: Mapping[str, Any] = _extra()

    def __post_init__(self) -> None:
        checks.identifier(self.id, "id")
        checks.identifier(self.start, "from")
        checks.identifier(self.end, "to")
        _set(self, "length", checks.number(self.length, "length"))
        _optional_numbers(self, "install", "congestion", "capacity")
        checks.flag(self.directed, "directed")
        checks.one_of(self.status, "status", STATUSES)
        if self.length_rule is not None:
            checks.one_of(self.length_rule, "length_rule", LENGTH_RULES)
        if self.types is not None:
            if not isinstance(self.types, list | tuple):
                raise InputError(f"types must be a list of ids, not {checks.shown(self.types)}")
            _set(self, "types", tuple(checks.identifier(t, "each of types") for t in self.types))
        if self.geometry is not None:
            _set(self, "geometry", _line(self.geometry))


def _line(points: Any) -> tuple[Point, ...]:
    if not isinstance(points, list | tuple) or not all(
        isinstance(point, list | tuple) and len(point) == 2 for point in points
    ):
        raise InputError("geometry must be a list of [x, y] points")
    return tuple(
        (checks.coordinate(x, "x in geometry"), checks.coordinate(y, "y in geometry"))
        for x, y in points
    )


@dataclass(frozen=True, slots=True)
class LinkType:
    """An entry in the catalogue of cables or pipes."""

    id: str
    _: KW_ONLY
    install: float | None = None
    transport_factor: float = 1.0
    congestion: float | None = None
    capacity: float | None = None
    extra: Mapping[str, Any] = _extra()

    def __post_init__(self) -> None:
        checks.identifier(self.id, "id")
        _set(self, "transport_factor", checks.number(self.transport_factor, "transport_factor"))
        _optional_numbers(self, "install", "congestion", "capacity")


class Terms(NamedTuple):
    """What one link of one type costs, with its length multiplied in.

    With flow g: install + transport * Σ γᵏ demand_k + congestion * g ** exponent.
    """

    install: float
    transport: float
    congestion: float
    capacity: float


_NO_TYPE = LinkType("none")

# Saved designs carry a hash of these values, so a change here makes every saved design stale.
_NODE_FACTS = attrgetter("id", "demand", "transport", "source", "supply")
_LINK_FACTS = attrgetter(
    "id", "start", "end", "length", "directed", "install", "congestion", "capacity", "status",
    "types",
)  # fmt: skip
_TYPE_FACTS = attrgetter("id", "install", "transport_factor", "congestion", "capacity")
_COST_FACTS = attrgetter("install", "transport", "congestion", "exponent", "congestion_per_length")


@dataclass(frozen=True, repr=False)
class Network:
    """Nodes, candidate links and costs. It need not be solvable yet."""

    nodes: Sequence[Node] = ()
    links: Sequence[Link] = ()
    costs: Costs = field(default_factory=Costs)
    _: KW_ONLY
    link_types: Sequence[LinkType] = ()
    name: str = ""
    units: Units = field(default_factory=Units)
    crs: str | None = None
    extra: Mapping[str, Any] = _extra()

    def __post_init__(self) -> None:
        for name in ("nodes", "links", "link_types"):
            _set(self, name, tuple(getattr(self, name)))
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

    def node(self, name: str) -> Node:
        return self.nodes[self.node_index[name]]

    def link(self, name: str) -> Link:
        return self.links[self.link_index[name]]

    def with_costs(self, **rates: Any) -> Network:
        """A copy with other default rates, such as `with_costs(congestion=0.5)`."""
        return replace(self, costs=replace(self.costs, **rates))

    def transport_rate(self, node: Node) -> float:
        return self.costs.transport if node.transport is None else node.transport

    def allowed_types(self, link: Link) -> tuple[str | None, ...]:
        """The types that the link may take; `(None,)` in a network without a catalogue."""
        if not self.link_types:
            return (None,)
        return tuple(self.type_by_id if link.types is None else dict.fromkeys(link.types))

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
        )

    @cached_property
    def fingerprint(self) -> str:
        """A hash of all that bears on a design's cost or validity; positions and labels do not."""
        digest = hashlib.sha256(ascii(_COST_FACTS(self.costs)).encode())
        for facts, records in self._facts():
            for record in records:
                digest.update(ascii(facts(record)).encode())
        return digest.hexdigest()[:32]

    def same_problem(self, other: Network) -> bool:
        """Whether the fingerprints agree. Quick when the two share most of their records."""
        return _COST_FACTS(self.costs) == _COST_FACTS(other.costs) and all(
            len(ours) == len(theirs)
            and all(a is b or facts(a) == facts(b) for a, b in zip(ours, theirs, strict=True))
            for (facts, ours), (_, theirs) in zip(self._facts(), other._facts(), strict=True)
        )

    def _facts(self) -> tuple[tuple[Any, Sequence[Any]], ...]:
        return (_NODE_FACTS, self.nodes), (_LINK_FACTS, self.links), (_TYPE_FACTS, self.link_types)

    @classmethod
    def from_networkx(cls, graph: networkx.Graph, **costs: Any) -> Network:
        """Read a graph whose attributes have the names of the file's keys.

        Keyword arguments set the default rates, as in `with_costs`.
        """
        from netdesigner.model.graphs import network_from_graph

        return network_from_graph(graph).with_costs(**costs)

    def to_networkx(self) -> networkx.MultiGraph:
        """A MultiGraph keyed by link id, which `from_networkx` reads back whole."""
        from netdesigner.model.graphs import graph_from_network

        return graph_from_network(self)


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
