"""DXF drawings: points, circles and blocks are nodes; lines, arcs and polylines are routes."""

from collections import Counter

from netdesigner.formats.exports.dxf import ANNOTATION_LAYERS, UNIT_CODES
from netdesigner.formats.imports.columns.vocabulary import names_obstacle, names_route
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.cad.dxf_entities import Entity, read_entities
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.shapes import centroid
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, quoted
from netdesigner.model.geo.geometry import Line
from netdesigner.model.geo.site import ring_of

_UNITS = {code: unit for unit, code in UNIT_CODES.items()} | {
    10: "yd",
    14: "dm",
    21: "US survey ft",
}
# A text names a node that is within this many of its own heights.
_LABEL_REACH = 5


def read_dxf(reading: Reading) -> list[Layer]:
    entities, code = read_entities(reading)
    unit = _UNITS.get(code, "")
    if unit == "in":
        reading.warn("its unit is inches, which some programs write whatever the true unit is")
    elif code and not unit:
        reading.warn(f"its unit has the code {code}, which is not known, so lengths have no unit")
    layers: dict[tuple[str, str], Layer] = {}
    labels, ignored, unseen = [], Counter[str](), 0
    for entity in entities:
        if entity.layer in ANNOTATION_LAYERS:
            continue
        is_text = entity.dxftype in ("TEXT", "MTEXT")
        if entity.invisible or (entity.layer_hidden and is_text):
            unseen += 1
        elif is_text:
            labels.append(entity)
        elif not entity.shape:
            ignored[entity.dxftype] += 1
        else:
            part, shape = _part(entity)
            area = (ring,) if shape is not entity.shape and (ring := ring_of(entity.shape)) else ()
            if (key := (entity.layer, part)) not in layers:
                title = f"{part} of layer {quoted(entity.layer)}"
                role = {"lines": "links", "obstacles": "obstacles"}.get(part, "nodes")
                layers[key] = Layer(
                    reading.file, key[0], title, "entity", role=role, length_unit=unit
                )
                layers[key].hidden = entity.layer_hidden
            layers[key].add(entity.values or {}, entity.place, shape, area)
    if unseen:
        reading.warn(f"left out {counted(unseen, 'item')} that the drawing does not show")
    if ignored:
        dxftypes = ", ".join(f"{count:,} {dxftype}" for dxftype, count in ignored.items())
        reading.warn(f"ignored what is neither a point nor a line: {dxftypes}")
    if not layers:
        raise InputError("the drawing has no points or lines")
    shown = {key: layer for key, layer in layers.items() if not layer.hidden}
    if labels:
        used = _name_nodes([layer for layer in shown.values() if layer.role == "nodes"], labels)
        reading.note(f"{used:,} of {counted(len(labels), 'text')} named the node beside them")
    return list(layers.values())


def _part(entity: Entity) -> tuple[str, Line]:
    """A closed polyline is a building, unless its layer's name makes it a road or obstacle."""
    shape = entity.shape
    if len(shape) > 3 and shape[0] == shape[-1] and not names_route(entity.layer):
        return "obstacles" if names_obstacle(entity.layer) else "outlines", (centroid(shape),)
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
    for at in gaps.argsort(stable=True):
        label = labels[at]
        near = gaps[at] <= _LABEL_REACH * label.height and nearest[at] < len(rows)
        if label.text and near and "label" not in rows[nearest[at]]:
            rows[nearest[at]]["label"] = label.text
            used += 1
    return used
