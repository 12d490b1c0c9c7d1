"""The shortest ways round obstacles.

A shortest way bends only at corners that point outward, and passes each as a tangent. It is
found in the graph of those corners that see each other (the visibility graph).
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely

from netdesigner.model.geo.geometry import Line, Point
from netdesigner.model.geo.ground import Ground, linestrings
from netdesigner.model.geo.site import Obstacle, polygons

# Ways keep this share of an obstacle's size from it, so that rounding never puts them inside.
_CLEARANCE = 1e-4
# Beyond this many corners, an obstacle is drawn more coarsely, and a little larger.
_MOST_CORNERS = 400


class Obstacles:
    """Obstacles on a plane that is true to shape. Touching an edge is not passing through.

    The last few shapes may be `buildings`, which do not bar a way that starts or ends in them.
    """

    def __init__(self, shapes: Any, buildings: int = 0) -> None:
        self._shapes, self._first_building = shapes, len(shapes) - buildings
        self._margins = _CLEARANCE * np.sqrt(shapely.area(shapes))
        self._cores = shapely.STRtree(shapely.buffer(shapes, -self._margins, join_style="mitre"))
        self._graphs: dict[frozenset[int], _Corners] = {}

    def __len__(self) -> int:
        return len(self._shapes)

    @classmethod
    def on(cls, ground: Ground, obstacles: Sequence[Obstacle]) -> "Obstacles":
        return cls(polygons(tuple(ground.flat(obstacle.area)) for obstacle in obstacles))

    def with_buildings(self, footprints: Any) -> "Obstacles":
        return Obstacles(np.concatenate([self._shapes, footprints]), len(footprints))

    def hits(self, shapes: Any) -> Any:
        """Two rows of indices: each shapely shape, and an obstacle that it passes through."""
        return self._cores.query(shapes, "intersects")

    def outside(self, line: Line) -> list[Line]:
        """The parts of a line that pass through none."""
        rest = shapely.LineString(line)
        if not len(met := self.hits(rest)):
            return [line]
        for at in met:
            rest = rest.difference(self._shapes[at])
        return [tuple(part.coords) for part in shapely.get_parts(rest) if part.length]

    def way(self, start: Point, end: Point) -> Line | None:
        """The shortest line between two points that passes through none, if there is one."""
        way: Line | None = (start, end)
        met: frozenset[int] = frozenset()
        own = self.hits(shapely.points([start, end]))[1]
        entered = set(own[own >= self._first_building].tolist())
        # Most obstacles are nowhere near, so one counts only once a way has run into it.
        while way and (new := set(self.hits(linestrings([way]))[1].tolist()) - met - entered):
            met |= new
            if met not in self._graphs:
                which = sorted(met)
                self._graphs[met] = _Corners(
                    list(map(_cleared, self._shapes[which], self._margins[which])),
                    self._cores.geometries[which],
                )
            way = self._graphs[met].way(start, end)
        return way


def _cleared(shape: Any, margin: float) -> Any:
    cleared = shape.buffer(margin, join_style="mitre")
    while shapely.get_num_coordinates(cleared) > _MOST_CORNERS and margin < shape.length:
        margin *= 2
        cleared = shape.buffer(2 * margin, join_style="mitre").simplify(margin)
    return cleared


class _Corners:
    """The outward corners of some shapes, as complex numbers, and the distances between them."""

    def __init__(self, shapes: Sequence[Any], cores: Any) -> None:
        from scipy.sparse.csgraph import shortest_path

        self._barrier = shapely.union_all(cores)
        shapely.prepare(self._barrier)
        whole = shapely.orient_polygons(shapely.union_all(shapes))
        rings = [
            shapely.get_coordinates(ring)[:-1] @ (1, 1j)
            for ring in shapely.get_rings(shapely.get_parts(whole))
        ]
        at, before, after = (np.concatenate([np.roll(r, by) for r in rings]) for by in (0, 1, -1))
        outward = _cross(at - before, after - at) > 0
        self._at, self._sides = at[outward], np.array((before - at, after - at))[:, outward]
        tangent = np.array([self._tangent(corner) for corner in self._at])
        one, other = np.nonzero(np.triu(tangent & tangent.T, 1))
        lengths = np.full(tangent.shape, np.inf)
        lengths[one, other] = self._lengths(self._at[one], self._at[other])
        self._far, self._previous = shortest_path(lengths, directed=False, return_predecessors=True)

    def _tangent(self, point: complex) -> Any:
        """For each corner, whether a line from the point grazes it."""
        heading = self._at - point
        left, right = _cross(heading, self._sides)
        return left * right >= -1e-9 * np.abs(heading**2 * self._sides.prod(axis=0))

    def _lengths(self, starts: Any, ends: Any) -> Any:
        """The length of each straight line, or infinity where it is blocked."""
        pairs = np.column_stack(np.broadcast_arrays(starts, ends))
        lines = shapely.linestrings(pairs.real, pairs.imag)
        return np.where(shapely.intersects(self._barrier, lines), np.inf, shapely.length(lines))

    def way(self, start: Point, end: Point) -> Line | None:
        out, back = (self._lengths(complex(*point), self._at) for point in (start, end))
        totals = out[:, None] + self._far + back
        if not np.isfinite(totals.min()):
            return None
        first, last = np.unravel_index(totals.argmin(), totals.shape)
        passed = [last]
        while passed[-1] != first:
            passed.append(self._previous[first, passed[-1]])
        return (start, *((z.real, z.imag) for z in self._at[passed[::-1]].tolist()), end)


def _cross(a: Any, b: Any) -> Any:
    return (a.conjugate() * b).imag
