"""The records of a network, and the one declaration of each of their fields.

Every record is immutable and validates itself.
"""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field
from functools import partial
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import ANY_SIGN, Field, all_fields, declare, fields_of, validate
from netdesigner.model.base.versions import V2, V2_1, V3
from netdesigner.model.geo.geometry import Point

STATUSES = ("optional", "existing", "required", "forbidden")
# What a design does with a link. A retired one is existing, and goes unused.
WORKS = NEW, REPLACED, KEPT, RETIRED = "new", "replaced", "kept", "retired"
USES = ("any", "mains", "services", "none")
LENGTH_RULES = ("straight", "manhattan")
FROM_ENERGY, FROM_CLASSES = "energy", "classes"
# What `Node.derived` holds: the first of these for a peak from energy, and all for classes.
DERIVED_FIELDS = ("demand", "customers", "coincidence")
# The attribute that says how a fixed demand was estimated. It needs no new version of the file.
DEMAND_FROM = "estimated_from"
# Those of its values that an import gives, and that a yearly energy is better than.
ROUGH_ESTIMATES = DEFAULT, FLOOR_AREA = "default", "floor area"

_INSTALL = "Cost of building one unit of length"
_TRANSPORT = "Cost of carrying one unit of demand over one unit of length"
_CONGESTION = "A link that carries flow g costs e × g to the power p"
_RESISTANCE = "A link's drop is resistance × length × flow to the power of the drop exponent"
# What links and link types have in an engineering project: a label, a unit and a tip.
_SPECIFIED = {
    "ohm_per_km": ("Resistance", "Ω/km", "The resistance of one phase"),
    "reactance_per_km": ("Reactance", "Ω/km", "The reactance of one phase"),
    "amperes": ("Rated current", "A", "The most current it may carry, if it has a limit"),
    "susceptance_us_per_km": (
        "Charging",
        "µS/km",
        "The susceptance to earth, which only the load flow counts",
    ),
    "diameter_mm": ("Inner diameter", "mm", "Of each of the two pipes"),
    "roughness_mm": ("Roughness", "mm", "Of the pipe's inner wall"),
    "heat_loss_w_per_m": ("Heat loss", "W/m", "Of the supply and return pipes together"),
}


def unknown_keys() -> Any:
    """Keys that netdesigner does not know, kept so that they survive a load and a save."""
    return field(default_factory=dict, hash=False, repr=False)


def _set_aside() -> Any:
    """The user's own values of the fields that an engineering project derives."""
    return field(default_factory=dict, hash=False, repr=False)


def _specified(name: str) -> Any:
    label, unit, tip = _SPECIFIED[name]
    return declare(
        label, "number", tip, default=None, blank="not given", since=V2, of_carrier=True,
        fixed_unit=unit, least=1 if name == "diameter_mm" else 0,
    )  # fmt: skip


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


def _resistance(default: float | None = None) -> Any:
    return _rate("Resistance", "r", _RESISTANCE, default, since=V2)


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
    resistance: float = _resistance(0.0)
    set_aside: Mapping[str, Any] = _set_aside()
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True, slots=True, kw_only=True)
class Limits:
    """The rules that hold for the design as a whole."""

    max_drop: float | None = declare(
        "Drop limit", "number",
        "The most that the drops in voltage or pressure may add up to, from a source to any node",
        default=None, blank="no limit", since=V2)
    drop_exponent: float = declare(
        "Drop exponent", "number",
        "How fast a link's drop grows with flow: 1 for voltage, and about 2 for pressure",
        default=1.0, least=1, since=V2)
    no_crossings: bool = declare(
        "No crossings", "flag", "Two built links share no point but a common end node",
        default=False, since=V2)
    no_widening: bool = declare(
        "No widening", "flag",
        "No link is thicker than the link that feeds it, unless one of the two is existing",
        default=False, since=V3)
    set_aside: Mapping[str, Any] = _set_aside()
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True, slots=True, kw_only=True)
class Units:
    """In a general network these are labels. A project needs real ones: m or km, and kW or MW."""

    length: str = _unit("Length", "km")
    flow: str = _unit("Flow", "kW")
    cost: str = _unit("Cost", "€")
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)


