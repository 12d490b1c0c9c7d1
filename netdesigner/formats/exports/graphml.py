"""GraphML with plain attributes for any reader, and graphics so that yEd opens it laid out."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

import numpy as np

from netdesigner.formats.exports.content.design_rules import design_attributes
from netdesigner.formats.exports.content.placing import link_line, node_places
from netdesigner.formats.exports.content.rows import (
    LinkRow,
    Row,
    as_wkt,
    link_rows,
    network_settings,
    node_rows,
)
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import tracked
from netdesigner.formats.text import xml_safe
from netdesigner.model.base.versions import V1
from netdesigner.model.base.wording import figure
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.geometry import Point, is_geographic
from netdesigner.views.chart_data import Cell

_HEAD = (
    '<?xml version="1.0" encoding="UTF-8"?>\n'
    '<graphml xmlns="http://graphml.graphdrawing.org/xmlns"'
    ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
    ' xmlns:y="http://www.yworks.com/xml/graphml"'
    ' xsi:schemaLocation="http://graphml.graphdrawing.org/xmlns'
    ' http://www.yworks.com/xml/schema/graphml/1.1/ygraphml.xsd">\n'
    '<key id="node-graphics" for="node" yfiles.type="nodegraphics"/>\n'
    '<key id="edge-graphics" for="edge" yfiles.type="edgegraphics"/>'
)
_LOOKS = {
    "source": ("rectangle", "#E69F00", 30),
    "demand": ("ellipse", "#9CC7E8", 24),
    "junction": ("diamond", "#DDDDDD", 14),
}
_PIXELS_A_NODE = 120


def write_graphml(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for line in _lines(dossier, options):
            file.write(xml_safe(line) + "\n")


class _Keys:
    """The attributes of nodes, edges or the graph, each with the type that fits its values."""

    def __init__(self, domain: str, rows: Sequence[Row]) -> None:
        classes: dict[str, set[type]] = {}
        for row in rows:
            for name, value in row.items():
                classes.setdefault(name, set()).add(type(value))
        self._domain = domain
        self._ids = {name: f"{domain[0]}{at}" for at, name in enumerate(classes)}
        self._types = {name: _type_name(found) for name, found in classes.items()}

    def declarations(self) -> Iterator[str]:
        for name, key in self._ids.items():
            attributes = f'attr.name={quoteattr(name)} attr.type="{self._types[name]}"'
            yield f'<key id="{key}" for="{self._domain}" {attributes}/>'

    def data(self, row: Row) -> str:
        return "".join(f'<data key="{self._ids[name]}">{_text(row[name])}</data>' for name in row)


def _type_name(classes: set[type]) -> str:
    if classes <= {int, float}:
        return "long" if classes == {int} else "double"
    return "boolean" if classes == {bool} else "string"


def _text(value: Cell) -> str:
    return str(value).lower() if isinstance(value, bool) else escape(str(value), {"\r": "&#13;"})


def _lines(dossier: Dossier, options: ExportOptions) -> Iterator[str]:
    network, verdict = dossier.network, verdict_of(dossier)
    places, links, nodes = node_places(network, options), link_rows(dossier), node_rows(dossier)
    for row in nodes:
        del row["id"]
    for entry in links:
        entry.row.pop("id")
        if entry.link.geometry and len(entry.link.geometry) > 1:
            entry.row["geometry"] = as_wkt(entry.link.geometry)
    facts: Row = {
        "name": network.name,
        "design_status": verdict.word,
        "Description": verdict.sentence,
        **design_attributes(dossier),
    }
    facts |= {"crs": network.crs} if network.crs else {}
    facts["netdesigner"] = json.dumps(network_settings(network))
    graph_keys, node_keys = _Keys("graph", [facts]), _Keys("node", nodes)
    edge_keys = _Keys("edge", [entry.row for entry in links])
    yield _HEAD
    for keys in (graph_keys, node_keys, edge_keys):
        yield from keys.declarations()
    # networkx refuses a graph that mixes directions, so "directed" is an attribute of the edge.
    yield f'<graph id="G" edgedefault="undirected">{graph_keys.data(facts)}'
    screen = _Screen(places, is_geographic(network.crs))
    for (name, place), row in zip(places.items(), tracked(nodes, "Writing nodes"), strict=True):
        left_out = network.format_version > V1 and False in (row.get("served"), row.get("opened"))
        graphics = _node_graphics(name, str(row["role"]), screen(place), hollow=left_out)
        # The attributes come last: networkx lets whichever is later decide x and y.
        yield f"<node id={quoteattr(name)}>{graphics}{node_keys.data(row)}</node>"
    most = max((entry.built.flow for entry in links if entry.built), default=0) or 1
    for entry in tracked(links, "Writing links"):
        start, end = (quoteattr(str(entry.row[side])) for side in ("from", "to"))
        graphics = _edge_graphics(entry, [screen(p) for p in link_line(entry, places)[1:-1]], most)
        opening = f"<edge id={quoteattr(entry.link.id)} source={start} target={end}>"
        yield f"{opening}{edge_keys.data(entry.row)}{graphics}</edge>"
    yield "</graph>\n</graphml>"


class _Screen:
    """Positions as yEd wants them: pixels with y downward, and room for each node."""

    def __init__(self, places: dict[str, Point], on_earth: bool) -> None:
        points = np.array([*places.values()] or [(0.0, 0.0)])
        self._left, self._top = points[:, 0].min(), points[:, 1].max()
        self._squeeze = math.cos(math.radians(points[:, 1].mean())) if on_earth else 1.0
        extent = (np.ptp(points, axis=0) * (self._squeeze, 1)).max() or 1.0
        self._scale = _PIXELS_A_NODE * math.sqrt(len(points)) / extent

    def __call__(self, place: Point) -> Point:
        x, y = (place[0] - self._left) * self._squeeze, self._top - place[1]
        return x * self._scale, y * self._scale


def _node_graphics(name: str, role: str, centre: Point, *, hollow: bool) -> str:
    shape, colour, size = _LOOKS[role]
    colour = "#FFFFFF" if hollow else colour
    corner = f'x="{centre[0] - size / 2:.2f}" y="{centre[1] - size / 2:.2f}"'
    # yEd renders a label that starts with <html>; a space of no width before it keeps it text.
    label = re.sub("(?i)^(?=<html)", "\u200b", name)
    return (
        f'<data key="node-graphics"><y:ShapeNode><y:Geometry width="{size}" height="{size}" '
        f'{corner}/><y:Fill color="{colour}" transparent="false"/>'
        f'<y:NodeLabel modelName="sides" modelPosition="n">{escape(label)}</y:NodeLabel>'
        f'<y:Shape type="{shape}"/></y:ShapeNode></data>'
    )


def _edge_graphics(entry: LinkRow, bends: Sequence[Point], most: float) -> str:
    built = entry.built
    colour, width = ("#0072B2", 2 + 4 * built.flow / most) if built else ("#CCCCCC", 1)
    points = "".join(f'<y:Point x="{x:.2f}" y="{y:.2f}"/>' for x, y in bends)
    head = "standard" if built or entry.link.directed else "none"
    label = f"<y:EdgeLabel>{figure(built.flow, 4)}</y:EdgeLabel>" if built else ""
    return (
        f'<data key="edge-graphics"><y:PolyLineEdge><y:Path sx="0" sy="0" tx="0" ty="0">{points}'
        f'</y:Path><y:LineStyle color="{colour}" type="line" width="{width:.1f}"/>'
        f'<y:Arrows source="none" target="{head}"/>{label}</y:PolyLineEdge></data>'
    )
