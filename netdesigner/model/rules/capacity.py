"""No link carries more than its capacity."""

import math
from collections.abc import Iterator

from netdesigner.model.base.errors import Overload
from netdesigner.model.base.wording import figure, quoted
from netdesigner.model.design import Design, fits
from netdesigner.model.network import Network, Terms
from netdesigner.model.rules.rule import Reduction, Rule


class Capacity(Rule):
    title = "the capacities"
    # Each of these keeps the flow on every link, and checks it against that link's limit.
    allows = Reduction.DEAD_ENDS | Reduction.JUNCTIONS | Reduction.DOMINANCE | Reduction.TYPES

    def applies_to(self, network: Network) -> bool:
        if network.engineering is not None:
            return any(rates.capacity < math.inf for rates in network.rates.values())
        return any(link_type.capacity is not None for link_type in network.link_types) or any(
            link.capacity is not None for link in network.links
        )

    def violations(self, network: Network, design: Design) -> Iterator[Overload]:
        for link in design.links:
            if link.capacity is not None and not fits(link.flow, link.capacity):
                yield Overload(
                    f"link {quoted(link.id)} carries {figure(link.flow)}, "
                    f"over its capacity of {figure(link.capacity)}",
                    links=(link.id,),
                    ratio=link.flow / link.capacity if link.capacity else math.inf,
                )

    def link_limit(self, terms: Terms) -> float:
        return terms.capacity