@dataclass(frozen=True, slots=True)
class Node:
    """A source, a node with demand, or an optional junction.

    With `peak_from`, its network derives its demand. `derived` holds the figures that were last
    derived or estimated. A copy that has others in their place is no longer derived.
    """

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
    revenue: float | None = declare(
        "Revenue", "number",
        "Makes the demand optional. This much is forgone if the node is not fed",
        default=None, blank="must be served", unit="cost", since=V2)
    required: bool = declare(
        "Required", "flag", "Always fed, even with no demand", default=False, since=V2)
    max_branches: int | None = declare(
        "Max branches", "whole", "The most built links that may leave it",
        default=None, blank="no limit", since=V2)
    opening_cost: float = declare(
        "Opening cost", "number", "Paid once if any built link leaves this source",
        default=0.0, blank="0", unit="cost", since=V2)
    supply_cost: float = declare(
        "Supply cost", "number", "Paid for each unit of flow that this source gives",
        default=0.0, blank="0", since=V2)
    candidate: bool = declare(
        "Candidate site", "flag",
        "This source need not be used. Flow may then pass through it, as through a junction",
        default=False, since=V3)
    customers: int = declare(
        "Customers", "whole",
        "How many equal customers, such as flats, it stands for. Its demand sums their peaks",
        default=1, blank="1", least=1, since=V3)
    coincidence: float | None = declare(
        "Coincidence", "number",
        "Under diversity, the share of its peak that is always there: 1 if it never evens out",
        default=None, blank="default", symbol="a", most=1, since=V3)
    energy: float | None = declare(
        "Energy", "number", "What it uses in a year",
        default=None, blank="not given", since=V3, bears_on_cost=False, fixed_unit="kWh/a")
    peak_from: str | None = declare(
        "Peak from", "choice",
        "A given peak stays as typed or read; the others follow the energy or the load classes",
        default=None, since=V3, bears_on_cost=False,
        choices=((None, "given"), (FROM_ENERGY, "energy"), (FROM_CLASSES, "classes")))
    load_classes: str = declare(
        "Load classes", "text", "What the building has, such as 12 flat + heat pump",
        default="", blank="none", since=V3, bears_on_cost=False)
    tan_phi: float | None = declare(
        "Reactive", "number",
        "This load's own reactive power over its active power; negative if it leads",
        default=None, blank="as usual", least=ANY_SIGN, since=V2, of_carrier=True,
        fixed_unit="kvar/kW")
    voltage_pu: float | None = declare(
        "Voltage", "number",
        "This source's voltage over the nominal one, which only the load flow counts",
        default=None, blank="nominal", least=0.5, since=V2, of_carrier=True, fixed_unit="p.u.")
    extra: Mapping[str, Any] = unknown_keys()
    derived: tuple[Any, ...] | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        validate(self)
        self.validate_together()

    def validate_together(self) -> None:
        """Refuse values that are each valid alone."""
        if self.derived or self.peak_from or DEMAND_FROM in self.extra:
            self._settle_origin()
        if (self.x is None) != (self.y is None):
            raise InputError("a position needs both x and y")
        if self.source and self.demand:
            raise InputError("a source cannot have demand")
        if self.source:
            if self.revenue is not None:
                raise InputError("a source cannot have a revenue")
        elif self.supply is not None:
            raise InputError("only a source can have a supply")
        elif self.opening_cost or self.supply_cost:
            raise InputError("only a source can have an opening cost or a supply cost")
        elif self.candidate:
            raise InputError("only a source can be a candidate site")

    def _settle_origin(self) -> None:
        """Keep `peak_from` and DEMAND_FROM only while they are true."""
        put = partial(object.__setattr__, self)
        figures, last = (self.demand, self.customers, self.coincidence), self.derived
        is_typed = last is not None and last != figures[: len(last)]
        if is_typed:
            put("peak_from", None)
        if DEMAND_FROM in self.extra and (is_typed or self.peak_from):
            put("extra", {key: value for key, value in self.extra.items() if key != DEMAND_FROM})
        if self.peak_from is None:
            put("derived", figures[:1] if DEMAND_FROM in self.extra else None)
        elif self.source:
            raise InputError("a source has no peak to derive")
        elif self.energy is None if self.peak_from == FROM_ENERGY else not self.load_classes:
            if last is None:
                lacking = "energy" if self.peak_from == FROM_ENERGY else "load classes"
                raise InputError(f"its peak cannot follow from {lacking}, as it has none")
            # What was derived goes with what it was derived from.
            for name, value in zip(DERIVED_FIELDS, (0.0, 1, None)[: len(last)], strict=False):
                put(name, value)
            put("peak_from", None)
            put("derived", None)

    @property
    def can_be_fed(self) -> bool:
        return self.candidate or not self.source

    @property
    def must_be_fed(self) -> bool:
        """Whether every design feeds it: it is required, or has demand that is not optional."""
        return not self.source and (self.required or (self.demand > 0 and self.revenue is None))

    @property
    def firm_demand(self) -> float:
        """The demand that every design serves."""
        return self.demand if self.revenue is None or self.required else 0.0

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
    resistance: float | None = _resistance()
    ohm_per_km: float | None = _specified("ohm_per_km")
    reactance_per_km: float | None = _specified("reactance_per_km")
    amperes: float | None = _specified("amperes")
    susceptance_us_per_km: float | None = _specified("susceptance_us_per_km")
    diameter_mm: float | None = _specified("diameter_mm")
    roughness_mm: float | None = _specified("roughness_mm")
    heat_loss_w_per_m: float | None = _specified("heat_loss_w_per_m")
    cost_factor: float = declare(
        "Cost factor", "number",
        "Multiplies the cost of building it, whichever type it takes: more in a main road",
        default=1.0, blank="1", since=V2_1)
    built_type: str | None = declare(
        "Built type", "type",
        "The type that lies on an existing link. It is free; any other is a replacement",
        default=None, blank="not known", since=V3, aliases=("existing type",))
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)

    @property
    def named_types(self) -> tuple[str, ...]:
        """The ids of all the types that it refers to."""
        return (*(self.types or ()), self.built_type) if self.built_type else self.types or ()

    def work_as(self, type_id: str | None) -> str:
        """What a design that gives it this type does with it: NEW, REPLACED or KEPT."""
        if self.status != "existing":
            return NEW
        return KEPT if self.built_type in (None, type_id) else REPLACED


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
    resistance: float | None = _resistance()
    ohm_per_km: float | None = _specified("ohm_per_km")
    reactance_per_km: float | None = _specified("reactance_per_km")
    amperes: float | None = _specified("amperes")
    susceptance_us_per_km: float | None = _specified("susceptance_us_per_km")
    diameter_mm: float | None = _specified("diameter_mm")
    roughness_mm: float | None = _specified("roughness_mm")
    heat_loss_w_per_m: float | None = _specified("heat_loss_w_per_m")
    heat_loss_w_per_m_k: float | None = declare(
        "Heat loss per K", "number",
        "Of both pipes, for each kelvin between the water's mean temperature and the ground. It "
        "follows the temperatures, and takes the place of a fixed heat loss",
        default=None, blank="not given", since=V3, of_carrier=True, fixed_unit="W/m·K")
    used_for: str = declare(
        "Used for", "choice",
        "Which new links may have this type. Choose none for one that only lies in the ground",
        default="any", blank="any", choices=tuple((use, use) for use in USES), since=V3)
    extra: Mapping[str, Any] = unknown_keys()

    def __post_init__(self) -> None:
        validate(self)
# fmt: on


TABLE_RECORDS: dict[str, type] = {"nodes": Node, "links": Link, "link_types": LinkType}
_SHOWN_FIRST: dict[type, str] = {
    Node: "id x y demand energy peak_from load_classes customers coincidence source supply",
    Link: "id start end length length_rule status built_type directed capacity",
}
COST_FIELDS, UNIT_FIELDS = map(fields_of, (Costs, Units))


def shown_fields(record_type: type) -> tuple[Field, ...]:
    """All its fields in the order of the window: the most used first, then as declared."""
    rank = {name: at for at, name in enumerate(_SHOWN_FIRST.get(record_type, "").split())}
    return tuple(sorted(all_fields(record_type), key=lambda f: rank.get(f.name, len(rank))))
