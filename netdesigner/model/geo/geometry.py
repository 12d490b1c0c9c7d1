"""Distances between positions, on a plane or on the Earth."""

import math
from functools import lru_cache
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted

Point = tuple[float, float]
Line = tuple[Point, ...]


@lru_cache(maxsize=32)
def coordinate_system(crs: str) -> Any:
    """The pyproj.CRS of that name."""
    import pyproj

    try:
        return pyproj.CRS.from_user_input(crs)
    except (pyproj.exceptions.CRSError, UnicodeError):
        raise InputError(
            f"{quoted(crs)} is not a known coordinate system; write it like EPSG:4326"
        ) from None


def is_geographic(crs: str | None) -> bool:
    """Whether x and y are longitude and latitude. A system that is not known counts as a plane."""
    return crs is not None and _ellipsoid(crs) is not None


@lru_cache(maxsize=32)
def _ellipsoid(crs: str) -> Any:
    try:
        system = coordinate_system(crs)
    except InputError:
        return None
    return system.get_geod() if system.is_geographic else None


def distance(a: Point, b: Point, crs: str | None = None, rule: str = "straight") -> float:
    """The length between two positions under a link's `length_rule`; metres for degrees."""
    if rule == "manhattan":
        corner = (b[0], a[1])
        return distance(a, corner, crs) + distance(corner, b, crs)
    if crs is None or (ellipsoid := _ellipsoid(crs)) is None:
        return math.dist(a, b)
    if max(abs(a[1]), abs(b[1])) > 90:
        raise InputError(f"in {crs}, y is a latitude and must lie between -90 and 90")
    return float(ellipsoid.inv(*a, *b)[2])
