"""Whom a design serves, and what its sources give."""

import math
from collections import Counter
from typing import NamedTuple

from netdesigner.model.design import Design
from netdesigner.model.network import Network


class Service(NamedTuple):
    """Whom a design serves. A node with demand or a revenue counts as its `customers`.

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
    """A source is `opened` if a built link leaves it. `cost` is for opening and supply.

    `load` is its design flow. Under diversity it also has the plain sum of the peaks that it
    serves, `demand`, and the number of its `customers`.
    """

    id: str
    opened: bool
    load: float
    supply: float | None
    cost: float
    demand: float | None = None
    customers: int | None = None


def service_of(network: Network, design: Design) -> Service:
    customers = [node for node in network.nodes if node.demand or node.revenue is not None]
    served = [node for node in customers if node.id in design.feeder]
    revenue = math.fsum(node.revenue or 0.0 for node in served)
    lacks_revenue = any(node.revenue is None for node in served)
    return Service(
        sum(node.customers for node in customers),
        sum(node.customers for node in served),
        math.fsum(node.demand for node in customers),
        math.fsum(node.demand for node in served),
        revenue,
        None if lacks_revenue else revenue - (design.cost.total - design.cost.forgone),
    )


def source_uses(network: Network, design: Design) -> list[SourceUse]:
    given, costs = design.supplied, design.source_costs or {}
    uses = [
        SourceUse(n.id, n.id in given, given.get(n.id, 0.0), n.supply, costs.get(n.id, 0.0))
        for n in network.sources
    ]
    if design.source_flows is None:
        return uses
    peaks, counts = design.demand_supplied, customers_supplied(design)
    return [k._replace(demand=peaks.get(k.id, 0.0), customers=counts[k.id]) for k in uses]


def plant_size(design: Design) -> tuple[float, float]:
    """What the sources give between them: with diversity, and as the plain sum of the peaks."""
    return math.fsum(design.supplied.values()), math.fsum(design.demand_supplied.values())


def customers_supplied(design: Design) -> Counter[str]:
    """Source id → how many customers it serves, in a design that was sized with diversity."""
    counts = Counter[str]()
    for link in design.links:
        if link.start == link.source:
            counts[link.source] += link.customers or 0
    return counts
