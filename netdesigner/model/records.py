"""The records of a network, and the one declaration of each of their fields.

Every record is immutable and validates itself.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from netdesigner.model.errors import InputError
from netdesigner.model.fields import ANY_SIGN, Field, declare, fields_of, validate
from netdesigner.model.geometry import Point

STATUSES = ("optional", "existing", "required", "forbidden")
LENGTH_RULES = ("straight", "manhattan")

_INSTALL = "Cost of building one unit of length"
_TRANSPORT = "Cost of carrying one unit of demand over one unit of length"
_CONGESTION = "A link that carries flow g costs e × g to the power p"


def unknown_keys() -> Any:
    """Keys that netdesigner does not know, kept so that they survive a load and a save."""
    return field(default_factory=dict, hash=False, repr=False)


def _id(noun: str, *aliases: str) -> Any:
    tip = f"The {noun}'s id, unique in the network"
    return declare("Name", "text", tip, aliases=(noun, f"{noun} id", "label", *aliases))


def _rate(label: str, symbol: str, tip: str, default: float | None = None, **more: Any) -> Any:
    """The network's rate has a default. A record's own has none, and gives way to that one."""
    return declare(
        label, "number", tip, default=default, symbol=symbol,
        blank="default" if default is None else None,
        aliases=(f"{label.lower()} rate", symbol), **more,
    )  # fmt: skip


def _flow_limit(label: str, tip: str) -> Any:
    return declare(label, "number", tip, default=None, blank="no limit", unit="flow")


def _coordinate(label: str, tip: str, *aliases: str) -> Any:
    return declare(
        label, "number", tip, default=None, blank="automatic", least=ANY_SIGN, aliases=aliases,
        bears_on_cost=False,
    )  # fmt: skip


def _unit(label: str, example: str) -> Any:
    tip = f"A label, such as {example}; nothing is converted"
    return declare(label, "text", tip, default="", blank="none", bears_on_cost=False)


# fmt: off
@dataclass(frozen=True, slots=True, kw_only=True)
class Costs:
    """The rates that hold wherever a node, link or link type has none of its own."""

    install: float = _rate("Install", "ζ", _INSTALL, 1.0, always_written=True)
    transport: float = _rate("Transport", "γ", _TRANSPORT, 1.0, always_written=True)
    congestion: float = _rate("Congestion", "e", _CONGESTION, 0.0, always_written=True)
    exponent: float = declare(
        "Exponent", "number",
        "How fast congestion grows with flow: at least 1, and 2 for electrical losses",
        default=2.0, symbol="p", least=1, always_written=True)
    congestion_per_length: bool = declare(
        "Congestion per length", "flag",
        "Congestion grows with length, as I²R loss and pressure drop do", default=False)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True, slots=True, kw_only=True)
class Units:
    """Labels for display only."""

    length: str = _unit("Length", "km")
    flow: str = _unit("Flow", "kW")
    cost: str = _unit("Cost", "€")
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True, slots=True)
class Node:
    """A source, a node with demand, or an optional junction."""

    id: str = _id("node")
    x: float | None = _coordinate("X", "Position, eastward", "lon", "longitude", "easting")
    y: float | None = _coordinate("Y", "Position, northward", "lat", "latitude", "northing")
    _: KW_ONLY
    demand: float = declare(
        "Demand", "number", "Flow that ends here; a node without any is an optional junction",
        default=0.0, blank="0", unit="flow", aliases=("load",))
    transport: float | None = _rate("Transport", "γ", f"{_TRANSPORT}, for this node's demand")
    source: bool = declare(
        "Source", "flag", "Flow starts here", default=False, aliases=("is source",))
    supply: float | None = _flow_limit("Supply", "The most that this source gives")
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        if (self.x is None) != (self.y is None):
            raise InputError("a position needs both x and y")
        validate(self)
        if self.source and self.demand:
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

    id: str = _id("link")
    start: str = declare(
        "From", "text", "The node where it starts", key="from", aliases=("source", "from node"))
    end: str = declare(
        "To", "text", "The node where it ends", key="to", aliases=("target", "to node"))
    length: float = declare(
        "Length", "number",
        "Give a length to fix it, or leave it empty to measure it from the positions",
        blank="measure", unit="length", aliases=("distance",))
    _: KW_ONLY
    length_rule: str | None = declare(
        "Length is", "choice",
        "A fixed length stays as typed or read; the others follow the ends as they move",
        default=None, bears_on_cost=False,
        choices=((None, "fixed"), ("straight", "measured"), ("manhattan", "Manhattan")))
    directed: bool = declare(
        "One-way", "flag", "Flow may only run from its start to its end", default=False)
    install: float | None = _rate("Install", "ζ", _INSTALL)
    congestion: float | None = _rate("Congestion", "e", _CONGESTION)
    capacity: float | None = _flow_limit("Capacity", "The most flow it may carry")
    status: str = declare(
        "Status", "choice",
        "Existing: free to install, may go unused. Required: always built. Forbidden: never built",
        default="optional", blank="optional", choices=tuple((s, s) for s in STATUSES))
    types: tuple[str, ...] | None = declare(
        "Types", "types", "The link types allowed here",
        default=None, blank="all", aliases=("allowed types", "type"))
    geometry: tuple[Point, ...] | None = declare(
        "Bends", "line", "The points of a link that bends, as x y; x y; …",
        default=None, blank="straight", bears_on_cost=False)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True, slots=True)
class LinkType:
    """An entry in the catalogue of cables or pipes."""

    id: str = _id("type", "link type")
    _: KW_ONLY
    install: float | None = _rate("Install", "ζ", _INSTALL)
    transport_factor: float = declare(
        "Transport factor", "number", "Multiplies the transport cost on links of this type",
        default=1.0, blank="1")
    congestion: float | None = _rate("Congestion", "e", _CONGESTION)
    capacity: float | None = _flow_limit("Capacity", "The most flow it may carry")
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
# fmt: on


def _shown(record_type: type, first: str) -> tuple[Field, ...]:
    """The fields in the order of the window: those named `first`, then the rest as declared."""
    rank = {name: at for at, name in enumerate(first.split())}
    return tuple(sorted(fields_of(record_type), key=lambda f: rank.get(f.name, len(rank))))


NODE_FIELDS = _shown(Node, "id x y demand source supply")
LINK_FIELDS = _shown(Link, "id start end length length_rule status directed capacity")
TYPE_FIELDS, COST_FIELDS, UNIT_FIELDS = map(fields_of, (LinkType, Costs, Units))
# The columns of each table. A line of points is too long for a cell.
FIELDS = {
    kind: tuple(field for field in shown if field.kind != "line")
    for kind, shown in (("nodes", NODE_FIELDS), ("links", LINK_FIELDS), ("link_types", TYPE_FIELDS))
}
