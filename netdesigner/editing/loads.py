"""Edits that give nodes their peaks from yearly energy or from load classes."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from statistics import median
from typing import Any

from netdesigner.editing import edits
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import KILOWATT_HOURS, energy_unit, times
from netdesigner.model.base.wording import counted, named
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.demand.load_classes import (
    Counts,
    LoadClass,
    class_called,
    counts_text,
    is_dwelling,
    read_counts,
)
from netdesigner.model.demand.peaks import ASSUMED_HOURS, BY_THERMOS, Peaks, known_classes
from netdesigner.model.network import Network
from netdesigner.model.records import FROM_CLASSES, FROM_ENERGY, Node

Say = Callable[[str], object]

# An import sets this key of `units` where the demands name no unit, but are a year's energy.
ENERGY_MARK = "demands_are_energy"
# Hardly a building uses less than so many kWh a year, or more than so many MWh.
_LEAST_KWH = 500


def likely_energy_unit(figures: Iterable[float]) -> str:
    """The unit of yearly figures that name none: kWh, or MWh if they are too small for that."""
    return "MWh" if median([v for v in figures if v > 0] or [_LEAST_KWH]) < _LEAST_KWH else "kWh"


def demands_are_energy(network: Network) -> bool:
    """Whether its demands are a year's energy, by their unit or by what their import found."""
    units = network.units
    return bool(energy_unit(units.flow) if units.flow else units.extra.get(ENERGY_MARK))


def peaks_from_yearly_demands(network: Network, say: Say, peaks: Peaks | None = None) -> Network:
    """Turn demands that are a year's energy into each node's `energy`, and a peak in kW.

    Any other network is returned as it is, so call this before its units are checked. The peaks
    follow by `peaks`, or else by the network's own settings or the usual ones. Supplies, supply
    costs and capacities are converted by the full-load hours. `say` hears what was assumed.
    """
    if not demands_are_energy(network):
        return network
    peaks, flow = peaks or network.peaks or Peaks(), network.units.flow
    unit = energy_unit(flow) or likely_energy_unit(node.demand for node in network.nodes)
    size = KILOWATT_HOURS[unit]
    to_kw = size / peaks.general_hours

    def converted(node: Node) -> Node:
        if node.demand:
            return replace(node, energy=times(node.demand, size), peak_from=FROM_ENERGY)
        supply = node.supply and times(node.supply, to_kw)
        return replace(node, supply=supply, supply_cost=times(node.supply_cost, 1 / to_kw))

    def rated(record: Any) -> Any:
        limit = record.capacity
        return replace(record, capacity=times(limit, to_kw)) if limit else record

    guessed = "" if flow else " by their size"
    say(f"The demands were taken as a year's energy, in {unit}{guessed}; the peaks follow from it.")
    if names := [node.id for node in network.sources if node.supply or node.supply_cost]:
        say(
            f"The supply of {named('source', names, 4)} was converted to kW once, by "
            f"{peaks.general_hours:,g} hours; check it."
        )
    own = {key: value for key, value in network.units.extra.items() if key != ENERGY_MARK}
    return replace(
        network,
        nodes=list(map(converted, network.nodes)),
        links=list(map(rated, network.links)),
        link_types=list(map(rated, network.link_types)),
        units=replace(network.units, flow="kW", extra=own),
        peaks=peaks,
    )


def following_energy(network: Network, names: Iterable[str]) -> Network:
    """Derive the peaks of those of these nodes that have a yearly energy."""
    nodes = (node for node in map(network.node, names) if node.energy is not None)
    changes = {node.id: {"peak_from": FROM_ENERGY} for node in nodes if not node.source}
    return edits.change(in_kilowatts(network) if changes else network, "nodes", changes)


def in_kilowatts(network: Network) -> Network:
    """Name the unit that derived peaks have, if the network names none."""
    if network.units.flow:
        return network
    return replace(network, units=replace(network.units, flow="kW"))


def with_load_classes(network: Network, classes: Mapping[str, str]) -> Network:
    """Give each named node its classes, such as "home + heat pump".

    A lone class of dwelling that has no count takes the number of the node's dwellings.
    """
    known = known_classes(network.peaks, network.kind)
    changes = {
        name: {"load_classes": _counted_at(network.node(name), read_counts(text), known)}
        for name, text in classes.items()
    }
    return edits.change(network, "nodes", changes)


def _counted_at(node: Node, counts: Counts, known: Mapping[str, LoadClass]) -> str:
    if node.source:
        raise InputError(f"{named('node', [node.id])} is a source, and cannot have load classes")
    parts = [(class_called(name, known), count) for name, count in counts]
    own = dwellings_of(node, known) if sum(is_dwelling(k) for k, _ in parts) == 1 else 1
    return counts_text(tuple((k.id, count or (own if is_dwelling(k) else 1)) for k, count in parts))


def dwellings_of(node: Node, known: Mapping[str, LoadClass]) -> int:
    """Its customers or, where those follow from classes, the dwellings among these."""
    if node.peak_from != FROM_CLASSES:
        return node.customers
    counts = read_counts(node.load_classes)
    return sum(count or 1 for name, count in counts if is_dwelling(class_called(name, known))) or 1


def typed_over(before: Network, after: Network, changes: edits.Changes) -> str:
    """A sentence on the derived peaks that these changes have made given ones, if there are any."""
    names = [
        name
        for name, values in changes.items()
        if before.node(name).peak_from and "peak_from" not in values
        if (node := after.nodes[before.node_index[name]]).demand and not node.peak_from
    ]
    if not names:
        return ""
    which = named("node", names, 3)
    return f"The peak of {which} is now given. Set 'Peak from' to derive it again."


def load_cautions(network: Network) -> list[str]:
    """Where derived peaks and the diversity curve do not belong together, or hours are assumed."""
    peaks, curve, cautions = network.peaks, network.diversity, []
    by_energy = [node for node in network.nodes if node.peak_from == FROM_ENERGY]
    if curve is None and any(node.peak_from == FROM_CLASSES for node in network.nodes):
        cautions.append(
            "Load classes give each customer's own peak. Without a diversity curve these are "
            "added up in full, which oversizes the network."
        )
    if peaks is None or not by_energy:
        return cautions
    is_formula, thermos = peaks.peak_rule == BY_THERMOS, CURVES["thermos"]
    if is_formula and network.engineering and network.kind != thermos.kind:
        cautions.append(f"THERMOS's formula is for {thermos.kind}, not for {network.kind}.")
    elif is_formula != (curve is not None and curve.curve is thermos):
        cautions.append(
            "THERMOS's formula and its diversity curve belong together; one is not set."
        )
    if not (peaks.full_load_hours or peaks.hours_by or is_formula):
        cautions.append(
            f"The peaks rest on an assumed {ASSUMED_HOURS:g} full-load hours: set your own."
        )
    if peaks.hours_by and not is_formula:
        others = [n for n in by_energy if peaks.building_class(n) not in peaks.class_hours]
        names = sorted({peaks.building_class(node) for node in others} - {""})
        which = f" ({', '.join(names[:4])}{', …' * (len(names) > 4)})" if names else ""
        if others:
            cautions.append(
                f"The general {peaks.general_hours:g} full-load hours hold for "
                f"{counted(len(others), 'building')} whose class has none{which}."
            )
    return cautions
