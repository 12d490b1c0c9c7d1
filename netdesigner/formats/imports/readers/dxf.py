"""DXF drawings: points, circles and blocks are nodes; lines, arcs and polylines are routes."""

import re
from collections import Counter

from netdesigner.formats.exports.dxf import ANNOTATION_LAYERS, UNIT_CODES
from netdesigner.formats.imports.layer import Layer, Line, check_entries
from netdesigner.formats.imports.readers.dxf_entities import Entity, read_entities
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.shapes import centroid
from netdesigner.model.errors import InputError
from netdesigner.model.limits import check_counts
from netdesigner.model.wording import counted, quoted

_ROUTES = re.compile(
    "street|road|route|link|pipe|cable|trench|duct|design|candidate", re.IGNORECASE
)
# A text names a node that is within this many of its own heights.
_LABEL_REACH = 5


def read_dxf(reading: Reading) -> list[Layer]:
    points, lines, polylines = (
        reading.data.count(b"\n%s\n" % kind) + reading.data.count(b"\n%s\r" % kind)
        for kind in (b"POINT", b"LINE", b"LWPOLYLINE")
    )
    check_counts(points, lines)
    check_entries(points + lines + polylines, "entities")
    entities, code = read_entities(reading)
    unit = next((unit for unit, known in UNIT_CODES.items() if known == code), "")
    layers: dict[tuple[str, str], Layer] = {}
    labels, ignored = [], Counter[str]()
    for entity in entities:
        if entity.layer in ANNOTATION_LAYERS:
            continue
        if entity.kind in ("TEXT", "MTEXT"):
            labels.append(entity)
        elif not entity.shape:
            ignored[entity.kind] += 1
        else:
            part, shape = _part(entity)
            if (key := (entity.layer, part)) not in layers:
                title = f"{part} of layer {quoted(entity.layer)}"
                role = "links" if part == "lines" else "nodes"
                layers[key] = Layer(
                    reading.file, key[0], title, "entity", role=role, length_unit=unit
                )
            layers[key].add(entity.values or {}, entity.place, shape)
    if ignored:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in ignored.items())
        reading.note(f"ignored what is neither a point nor a line: {kinds}")
    if not layers:
        raise InputError("the drawing has no points or lines")
    if outlines := sum(len(layers[key].rows) for key in layers if key[1] == "outlines"):
        reading.note(f"{counted(outlines, 'closed outline')} became nodes at their centres")
    if labels:
        used = _name_nodes([layer for layer in layers.values() if layer.role == "nodes"], labels)
        reading.note(f"{used:,} of {counted(len(labels), 'text')} named the node beside them")
    return list(layers.values())


def _part(entity: Entity) -> tuple[str, Line]:
    """A closed polyline is a building, unless its layer's name says that it is a ring road."""
    shape = entity.shape
    if len(shape) > 3 and shape[0] == shape[-1] and not _ROUTES.search(entity.layer):
        return "outlines", (centroid(shape),)
    return "lines" if len(shape) > 1 else "points", shape


def _name_nodes(layers: list[Layer], labels: list[Entity]) -> int:
    """Give each node the closest of the texts that stand nearer to it than to any other."""
    from scipy.spatial import KDTree

    rows = [row for layer in layers for row in layer.rows]
    if not rows:
        return 0
    tree = KDTree([shape[0] for layer in layers for shape in layer.shapes if shape])
    gaps, nearest = tree.query([label.shape[0] for label in labels])
    used = 0
    for at in gaps.argsort(kind="stable"):
        label = labels[at]
        near = gaps[at] <= _LABEL_REACH * label.height and nearest[at] < len(rows)
        if label.text and near and "label" not in rows[nearest[at]]:
            rows[nearest[at]]["label"] = label.text
            used += 1
    return used
