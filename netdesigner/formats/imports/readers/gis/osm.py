"""OpenStreetMap's own files, .osm and .pbf. Their tags become columns."""

from collections.abc import Iterator
from pathlib import Path

from netdesigner.formats.imports.columns.fields import FIELDS
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.gis.features import Feature, feature_layers
from netdesigner.formats.imports.readers.gis.gdal import read_tables, scratch_copy
from netdesigner.formats.imports.readers.gis.plain_xml import Allowed, document, written
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.xml_text import xml_events
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_unpacked
from netdesigner.model.base.wording import counted, quoted
from netdesigner.model.geo.crs import WGS84

_ALLOWED: Allowed = {
    "node": ("id", "lat", "lon"), "way": ("id",), "relation": ("id",), "tag": ("k", "v"),
    "nd": ("ref",), "member": ("type", "ref", "role"),
}  # fmt: skip
# GDAL's layers, and the letter before their ids. Its others hold bus routes and the like.
_LETTERS = {"points": "n", "lines": "w", "multipolygons": "r"}
# The fields of a .pbf block's header and body that give its size, packed and unpacked.
_PACKED, _UNPACKED = 3, 2


def read_osm(reading: Reading) -> list[Layer]:
    if reading.file.lower().endswith(".pbf"):
        _validate_blocks(reading.data)
        files = {"map.pbf": reading.data}
    else:
        files = {"map.osm": _in_order(reading)}
    with scratch_copy(files) as path:
        tables = read_tables(
            reading, path, "OpenStreetMap file", _LETTERS.__contains__, USE_CUSTOM_INDEXING="NO"
        )
    features = []
    for table in tables:
        for _, row, geometry in table.features:
            way, number = row.pop("osm_way_id", None), row.pop("osm_id", None)
            row.pop("z_order", None)
            name = f"w{way}" if way else f"{_LETTERS[table.name]}{number}"
            features.append(Feature(name, {"osm_id": name} | row, geometry))
    layers = feature_layers(reading, features, Path(reading.file).stem, WGS84)
    for layer in layers:
        # Tags such as source, power and capacity are not what columns of those names usually are.
        layer.fixed = dict.fromkeys(FIELDS.get(layer.role or "", ()))
        layer.fixed["id"] = "osm_id" if layer.role == "nodes" else None
    return layers


def _in_order(reading: Reading) -> bytes:
    """Nodes, ways and then relations, as GDAL needs them, and none that is marked as deleted."""
    found: dict[str, dict[str | None, str]] = {"node": {}, "way": {}, "relation": {}}
    root, referred = None, set()
    for event, element in xml_events(reading):
        if root is None:
            if (root := element).tag != "osm":
                raise InputError(f"not OpenStreetMap data: it starts with {quoted(root.tag)}")
        elif event == "end" and element.tag in found:
            name, items = element.get("id"), found[element.tag]
            gone = element.get("action") == "delete" or element.get("visible") == "false"
            # Overpass lists a way's nodes again without their tags, or only inside the way.
            if not gone and (name not in items or len(element)):
                items[name] = "".join(written(element, _ALLOWED))
                for point in element.iterfind("nd[@ref]"):
                    referred.add(ref := point.attrib["ref"])
                    if "lat" in point.attrib:
                        point.tag, point.attrib["id"] = "node", ref
                        found["node"].setdefault(ref, "".join(written(point, _ALLOWED)))
            root.clear()
    if missing := len(referred - found["node"].keys()):
        reading.warn(f"its ways use {counted(missing, 'node')} that it lacks, and skip them")
    body = "\n".join(text for items in found.values() for text in items.values())
    return document("osm", 'version="0.6"', body)


def _validate_blocks(data: bytes) -> None:
    """Hold the blocks to the limit, by the sizes that GDAL would unpack them to."""
    if data[:2] != b"\0\0" or b"OSMHeader" not in data[4:20]:
        raise InputError("not an OpenStreetMap .pbf file: it does not start as one does")
    at = total = 0
    try:
        while at < len(data):
            body = at + 4 + int.from_bytes(data[at : at + 4])
            at = body + dict(_numbers(data[at + 4 : body]))[_PACKED]
            sizes = [size for field, size in _numbers(data[body:at]) if field == _UNPACKED]
            validate_unpacked(total := total + max([at - body, *sizes]))
    except (IndexError, KeyError):
        at = -1
    if at != len(data):
        raise InputError("it is damaged or cut off")


def _numbers(message: bytes) -> Iterator[tuple[int, int]]:
    """The whole-number fields of a protocol buffer, by their numbers."""
    at = 0
    while at < len(message):
        key, at = _varint(message, at)
        value, at = _varint(message, at)
        if key & 7:  # The value is the length of the bytes that follow.
            at += value
        else:
            yield key >> 3, value


def _varint(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for count in range(10):
        value |= (data[at + count] & 127) << 7 * count
        if data[at + count] < 128:
            return value, at + count + 1
    raise IndexError
