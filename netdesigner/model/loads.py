"""What a load is: a few figures that add up along a tree, and the design flow that they give.

Without diversity the design flow is the sum of the demands. With it, the nodes S need

    F(S) = min(Σ d,  Σ a d + c (Σ n ((1 − a) d / n)ʳ)^(1/r)),

where a node has the demand d, stands for n customers and has the coincidence a, and r and c are the
network's exponent and spread. F never falls when a node is added. But with c over 1, two groups may
need more together than apart, as one large customer can undo the diversity of many small ones.

Pricing, the diagnosis and the solver all take their loads from here. The solver's arrays of them
are in `solver/problem/loads.py`, which refuses a figure that it has not been taught.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

from netdesigner.model.network import Network
from netdesigner.model.records import Node


@dataclass(frozen=True, slots=True)
class Load:
    """Of one or more nodes. `weighted_demand` sums each demand times its transport rate.

    `steady` is Σ a d, and `varying` the other term of F. That is kept after its root is taken,
    since powers of up to 16 could overflow; `exponent` is the r by which two of them add up.
    """

    demand: float = 0.0
    weighted_demand: float = 0.0
    customers: int = 0
    steady: float = 0.0
    varying: float = 0.0
    exponent: float = 1.0

    def __add__(self, other: "Load") -> "Load":
        if not (self.demand and other.demand):
            return self if self.demand else other
        exponent = max(self.exponent, other.exponent)
        return Load(
            self.demand + other.demand,
            self.weighted_demand + other.weighted_demand,
            self.customers + other.customers,
            self.steady + other.steady,
            _norm(self.varying, other.varying, exponent),
            exponent,
        )

    @property
    def design_flow(self) -> float:
        """What a link or a source that serves this load must be sized for."""
        return min(self.demand, self.steady + self.varying)


NO_LOAD = Load()


def _norm(one: float, other: float, exponent: float) -> float:
    low, high = (one, other) if one < other else (other, one)
    return high * (1 + (low / high) ** exponent) ** (1 / exponent) if low else high


class Feed(Protocol):
    """A link in the direction of its flow."""

    @property
    def start(self) -> str: ...

    @property
    def end(self) -> str: ...


def load_of(network: Network, node: Node) -> Load:
    if not node.demand:
        return NO_LOAD
    demand, count, curve = node.demand, node.customers, network.diversity
    weighted = demand * network.transport_rate(node)
    if curve is None:
        return Load(demand, weighted, count, demand)
    share = curve.coincidence if node.coincidence is None else node.coincidence
    varying = curve.spread * (1 - share) * demand * count ** (1 / curve.exponent - 1)
    return Load(demand, weighted, count, share * demand, varying, curve.exponent)


def firm_load(network: Network, nodes: Iterable[Node]) -> Load:
    """The load of those of the nodes that every design serves."""
    return sum((load_of(network, node) for node in nodes if node.must_be_fed), NO_LOAD)


def least_flow(network: Network, nodes: Sequence[Node], ways: int) -> float:
    """The least that so many links or sources must carry between them, to serve the firm load."""
    whole = firm_load(network, nodes)
    if ways <= 1 or not whole.varying:
        return whole.design_flow
    # No group has less than the sum of these shares, by the chord under the root in F.
    loads = (load_of(network, node) for node in nodes if node.must_be_fed)
    return sum(
        min(k.demand, k.steady + k.varying * (k.varying / whole.varying) ** (whole.exponent - 1))
        for k in loads
    )


def loads_behind(network: Network, tree: Sequence[Feed]) -> dict[str, Load]:
    """Each node's load with that of all it feeds. Each link comes after the one that feeds it."""
    loads = {node.id: load_of(network, node) for node in network.nodes}
    for link in reversed(tree):
        loads[link.start] += loads[link.end]
    return loads
