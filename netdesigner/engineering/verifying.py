"""The true calculation of a design, whatever its network carries."""

from dataclasses import replace

from netdesigner.diagnostics.infeasibility import missing_engineering_data
from netdesigner.model.carriers import CARRIERS, carrier_of
from netdesigner.model.carriers.figures import Branch
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.model.verification import Check


def check_design(network: Network, design: Design) -> Check | None:
    """Calculate a design under true physics. It must be priced on this network.

    None for a general network, or one that lacks data.
    """
    return None if missing_engineering_data(network) else calculate(network, design)


def calculate(network: Network, design: Design) -> Check | None:
    """`check_design`, for a network that is known to lack no data."""
    if (settings := network.engineering) is None or network.scale is None:
        return None
    carrier, (metres, kilowatts) = carrier_of(settings), network.scale
    branches = [
        Branch(
            link.id, link.start, link.source, link.length * metres, link.flow * kilowatts,
            link.utilisation, network.specification(network.link(link.id), link.type),
            node := network.node(link.end), node.demand * kilowatts,
        )
        for link in design.links
    ]  # fmt: skip
    check = carrier.calculate(settings, network.sources, branches)
    if check.failure:
        return check
    losses = sum(
        getattr(settings, each.value) * check.totals[each.total]
        for each in carrier.running_costs
        if each.part == "congestion"
    )
    return replace(check, cost=design.cost.total - design.cost.congestion + losses)


def figure_names() -> tuple[str, ...]:
    """The name of every figure that a check may give a node or a link."""
    return tuple(dict.fromkeys(q.name for each in CARRIERS.values() for q in each.quantities))


def checked(result: Result) -> Result:
    """The result with its `check`, where it can have one."""
    if result.network is None or result.design is None:
        return result
    return replace(result, check=check_design(result.network, result.design))
