"""A DXF drawing, with the design, the candidates, each kind of node and the labels in layers."""

import math
import re
from itertools import count, pairwise
from pathlib import Path
from statistics import median
from typing import Any

from netdesigner.formats.exports.content.design_rules import rule_sentences
from netdesigner.formats.exports.content.placing import link_line, node_places
from netdesigner.formats.exports.content.rows import LinkRow, link_rows, role_of, rule_columns
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import report, tracked
from netdesigner.formats.text import xml_safe
from netdesigner.model.base.fields import fields_of
from netdesigner.model.base.typed_text import value_text
from netdesigner.model.base.versions import V1
from netdesigner.model.base.wording import figure
from netdesigner.model.design import Design
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.crs import local_plane, map_unit, reproject
from netdesigner.model.geo.geometry import Point, is_geographic
from netdesigner.model.records import KEPT, NEW, REPLACED, Node
from netdesigner.views.drops import Drops, drops_of

UNIT_CODES = {"in": 1, "ft": 2, "mi": 3, "mm": 4, "cm": 5, "m": 6, "km": 7}
ANNOTATION_LAYERS = (
    "FLOW_LABELS", "FLOW_ARROWS", "DESIGN_NOTES", "RULE_LABELS", "DROP_LABELS", "PEAK_LABELS",
)  # fmt: skip
_BOTTOM_LEFT = 7
_WORKS = {NEW: "", KEPT: "EXISTING", REPLACED: "REPLACED"}
_RULE_FIELDS = [field for field in fields_of(Node) if field.since > V1]
_NODE_LAYERS = {"source": "SOURCES", "demand": "DEMAND_NODES", "junction": "JUNCTIONS"}
# AutoCAD colour numbers.
_COLOURS = {
    "CANDIDATES": 9, "FORBIDDEN": 1, "SOURCES": 30, "JUNCTIONS": 8, "FLOW_ARROWS": 5,
    "UNSERVED_NODES": 9, "UNOPENED_SOURCES": 9, "RULE_LABELS": 8, "DROP_LABELS": 6,
    "PEAK_LABELS": 8,
}  # fmt: skip
_DESIGN_COLOURS = (5, 3, 6, 4, 30, 1)
_RADII = {"source": 0.9, "demand": 0.5, "junction": 0.25}


