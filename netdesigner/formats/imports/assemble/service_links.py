"""Choosing where each building may be joined to the streets. Shapes are on a true plane."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from netdesigner.formats.imports.shapes import plane_length
from netdesigner.model.geo.detours import Obstacles
from netdesigner.model.geo.geometry import Line

# More than this is a whole district, which needs its gap closed and not a way for each house.
_MOST_DETOURS = 50


class Tap(NamedTuple):
    """A way from a street to a building: `course` runs from the line `line` to the wall."""

    building: int
    line: int
    course: Line
    length: float


class Buildings:
    """`walls` has a polygon for a building with a footprint, and otherwise its point."""

    def __init__(self, centres: Any, walls: Any, lines: Any, obstacles: Obstacles) -> None:
        self._centres, self._walls, self._lines, self._obstacles = centres, walls, lines, obstacles
        self._others = shapely.STRtree(np.where(shapely.area(walls) > 0, walls, None))

    def nearest(self, which: Sequence[int], among: Any) -> list[Tap]:
        """For each of these buildings, the way to the nearest of the lines `among`.

        Such a way can be long, so it goes round the buildings between, unless there are many ways.
        """
        buildings = np.array(which, int)
        tree = shapely.STRtree(self._lines[among])
        found, lines = tree.query_nearest(self._walls[buildings], all_matches=False)
        taps = list(self._taps(buildings[found], among[lines]))
        if not 0 < len(taps) <= _MOST_DETOURS:
            return taps
        barriers = self._obstacles.with_buildings(self._walls[shapely.area(self._walls) > 0])
        courses = (barriers.way(tap.course[0], tap.course[-1]) or tap.course for tap in taps)
        return [
            tap._replace(course=course, length=plane_length(course))
            for tap, course in zip(taps, courses, strict=True)
        ]

    def choices(
        self, among: Any, existing: Any, most: Any, slack: float, tolerance: float
    ) -> list[Tap]:
        """For each building, up to its `most` ways to different streets, the shortest first.

        A further street counts if it is not much further than the nearest, and the way there is
        free: it crosses no nearer street, and no other building or obstacle. That also rules out
        the next stretch of the same street. An `existing` pipe and a street do not hide each other.
        """
        tree = shapely.STRtree(self._lines[among])
        least = tree.query_nearest(self._walls, return_distance=True, all_matches=False)[1]
        reach = least * (1 + 1e-9) + np.clip(least, slack, 3 * slack) + tolerance
        building, line = tree.query(self._walls, "dwithin", reach)
        line = among[line]
        ways = shapely.shortest_line(self._lines[line], self._walls[building])
        order = np.lexsort((line, shapely.length(ways), building))
        building, line, ways = building[order], line[order], ways[order]

        barred, hidden = np.zeros(len(ways), bool), self._past_others(ways, building)
        barred[self._obstacles.hits(ways)[0]] = True
        way, met = tree.query(ways, "dwithin", tolerance)
        rank = {
            pair: at for at, pair in enumerate(zip(building.tolist(), line.tolist(), strict=True))
        }
        for at, other in zip(way.tolist(), among[met].tolist(), strict=True):
            nearer = rank.get((building[at], other), at) < at
            hidden[at] |= nearer and existing[other] == existing[line[at]]

        kept = []
        starts = np.flatnonzero(np.diff(building, prepend=-1)).tolist()
        for start, end in zip(starts, [*starts[1:], len(building)], strict=True):
            free = [at for at in range(start, end) if not barred[at]] or [start]
            kept += [free[0], *(at for at in free[1:] if not hidden[at])][: most[building[start]]]
        return list(self._taps(building[kept], line[kept]))

    def _past_others(self, ways: Any, buildings: Any) -> Any:
        """Whether each way runs through another building than its own, or along the wall of one."""
        ends = shapely.get_coordinates(ways).reshape(-1, 2, 2)
        # In a terrace the neighbour shares the corner where a way starts, so that end is let off.
        ends[:, 1] += 0.2 * (ends[:, 0] - ends[:, 1])
        way, other = self._others.query(
            shapely.linestrings(ends), "dwithin", 0.02 * shapely.length(ways)
        )
        found = np.zeros(len(ways), bool)
        found[way[other != buildings[way]]] = True
        return found

    def _taps(self, buildings: Any, lines: Any) -> Iterator[Tap]:
        """A way leaves the middle of its wall if that is about as short as from a corner."""
        walls, streets = self._walls[buildings], self._lines[lines]
        shortest = shapely.shortest_line(streets, walls)
        opposite = shapely.get_point(shapely.shortest_line(streets, self._centres[buildings]), 0)
        middle = shapely.shortest_line(opposite, walls)
        as_short = shapely.length(middle) <= 1.05 * shapely.length(shortest)
        ways = np.where(as_short & ~self._past_others(middle, buildings), middle, shortest)
        barred = set(self._obstacles.hits(ways)[0].tolist())
        ends = shapely.get_coordinates(ways).reshape(-1, 2, 2).tolist()
        for at, length in enumerate(shapely.length(ways).tolist()):
            course: Line = tuple(map(tuple, ends[at]))
            if at in barred:
                course = self._obstacles.way(*course) or course
            yield Tap(int(buildings[at]), int(lines[at]), course, length)
