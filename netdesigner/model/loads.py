"""What a load is: a few figures that add up along a tree, and the design flow that they give.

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
    """Of one or more nodes. `weighted_demand` sums each demand times its transport rate."""

    demand: float = 0.0
    weighted_demand: float = 0.0

    def __add__(self, other: "Load") -> "Load":
        return Load(self.demand + other.demand, self.weighted_demand + other.weighted_demand)

    @property
    def design_flow(self) -> float:
        """What a link or a source that serves this load must be sized for."""
        return self.demand


NO_LOAD = Load()


class Feed(Protocol):
    """A link in the direction of its flow."""

    @property
    def start(self) -> str: ...

    @property
    def end(self) -> str: ...


def load_of(network: Network, node: Node) -> Load:
    if not node.demand:
        return NO_LOAD
    return Load(node.demand, node.demand * network.transport_rate(node))


def firm_load(network: Network, nodes: Iterable[Node]) -> Load:
    """The load of those of the nodes that every design serves."""
    return sum((load_of(network, node) for node in nodes if node.must_be_fed), NO_LOAD)


def loads_behind(network: Network, tree: Sequence[Feed]) -> dict[str, Load]:
    """Each node's load with that of all it feeds. Each link comes after the one that feeds it."""
    loads = {node.id: load_of(network, node) for node in network.nodes}
    for link in reversed(tree):
        loads[link.start] += loads[link.end]
    return loads
