"""The map under a network: building footprints, streets and obstacles.

None of it bears on a design's cost. Coordinates are those of the nodes.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from itertools import islice
from typing import Any, NamedTuple

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.geo.geometry import Line, Point

# The site's key in the file. No user's own data has it, so it needs no version of the format.
SITE_KEY = "netdesigner-site"

# Closed rings. What lies inside an odd number of them belongs to the area, so a ring within
# another is a courtyard, and one beside it a second wing.
Area = tuple[Line, ...]


class Obstacle(NamedTuple):
    """An area that new links keep out of."""

    name: str
    area: Area


@dataclass(frozen=True, repr=False)
class Site:
    footprints: tuple[Area, ...] = ()
    streets: tuple[Line, ...] = ()
    obstacles: tuple[Obstacle, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.footprints or self.streets or self.obstacles)

    def __add__(self, other: "Site") -> "Site":
        """Both together, with what they share only once."""
        return Site(
            tuple(dict.fromkeys(self.footprints + other.footprints)),
            tuple(dict.fromkeys(self.streets + other.streets)),
            tuple(dict.fromkeys(self.obstacles + other.obstacles)),
        )

    def moved(self, move: Callable[[Sequence[Line]], Sequence[Line]]) -> "Site":
        """With all its lines and rings passed through `move`, in one call."""
        areas = (*self.footprints, *(obstacle.area for obstacle in self.obstacles))
        lines = iter(move([*self.streets, *(ring for area in areas for ring in area)]))
        streets = tuple(islice(lines, len(self.streets)))
        return Site(
            tuple(tuple(islice(lines, len(area))) for area in self.footprints),
            streets,
            tuple(Obstacle(name, tuple(islice(lines, len(area)))) for name, area in self.obstacles),
        )

    def footprint_at(self, point: Point) -> Any:
        """The polygon of the smallest footprint over that point, or None."""
        import shapely

        found = self._footprints.geometries[
            self._footprints.query(shapely.Point(point), "intersects")
        ]
        return min(found, key=shapely.area, default=None)

    @cached_property
    def _footprints(self) -> Any:
        import shapely

        return shapely.STRtree(polygons(self.footprints))


def polygons(areas: Iterable[Area]) -> Any:
    """An array with a valid shapely geometry for each area, however it was drawn."""
    import numpy as np
    import shapely

    areas = list(areas)
    rings = [ring for area in areas for ring in area]
    if not rings:
        return np.empty(0, object)
    owners = np.repeat(np.arange(len(rings)), [len(ring) for ring in rings])
    filled = shapely.polygons(
        shapely.linearrings([point for ring in rings for point in ring], indices=owners)
    )
    crossed = ~shapely.is_valid(filled)
    filled[crossed] = shapely.make_valid(filled[crossed], method="structure", keep_collapsed=False)
    each, found = iter(filled), np.empty(len(areas), object)
    found[:] = [reduce(shapely.symmetric_difference, islice(each, len(area))) for area in areas]
    return found


def ring_of(points: Sequence[Point]) -> Line:
    """The points as a closed ring; empty if they are too few to enclose anything."""
    if len(set(points)) < 3:
        return ()
    return tuple(points) if points[0] == points[-1] else (*points, points[0])


def site_to_record(site: Site) -> dict[str, Any]:
    record = {
        "obstacles": [{"name": name, "rings": area} for name, area in site.obstacles],
        "streets": [{"line": line} for line in site.streets],
        "footprints": [{"rings": area} for area in site.footprints],
    }
    return {key: items for key, items in record.items() if items}


def site_from_record(record: Any) -> Site:
    if not isinstance(record, dict):
        raise InputError("it must be an object in braces")
    if unknown := record.keys() - {"footprints", "streets", "obstacles"}:
        raise InputError(f"{validators.shown(min(unknown))} is not a part of a site")
    return Site(
        _each(record, "footprints", _area),
        _each(record, "streets", _street),
        _each(
            record,
            "obstacles",
            lambda item: Obstacle(validators.text(item.get("name", ""), "name"), _area(item)),
        ),
    )


def _each(record: dict[str, Any], key: str, read: Callable[[dict[str, Any]], Any]) -> Any:
    items, found = record.get(key, []), []
    if not isinstance(items, list) or not all(isinstance(item, dict) for item in items):
        raise InputError(f'"{key}" must be a list of objects in braces')
    for number, item in enumerate(items, 1):
        try:
            found.append(read(item))
        except InputError as error:
            raise InputError(f"{key[:-1]} {number}: {error}") from None
    return tuple(found)


def _street(item: dict[str, Any]) -> Line:
    if len(line := validators.line(item.get("line"), "line")) < 2:
        raise InputError("a line needs at least two points")
    return line


def _area(item: dict[str, Any]) -> Area:
    rings = item.get("rings")
    if isinstance(rings, list | tuple) and rings:
        area = tuple(ring_of(validators.line(ring, "each ring")) for ring in rings)
        if all(area):
            return area
    raise InputError("rings must be a list of rings, each of at least three points")