def write_dxf(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    import ezdxf
    from ezdxf import zoom

    network, links = dossier.network, link_rows(dossier)
    places = node_places(network, options)
    lines = [link_line(entry, places) for entry in links]
    notes = [network.name, verdict_of(dossier).sentence]
    if dossier.result and dossier.result.cost:
        notes.append(f"Total cost {figure(dossier.result.cost.total)} {network.units.cost}")
    design = dossier.result.design if dossier.result else None
    drops = drops_of(network, design, dossier.check)
    if has_rules := network.format_version > V1:
        notes += rule_sentences(dossier)
        options.warn("a DXF drawing shows the design rules as text, which an import does not read")
    unit, system = map_unit(network.crs) or network.units.length, network.crs
    if places and system and is_geographic(system):
        plane = local_plane(next(iter(places.values())))
        moved = reproject([tuple(places.values()), *lines], system, plane)
        places, lines = dict(zip(places, moved[0], strict=True)), moved[1:]
        options.warn(f"CAD has no degrees, so the DXF is in metres, in the system {plane}")
        unit, system = "m", plane
    if system:
        notes.append(f"Coordinate system: {system}")

    # Later versions are UTF-8, which GDAL, and so QGIS, reads as a code page all the same.
    document = ezdxf.new("R2004", units=UNIT_CODES.get(unit, 0))
    xs, ys = zip(*(places.values() or [(0.0, 0.0)]), strict=True)
    extent = max(max(xs) - min(xs), max(ys) - min(ys)) or 1.0
    spans = [span for line in lines if (span := math.dist(line[0], line[-1]))]
    sheet = _Sheet(document, min(extent / 70, median(spans or [extent]) / 10))
    for entry, line in zip(tracked(links, "Drawing links"), lines, strict=True):
        sheet.link(entry, line)
    for node in tracked(network.nodes, "Drawing nodes"):
        role, (x, y) = role_of(node), places[node.id]
        radius = _RADII[role] * sheet.size
        sheet.space.add_circle((x, y), radius, sheet.on(_node_layer(node, design)))
        sheet.text(node.id, (x + radius, y + radius), "NODE_LABELS")
        for row, (layer, text) in enumerate(
            _rule_labels(node, design, drops) if has_rules else (), 1
        ):
            sheet.text(text, (x + radius, y - row * sheet.size), layer, 0.6 * sheet.size)
    for row, note in enumerate(filter(None, notes), 2):
        sheet.text(note, (min(xs), min(ys) - row * extent / 35), "DESIGN_NOTES", extent / 60)
    margin = extent / 5
    zoom.window(
        sheet.space, (min(xs) - margin, min(ys) - margin), (max(xs) + margin, max(ys) + margin)
    )
    report("Writing the drawing")
    document.saveas(path)


def _node_layer(node: Node, design: Design | None) -> str:
    outcome = rule_columns(node, design) if design else {}
    if outcome.get("served") is False:
        return "UNSERVED_NODES"
    return "UNOPENED_SOURCES" if outcome.get("opened") is False else _NODE_LAYERS[role_of(node)]


def _rule_labels(node: Node, design: Design | None, drops: Drops | None) -> list[tuple[str, str]]:
    """The layer and text of each line under a node: its drop, its rules, its load and cost."""
    outcome = rule_columns(node, design) if design else {}
    words = [
        f"{field.label.lower()} {value_text(field, value, digits=7)}"
        for field in _RULE_FIELDS
        if (value := getattr(node, field.name)) != field.default
    ]
    words += [
        f"{label} {figure(value)}"
        for label in ("load", "cost")
        if isinstance(value := outcome.get(f"source_{label}"), float)
    ]
    labels = []
    if drops is not None and node.id in drops.at:
        labels.append(("DROP_LABELS", f"drop {figure(drops.at[node.id], 4)} {drops.unit}".rstrip()))
    return [*labels, ("RULE_LABELS", "; ".join(words))] if words else labels


class _Sheet:
    def __init__(self, document: Any, size: float) -> None:
        self.size, self.space, self._layers = size, document.modelspace(), document.layers
        self._design_layers = 0
        self._type_names: dict[str, str] = {}

    def on(self, layer: str, built: bool = False) -> dict[str, str]:
        """The attributes that put an entity on the layer. Layers of built links are bold."""
        if layer not in self._layers:
            if built:
                colour = _DESIGN_COLOURS[self._design_layers % len(_DESIGN_COLOURS)]
                self._layers.add(layer, color=colour, lineweight=50)
                self._design_layers += 1
            else:
                self._layers.add(layer, color=_COLOURS.get(layer, 7))
        return {"layer": layer}

    def text(self, text: str, place: Point, layer: str, height: float | None = None) -> None:
        line = re.sub("[^\0-\uffff]", "\ufffd", " ".join(xml_safe(text).splitlines()))[:2000]
        attributes = self.on(layer) | {"insert": place}
        if line.encode("cp1252", "ignore").decode("cp1252") != line:
            # Letters beyond the code page are written as "\U+…", which GDAL reads only in MTEXT.
            plain = re.sub(r"[\\{}]", r"\\\g<0>", line).replace("^", "^ ").replace("%%", "%%%%%%")
            size = {"char_height": height or self.size, "attachment_point": _BOTTOM_LEFT}
            self.space.add_mtext(plain, dxfattribs=attributes | size)
            return
        # In DXF text "%%d", "^J" and "\U+…" are codes; these are the format's own escapes.
        plain = line.replace("^", "^ ").replace("%%", "%%%%%%")
        plain = re.sub(r"\\(?=[UuMm]\+)", r"\\U+005C", plain)
        self.space.add_text(plain[:2000], height=height or self.size, dxfattribs=attributes)

    def _type_name(self, link_type: str) -> str:
        """The type as part of a layer's name. Such names have few signs, and ignore letter case."""
        if link_type not in self._type_names:
            name = stem = re.sub(r"[^\w .]", "_", link_type)[:100]
            taken = {other.casefold() for other in self._type_names.values()}
            for number in count(2):
                if name.casefold() not in taken:
                    break
                name = f"{stem}_{number}"
            self._type_names[link_type] = name
        return self._type_names[link_type]

    def link(self, entry: LinkRow, line: tuple[Point, ...]) -> None:
        built, status = entry.built, entry.link.status
        if built is None:
            layer = status.upper() if status in ("forbidden", "existing") else "CANDIDATES"
        else:
            work = _WORKS[entry.link.work_as(built.type)]
            layer = "-".join(filter(None, ("DESIGN", work, self._type_name(built.type or ""))))
        self.space.add_lwpolyline(line, dxfattribs=self.on(layer, built is not None))
        start, end = (complex(*p) for p in max(pairwise(line), key=lambda pair: math.dist(*pair)))
        if built and start != end:
            middle, ahead = (start + end) / 2, (end - start) / abs(end - start) * self.size
            corners = [middle + ahead * turn for turn in (0.6, -0.6 + 0.4j, -0.6 - 0.4j)]
            self.space.add_solid([(c.real, c.imag) for c in corners], self.on("FLOW_ARROWS"))
            beside = middle + self.size * (0.5 + 0.5j)
            self.text(
                figure(built.flow, 4), (beside.real, beside.imag), "FLOW_LABELS", 0.8 * self.size
            )
            if built.demand is not None and (built.customers or 0) > 1:
                above = beside + self.size * 1.1j
                label = f"of {figure(built.demand, 4)}, {built.customers} customers"
                self.text(label, (above.real, above.imag), "PEAK_LABELS", 0.6 * self.size)
        if (resistance := entry.link.resistance) is not None:
            under = (start + end) / 2 + self.size * (0.5 - 1j)
            label = f"resistance {figure(resistance)}"
            self.text(label, (under.real, under.imag), "RULE_LABELS", 0.6 * self.size)
