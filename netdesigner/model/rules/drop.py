"""From a source to any fed node, the drops add up to no more than `max_drop`.

A link's drop is resistance × length × flow to the power `drop_exponent`.
"""

import math
from collections.abc import Iterator

from netdesigner.model.base.errors import Fault, Overload
from netdesigner.model.base.wording import figure, named, quoted
from netdesigner.model.design import Design, fits
from netdesigner.model.network import Network
from netdesigner.model.rules.rule import Reduction, Rule


def drop_text(network: Network, drop: float | None, digits: int = 7) -> str:
    if network.engineering is None:
        return figure(drop, digits)
    return f"{figure(drop, 3)} {network.engineering.drop_unit}"


def caveat(network: Network) -> str:
    """In a project the true drop is a little less than the solver's."""
    return "" if network.engineering is None else ", reckoned on the safe side"


class DropLimit(Rule):
    title = "the drop limit"
    # Joined links carry one flow, so their resistances add up. A dead end cannot be folded, as it
    # adds to the drop, and the cheapest type need not be the best.
    allows = Reduction.JUNCTIONS | Reduction.DOMINANCE

    def applies_to(self, network: Network) -> bool:
        return network.limits.max_drop is not None

    def drop_limit(self, network: Network) -> float:
        return math.inf if network.limits.max_drop is None else network.limits.max_drop

    def violations(self, network: Network, design: Design) -> Iterator[Overload]:
        limit, worst = self.drop_limit(network), design.worst_drop
        if worst is None or worst.drop is None or fits(worst.drop, limit):
            return
        over = [link.end for link in design.links if not fits(link.drop or 0.0, limit)]
        others = [name for name in over if name != worst.end]
        yield Overload(
            f"the drop at node {quoted(worst.end)} is {drop_text(network, worst.drop)}, "
            f"over the limit of {drop_text(network, limit)}"
            + (f", which is also exceeded at {named('node', others, 3)}" if others else ""),
            (worst.end, *others),
            tuple(link.id for link in design.path_to(worst.end)),
            ratio=worst.drop / limit if limit else math.inf,
        )

    def lifted(self, network: Network) -> Network:
        return network.with_limits(max_drop=None)

    def faults(self, network: Network) -> list[Fault]:
        from netdesigner.model.rules.least_drop import furthest_node

        limit = self.drop_limit(network)
        if (far := furthest_node(network)) is None or fits(far.drop, limit * (1 + 1e-9)):
            return []
        least = "the least drop possible there is" if far.exact else "the drop there is at least"
        sentence = (
            f"Node {quoted(far.node)} cannot be reached within the drop limit of "
            f"{drop_text(network, limit)}: {least} {drop_text(network, far.drop)}{caveat(network)}."
        )
        return [Fault(sentence, (far.node,), far.links)]
