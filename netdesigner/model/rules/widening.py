"""No link is wider than the link that feeds it, unless one of the two is existing."""

import math
from collections.abc import Iterator, Mapping

from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.base.wording import quoted
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.records import LinkType
from netdesigner.model.rules.rule import Rule


def type_widths(network: Network) -> dict[str, int]:
    """Each type's rank by capacity, from 0 for the thinnest. Equal ones share a rank.

    In a project, types with no limit on their flow are told apart by their size.
    """

    def width(link_type: LinkType) -> tuple[float, float]:
        if (carrier := network.carrier) is None:
            return math.inf if link_type.capacity is None else link_type.capacity, 0.0
        rates = network.rates.get(network.specification(None, link_type.id))
        if rates is not None and rates.capacity < math.inf:
            return rates.capacity, 0.0
        return math.inf, getattr(link_type, carrier.size_field) or math.inf

    widths = {link_type.id: width(link_type) for link_type in network.link_types}
    ranked = sorted(set(widths.values()))
    return {name: ranked.index(own) for name, own in widths.items()}


class NoWidening(Rule):
    title = "the ban on widening"
    # No reduction is allowed: a link's type bears on its neighbours', so the cheapest type need not
    # be the best, and none dominates another.

    def applies_to(self, network: Network) -> bool:
        return network.limits.no_widening and any(type_widths(network).values())

    def widths(self, network: Network) -> Mapping[str, int]:
        return type_widths(network)

    def violations(self, network: Network, design: Design) -> Iterator[InvalidDesign]:
        widths = type_widths(network)
        for link in design.links:
            if (above := design.feeder.get(link.start)) is None:
                continue
            pair = link.id, above.id
            if widths[link.type or ""] > widths[above.type or ""] and all(
                network.link(name).status != "existing" for name in pair
            ):
                yield InvalidDesign(
                    f"link {quoted(link.id)} ({link.type}) is wider than "
                    f"link {quoted(above.id)} ({above.type}), which feeds it",
                    links=pair,
                )

    def lifted(self, network: Network) -> Network:
        return network.with_limits(no_widening=False)
