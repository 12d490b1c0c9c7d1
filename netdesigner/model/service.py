"""Whom a design serves, and what its sources give."""

import math
from typing import NamedTuple

from netdesigner.model.design import Design
from netdesigner.model.network import Network


class Service(NamedTuple):
    """Whom a design serves. A customer is a node with demand or a revenue.

    `profit` is the `revenue` won, less every cost that is paid; forgone revenue is not paid. It is
    None if a customer who is served has no revenue, as the cost would then be for more customers.
    """

    customers: int
    customers_served: int
    demand: float
    demand_served: float
    revenue: float
    profit: float | None


class SourceUse(NamedTuple):
    """A source is `opened` if a built link leaves it. `cost` is for opening and supply."""

    id: str
    opened: bool
    load: float
    supply: float | None
    cost: float


def service_of(network: Network, design: Design) -> Service:
    customers = [node for node in network.nodes if node.demand or node.revenue is not None]
    served = [node for node in customers if node.id in design.feeder]
    revenue = math.fsum(node.revenue or 0.0 for node in served)
    lacks_revenue = any(node.revenue is None for node in served)
    return Service(
        len(customers),
        len(served),
        math.fsum(node.demand for node in customers),
        math.fsum(node.demand for node in served),
        revenue,
        None if lacks_revenue else revenue - (design.cost.total - design.cost.forgone),
    )


def source_uses(network: Network, design: Design) -> list[SourceUse]:
    given, costs = design.supplied, design.source_costs or {}
    return [
        SourceUse(n.id, n.id in given, given.get(n.id, 0.0), n.supply, costs.get(n.id, 0.0))
        for n in network.sources
    ]
