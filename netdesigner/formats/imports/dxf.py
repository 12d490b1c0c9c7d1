"""DXF drawings: points, circles and blocks are nodes; lines, arcs and polylines are routes."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from netdesigner.formats.exports.dxf import ANNOTATION_LAYERS, UNIT_CODES
from netdesigner.formats.imports.fields import words
from netdesigner.formats.imports.layer import Layer, Line, Row, check_entries
from netdesigner.formats.imports.reading import Reading
from netdesigner.formats.imports.shapes import centroid, line_of
from netdesigner.formats.progress import Cancelled, report, tracked
from netdesigner.model.errors import InputError
from netdesigner.model.limits import check_counts
from netdesigner.model.network import Point
from netdesigner.model.wording import counted, quoted

_CURVES = ("LWPOLYLINE", "POLYLINE", "ARC", "SPLINE", "ELLIPSE")
_ROUTE_WORDS = re.compile("street|road|route|link|pipe|cable|line|trench|duct|design|candidate")
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", re.IGNORECASE)

# ezdxf logs what it mends; with no handler, Python would print that among our own messages.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


def read_dxf(reading: Reading) -> list[Layer]:
    counts = {
        kind: reading.data.count(b"\n%s\n" % kind) + reading.data.count(b"\n%s\r" % kind)
        for kind in (b"POINT", b"LINE", b"LWPOLYLINE")
    }
    check_counts(counts[b"POINT"], counts[b"LINE"])
    check_entries(sum(counts.values()), "entities")
    try:
        return _layers(_document(reading), reading)
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # ezdxf lets any kind of error out of a damaged file.
        cause = " ".join(str(error).split()) or "it ends too soon"
        raise InputError(f"not a readable DXF drawing: {quoted(cause, 120)}") from None


def _document(reading: Reading) -> Any:
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader
    from ezdxf.lldxf.types import DXFTag

    if reading.data.startswith(b"AutoCAD Binary DXF"):
        tags: Any = binary_tags_loader(reading.data)
    else:
        try:
            reading.data.decode()
            declared = None
        except UnicodeDecodeError:
            found = _CODE_PAGE.search(reading.data)
            declared = f"cp{found[1].decode()}" if found else None
        text = reading.text(declared).strip() + "\n"
        lines = io.StringIO(text, newline=None)
        tags = (DXFTag(code, value.strip()) for code, value in ascii_tags_loader(lines))
    return Drawing.load(tracked(tags, "Reading the drawing", every=5000))


def _layers(document: Any, reading: Reading) -> list[Layer]:
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    units = {code: unit for unit, code in UNIT_CODES.items()}
    unit = (
        units.get(document.header.get("$INSUNITS", 0), "") if document.dxfversion > "AC1009" else ""
    )
    layers: dict[tuple[str, str], Layer] = {}
    labels: list[tuple[Point, float, str]] = []
    ignored: Counter[str] = Counter()
    for entity in tracked(document.modelspace(), "Reading entities"):
        kind = entity.dxftype()
        name = decode_dxf_unicode(entity.dxf.layer) if entity.dxf.is_supported("layer") else ""
        if name in ANNOTATION_LAYERS:
            continue
        if kind in ("TEXT", "MTEXT"):
            height = entity.dxf.height if kind == "TEXT" else entity.dxf.char_height
            text = " ".join(decode_dxf_unicode(entity.plain_text()).split())
            labels.append((line_of([tuple(entity.dxf.insert)])[0], height, text))
        elif (found := _shape(entity, name)) is None:
            ignored[kind] += 1
        else:
            part, shape = found
            if (name, part) not in layers:
                title, role = f"{part} of layer {quoted(name)}", "links" if shape[1:] else "nodes"
                layers[name, part] = Layer(
                    reading.file, name, title, "entity", role=role, length_unit=unit
                )
            row = {key: decode_dxf_unicode(value) for key, value in _attributes(entity)}
            layers[name, part].add(row, entity.dxf.handle, shape)
    if ignored:
        kinds = ", ".join(f"{count:,} {kind}" for kind, count in ignored.items())
        reading.note(f"ignored what is neither a point nor a line: {kinds}")
    if not layers:
        raise InputError("the drawing has no points or lines")
    if outlines := sum(
        len(layer.rows) for (_, part), layer in layers.items() if part == "outlines"
    ):
        reading.note(f"{counted(outlines, 'closed outline')} became nodes at their centres")
    if labels:
        used = _name_nodes([layer for layer in layers.values() if layer.role == "nodes"], labels)
        reading.note(f"{used:,} of {counted(len(labels), 'text')} named the node beside them")
    return list(layers.values())


def _shape(entity: Any, layer: str) -> tuple[str, Line] | None:
    from ezdxf.path import make_path

    kind = entity.dxftype()
    if kind == "LINE":
        return "lines", line_of([entity.dxf.start.xyz, entity.dxf.end.xyz])
    if kind == "POINT":
        return "points", line_of([entity.dxf.location.xyz])
    if kind in ("CIRCLE", "INSERT"):
        centre = entity.dxf.center if kind == "CIRCLE" else entity.dxf.insert
        return "points", line_of([entity.ocs().to_wcs(centre).xyz])
    if kind not in _CURVES or (kind == "POLYLINE" and entity.get_mode().endswith("Mesh")):
        return None
    path = make_path(entity)
    corners = path.control_vertices()
    size = max((corner.distance(corners[0]) for corner in corners), default=0)
    if not 0 < size < 1e100:
        return None
    line = line_of([point.xyz for point in path.flattening(size / 2000)])
    if path.is_closed and not _ROUTE_WORDS.search(" ".join(words(layer)).replace("outline", "")):
        return "outlines", (centroid(line),)
    return "lines", line


def _attributes(entity: Any) -> Iterator[tuple[str, str]]:
    for attribute in entity.attribs if entity.dxftype() == "INSERT" else ():
        if text := attribute.dxf.text.strip():
            yield attribute.dxf.tag, text


def _name_nodes(layers: list[Layer], labels: list[tuple[Point, float, str]]) -> int:
    """Give each node the closest of the texts that stand nearer to it than to any other."""
    from scipy.spatial import KDTree

    report("Matching texts to points")
    rows: list[Row] = [row for layer in layers for row in layer.rows]
    if not rows:
        return 0
    tree = KDTree([shape[0] for layer in layers for shape in layer.shapes if shape])
    gaps, nearest = tree.query([place for place, _, _ in labels])
    used = 0
    for at in gaps.argsort(kind="stable"):
        _, height, text = labels[at]
        if text and gaps[at] <= 5 * height and "label" not in rows[nearest[at]]:
            rows[nearest[at]]["label"] = text
            used += 1
    return used
