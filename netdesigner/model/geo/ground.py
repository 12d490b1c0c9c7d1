"""Working with shapes as they are on the ground, whatever the coordinate system."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import METRES
from netdesigner.model.geo.crs import WGS84, local_plane, map_unit, reproject, stretches
from netdesigner.model.geo.geometry import Line, Point, distance, is_geographic
from netdesigner.model.records import Link

# The attribute of a link that joins one building to a street.
SERVICE_LINK = "service_link"

_NOT_SO = ("", "no", "false", "f", "0", "0.0", "none")


class Ground:
    """A plane that is true to shape around a point: in metres for degrees, or else the map."""

    def __init__(self, crs: str | None, near: Point) -> None:
        self._systems = (crs, local_plane(near)) if crs and is_geographic(crs) else None

    def flat(self, lines: Sequence[Line]) -> Sequence[Line]:
        return reproject(lines, *self._systems) if self._systems else lines

    def on_map(self, lines: Sequence[Line]) -> Sequence[Line]:
        # Ten decimals are a hundredth of a millimetre, and hide the noise of there and back.
        return reproject(lines, *self._systems[::-1], decimals=10) if self._systems else lines


def ground_lengths(courses: Sequence[Line], crs: str | None) -> list[float]:
    """True lengths in the map's unit, which for degrees is the metre."""
    if courses and crs and stretches(crs):
        courses, crs = reproject(courses, crs, WGS84), WGS84
    return [sum(distance(a, b, crs) for a, b in pairwise(course)) for course in courses]


def linestrings(lines: Sequence[Line]) -> Any:
    """An array with a shapely line for each."""
    import numpy as np
    import shapely

    if not lines:
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return shapely.linestrings([point for line in lines for point in line], indices=owners)


def level_of(attributes: Mapping[str, Any]) -> int:
    """0 on the ground, more for a bridge and less for a tunnel, by OpenStreetMap's keys."""
    side = sum(
        sign
        for key, sign in (("bridge", 1), ("tunnel", -1))
        if str(attributes.get(key, "")).strip().lower() not in _NOT_SO
    )
    try:
        layer = int(float(attributes.get("layer", 0)))
    except (TypeError, ValueError, OverflowError):
        layer = 0
    return layer if 0 < abs(layer) <= 5 else side


def end_at_wall(links: Sequence[Link], crs: str | None, unit: str) -> list[bool]:
    """For each link, whether its last leg lies indoors, and so is no part of its length.

    That is so for a service link to a footprint. Such a link is drawn and exported to the wall.
    """
    rows = [
        at for at, k in enumerate(links) if SERVICE_LINK in k.extra and len(k.geometry or ()) > 2
    ]
    scale = METRES.get(map_unit(crs), 1.0) / METRES[unit] if crs and unit in METRES else 1.0
    found = [False] * len(links)
    with suppress(InputError):
        outdoors = ground_lengths([(links[at].geometry or ())[:-1] for at in rows], crs)
        for at, length in zip(rows, outdoors, strict=True):
            found[at] = math.isclose(links[at].length, scale * length, rel_tol=0.01, abs_tol=1e-5)
    return found
