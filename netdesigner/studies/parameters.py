"""What a sweep can vary.

The sweep's proof needs two things of a parameter: that each design's cost is a line in it which
never falls, and that it changes no design's validity. Each one here multiplies terms of a single
part of the cost, and none of them enters a capacity, a resistance or a rule. That is why a
project's losses are scaled by their value: scaling the ohms would move the voltage drop too.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import listed
from netdesigner.model.design import Choice
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.studies.lines import RATES, Line


@dataclass(frozen=True)
class Parameter:
    """`label` names it on an axis, `phrase` in a sentence, and `symbol` in a formula."""

    name: str
    label: str
    phrase: str
    symbol: str

    def applies_to(self, network: Network) -> bool:
        return True

    def part_in(self, network: Network) -> str:
        """The part of the cost that it multiplies."""
        raise NotImplementedError

    def value_in(self, network: Network) -> float:
        raise NotImplementedError

    def set_to(self, network: Network, value: float) -> Network:
        raise NotImplementedError

    def alone(self, network: Network) -> Network:
        """A network in which its part of a design's cost is what one unit of it adds.

        The difference of two prices would lose a small slope beside a large constant.
        """
        raise NotImplementedError

    def without(self, network: Network) -> Network:
        """What a sweep of it depends on, which leaves out its own value if it has one."""
        return self.set_to(network, 0) if self.applies_to(network) else network


class _DefaultRate(Parameter):
    """One of the network's rates. A node, link or link type that has its own keeps it."""

    def applies_to(self, network: Network) -> bool:
        return self.name not in network.costs.set_aside

    def part_in(self, network: Network) -> str:
        return self.name

    def value_in(self, network: Network) -> float:
        return float(getattr(network.costs, self.name))

    def set_to(self, network: Network, value: float) -> Network:
        return network.with_costs(**{self.name: value})

    def alone(self, network: Network) -> Network:
        return _without_heat_loss(self.set_to(_scaled(network, self.name, 0), 1))


class _Factor(Parameter):
    """A factor on the network as it is."""

    def value_in(self, network: Network) -> float:
        return 1.0

    def without(self, network: Network) -> Network:
        return network


class _Prices(_Factor):
    """On every install rate: the link types', the links' own and the default."""

    def part_in(self, network: Network) -> str:
        return "install"

    def set_to(self, network: Network, value: float) -> Network:
        return _scaled(network, "install", value)

    def alone(self, network: Network) -> Network:
        return _without_heat_loss(network)


class _Losses(_Factor):
    """On every congestion rate, or in a project on the value of what is lost."""

    def part_in(self, network: Network) -> str:
        return _LOSS_VALUE.part_in(network)

    def set_to(self, network: Network, value: float) -> Network:
        if network.engineering is None:
            return _scaled(network, "congestion", value)
        return _LOSS_VALUE.set_to(network, value * network.engineering.loss_value)

    def alone(self, network: Network) -> Network:
        return _scaled(network, "install", 0) if self.part_in(network) == "install" else network


class _ProjectValue(Parameter):
    """The present value of a kilowatt that is lost, or spent on pumping."""

    def applies_to(self, network: Network) -> bool:
        return hasattr(network.engineering, self.name)

    def part_in(self, network: Network) -> str:
        costs = network.carrier.running_costs if network.carrier else ()
        return next((each.part for each in costs if each.value == self.name), "congestion")

    def value_in(self, network: Network) -> float:
        return float(getattr(network.engineering, self.name))

    def set_to(self, network: Network, value: float) -> Network:
        return network.with_engineering(**{self.name: value})

    def alone(self, network: Network) -> Network:
        network = self.set_to(network, 1)
        return _scaled(network, "install", 0) if self.part_in(network) == "install" else network


def _default_rate(name: str) -> Parameter:
    rate = RATES[name]
    return _DefaultRate(name, f"{rate.label} rate", f"the {name} rate", rate.symbol or name)


