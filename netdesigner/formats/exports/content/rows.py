"""Nodes and links as flat rows, with the design beside them, for the formats that hold tables."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from netdesigner.engineering.verifying import figure_names
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.progress import tracked
from netdesigner.model.base.fields import Field
from netdesigner.model.base.versions import V1, V3, Version
from netdesigner.model.cost import LINK_PARTS
from netdesigner.model.design import BuiltLink, Design
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.geometry import Point
from netdesigner.model.geo.ground import end_at_wall
from netdesigner.model.network import Network, network_to_record
from netdesigner.model.records import RETIRED, Link, LinkType, Node
from netdesigner.model.report_settings import without_report_settings
from netdesigner.model.serialization import OWN_DATA, keys_of, to_record
from netdesigner.model.service import source_uses
from netdesigner.views.chart_data import Cell

Row = dict[str, Cell]

# Built links run with the flow. This marks those that the network has the other way round.
TURNED = "against_drawing"
# Marks a service link whose line on a map ends at the wall, short of its node.
AT_WALL = "ends_at_wall"
# Marks a node that has no position of its own.
PLACED = "placed_automatically"
PART_COLUMNS = tuple(f"cost_{part.name}" for part in LINK_PARTS)
RESULT_COLUMNS = (
    "built", "flow", "type", "utilisation", "cost", *PART_COLUMNS, "fed_by", "role",
    "design_status",
)  # fmt: skip
# Further results, which only the export of a version 2 network has.
RULE_COLUMNS = ("drop", "served", "opened", "source_load", "source_cost", *figure_names())
# And those of version 3: what is done with a link, and what that costs to build.
WORK_COLUMNS = ("work", "build_cost")
# Also of version 3. Under diversity: the plain sum of the peaks behind a link or a source, and the
# customers whose peaks they are. "demand" and "customers" would be taken for a node's own.
DIVERSITY_COLUMNS = ("peak_sum", "customers_served", "source_peak_sum", "source_customers")
# A user's own column of one of those names is written with this behind it. In version 2, so is
# one with the name of a rule.
OWN = " (own)"
_FIRST = ("id", "from", "to", "built", "flow", "type", "length", "role", "x", "y", "demand")


class LinkRow(NamedTuple):
    """`row` and `bends` run in the direction of flow where the link is built."""

    link: Link
    built: BuiltLink | None
    row: Row
    bends: tuple[Point, ...]
    at_wall: bool = False


def result_columns(version: Version) -> tuple[str, ...]:
    """The columns that hold results in the export of a network of that version."""
    latest = (*WORK_COLUMNS, *DIVERSITY_COLUMNS)
    return RESULT_COLUMNS + RULE_COLUMNS * (version > V1) + latest * (version >= V3)


def network_settings(network: Network) -> dict[str, Any]:
    """The file's keys other than nodes, links and the settings of its report."""
    frame = Network(
        costs=network.costs,
        link_types=network.link_types,
        limits=network.limits,
        diversity=network.diversity,
        peaks=network.peaks,
        engineering=network.engineering,
        name=network.name,
        units=network.units,
        crs=network.crs,
        extra=without_report_settings(network),
    )
    record = network_to_record(frame, network.format_version)
    return {key: value for key, value in record.items() if key not in ("nodes", "links")}


def built_columns(built: BuiltLink, version: Version) -> Row:
    cost = built.cost
    return {
        "flow": built.flow,
        **(
            {"peak_sum": built.demand, "customers_served": built.customers} if version >= V3 else {}
        ),
        "type": built.type,
        "utilisation": built.utilisation,
        "cost": cost.total,
        **dict(zip(PART_COLUMNS, cost.saved_amounts, strict=True)),
        "fed_by": built.source,
        **({"drop": built.drop} if version > V1 else {}),
        **({"build_cost": cost.build} if version >= V3 else {}),
    }


