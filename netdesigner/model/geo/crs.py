"""Moving positions between coordinate systems."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

import numpy as np

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import METRES
from netdesigner.model.geo.geometry import Point, coordinate_system, is_geographic

WGS84, WEB_MERCATOR = "EPSG:4326", "EPSG:3857"
_WORLD_MAPS = ("Popular Visualisation", "Mercator", "Equidistant Cylindrical", "Miller")
_NAMES_A_PATH = re.compile(
    r"""(grids|init|file|model)\s*=\s*("[^"]*|[^\s"]*)[/\\]"""
    r"""|(PARAMETERFILE|EXTENSION)\s*[\[(]\s*"[^"]*"\s*,\s*"[^"+]*[/\\]""",
    re.IGNORECASE,
)


@lru_cache(maxsize=32)
def system_name(text: str, strict: bool = True) -> str:
    """The short name of a system, such as EPSG:4647. Unless `strict`, an unknown name stands."""
    text = text.strip()
    try:
        system = coordinate_system(text.replace("+init=", ""))
    except InputError:
        if strict:
            raise
        return text
    if system.is_compound:  # The second part is for heights.
        system = system.sub_crs_list[0]
    if not (system.is_geographic or system.is_projected) and strict:
        raise InputError(f"{text} is not a coordinate system for maps")
    authority = system.to_authority(min_confidence=70)
    name = ":".join(authority) if authority else text
    # Here x is always the longitude, so the two orders of axes are one system.
    return WGS84 if name == "OGC:CRS84" else name


def validate_self_contained(text: str) -> None:
    """Refuse the definition of a system that would have PROJ open a path or an address."""
    if _NAMES_A_PATH.search(text):
        raise InputError("its coordinate system refers to another file, which is never opened")


@lru_cache(maxsize=32)
def map_unit(crs: str | None) -> str:
    """The unit of distances that are measured in this system."""
    if crs is None or is_geographic(crs):
        return "m" if crs else ""
    try:
        metres = coordinate_system(crs).axis_info[0].unit_conversion_factor
    except (InputError, IndexError):
        return ""
    return next((unit for unit, size in METRES.items() if abs(metres / size - 1) < 1e-4), "")


@lru_cache(maxsize=32)
def stretches(crs: str) -> bool:
    """Whether it is a world map, such as Mercator, on which a metre is true only at the equator."""
    try:
        system = coordinate_system(crs)
    except InputError:
        return False
    while system.is_compound or system.is_bound:
        system = system.sub_crs_list[0] if system.is_compound else system.source_crs
    operation = system.coordinate_operation
    return bool(operation) and operation.method_name.startswith(_WORLD_MAPS)


@lru_cache(maxsize=16)
def transformer(own: str, target: str) -> Any:
    """The pyproj.Transformer between two systems, with x first."""
    from pyproj import Transformer

    return Transformer.from_crs(coordinate_system(own), coordinate_system(target), always_xy=True)


def validate_on_earth(crs: str | None) -> None:
    """Refuse a system that cannot be laid over a map of the world."""
    from pyproj.exceptions import ProjError

    if crs is None:
        raise InputError("the network has no coordinate system")
    try:
        transformer(crs, WEB_MERCATOR)
    except ProjError:
        raise InputError(f"there is no conversion from {crs} to a map of the world") from None


def reproject(
    shapes: Sequence[Sequence[Point]], own: str, target: str, decimals: int | None = None
) -> list[tuple[Point, ...]]:
    from pyproj.exceptions import ProjError

    points = np.array([point for shape in shapes for point in shape], float).reshape(-1, 2)
    try:
        xs, ys = transformer(own, target).transform(points[:, 0].tolist(), points[:, 1].tolist())
    except ProjError:
        raise InputError(f"there is no conversion from {own} to {target}") from None
    if not np.isfinite([xs, ys]).all():
        raise InputError(f"some positions in {own} have no place in {target}; is the system right?")
    if decimals is not None:
        xs, ys = np.round([xs, ys], decimals).tolist()
    moved = zip(xs, ys, strict=True)
    return [tuple(islice(moved, len(shape))) for shape in shapes]


def local_plane(centre: Point) -> str:
    """A system in metres that is true to shape and distance around a longitude and latitude."""
    return f"+proj=aeqd +lon_0={centre[0]:.6f} +lat_0={centre[1]:.6f} +datum=WGS84 +units=m"
