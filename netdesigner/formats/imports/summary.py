"""An import in words, the same for the command and the dialog."""

from netdesigner.formats.imports.columns.mapping import Plan
from netdesigner.model.network import Network
from netdesigner.model.wording import counted, figure, named, quoted


def totals(network: Network) -> str:
    units = network.units
    length = sum(link.length for link in network.links)
    parts = [
        counted(len(network.nodes), "node"),
        counted(len(network.links), "link"),
        counted(len(network.sources), "source"),
        f"total demand {figure(network.total_demand)} {units.flow}",
        f"total length {figure(length)} {units.length}",
        network.crs or "",
    ]
    return ", ".join(filter(None, map(str.strip, parts)))


def columns_read(plan: Plan) -> str:
    layer = plan.layer
    what = "a distance matrix" if plan.role == "matrix" else plan.role
    parts = [f"{layer.title}: {len(layer.rows):,} read as {what}"]
    if plan.columns:
        parts.append(", ".join(f"{name} = {quoted(h)}" for name, h in plan.columns.items()))
    others = [header for header in layer.headers if header not in plan.columns.values()]
    if others and plan.role != "matrix":
        parts.append(f"{named('column', others, 8)} kept but not used")
    return "; ".join(parts)
