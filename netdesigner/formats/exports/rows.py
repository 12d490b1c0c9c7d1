"""Nodes and links as flat rows, with the design beside them, for the formats that hold tables."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from netdesigner.formats.exports.verdict import verdict_of
from netdesigner.formats.progress import tracked
from netdesigner.model.cost import LINK_PARTS
from netdesigner.model.design import BuiltLink
from netdesigner.model.exhibit import Cell
from netdesigner.model.fields import Field
from netdesigner.model.geometry import Point
from netdesigner.model.network import Network, network_to_record
from netdesigner.model.plain import keys_of, to_record
from netdesigner.model.project import Project
from netdesigner.model.records import Link, Node

Row = dict[str, Cell]

# Built links run with the flow. This marks those that the network has the other way round.
TURNED = "against_drawing"
# Marks a node that has no position of its own.
PLACED = "placed_automatically"
_PART_COLUMNS = tuple(f"cost_{part.name}" for part in LINK_PARTS)
RESULT_COLUMNS = (
    "built", "flow", "type", "utilisation", "cost", *_PART_COLUMNS, "fed_by", "role",
    "design_status",
)  # fmt: skip
# A user's own column of one of those names is written with this behind it.
OWN = " (own)"
_FIRST = ("id", "from", "to", "built", "flow", "type", "length", "role", "x", "y", "demand")


class LinkRow(NamedTuple):
    """`row` and `bends` run in the direction of flow where the link is built."""

    link: Link
    built: BuiltLink | None
    row: Row
    bends: tuple[Point, ...]


def network_settings(network: Network) -> dict[str, Any]:
    """The file's keys other than nodes and links."""
    frame = Network(
        costs=network.costs,
        link_types=network.link_types,
        name=network.name,
        units=network.units,
        crs=network.crs,
        extra=network.extra,
    )
    return {k: v for k, v in network_to_record(frame).items() if k not in ("nodes", "links")}


def built_columns(built: BuiltLink) -> Row:
    cost = built.cost
    return {
        "flow": built.flow,
        "type": built.type,
        "utilisation": built.utilisation,
        "cost": cost.total,
        **dict(zip(_PART_COLUMNS, cost.saved_amounts, strict=True)),
        "fed_by": built.source,
    }


def link_rows(project: Project) -> list[LinkRow]:
    """Every link. Of a stale design, only the links that are still there count as built."""
    design = project.result.design if project.result else None
    status = verdict_of(project).word
    rows = []
    for link in tracked(project.network.links, "Listing links"):
        row = _flat(link)
        built = design.by_id.get(link.id) if design else None
        if built and {built.start, built.end} != {link.start, link.end}:
            built = None
        bends = (link.geometry or ())[1:-1]
        if design:
            row["built"] = built is not None
        if built:
            row |= built_columns(built) | {"design_status": status}
            if built.start != link.start:
                row |= {"from": built.start, "to": built.end, TURNED: True}
                bends = bends[::-1]
        rows.append(LinkRow(link, built, _filled(row), bends))
    return rows


def node_rows(project: Project) -> list[Row]:
    design = project.result.design if project.result else None
    rows = []
    for node in tracked(project.network.nodes, "Listing nodes"):
        row: Row = _flat(node) | {"role": role_of(node), "demand": node.demand}
        if design and node.id in design.feeder:
            row["fed_by"] = design.feeder[node.id].source
        rows.append(row)
    return rows


def as_wkt(line: Sequence[Point]) -> str:
    return f"LINESTRING ({', '.join(f'{x!r} {y!r}' for x, y in line)})"


def role_of(node: Node) -> str:
    return "source" if node.source else "demand" if node.demand else "junction"


def _flat(item: Node | Link) -> Row:
    """The item's fields and extra keys, without a link's line, which each format draws its way."""
    known = keys_of(Node if isinstance(item, Node) else Link)
    row: Row = {}
    for key, value in to_record(item).items():
        if key == "geometry" and isinstance(item, Link):
            continue
        if isinstance(value, list | tuple | dict):
            value = _as_text(value, known.get(key))
        row[key + OWN if key in RESULT_COLUMNS or key == TURNED else key] = value
    return _filled(row)


def _as_text(values: Any, field: Field | None) -> str:
    """A list in one cell: names with semicolons between where that reads back, or else JSON."""
    if field is None or field.kind != "types":
        return json.dumps(values, ensure_ascii=False)
    plain = values and all(";" not in name and name == name.strip("[ ") for name in values)
    return "; ".join(values) if plain else json.dumps(values)


def _filled(row: Row) -> Row:
    return {key: value for key, value in row.items() if value is not None}


def headers_of(rows: Iterable[Row], always: Sequence[str] = ()) -> tuple[str, ...]:
    """The columns that any row has: the main ones, the design's, then the rest as they come."""
    found = dict.fromkeys([*always, *(key for row in rows for key in row)])
    order = [*_FIRST, *RESULT_COLUMNS]
    return tuple(dict.fromkeys([*(key for key in order if key in found), *found]))