_LOSS_VALUE = _ProjectValue("loss_value", "Loss value", "the loss value", "v")
# The first is the default.
PARAMETERS = {
    parameter.name: parameter
    for parameter in (
        *map(_default_rate, sorted(RATES, key=lambda name: name != "congestion")),
        _Prices("prices", "Factor on all prices", "a factor on all prices", "k"),
        _Losses("losses", "Factor on all losses", "a factor on all losses", "k"),
        _LOSS_VALUE,
        _ProjectValue("pump_value", "Pump value", "the pump value", "v"),
    )
}
DEFAULT_PARAMETER = next(iter(PARAMETERS))


def offered(network: Network) -> list[Parameter]:
    """Those that are in the cost of some link that can be built."""
    sample = _one_of_each(network)
    return [parameter for parameter in PARAMETERS.values() if _has_effect(parameter, sample)]


def _has_effect(parameter: Parameter, network: Network) -> bool:
    if not parameter.applies_to(network):
        return False
    alone, part = parameter.alone(network), parameter.part_in(network)
    if part == "transport" and not any(n.demand and alone.transport_rate(n) for n in alone.nodes):
        return False
    return any(
        getattr(alone.terms(link, link_type), part)
        for link in filter(alone.is_open, alone.links)
        for link_type in alone.allowed_types(link)
    )


def _one_of_each(network: Network) -> Network:
    """A small part of the network, which still has every way that a rate is given, 0 or absent."""

    def pattern(value: Any) -> Any:
        if isinstance(value, tuple):
            return tuple(map(pattern, value))
        return value > 0 if isinstance(value, float) else value

    unlike = {(network.likeness(link), link.length > 0): link for link in network.links}
    links = list({(pattern(own), long): link for (own, long), link in unlike.items()}.values())
    nodes = {(n.demand > 0, n.transport is None, n.transport == 0): n.id for n in network.nodes}
    names = {*nodes.values(), *(name for link in links for name in (link.start, link.end))}
    return replace(network, nodes=list(map(network.node, names)), links=links)


def no_effect(network: Network, parameter: Parameter) -> str:
    """The words for a parameter that is not offered, with those that are."""
    why = "has no effect on this network"
    if not parameter.applies_to(network):
        why = f"is no part of a {network.kind} {'project' if network.engineering else 'network'}"
        if parameter.name in RATES:
            why = f"follows from the engineering data of a {network.kind} project"
    names = [other.name for other in offered(network)]
    return f"{parameter.phrase} {why}; {listed(names) if names else 'nothing'} can be swept"


def has_own_rates(network: Network, name: str) -> bool:
    """Whether any node, link or link type is out of the reach of that default rate."""
    groups: tuple[Sequence[object], ...] = (network.nodes, network.links, network.link_types)
    return any(getattr(record, name, None) is not None for group in groups for record in group)


class Pricer:
    """Makes the lines of one network's designs."""

    def __init__(self, network: Network, parameter: Parameter) -> None:
        self._part = parameter.part_in(network)
        self._at_zero, self._per_unit = parameter.set_to(network, 0), parameter.alone(network)

    def line(self, choices: Iterable[Choice]) -> Line:
        links = tuple(choices)
        try:
            slope = getattr(price(self._per_unit, links).cost, self._part)
        except OverflowError:
            slope = math.inf
        if not math.isfinite(slope):
            raise InputError(f"the {self._part} cost is too large to compute")
        return Line(price(self._at_zero, links).cost, slope, links)


def _scaled(network: Network, rate: str, factor: float) -> Network:
    """With that rate multiplied wherever it is given."""

    def scaled(record: Any) -> Any:
        own = getattr(record, rate, None)
        return replace(record, **{rate: own * factor}) if own else record

    return replace(
        network,
        costs=scaled(network.costs),
        nodes=list(map(scaled, network.nodes)),
        links=list(map(scaled, network.links)),
        link_types=list(map(scaled, network.link_types)),
    )


def _without_heat_loss(network: Network) -> Network:
    """The heat that a pipe loses is in the install part, beside its price."""
    return _LOSS_VALUE.set_to(network, 0) if _LOSS_VALUE.part_in(network) == "install" else network
