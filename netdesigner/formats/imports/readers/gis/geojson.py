"""GeoJSON, and the other kinds of file that end in .json."""

import re
from itertools import islice, starmap
from pathlib import Path
from typing import Any

from netdesigner.formats.imports.layer import ASSUMED_DEGREES, Layer, validate_entries
from netdesigner.formats.imports.readers.gis.features import Feature, feature_layers
from netdesigner.formats.imports.readers.grids.pandapower import is_pandapower, read_pandapower
from netdesigner.formats.imports.readers.native import adopt_map_export, network_layers, read_native
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.json_text import parse_json
from netdesigner.formats.progress import tracked
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_LINKS, MAX_NODES


def read_json(reading: Reading) -> list[Layer]:
    """A .json file may be GeoJSON, a network or a pandapower net."""
    data = reading.text().encode(errors="replace")
    if data.count(b'"coordinates"') > MAX_NODES:  # Count before parsing takes the memory.
        for geojson_types, things, most in (
            (b"Point|Polygon", "points", MAX_NODES),
            (b"LineString", "lines", MAX_LINKS),
        ):
            marks = re.finditer(rb'"type"\s*:\s*"(?:%s)"' % geojson_types, data)
            validate_entries(sum(1 for _ in islice(marks, most + 1)), things, most)
    record = parse_json(data, MAX_LINKS + MAX_NODES)
    if isinstance(record, dict) and "type" not in record and {"nodes", "format"} & record.keys():
        return read_native(reading)
    if is_pandapower(record):
        return network_layers(read_pandapower(record, reading), reading.file)
    features = tracked(_features(record), "Reading features")
    own, stem = record.get("netdesigner"), Path(reading.file).stem
    found = feature_layers(
        reading, starmap(_feature, enumerate(features, 1)), stem, _crs(record), own=own is not None
    )
    if own is not None:
        adopt_map_export(found, own)
    return found


def _features(record: Any) -> list[Any]:
    geojson_type = record.get("type") if isinstance(record, dict) else None
    if geojson_type == "FeatureCollection":
        if not isinstance(record.get("features"), list):
            raise InputError('"features" must be a list')
        return record["features"]
    if geojson_type == "Feature":
        return [record]
    if geojson_type is not None and ("coordinates" in record or "geometries" in record):
        return [{"geometry": record}]
    raise InputError('not GeoJSON: it must be an object whose "type" is "FeatureCollection"')


def _crs(record: dict[str, Any]) -> str:
    crs = record.get("crs")
    if crs is None:
        return ASSUMED_DEGREES
    details = crs.get("properties") if isinstance(crs, dict) else {"name": crs}
    if isinstance(details, dict) and (name := details.get("name") or details.get("code")):
        return f"EPSG:{name}" if isinstance(name, int) else str(name)
    raise InputError(f'its "crs" names no coordinate system: {validators.shown(crs)}')


def _feature(number: int, feature: Any) -> Feature:
    if not isinstance(feature, dict):
        shown = validators.shown(feature)
        raise InputError(f"feature {number}: expected an object in braces, not {shown}")
    properties = feature.get("properties") or {}
    if not isinstance(properties, dict):
        shown = validators.shown(properties)
        raise InputError(f'feature {number}: "properties" must be an object, not {shown}')
    row = {key: value for key, value in properties.items() if value is not None and value != ""}
    if feature.get("id") is not None:
        row.setdefault("fid", feature["id"])
    return Feature(number, row, feature.get("geometry"))
