"""GeoJSON: a layer each for a file's points, areas and lines."""

import json
import re
from itertools import islice
from pathlib import Path
from typing import Any

from netdesigner.formats.imports.columns.fields import guess_columns
from netdesigner.formats.imports.layer import ASSUMED_DEGREES, Layer, Line, Row, check_entries
from netdesigner.formats.imports.readers.native import adopt_export, network_layers, read_native
from netdesigner.formats.imports.readers.pandapower import is_pandapower, read_pandapower
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.shapes import parts_of
from netdesigner.formats.json_text import parse_json
from netdesigner.formats.progress import tracked
from netdesigner.model import checks
from netdesigner.model.errors import InputError
from netdesigner.model.limits import MAX_LINKS, MAX_NODES, check_counts
from netdesigner.model.wording import counted

_PART_KEYS = ("building:part", "building_part", "building_p")
_UNSET = (None, "", "no")


def read_json(reading: Reading) -> list[Layer]:
    """A .json file may be GeoJSON, a network or a pandapower net."""
    data = reading.text().encode(errors="replace")
    if data.count(b'"coordinates"') > MAX_NODES:  # Count before parsing takes the memory.
        for kinds, things, most in (
            (b"Point|Polygon", "points", MAX_NODES),
            (b"LineString", "lines", MAX_LINKS),
        ):
            marks = re.finditer(rb'"type"\s*:\s*"(?:%s)"' % kinds, data)
            check_entries(sum(1 for _ in islice(marks, most + 1)), things, most)
    record = parse_json(data, MAX_LINKS + MAX_NODES)
    if isinstance(record, dict) and "type" not in record and {"nodes", "format"} & record.keys():
        return read_native(reading)
    if is_pandapower(record):
        return network_layers(read_pandapower(record, reading), reading.file)
    features = _features(record)
    stem, crs = Path(reading.file).stem, _crs(record)
    own = record.get("netdesigner")
    layers = {
        kind: Layer(reading.file, stem, kind, "feature", role=role, crs=crs)
        for kind, role in (("points", "nodes"), ("areas", "nodes"), ("lines", "links"))
    }
    empty, inner = 0, _building_parts(features)
    for number, feature in enumerate(tracked(features, "Reading features"), 1):
        try:
            row, parts = _feature(feature)
        except InputError as error:
            raise InputError(f"feature {number}: {error}") from None
        if number in inner:
            continue
        if {"points", "areas"} <= {kind for kind, _ in parts}:
            parts = [part for part in parts if part[0] != "areas"]
            reading.note("a feature with both a point and a polygon is one node, at the point")
        if not parts and (own is not None or {"from", "to"} <= row.keys()):
            layers["lines" if "from" in row else "points"].add(row, number)
        elif not parts:
            empty += 1
        elif len(parts) > 1:
            reading.note("features with several parts were split, and share their length or demand")
        for kind, shape in parts:
            layers[kind].add(row, number, shape)
    check_counts(len(layers["points"].rows) + len(layers["areas"].rows), len(layers["lines"].rows))
    if empty:
        reading.warn(f"dropped {counted(empty, 'feature')} with no geometry")
    if inner:
        reading.note(f"left out {counted(len(inner), 'building part')} inside a building's outline")
    if areas := len(layers["areas"].rows):
        reading.note(f"{counted(areas, 'polygon')} became nodes at their centres")
    found = [layer for layer in layers.values() if layer.rows]
    if not found:
        raise InputError("it has no points, lines or polygons")
    if len(found) == 1:
        found[0].part = ""
    if own is not None:
        for layer in found:
            if not isinstance(own, dict) or not own.get("crs"):
                layer.crs = None
            layer.shapes = [s if s is None or len(s) != 2 else None for s in layer.shapes]
        adopt_export(found, own)
    return found


def _building_parts(features: list[Any]) -> set[int]:
    """The numbers of the features that OpenStreetMap draws inside a building, to give it shape.

    They are not further consumers, unless they have a demand and their building has none.
    """
    tagged = [
        (number, feature, feature["properties"])
        for number, feature in enumerate(features, 1)
        if isinstance(feature, dict) and isinstance(feature.get("properties"), dict)
    ]
    parts = {n for n, _, tags in tagged if any(tags.get(key) not in _UNSET for key in _PART_KEYS)}
    if not parts:
        return set()
    import shapely

    shapes = shapely.from_geojson([json.dumps(f.get("geometry")) for _, f, _ in tagged], "ignore")
    is_part = [n in parts and tags.get("building") in _UNSET for n, _, tags in tagged]
    outlines = shapely.STRtree(
        [None if part else s for part, s in zip(is_part, shapes, strict=True)]
    )
    loaded = [
        "demand" in guess_columns("nodes", [key for key in tags if tags[key] not in _UNSET])
        for _, _, tags in tagged
    ]
    return {
        tagged[inner][0]
        for inner, outer in outlines.query(shapely.centroid(shapes), "within").T
        if is_part[inner] and loaded[inner] <= loaded[outer]
    }


def _features(record: Any) -> list[Any]:
    kind = record.get("type") if isinstance(record, dict) else None
    if kind == "FeatureCollection":
        if not isinstance(record.get("features"), list):
            raise InputError('"features" must be a list')
        return record["features"]
    if kind == "Feature":
        return [record]
    if kind is not None and ("coordinates" in record or "geometries" in record):
        return [{"geometry": record}]
    raise InputError('not GeoJSON: it must be an object whose "type" is "FeatureCollection"')


def _crs(record: dict[str, Any]) -> str:
    crs = record.get("crs")
    if crs is None:
        return ASSUMED_DEGREES
    details = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    if isinstance(details, dict) and (name := details.get("name") or details.get("code")):
        return f"EPSG:{name}" if isinstance(name, int) else str(name)
    raise InputError(f'its "crs" names no coordinate system: {checks.shown(crs)}')


def _feature(feature: Any) -> tuple[Row, list[tuple[str, Line]]]:
    if not isinstance(feature, dict):
        raise InputError(f"expected an object in braces, not {checks.shown(feature)}")
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        raise InputError(f'"properties" must be an object, not {checks.shown(properties)}')
    row = {key: value for key, value in properties.items() if value is not None and value != ""}
    if feature.get("id") is not None:
        row.setdefault("fid", feature["id"])
    geometry = feature.get("geometry")
    return row, [] if geometry is None else list(parts_of(geometry))
