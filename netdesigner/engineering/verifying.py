"""The true calculation of a design, whatever its network carries."""

from dataclasses import replace

from netdesigner.diagnostics.infeasibility import missing_engineering_data
from netdesigner.model.base.wording import counted
from netdesigner.model.carriers import CARRIERS, carrier_of
from netdesigner.model.carriers.figures import OUTPUT, Branch
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.model.verification import Check, LimitCheck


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
            link.flow / link.demand if link.demand else 1.0,
        )
        for link in design.links
    ]  # fmt: skip
    sources = [node for node in network.sources if node.id not in design.feeder]
    check = carrier.calculate(settings, sources, branches)
    if check.failure:
        return check
    losses = sum(
        getattr(settings, each.value) * check.totals[each.total]
        for each in carrier.running_costs
        if each.part == "congestion"
    )
    outputs = {name: flow * kilowatts for name, flow in design.supplied.items()}
    for link in design.links:
        outputs[link.source] += check.links[link.id][carrier.lost.name]
    supplies = [
        LimitCheck(OUTPUT, supply * kilowatts, output, "node", name)
        for name, output in outputs.items()
        if (supply := network.node(name).supply) is not None
    ]
    # Each source has a limit of its own. Those that are broken count, or else the nearest.
    supplies.sort(key=lambda limit: -limit.ratio)
    supplies = [limit for limit in supplies if not limit.holds] or supplies[:1]
    return replace(
        check,
        cost=design.cost.total - design.cost.congestion + losses,
        outputs=outputs,
        limits=(*check.limits, *supplies),
        assumed=_assumed(network, design),
    )


def _assumed(network: Network, design: Design) -> tuple[str, ...]:
    """What the calculation of this design takes for granted, as noun phrases."""
    carrier, built = CARRIERS[network.kind], [network.link(link.id) for link in design.links]
    unknown = sum(map(network.has_unknown_type, built))
    found = [f"type for {counted(unknown, 'existing link')}"] if unknown else []
    unlike = {
        (network.likeness(link), own.type): link
        for link, own in zip(built, design.links, strict=True)
        if link.length
    }
    lacking = {
        name
        for (_, type_id), link in unlike.items()
        for name, value in network.given_values(link, type_id).items()
        if value is None and name in carrier.assumed
    }
    return *found, *(f.label.lower() for f in carrier.specified_fields if f.name in lacking)


def figure_names() -> tuple[str, ...]:
    """The name of every figure that a check may give a node or a link."""
    return tuple(dict.fromkeys(q.name for each in CARRIERS.values() for q in each.quantities))


def checked(result: Result) -> Result:
    """The result with its `check`, where it can have one."""
    if result.network is None or result.design is None:
        return result
    return replace(result, check=check_design(result.network, result.design))
