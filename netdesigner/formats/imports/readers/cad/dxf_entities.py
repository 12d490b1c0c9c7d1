"""The entities of a DXF drawing's model space as plain records, read by ezdxf."""

import io
import logging
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from netdesigner.formats.imports.layer import Row, validate_entries
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.shapes import line_of
from netdesigner.formats.progress import Cancelled, tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.wording import quoted
from netdesigner.model.geo.geometry import Line

_CURVES = ("LWPOLYLINE", "POLYLINE", "ARC", "SPLINE", "ELLIPSE")
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", re.IGNORECASE)
# The flag of a vertex that steers a spline-fit polyline, and does not lie on it.
_CONTROL_POINT = 16

# ezdxf logs what it mends; with no handler, Python would print that among our own messages.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class Entity(NamedTuple):
    """`shape` is empty for a kind that is of no use. A text has `height`, and a block `values`."""

    dxftype: str
    layer: str
    place: str
    layer_hidden: bool
    invisible: bool
    shape: Line = ()
    values: Row | None = None
    text: str = ""
    height: float = 0.0


def read_entities(reading: Reading) -> tuple[list[Entity], int]:
    """The entities, and the code of the drawing's unit."""
    _validate_size(reading.data)
    try:
        document, unit = _load(reading)
        return list(_entities(document)), unit
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # ezdxf lets any kind of error out of a damaged file.
        cause = " ".join(str(error).split())
        if "ENDSEC" in cause or "EOF" in cause:
            raise InputError("the drawing ends too soon; is the file cut off?") from None
        raise InputError(f"not a readable DXF drawing: {quoted(cause, 120)}") from None


def _validate_size(data: bytes) -> None:
    """Count entities before loading takes the memory. In a binary file, NUL ends their names."""

    def count(*dxftypes: bytes) -> int:
        return sum(data.count(f % k) for k in dxftypes for f in (b"\n%s\n", b"\n%s\r", b"\0%s\0"))

    validate_counts(count(b"POINT"), count(b"LINE"))
    others = (b"INSERT", b"CIRCLE", b"TEXT", b"MTEXT", *map(str.encode, _CURVES))
    validate_entries(count(b"POINT", b"LINE", *others), "entities")


def _load(reading: Reading) -> tuple[Any, int]:
    from ezdxf.document import Drawing
    from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader

    data, declared = reading.data, None
    if data.startswith(b"AutoCAD Binary DXF"):
        tags, has_unit = binary_tags_loader(data), b"$INSUNITS" in data
    else:
        try:
            data.decode()
        except UnicodeDecodeError:
            if found := _CODE_PAGE.search(data):
                declared = f"cp{found[1].decode()}"
        # Some programs pad their lines, and ezdxf would not know "LINE " for a LINE.
        lines = map(str.strip, io.StringIO(reading.text(declared).strip(), newline=None))
        text = "\n".join(lines)
        tags, has_unit = ascii_tags_loader(io.StringIO(text)), "$INSUNITS" in text
    document = Drawing.load(tracked(tags, "Reading the drawing", every=5000))
    # ezdxf gives a drawing without a header one of its own, in metres.
    return document, document.units if has_unit else 0


def _entities(document: Any) -> Iterator[Entity]:
    from ezdxf import decode_dxf_unicode as decoded

    # Defpoints holds the anchor points of dimensions, and is never plotted.
    hidden = {"defpoints"} | {
        layer.dxf.name.lower() for layer in document.layers if layer.is_frozen() or layer.is_off()
    }
    copies = 0
    for entity in tracked(document.modelspace(), "Reading entities", every=100):
        dxftype, dxf = entity.dxftype(), entity.dxf
        layer = dxf.layer if dxf.is_supported("layer") else ""
        invisible = dxf.is_supported("invisible") and bool(dxf.invisible)
        found = Entity(dxftype, decoded(layer), dxf.handle, layer.lower() in hidden, invisible)
        if dxftype in ("TEXT", "MTEXT"):
            text = " ".join(decoded(entity.plain_text()).split())
            height = dxf.height if dxftype == "TEXT" else dxf.char_height
            yield found._replace(shape=_shape(entity), text=text, height=height)
        elif dxftype == "INSERT":
            values = {a.dxf.tag: decoded(a.dxf.text) for a in entity.attribs if a.dxf.text}
            validate_counts(
                nodes=(copies := copies + max(1, dxf.row_count) * max(1, dxf.column_count))
            )
            for number, copy in enumerate(entity.multi_insert() if entity.mcount > 1 else [entity]):
                place = f"{dxf.handle}, copy {number + 1}" if number else dxf.handle
                yield found._replace(place=place, shape=_shape(copy), values=dict(values))
        else:
            yield found._replace(shape=_shape(entity))


def _shape(entity: Any) -> Line:
    try:
        return line_of([point.xyz for point in _points(entity)])
    except InputError as error:
        raise InputError(f"entity {entity.dxf.handle}: {error}") from None


def _points(entity: Any) -> list[Any]:
    """The entity's position or course in world coordinates, which undoes any mirroring."""
    from ezdxf.path import make_path

    dxftype, dxf = entity.dxftype(), entity.dxf
    if dxftype == "LINE":
        return [dxf.start, dxf.end]
    if dxftype in ("POINT", "MTEXT"):
        return [dxf.location if dxftype == "POINT" else dxf.insert]
    if dxftype == "TEXT":
        return [entity.ocs().to_wcs(entity.get_placement()[1])]
    if dxftype in ("CIRCLE", "INSERT"):
        return [entity.ocs().to_wcs(dxf.center if dxftype == "CIRCLE" else dxf.insert)]
    if dxftype not in _CURVES or (dxftype == "POLYLINE" and entity.get_mode().endswith("Mesh")):
        return []
    if dxftype == "POLYLINE":
        on_curve = [vertex for vertex in entity.vertices if not vertex.dxf.flags & _CONTROL_POINT]
        entity.vertices[:] = on_curve or entity.vertices
    path = make_path(entity)
    corners = path.control_vertices()
    size = max((corner.distance(corners[0]) for corner in corners), default=0)
    if not 0 < size < 1e100:
        return []
    points = list(path.flattening(size / 2000))
    # An arc that closes a ring ends a rounding error away from the start.
    return [*points[:-1], points[0]] if points[-1].distance(points[0]) < 1e-7 * size else points
