"""The entities of a DXF drawing as plain records.

Points and straight lines, which are nearly all of a large drawing, are read here; ezdxf, which is
ten times slower, is given the rest.
"""

import io
import logging
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from netdesigner.formats.imports.layer import Line, Row
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.shapes import line_of
from netdesigner.formats.progress import Cancelled, tracked
from netdesigner.model.errors import InputError
from netdesigner.model.wording import quoted

Tag = tuple[int, Any]

_CURVES = ("LWPOLYLINE", "POLYLINE", "ARC", "SPLINE", "ELLIPSE")
_CODE_PAGE = re.compile(rb"\$DWGCODEPAGE\s+3\s+ANSI_(\d+)", re.IGNORECASE)
_UNICODE = re.compile(r"\\U\+([0-9A-Fa-f]{4})")

# ezdxf logs what it mends; with no handler, Python would print that among our own messages.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class Entity(NamedTuple):
    """`shape` is empty for a kind that is of no use. A text has `height`, and a block `values`."""

    kind: str
    layer: str
    place: str
    shape: Line = ()
    values: Row | None = None
    text: str = ""
    height: float = 0.0


def read_entities(reading: Reading) -> tuple[list[Entity], int]:
    """The entities of the model space, and the code of the drawing's unit."""
    entities: list[Entity] = []
    others: list[Tag] = []
    section, unit = None, 0
    try:
        for tags in tracked(_groups(_tags(reading)), "Reading the drawing"):
            kind = tags[0][1]
            if kind == "SECTION":
                section = dict(tags[:2]).get(2)
                if (9, "$INSUNITS") in tags:
                    unit = int(tags[tags.index((9, "$INSUNITS")) + 1][1])
            elif kind == "ENDSEC":
                section = None
            elif section == "ENTITIES" and (entity := _plain(tags, len(entities) + 1)):
                entities.append(entity)
            elif section == "ENTITIES":
                others += tags
        if section is not None:
            raise InputError("the drawing ends too soon; is the file cut off?")
        return entities + (list(_by_ezdxf(others)) if others else []), unit
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # ezdxf lets any kind of error out of a damaged file.
        cause = quoted(" ".join(str(error).split()), 120)
        raise InputError(f"not a readable DXF drawing: {cause}") from None


def _tags(reading: Reading) -> Iterator[Tag]:
    if reading.data.startswith(b"AutoCAD Binary DXF"):
        from ezdxf.lldxf.tagger import binary_tags_loader

        yield from ((tag.code, tag.value) for tag in binary_tags_loader(reading.data))
        return
    declared = None
    try:
        reading.data.decode()
    except UnicodeDecodeError:
        if found := _CODE_PAGE.search(reading.data):
            declared = f"cp{found[1].decode()}"
    lines = io.StringIO(reading.text(declared).strip() + "\n", newline=None)
    for at, (code, value) in enumerate(zip(lines, lines, strict=False)):
        try:
            yield int(code), value.strip()
        except ValueError:
            raise InputError(
                f"line {2 * at + 1}: {quoted(code.strip())} is not a DXF code"
            ) from None


def _groups(tags: Iterator[Tag]) -> Iterator[list[Tag]]:
    """Code 0 starts each section and each entity, and 999 is a comment."""
    group: list[Tag] = []
    for tag in tags:
        if tag[0] == 0 and group:
            yield group
            group = []
        if tag == (0, "EOF"):
            return
        if tag[0] != 999:
            group.append(tag)
    if group:
        yield group


def _decoded(text: str) -> str:
    return _UNICODE.sub(lambda found: chr(int(found[1], 16)), text) if "\\" in text else text


def _plain(tags: list[Tag], number: int) -> Entity | None:
    """A point or straight line that lies in the model space, seen from above."""
    kind, values = tags[0][1], dict(tags)
    if kind not in ("LINE", "POINT", "LWPOLYLINE") or 230 in values or int(values.get(67, 0)):
        return None
    if 42 in values and any(code == 42 and float(value) for code, value in tags):  # an arc
        return None
    place = str(values.get(5, f"number {number}"))
    try:
        xs, ys = ([float(v) for code, v in tags if code in axis] for axis in ((10, 11), (20, 21)))
        shape = line_of(list(zip(xs, ys, strict=True)))
    except ValueError:
        shape = ()
    if not shape or len(shape) != {"POINT": 1, "LINE": 2}.get(kind, len(shape)):
        raise InputError(f"entity {place}: its coordinates are missing or are not numbers")
    if kind == "LWPOLYLINE":
        shape = () if len(shape) < 2 else shape + shape[: int(values.get(70, 0)) & 1]
    return Entity(kind, _decoded(values.get(8, "0")), place, shape)


def _by_ezdxf(tags: list[Tag]) -> Iterator[Entity]:
    from ezdxf.document import Drawing
    from ezdxf.lldxf.types import DXFTag

    version = "AC1032" if any(code == 100 for code, _ in tags) else "AC1009"  # 100: a subclass
    header = [(0, "SECTION"), (2, "HEADER"), (9, "$ACADVER"), (1, version), (0, "ENDSEC")]
    every = [*header, (0, "SECTION"), (2, "ENTITIES"), *tags, (0, "ENDSEC"), (0, "EOF")]
    document = Drawing.load(DXFTag(*tag) for tag in tracked(every, "Reading the drawing", 5000))
    entity: Any
    for entity in tracked(document.modelspace(), "Reading entities", every=100):
        kind, dxf = entity.dxftype(), entity.dxf
        found = Entity(kind, _decoded(dxf.layer) if dxf.is_supported("layer") else "", dxf.handle)
        if kind in ("TEXT", "MTEXT"):
            text = " ".join(_decoded(entity.plain_text()).split())
            height = dxf.height if kind == "TEXT" else dxf.char_height
            yield found._replace(shape=line_of([dxf.insert.xyz]), text=text, height=height)
        else:
            attributes = entity.attribs if kind == "INSERT" else ()
            values = {a.dxf.tag: _decoded(a.dxf.text) for a in attributes if a.dxf.text}
            yield found._replace(shape=line_of([p.xyz for p in _points(entity)]), values=values)


def _points(entity: Any) -> list[Any]:
    from ezdxf.path import make_path

    kind, dxf = entity.dxftype(), entity.dxf
    if kind in ("POINT", "LINE"):
        return [dxf.location] if kind == "POINT" else [dxf.start, dxf.end]
    if kind in ("CIRCLE", "INSERT"):
        return [entity.ocs().to_wcs(dxf.center if kind == "CIRCLE" else dxf.insert)]
    if kind not in _CURVES or (kind == "POLYLINE" and entity.get_mode().endswith("Mesh")):
        return []
    path = make_path(entity)
    corners = path.control_vertices()
    size = max((corner.distance(corners[0]) for corner in corners), default=0)
    return list(path.flattening(size / 2000)) if 0 < size < 1e100 else []