def link_rows(dossier: Dossier) -> list[LinkRow]:
    """Every link. Of a stale design, only the links that are still there count as built."""
    design = dossier.result.design if dossier.result else None
    status, version = verdict_of(dossier).word, dossier.network.format_version
    rows, check = [], dossier.check
    network = dossier.network
    walled = end_at_wall(network.links, network.crs, network.units.length)
    for link, at_wall in zip(tracked(network.links, "Listing links"), walled, strict=True):
        row = flat_row(link, version)
        built = design.by_id.get(link.id) if design else None
        if built and {built.start, built.end} != {link.start, link.end}:
            built = None
        bends = (link.geometry or ())[1:-1]
        if design:
            row["built"] = built is not None
        if design and version >= V3 and (built or link.status == "existing"):
            row["work"] = link.work_as(built.type) if built else RETIRED
        if built:
            row |= built_columns(built, version) | {"design_status": status}
            row |= check.links.get(link.id, {}) if check else {}
            if built.start != link.start:
                row |= {"from": built.start, "to": built.end, TURNED: True}
                bends = bends[::-1]
        rows.append(LinkRow(link, built, _filled(row), bends, at_wall))
    return rows


def node_rows(dossier: Dossier) -> list[Row]:
    design = dossier.result.design if dossier.result else None
    rows, version, check = [], dossier.network.format_version, dossier.check
    at_sources = diversity_at_sources(dossier.network, design) if design else {}
    for node in tracked(dossier.network.nodes, "Listing nodes"):
        row: Row = flat_row(node, version) | {"role": role_of(node), "demand": node.demand}
        if design and node.id in design.feeder:
            row["fed_by"] = design.feeder[node.id].source
        if design and version > V1:
            row |= rule_columns(node, design) | at_sources.get(node.id, {})
        if check is not None:
            row |= check.nodes.get(node.id, {})
        rows.append(row)
    return rows


def rule_columns(node: Node, design: Design) -> Row:
    """What the design makes of the node, under those rules that its network has."""
    row: Row = {}
    if (feeder := design.feeder.get(node.id)) is not None and feeder.drop is not None:
        row["drop"] = feeder.drop
    if design.forgone is not None and (node.demand or node.revenue is not None):
        row["served"] = feeder is not None
    if design.source_costs is not None and node.source:
        row["opened"] = node.id in design.supplied
        row["source_load"] = design.supplied.get(node.id, 0.0)
        row["source_cost"] = design.source_costs.get(node.id, 0.0)
    return row


def diversity_at_sources(network: Network, design: Design) -> dict[str, Row]:
    """Source id → its design flow beside the sum of its peaks; empty without diversity."""
    return {
        use.id: {
            "source_load": use.load,
            "source_peak_sum": use.demand,
            "source_customers": use.customers,
        }
        for use in source_uses(network, design)
        if use.demand is not None and network.format_version >= V3
    }


def as_wkt(line: Sequence[Point]) -> str:
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in line)})"


def role_of(node: Node) -> str:
    return "source" if node.source else "demand" if node.demand else "junction"


def flat_record(item: Node | Link | LinkType, version: Version) -> dict[str, Any]:
    """The item's keys in the file. Own data with the name of a rule stands beside them, as OWN."""
    record = to_record(item, version)
    if version > V1 and OWN_DATA in record:
        record |= {key + OWN: value for key, value in record.pop(OWN_DATA).items()}
    return record


def flat_row(item: Node | Link | LinkType, version: Version) -> Row:
    """The item's fields and extra keys, without a link's line, which each format draws its way."""
    record_type: Any = type(item)
    known, results = keys_of(record_type, version), result_columns(version)
    row: Row = {}
    for key, value in flat_record(item, version).items():
        if key == "geometry" and isinstance(item, Link):
            continue
        if isinstance(value, list | tuple | dict):
            value = _as_text(value, known.get(key))
        row[key + OWN if key in results or key in (TURNED, AT_WALL) else key] = value
    return _filled(row)


def _as_text(values: Any, field: Field | None) -> str:
    """A list in one cell: names with semicolons between where that reads back, or else JSON."""
    if field is None or field.datatype != "types":
        return json.dumps(values, ensure_ascii=False)
    plain = values and all(";" not in name and name == name.strip("[ ") for name in values)
    return "; ".join(values) if plain else json.dumps(values)


def _filled(row: Row) -> Row:
    return {key: value for key, value in row.items() if value is not None}


def headers_of(rows: Iterable[Row], always: Sequence[str] = ()) -> tuple[str, ...]:
    """The columns that any row has: the main ones, the design's, then the rest as they come."""
    found = dict.fromkeys([*always, *(key for row in rows for key in row)])
    order = [*_FIRST, *RESULT_COLUMNS]
    if found.keys() >= {"flow", *DIVERSITY_COLUMNS[:2]}:
        after = order.index("flow") + 1
        order[after:after] = DIVERSITY_COLUMNS[:2]
    return tuple(dict.fromkeys([*(key for key in order if key in found), *found]))
