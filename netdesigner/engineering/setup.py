"""Making a network an engineering project, or a general one again."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from netdesigner.engineering.catalogues import EXAMPLE_PRICES, catalogues, usual_catalogue
from netdesigner.engineering.values import Prices
from netdesigner.model import derived
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import FLOW_UNITS, LENGTH_UNITS, METRES, WATTS, times
from netdesigner.model.base.wording import counted, figure, quoted
from netdesigner.model.kinds import Engineering, Heat, Power
from netdesigner.model.network import Network
from netdesigner.model.records import LinkType

Say = Callable[[str], object]

_POWER, _HEAT = Prices().values("power"), Prices().values("heat")
# The first of each kind is its default.
PRESETS: dict[str, Engineering] = {
    "400 V": Power(voltage_kv=0.4, max_drop_percent=5, loss_value=_POWER["loss_value"]),
    "20 kV": Power(voltage_kv=20, max_drop_percent=4, loss_value=_POWER["loss_value"]),
    "80/50 °C": Heat(
        supply_c=80, return_c=50, max_drop_bar=6, max_pa_per_m=300,
        pump_value=_HEAT["pump_value"], loss_value=_HEAT["loss_value"],
    ),
}  # fmt: skip
# The catalogue that the network has already.
OWN = "own"


def default_engineering(kind: str) -> Engineering:
    return next(preset for preset in PRESETS.values() if preset.kind == kind)


def has_own_data(network: Network, kind: str) -> bool:
    """Whether its types, or else all its links, have a resistance or a diameter of their own."""
    key = derived.SPECIFIED[kind][0].name
    if network.link_types:
        return any(getattr(each, key) is not None for each in network.link_types)
    return bool(network.links) and all(getattr(link, key) is not None for link in network.links)


def set_up(network: Network, engineering: Engineering, catalogue: str | None, say: Say) -> Network:
    """`catalogue` names a shipped one, or is OWN; None picks. `say` hears what was assumed."""
    network = replace(in_real_units(network, engineering, say), engineering=engineering)
    if catalogue is None:
        catalogue = OWN if has_own_data(network, network.kind) else usual_catalogue(engineering)
    if catalogue == OWN:
        return network
    shipped = catalogues()[catalogue]
    if shipped.kind != network.kind:
        raise InputError(f"{catalogue} is a catalogue for {shipped.kind}, not for {network.kind}")
    say(f"The catalogue has {shipped.title.lower()}. {EXAMPLE_PRICES}")
    network = replace(network, units=replace(network.units, cost=network.units.cost or "EUR"))
    return with_catalogue(network, shipped.link_types(engineering, network.units.length), say)


def with_catalogue(network: Network, kinds: Sequence[LinkType], say: Say) -> Network:
    """A link keeps those of its allowed types that the new catalogue has, or else allows all."""
    names, links, freed = {kind.id for kind in kinds}, list(network.links), 0
    for at, link in enumerate(links):
        if link.types and not names.issuperset(link.types):
            kept = tuple(name for name in link.types if name in names)
            links[at], freed = replace(link, types=kept or None), freed + (not kept)
    if gone := len(network.type_by_id.keys() - names):
        say(f"It takes the place of {counted(gone, 'other link type')}.")
    if freed:
        say(f"{counted(freed, 'link')} allowed only those, and may now have any type.")
    return replace(network, links=links, link_types=kinds)


def in_real_units(network: Network, engineering: Engineering, say: Say) -> Network:
    """With lengths in m or km and flows in kW or MW. Other units are converted."""
    length, flow = network.units.length, network.units.flow
    if length and length not in METRES:
        raise InputError(f"a {engineering.kind} project needs real lengths, not {quoted(length)}")
    if flow and flow not in WATTS:
        raise InputError(
            f"a {engineering.kind} project is sized for peak loads, in kW or the like, "
            f"but the demands are in {quoted(flow)}"
        )
    if not length and network.links:
        say("The lengths name no unit, and were taken to be in m.")
    if not flow and network.total_demand:
        say("The demands name no unit, and were taken to be peak loads in kW.")
    if length and length not in LENGTH_UNITS:
        say(f"The lengths were converted from {length} to m.")
        network = _lengths_times(network, METRES[length])
    if flow and flow not in FLOW_UNITS:
        share = engineering.power_factor if isinstance(engineering, Power) and "VA" in flow else 1
        at = f", at a power factor of {figure(share)}" if "VA" in flow else ""
        say(f"The demands were converted from {flow} to kW{at}.")
        network = _flows_times(network, WATTS[flow] / 1000 * share)
    length, flow = length if length in LENGTH_UNITS else "m", flow if flow in FLOW_UNITS else "kW"
    return replace(network, units=replace(network.units, length=length, flow=flow))


def _scaled(record: Any, **factors: float) -> Any:
    values = {name: getattr(record, name) for name in factors}
    return replace(record, **{n: times(value, factors[n]) for n, value in values.items() if value})


def _lengths_times(network: Network, factor: float) -> Network:
    """The positions keep their unit, so a length can no longer be measured from them."""
    links = [_scaled(link, length=factor, install=1 / factor) for link in network.links]
    return replace(
        network,
        links=[replace(link, length_rule=None) for link in links],
        link_types=[_scaled(kind, install=1 / factor) for kind in network.link_types],
        costs=_scaled(network.costs, install=1 / factor),
    )


def _flows_times(network: Network, factor: float) -> Network:
    factors = {"demand": factor, "supply": factor, "supply_cost": 1 / factor}
    return replace(network, nodes=[_scaled(node, **factors) for node in network.nodes])
