"""The graphics that yEd adds to GraphML. Its y points down, and is flipped here."""

import math
from xml.etree.ElementTree import Element

from netdesigner.formats.imports.readers.xml_text import local
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted
from netdesigner.model.geo.geometry import Line, Point


def node_graphics(node: Element, key: str) -> tuple[Line | None, str]:
    """The node's centre and its label."""
    boxes = _parts(node, "Geometry", "RectD")
    centre = (_centre(boxes[0], f"node {quoted(key)}"),) if boxes else None
    return centre, _label(_parts(node, "NodeLabel", "Label.Text"))


def edge_graphics(edge: Element, number: int) -> tuple[str, Line]:
    """The edge's label and its bends."""
    points = [point for path in _parts(edge, "Path") for point in _parts(path, "Point")]
    bends = tuple(_centre(point, f"edge number {number}") for point in points)
    return _label(_parts(edge, "EdgeLabel", "Label.Text")), bends


def _parts(element: Element, *tags: str) -> list[Element]:
    return [part for part in element.iter() if local(part.tag) in tags]


def _label(parts: list[Element]) -> str:
    return next(filter(None, (" ".join((part.text or "").split()) for part in parts)), "")


def _centre(box: Element, place: str) -> Point:
    sides = {name.lower(): value for name, value in box.attrib.items()}
    try:
        x, y, width, height = (float(sides.get(n, 0)) for n in ("x", "y", "width", "height"))
    except ValueError:
        x = y = width = height = math.nan
    if not math.isfinite(x + y + width + height):
        raise InputError(f"{place}: its {local(box.tag)} is not numbers")
    return x + width / 2, -(y + height / 2)
