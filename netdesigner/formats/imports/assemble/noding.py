"""Noding: splitting lines wherever they meet, so that they form a graph.

A site is a place where lines end, meet or serve a point. Each line has a sorted list of cuts, as
(distance along the line, site), and is split into a piece between each cut and the next.
"""

import math
from bisect import bisect_left, bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
import shapely

from netdesigner.formats.progress import report, tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_LINKS
from netdesigner.model.geo.geometry import Line, Point
from netdesigner.model.geo.ground import linestrings

T = TypeVar("T")
# A line, and a point on it.
Spot = tuple[int, Point]
# For each site, its neighbours and how far they are.
Steps = dict[int, list[tuple[int, float]]]


class Piece(NamedTuple):
    """`share` is its part of the line's length; `first` and `last` mark the line's ends."""

    start: int
    end: int
    points: Line
    share: float
    first: bool
    last: bool


class UnionFind(Generic[T]):
    """Disjoint sets. scipy has them, but takes longer to import than noding a town does."""

    def __init__(self) -> None:
        self._above: dict[T, T] = {}

    def root(self, item: T) -> T:
        while item in self._above:
            above = self._above[item]
            self._above[item] = item = self._above.get(above, above)
        return item

    def join(self, item: T, other: T) -> None:
        """The root of `other` becomes that of both."""
        if (root := self.root(item)) != self.root(other):
            self._above[root] = self.root(other)


