"""The features of any map format as layers: one each for points, areas, obstacles and lines."""

import math
import re
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from netdesigner.formats.imports.columns.classes import CONSUMER, ROUTE, tag
from netdesigner.formats.imports.columns.fields import guess_columns
from netdesigner.formats.imports.columns.vocabulary import names_obstacle, names_route, terms, words
from netdesigner.formats.imports.layer import Layer, Row
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.remarks import in_all
from netdesigner.formats.imports.shapes import Part, centroid, parts_of
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.wording import counted, quoted
from netdesigner.model.geo.site import polygons

_ROLES = {"points": "nodes", "areas": "nodes", "obstacles": "obstacles", "lines": "links"}
_PART_KEYS = ("building:part", "building_part", "building_p")
_CLASS_HEADERS = ("type", "kind", "role", "class", "category", "typ", "art", "tipo", "soort")
_STATIONS = ("plant", "substation", "generator")
# How GDAL, and so QGIS, keeps the tags of OpenStreetMap that have no column of their own.
_OTHER_TAG = re.compile(r'"((?:[^"\\]|\\.)*)"=>"((?:[^"\\]|\\.)*)"')


class Feature(NamedTuple):
    """`number` is its place in the file, and `geometry` is as in GeoJSON, or None."""

    number: int | str
    row: Row
    geometry: Any


def feature_layers(
    reading: Reading,
    features: Iterable[Feature],
    name: str,
    crs: str | None,
    *,
    several: bool = False,
    own: bool = False,
) -> list[Layer]:
    """`several` says that the file has other layers, and `own` that netdesigner exported it."""
    within = f" of layer {quoted(name)}" * several
    layers = {
        geometry_type: Layer(
            reading.file, name, geometry_type + within, "feature", role=role, crs=crs
        )
        for geometry_type, role in _ROLES.items()
    }
    empty, stubs = 0, []
    found = list(_parts(features, f"layer {quoted(name)}: " * several, name, own))
    inner = _building_parts(found)
    for number, row, parts in found:
        if number in inner:
            continue
        if {"points", "areas"} <= {part.geometry_type for part in parts}:
            area = next(part.area for part in parts if part.area)
            parts = [part._replace(area=area) for part in parts if part.geometry_type != "areas"]
            reading.note("a feature with both a point and a polygon is one node, at the point")
        if not parts and (own or {"from", "to"} <= row.keys()):
            layers["lines" if "from" in row else "points"].add(row, number)
        elif not parts:
            empty += 1
        elif len(parts) > 1:
            reading.note("features with several parts were split, and share their length or demand")
        for part in parts:
            if part.geometry_type == "lines" and len(part.line) < 2:
                stubs.append(number)
            else:
                layers[part.geometry_type].add(row, number, part.line, part.area)
    validate_counts(
        len(layers["points"].rows) + len(layers["areas"].rows), len(layers["lines"].rows)
    )
    if empty:
        reading.warn(f"dropped {counted(empty, 'feature')}{within} with no geometry")
    if stubs:
        more = in_all(len(stubs), "line")
        reading.warn(f"dropped feature {stubs[0]}{within}, a line of only one point{more}")
    if inner:
        reading.note(f"left out {counted(len(inner), 'building part')} inside a building's outline")
    filled = [layer for layer in layers.values() if layer.rows]
    if len(filled) == 1:
        filled[0].part = f"layer {quoted(name)}" * several
    return filled


def _parts(
    features: Iterable[Feature], place: str, layer: str, own: bool
) -> Iterator[tuple[int | str, Row, list[Part]]]:
    last = (words(layer) or ("",))[-1]
    of_sources = not {last, last.removesuffix("s")}.isdisjoint(terms("cells", "producer"))
    for number, row, geometry in features:
        try:
            parts = [] if geometry is None else list(parts_of(geometry))
        except InputError as error:
            raise InputError(f"{place}feature {number}: {error}") from None
        if not own:
            row = _with_tags(row, layer)
            parts = [new for part in parts for new in _as_meant(part, row, layer, of_sources)]
        yield number, row, parts


def _with_tags(row: Row, layer: str) -> Row:
    """OpenStreetMap's tags under their own keys, however the file's maker has stored them."""
    if isinstance(packed := row.get("other_tags"), str) and (pairs := _OTHER_TAG.findall(packed)):
        tags = {key: re.sub(r"\\(.)", r"\1", value) for key, value in pairs}
        row = tags | {key: value for key, value in row.items() if key != "other_tags"}
    if "fclass" in row and "osm_id" in row:  # The shapefiles of Geofabrik.
        if row["fclass"] == CONSUMER:
            return {CONSUMER: row.get("type", "yes")} | row
        keys = {"railways": "railway", "waterways": "waterway", "landuse": "landuse"}
        key = next((keys[word] for word in words(layer) if word in keys), "")
        if key := key or ROUTE * names_route(layer):
            return {key: row["fclass"]} | row
    return row


def _as_meant(part: Part, row: Row, layer: str, of_sources: bool) -> list[Part]:
    """A feature is not always drawn as what it is."""
    line = part.line
    if part.geometry_type == "areas" and part.area:
        geometry_types = (
            row[h] for h in row if h.lower() in _CLASS_HEADERS and isinstance(row[h], str)
        )
        if any(map(names_obstacle, (layer, *geometry_types))):
            return [part._replace(geometry_type="obstacles")]
        if tag(row, ROUTE) and not tag(row, CONSUMER):  # A roundabout or a square.
            return [Part("lines", ring) for ring in part.area]
    elif part.geometry_type == "lines" and len(line) > 1:
        closed = len(set(line)) > 2 and line[0] == line[-1]
        if closed and names_obstacle(layer):
            return [Part("obstacles", (centroid(line),), (line,))]
        if closed and (of_sources or tag(row, CONSUMER) or tag(row, "power") in _STATIONS):
            return [Part("areas", (centroid(line),), (line,))]
        if of_sources and "from" not in row:
            middle = (math.fsum(axis) / len(line) for axis in zip(*line, strict=True))
            return [Part("points", ((next(middle), next(middle)),))]
    return [part]


def _building_parts(features: list[tuple[int | str, Row, list[Part]]]) -> set[int | str]:
    """The numbers of the features that OpenStreetMap draws inside a building, to give it shape.

    They are not further consumers, unless they have a demand and their building has none.
    """
    areas = [(number, row, part) for number, row, parts in features for part in parts if part.area]
    inner: list[tuple[int | str, Row, Part]] = []
    outer = inner.copy()
    for number, row, part in areas:
        is_part = any(tag(row, key) for key in _PART_KEYS) and not tag(row, CONSUMER)
        (inner if is_part else outer).append((number, row, part))
    if not inner or not outer:
        return set()
    import shapely

    def loaded(row: Row) -> bool:
        return "demand" in guess_columns("nodes", [key for key in row if row[key] != "no"])

    outlines = shapely.STRtree(polygons(part.area for _, _, part in outer))
    centres = shapely.points([part.line[0] for _, _, part in inner])
    return {
        inner[part][0]
        for part, building in outlines.query(centres, "within").T
        if loaded(inner[part][1]) <= loaded(outer[building][1])
    }
