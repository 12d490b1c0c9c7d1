"""GeoJSON and WKT geometry as points, lines and areas."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted
from netdesigner.model.geo.geometry import Line, Point
from netdesigner.model.geo.site import Area, ring_of


class Part(NamedTuple):
    """One shape, of the type "points", "lines" or "areas". An area's `line` is its centre."""

    geometry_type: str
    line: Line
    area: Area = ()


def parts_of(geometry: Any) -> Iterator[Part]:
    """Each part of a GeoJSON geometry. A line may have only one point."""
    if not isinstance(geometry, dict):
        raise InputError(f"the geometry must be an object, not {validators.shown(geometry)}")
    geometry_type = str(geometry.get("type")).lower()
    if geometry_type == "geometrycollection":
        for member in _list(geometry.get("geometries")):
            yield from parts_of(member)
        return
    single = geometry_type.removeprefix("multi")
    if single not in ("point", "linestring", "polygon"):
        raise InputError(f"{quoted(geometry.get('type'))} is not a type of geometry")
    coordinates = _list(geometry.get("coordinates"))
    members = [
        _list(part) for part in (coordinates if single != geometry_type else [coordinates]) if part
    ]
    if single == "polygon":
        # The wings of one building are one consumer.
        wings = [[line_of(ring) for ring in rings] for rings in members if rings[0]]
        if wings:
            largest = max((rings[0] for rings in wings), key=lambda ring: abs(_moments(ring)[0]))
            area = tuple(filter(None, (ring_of(ring) for rings in wings for ring in rings)))
            yield Part("areas", (centroid(largest),), area)
    elif single == "point":
        yield from (Part("points", (_point(member),)) for member in members)
    else:
        yield from (Part("lines", line_of(member)) for member in members)


def shape_in_cell(cell: Any) -> Part:
    """A cell that holds WKT, or a list of points."""
    if isinstance(cell, list | tuple):
        return Part("lines", line_of(cell))
    import shapely

    try:
        with np.errstate(all="ignore"):  # A NaN is refused below, by name.
            geometry = shapely.from_wkt(str(cell).rpartition(";")[2])  # after any "SRID=…;"
        if geometry.geom_type == "MultiLineString":
            geometry = shapely.line_merge(geometry, directed=True)
        parts = list(parts_of(geometry.__geo_interface__))
    except (shapely.errors.ShapelyError, NotImplementedError, UnicodeError):
        parts = []
    if len(parts) != 1:
        raise InputError(f"the geometry {quoted(cell)} is not one point, line or polygon in WKT")
    return parts[0]


def line_of(points: Any) -> Line:
    return tuple(map(_point, _list(points)))


def plane_length(line: Line) -> float:
    return sum(math.dist(a, b) for a, b in pairwise(line))


def _list(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        raise InputError(f"coordinates must be a list, not {validators.shown(value)}")
    return value


def _point(position: Any) -> Point:
    if type(position) in (list, tuple) and len(position) > 1:
        x, y = position[0], position[1]
        if type(x) is float and type(y) is float and math.isfinite(x + y):
            return x, y
    if len(_list(position)) < 2:
        raise InputError(f"a position needs x and y, not {validators.shown(position)}")
    return validators.coordinate(position[0], "x"), validators.coordinate(position[1], "y")


def _moments(ring: Line) -> tuple[float, float, float]:
    """Twice the signed area, and six times its moments about the first point (shoelace rule)."""
    (x0, y0), area, east, north = ring[0], 0.0, 0.0, 0.0
    for (xa, ya), (xb, yb) in pairwise(ring):
        cross = (xa - x0) * (yb - y0) - (xb - x0) * (ya - y0)
        area += cross
        east += (xa + xb - 2 * x0) * cross
        north += (ya + yb - 2 * y0) * cross
    return area, east, north


def centroid(ring: Line) -> Point:
    area, east, north = _moments(ring)
    if not area or not math.isfinite(east + north + area):
        return ring[0]
    return ring[0][0] + east / (3 * area), ring[0][1] + north / (3 * area)
