"""Making a network an engineering project, or a general one again."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from netdesigner.editing.as_built import with_built_types
from netdesigner.editing.loads import peaks_from_yearly_demands
from netdesigner.editing.unit_changes import flows_times, lengths_times
from netdesigner.engineering.catalogues import EXAMPLE_PRICES, catalogues
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import FLOW_UNITS, LENGTH_UNITS, METRES, WATTS
from netdesigner.model.base.wording import counted, figure, named, quoted
from netdesigner.model.carriers import CARRIERS, Engineering, carrier_of
from netdesigner.model.demand.diversity import CURVES, Diversity
from netdesigner.model.network import Network
from netdesigner.model.records import USES, LinkType

Say = Callable[[str], object]

PRESETS: dict[str, Engineering] = {
    name: preset for each in CARRIERS.values() for name, preset in each.presets.items()
}
# The catalogue that the network has already.
OWN = "own"


def default_engineering(kind: str) -> Engineering:
    return next(preset for preset in PRESETS.values() if preset.kind == kind)


def has_own_data(network: Network, kind: str) -> bool:
    """Whether its types, or else all its links, have a resistance or a diameter of their own."""
    key = CARRIERS[kind].specified[0]
    if network.link_types:
        return any(getattr(each, key) is not None for each in network.link_types)
    return bool(network.links) and all(getattr(link, key) is not None for link in network.links)


def _keeps_diversity(network: Network, kind: str) -> bool:
    """Whether a project of that kind takes over what the network has, which may be none."""
    if network.kind == kind:
        return True
    if network.engineering is not None or network.diversity is None:
        return False
    return network.diversity.curve is None or network.diversity.curve.kind == kind


def starting_diversity(network: Network, kind: str) -> Diversity | None:
    """The diversity that the network has as a project of that kind, until the user chooses."""
    if _keeps_diversity(network, kind):
        return network.diversity
    usual = CARRIERS[kind].usual_loads
    return None if usual is None or usual.must_be_asked else CURVES[usual.curve].diversity


def must_ask_about_peaks(network: Network, kind: str) -> bool:
    """Whether only the user can tell if the loads are own peaks, or already after diversity."""
    usual = CARRIERS[kind].usual_loads
    return usual is not None and usual.must_be_asked and not _keeps_diversity(network, kind)


def set_up(network: Network, engineering: Engineering, catalogue: str | None, say: Say) -> Network:
    """Make the network a project with these settings.

    A new project bans widening, and has its `starting_diversity`.
    `catalogue` names a shipped one, or is OWN; None picks. `say` hears what was assumed.
    """
    if network.kind != engineering.kind:
        network = replace(network, diversity=starting_diversity(network, engineering.kind))
        network = network.with_limits(no_widening=True)
    network = replace(in_real_units(network, engineering, say), engineering=engineering)
    if catalogue is None:
        catalogue = (
            OWN
            if has_own_data(network, network.kind)
            else carrier_of(engineering).usual_catalogue(engineering)
        )
    if catalogue == OWN:
        return network
    shipped = catalogues()[catalogue]
    if shipped.kind != network.kind:
        raise InputError(f"{catalogue} is a catalogue for {shipped.kind}, not for {network.kind}")
    say(f"The catalogue has {shipped.title.lower()}. {EXAMPLE_PRICES}")
    network = replace(network, units=replace(network.units, cost=network.units.cost or "EUR"))
    return with_catalogue(network, shipped.link_types(network.units.length), say)


def with_catalogue(network: Network, link_types: Sequence[LinkType], say: Say) -> Network:
    """A link keeps those of its allowed types that the new catalogue has, or else allows all."""
    names, links, freed = {each.id for each in link_types}, list(network.links), 0
    for at, link in enumerate(links):
        if link.types and not names.issuperset(link.types):
            kept = tuple(name for name in link.types if name in names)
            links[at], freed = replace(link, types=kept or None), freed + (not kept)
    lying = {link.built_type for link in links} - names
    if old := [replace(each, used_for="none") for each in network.link_types if each.id in lying]:
        say(f"It also keeps {counted(len(old), 'built type')}, for the existing links only.")
    if gone := len(network.type_by_id.keys() - names - lying):
        say(f"It takes the place of {counted(gone, 'other link type')}.")
    if freed:
        say(f"{counted(freed, 'link')} allowed only those, and may now have any type.")
    return with_built_types(replace(network, links=links, link_types=[*link_types, *old]), say)


def with_uses(
    network: Network, mains: Sequence[str] | None, services: Sequence[str] | None
) -> Network:
    """Name the types that new mains, and new service links, may have. None changes nothing."""
    if unknown := [k for k in (*(mains or ()), *(services or ())) if k not in network.type_by_id]:
        raise InputError(f"the catalogue has no {named('type', unknown)}")

    def use(each: LinkType) -> str:
        in_mains = each.used_for in ("any", "mains") if mains is None else each.id in mains
        serves = each.used_for in ("any", "services") if services is None else each.id in services
        return USES[2 * (not in_mains) + (not serves)]

    return replace(network, link_types=[replace(k, used_for=use(k)) for k in network.link_types])


def in_real_units(network: Network, engineering: Engineering, say: Say) -> Network:
    """With lengths in m or km and peaks in kW or MW, converted from other units or from energy."""
    network = peaks_from_yearly_demands(network, say)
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
        network = lengths_times(network, METRES[length])
    if flow and flow not in FLOW_UNITS:
        share = carrier_of(engineering).kw_per_kva(engineering) if "VA" in flow else 1
        at = f", at a power factor of {figure(share)}" if "VA" in flow else ""
        say(f"The demands were converted from {flow} to kW{at}.")
        network = flows_times(network, WATTS[flow] / 1000 * share)
    length, flow = length if length in LENGTH_UNITS else "m", flow if flow in FLOW_UNITS else "kW"
    return replace(network, units=replace(network.units, length=length, flow=flow))
