"""What the canvas says about the item under the pointer."""

from netdesigner.gui.text import counted, figure_lines, number, peaks_line, percent
from netdesigner.model.cost import LINK_PARTS
from netdesigner.model.design import Design
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.records import Link, Node
from netdesigner.model.service import customers_supplied
from netdesigner.model.verification import Check
from netdesigner.views.drops import drops_of


def describe_node(network: Network, node: Node, design: Design | None, check: Check | None) -> str:
    flow, money = network.units.flow, network.units.cost
    if node.source:
        lines = [f"Source {node.id}"]
        if design is not None:
            lines.append(f"Gives {number(design.supplied.get(node.id, 0), unit=flow)}")
            if design.source_flows is not None and node.id in design.supplied:
                count = customers_supplied(design)[node.id]
                lines.append(peaks_line(design.demand_supplied[node.id], count, flow))
        if node.supply is not None:
            lines.append(f"Supply {number(node.supply, unit=flow)}")
        if design is not None and design.source_costs is not None:
            cost = design.source_costs.get(node.id)
            lines.append("Not opened" if cost is None else f"Costs {number(cost, 7, money)}")
        return "\n".join(lines)
    lines = [f"Junction {node.id}"]
    if node.demand:
        lines = [f"Node {node.id}", f"Demand {number(node.demand, unit=flow)}"]
        if node.customers > 1:
            lines[-1] += f", of {counted(node.customers, 'customer')}"
    if node.revenue is not None:
        lines.append(f"Revenue {number(node.revenue, 7, money)}")
        if design is not None and node.id not in design.feeder:
            lines.append("Not served")
    if design is not None and (path := design.path_to(node.id)):
        length = number(sum(link.length for link in path), 5, network.units.length)
        lines.append(f"Fed from {path[0].source}, over a length of {length}")
        if check is not None:
            lines += figure_lines(check.node_quantities, check.nodes.get(node.id, {}))
        elif (drops := drops_of(network, design)) is not None:
            lines.append(f"Drop {number(drops.at[node.id], 4, drops.unit)}")
    return "\n".join(lines)


def describe_link(network: Network, link: Link, design: Design | None, check: Check | None) -> str:
    units, built = network.units, design.by_id.get(link.id) if design else None
    ends = f"{link.start} {'→' if link.directed else '–'} {link.end}"
    lines = [
        f"Link {link.id}:  {f'{built.start} → {built.end}' if built else ends}",
        f"Length {number(link.length, 5, units.length)}"
        + (" (fixed)" if link.length_rule is None else " (measured)"),
    ]
    if link.status != "optional":
        lines.append(link.status.capitalize())
    if built is not None:
        lines += [f"Type {built.type}"] if built.type else []
        name = "Flow" if built.demand is None else "Design flow"
        lines.append(f"{name} {number(built.flow, 5, units.flow)}")
        if built.capacity is not None:
            lines[-1] += f", {percent(built.utilisation)} of {number(built.capacity, 5)}"
        if built.demand is not None:
            lines.append(peaks_line(built.demand, built.customers, units.flow))
        lines += [
            f"{part.label} {number(value, 5, units.cost)}"
            for part, value in built.cost.by_part(parts_in(network.kind, LINK_PARTS))
        ]
        if check is not None:
            lines += figure_lines(check.link_quantities, check.links.get(link.id, {}))
    return "\n".join(lines)
