"""Restating a project in other units, so that it stays the same project."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import FLOW_UNITS, LENGTH_UNITS, METRES, WATTS, times
from netdesigner.model.base.wording import listed, quoted
from netdesigner.model.carriers.derived import as_given
from netdesigner.model.geo.geometry import Line
from netdesigner.model.network import Network
from netdesigner.model.records import Node


def with_unit(network: Network, quantity: str, unit: str) -> Network:
    """With another unit of "length", "flow" or "cost".

    A project's lengths and loads are converted. In a general network a unit is only a label.
    """
    label: dict[str, Any] = {quantity: unit}
    relabelled = replace(network, units=replace(network.units, **label))
    if network.engineering is None or quantity == "cost":
        return relabelled
    allowed, sizes = (LENGTH_UNITS, METRES) if quantity == "length" else (FLOW_UNITS, WATTS)
    if unit not in allowed:
        raise InputError(
            f"a project's {quantity} is in {listed(allowed, 'or')}, not {quoted(unit)}"
        )
    if (old := getattr(network.units, quantity)) not in sizes or old == unit:
        return relabelled
    convert = lengths_times if quantity == "length" else flows_times
    return convert(relabelled, sizes[old] / sizes[unit])


def position_factor(before: Network, after: Network) -> float:
    """What `with_unit` has multiplied the positions by."""
    old, new = (METRES.get(network.units.length) for network in (before, after))
    return old / new if old and new and before.engineering and before.crs is None else 1.0


def _scaled(record: Any, **factors: float) -> Any:
    values = {name: getattr(record, name) for name in factors}
    return replace(record, **{n: times(value, factors[n]) for n, value in values.items() if value})


def lengths_times(network: Network, factor: float) -> Network:
    """Multiply the lengths and divide the prices. On a plane, the positions follow the lengths."""

    def moved(lines: Sequence[Line]) -> list[Line]:
        return [tuple((times(x, factor), times(y, factor)) for x, y in line) for line in lines]

    links = [_scaled(link, length=factor, install=1 / factor) for link in network.links]
    network = replace(
        network,
        links=links,
        link_types=[_scaled(each, install=1 / factor) for each in network.link_types],
        costs=_scaled(as_given(network.costs), install=1 / factor),
    )
    if network.crs is not None:
        return network
    return replace(
        network,
        nodes=[_scaled(node, x=factor, y=factor) for node in network.nodes],
        links=[replace(k, geometry=k.geometry and moved([k.geometry])[0]) for k in links],
        site=network.site.moved(moved),
    )


def flows_times(network: Network, factor: float) -> Network:
    """Multiply the given flows. Derived peaks follow the network's unit by themselves."""

    def converted(node: Node) -> Node:
        if node.demand:  # Without `derived`, a converted estimate does not pass for a typed figure.
            return replace(node, demand=times(node.demand, factor), derived=None)
        scaled: Node = _scaled(node, supply=factor, supply_cost=1 / factor)
        return scaled

    return replace(network, nodes=[n if n.peak_from else converted(n) for n in network.nodes])