class Noding:
    """`loose` marks the lines that name no end nodes, and so join whatever they touch.

    Lines on different `levels` join only at an end of one that is not on the ground, level 0.
    """

    def __init__(
        self, lines: Sequence[Line], loose: Sequence[bool], tolerance: float, levels: Any
    ) -> None:
        self._points, self._loose, self._levels = lines, np.array(loose), levels
        self.lines = linestrings(lines)
        flat = shapely.get_coordinates(self.lines)
        self._tree = shapely.STRtree(self.lines)
        self._lengths = shapely.length(self.lines)
        # What rounding alone can put between two copies of a point.
        self._noise = max(
            float(np.abs(flat).max()) * 1e-13, float(np.ptp(flat, axis=0).max()) * 1e-9
        )
        self.tolerance = max(tolerance, self._noise)
        self.sites: list[Point] = []
        self._cuts: list[list[tuple[float, int]]] = [[] for _ in lines]
        self._merged = UnionFind[int]()
        self.snapped = 0
        ends = np.array([(line[0], line[-1]) for line in lines]).reshape(-1, 2)
        end, line = self._pairs(shapely.points(ends), "dwithin", self.tolerance, per_line=2)
        tips = (ends[:, 0] + 1j * ends[:, 1]).reshape(-1, 2)
        apart = (tips.ravel()[end, None] != tips[line]).all(axis=1)
        at_tip = (np.abs(tips.ravel()[end, None] - tips[line]) <= self.tolerance).any(axis=1)
        joins = apart & ((levels[end // 2] != 0) | (levels[line] == 0) | at_tip)
        end, line = end[joins], line[joins]
        spots = shapely.points(ends[end])
        gap = shapely.distance(spots, self.lines[line])
        along = shapely.line_locate_point(self.lines[line], spots)
        on = gap <= self._noise
        site_of_end = self._cut_where_lines_meet(tips, ends[end[on]], line[on])
        order = [at for at in np.argsort(gap, stable=True) if not on[at]]
        self._snap(site_of_end, [(int(end[i]), int(line[i]), float(along[i])) for i in order])

    def _pairs(self, shapes: Any, test: str, reach: float | None, per_line: int) -> Any:
        """(shape, line) for each shape and each other line that it meets, if either is loose."""
        found, total = [np.empty((2, 0), int)], 0
        for start in range(0, len(shapes), 200):
            report("Finding where lines meet", start / len(shapes))
            pairs = self._tree.query(shapes[start : start + 200], test, reach)
            pairs[0] += start
            own = pairs[0] // per_line
            found.append(pairs[:, (own != pairs[1]) & (self._loose[own] | self._loose[pairs[1]])])
            if (total := total + found[-1].shape[1]) > 6 * MAX_LINKS:
                raise InputError(
                    f"the lines meet so often as to pass the limit of {MAX_LINKS:,} links"
                )
        return np.hstack(found)

    def _cut_where_lines_meet(self, tips: Any, touches: Any, touched: Any) -> list[int]:
        one, other = self._pairs(self.lines, "intersects", None, per_line=1)
        # Two straight lines with an end in common, the usual case, meet nowhere else.
        straight = shapely.get_num_points(self.lines) == 2
        joined = (tips[one, :, None] == tips[other, None, :]).any(axis=(1, 2))
        wanted = (one < other) & ~(joined & straight[one] & straight[other])
        wanted &= self._levels[one] == self._levels[other]
        one, other = one[wanted], other[wanted]
        ends = np.column_stack((tips.real.ravel(), tips.imag.ravel()))
        shared = shapely.intersection(self.lines[one], self.lines[other])
        crossings, pair = shapely.get_coordinates(shared, return_index=True)
        spots = np.vstack((touches, crossings, crossings))
        lines = np.concatenate((touched, one[pair], other[pair]))
        along = shapely.line_locate_point(self.lines[lines], shapely.points(spots)).tolist()
        sites = self._make_sites(np.vstack((ends, spots)))
        for at, length in enumerate(self._lengths.tolist()):
            self._cuts[at] = [(0.0, sites[2 * at]), (length, sites[2 * at + 1])]
        cut = {(at // 2, site) for at, site in enumerate(sites[: len(ends)])}
        for line, distance, site in zip(lines.tolist(), along, sites[len(ends) :], strict=True):
            if (line, site) not in cut:
                cut.add((line, site))
                self._insert(line, distance, site)
        return sites[: len(ends)]

    def _insert(self, line: int, distance: float, site: int) -> None:
        cuts = self._cuts[line]
        insort(cuts, (distance, site), 1, len(cuts) - 1)

    def _make_sites(self, spots: Any) -> list[int]:
        distinct, index = np.unique(spots[:, 0] + 1j * spots[:, 1], return_inverse=True)
        self.sites = list(zip(distinct.real.tolist(), distinct.imag.tolist(), strict=True))
        points = shapely.points(distinct.real, distinct.imag)
        close = shapely.STRtree(points).query(points, "dwithin", 2 * self._noise)
        for one, other in close[:, close[0] < close[1]].T.tolist():
            self._merged.join(other, one)
        return list(map(self.site, index.tolist()))

    def site(self, site: int) -> int:
        """The site that stands for this one, once those that coincide or snap are merged."""
        return self._merged.root(site)

    def _near(self, line: int, distance: float, reach: float) -> list[tuple[float, int]]:
        cuts = self._cuts[line]
        low = bisect_left(cuts, distance - reach, key=lambda cut: cut[0])
        return cuts[low : bisect_right(cuts, distance + reach, key=lambda cut: cut[0])]

    def _cut_at(self, line: int, distance: float, spot: Point | None = None) -> int:
        """A site on the line: one within the tolerance, so that no sliver is made, or a new one."""
        if near := self._near(line, distance, self.tolerance):
            return self.site(min(near, key=lambda cut: abs(cut[0] - distance))[1])
        self.sites.append(spot or self.lines[line].interpolate(distance).coords[0])
        self._insert(line, distance, len(self.sites) - 1)
        return len(self.sites) - 1

    def _snap(self, site_of_end: list[int], misses: list[tuple[int, int, float]]) -> None:
        """Close near misses: of a free end with any line, and of two parts that are not joined."""
        if not misses:
            return
        degree = Counter(site for cuts in self._cuts for _, site in cuts)
        parts = UnionFind[int]()
        for cuts in self._cuts:
            for (_, one), (_, other) in pairwise(cuts):
                parts.join(one, other)
        steps, reach = self._steps(), 3 * self.tolerance
        for end, line, distance in tracked(misses, "Snapping near misses"):
            own, site, other = end // 2, site_of_end[end], self._cuts[line][0][1]
            if not self._loose[own] or (degree[site] > 1 and parts.root(site) == parts.root(other)):
                continue
            # A line that is a short walk away is no miss: an overshoot, or the rest of a curve.
            ours = set(map(self.site, _within(steps, [(0.0, site)], reach)))
            if ours.isdisjoint(self.site(s) for _, s in self._near(line, distance, reach)):
                self._merged.join(site, self._cut_at(line, distance))
                parts.join(site, other)
                self.snapped += 1

    def _steps(self) -> Steps:
        steps: Steps = defaultdict(list)
        for cuts in self._cuts:
            for (low, one), (high, other) in pairwise((at, self.site(s)) for at, s in cuts):
                steps[one].append((other, high - low))
                steps[other].append((one, high - low))
        return steps

    def are_close(self, pairs: Sequence[tuple[Spot, Spot, float]]) -> list[bool]:
        """For each two spots on lines, whether the walk between them is within that length."""
        steps = self._steps() if pairs else {}
        found = []
        for one, other, reach in pairs:
            walked = _within(steps, self._either_way(*one), reach)
            rests = self._either_way(*other)
            found.append(any(walked.get(site, math.inf) + rest <= reach for rest, site in rests))
        return found

    def _either_way(self, line: int, spot: Point) -> list[tuple[float, int]]:
        """The distance to the next site on each side of a spot, and that site."""
        cuts, along = self._cuts[line], self.lines[line].project(shapely.Point(spot))
        after = bisect_left(cuts, along, 1, len(cuts) - 1, key=lambda cut: cut[0])
        return [(abs(at - along), self.site(site)) for at, site in cuts[after - 1 : after + 1]]

    def site_at(self, line: int, spot: Point) -> int:
        """A site at or beside this point of the line."""
        return self._cut_at(line, self.lines[line].project(shapely.Point(spot)), spot)

    def sites_of(self, line: int) -> list[int]:
        return [self.site(site) for _, site in self._cuts[line]]

    def forks(self, lines: Any) -> list[int]:
        """The sites where these lines, taken alone, end or branch."""
        ends = (site for at in lines for pair in pairwise(self.sites_of(at)) for site in pair)
        return [site for site, degree in Counter(ends).items() if degree != 2]

    def sites_beside(
        self, sites: Sequence[int], lines: Any, reach: float
    ) -> Iterator[tuple[int, int]]:
        """Each site that has one of these lines within reach, and a site on the nearest."""
        points = shapely.points(np.array([self.sites[site] for site in sites]).reshape(-1, 2))
        tree = shapely.STRtree(self.lines[lines])
        for at, nearest in tree.query_nearest(points, reach or None, all_matches=False).T:
            line = int(lines[nearest])
            yield sites[at], self._cut_at(line, self.lines[line].project(points[at]))

    def pieces(self, line: int) -> list[Piece]:
        points, cuts = self._points[line], self._cuts[line]
        if len(cuts) == 2:
            start, end = self.site(cuts[0][1]), self.site(cuts[1][1])
            course = (self.sites[start], *points[1:-1], self.sites[end])
            return [Piece(start, end, course, 1.0, True, True)]
        marks = [0.0]
        for (xa, ya), (xb, yb) in pairwise(points):
            marks.append(marks[-1] + ((xb - xa) ** 2 + (yb - ya) ** 2) ** 0.5)
        pieces = []
        for at, ((low, start), (high, end)) in enumerate(pairwise(cuts)):
            start, end = self.site(start), self.site(end)
            inner = points[
                bisect_right(marks, low + self._noise) : bisect_left(marks, high - self._noise)
            ]
            share = (high - low) / marks[-1] if marks[-1] else 1.0
            line_points = (self.sites[start], *inner, self.sites[end])
            pieces.append(Piece(start, end, line_points, share, at == 0, at == len(cuts) - 2))
        return pieces


def _within(steps: Steps, starts: list[tuple[float, int]], reach: float) -> dict[int, float]:
    """How far each site is along the lines, up to `reach`. Each start has a distance already."""
    found: dict[int, float] = {}
    queue = sorted(starts)
    while queue:
        walked, site = heappop(queue)
        if walked <= reach and site not in found:
            found[site] = walked
            for other, length in steps[site]:
                heappush(queue, (walked + length, other))
    return found


def simple_parts(line: Line) -> list[Line]:
    """A line that touches itself, cut where it does."""
    if len(line) < 4 or (shape := shapely.LineString(line)).is_simple:
        return [line]
    return [tuple(part.coords) for part in shapely.get_parts(shapely.node(shape))] or [line]
