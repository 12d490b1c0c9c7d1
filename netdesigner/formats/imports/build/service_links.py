"""Choosing where each building may be joined to the streets. Shapes are on a true plane."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from netdesigner.model.detours import Obstacles
from netdesigner.model.geometry import Line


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

    def nearest(self, which: Sequence[int], among: Any) -> list[Tap]:
        """For each of these buildings, the way to the nearest of the lines `among`."""
        buildings = np.array(which, int)
        tree = shapely.STRtree(self._lines[among])
        found, lines = tree.query_nearest(self._walls[buildings], all_matches=False)
        return list(self._taps(buildings[found], among[lines]))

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

        barred, hidden = np.zeros((2, len(ways)), bool)
        barred[self._obstacles.hits(ways)[0]] = True
        way, other = shapely.STRtree(self._walls).query(ways, "crosses")
        hidden[way[other != building[way]]] = True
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

    def _taps(self, buildings: Any, lines: Any) -> Iterator[Tap]:
        """A way leaves the middle of its wall if that is about as short as from a corner."""
        walls, streets = self._walls[buildings], self._lines[lines]
        shortest = shapely.shortest_line(streets, walls)
        opposite = shapely.get_point(shapely.shortest_line(streets, self._centres[buildings]), 0)
        middle = shapely.shortest_line(opposite, walls)
        ways = np.where(shapely.length(middle) <= 1.05 * shapely.length(shortest), middle, shortest)
        barred = set(self._obstacles.hits(ways)[0].tolist())
        ends = shapely.get_coordinates(ways).reshape(-1, 2, 2).tolist()
        for at, length in enumerate(shapely.length(ways).tolist()):
            course: Line = tuple(map(tuple, ends[at]))
            if at in barred:
                course = self._obstacles.way(*course) or course
            yield Tap(int(buildings[at]), int(lines[at]), course, length)
