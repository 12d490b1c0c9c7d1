"""Sources, consumers and junctions, and which of them a value typed for many nodes goes to."""

from collections.abc import Iterable, Sequence

from netdesigner.model.network import Network
from netdesigner.model.records import Node

SOURCE, CONSUMER, JUNCTION = "source", "consumer", "junction"
# The fields that only a source has, and those that only other nodes have.
OF_SOURCES = frozenset({"supply", "opening_cost", "supply_cost", "candidate", "voltage_pu"})
OF_CONSUMERS = frozenset(
    {"demand", "transport", "revenue", "required", "tan_phi", "customers", "coincidence"}
    | {"energy", "peak_from", "load_classes"}
)

ByRole = dict[str, list[Node]]


def by_role(network: Network, nodes: Iterable[Node]) -> ByRole:
    """A building is a consumer even before it has a demand."""
    groups: ByRole = {CONSUMER: [], JUNCTION: [], SOURCE: []}
    for node in nodes:
        consumes = node.demand or node.energy or node.customers > 1 or node.id in network.buildings
        groups[SOURCE if node.source else CONSUMER if consumes else JUNCTION].append(node)
    return groups


def receivers(groups: ByRole, field: str, *, junctions: bool = False) -> Sequence[Node]:
    """The nodes that take a value of that field.

    A box drawn round houses also catches the street's junctions. So they take a consumer's value
    only if `junctions` asks for that, or if there is no consumer among the nodes.
    """
    if field in OF_SOURCES:
        return groups[SOURCE]
    if field not in OF_CONSUMERS:
        return [node for nodes in groups.values() for node in nodes]
    if groups[CONSUMER] and not junctions:
        return groups[CONSUMER]
    return groups[CONSUMER] + groups[JUNCTION]
