"""No source gives more than its supply."""

import math
from collections.abc import Iterator

from netdesigner.model.base.errors import Overload
from netdesigner.model.base.wording import figure, quoted
from netdesigner.model.design import Design, fits
from netdesigner.model.network import Network
from netdesigner.model.records import Node
from netdesigner.model.rules.rule import Reduction, Rule


class Supply(Rule):
    title = "the supplies"
    # None of these changes which source feeds a node, or how much that node takes.
    allows = Reduction.DEAD_ENDS | Reduction.JUNCTIONS | Reduction.DOMINANCE | Reduction.TYPES

    def applies_to(self, network: Network) -> bool:
        return any(source.supply is not None for source in network.sources)

    def violations(self, network: Network, design: Design) -> Iterator[Overload]:
        for name, given in design.supplied.items():
            if not fits(given, supply := self.source_limit(network.node(name))):
                yield Overload(
                    f"source {quoted(name)} gives {figure(given)}, "
                    f"over its supply of {figure(supply)}",
                    nodes=(name,),
                    ratio=given / supply if supply else math.inf,
                )

    def source_limit(self, source: Node) -> float:
        return math.inf if source.supply is None else source.supply
