"""An import in words, the same for the command and the dialog."""

from netdesigner.editing.loads import demands_are_energy
from netdesigner.formats.imports.assemble.raw_records import built_type_columns
from netdesigner.formats.imports.columns.mapping import AREA_ROLES, ColumnMapping
from netdesigner.model.base.wording import counted, figure, named, quoted
from netdesigner.model.demand.origins import origins_of
from netdesigner.model.network import Network
from netdesigner.model.serialization import to_record


def totals(network: Network) -> str:
    units = network.units
    length = sum(link.length for link in network.links)
    flow = units.flow or "(a year's energy)" * demands_are_energy(network)
    energy = sum(node.energy or 0 for node in network.nodes)
    customers = sum(node.customers for node in network.nodes if node.demand)
    parts = [
        counted(len(network.nodes), "node"),
        counted(len(network.links), "link"),
        counted(len(network.sources), "source"),
        f"total demand {figure(network.total_demand)} {flow}",
        f"{figure(energy / 1000, 5)} MWh a year" if energy else "",
        counted(customers, "customer") if any(n.customers > 1 for n in network.nodes) else "",
        f"total length {figure(length)} {units.length}",
        network.crs or "",
    ]
    return ", ".join(filter(None, map(str.strip, parts)))


def columns_read(mapping: ColumnMapping) -> str:
    layer = mapping.layer
    what = "a distance matrix" if mapping.role == "matrix" else mapping.role
    parts = [f"{layer.title}: {len(layer.rows):,} read as {what}"]
    if mapping.columns:
        parts.append(", ".join(f"{name} = {quoted(h)}" for name, h in mapping.columns.items()))
    used = {*mapping.columns.values(), mapping.positions and mapping.positions.header}
    if sizes := built_type_columns(mapping):
        parts.append(f"existing links take their built type from {named('column', sizes, 3)}")
        used |= {*sizes}
    others = [header for header in layer.headers if header not in used]
    if others and mapping.role not in ("matrix", *AREA_ROLES):
        parts.append(f"{named('column', others, 8)} kept but not used")
    return "; ".join(parts)


def estimated_loads(network: Network) -> list[str]:
    """A line for each way in which peaks were derived."""
    unit = network.units.flow
    return [
        f"{words[0].lower()}{words[1:]}: {counted(nodes, 'node')}, {figure(demand, 5)} {unit}"
        for words, nodes, _, demand, _ in (origins_of(network) if network.peaks else ())
    ]


def engineering_values(network: Network) -> list[str]:
    """A line with the values of an engineering project; none for a general network."""
    if network.engineering is None:
        return []
    values = ", ".join(f"{key} = {value}" for key, value in to_record(network.engineering).items())
    return [f"a {network.kind} project: {values}"]
